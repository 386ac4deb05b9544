"""Rational expressions, their coefficients and their expansion."""
