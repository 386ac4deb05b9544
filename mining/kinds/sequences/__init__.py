"""Sequential patterns: Discover-FI over the free monoid."""
