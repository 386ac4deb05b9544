"""Algorithms on one automaton, each in a module named by its verb."""
