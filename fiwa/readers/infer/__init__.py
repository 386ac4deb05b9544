"""Working out what a file holds when the user has not said."""
