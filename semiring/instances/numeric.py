"""Semirings of numbers beyond those of the paper: rings, fields, probabilities and scores."""

import math
import numbers
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import COUNTING, Bottleneck
from semiring.instances.carriers import Arithmetic, Costs, Interval, Whole
from semiring.protocol import Semiring, UndecidedError, show
from semiring.text.literals import read_exact, shorten, write_literal

STAR_MARGIN = 1e-14
"""A float this near to diverging may be a 1 that was rounded down, as 0.7 + 0.2 + 0.1 is."""


class Integer(Whole):
    """(ℤ, +, ×, 0, 1)."""

    has_negation = True


class Rational(Arithmetic[Fraction]):
    """(ℚ, +, ×, 0, 1), exactly: weights are Fractions.

    >>> RATIONAL.star(RATIONAL.parse("0.25"))
    Fraction(4, 3)
    """

    zero, one = Fraction(0), Fraction(1)
    field = has_negation = has_division = has_star = True

    def star(self, x: Fraction) -> Fraction:
        return self.one / (1 - x) if abs(x) < 1 else super().star(x)

    def divide(self, x: Fraction, y: Fraction) -> Fraction:
        return Fraction(x, y) if y else super().divide(x, y)

    def coerce(self, value: Any) -> Fraction:
        if isinstance(value, Fraction):
            return value
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        raise self._refuse(value, "integers and Fractions (floats belong to REAL)")

    def parse(self, text: str) -> Fraction:
        return read_exact(text)

    def samples(self) -> Sequence[Fraction]:
        return [Fraction(text) for text in ("0", "1", "-1", "3", "1/2", "-2/3", "7/5")]


class Real(Arithmetic[float]):
    """(ℝ, +, ×, 0, 1) in floats."""

    zero, one = 0.0, 1.0
    field = has_negation = has_division = has_star = True
    exact = False

    def sum(self, weights: Iterable[float]) -> float:
        # From Python 3.12 the builtin `sum` rounds otherwise than repeated ⊕ and compiled code do.
        return reduce(add, weights, self.zero)

    def star(self, x: float) -> float:
        return 1 / (1 - x) if _converges(1 - abs(x), self, x) else super().star(x)

    def divide(self, x: float, y: float) -> float:
        return x / y if y else super().divide(x, y)

    def coerce(self, value: Any) -> float:
        with suppress(OverflowError):
            if isinstance(value, numbers.Real) and math.isfinite(value):
                return float(value)
        raise self._refuse(value, "finite floats")

    def format(self, weight: float) -> str:
        return str(weight + 0.0).removesuffix(".0")

    def samples(self) -> Sequence[float]:
        return (0.0, 1.0, -1.0, 3.0, 0.1, -0.7, 2.5)


class Log(Costs):
    """(⊕, +, ∞, 0), where the weight x stands for the probability e^-x, as in OpenFst.

    >>> half = math.log(2)
    >>> LOG.plus(half, half)
    0.0
    """

    zero, _interval = math.inf, "(-∞, ∞]"
    exact = False

    def plus(self, x: float, y: float) -> float:
        low, high = (x, y) if x <= y else (y, x)
        return low if high == math.inf else low - math.log1p(math.exp(low - high))

    def star(self, x: float) -> float:
        return math.log(-math.expm1(-x)) if _converges(x, self, x) else super().star(x)

    def coerce(self, value: Any) -> float:
        return float(super().coerce(value))


class MaxPlus(Costs):
    """(max, +, -∞, 0): a coefficient is the score of the best path."""

    zero, _interval = -math.inf, "[-∞, ∞)"
    idempotent = True

    def plus(self, x: float, y: float) -> float:
        return x if x >= y else y


class Viterbi(Interval):
    """([0, 1], max, ×, 0, 1): a coefficient is the probability of the likeliest path."""

    zero, one, _interval = 0, 1, "[0, 1]"
    idempotent = True
    exact = False

    def plus(self, x: float, y: float) -> float:
        return x if x >= y else y

    def times(self, x: float, y: float) -> float:
        return x * y

    def divide(self, x: float, y: float) -> float:
        return x / y if 0 < x < y else super().divide(x, y)


class Fuzzy(Bottleneck):
    """([0, 1], max, min, 0, 1): a coefficient is a degree of membership."""

    one, _interval = 1, "[0, 1]"


class IntegersMod(Semiring[int]):
    """(ℤ/nℤ, +, ×, 0, 1), a field when the modulus n is prime.

    >>> IntegersMod(7).divide(1, 3), IntegersMod(7).field, IntegersMod(6).field
    (5, True, False)
    """

    zero, one = 0, 1
    commutative = has_negation = has_star = True

    def __init__(self, modulus: int) -> None:
        from sympy import isprime

        if not isinstance(modulus, int) or modulus < 2:
            raise FiwaError(f"the modulus must be an integer from 2 up, not {modulus!r}")
        self.modulus = modulus
        self.field = self.has_division = bool(isprime(self.modulus))

    def plus(self, x: int, y: int) -> int:
        return (x + y) % self.modulus

    def times(self, x: int, y: int) -> int:
        return x * y % self.modulus

    def negate(self, x: int) -> int:
        return -x % self.modulus

    def star(self, x: int) -> int:
        """The sum has a value when some power of x is 0."""
        if pow(x, self.modulus.bit_length(), self.modulus) == 0:
            return pow(1 - x, -1, self.modulus)
        return super().star(x)

    def divide(self, x: int, y: int) -> int:
        common = math.gcd(y, self.modulus)
        if y == 0 or x % common:
            return super().divide(x, y)
        rest = self.modulus // common
        return x // common * pow(y // common, -1, rest) % rest

    def coerce(self, value: Any) -> int:
        if isinstance(value, numbers.Integral):
            return int(value) % self.modulus
        raise self._refuse(value, "integers")

    def samples(self) -> Sequence[int]:
        return sorted({x % self.modulus for x in (0, 1, 2, 3, 4, -1, self.modulus // 2)})

    def __repr__(self) -> str:
        return f"IntegersMod({shorten(write_literal(self.modulus))})"


def _converges(margin: float, semiring: Semiring[float], x: float) -> bool:
    if 0 < margin < STAR_MARGIN:
        raise UndecidedError(
            f"the star of {show(semiring, x)} diverges in {semiring}, up to rounding"
        )
    return margin > 0


INTEGER = Integer()
RATIONAL = Rational()
REAL = Real()
LOG = Log()
MAX_PLUS = MaxPlus()
VITERBI = Viterbi()
FUZZY = Fuzzy()


def within_rationals(*semirings: Semiring[Any]) -> bool:
    """Whether each is ℕ, ℤ or ℚ, whose weights can be compared with one another as they are."""
    return all(semiring in (COUNTING, INTEGER, RATIONAL) for semiring in semirings)
