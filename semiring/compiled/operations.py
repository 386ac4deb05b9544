"""The semiring, as the kernels see it. `linkage` defines these functions, and LLVM inlines them.

A weight is a row of words, in ℕ × K: the number of transactions, and then their weight in K. The
number tells which letters are in every row, which no weight in K can. Counting is the instance in
which K has no words. A *factor* is a bare element of K, without that number, such as the weight of
an item in a transaction or of an arc.

A caller's ⊕ and ⊗ are often careless about 0: log-sum-exp, for one, gives NaN for 0 ⊕ 0. Plain
Python starts a sum from 0 but adds no absent term to it, and these operations do the same. A weight
is absent if it stands for no transaction, and a factor if `is_zero` holds of it.

Each operation writes to `into[at]`. The argument K holds the numbers that the semiring's code
reads. ⊗ does nothing unless the semiring was traced with item weights.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from typing import TypeAlias

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.jit import external

Weights: TypeAlias = Int64Table
Factors: TypeAlias = Int64Table

BAR, SLACK, FAULT = range(3)
"""The first places in K: two floats for ranking, and the flag that `Instance.check` reads."""


@external
def width() -> int:
    """The number of words in a weight."""


@external
def is_exact() -> bool:
    """Whether a sum is the same in any order."""


@external
def has_factors() -> bool:
    """Whether items have weights."""


@external
def is_additive() -> bool:
    """Whether ⊗ is ⊕, as for utilities. See `factors`."""


@external
def is_ranked() -> bool:
    """Whether only the best scores are wanted. See `ranking`."""


@external
def count_of(weights: Weights, at: int) -> int:
    """The number of transactions that a weight stands for."""


@external
def counted(weights: Weights, at: int, least: int) -> int:
    """The mask of the i below 64 for which `weights[at + i]` counts at least so many."""


@external
def clear(into: Weights, at: int) -> None:
    """Set a weight to 0."""


@external
def copy(into: Weights, at: int, weights: Weights, row: int) -> None:
    """`into[at] = weights[row]`."""


@external
def plus(K: Int64s, into: Weights, at: int, weights: Weights, row: int) -> None:
    """`into[at] ⊕= weights[row]`."""


@external
def times(
    K: Int64s, into: Weights, at: int, weights: Weights, row: int, factors: Factors, entry: int
) -> None:
    """`into[at] = weights[row] ⊗ factors[entry]`."""


@external
def copy_factor(into: Factors, at: int, factors: Factors, entry: int) -> None:
    """`into[at] = factors[entry]`."""


@external
def plus_factor(K: Int64s, into: Factors, at: int, factors: Factors, entry: int) -> None:
    """`into[at] ⊕= factors[entry]`."""


@external
def times_factor(
    K: Int64s, into: Factors, at: int, left: Factors, i: int, right: Factors, j: int
) -> None:
    """`into[at] = left[i] ⊗ right[j]`."""


@external
def plus_product(
    K: Int64s, into: Factors, at: int, left: Factors, i: int, right: Factors, j: int
) -> None:
    """`into[at] ⊕= left[i] ⊗ right[j]`."""


@external
def divide_factor(
    K: Int64s, into: Factors, at: int, left: Factors, i: int, right: Factors, j: int
) -> None:
    """`into[at]` = `left[i]` divided by `right[j]`, if division was traced."""


@external
def star_factor(K: Int64s, into: Factors, at: int) -> None:
    """`into[at]` becomes its star. That is a fault if the star was not traced."""


@external
def is_zero_factor(K: Int64s, factors: Factors, entry: int) -> bool:
    """Whether `factors[entry]` is 0."""


@external
def plus_supersets(K: Int64s, into: Weights, at: int) -> None:
    """`into[at + i]` = the ⊕ of the `into[at + j]` whose j has all the bits of i, below LANES."""


@external
def plus_lanes(K: Int64s, into: Weights, at: int, start: int) -> None:
    """`into[at + i] ⊕= into[start + i]` for each i below LANES."""


@external
def sum_by_bit(
    K: Int64s, into: Weights, at: int, masks: Int64s, weights: Weights, size: int
) -> None:
    """`into[b]` = the ⊕ of the weights whose masks have bit b, for BLOCK bits from `at` on."""


@external
def keeps(K: Int64s, weights: Weights, at: int) -> bool:
    """Whether the search goes on from a word with this coefficient."""


@external
def selects(K: Int64s, weights: Weights, at: int) -> bool:
    """Whether a word that is kept, and has this coefficient, is an answer."""


@external
def score(K: Int64s, weights: Weights, at: int) -> float:
    """What a coefficient is ranked by."""


@external
def ceiling(K: Int64s, weights: Weights, at: int) -> float:
    """The most that a word with this coefficient, or any extension of it, can score."""


@external
def raise_bar(K: Int64s, least: float) -> None:
    """From now on, keep and select only what can reach this score."""


def passes(K: Int64s, min_count: int, weights: Weights, at: int) -> bool:
    """The test ⟨S, w⟩ ≥ s of Discover-FI."""
    return count_of(weights, at) >= min_count and keeps(K, weights, at)
