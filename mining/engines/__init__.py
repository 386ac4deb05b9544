"""Discover-FI, compiled: `sets` where letters commute, and `words` where they do not."""
