"""Weights as text, and what all the parsers share."""
