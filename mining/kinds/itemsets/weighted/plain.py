"""Itemsets in a semiring, in plain Python, which takes any semiring and any functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from mining.data.arrays import offsets_of, row_numbers
from mining.data.dataset import Dataset
from mining.data.encoding import sorted_codes
from mining.kinds.itemsets.targets import TARGETS, Search
from mining.kinds.itemsets.weighted.derivatives import Derivatives, Weighed
from mining.options import UNBOUNDED
from mining.question import Question
from mining.results.circuit.structure import trie
from mining.results.coefficients import Coefficients
from mining.results.origin import Found
from mining.run import run
from mining.weights.coercion import as_list
from mining.weights.effort import Excuse
from mining.weights.judge import Judge
from mining.weights.weighting import Weighting
from series.words import Word


def search_plain(dataset: Dataset, question: Question, weighting: Weighting, reason: str) -> Found:
    """`Kind.plain`: Discover-FI on the derivatives, over the items that pass alone."""
    excuse, least = Excuse(reason), question.least_count
    counted = least > 1 or question.target != "all"
    passing = _passing(Columns(dataset, weighting), question, weighting, counted=counted)
    derivatives = Derivatives[Any](dataset, weighting, passing, counted=counted)
    order = [passing[at] for at in sorted_codes(tuple(dataset.items[a] for a in passing))]
    codes: dict[Any, int] = {item: code for code, item in enumerate(order)}
    judge, table = Judge(question, weighting.semiring), list[Any]()

    def keeps(coefficient: Weighed[Any]) -> bool:
        excuse.give_if_due()
        return coefficient.transactions >= least and judge.keeps(coefficient.weight)

    def place(coefficient: Weighed[Any]) -> int:
        if coefficient.transactions < least or not judge.selects(coefficient.weight):
            return 0
        table.append(coefficient.weight)
        return len(table)

    def answers(steps: Search) -> Iterator[tuple[Sequence[int], int]]:
        for node, children in steps:
            if node.word and not judge.may_improve(len(node.word), node.coefficient.weight):
                children.clear()
            children.reverse()  # The most frequent letter first, so that top-k's bar rises soon.
            for child in children if len(node.word) + 1 >= question.lengths.least else ():
                if at := place(child.coefficient):
                    judge.offer(len(child.word), child.coefficient.weight)
                    yield sorted(map(codes.__getitem__, child.word)), at
            children[:] = filter(lambda x: keeps(x.coefficient), children) if ranks else children

    collect, traversal, stops_at_max_len = TARGETS[question.target]
    max_len, ranks = question.lengths.most if stops_at_max_len else UNBOUNDED, question.top_k
    kept = table if question.target == "all" else None
    steps = run(
        derivatives, keeps, question.budget(), max_len=max_len, traversal=traversal, kept=kept
    )
    if question.target == "all":
        circuit = trie(sorted(answers(steps)))
    else:
        circuit = collect(derivatives, steps, codes, place)
    return Found(circuit, tuple(dataset.items[a] for a in order), Coefficients.of(table))


def _passing(
    columns: Columns, question: Question, weighting: Weighting, *, counted: bool
) -> list[int]:
    """The numbers of the items that pass alone. For top-k, the best of them set a first bar."""
    semiring, judge = weighting.semiring, Judge(question, weighting.semiring)
    alone = {}
    for item in range(len(columns.codes)):
        count, terms = columns.terms([item])
        if count >= question.least_count:
            alone[item] = weighting.total(terms)
    for coefficient in alone.values() if question.top_k else ():
        if not semiring.is_zero(coefficient) and judge.selects(coefficient):
            judge.offer(1, coefficient)
    # An item whose coefficient is 0 may be left out of every term, and must then meet no test.
    return [a for a, k in alone.items() if (not counted and semiring.is_zero(k)) or judge.keeps(k)]


class Columns:
    """The entries of each item, from which a coefficient follows by its definition."""

    def __init__(self, dataset: Dataset, weighting: Weighting) -> None:
        arrays = dataset.to_arrays()
        self.codes = {item: code for code, item in enumerate(arrays.items)}
        self._entries, self._counts = np.argsort(arrays.codes, kind="stable"), arrays.counts
        self._rows = row_numbers(arrays)[self._entries]
        self._starts = offsets_of(np.bincount(arrays.codes, minlength=len(arrays.items))).tolist()
        self._semiring, self._weights = weighting.semiring, weighting.listed()
        self._factors = None if weighting.factors is None else as_list(weighting.factors)

    def define(self, itemsets: list[Word]) -> list[tuple[int, list[Any]]]:
        """The `Definition` of the series, for itemsets over the items of the data."""
        return [self.terms(map(self.codes.__getitem__, itemset)) for itemset in itemsets]

    def terms(self, itemset: Iterable[int]) -> tuple[int, list[Any]]:
        """The count of some numbered items, and the weight ⊗ the factors of each row with them."""
        spans = [slice(self._starts[item], self._starts[item + 1]) for item in itemset]
        if not spans:
            return int(self._counts.sum()), self._weights
        rows = reduce(lambda x, y: x[np.isin(x, y)], [self._rows[span] for span in spans])
        terms: Iterable[Any] = map(self._weights.__getitem__, rows.tolist())
        if self._factors is not None:
            for span in spans:
                entries = self._entries[span][np.searchsorted(self._rows[span], rows)].tolist()
                terms = map(self._semiring.times, terms, map(self._factors.__getitem__, entries))
        return int(self._counts[rows].sum()), list(terms)
