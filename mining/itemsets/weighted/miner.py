"""`mine_weighted`: Discover-FI over any commutative semiring, watched for unsound pruning."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, Generic

from mining.discover import search
from mining.itemsets.weighted.derivatives import Derivatives
from mining.itemsets.weighted.results import COEFFICIENT, Measure, WeightedPatterns
from mining.itemsets.weighted.rows import (
    ItemWeights,
    Transactions,
    transaction_weights,
    weighted_rows,
)
from mining.query import Query
from mining.run import run
from semiring.errors import FiwaError
from semiring.protocol import K, Semiring, require_semiring
from semiring.text.literals import shorten
from series.words import Letter, Word, letter_key

EXHAUSTIVE_TERMS = 4096
"""A series with at most this many terms, Σ 2^|t|, has its tests checked on every one of them."""


class NotAntiMonotoneError(FiwaError):
    """The itemset `subset` was pruned although `superset` is wanted, so answers would be lost."""

    subset: Word
    superset: Word


def mine_weighted(
    data: Transactions,
    semiring: Semiring[K],
    *,
    weights: Iterable[Any] | None = None,
    item_weights: ItemWeights | None = None,
    frequent: Callable[[K], object] | None = None,
    bound: Callable[[K], object] | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[K]:
    """The terms of S = Σ_t w_t Π_{a∈t} (1 + p_{t,a}·a) whose coefficients are `frequent`.

    The coefficient of an itemset X is the ⊕, over the transactions t that hold X, of w_t ⊗ the
    p_{t,a} of its items. An itemset whose coefficient is 0 is not a term.

    Args:
        data: A `Dataset`, lists of items, or an {item: p} for each transaction; or a file or a
            frame, with the options of `read`.
        semiring: Any commutative semiring.
        weights: The w_t, one for each transaction; 1 by default.
        item_weights: The p_{t,a}; 1 by default. One {item: p} for all the transactions; for each
            transaction an {item: p}, or a list that follows its items as they were written; or a
            function of a transaction's index and an item.
        frequent: The test on coefficients; by default all pass. Without a `bound` it must be
            anti-monotone: if an itemset passes, so do its subsets.
        bound: An anti-monotone test to prune by, which every frequent itemset passes.
        min_len: The fewest items.
        max_len: The most items.
        max_memory: The budget of the search, in bytes or as text such as "2GB".

    Raises:
        NotAntiMonotoneError: The search has met a witness that its pruning loses itemsets.

    >>> from fiwa import RATIONAL
    >>> baskets = [["tea", "milk"], ["tea"]]
    >>> mine_weighted(baskets, RATIONAL, weights=[1, 3], frequent=lambda total: total >= 2)
    <WeightedPatterns: 1 itemset over Rational: ('tea',): 4>
    """
    require_semiring(semiring)
    semiring.require("commutative", "mining itemsets, whose items have no order,")
    for name, test in (("frequent", frequent), ("bound", bound)):
        if test is not None and not callable(test):
            raise FiwaError(f"{name} is a test on coefficients, such as lambda c: c >= 3")
    query = Query(min_len=min_len, max_len=max_len, max_memory=max_memory)
    rows = weighted_rows(data, item_weights, semiring.coerce, default=semiring.one)
    given = None if weights is None else transaction_weights(weights, len(rows), semiring.coerce)
    return mine_rows(rows, given, semiring, Tests(frequent, bound), query)


@dataclass(frozen=True)
class Tests(Generic[K]):
    """The test that selects the answer, and the one that prunes the search. None passes all."""

    frequent: Callable[[K], object] | None
    bound: Callable[[K], object] | None = None

    def selects(self, coefficient: K) -> bool:
        """Whether an itemset with this coefficient belongs in the answer."""
        test = self.frequent or self.bound
        return test is None or bool(test(coefficient))

    def keeps(self, coefficient: K) -> bool:
        """Whether the search goes on from an itemset with this coefficient."""
        return self.selects(coefficient) if self.bound is None else bool(self.bound(coefficient))

    def wants(self, coefficient: K) -> bool:
        """Whether either test passes."""
        return self.selects(coefficient) or (self.bound is not None and self.keeps(coefficient))


def mine_rows(
    rows: list[dict[Letter, K]],
    weights: list[K] | None,
    semiring: Semiring[K],
    tests: Tests[K],
    query: Query,
    measure: Measure = COEFFICIENT,
) -> WeightedPatterns[K]:
    """`mine_weighted`, once its arguments have been checked."""
    series = Derivatives(rows, weights or [semiring.one] * len(rows), semiring)
    watch, lengths = _Watch(series, tests), query.lengths
    for node, _ in run(series, tests.wants, query.budget(), max_len=lengths.most, kept=watch.kept):
        if node.word:
            watch.see(node.word, node.coefficient)
    prunes = tests.frequent or tests.bound
    if prunes and sum(1 << len(row) for row in rows) <= EXHAUSTIVE_TERMS:
        for node, _ in search(series, lambda _: True, traversal="breadth", max_len=lengths.most):
            if node.word and node.word not in watch.kept and tests.wants(node.coefficient):
                watch.see(node.word, node.coefficient)
    terms = (
        (word, k)
        for word, k in watch.kept.items()
        if len(word) >= max(lengths.least, 1) and tests.selects(k) and not semiring.is_zero(k)
    )
    return WeightedPatterns(terms, semiring, series.alphabet, len(rows), measure)


class _Watch(Generic[K]):
    """The words that pass a test. Each must pass the pruning test, and so must its subsets."""

    def __init__(self, series: Derivatives[K], tests: Tests[K]) -> None:
        self._series, self._tests = series, tests
        self.kept: dict[Word, K] = {}
        if tests.keeps(constant := series.start().constant):
            self.kept[()] = constant

    def see(self, word: Word, coefficient: K) -> None:
        """Keep a word that passes a test, once all its subsets that do have been seen."""
        if self._tests.bound is not None and not self._tests.keeps(coefficient):
            raise _violation(
                f"the bound is not sound: {self._show(word, coefficient)} is frequent and fails it",
                word,
                word,
            )
        for subset in (word[:i] + word[i + 1 :] for i in range(len(word))):
            if subset not in self.kept:
                self._explain(subset, word, coefficient)
        self.kept[word] = coefficient

    def _explain(self, subset: Word, word: Word, coefficient: K) -> None:
        """Refuse to go on without a subset, unless only rounding has set it apart from the word."""
        series, semiring = self._series, self._series.semiring
        missed = reduce(series.step, subset, series.start()).constant
        if self._tests.keeps(missed) or (
            not semiring.exact and semiring.close(missed, coefficient)
        ):
            self.kept[subset] = missed
            return
        name = "frequent" if self._tests.bound is None else "bound"
        raise _violation(
            f"{name} is not anti-monotone: {self._show(word, coefficient)} passes, but its subset "
            f"{self._show(subset, missed)} fails; pass as bound= an anti-monotone test that every "
            "frequent itemset passes",
            subset,
            word,
        )

    def _show(self, word: Word, coefficient: K) -> str:
        items = ", ".join(map(repr, sorted(word, key=letter_key)))
        return f"{{{items}}} with coefficient {shorten(self._series.semiring.format(coefficient))}"


def _violation(message: str, *witness: Word) -> NotAntiMonotoneError:
    error = NotAntiMonotoneError(message)
    error.subset, error.superset = (tuple(sorted(word, key=letter_key)) for word in witness)
    return error
