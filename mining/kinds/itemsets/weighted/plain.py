"""The weighted search in plain Python, which takes any semiring and any functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from heapq import heappush, heappushpop
from itertools import combinations, filterfalse, islice
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import offsets_of, row_numbers
from mining.data.encoding import sorted_codes
from mining.discover import search
from mining.kinds.itemsets.weighted.derivatives import Derivatives
from mining.kinds.itemsets.weighted.rows import Series
from mining.kinds.itemsets.weighted.soundness import FEWEST_PROBES, Examiner, Itemset
from mining.question import Question
from mining.results.circuit.structure import trie
from mining.run import BYTES_PER_NODE, run
from mining.weights.coefficients import Coefficients, Found
from mining.weights.coercion import as_list
from mining.weights.criteria import Criteria
from mining.weights.effort import Excuse
from series.words import Word


def mine_in_full(series: Series, criteria: Criteria[Any], question: Question) -> Found:
    """Take every term of a small series, and check the criteria on all of them."""
    everything = Derivatives[Any](series, range(len(series.dataset.items)))
    nodes = search(everything, lambda _: True, max_len=question.lengths.most)
    terms: dict[Any, Any] = {frozenset(node.word): node.coefficient for node, _ in nodes}
    Examiner(series, criteria, question.lengths).check_all(terms)
    bar = _Bar(series, criteria, question)
    return _found(series, {x: k for x, k in terms.items() if x and bar.admits(len(x), k)})


def mine_plain(
    series: Series,
    criteria: Criteria[Any],
    question: Question,
    reason: str = "",
    *,
    sound: bool = False,
) -> Found:
    """Discover-FI on the items that pass alone. Criteria are checked, unless `sound`."""
    excuse, columns = Excuse(reason), _Columns(series)
    alone = [columns.coefficient([item]) for item in range(len(series.dataset.items))]
    bar = _Bar(series, criteria, question)
    is_zero = series.semiring.is_zero  # Such an item may be in no term, and then meets no test.
    for coefficient in filterfalse(is_zero, alone if question.top_k else ()):
        bar.admits(1, coefficient)
    derivatives = Derivatives[Any](
        series, [a for a, k in enumerate(alone) if is_zero(k) or bar.keeps(k)]
    )
    bar, budget = _Bar(series, criteria, question), question.budget()
    terms: dict[Any, Any] = {}
    passed: set[Word] = {()}
    watches = not (sound or question.top_k)
    for _, children in run(
        derivatives, bar.keeps, budget, max_len=question.lengths.most, kept=terms
    ):
        for child in children:
            if bar.admits(len(child.word), child.coefficient):
                terms[child.word] = child.coefficient
            if watches and (criteria.bound is None or criteria.keeps(child.coefficient)):
                passed.add(child.word)
        if question.top_k:
            children[:] = [child for child in children if bar.keeps(child.coefficient)]
        excuse.give_if_due()
        budget.check_mining(len(passed) * BYTES_PER_NODE)
    found = _found(series, terms)
    if not sound:
        suspects = islice(_gaps(terms, passed), FEWEST_PROBES * watches)
        Examiner(series, criteria, question.lengths).check_sample(
            found, lambda each: list(map(columns.coefficient, each)), 20 * len(terms), suspects
        )
    return found


def _gaps(answers: Iterable[Any], passed: set[Word]) -> Iterator[list[Itemset]]:
    """Each answer after a subset that was not seen to pass the pruning test; shortest first."""
    for word in sorted(answers, key=len):
        for subset in (word, *combinations(word, len(word) - 1)):
            if subset not in passed:
                yield [frozenset(subset), frozenset(word)]


class _Bar:
    """The criteria, and for top-k the k best scores so far, with the least on top."""

    def __init__(self, series: Series, criteria: Criteria[Any], question: Question) -> None:
        self._semiring, self._criteria = series.semiring, criteria
        self._k, self._min_len = question.top_k, question.lengths.least
        self._best: list[Any] = []

    def keeps(self, coefficient: Any) -> bool:
        """Whether the search goes on from an itemset."""
        if not self._criteria.wants(coefficient):
            return False
        ceiling = self._criteria.ceiling
        return not (ceiling and len(self._best) == self._k and ceiling(coefficient) < self._best[0])

    def admits(self, length: int, coefficient: Any) -> bool:
        """Whether an itemset is an answer as things stand. If so, its score raises the bar."""
        if length < self._min_len or not self._criteria.selects(coefficient):
            return False
        if (is_zero := self._semiring.is_zero(coefficient)) or self._criteria.score is None:
            return not is_zero
        if (score := self._criteria.score(coefficient)) is None or score != score:
            raise FiwaError(f"score gives {score} for {coefficient!r}, which cannot be ranked")
        (heappushpop if len(self._best) == self._k else heappush)(self._best, score)
        return not score < self._best[0]


class _Columns:
    """The entries of each item, from which a coefficient follows by its definition."""

    def __init__(self, series: Series) -> None:
        arrays = series.dataset.to_arrays()
        self._entries = np.argsort(arrays.codes, kind="stable")
        self._rows = row_numbers(arrays)[self._entries]
        self._starts = offsets_of(np.bincount(arrays.codes, minlength=len(arrays.items))).tolist()
        self._semiring, self._weights = series.semiring, as_list(series.weights)
        self._factors = None if series.factors is None else as_list(series.factors)

    def coefficient(self, itemset: Iterable[int]) -> Any:
        """The ⊕, over the rows that hold an itemset, of their weights ⊗ its factors."""
        spans = [slice(self._starts[item], self._starts[item + 1]) for item in itemset]
        if not spans:
            return self._semiring.sum(self._weights)
        rows = reduce(lambda x, y: x[np.isin(x, y)], [self._rows[span] for span in spans])
        terms: Iterable[Any] = map(self._weights.__getitem__, rows.tolist())
        if self._factors is not None:
            for span in spans:
                entries = self._entries[span][np.searchsorted(self._rows[span], rows)].tolist()
                terms = map(self._semiring.times, terms, map(self._factors.__getitem__, entries))
        return self._semiring.sum(list(terms))


def _found(series: Series, terms: dict[Iterable[int], Any]) -> Found:
    items = series.dataset.items
    used = list({item for itemset in terms for item in itemset})
    order = [used[at] for at in sorted_codes(tuple(items[item] for item in used))]
    letter = {item: n for n, item in enumerate(order)}.__getitem__
    circuit = trie(sorted((sorted(map(letter, x)), n) for n, x in enumerate(terms, 1)))
    table = Coefficients.of(list(terms.values()))
    return Found(circuit, tuple(items[item] for item in order), table, "plain")
