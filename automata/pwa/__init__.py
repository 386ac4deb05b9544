"""The paper's prefixial weighted automaton (PWA) and its extension."""
