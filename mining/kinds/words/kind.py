"""What sequences, trees and graphs have in common as kinds: one plain search, and one engine."""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int32s, Int64Table
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s
from mining.engines.ranking import LARGEST_HEAP
from mining.engines.words.growth import Growth
from mining.engines.words.sieve import Automaton, Sieve
from mining.kinds.kind import Definition, Kind
from mining.kinds.words.collect import collect
from mining.kinds.words.condensed import by_neighbours
from mining.kinds.words.realization import WordRealization
from mining.options import TARGETS, UNBOUNDED, Lengths
from mining.question import Question
from mining.realization import Realization, state_after
from mining.results.circuit import counting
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

MOST_LISTED = 2**18
"""A plain search picks its target from a list of the frequent words, unless they are more."""


def numbered_as_met(values: Iterable[Any]) -> tuple[dict[Any, int], Int32s]:
    """A number for each distinct value, in the order of first appearance; and each value's."""
    numbers = defaultdict[Any, int](count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, values), np.int32)
    return dict(numbers), codes


class WordKind(Kind):
    """A kind whose letters do not commute. Every prefix of a pattern's word is a pattern's word."""

    ids: NDArray[Any] | None = None
    """What the source calls each transaction, if anything."""
    sifted_targets: ClassVar[Collection[str]] = TARGETS
    has_rivals = True
    """Whether the compiled search can find the patterns that have one more letter than a word."""

    @abstractmethod
    def without_rare(self, min_count: int) -> Self:
        """The same transactions, less what is too rare to be in a frequent pattern."""

    @abstractmethod
    def only(self, letters: Iterable[Any]) -> Self:
        """The same transactions, less what no word over some letters can use."""

    @abstractmethod
    def having(self, item: Any) -> Int64s:
        """The transactions that have an item, each at least once."""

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
    def sieve(self, frequent: Automaton) -> Sieve:
        """How to pick the `sifted_targets` from the frequent words, compiled."""

    def longest(self) -> int:
        """A length that no pattern exceeds."""
        return int(np.diff(self.offsets).max(initial=0))

    def counted(self, question: Question) -> Found:
        if question.least_count > len(self):
            return Found(*as_graph([]))
        common = self.without_rare(question.least_count)
        if question.compiles(common.offsets) and (growth := common.growth()):
            polls = self._polls(question)
            graph, _ = common._search(growth._replace(polls=polls), question, Instance())
            graph = graph if polls else common._sifted(graph, question, growth)
            return Found(*graph, None, "compiled")
        limits = question.least_count, question.reach(self.longest()), question.budget()
        graph = graph_of(collect(common.realization(question), *limits), common.order)
        return Found(*common._sifted(graph, question))

    def raises_count(self, question: Question) -> bool:
        compiles = question.compiles(self.offsets)
        return compiles and question.target != "maximal" and self._polls(question)

    def needs_floor(self, question: Question) -> bool:
        """Only answers raise the bar, so a search could spend long on rare words that are none."""
        has_no_bar = (question.top_k or 0) > LARGEST_HEAP
        return question.target != "all" or question.lengths.least > 1 or has_no_bar

    def _polls(self, question: Question) -> bool:
        """Whether the compiled search can give the target's patterns, and no others."""
        return question.target == "all" or (self.has_rivals and question.target != "generators")

    def _search(
        self, growth: Growth, question: Question, instance: Instance
    ) -> tuple[WordGraph, Int64Table]:
        """The compiled search. Unless the growth polls, it finds what `_sifted` needs."""
        from mining.engines.words.driver import mine_compiled

        found = replace(question, target="all") if growth.polls else question
        if not growth.polls:  # A pattern is then told by its neighbours, so none may be missing.
            question = replace(question, constraint=None)
        # A sum over only some of a word's holders is no coefficient, so no test may see it.
        elif question.constraint and not (question.frequent or question.bound or question.ceiling):
            for item in question.constraint.containing:
                is_held = np.isin(growth.owner[growth.start], self.having(item))
                growth = growth._replace(start=growth.start[is_held])
        wanted = question, found.reach(self.longest()), len(self), instance
        return mine_compiled(growth, *wanted)

    def _sifted(
        self, frequent: WordGraph, question: Question, growth: Growth | None = None
    ) -> WordGraph:
        """The target's patterns, given the frequent ones up to the question's `reach`.

        Given a growth, or too many words to list, they are picked by the kind's compiled code.
        """
        if question.target == "all":
            return frequent
        if growth is None and counting.count(frequent.circuit, Lengths()) > MOST_LISTED:
            growth = self.growth()
        if growth is None or question.target not in self.sifted_targets:
            return by_neighbours(frequent, question, self.parts, self.spelling.noun)
        from mining.engines.words.driver import sift_compiled

        return sift_compiled(growth, question, frequent, self.sieve)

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
        # A semiring that cannot be compiled is no reason to list what compiled code can sift.
        growth = common.growth() if reason and question.target != "all" else None
        passed, is_answer = graph_of(nodes, common.order), np.array(weigher.is_answer)
        graph = common._picked(passed, is_answer, question, growth)
        return Found(*graph, Coefficients.of(weigher.table))

    def compiled(self, question: Question, weighting: Weighting) -> Found:
        from fiwa_runtime.tracing.kinds import NotCompilable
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
        # A poll adds up the weights of a rival's holders, but not those of its items.
        is_beyond_polls = question.target == "maximal" and instance.has_factors
        polls = self._polls(question) and not is_beyond_polls
        (circuit, letters), rows = common._search(growth._replace(polls=polls), question, instance)
        places, is_answer = np.arange(len(rows)), circuit.counts > 0
        if polls:
            question = replace(question, target="all")
        else:
            # The driver adds nothing up for the root, whose holders are those of any word in all.
            rows[-1] = rows[np.append(np.flatnonzero(rows[:, 0] == len(self)), -1)[0]]
            rows, first, places = np.unique(rows, return_index=True, return_inverse=True, axis=0)
            is_answer = is_answer[first]
        passed = WordGraph(circuit._replace(counts=places.ravel() + 1), letters)
        table = Coefficients(np.ascontiguousarray(rows[:, 1:]), code.layout)
        graph = common._picked(passed, np.append(False, is_answer), question, growth)
        return Found(*graph, table, "compiled")

    def _picked(
        self,
        passed: WordGraph,
        is_answer: NDArray[np.bool_],
        question: Question,
        growth: Growth | None,
    ) -> WordGraph:
        """The target's patterns among the words that a search in a semiring passed through.

        Each node has a place in a table, from 1. A pattern and a part of it have the same place
        just if they have the same holders, so places serve as counts do to tell closed patterns
        and generators. `is_answer` says of each place, from 0, whether its coefficient is selected.
        """
        passed = self._sifted(passed, question, growth)
        places = np.where(is_answer[passed.circuit.counts], passed.circuit.counts, 0)
        places[-1] = 0
        return passed._replace(circuit=passed.circuit._replace(counts=places))

    def decides(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        is_maximal = question.target == "maximal" and weighting.is_hereditary(question)
        if is_maximal or (compiled and question.target == "closed" and self.has_rivals):
            return True
        return super().decides(question, weighting, compiled=compiled)

    def raises_bar(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        is_closed = compiled and question.target == "closed" and self.has_rivals
        return is_closed or super().raises_bar(question, weighting, compiled=compiled)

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
