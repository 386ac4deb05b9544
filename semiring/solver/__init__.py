"""Proofs for all weights, by handing a semiring's traced operations to z3.

`numbers` is exact arithmetic in z3's terms, `formulas` writes a Python function in it, and
`search` looks for weights at which two sides differ. Importing any of them needs fiwa[prove].
"""
