"""Whether two automata have the same series."""
