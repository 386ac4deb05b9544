"""High-utility itemsets. A utility adds up over items and over transactions: ⊗ is ⊕.

Utility is not anti-monotone, so the search prunes by the *gain*, which leaves out every loss, since
a longer word may avoid it. All utilities are scaled to integers, and so the sums are exact.
"""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from operator import add, pos
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.tracing.kinds import EXACT
from mining.data.arrays import Int64s
from mining.data.dataset import Dataset
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.weighted.rows import ItemWeights, weighted_items
from mining.miner.counting import Read, with_constraint
from mining.miner.weighted import WeightedMiner
from mining.options import Lengths
from mining.question import Question
from mining.results.circuit.filtering import with_nodes
from mining.results.coefficients import Coefficients
from mining.results.empty import explained, too_high
from mining.results.origin import Found
from mining.results.weighted import UTILITY, WeightedPatterns, divided
from mining.weights.coercion import Values, as_list, as_numbers, in_range
from mining.weights.effort import compiled_or_plain, compiles
from mining.weights.exact import Number, exact_number, positive_number
from mining.weights.weighting import Weighting, traced
from semiring.instances.constructions import ExpectationSemiring, ProductSemiring
from semiring.instances.numeric import INTEGER
from semiring.protocol import Semiring

if TYPE_CHECKING:
    from mining.engines.sets.instances import Instance

Integers: TypeAlias = NDArray[Any]
"""An array of int64, or of Python's integers."""

MOST_UTILITY = int(1e100)

TOTAL_BITS = 52
"""The engine's sums are no longer, and so are exact as scores, which are floats."""


def mine_by_utility(
    kind: Itemsets,
    item_weights: ItemWeights | None,
    min_utility: Number | str | None,
    question: Question,
    read: Read | None = None,
) -> WeightedPatterns[Any]:
    """The work of `mine_utility`."""
    wanted = 0 if min_utility is None else positive_number(min_utility, "min_utility")
    dataset, values = weighted_items(
        kind.dataset, kind.written, item_weights, _utilities, combine=add
    )
    utilities = _scaled([] if values is None else values)
    miner = _UtilityMiner(dataset, utilities, max(math.ceil(wanted * utilities.scale), 1), read)
    result = miner.answer(question := with_constraint(question, kind, read))
    result = result if utilities.scale == 1 else divided(result, utilities.scale)
    if result or question.constraint:
        return result
    return explained(result, partial(_why_none, dataset, utilities, question, min_utility))


class _UtilityMiner(WeightedMiner):
    """The miner, with a search of its own: a coefficient is the utility, in whole units."""

    def __init__(
        self, dataset: Dataset, utilities: _Utilities, least: int, read: Read | None = None
    ) -> None:
        ones = np.ones(len(dataset.to_arrays().counts), np.int64)
        weighting = Weighting(INTEGER, ones, utilities.numbers)
        super().__init__(Itemsets(dataset), weighting, read, UTILITY)
        self._dataset, self._utilities, self._least = dataset, utilities, least

    def answer(self, question: Question) -> WeightedPatterns[Any]:
        """The search prunes top-k by its own bounds, which the question's ceiling stands for."""
        ranking = {"score": pos, "ceiling": pos} if question.top_k else {}
        return self.mine(replace(question, **ranking), sound=True)  # type: ignore[arg-type]

    def search(self, question: Question) -> Found:
        least = max(self._least, question.floor or 0)
        dataset, utilities = self._dataset, self._utilities
        if question.constraint:
            from mining.kinds.itemsets.narrowing import narrowed

            dataset, entries = narrowed(dataset, question, empties=True)
            places = np.arange(len(utilities.numbers))[utilities.places]  # One for each entry.
            utilities = utilities._replace(places=places[entries])
        asked = dataset, utilities, least, replace(question, floor=None)
        if not compiles(question, self.kind.offsets):
            return _mine_plain(*asked)
        # Only numbers of thousands of digits have too many limbs to be compiled.
        return compiled_or_plain(
            question, partial(_mine_compiled, *asked), partial(_mine_plain, *asked)
        )


def _why_none(
    dataset: Dataset, utilities: _Utilities, question: Question, min_utility: object
) -> str:
    if question.target == "maximal":
        question = replace(question, target="all")
    found = _UtilityMiner(dataset, utilities, 1).answer(replace(question, top_k=1))
    if not found:
        is_narrowed = question.lengths != Lengths()
        return f"none{' of such a length' * is_narrowed} has a utility above 0"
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
    """Tuples of integers, for which both ⊕ and ⊗ add. It is only there to be traced.

    ⊗ does not distribute over ⊕, so this breaks a law of semirings. An *additive* instance of the
    engine knows that, and never relies on the law: see `engines.sets.derivatives.factors`.
    """

    def __init__(self, width: int) -> None:
        self.zero = self.one = (0,) * width

    def plus(self, x: tuple[int, ...], y: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(add, x, y))

    times = plus


def additive_instance(
    dataset: Dataset, factors: Int64s, least: tuple[int, int], slack: int, *, ranked: bool
) -> Instance:
    """The engine for factors (gain, utility, …), or (gain,) where the two are the same.

    `least` has a threshold for each. An itemset's utility may have been rounded down by `slack`.
    """
    from mining.engines.sets.instances import Instance

    width = factors.shape[1]
    weights = np.zeros((len(dataset.to_arrays().counts), width), np.int64)
    weighting, utility = Weighting(_Sums(width), weights, factors), min(width - 1, 1)
    least_gain, least_utility = least[0], least[1] - slack
    tests = Question(
        frequent=lambda c: (c[0] >= least_gain) & (c[utility] >= least_utility),
        bound=lambda c: c[0] >= least_gain,
        score=(lambda c: c[utility]) if ranked else None,
        ceiling=(lambda c: c[0]) if ranked else None,
    )
    return Instance("all", traced(weighting, tests), additive=True, slack=slack)


def _mine_compiled(
    dataset: Dataset, utilities: _Utilities, least: int, question: Question
) -> Found:
    """Search in units of 2^shift, with gains rounded up and utilities down.

    What that leaves of a utility is carried in *limbs*: digits so short that their sums cannot
    overflow. They give the exact utility of each itemset that is found.
    """
    from mining.kinds.itemsets.weighted.compiled import search_with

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
    found = search_with(engine, dataset, question)
    assert found.table is not None
    words = found.table.rows
    if not shift:
        return found._replace(table=Coefficients(words[:, -1].copy()))
    terms, sums = np.flatnonzero(found.circuit.counts), np.zeros(len(words), object)
    high, *limbs = words[terms, 1:].astype(object).T
    sums[terms] = (high << shift) + sum(limb << n * digit for n, limb in enumerate(limbs))
    circuit = with_nodes(found.circuit, sums >= least)
    return found._replace(circuit=circuit, table=Coefficients(sums))


def _shift(numbers: Integers, entries: int) -> int:
    """The bits to drop from some numbers, so that no sum of so many of them is too long."""
    return max((int(abs(numbers).max(initial=0)) * entries).bit_length() - TOTAL_BITS, 0)


def _mine_plain(
    dataset: Dataset, utilities: _Utilities, least: int, question: Question, reason: str = ""
) -> Found:
    """The series with p = (1, utility) in the expectation semiring, bounded by its rows' gains."""
    numbers = utilities.numbers[utilities.places].astype(object)
    gains = np.diff(
        np.cumsum([0, *np.maximum(numbers, 0)], dtype=object)[dataset.to_arrays().offsets]
    )
    weighting = Weighting(
        ProductSemiring(ExpectationSemiring(INTEGER), INTEGER),
        [((1, 0), gain) for gain in gains],
        [((1, utility), 1) for utility in numbers],
    )
    question = replace(
        question,
        frequent=lambda c: c[0][1] >= least,
        bound=lambda c: c[1] >= least,
        score=(lambda c: c[0][1]) if question.top_k else None,
        ceiling=(lambda c: c[1]) if question.top_k else None,
    )
    found = Itemsets(dataset).plain(question, weighting, reason)
    assert found.table is not None
    return found._replace(table=Coefficients.of([c[0][1] for c in found.table.rows]))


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
    if abs(number.numerator) > MOST_UTILITY * number.denominator:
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
