"""Whether a sympy expression is 0. Each answer is a proof; where there is none the answer is None.

A rational function is 0 just when its normal form is. Any other expression is shown not to be 0
by a point at which interval arithmetic keeps it away from 0, and shown to be 0 by sympy's rules.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import Any, TypeAlias

import sympy
from mpmath.ctx_iv import MPIntervalContext  # type: ignore[import-untyped]
from sympy.core.assumptions import check_assumptions
from sympy.core.exprtools import decompose_power
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

Expr: TypeAlias = Any

MAX_OPERATIONS = 100
"""The most operations in an expression whose functions are rewritten in search of a proof."""
MAX_DEGREE = 12
"""The greatest sum, in such an expression, of its degrees in each symbol and each function."""

CIRCULAR = (TrigonometricFunction, HyperbolicFunction)

_INTERVALS = MPIntervalContext()
_INTERVALS.prec = 200
_FUNCTIONS = {
    sympy.exp: _INTERVALS.exp,
    sympy.sin: _INTERVALS.sin,
    sympy.cos: _INTERVALS.cos,
    sympy.Abs: abs,
}
_CONSTANTS = {sympy.pi: _INTERVALS.pi, sympy.E: _INTERVALS.e, sympy.I: _INTERVALS.mpc(0, 1)}


def normal_form(x: Expr) -> Expr:
    """x expanded, as one fraction in lowest terms. Equal rational functions get the same form."""
    if _is_expanded(x):
        return x
    return sympy.cancel(x) if _has_denominator(x) else sympy.expand(x)


@lru_cache(maxsize=4096)
def vanishes(x: Expr) -> bool | None:
    """Whether x is 0 for all the values that its symbols may take; None if that is not known.

    >>> t, f = sympy.Symbol("t"), sympy.Function("f")
    >>> [vanishes(x) for x in (sympy.sin(t) ** 2 + sympy.cos(t) ** 2 - 1, sympy.sin(t), f(t))]
    [True, False, None]
    """
    x = normal_form(x)
    if is_rational_function(x):
        return bool(x == 0)
    if _has_witness(x):
        return False
    if reduces_to_zero(x) or (_is_small(x) and sympy.simplify(x) == 0):
        return True
    return None


def reduces_to_zero(x: Expr) -> bool:
    """Whether x is 0 by algebra alone, once sines and their kin are written with exp.

    It leaves out `simplify`, which can take minutes, since every new term is put to this test.
    """
    x = normal_form(x)
    if x.has(*CIRCULAR) and _is_small(x) and not _has_witness(x):
        x = sympy.expand(sympy.together(x.rewrite(sympy.exp)).as_numer_denom()[0])
    return bool(x == 0)


def _is_small(x: Expr) -> bool:
    return sympy.count_ops(x) <= MAX_OPERATIONS and _degrees(x).total() <= MAX_DEGREE


def arithmetic_cost(x: Expr, y: Expr, *, dividing: bool = False) -> int:
    """About the steps that the normal form of x + y or x·y takes."""
    left, right = (sum(map(_node_size, sympy.preorder_traversal(z))) for z in (x, y))
    if not (dividing or _has_denominator(x) or _has_denominator(y)):
        return 20 + 6 * left * right
    # The gcd packs a polynomial into one integer, with a digit for each monomial it could hold.
    box = math.prod(1 + degree for degree in (_degrees(x) + _degrees(y)).values())
    return 200 + 40 * left * right + box * (left + right) // 32


def _node_size(node: Expr) -> int:
    return 1 + ((node.p.bit_length() + node.q.bit_length()) // 256 if node.is_Rational else 0)


def _degrees(x: Expr) -> Counter[Expr]:
    degrees: Counter[Expr] = Counter()
    for base, exponent in map(decompose_power, x.atoms(sympy.Pow, sympy.Function, sympy.Symbol)):
        degrees[base] = max(degrees[base], abs(exponent))
    return degrees


def _is_expanded(x: Expr) -> bool:
    """Whether x is a sum of monomials in symbols, with rational coefficients."""
    return all(
        f.is_Symbol or f.is_Rational or (f.is_Pow and f.base.is_Symbol and _is_natural(f.exp))
        for term in sympy.Add.make_args(x)
        for f in sympy.Mul.make_args(term)
    )


def _is_natural(x: Expr) -> bool:
    return bool(x.is_Integer and x.p >= 0)


def _has_denominator(x: Expr) -> bool:
    return any(power.exp.could_extract_minus_sign() for power in x.atoms(sympy.Pow))


def is_rational_function(x: Expr) -> bool:
    """Whether x is made of symbols and rational numbers by +, ×, and whole powers alone."""
    if x.is_Pow:
        return bool(x.exp.is_Integer) and is_rational_function(x.base)
    if x.is_Add or x.is_Mul:
        return all(map(is_rational_function, x.args))
    return bool(x.is_Rational or (isinstance(x, sympy.Symbol) and not x.is_zero))


def points(x: Expr) -> list[dict[Expr, Expr]]:
    """A few values for the symbols, of both signs, that respect what is assumed of each."""
    symbols = sorted(x.atoms(sympy.Symbol), key=sympy.default_sort_key)
    kinds = [(1, 7), (-1, 7), (1, 1), (-1, 1), (2, 1)]
    found = []
    for turn in range(len(kinds) if symbols else 1):
        point = {}
        for i, symbol in enumerate(symbols):
            values = (sympy.Rational(p * (2 * i + 3), q) for p, q in kinds[turn:] + kinds[:turn])
            for value in values:
                if check_assumptions(value, against=symbol):
                    point[symbol] = value
                    break
        found.append(point)
    return found


def _has_witness(x: Expr) -> bool:
    return any(is_nonzero_at(x, point) for point in points(x))


def is_nonzero_at(x: Expr, point: dict[Expr, Expr]) -> bool:
    """Whether interval arithmetic keeps x finite and away from 0 at a point."""
    try:
        size = abs(_enclose(x, point))
    except (ArithmeticError, KeyError, ValueError, TypeError, NotImplementedError):
        return False  # A function that is not in the table, or a point outside its domain.
    return bool(size.a > 0 and size.b < _INTERVALS.inf)


def _enclose(x: Expr, point: dict[Expr, Expr]) -> Any:
    """An interval, real or complex, that holds the value of x at the point."""
    if x.is_Symbol:
        x = point[x]
    if x.is_Rational:
        return _INTERVALS.mpf(x.p) / x.q
    if not x.args:
        return +_CONSTANTS[x]
    if isinstance(x, CIRCULAR) and x.func not in _FUNCTIONS:
        x = x.rewrite(sympy.exp)
    parts = [_enclose(part, point) for part in x.args]
    if x.is_Add or x.is_Mul:
        return sum(parts) if x.is_Add else math.prod(parts)
    if x.is_Pow and x.exp.is_Integer:
        return parts[0] ** int(x.exp)
    if x.is_Pow:
        return _INTERVALS.exp(_log(parts[0]) * parts[1])
    return _log(*parts) if x.func is sympy.log else _FUNCTIONS[x.func](*parts)


def _log(z: Any) -> Any:
    """The principal logarithm, unless the interval meets 0 or straddles the cut."""
    if z.imag == 0 and z.real.b < 0:
        return _INTERVALS.mpc(_INTERVALS.log(-z.real), _INTERVALS.pi)
    if z.real.a <= 0 and 0 in z.imag:
        raise ValueError("the logarithm is not continuous here")
    return _INTERVALS.log(z)
