"""Itemsets: words whose letters commute and do not repeat."""
