"""Automata as AT&T text, networkx graphs and pictures."""
