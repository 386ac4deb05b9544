"""Prices, probabilities and thresholds, read as the numbers that their writers meant."""

from __future__ import annotations

import math
import reprlib
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TypeAlias

from fiwa_runtime.errors import FiwaError
from mining.options import exact_share

Number: TypeAlias = float | Fraction | Decimal


def exact_number(value: object) -> int | Fraction:
    """A finite number as its decimal digits spell it, so that 0.1 + 0.7 is 0.8.

    >>> exact_number(0.1), exact_number(3.0)
    (Fraction(1, 10), 3)
    """
    if type(value) is Fraction:  # Asked first, since the abstract classes are slow to test.
        number = value
    elif isinstance(value, int | Integral):
        return int(value)
    elif isinstance(value, Rational):
        number = Fraction(value)
    elif isinstance(value, Real | Decimal) and math.isfinite(value):
        number = Fraction(str(value))
    else:
        raise FiwaError(f"{reprlib.repr(value)} is not a finite number")
    return number.numerator if number.denominator == 1 else number


def as_probability(value: object) -> float:
    """A number from 0 to 1, as a float."""
    number = value if type(value) is float else exact_number(value)
    if not 0 <= number <= 1:
        shown = float(value) if isinstance(value, Fraction) and abs(value) < 1e300 else value
        raise FiwaError(f"{shown!r} is not a probability, from 0 to 1")
    return float(number)


def positive_number(value: Number | str, name: str) -> Fraction:
    """A threshold, exactly; an error unless it is above 0."""
    try:
        if (number := exact_share(value, name)) > 0 and "%" not in str(value):
            return number
    except FiwaError:
        pass
    raise FiwaError(f"{name} must be a number above 0, not {value!r}")
