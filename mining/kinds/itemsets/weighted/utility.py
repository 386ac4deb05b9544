"""High-utility itemsets. A utility adds up over items and over transactions: ⊗ is ⊕.

Utility is not anti-monotone, so the search prunes by the *gain*, which leaves out every loss, since
a longer word may avoid it. All utilities are scaled to integers, and so the sums are exact.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from operator import add
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from fiwa_runtime.tracing.kinds import EXACT, NotCompilable
from mining.data.arrays import Int64s
from mining.data.dataset import Dataset
from mining.kinds.itemsets.weighted.exact import Number, exact_number, positive_number
from mining.kinds.itemsets.weighted.miner import as_result
from mining.kinds.itemsets.weighted.plain import mine_plain
from mining.kinds.itemsets.weighted.rows import ItemWeights, Series, Transactions, weighted_items
from mining.options import Lengths
from mining.question import Question
from mining.results.circuit.filtering import with_nodes
from mining.results.empty import explained, too_high
from mining.weights.coefficients import Coefficients, Found
from mining.weights.coercion import Values, as_list, as_numbers, in_range
from mining.weights.criteria import Criteria
from mining.weights.effort import compiles
from mining.weights.results import UTILITY, WeightedPatterns, divided, only_best
from semiring.instances.constructions import ExpectationSemiring, ProductSemiring
from semiring.instances.numeric import INTEGER
from semiring.protocol import Semiring

if TYPE_CHECKING:
    from mining.engines.sets.instances import Instance

Integers: TypeAlias = NDArray[Any]
"""An array of int64, or of Python's integers."""

TOTAL_BITS = 52
"""The engine's sums are no longer, and so are exact as scores, which are floats."""


def mine_utility(
    data: Transactions,
    *,
    min_utility: Number | str | None = None,
    top_k: int | None = None,
    item_weights: ItemWeights | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[Any]:
    """The itemsets whose utility, over the transactions that hold them, reaches `min_utility`.

    With `top_k`, the best so many of them, or of all whose utility is above 0.

    Each transaction is an {item: utility}, or `item_weights` gives the utilities as in
    `mine_weighted`; those of an item that a list repeats add up. They may be negative. The sums are
    exact: they come back as integers if all the utilities are whole, and else as floats.
    Without `item_weights`, a file is read by `read_utility`, and a frame has a column for each
    item.

    >>> list(mine_utility([{"tea": 4, "milk": 1}, {"tea": 4, "pot": 9}], min_utility=9))
    [(('pot',), 9), (('pot', 'tea'), 13)]
    """
    if min_utility is None and top_k is None:
        raise FiwaError("pass a threshold, min_utility, or the number of itemsets wanted, top_k")
    wanted = 0 if min_utility is None else positive_number(min_utility, "min_utility")
    k = None if top_k is None else whole_number(top_k, "top_k")
    question = Question(
        top_k=k, min_len=min_len, max_len=max_len, threads=threads, max_memory=max_memory
    )
    dataset, values = weighted_items(data, item_weights, _utilities, combine=add)
    utilities = _scaled([] if values is None else values)
    least = max(math.ceil(wanted * utilities.scale), 1)
    found = _mine(dataset, utilities, least, question)
    result = as_result(found, question, INTEGER, dataset, UTILITY)
    result = only_best(result, k) if k else result
    result = result if utilities.scale == 1 else divided(result, utilities.scale)
    return result or explained(
        result, partial(_why_none, dataset, utilities, question, min_utility)
    )


def _why_none(
    dataset: Dataset, utilities: _Utilities, question: Question, min_utility: object
) -> str:
    question = replace(question, top_k=1)
    found = as_result(_mine(dataset, utilities, 1, question), question, INTEGER, dataset, UTILITY)
    if not found:
        return f"none{' of such a length' * (question.lengths != Lengths())} has a utility above 0"
    best = Decimal(found.top(1)[0][1])
    if utilities.scale > 1:
        best = Context(12, ROUND_FLOOR).divide(best, utilities.scale)
    return too_high("min_utility", min_utility, best)


class _Utilities(NamedTuple):
    """The utility of entry i is `numbers[places[i]] / scale`."""

    numbers: Integers
    places: Int64s | slice
    scale: int


class _Sums(Semiring[tuple[int, ...]]):
    """Tuples of integers under + and +. That is no semiring, but the engine asks for no more."""

    def __init__(self, width: int) -> None:
        self.zero = self.one = (0,) * width

    def plus(self, x: tuple[int, ...], y: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(add, x, y))

    times = plus


def additive_instance(
    dataset: Dataset, factors: Int64s, least: tuple[int, int], slack: int, *, ranked: bool
) -> tuple[Series, Instance]:
    """The engine for factors (gain, utility, …), or (gain,) where the two are the same.

    `least` has a threshold for each. An itemset's utility may have been rounded down by `slack`.
    """
    from mining.kinds.itemsets.weighted.compiled import instance_of

    width = factors.shape[1]
    weights = np.zeros((len(dataset.to_arrays().counts), width), np.int64)
    series, utility = Series(dataset, _Sums(width), weights, factors), min(width - 1, 1)
    least_gain, least_utility = least[0], least[1] - slack
    criteria = Criteria[Any](
        frequent=lambda c: (c[0] >= least_gain) & (c[utility] >= least_utility),
        bound=lambda c: c[0] >= least_gain,
        score=(lambda c: c[utility]) if ranked else None,
        ceiling=(lambda c: c[0]) if ranked else None,
    )
    return series, instance_of(series, criteria, additive=True, slack=slack)


def _mine(dataset: Dataset, utilities: _Utilities, least: int, question: Question) -> Found:
    if compiles(question, dataset.to_arrays().offsets):
        with suppress(NotCompilable):  # Only numbers of thousands of digits have so many limbs.
            return _mine_compiled(dataset, utilities, least, question)
    return _mine_plain(dataset, utilities, least, question)


def _mine_compiled(
    dataset: Dataset, utilities: _Utilities, least: int, question: Question
) -> Found:
    """Search in units of 2^shift, with gains rounded up and utilities down.

    What that leaves of a utility is carried in *limbs*: digits so short that their sums cannot
    overflow. They give the exact utility of each itemset that is found.
    """
    from mining.kinds.itemsets.weighted.compiled import mine_instance

    entries = len(dataset.to_arrays().codes)
    gains = np.maximum(utilities.numbers, 0)
    out_of_reach = int(gains.max(initial=0)) * entries + 1
    # One vast number would coarsen the unit. No answer has a loss this large, so it may be cut…
    least, numbers = min(least, out_of_reach), np.maximum(utilities.numbers, -out_of_reach)
    shift = gain_shift = _shift(numbers, entries)
    if (
        shift and not question.top_k
    ):  # …and a gain of `least` passes the bound as any greater would.
        gain_shift = _shift(gains := np.minimum(gains, least), entries)
    columns, digit = [-(-gains >> gain_shift)], 62 - entries.bit_length()
    if shift or (numbers < 0).any():
        rest = numbers % 2**shift
        columns += [numbers >> shift, *((rest >> at) % 2**digit for at in range(0, shift, digit))]
    factors = np.column_stack([column.astype(np.int64) for column in columns])[utilities.places]
    in_units, slack = (-(-least >> gain_shift), -(-least >> shift)), entries if shift else 0
    engine = additive_instance(dataset, factors, in_units, slack, ranked=bool(question.top_k))
    found = mine_instance(*engine, question)
    words = found.coefficients.rows
    if not shift:
        return found._replace(coefficients=Coefficients(words[:, -1].copy()))
    terms, sums = np.flatnonzero(found.circuit.counts), np.zeros(len(words), object)
    high, *limbs = words[terms, 1:].astype(object).T
    sums[terms] = (high << shift) + sum(limb << n * digit for n, limb in enumerate(limbs))
    circuit = with_nodes(found.circuit, sums >= least)
    return found._replace(circuit=circuit, coefficients=Coefficients(sums))


def _shift(numbers: Integers, entries: int) -> int:
    """The bits to drop from some numbers, so that no sum of so many of them is too long."""
    return max((int(abs(numbers).max(initial=0)) * entries).bit_length() - TOTAL_BITS, 0)


def _mine_plain(dataset: Dataset, utilities: _Utilities, least: int, question: Question) -> Found:
    """The series with p = (1, utility) in the expectation semiring, bounded by its rows' gains."""
    numbers = utilities.numbers[utilities.places].astype(object)
    gains = np.diff(
        np.cumsum([0, *np.maximum(numbers, 0)], dtype=object)[dataset.to_arrays().offsets]
    )
    series = Series(
        dataset,
        ProductSemiring(ExpectationSemiring(INTEGER), INTEGER),
        [((1, 0), gain) for gain in gains],
        [((1, utility), 1) for utility in numbers],
    )
    ranking = (lambda c: c[0][1], lambda c: c[1]) if question.top_k else (None, None)
    criteria = Criteria[Any](lambda c: c[0][1] >= least, lambda c: c[1] >= least, *ranking)
    found = mine_plain(series, criteria, question, sound=True)
    return found._replace(coefficients=Coefficients.of([c[0][1] for c in found.coefficients.rows]))


def _utilities(values: Values) -> Values:
    """Checked utilities. One alone is made exact, since it may be added to a repeat of its item."""
    if len(values) > 1:
        if (numbers := as_numbers(values)) is not None:
            in_range(numbers, lambda end: bool(_utility(end)))
            return numbers
        if (
            set(map(type, values)) == {int, float}
            and (numbers := as_numbers(values, mixed=True)) is not None
            and abs(numbers).max() < EXACT
        ):
            return numbers
    return list(map(_utility, as_list(values)))


def _utility(value: object) -> int | Fraction:
    number = value if type(value) is int else exact_number(value)
    if not -1e100 <= number <= 1e100:
        raise FiwaError("a utility must lie between -1e100 and 1e100")
    return number


def _scaled(values: Values) -> _Utilities:
    """The utilities over their least common denominator. A float is read as its decimal digits."""
    places: Int64s | slice = slice(None)
    if (numbers := as_numbers(values)) is None:
        ratios = [value.as_integer_ratio() for value in values]
    elif numbers.dtype.kind != "f" and abs(numbers.astype(float)).max() * len(numbers) < EXACT:
        return _Utilities(numbers.astype(np.int64, copy=False), places, 1)
    else:
        distinct, places = np.unique(numbers, return_inverse=True)
        ratios = [Decimal(repr(value + 0)).as_integer_ratio() for value in distinct.tolist()]
    scale = math.lcm(*{denominator for _, denominator in ratios})
    return _Utilities(np.array([p * (scale // q) for p, q in ratios], object), places, scale)
