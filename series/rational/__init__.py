"""The tree of a rational expression, its coefficients and its expansion."""
