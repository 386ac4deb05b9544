"""Instances of `mine_weighted` whose test takes some care: expected support and contrasts."""

from __future__ import annotations

import math
from typing import Any

from mining import options
from mining.data.dataset import as_dataset
from mining.itemsets.weighted.exact import Number, exact_number, positive_number
from mining.itemsets.weighted.miner import Tests, mine_rows, mine_weighted
from mining.itemsets.weighted.results import EXPECTED_COUNT, WeightedPatterns
from mining.itemsets.weighted.rows import ItemWeights, Transactions, weighted_rows
from mining.options import Share
from mining.query import Query
from semiring.errors import FiwaError
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import ProductSemiring
from semiring.instances.numeric import REAL

ROUNDING = 1e-12
"""The share of the threshold by which a sum of floats may fall short of it and still reach it."""


def mine_uncertain(
    data: Transactions,
    *,
    item_weights: ItemWeights | None = None,
    min_support: Share | None = None,
    min_count: Number | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[float]:
    """The itemsets that enough transactions are expected to hold, with that expected count.

    Each transaction is an {item: probability}, or `item_weights` gives the probabilities as in
    `mine_weighted`. They are independent. `min_count` need not be a whole number. Without
    `item_weights`, a file is read by `read_uncertain`, and a frame has a column for each item.

    >>> list(mine_uncertain([{"a": 0.5, "b": 0.5}, {"a": 1, "b": 0.25}], min_count=0.6))
    [(('a',), 1.5), (('b',), 0.75)]
    """
    rows = weighted_rows(data, item_weights, _probability)
    if min_support is None and min_count is not None:
        wanted = positive_number(min_count, "min_count")
    else:
        options.threshold(len(rows), min_support, min_count)  # type: ignore[arg-type]
        wanted = options.exact_share(min_support or 0, "min_support") * len(rows)
    least = math.inf if wanted > len(rows) else float(wanted) * (1 - ROUNDING)
    tests = Tests[float](lambda expected: expected >= least)
    query = Query(min_len=min_len, max_len=max_len, max_memory=max_memory)
    return mine_rows(rows, None, REAL, tests, query, EXPECTED_COUNT)


def mine_contrast(
    data: Transactions,
    against: Transactions,
    *,
    min_growth: Number,
    min_support: Share | None = None,
    min_count: int | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[tuple[int, ...]]:
    """The itemsets frequent in `data` whose share of it is `min_growth` times that of `against`.

    A coefficient is the pair of counts, in ℕ × ℕ. With `min_growth=math.inf` the second is 0.

    >>> list(mine_contrast([["a", "b"], ["a"]], [["b"]], min_count=1, min_growth=2))
    [(('a',), (2, 0)), (('a', 'b'), (1, 0))]
    """
    ours, theirs = as_dataset(data), as_dataset(against)
    least = options.threshold(len(ours), min_support, min_count)
    slope = 0 if min_growth == math.inf else 1 / positive_number(min_growth, "min_growth")
    return mine_weighted(
        [*ours, *theirs],
        ProductSemiring(COUNTING, COUNTING),
        weights=[(1, 0)] * len(ours) + [(0, 1)] * len(theirs),
        frequent=lambda c: c[0] >= least and c[1] * len(ours) <= slope * (c[0] * len(theirs)),
        bound=lambda c: c[0] >= least,
        min_len=min_len,
        max_len=max_len,
        max_memory=max_memory,
    )


def _probability(value: Any) -> float:
    number = value if type(value) is float else exact_number(value)
    if not 0 <= number <= 1:
        raise FiwaError(f"{value!r} is not a probability, from 0 to 1")
    return float(number)
