"""Real weights that carry a bound on what rounding may have done to them: ball arithmetic."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any, NamedTuple

from automata.core.floats import ROUNDING, Conversion, unchanged
from semiring.instances.numeric import REAL
from semiring.protocol import Semiring, UndecidedError

WIDE = Context(prec=700, Emax=MAX_EMAX, Emin=MIN_EMIN)
"""Digits enough to add any two floats exactly, and exponents enough for a word of any length."""
NARROW = Context(prec=30, Emax=MAX_EMAX, Emin=MIN_EMIN)

_RADIUS = Decimal(repr(4 * ROUNDING))
"""Determinizing and minimizing may each replace a weight by one that is `near`; twice is ample."""


class Ball(NamedTuple):
    """The numbers within `radius` of `centre`."""

    centre: Decimal
    radius: Decimal = Decimal(0)


class Balls(Semiring[Ball]):
    """A result's centre is that of the decimals as written, and its ball holds any other result."""

    zero, one = Ball(Decimal(0)), Ball(Decimal(1))
    commutative = has_star = True
    exact = False

    def plus(self, x: Ball, y: Ball) -> Ball:
        return Ball(WIDE.add(x.centre, y.centre), NARROW.add(x.radius, y.radius))

    def times(self, x: Ball, y: Ball) -> Ball:
        ours = NARROW.multiply(x.radius, NARROW.add(y.centre.copy_abs(), y.radius))
        radius = NARROW.fma(x.centre.copy_abs(), y.radius, ours)
        return Ball(WIDE.multiply(x.centre, y.centre), radius)

    def star(self, x: Ball) -> Ball:
        if WIDE.add(x.centre.copy_abs(), x.radius) >= 1:
            raise UndecidedError("rounding leaves it open whether a star converges")
        centre = WIDE.divide(1, rest := WIDE.subtract(1, x.centre))
        return Ball(centre, NARROW.subtract(WIDE.divide(1, WIDE.subtract(rest, x.radius)), centre))


BALLS = Balls()


def ball(weight: float) -> Ball:
    """The ball round a float, taken as the decimal that it prints as."""
    centre = Decimal(repr(weight))
    return Ball(centre, NARROW.multiply(centre.copy_abs(), _RADIUS))


def in_balls(semiring: Semiring[Any]) -> Conversion:
    """REAL as balls, and any other semiring as it is."""
    return (ball, BALLS) if semiring == REAL else (unchanged, semiring)
