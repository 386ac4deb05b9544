"""Looking for a witness that pruning loses patterns: among them all, or in a seeded sample.

A part of a pattern has the pattern's holders and perhaps more. So a test is anti-monotone if no
coefficient that passes comes to fail when weights are added to it. That is cheap to try, and on
large data the search for a witness, which is not, is made only if it gives cause.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

import numpy as np

from mining.discover import TRAVERSALS, search
from mining.kinds.words.weighted.search import Series, Test
from mining.question import Question
from mining.run import reaches
from mining.weights import effort
from mining.weights.criteria import NotAntiMonotoneError
from semiring.protocol import show
from series.words import Word

MOST_HOLDERS, FEW_HOLDERS = 500_000, 50_000
"""A search for a witness stops once the patterns that it has met have so many, added up:
the first if there is cause for doubt, and the second if it is only a precaution."""

CHAINS, CHAIN_WEIGHTS = 16, 128
"""Besides one over all the weights, there are so many running sums of so many."""

ADVICE = "prune by min_count or an anti-monotone test, and then choose with top(k, key=)"


def check(series: Series, test: Test, question: Question, pattern: Callable[[Word], Any]) -> None:
    """Raise NotAntiMonotoneError if a witness is found; warn if one is likely and was not.

    `pattern` gives what a word spells.
    """
    examiner = _Examiner(series, test, pattern)
    if examiner.can_come_to_fail():
        if not any(examiner.explore(question, way, MOST_HOLDERS) for way in TRAVERSALS):
            warnings.warn(
                "patterns may be lost: a coefficient that passes frequent can fail it once a "
                f"weight is added, and there are too many patterns to check; {ADVICE}",
                stacklevel=1,
            )
    elif effort.is_checked_in_full(series.corpus.offsets) or examiner.total_fails:
        examiner.explore(question, "depth", FEW_HOLDERS)


class _Met(NamedTuple):
    holders: frozenset[int]
    coefficient: Any
    passes: bool | None


class _Examiner:
    """Holds a test to what it promises."""

    def __init__(self, series: Series, test: Test, pattern: Callable[[Word], Any]) -> None:
        self._series, self._semiring, self._test = series, series.semiring, test
        self._pattern, self._random = pattern, Random(0)
        self._order = np.random.default_rng(0).permutation(len(series.weights))
        self._sums = [*self._running_sums(self._order)]
        self.total_fails = self._verdict(self._sums[-1]) is False
        """Whether the empty pattern fails, so that any pattern that passes is a witness."""

    def can_come_to_fail(self) -> bool:
        """Whether a sum of weights passes and a larger one fails, in some random running sums.

        The first sum that passes is near the boundary, so single weights are added to it as well.
        """
        order, weights = self._order, self._series.weights
        starts = range(1, len(order), max(len(order) // CHAINS, 1))
        chains = (self._running_sums(order[at : at + CHAIN_WEIGHTS]) for at in starts)
        places = order[: CHAINS * CHAIN_WEIGHTS]
        if isinstance(weights, np.ndarray):
            places = np.r_[places, weights.argmin(axis=0), weights.argmax(axis=0)]
        for sums in (self._sums, *map(list, chains)):
            if (first := next((n for n, k in enumerate(sums) if self._verdict(k)), None)) is None:
                continue
            larger = sums[first + 1 :]
            if sums is self._sums:
                larger += [self._semiring.plus(sums[first], w) for w in self._weights_at(places)]
            if any(self._verdict(k) is False and self._differ(k, sums[first]) for k in larger):
                return True
        return False

    def explore(self, question: Question, traversal: str, most_holders: int) -> bool:
        """Search for a while with no pruning by the test. Returns whether every word was met."""
        series, realization = self._series, self._series.realization(question)
        enough, most = (
            reaches(realization, series.min_count),
            question.reach(series.corpus.longest()),
        )
        met: dict[Word, _Met] = {(): self._meet(frozenset(range(len(series.corpus))))}
        held = 0
        steps = search(realization, enough, traversal=traversal, max_len=most)
        for visited, (node, children) in enumerate(steps):
            self._random.shuffle(children)
            for child in children:
                met[child.word] = self._meet(frozenset(realization.holders(child.state)))
                held += len(met[child.word].holders)
                self._compare(node.word, child.word, met)
            if visited > effort.EXHAUSTIVE_TERMS or held > most_holders:
                return False
        if not all(each.passes for each in met.values()):
            self._compare_all(met)
        return True

    def _compare_all(self, met: dict[Word, _Met]) -> None:
        """Every word that passes with its parts, which SPADE and the targets rely on."""
        for word in sorted((word for word in met if word and met[word].passes), key=len):
            for part in filter(met.__contains__, self._series.corpus.parts(word)):
                self._compare(part, word, met)

    def _running_sums(self, order: Any) -> Iterator[Any]:
        """The sums of the first 1, 2, 3, … weights; later of a few per cent more each time."""
        bounds, total = [0], self._semiring.zero
        while bounds[-1] < len(order):
            bounds.append(bounds[-1] + 1 + bounds[-1] // CHAIN_WEIGHTS)
        for start, end in pairwise(bounds):
            yield (total := self._semiring.sum([total, *self._weights_at(order[start:end])]))

    def _weights_at(self, places: Any) -> list[Any]:
        return [*map(self._series.listed.__getitem__, places.tolist())]

    def _meet(self, holders: frozenset[int]) -> _Met:
        coefficient = self._series.coefficient(sorted(holders))
        return _Met(holders, coefficient, self._verdict(coefficient))

    def _verdict(self, coefficient: Any) -> bool | None:
        """A test may fail to give one on what the search would never have shown it."""
        with suppress(ArithmeticError, ValueError):
            return bool(self._test(coefficient))
        return None

    def _differ(self, x: Any, y: Any) -> bool:
        """Two floats that differ only by rounding are no witness."""
        return self._semiring.exact or not self._semiring.close(x, y)

    def _compare(self, part: Word, word: Word, met: dict[Word, _Met]) -> None:
        """Under gaps a part need not occur wherever its pattern does, and is then no witness."""
        small, large = met[part], met[word]
        if not (large.passes and small.passes is False and large.holders <= small.holders):
            return
        if self._differ(small.coefficient, large.coefficient):
            subset, superset = self._pattern(part) if part else (), self._pattern(word)
            failed, passed = (show(self._semiring, each.coefficient) for each in (small, large))
            error = NotAntiMonotoneError(
                f"frequent is not anti-monotone: {superset!r} with coefficient {passed} passes, "
                f"but {f'its part {subset!r}' if part else 'the empty pattern'} with coefficient "
                f"{failed} fails; {ADVICE}"
            )
            error.subset, error.superset = subset, superset
            raise error
