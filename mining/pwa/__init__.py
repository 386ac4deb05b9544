"""The prefixial weighted automaton in arrays, which grows, shrinks and merges (Proposition 4.5)."""
