"""Symbolic weights as fractions of polynomials, where every test for 0 is exact and quick.

sympy is loaded only once there are such weights.
"""

import math
import random
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from numbers import Real
from typing import Any

from automata.core.numbered import Numbered, map_weights
from automata.core.weights import weights_of
from semiring.instances.numeric import RATIONAL
from semiring.instances.provenance import PROVENANCE
from semiring.metered import Meter
from semiring.protocol import Semiring

MAX_STEPS = 3_000_000
"""The work that one computation with symbolic weights may take, in products of two monomials."""
MAX_SYMBOLS = 256
"""A monomial has a place for each symbol, so with more than this sympy's own sums are quicker."""


class Fractions(Semiring[Any]):
    """One of sympy's fields of rational functions, on a budget."""

    commutative = field = has_negation = has_division = has_star = True

    def __init__(self, field: Any) -> None:
        self.zero, self.one = field.zero, field.one
        self._field, self._meter = field, Meter(self, MAX_STEPS)

    def plus(self, x: Any, y: Any) -> Any:
        if x.denom.is_ground and y.denom.is_ground:
            self._meter.charge(20 + len(x.numer) + len(y.numer))
        else:
            self._charge(x, y, cancelling=True)
        return x.raw_new(x.numer + y.numer, x.denom) if _polynomials(x, y) else x + y

    def times(self, x: Any, y: Any) -> Any:
        self._charge(x, y, cancelling=len(x.denom) * len(y.denom) > 1)
        return x.raw_new(x.numer * y.numer, x.denom) if _polynomials(x, y) else x * y

    def star(self, x: Any) -> Any:
        if x.numer.is_ground and x.denom.is_ground:
            return self._field(_symbolic().star(x.as_expr()))
        return self.divide(self.one, self.plus(self.one, -x))

    def is_zero(self, x: Any) -> bool:
        return not x

    def divide(self, x: Any, y: Any) -> Any:
        self._charge(x, y, cancelling=len(x.denom) * len(y.numer) > 1)
        return x / y

    def negate(self, x: Any) -> Any:
        return -x

    def _charge(self, x: Any, y: Any, *, cancelling: bool) -> None:
        steps = (len(x.numer) + len(x.denom)) * (len(y.numer) + len(y.denom))
        # A gcd works on a dense form, with a place for each monomial that the degrees allow.
        parts = (x.numer, x.denom, y.numer, y.denom) if cancelling else ()
        degrees = zip(*(part.degrees() for part in parts if part), strict=True)
        dense = math.prod(1 + max(d) for d in degrees)
        width = 1 + self._field.ngens // 16
        self._meter.charge(20 + steps * (1 + 20 * cancelling) * width + dense)

    def __repr__(self) -> str:
        return repr(_symbolic())


def _symbolic() -> Semiring[Any]:
    from semiring.symbolic.weights import SYMBOLIC

    return SYMBOLIC


def _polynomials(x: Any, y: Any) -> bool:
    """Whether there is no denominator, so that sympy need not look for a common factor."""
    return bool(x.denom.is_one and y.denom.is_one)


def magnitude(weight: Any) -> Any:
    """|weight| if it is a number, be it Python's, sympy's or one of `Fractions`; else None."""
    if hasattr(weight, "numer"):
        if not (weight.numer.is_ground and weight.denom.is_ground):
            return None
        return -weight if weight.as_expr().is_negative else weight
    return abs(weight) if isinstance(weight, Real) or getattr(weight, "is_number", False) else None


def field_of(weights: Iterable[Any]) -> tuple[Callable[[Any], Any], Fractions]:
    """The map from some sympy expressions into a field that holds them, and that field."""
    import sympy

    distinct = list(dict.fromkeys(weights))
    field, (_, *fractions) = sympy.sfield([sympy.Dummy(), *distinct])
    return dict(zip(distinct, fractions, strict=True)).__getitem__, Fractions(field)


def unknowns(count: int) -> tuple[list[Any], Fractions]:
    """Some independent symbols, and the field that holds them."""
    import sympy

    image, field = field_of(symbols := sympy.symbols(f"t:{count}"))
    return list(map(image, symbols)), field


def are_rational(weights: Iterable[Any]) -> bool:
    """Whether these are rational functions, which `Fractions` holds faithfully."""
    from semiring.symbolic.zero_test import is_rational_function

    return all(map(is_rational_function, weights))


def suits_fractions(weights: list[Any]) -> bool:
    """Whether these are rational functions of a few symbols."""
    symbols = {symbol for weight in weights for symbol in weight.free_symbols}
    return len(symbols) <= MAX_SYMBOLS and are_rational(weights)


def renewed(wfa: Numbered[Any]) -> Numbered[Any]:
    """An automaton over `Fractions`, with a whole budget again."""
    return replace(wfa, semiring=Fractions(wfa.semiring.one.field))


def at_a_point(wfa: Numbered[Any]) -> Numbered[Fraction]:
    """An automaton over `Fractions` with a number for each symbol: the same one at every call.

    Raises ZeroDivisionError if the point is a pole of some weight.
    """
    rng = random.Random(0)
    point = [rng.randrange(2, 2**20) for _ in wfa.semiring.one.field.gens]

    def value(polynomial: Any) -> Fraction:
        terms = ((Fraction(int(k.numerator), int(k.denominator)), m) for m, k in polynomial.items())
        return RATIONAL.sum(k * math.prod(map(pow, point, m)) for k, m in terms)

    return map_weights(wfa, lambda x: value(x.numer) / value(x.denom), RATIONAL)


def formal(wfa: Numbered[Any]) -> Numbered[Any]:
    """The automaton in which symbols, and whatever else is not arithmetic, are independent.

    An identity that holds there is true. The converse fails only for weights such as sin x and
    cos x, which are tied by an equation.
    """
    import sympy

    if wfa.semiring == PROVENANCE:
        variables = PROVENANCE.evaluation(_symbolic(), cache(lambda _: sympy.Dummy()))
        wfa = map_weights(wfa, variables, _symbolic())
    return map_weights(wfa, *field_of(weights_of(wfa)))


def symbolic(wfa: Numbered[Any]) -> Numbered[Any]:
    """The inverse of `formal`."""
    return map_weights(wfa, as_symbolic, _symbolic())


def as_symbolic(fraction: Any) -> Any:
    """A weight of `Fractions` as one of SYMBOLIC."""
    return _symbolic().coerce(fraction.as_expr())
