"""Automata as matrices: linear representations, their spans and their reduction."""
