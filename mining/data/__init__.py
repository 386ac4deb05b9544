"""Transactions as flat arrays, and the order of their items."""
