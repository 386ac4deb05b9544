"""Frequent subgraphs: Discover-FI over minimal DFS codes."""
