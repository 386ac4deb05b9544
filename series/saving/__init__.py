"""What the files of results, rules and automata share, and the items of an index."""
