"""To and from the generating function Σ ⟨S, w⟩·x^|w|, a rational function in sympy."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from fiwa_runtime.errors import FiwaError, LimitError
from semiring.instances.numeric import REAL, IntegersMod
from semiring.protocol import K, Semiring, computes_as
from semiring.symbolic.zero_test import Expr
from semiring.text.literals import shorten
from series.rational.nodes import Atom, Constant, Node, Product, Star, Sum, join
from series.sympy_bridge import from_sympy, require_arithmetic, weight_to_sympy
from series.words import Letter

MAX_DEGREE = 1_000
"""The highest degree of a generating function that is read, before anything cancels."""


def generating_function(
    initial: Mapping[int, K],
    arcs: Sequence[Sequence[tuple[Letter, int, K]]],
    final: Mapping[int, K],
    semiring: Semiring[K],
    variable: Expr,
) -> Expr:
    """λ(I − xM)⁻¹γ in lowest terms, for an automaton without ε whose matrices add up to M.

    The denominator is det(I − xM). The numerator has a lower degree than there are states, so it
    follows from that many terms of the series.
    """
    x, size, modulus = _symbol(variable), len(arcs), _modulus(semiring)
    # λ is one more row of the matrix and γ one more column, so that sympy finds one ring for all.
    entries = [(p, q, k) for p, row in enumerate(arcs) for _, q, k in row]
    entries += [(size, q, k) for q, k in initial.items()] + [(p, size, k) for p, k in final.items()]
    rows: dict[int, dict[int, Expr]] = {}
    for p, q, k in entries:
        weight, row = _exact(weight_to_sympy(k, semiring)), rows.setdefault(p, {})
        if x.name in map(str, weight.free_symbols):
            raise FiwaError(f"the weight {shorten(str(weight))} holds {x}: choose another variable")
        row[q] = row.get(q, 0) + weight
    if not size:
        return sympy.S.Zero
    rows = {
        p: kept for p, row in rows.items() if (kept := {q: k for q, k in row.items() if k != 0})
    }
    whole = DomainMatrix.from_dict_sympy(size + 1, size + 1, rows)
    vector, matrix, column = whole[size:, :size], whole[:size, :size], whole[:size, size:]
    terms = []
    for _ in range(size):
        terms.append((vector * column).to_Matrix()[0])
        vector *= matrix
    below = sympy.Poly([*map(whole.domain.to_sympy, matrix.charpoly())][::-1], x, **modulus)
    above = sympy.Poly((sympy.Poly(terms[::-1], x, **modulus) * below).all_coeffs()[-size:], x)
    above, below = sympy.Poly(above, x, **modulus).cancel(below, include=True)
    sign = -1 if below.nth(0).could_extract_minus_sign() else 1
    return (sign * above).as_expr() / (sign * below).as_expr()


def from_generating_function(function: Expr, semiring: Semiring[Any], variable: Expr) -> Node:
    """P/(1 − Q) as P·Q*, in the one letter that has the variable's name."""
    x, modulus = _symbol(variable), _modulus(semiring)
    if not isinstance(function, sympy.Expr):
        return from_sympy(function, semiring, stars=True)
    shown = shorten(str(function))
    if not (function.is_commutative and function.is_rational_function(x)):
        raise FiwaError(f"{shown} is not a rational function of {x}")
    if semiring != REAL and function.has(sympy.Float):
        raise FiwaError(f"{shown} holds a float, which is not a weight of {semiring}")
    fraction = _exact(function).as_numer_denom()
    if max(_degree(part, x) for part in fraction) > MAX_DEGREE:
        raise LimitError(f"the degree of {shown} passes the limit of {MAX_DEGREE:,}")
    above, below = sympy.Poly(fraction[0], x).cancel(sympy.Poly(fraction[1], x), include=True)
    if (unit := below.nth(0)).equals(0):
        raise FiwaError(f"{shown} has a pole at {x} = 0, so it is not a power series")

    def weight(k: Expr) -> Node:
        if modulus and k.is_Rational:
            return Constant(semiring.divide(semiring.coerce(k.p), semiring.coerce(k.q)))
        try:
            return from_sympy(k, semiring, stars=False)
        except FiwaError as error:
            raise type(error)(f"in {shown}, written as P/(1 - Q): {error}") from None

    def polynomial(p: Any) -> Node:
        terms = []
        for (degree,), k in reversed(p.terms()):
            scalar = [] if k == unit else [weight(sympy.cancel(k / unit))]
            terms.append(join(Product, [*scalar, *[Atom(x.name)] * degree]))
        return join(Sum, terms)

    stars = [Star(polynomial(unit - below))] if below.degree() else []
    return join(Product, stars if above.as_expr() == unit else [polynomial(above), *stars])


def _symbol(variable: object) -> Expr:
    if not (isinstance(variable, sympy.Symbol) and variable.is_commutative):
        raise FiwaError(f"the variable must be a commutative Symbol, not {shorten(repr(variable))}")
    return variable


def _modulus(semiring: Semiring[Any]) -> dict[str, int]:
    """The options under which sympy's polynomials compute as the semiring does."""
    if isinstance(semiring, IntegersMod) and computes_as(semiring, IntegersMod):
        semiring.require("field", "a generating function modulo n")
        return {"modulus": semiring.modulus}
    require_arithmetic(semiring)
    return {}


def _exact(formula: Expr) -> Expr:
    """Floats as the decimals that they print as, so that common factors cancel."""
    return formula.xreplace({k: sympy.Rational(repr(float(k))) for k in formula.atoms(sympy.Float)})


def _degree(polynomial: Expr, x: Expr) -> int:
    """A bound on the degree, found without expanding."""
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return int(polynomial.exp) * _degree(polynomial.base, x)
    degrees = [_degree(part, x) for part in polynomial.args]
    return sum(degrees) if polynomial.is_Mul else max(degrees, default=int(polynomial == x))
