"""A class or a number for each transaction, checked, and turned into whole numbers.

Sums of whole numbers do not depend on their order, so patterns with the same holders tie exactly.
"""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s
from mining.data.encoding import sorted_codes
from mining.results.weighted import WeightedPatterns, by_node
from mining.weights.coercion import is_gap, one_for_each
from mining.weights.weighting import Weighting
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import ProductSemiring
from semiring.instances.numeric import INTEGER

SUM_BITS = 51
"""The whole numbers add up to less than 2^51, so a float holds each sum with digits to spare."""

LARGEST = 1e100


class Outcome(NamedTuple):
    """The outcome of transaction t is `values[t] / scale`. For a class that is 0 or 1."""

    values: Int64s
    scale: float
    name: str
    """How a title calls it, such as "mean price" or "share of type=p"."""
    is_class: bool

    def weighting(self) -> Weighting:
        """The weights whose ⊕ over some transactions gives their `sums`."""
        values = self.values
        if self.is_class:  # A pair of ℕ × ℕ is two digits of one number, which is quicker to add.
            return Weighting(COUNTING, values * (len(values) + 1) + 1)
        is_above = values > values.sum() // len(values)
        weights = np.column_stack([np.ones_like(values), values, is_above, values * is_above])
        return Weighting(ProductSemiring(COUNTING, INTEGER, COUNTING, INTEGER), weights)

    def sums(self) -> Callable[[Any], Any]:
        """The function that takes a coefficient apart, or an array with one in each column.

        It gives the number of holders and the sum of their outcomes, and then the same two for the
        holders above the mean. For a class those are the positive holders.
        """
        base = len(self.values) + 1

        def of_class(c: Any) -> Any:
            positives = c // base
            return c - positives * base, positives, positives, positives

        return of_class if self.is_class else lambda c: c

    def by_node(self, found: WeightedPatterns[Any]) -> tuple[Int64s, Int64s]:
        """The count and the sum at each node of a result's circuit that has a term."""
        coefficients = by_node(found).astype(np.int64)
        n, s, *_ = self.sums()(coefficients if self.is_class else coefficients.reshape(-1, 4).T)
        return n, s


def outcome_of(
    distinct: list[Any], codes: Int64s, name: str, positive: Any, *, needs_class: bool
) -> Outcome:
    """The outcome of transactions that have the values `distinct[codes[t]]`.

    Numbers stay numbers, unless they are 0 and 1, or −1 and 1, or a class is named or needed.
    Of two classes, the one that sorts last is the default `positive`.

    >>> outcome_of(*numbered(["no", "yes", "no"], 3), "sold", None, needs_class=False)
    Outcome(values=array([0, 1, 0]), scale=1.0, name='share of sold=yes', is_class=True)
    >>> outcome_of(*numbered([0.5, 2.25, 1], 3), "price", None, needs_class=False)[:2]
    (array([ 50, 225, 100]), 100.0)
    """
    if (is_missing := np.array([*map(is_gap, distinct)], np.bool_)[codes]).any():
        at = int(is_missing.argmax())
        raise FiwaError(
            f"the outcome has gaps, {is_missing.sum():,} in all: it is {distinct[codes[at]]!r} at "
            f"index {at}. Fill them in, or drop those transactions"
        )
    if len(distinct) < 2:
        found = f"is {distinct[0]!r} in every transaction" if distinct else "has no values"
        raise FiwaError(f"the outcome {found}, so it cannot stand out anywhere")
    are_numbers = all(isinstance(x, Real | Decimal) for x in distinct)
    is_marked = len(distinct) == 2 and set(distinct) in ({0, 1}, {-1, 1})
    if are_numbers and not (is_marked or needs_class or positive is not None):
        return Outcome(*_whole(np.array(distinct, np.float64)[codes]), f"mean {name}", False)
    chosen = _positive(distinct, positive, are_numbers=are_numbers)
    name = f"share of {name}={distinct[chosen]}"
    return Outcome((codes == chosen).astype(np.int64), 1.0, name, True)


def numbered(given: Any, size: int) -> tuple[list[Any], Int64s]:
    """The distinct values that a caller gives `size` transactions, and the number of each one's."""
    is_column = isinstance(given, np.ndarray) and given.shape[1:] == (1,)
    values = one_for_each(given[:, 0] if is_column else given, size, "outcome")
    if isinstance(values, np.ndarray) and values.ndim == 1:
        distinct, codes = np.unique(values, return_inverse=True)
        return distinct.tolist(), codes
    try:
        numbers = {x: n for n, x in enumerate(dict.fromkeys(values))}
    except TypeError:
        raise FiwaError("outcome must have one class or number for each transaction") from None
    codes = np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))
    return [x.item() if isinstance(x, np.generic) else x for x in numbers], codes


def _positive(classes: Sequence[Any], positive: Any, *, are_numbers: bool) -> int:
    """The number of the class that is asked about. A command line can only give its text."""
    order = list(sorted_codes(tuple(classes)))
    listed = reprlib.repr([classes[n] for n in order])
    if positive is None and len(classes) == 2:
        return int(order[-1])
    if positive is None:
        other = "; alpha cannot test a number" * are_numbers
        raise FiwaError(
            f"the outcome has {len(classes):,} values, {listed}: pass positive=VALUE to set one "
            f"class against the rest{other}"
        )
    found = [n for n, x in enumerate(classes) if x == positive]
    found = found or [n for n, x in enumerate(classes) if str(x).lower() == str(positive).lower()]
    if len(found) != 1:
        raise FiwaError(f"positive must be one of the outcome's values, {listed}, not {positive!r}")
    return found[0]


def _whole(numbers: NDArray[np.float64]) -> tuple[Int64s, float]:
    """Numbers times a scale: exactly if they are short decimals, and else rounded."""
    sizes = np.abs(numbers)
    if not 1 / LARGEST <= sizes.max() <= LARGEST:
        at = int(sizes.argmax())
        raise FiwaError(f"the outcome at index {at} is {numbers[at]}, which is too large or small")
    most = 2.0**SUM_BITS / float(sizes.sum())
    scales = (10.0**digits for digits in range(16) if 10.0**digits <= most)
    exact = (scale for scale in scales if (np.rint(numbers * scale) / scale == numbers).all())
    scale = next(exact, 2.0 ** math.floor(math.log2(most)))
    whole = np.rint(numbers * scale).astype(np.int64)
    if whole.min() == whole.max():
        raise FiwaError("the outcomes differ only in their last digits: subtract the least of them")
    return whole, scale
