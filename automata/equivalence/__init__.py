"""Whether two automata, or two expressions, have the same series."""
