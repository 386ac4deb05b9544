"""The series whose coefficients make a rule's measures: counts, or the weights of a result.

A confidence is a ratio of two coefficients. It is a share only if they are numbers that are not
negative, and if no pattern has a greater one than its parts. Other series are refused here.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays, as_tuples, take_rows
from mining.data.bits import BITS, Bits
from mining.results.counted import Counted
from mining.results.origin import Origin
from mining.results.result import Result, as_arrays, contents
from mining.rules.arrays import Basis, Rounded, RuleKind
from mining.weights.coercion import as_list
from semiring.instances.basic import COUNTING
from semiring.instances.numeric import INTEGER, RATIONAL, REAL

LookUp: TypeAlias = Callable[[ItemsetArrays], NDArray[Any]]
"""Gives the coefficient of each of some words."""

DEFINED = 64
"""The words whose terms are held at a time, where items have weights."""


class Series(NamedTuple):
    """What the search for rules needs to know of a result's coefficients."""

    basis: Basis
    dtype: type = np.int64
    weigh: LookUp | None = None
    """Works coefficients out from the data. None for counts, which are quicker mined."""

    def terms(self, patterns: Result[Any, Any]) -> ItemsetArrays:
        """The words of a result with their coefficients, without those whose coefficient is 0."""
        if self.weigh is None:
            return as_arrays(patterns)
        *words, coefficients = patterns.to_arrays()
        terms = ItemsetArrays(*words, coefficients.astype(self.dtype))  # type: ignore[arg-type,call-arg]
        return take_rows(terms, np.flatnonzero(terms.counts != 0))


def series_of(result: Result[Any, Any], kind: RuleKind) -> Series:
    """The series of a result; or an error that says why its ratios would mean nothing."""
    origin, size = contents(result).origin, result.num_transactions
    if isinstance(result, Counted):
        if not origin.has_counts:
            raise FiwaError(
                "rules need supports, and the boolean realization only tells whether an itemset "
                "occurs: mine with another algorithm"
            )
        return Series(Basis(kind, size, size))
    origin.transactions()
    if (weighting := origin.weighting) is None:
        raise no_ratio("after map they are no longer those of the data: take rules before mapping")
    if (semiring := weighting.semiring) not in (COUNTING, INTEGER, RATIONAL, REAL):
        raise no_ratio(
            f"in {semiring} that is no share: mine in COUNTING, INTEGER, RATIONAL or REAL"
        )
    weights = as_list(weighting.weights)
    if not all(weight >= 0 for weight in weights):
        raise no_ratio("with negative weights that is no share")
    if weighting.factors is not None and not all(0 <= p <= 1 for p in as_list(weighting.factors)):
        raise no_ratio("with item weights outside 0 to 1 that is no share")
    total: Any = sum(weights)
    are_counts = semiring in (COUNTING, INTEGER)
    dtype: type = np.int64 if are_counts and total < 2**53 else object
    if semiring == REAL:
        dtype, total = np.float64, Rounded(total)
        if not math.isfinite(total):
            raise no_ratio("the weights add up to infinity")
    elif semiring == RATIONAL:
        total = Fraction(total)
    # A test's arithmetic is in floats, which hold no greater counts exactly.
    basis = Basis(kind, size, total, dtype is np.int64)
    return Series(basis, dtype, partial(_weigh, origin, np.array(weights, dtype)))


def no_ratio(reason: str) -> FiwaError:
    """The refusal of a result's rules."""
    return FiwaError(f"a rule's confidence is a ratio of two coefficients, and {reason}")


def _weigh(origin: Origin, weights: NDArray[Any], words: ItemsetArrays) -> NDArray[Any]:
    """Without item weights, a coefficient is the sum of the weights of a pattern's holders."""
    source, weighting = origin.transactions(), origin.weighting
    assert weighting is not None
    if weighting.factors is None:
        holders = source.holder_bits(words, origin.means)
        return np.concatenate([weights[:0], *(_sums(bits, weights) for bits in holders)])
    define, listed = source.definition(weighting, origin.means), as_tuples(words)
    batches = (define(listed[at : at + DEFINED]) for at in range(0, len(listed), DEFINED))
    return np.array([sum(terms) for batch in batches for _, terms in batch], weights.dtype)


def _sums(sets: Bits, weights: NDArray[Any]) -> NDArray[Any]:
    """The weight of each set of rows. Every byte of a set is looked up in a table of its own."""
    sums = np.zeros(len(sets), weights.dtype)
    for block in range(sets.shape[1]):
        own = np.zeros((8, 8), weights.dtype)
        some = weights[block * BITS : (block + 1) * BITS]
        own.flat[: len(some)] = some
        tables = np.zeros((8, 1), weights.dtype)
        for bit in range(8):
            tables = np.hstack([tables, tables + own[:, bit, None]])
        octets = sets[:, block].astype("<i8").view(np.uint8).reshape(-1, 8)
        sums += tables[np.arange(8), octets].sum(axis=1)
    return sums
