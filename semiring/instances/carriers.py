"""The families of semirings: which values are weights, and the arithmetic that they share."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeVar

from semiring.protocol import Semiring
from semiring.text.literals import read_exact

N = TypeVar("N", int, Fraction, float)


class Arithmetic(Semiring[N]):
    """Numbers under the ordinary + and ×."""

    commutative = True

    def plus(self, x: N, y: N) -> N:
        return x + y

    def times(self, x: N, y: N) -> N:
        return x * y

    def sum(self, weights: Iterable[N]) -> N:
        return sum(weights, self.zero)

    def is_zero(self, x: N) -> bool:
        return x == self.zero

    def negate(self, x: N) -> N:
        if x:
            self.require("has_negation", "negating a weight")
        return -x


class Whole(Arithmetic[int]):
    """Integers of any size; negative ones only in a ring."""

    zero, one = 0, 1

    def divide(self, x: int, y: int) -> int:
        return x // y if y and x % y == 0 else super().divide(x, y)

    def coerce(self, value: Any) -> int:
        whole = isinstance(value, int) or (isinstance(value, Rational) and value.denominator == 1)
        if whole and (value >= 0 or self.has_negation):
            return int(value)
        raise self._refuse(value, "integers" if self.has_negation else "integers from 0 up")

    def parse(self, text: str) -> int:
        return self.coerce(read_exact(text))

    def samples(self) -> Sequence[int]:
        return (0, 1, 2, 3, 12, -1, -5) if self.has_negation else (0, 1, 2, 3, 12)


class Interval(Semiring[float]):
    """The numbers of an interval, under a commutative ⊗. Integers and Fractions stay exact."""

    commutative = zero_sum_free = naturally_ordered = has_star = has_division = True
    _interval: str

    def _holds(self, x: float) -> bool:
        """By default the interval runs from the semiring's 0 to its 1."""
        return self.zero <= x <= self.one

    def is_zero(self, x: float) -> bool:
        return x == self.zero

    def coerce(self, value: Any) -> float:
        if isinstance(value, Real):
            number: Any = value
            if not isinstance(value, Fraction):
                number = int(value) if isinstance(value, Integral) else float(value)
            # A larger number would overflow as soon as it met a float, such as ∞.
            if self._holds(number) and not 1e308 < abs(number) < math.inf:
                return number  # type: ignore[no-any-return]
        raise self._refuse(value, f"the numbers in {self._interval}")

    def samples(self) -> Sequence[float]:
        numbers = (0, 1, 3, -2, Fraction(1, 2), Fraction(2, 3), Fraction(1, 5), math.inf, -math.inf)
        return [self.coerce(x) for x in numbers if x in self]


class Costs(Interval):
    """Numbers that add along a path. The 0 is an infinity, and the other infinity is left out."""

    one = 0

    def times(self, x: float, y: float) -> float:
        return x + y

    def divide(self, x: float, y: float) -> float:
        return x - y if y != self.zero else super().divide(x, y)

    def _holds(self, x: float) -> bool:
        return x == self.zero or -math.inf < x < math.inf


class Formulas(Semiring[Any]):
    """Weights that are sympy expressions. Testing for this class does not load sympy."""

    commutative = field = has_negation = has_division = has_star = True
