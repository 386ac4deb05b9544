"""Frequent subtrees: Discover-FI over words of (depth, label) letters."""
