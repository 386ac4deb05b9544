"""The index file: how its automaton and its items are written as bytes."""
