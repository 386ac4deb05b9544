"""The miner in a semiring, for every kind of pattern."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays, as_tuples
from mining.kinds.kind import Kind
from mining.miner import soundness
from mining.miner.counting import Read, least_count, origin_of, thresholds, with_constraint
from mining.question import Question
from mining.results.circuit.structure import trie
from mining.results.origin import Found
from mining.results.result import as_arrays, constrained
from mining.results.weighted import COEFFICIENT, Measure, WeightedPatterns, only_best
from mining.weights import effort
from mining.weights.scores import require_score
from mining.weights.weighting import Weighting

FALL = 4
"""Once top-k has k patterns to beat, its next count is so many times as low."""


class WeightedMiner:
    """Some weighted transactions, ready to be asked a question."""

    def __init__(
        self,
        kind: Kind,
        weighting: Weighting,
        read: Read | None = None,
        measure: Measure = COEFFICIENT,
    ) -> None:
        self.kind, self.weighting, self._read, self._measure = kind, weighting, read, measure
        self._reason: str | None = None
        """Why the search runs in plain Python, once it has failed to compile."""

    def mine(self, question: Question, *, sound: bool = False) -> WeightedPatterns[Any]:
        """The answer. Unless its tests are known to be `sound`, they are checked."""
        result, k = self.candidates(question, sound=sound), question.top_k
        return only_best(result, k, question.score) if k else result

    def candidates(self, question: Question, *, sound: bool) -> WeightedPatterns[Any]:
        """The same, but that for top-k it may have more patterns than the best."""
        question = with_constraint(question, self.kind, self._read).at(
            least_count(self.kind, question)
        )
        sound |= not (question.frequent or question.bound or question.ceiling)
        if question.top_k:
            question = self._with_score(question)
        is_small = soundness.is_small(self.kind)
        if not sound and is_small:
            question = soundness.checked_in_full(self.kind, self.weighting, question)
        found = self._best(question) if question.top_k else self._answer(question)
        if not sound and not is_small:
            soundness.check_sample(self.kind, self.weighting, question, found)
        return self._result(found, question)

    def search(self, question: Question) -> Found:
        """One search, compiled if that is possible and pays."""
        kind, asked = self.kind, (question, self.weighting)
        if not self._compiles(question):
            return kind.plain(*asked, self._reason or "")

        def plain(reason: str) -> Found:
            """Plain Python may be able to do less by itself, so the kind is asked again."""
            self._reason = reason
            return self._best(question) if question.top_k else self._answer(question)

        return effort.compiled_or_plain(question, partial(kind.compiled, *asked), plain)

    def _compiles(self, question: Question) -> bool:
        return self._reason is None and effort.compiles(question, self.kind.offsets)

    def _with_score(self, question: Question) -> Question:
        """A question for top-k. A ceiling is supplied only where it is sure to be sound."""
        if question.score is None:
            score = require_score(self.weighting.semiring, "top_k needs a score=")
            ceiling = question.ceiling or self.weighting.natural_ceiling()
            question = replace(question, score=score, ceiling=ceiling)
        prunes = question.frequent or question.bound or question.ceiling or question.least_count > 1
        if not prunes and effort.is_endless(self.kind.offsets, question.lengths.most):
            raise FiwaError(
                f"top_k would have to try every {self.kind.spelling.noun}: pass a ceiling=, which "
                "may be the score itself if no larger pattern scores more, or else min_count=, "
                "frequent= or max_len="
            )
        return question

    def _best(self, question: Question) -> Found:
        """The top k, and perhaps more.

        Where a search cannot raise a bar itself, or needs a floor, the commoner patterns are mined
        first, and the k-th best of them is the floor for a lower count.
        """
        k, score = question.top_k, question.score
        assert k is not None
        assert score is not None
        rises = self.kind.raises_bar(question, self.weighting, compiled=self._compiles(question))
        rises &= not question.constraint  # A pattern that does not meet it would raise the bar.
        has_floors = question.target != "all" and question.ceiling is not None
        if rises and not (has_floors and self.kind.needs_floor(question)):
            return self.search(question)
        if question.ceiling is None or question.target == "maximal":
            return self._answer(replace(question, top_k=None, score=None, ceiling=None, floor=None))
        floor, tried = question.floor, 0
        for count in thresholds(self.kind, question):
            if floor != question.floor and count > max(tried // FALL, question.least_count):
                continue
            asked, tried = question.at(count, floor=floor), count
            found = self.search(asked) if rises else self._answer(replace(asked, top_k=None))
            if (result := self._result(found, question)).count() >= k:
                floor = score(result.top(k, key=score)[-1][1])
        return found

    def _answer(self, question: Question) -> Found:
        """The patterns of the target. If no search can decide it, they are picked from more."""
        kind, weighting = self.kind, self.weighting
        if kind.decides(question, weighting, compiled=self._compiles(question)):
            return self.search(question)
        if question.target == "maximal":
            # A pattern has the coefficient of its closure, unless items have weights.
            wider = "closed" if weighting.factors is None else "all"
            more = replace(question, target=wider, max_len=None, constraint=None)
        else:
            more = replace(question, target="all")
        found = self.search(more)
        if not len((words := as_arrays(self._result(found, more))).counts):
            return found
        if question.target == "maximal":
            return _only(found, words, self._is_maximal(words, question))
        return _only(found, words, kind.in_target(as_tuples(words), question))

    def _is_maximal(self, words: ItemsetArrays, question: Question) -> list[bool]:
        """Taken as transactions, the patterns hold a maximal one just once: as itself."""
        patterns = [pattern for pattern, _ in self.kind.spelling.patterns(words)]
        holders = self.kind.of_patterns(patterns).holder_bits(words, question)
        return [n == 1 for bits in holders for n in np.bitwise_count(bits).sum(axis=1).tolist()]

    def _result(self, found: Found, question: Question) -> WeightedPatterns[Any]:
        origin = replace(origin_of(self.kind, question, self._read), weighting=self.weighting)
        semiring = self.weighting.semiring
        result = WeightedPatterns(found, question.lengths, origin, semiring, self._measure)
        return constrained(result, question.constraint)


def _only(found: Found, words: ItemsetArrays, kept: list[bool]) -> Found:
    """What a search found, with only some of its words, which are listed."""
    paths: list[Any] = as_tuples(words._replace(items=tuple(range(len(words.items)))))
    terms = compress(zip(paths, words.counts.tolist(), strict=True), kept)
    return found._replace(circuit=trie(sorted(terms)))
