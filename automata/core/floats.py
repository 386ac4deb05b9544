"""Weights that are floats: when two are the same, and semirings that compute with more care."""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from operator import call
from typing import Any, TypeAlias

from fiwa_runtime.errors import LimitError, PropertyError
from semiring.instances.carriers import Interval
from semiring.instances.constructions import ExpectationSemiring, MatrixSemiring, ProductSemiring
from semiring.instances.numeric import RATIONAL, REAL, VITERBI, Real, Viterbi
from semiring.protocol import TOLERANCE, Semiring
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring

ROUNDING = 1e-12
"""The relative error that is put down to rounding in one weight."""
COST_ROUNDING = 1e-14
"""The same for a cost, which may also be off by TOLERANCE, being the difference of larger ones."""

Conversion: TypeAlias = tuple[Callable[[Any], Any], Semiring[Any]]
"""A map of weights, and the semiring that it leads to."""


def are_costs(semiring: Semiring[Any]) -> bool:
    """Whether the weights are numbers that add along a path, so that the 1 is the number 0."""
    return not getattr(semiring.one, "ndim", 0) and bool(semiring.one == 0)


def near(x: Any, y: Any, semiring: Semiring[Any], error: float = ROUNDING) -> bool:
    """Whether two numbers differ by no more than rounding, if either is a float."""
    if not isinstance(x, float) and not isinstance(y, float):
        return bool(x == y)
    if are_costs(semiring):
        return math.isclose(x, y, rel_tol=COST_ROUNDING, abs_tol=TOLERANCE)
    return bool(x == y) if semiring.exact else math.isclose(x, y, rel_tol=error)


def tolerances(semiring: Semiring[Any]) -> tuple[float, float]:
    """The relative and the absolute error that `near` forgives by default."""
    if are_costs(semiring):
        return COST_ROUNDING, TOLERANCE
    return 0.0 if semiring.exact else ROUNDING, 0.0


def holds_float(weight: object) -> bool:
    """Whether a weight is a finite float, or has one among its entries or coefficients."""
    if isinstance(weight, Polynomial):
        return any(holds_float(k) for _, k in weight)
    if isinstance(weight, tuple):
        return any(map(holds_float, weight))
    return isinstance(weight, float) and math.isfinite(weight)


def as_written(weight: Any) -> Any:
    """A finite float as the decimal that it prints as, exactly; any other weight as it is.

    >>> as_written(0.1)
    Fraction(1, 10)
    """
    return Fraction(repr(weight)) if isinstance(weight, float) and math.isfinite(weight) else weight


def unchanged(weight: Any) -> Any:
    """The map of a `Conversion` that keeps the weights."""
    return weight


def entrywise(semiring: Semiring[Any], convert: Callable[[Any], Conversion]) -> Conversion:
    """The conversion of a semiring of tuples or matrices, given that of any other semiring."""
    if not isinstance(semiring, ProductSemiring | ExpectationSemiring | MatrixSemiring):
        return convert(semiring)
    maps, places = zip(*(entrywise(place, convert) for place in semiring.places), strict=True)
    target: Semiring[Any] = ProductSemiring(*places)
    if isinstance(semiring, ExpectationSemiring):
        target = ExpectationSemiring(places[0])
    elif isinstance(semiring, MatrixSemiring):
        target = MatrixSemiring(places[0].places[0], semiring.size)
    return lambda weight: tuple(map(call, maps, weight)), target


def without_floats(semiring: Semiring[Any]) -> Conversion:
    """Each float `as_written`. Only LOG's ⊕ still rounds then.

    The map raises PropertyError in a user's semiring of floats, which may not take Fractions.
    """
    if isinstance(semiring, PolynomialSemiring):
        exact, base = entrywise(semiring.base, without_floats)
        return lambda p: Polynomial([(w, exact(k)) for w, k in p], base), PolynomialSemiring(base)
    if semiring == REAL or isinstance(semiring, Interval):
        return as_written, RATIONAL if semiring == REAL else semiring

    def checked(weight: Any) -> Any:
        if not semiring.exact or holds_float(weight):
            raise PropertyError(f"{semiring} has no exact form")
        return weight

    return checked, semiring


class RangeError(LimitError):
    """A float underflows or overflows."""


class _Watching(Semiring[float]):
    """Refuses a product or a quotient that underflows or overflows."""

    def times(self, x: float, y: float) -> float:
        return _in_range(x * y, x, y)

    def divide(self, x: float, y: float) -> float:
        return _in_range(super().divide(x, y), x, y)


class _WatchedReal(_Watching, Real):
    def __repr__(self) -> str:
        return repr(REAL)


class _WatchedViterbi(_Watching, Viterbi):
    def __repr__(self) -> str:
        return repr(VITERBI)


def _in_range(result: float, x: float, y: float) -> float:
    normal = sys.float_info.min <= abs(result) <= sys.float_info.max
    if normal or not (x and y and isinstance(result, float)):
        return result
    raise RangeError("a weight leaves the range of floats")


def watched(semiring: Semiring[Any]) -> Semiring[Any]:
    """The same semiring, except that no float turns into 0 or ∞ unnoticed."""
    if semiring.exact:
        return semiring
    kinds: dict[type, Semiring[Any]] = {Real: _WatchedReal(), Viterbi: _WatchedViterbi()}
    return entrywise(semiring, lambda entry: (unchanged, kinds.get(type(entry), entry)))[1]
