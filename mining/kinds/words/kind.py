"""What sequences, trees and graphs have in common as kinds: one plain search, and one engine."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s
from mining.engines.words.growth import Growth
from mining.kinds.kind import Definition, Kind
from mining.kinds.words.collect import collect
from mining.kinds.words.realization import WordRealization
from mining.options import UNBOUNDED
from mining.question import Question
from mining.realization import Realization, state_after
from mining.results.circuit.words import WordGraph, as_graph, graph_of
from mining.results.origin import Found
from semiring.compiled.instance import Instance
from semiring.protocol import Semiring
from series.words import Word

if TYPE_CHECKING:
    from random import Random

    from mining.data.bits import Bits, Prefixes
    from mining.weights.weighting import Weighting

EXCERPT = 12
"""The letters of a transaction from which random words are drawn. It holds up to 2^12 of them."""


class WordKind(Kind):
    """A kind whose letters do not commute. Every prefix of a pattern's word is a pattern's word."""

    ids: NDArray[Any] | None = None
    """What the source calls each transaction, if anything."""

    @abstractmethod
    def without_rare(self, min_count: int) -> Self:
        """The same transactions, less what is too rare to be in a frequent pattern."""

    @abstractmethod
    def only(self, letters: Iterable[Any]) -> Self:
        """The same transactions, less what no word over some letters can use."""

    @abstractmethod
    def excerpt(self, transaction: int, length: int, random: Random) -> Any:
        """A piece of a transaction, of up to so many letters, as `of_patterns` takes it."""

    @abstractmethod
    def realization(self, question: Question) -> Realization[Any, Any]:
        """How a word grows, in plain Python."""

    @abstractmethod
    def growth(self) -> Growth | None:
        """The same for the compiled search; None if the data is beyond its limits."""

    @abstractmethod
    def order(self, letter: Any) -> Any:
        """The key that sorts letters, and so patterns."""

    @abstractmethod
    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        """The target's patterns, given the frequent ones up to the question's `reach`."""

    def longest(self) -> int:
        """A length that no pattern exceeds."""
        return int(np.diff(self.offsets).max(initial=0))

    def counted(self, question: Question) -> Found:
        if question.least_count > len(self):
            return Found(*as_graph([]))
        common, max_len = self.without_rare(question.least_count), question.reach(self.longest())
        if question.compiles(common.offsets) and (growth := common.growth()):
            from mining.engines.words.driver import mine_compiled

            wanted, algorithm = (question, max_len, len(self), Instance()), "compiled"
            graph, _ = mine_compiled(growth, common.order, *wanted)
        else:
            realization, algorithm = common.realization(question), "plain"
            nodes = collect(realization, question.least_count, max_len, question.budget())
            graph = graph_of(nodes, common.order)
        if question.target != "all":
            graph = common.condensed(graph, question)
        return Found(*graph, None, algorithm)

    def weighted(self, semiring: Semiring[Any], weights: Any, items: Any) -> tuple[Self, Weighting]:
        from mining.kinds.words.weighted import factors_of
        from mining.weights.coercion import transaction_weights
        from mining.weights.weighting import Weighting, aligned

        ids = None if self.ids is None else self.ids.tolist()
        given = [semiring.one] * len(self) if weights is None else aligned(weights, ids)
        checked = transaction_weights(given, len(self), semiring, self.spelling.noun)
        factors = None if items is None else factors_of(items, self.spelling, semiring)
        return self, Weighting(semiring, checked, factors)

    def plain(self, question: Question, weighting: Weighting, reason: str = "") -> Found:
        from mining.kinds.words.weighted import Weigher
        from mining.results.coefficients import Coefficients

        common = self.without_rare(question.least_count)
        if not isinstance(realization := common.realization(question), WordRealization):
            raise FiwaError(
                "a semiring needs a built-in algorithm, which tells who holds each pattern"
            )
        if question.least_count > len(self):
            return Found(*as_graph([]), Coefficients.of([]))
        weigher = Weigher(self.spelling, realization, question, weighting, reason)
        max_len = question.reach(self.longest())
        if question.top_k:  # It prunes ties by their length, so only words of one length may share.
            max_len = min(max_len, UNBOUNDED - 1)
        limits = question.least_count, max_len, question.budget()
        nodes = collect(realization, *limits, visit=weigher.visit, shares=weighting.factors is None)
        graph = common._picked(graph_of(nodes, common.order), np.array(weigher.is_answer), question)
        return Found(*graph, Coefficients.of(weigher.table))

    def compiled(self, question: Question, weighting: Weighting) -> Found:
        from fiwa_runtime.tracing.kinds import NotCompilable
        from mining.engines.words.driver import mine_compiled
        from mining.kinds.words.weighted import Terms
        from mining.results.coefficients import Coefficients
        from mining.weights.weighting import set_floor, traced

        common = self.without_rare(question.least_count)
        if (growth := common.growth()) is None:
            raise NotCompilable("there is no compiled search for these patterns")
        if weighting.factors is not None:
            product = Terms(self.spelling, weighting).product
            weighting = weighting._replace(factors=[*map(product, growth.factors)] or None)
        instance = Instance(code := traced(weighting, question, reorders=False))
        set_floor(instance, question)
        if question.least_count > len(self):
            return Found(*as_graph([]), Coefficients.of([]), "compiled")
        wanted = question, question.reach(self.longest()), len(self), instance
        (circuit, letters), rows = mine_compiled(growth, common.order, *wanted)
        places, is_answer = np.arange(len(rows)), circuit.counts > 0
        if question.target != "all":
            # The driver adds nothing up for the root, whose holders are those of any word in all.
            rows[-1] = rows[np.append(np.flatnonzero(rows[:, 0] == len(self)), -1)[0]]
            rows, first, places = np.unique(rows, return_index=True, return_inverse=True, axis=0)
            is_answer = is_answer[first]
        passed = WordGraph(circuit._replace(counts=places.ravel() + 1), letters)
        table = Coefficients(np.ascontiguousarray(rows[:, 1:]), code.layout)
        graph = common._picked(passed, np.append(False, is_answer), question)
        return Found(*graph, table, "compiled")

    def _picked(
        self, passed: WordGraph, is_answer: NDArray[np.bool_], question: Question
    ) -> WordGraph:
        """The target's patterns among the words that a search in a semiring passed through.

        Each node has a place in a table, from 1. A pattern and a part of it have the same place
        just if they have the same holders, so places serve as counts do to tell closed patterns
        and generators. `is_answer` says of each place, from 0, whether its coefficient is selected.
        """
        if question.target != "all" and passed.letters:
            passed = self.condensed(passed, question)
        places = np.where(is_answer[passed.circuit.counts], passed.circuit.counts, 0)
        places[-1] = 0
        return passed._replace(circuit=passed.circuit._replace(counts=places))

    def decides(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        is_maximal = question.target == "maximal" and weighting.is_hereditary(question)
        return is_maximal or super().decides(question, weighting, compiled=compiled)

    def in_target(self, words: list[Word], question: Question) -> list[bool]:
        """By counting the patterns that are as frequent and as short as these."""
        least = min(map(len, self.rows_holding(words, question)))
        asked = question.means().at(least, target=question.target, max_len=max(map(len, words)))
        circuit, letters, *_ = self.counted(asked)
        codes = {letter: code for code, letter in enumerate(letters)}
        return [circuit.count_after(codes.get(a, -1) for a in word) > 0 for word in words]

    def drawn(self, random: Random, number: int, length: int) -> list[Word]:
        from mining.results.circuit.structure import random_path

        rows = random.choices(range(len(self)), k=min(number, len(self), EXCERPT))
        few = self.of_patterns([self.excerpt(row, EXCERPT, random) for row in rows])
        circuit, letters, *_ = few.counted(Question(min_count=1, max_len=length, threads=1))
        return [tuple(letters[a] for a in random_path(circuit, random)) for _ in range(number)]

    def count(self, word: Word, question: Question) -> int:
        return len(self._holding(word, question))

    def holders(self, word: Word, question: Question) -> list[Hashable]:
        rows = self._holding(word, question)
        return list((rows if self.ids is None else self.ids[rows]).tolist())

    def mark(self, prefixes: Prefixes, holders: Bits, question: Question) -> None:
        from mining.data.bits import add_members

        own, question = self.only(prefixes.letters), question.means()
        if question.compiles(own.offsets) and (growth := own.growth()):
            from mining.engines.words.driver import find_holders

            find_holders(growth, question, prefixes, holders)
            return
        realization = own._built_in(question)
        states = [realization.start()]
        for parent, code in zip(prefixes.parents.tolist(), prefixes.codes.tolist(), strict=True):
            states.append(realization.step(states[parent], prefixes.letters[code]))
            members = np.fromiter(realization.holders(states[-1]), np.int64)
            add_members(holders, len(states) - 1, members)

    def definition(self, weighting: Weighting, question: Question) -> Definition:
        from mining.kinds.words.weighted import Terms

        terms = Terms(self.spelling, weighting)

        def define(words: list[Word]) -> list[tuple[int, list[Any]]]:
            held = zip(words, self.rows_holding(words, question), strict=True)
            return [(len(rows), terms.each(word, rows.tolist())) for word, rows in held]

        return define

    def _holding(self, word: Word, question: Question) -> Int64s:
        """The holders of one word, in plain Python, which loads nothing."""
        realization = self.only(word)._built_in(question.means())
        return np.fromiter(realization.holders(state_after(realization, word)), np.int64)

    def _built_in(self, means: Question) -> WordRealization[Any, Any]:
        realization = self.realization(means)
        assert isinstance(realization, WordRealization)
        return realization
