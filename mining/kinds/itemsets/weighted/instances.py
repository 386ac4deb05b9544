"""Instances of `mine_weighted` whose test takes some care: expected support and contrasts."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining import options
from mining.data.dataset import Dataset, as_dataset
from mining.kinds.itemsets.weighted.exact import Number, exact_number, positive_number
from mining.kinds.itemsets.weighted.miner import as_result, mine_series
from mining.kinds.itemsets.weighted.rows import ItemWeights, Series, Transactions, weighted_items
from mining.options import Share
from mining.question import Question
from mining.results.empty import explained, too_high
from mining.weights.coercion import Values, as_list, as_numbers, in_range
from mining.weights.criteria import Criteria
from mining.weights.results import EXPECTED_COUNT, WeightedPatterns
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
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[float]:
    """The itemsets that enough transactions are expected to hold, with that expected count.

    Each transaction is an {item: probability}, or `item_weights` gives the probabilities as in
    `mine_weighted`. They are independent. `min_count` need not be a whole number. Without
    `item_weights`, a file is read by `read_uncertain`, and a frame has a column for each item.

    >>> list(mine_uncertain([{"a": 0.5, "b": 0.5}, {"a": 1, "b": 0.25}], min_count=0.6))
    [(('a',), 1.5), (('b',), 0.75)]
    """
    question = Question(min_len=min_len, max_len=max_len, threads=threads, max_memory=max_memory)
    dataset, probabilities = weighted_items(data, item_weights, _probabilities)
    if min_support is None and min_count is not None:
        wanted = positive_number(min_count, "min_count")
    else:
        options.threshold(len(dataset), min_support, min_count)  # type: ignore[arg-type]
        wanted = options.exact_share(min_support or 0, "min_support") * len(dataset)
    least = math.inf if wanted > len(dataset) else float(wanted) * (1 - ROUNDING)
    found = mine_series(*expected_support(dataset, probabilities, least), question, sound=True)
    result = as_result(found, question, REAL, dataset, EXPECTED_COUNT)
    why = partial(_why_none_expected, dataset, probabilities, question, min_support, min_count)
    return result or explained(result, why)


def _why_none_expected(
    dataset: Dataset, probabilities: Values | None, question: Question, share: object, count: object
) -> str:
    series, _ = expected_support(dataset, probabilities, 0)
    question, possible = (
        replace(question, top_k=1),
        Criteria[float](lambda x: x > 0, None, float, float),
    )
    found = as_result(mine_series(series, possible, question, sound=True), question, REAL, dataset)
    if not found:
        return "none can occur"
    best, digits = Decimal(repr(found.top(1)[0][1])), Context(4, ROUND_FLOOR)
    if share is None:
        return too_high("min_count", count, digits.normalize(best))
    return too_high("min_support", share, digits.divide(best, len(dataset)).normalize())


def expected_support(
    dataset: Dataset, probabilities: Values | None, least: float
) -> tuple[Series, Criteria[float]]:
    """The series over ℝ whose p_{t,a} are probabilities, and its test."""
    series = Series(dataset, REAL, np.ones(len(dataset.to_arrays().counts)), probabilities)
    return series, Criteria(lambda expected: expected >= least)


def mine_contrast(
    data: Transactions,
    against: Transactions,
    *,
    min_growth: Number,
    min_support: Share | None = None,
    min_count: int | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[tuple[int, ...]]:
    """The itemsets frequent in `data` whose share of it is `min_growth` times that of `against`.

    A coefficient is the pair of counts, in ℕ × ℕ. With `min_growth=math.inf` the second is 0.

    >>> list(mine_contrast([["a", "b"], ["a"]], [["b"]], min_count=1, min_growth=2))
    [(('a',), (2, 0)), (('a', 'b'), (1, 0))]
    """
    question = Question(min_len=min_len, max_len=max_len, threads=threads, max_memory=max_memory)
    ours, theirs = as_dataset(data), as_dataset(against)
    least = options.threshold(len(ours), min_support, min_count)
    slope = 0 if min_growth == math.inf else 1 / positive_number(min_growth, "min_growth")
    series, criteria = contrast(ours, theirs, min(least, len(ours) + 1), Fraction(slope))
    found = mine_series(series, criteria, question, sound=True)
    return as_result(found, question, series.semiring, series.dataset)


def contrast(
    ours: Dataset, theirs: Dataset, least: int, slope: Fraction
) -> tuple[Series, Criteria[tuple[int, int]]]:
    """The series over ℕ × ℕ, and the test that their share is at most `slope` times ours."""
    both, size = ours + theirs, max(len(ours), 1)
    counts = both.to_arrays().counts
    is_ours = np.arange(len(counts)) < len(ours.to_arrays().counts)
    weights = np.column_stack([counts * is_ours, counts * ~is_ours])
    # No ratio of two counts lies between the limit and its nearest, whose terms fit a machine word.
    limit = min(slope * len(theirs) / size, Fraction(len(theirs)))
    nearest = limit.limit_denominator(size)
    p, q, margin = nearest.numerator, nearest.denominator, int(nearest > limit)
    return Series(both, ProductSemiring(COUNTING, COUNTING), weights), Criteria(
        frequent=lambda c: c[0] >= least and c[1] * q + margin <= c[0] * p,
        bound=lambda c: c[0] >= least,
    )


def _probabilities(values: Values) -> Values:
    if (numbers := as_numbers(values, mixed=True)) is not None and len(numbers) > 1:
        return in_range(numbers, _probability)
    return list(map(_probability, as_list(values)))


def _probability(value: Any) -> float:
    number = value if type(value) is float else exact_number(value)
    if not 0 <= number <= 1:
        raise FiwaError(f"{value!r} is not a probability, from 0 to 1")
    return float(number)
