# 1. Yes; and no, since ba is missing on the right.
assert fiwa.check_identity(series("(ab)*a"), series("a(ba)*")).equal
assert fiwa.check_identity(series("(a + b)*"), series("a*b*")).word == ("b", "a")

# 2. Word by word, x^n times y^n is (xy)^n.
assert fiwa.check_identity(geometric("x").hadamard(geometric("y")), geometric("x*y")).equal

# 3. The difference counts the transactions with neither item, so it is not negative.
support = bar.coefficient
assert support("ab") - support("a") - support("b") + support("") == sympy.Symbol("n_c")

# 4. In lattices, and among probabilities. A negative cost y makes x + y cheaper than x.
absorption = fiwa.holds_in("x + xy", "x", variables=True)
assert absorption["lattice"].equal
assert absorption[fiwa.TROPICAL].values["y"] < 0
