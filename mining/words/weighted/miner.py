"""The miner of words in a semiring: its targets, its top k, and its result."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from mining import options
from mining.options import Lengths
from mining.query import Query
from mining.results.circuit.structure import trie
from mining.results.common import Origin, kind_of
from mining.results.words import WordGraph, as_graph
from mining.weights import effort
from mining.weights.coefficients import Found
from mining.weights.coercion import transaction_weights
from mining.weights.criteria import Criteria
from mining.weights.results import WeightedPatterns, only_best
from mining.weights.scores import never_improves, require_score
from mining.words.miner import Corpus
from mining.words.weighted import soundness
from mining.words.weighted.search import Passed, Series, Test
from semiring.errors import FiwaError
from semiring.protocol import Semiring, require_semiring
from series.words import Word

_NO_RANKING = "in place of top_k, pass a threshold and use top(k, key=)"


def check_options(
    query: Query, algorithms: Collection[str], semiring: Semiring[Any], frequent: Test | None
) -> None:
    """Refuse, before any data is read, what could not be answered."""
    require_semiring(semiring)
    Criteria(frequent)
    query.check_algorithm(algorithms)
    if _has_threshold(query):
        query.threshold(1)
    if query.top_k is not None:
        options.whole_number(query.top_k, "top_k")
        require_score(semiring, _NO_RANKING)


def mine_in_semiring(
    corpus: Corpus[Any],
    query: Query,
    semiring: Semiring[Any],
    weights: Iterable[Any] | None,
    frequent: Test | None,
) -> WeightedPatterns[Any]:
    """The patterns that a query asks for, of those whose coefficients are `frequent`."""
    return _Miner(corpus, query, semiring, weights).mine(frequent)


class _Miner:
    """One query on some weighted transactions."""

    def __init__(
        self,
        corpus: Corpus[Any],
        query: Query,
        semiring: Semiring[Any],
        weights: Iterable[Any] | None,
    ) -> None:
        self._corpus, self._query, self._semiring = corpus, query, semiring
        min_count = query.threshold(len(corpus)) if _has_threshold(query) else 1
        self._origin = Origin(len(corpus), min_count, corpus.items, corpus.count)
        given = [semiring.one] * len(corpus) if weights is None else weights
        self._noun = kind_of(self._counting(as_graph([]))).noun
        _refuse_ids(given, self._noun)
        checked = transaction_weights(given, len(corpus), semiring, self._noun)
        self._series = Series(corpus, semiring, checked, min_count)
        self._compiles = effort.compiles(query, corpus.offsets)

    def mine(self, frequent: Test | None) -> WeightedPatterns[Any]:
        """The answer under a test."""
        query, series = self._query, self._series
        if frequent is not None and series.min_count <= len(self._corpus):
            soundness.check(series, frequent, query, self._pattern)
        if query.top_k:
            # Which patterns are maximal depends on all that pass, so no bar may prune them.
            if query.target != "maximal" and never_improves(self._semiring, series.weights):
                return self._best(query.top_k, frequent)
            prunes = frequent or _has_threshold(query)
            if not prunes and effort.is_endless(self._corpus.offsets, query.lengths.most):
                raise FiwaError(
                    f"top_k would have to try every {self._noun}: pass min_count=, frequent= or "
                    "max_len= as well"
                )
        result = self._answer(series.search(frequent, query, compiles=self._compiles), query)
        return only_best(result, query.top_k) if query.top_k else result

    def _best(self, k: int, frequent: Test | None) -> WeightedPatterns[Any]:
        """The top k, where no pattern scores more than its parts.

        Each round allows one more letter, and prunes by the k-th score of the round before. It is
        the last if none of its longest words beats that, since ties go to the shorter. Under
        `min_len` the first round would prune nothing, so commoner patterns first set a bar.
        """
        series, semiring, (least, most) = self._series, self._semiring, self._query.lengths
        score = require_score(semiring, _NO_RANKING)
        bar = score(semiring.zero)
        length, count = max(least, 1), self._corpus.highest() if least > 1 else 0
        while True:
            query, is_trial = replace(self._query, max_len=length), count > series.min_count
            part = Series(self._corpus, semiring, series.weights, count) if is_trial else series
            passed = part.search(
                _and_reaching(frequent, score, bar), query, compiles=self._compiles
            )
            result = self._answer(passed, query)
            if is_full := result.count() >= k:
                bar = score(result.top(k)[-1][1])
            if is_trial:
                count = 0 if is_full else count // 2
                continue
            longest = self._answer(passed, Query(min_len=length, max_len=length)).top(1)
            if length >= most or not longest or (is_full and score(longest[0][1]) <= bar):
                return only_best(result, k)
            length += 1

    def _answer(self, passed: Passed, query: Query) -> WeightedPatterns[Any]:
        """The target's patterns among those that passed, less any whose coefficient is 0."""
        graph, is_term = passed.graph, passed.is_term
        if query.target == "maximal" and not is_term[graph.circuit.counts[:-1]].all():
            raise FiwaError(
                f"a {self._noun} with the coefficient 0 passes, which leaves unclear which are "
                "maximal: pass a frequent= that 0 fails"
            )
        if query.target != "all" and graph.letters:
            graph = self._series.corpus.condensed(graph, query)
        places = np.where(is_term[graph.circuit.counts], graph.circuit.counts, 0)
        places[-1] = 0
        found = Found(
            graph.circuit._replace(counts=places), graph.letters, passed.table, passed.algorithm
        )
        kind = kind_of(self._counting(graph._replace(circuit=trie([]))))
        return WeightedPatterns(found, query.lengths, self._semiring, kind)

    def _pattern(self, word: Word) -> Any:
        ((pattern, _),) = self._counting(as_graph([word]))
        return pattern

    def _counting(self, graph: WordGraph) -> Any:
        """Some words as the kind's own result, which knows what they spell."""
        return self._corpus.result(graph, Lengths(), self._origin, whole=False)


def _has_threshold(query: Query) -> bool:
    return query.min_support is not None or query.min_count is not None


def _refuse_ids(weights: Any, noun: str) -> None:
    """The data keeps no ids to align a series by, and `groupby` sorts where readers do not."""
    if names := [name for name in getattr(getattr(weights, "index", None), "names", ()) if name]:
        raise FiwaError(
            f"weights go by position, and these are indexed by {names[0]!r}: put them in the order "
            f"in which each {noun} first appears, as groupby(sort=False) does, and pass .to_numpy()"
        )


def _and_reaching(test: Test | None, score: Callable[[Any], Any], bar: Any) -> Test:
    if test is None:
        return lambda coefficient: score(coefficient) >= bar
    return lambda coefficient: score(coefficient) >= bar and test(coefficient)
