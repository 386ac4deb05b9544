"""The miner of words in a semiring: its targets, its top k, and its result."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining.kinds.words.miner import Corpus
from mining.kinds.words.weighted import soundness
from mining.kinds.words.weighted.search import Passed, Series, Test
from mining.options import Lengths
from mining.question import Question
from mining.results.circuit.structure import trie
from mining.results.common import Origin, kind_of
from mining.results.words import WordGraph, as_graph
from mining.weights import effort
from mining.weights.coefficients import Found
from mining.weights.coercion import transaction_weights
from mining.weights.criteria import Criteria
from mining.weights.results import WeightedPatterns, only_best
from mining.weights.scores import never_improves, require_score
from semiring.protocol import Semiring, require_semiring
from series.words import Word

_NO_RANKING = "in place of top_k, pass a threshold and use top(k, key=)"


def check_options(
    question: Question, algorithms: Collection[str], semiring: Semiring[Any], frequent: Test | None
) -> None:
    """Refuse, before any data is read, what could not be answered."""
    require_semiring(semiring)
    Criteria(frequent)
    question.check_algorithm(algorithms)
    if _has_threshold(question):
        question.threshold(1)
    if question.top_k is not None:
        whole_number(question.top_k, "top_k")
        require_score(semiring, _NO_RANKING)


def mine_in_semiring(
    corpus: Corpus[Any],
    question: Question,
    semiring: Semiring[Any],
    weights: Iterable[Any] | None,
    frequent: Test | None,
) -> WeightedPatterns[Any]:
    """The patterns that a question asks for, of those whose coefficients are `frequent`."""
    return _Miner(corpus, question, semiring, weights).mine(frequent)


class _Miner:
    """One question on some weighted transactions."""

    def __init__(
        self,
        corpus: Corpus[Any],
        question: Question,
        semiring: Semiring[Any],
        weights: Iterable[Any] | None,
    ) -> None:
        self._corpus, self._question, self._semiring = corpus, question, semiring
        min_count = question.threshold(len(corpus)) if _has_threshold(question) else 1
        self._origin = Origin(len(corpus), min_count, corpus.items, corpus.count)
        given = [semiring.one] * len(corpus) if weights is None else weights
        self._noun = kind_of(self._counting(as_graph([]))).noun
        _refuse_ids(given, self._noun)
        checked = transaction_weights(given, len(corpus), semiring, self._noun)
        self._series = Series(corpus, semiring, checked, min_count)
        self._compiles = effort.compiles(question, corpus.offsets)

    def mine(self, frequent: Test | None) -> WeightedPatterns[Any]:
        """The answer under a test."""
        question, series = self._question, self._series
        if frequent is not None and series.min_count <= len(self._corpus):
            soundness.check(series, frequent, question, self._pattern)
        if question.top_k:
            # Which patterns are maximal depends on all that pass, so no bar may prune them.
            if question.target != "maximal" and never_improves(self._semiring, series.weights):
                return self._best(question.top_k, frequent)
            prunes = frequent or _has_threshold(question)
            if not prunes and effort.is_endless(self._corpus.offsets, question.lengths.most):
                raise FiwaError(
                    f"top_k would have to try every {self._noun}: pass min_count=, frequent= or "
                    "max_len= as well"
                )
        result = self._answer(series.search(frequent, question, compiles=self._compiles), question)
        return only_best(result, question.top_k) if question.top_k else result

    def _best(self, k: int, frequent: Test | None) -> WeightedPatterns[Any]:
        """The top k, where no pattern scores more than its parts.

        Each round allows one more letter, and prunes by the k-th score of the round before. It is
        the last if none of its longest words beats that, since ties go to the shorter. Under
        `min_len` the first round would prune nothing, so commoner patterns first set a bar.
        """
        series, semiring, (least, most) = self._series, self._semiring, self._question.lengths
        score = require_score(semiring, _NO_RANKING)
        bar = score(semiring.zero)
        length, count = max(least, 1), self._corpus.highest() if least > 1 else 0
        while True:
            question, is_trial = replace(self._question, max_len=length), count > series.min_count
            part = Series(self._corpus, semiring, series.weights, count) if is_trial else series
            passed = part.search(
                _and_reaching(frequent, score, bar), question, compiles=self._compiles
            )
            result = self._answer(passed, question)
            if is_full := result.count() >= k:
                bar = score(result.top(k)[-1][1])
            if is_trial:
                count = 0 if is_full else count // 2
                continue
            longest = self._answer(passed, Question(min_len=length, max_len=length)).top(1)
            if length >= most or not longest or (is_full and score(longest[0][1]) <= bar):
                return only_best(result, k)
            length += 1

    def _answer(self, passed: Passed, question: Question) -> WeightedPatterns[Any]:
        """The target's patterns among those that passed, less any whose coefficient is 0."""
        graph, is_term = passed.graph, passed.is_term
        if question.target == "maximal" and not is_term[graph.circuit.counts[:-1]].all():
            raise FiwaError(
                f"a {self._noun} with the coefficient 0 passes, which leaves unclear which are "
                "maximal: pass a frequent= that 0 fails"
            )
        if question.target != "all" and graph.letters:
            graph = self._series.corpus.condensed(graph, question)
        places = np.where(is_term[graph.circuit.counts], graph.circuit.counts, 0)
        places[-1] = 0
        found = Found(
            graph.circuit._replace(counts=places), graph.letters, passed.table, passed.algorithm
        )
        kind = kind_of(self._counting(graph._replace(circuit=trie([]))))
        return WeightedPatterns(found, question.lengths, self._semiring, kind)

    def _pattern(self, word: Word) -> Any:
        ((pattern, _),) = self._counting(as_graph([word]))
        return pattern

    def _counting(self, graph: WordGraph) -> Any:
        """Some words as the kind's own result, which knows what they spell."""
        return self._corpus.result(graph, Lengths(), self._origin, whole=False)


def _has_threshold(question: Question) -> bool:
    return question.min_support is not None or question.min_count is not None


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
