"""Transducers: automata whose labels are pairs of a letter read and a letter written."""
