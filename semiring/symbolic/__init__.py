"""Weights that are sympy expressions. Importing any module here loads sympy."""
