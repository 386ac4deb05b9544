"""Which sympy expressions may be divided by, and which are constants in disguise.

Functions have zero divisors: neither |x| + x nor |x| − x is 0, but their product is. An analytic
function is safe, since it is 0 everywhere if it is 0 on any range of values.
"""

from functools import lru_cache
from itertools import product

import sympy

from semiring.symbolic.zero_test import (
    CIRCULAR,
    Expr,
    is_nonzero_at,
    is_rational_function,
    normal_form,
    points,
    vanishes,
)

MAX_ROOTS = 4
"""The most square roots in one expression whose signs are tried in every combination."""


@lru_cache(maxsize=4096)
def is_regular(x: Expr) -> bool:
    """Whether x is known to be neither 0 nor a zero divisor.

    >>> t = sympy.Symbol("t")
    >>> [is_regular(x) for x in (sympy.sin(t), 1 + sympy.sqrt(1 - t), t + sympy.sqrt(t**2))]
    [True, True, False]
    """
    if _is_analytic(x):
        return vanishes(x) is False
    if x.is_Mul:
        return all(map(is_regular, x.args))
    if x.is_Pow or isinstance(x, sympy.Abs):
        return is_regular(x.args[0])
    if isinstance(x, sympy.log):
        return is_regular(normal_form(x.args[0] - 1))
    return isinstance(x, sympy.exp) or bool(x.is_nonzero) or _is_regular_on_each_branch(x)


def _is_analytic(x: Expr) -> bool:
    """Whether x is analytic but for poles, on a connected set that holds its symbols' values."""
    if not x.free_symbols or is_rational_function(x):
        return True
    if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer):
        return all(map(_is_analytic, x.args))
    # On the integers, sin(πn/2) is 0 at every other value.
    if any(symbol.is_integer for symbol in x.free_symbols) or not all(map(_is_analytic, x.args)):
        return False
    if x.is_Pow or isinstance(x, sympy.log):
        inside = x.args[0]
        return is_regular(inside) if inside.is_number else _cuts_to_the_left(inside)
    return isinstance(x, (sympy.exp, *CIRCULAR))


def _cuts_to_the_left(x: Expr) -> bool:
    """Whether x is linear and rising, so that the cuts of all such logarithms leave a way round."""
    return all(
        term.is_Rational or (term.is_Symbol and coefficient > 0)
        for term, coefficient in x.as_coefficients_dict().items()
    )


def _is_regular_on_each_branch(x: Expr) -> bool:
    """The product of x over all signs of its square roots is analytic. Show that it is not 0."""
    roots = [r for r in x.atoms(sympy.Pow) if (2 * r.exp).is_odd and not _is_analytic(r)]
    if not 0 < len(roots) <= MAX_ROOTS or not all(_is_analytic(root.base) for root in roots):
        return False
    if any(symbol.is_integer for symbol in x.free_symbols):
        return False
    if not _is_analytic(x.xreplace({root: sympy.Dummy() ** 2 for root in roots})):
        return False  # A root stands inside a logarithm, or beside another cut.
    branches = [
        x.xreplace({root: sign * root for root, sign in zip(roots, signs, strict=True)})
        for signs in product((1, -1), repeat=len(roots))
    ]
    return any(all(is_nonzero_at(branch, point) for branch in branches) for point in points(x))


def varies(x: Expr) -> bool:
    """Whether x, in normal form, is known to be constant on no range of its symbols' values."""
    if is_rational_function(x):
        return bool(x.free_symbols)
    return any(is_regular(normal_form(x.diff(symbol))) for symbol in x.free_symbols)


def constant_value(x: Expr) -> Expr | None:
    """The number that x is whatever its symbols are, or None if it is not known to be one."""
    if not x.free_symbols:
        return x
    for point in [dict.fromkeys(x.free_symbols, sympy.S.Zero), *points(x)]:
        number = x.xreplace(point)
        if number.is_number and number.is_finite and vanishes(x - number):
            return number
    return None
