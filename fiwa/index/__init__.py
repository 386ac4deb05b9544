"""The index as users see it, and its file."""
