"""What a coefficient is, for every kind of pattern: a semiring, its weights and its tests."""
