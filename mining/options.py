"""Checks on the options that every miner shares: exact thresholds, lengths and choices."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, TypeAlias

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number

Share: TypeAlias = float | Fraction | Decimal | str
"""A number from 0 to 1: 0.07, Fraction(7, 100), "0.07", "7/100" and "7%" are the same."""

TARGETS = ("all", "closed", "maximal", "generators")

UNBOUNDED = 2**31 - 1
"""A length that no pattern reaches."""

ONE_THRESHOLD = (
    "pass exactly one threshold: min_support, a share of the data such as 0.05, "
    "or min_count, a number such as 10"
)

_NUMERAL = re.compile(r"[-+]?[\d.]{1,40}(e[-+]?\d{1,3}|/\d{1,40})?", re.IGNORECASE)


class Lengths(NamedTuple):
    """The lengths of the patterns wanted, both ends included."""

    least: int = 0
    most: int = UNBOUNDED

    def within(self, other: Lengths) -> Lengths:
        """The lengths that both allow."""
        return Lengths(max(self.least, other.least), min(self.most, other.most))


def exact_share(value: Share, name: str) -> Fraction:
    """The fraction that a user means by a number, whatever the float's rounding.

    >>> exact_share(0.07, "x"), exact_share(5 / 6, "x"), exact_share("7%", "x")
    (Fraction(7, 100), Fraction(5, 6), Fraction(7, 100))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(value)
    text = str(value).strip()
    numeral = text.removesuffix("%").strip()
    try:
        written = Fraction(numeral if _NUMERAL.fullmatch(numeral) else "no number")
    except (ValueError, ZeroDivisionError):
        raise FiwaError(f"{name} must be a number such as 0.05, not {value!r}") from None
    if isinstance(value, float) and float(simple := written.limit_denominator(10**7)) == value:
        return simple
    return written / 100 if text.endswith("%") else written


def overlap(max_overlap: Share | None) -> float | None:
    """A limit on the Jaccard index of two sets; None if it rules nothing out."""
    share = 1 if max_overlap is None else exact_share(max_overlap, "max_overlap")
    if not 0 <= share <= 1:
        raise FiwaError(f"max_overlap is a share from 0 to 1, such as 0.5, not {max_overlap}")
    return float(share) if share < 1 else None


def threshold(size: int, min_support: Share | None, min_count: int | None) -> int:
    """The least count that is frequent among `size` transactions.

    >>> threshold(100, 0.07, None)
    7
    """
    if min_support is None and min_count is not None:
        if isinstance(min_count, float) and 0 < min_count < 1:
            raise FiwaError(
                f"min_count is a whole number: for a share pass min_support={min_count}"
            )
        return whole_number(min_count, "min_count")
    if min_support is None or min_count is not None:
        raise FiwaError(ONE_THRESHOLD)
    share = exact_share(min_support, "min_support")
    if not 0 < share <= 1:
        raise FiwaError(
            f"min_support is a share of the data, above 0 and at most 1, not {min_support}: "
            "pass 0.05 for 5%, or min_count for a number of occurrences"
        )
    return max(1, math.ceil(share * size))


def lengths(min_len: int | None, max_len: int | None) -> Lengths:
    """The lengths between two optional bounds."""
    least = 0 if min_len is None else whole_number(min_len, "min_len", least=0)
    most = UNBOUNDED if max_len is None else whole_number(max_len, "max_len")
    if max_len is not None and least > most:
        raise FiwaError(f"min_len={min_len} is above max_len={max_len}, which leaves nothing")
    return Lengths(min(least, UNBOUNDED), min(most, UNBOUNDED))


def one_of(value: object, choices: Collection[str], name: str) -> str:
    """The value; an error that lists the choices unless it is one of them."""
    if not isinstance(value, str) or value not in choices:
        raise FiwaError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value
