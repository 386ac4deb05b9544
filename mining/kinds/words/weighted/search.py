"""The words whose coefficients pass a test, found in plain Python or compiled."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, partial
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.tracing.kinds import NotCompilable
from mining.engines.words.growth import Growth
from mining.kinds.words.collect import collect
from mining.kinds.words.miner import Corpus
from mining.kinds.words.realization import WordRealization
from mining.question import Question
from mining.realization import AnyNode
from mining.results.words import WordGraph, as_graph, graph_of
from mining.weights import effort
from mining.weights.coefficients import Coefficients
from mining.weights.coercion import Values, as_list
from semiring.protocol import Semiring
from series.words import Letter, Word

Test: TypeAlias = Callable[[Any], object]


class Passed(NamedTuple):
    """What a search finds. A node's count is its place in the table, from 1.

    Under a target, a pattern and a part of it have the same place just if they have the same
    holders. So the places serve as counts do, to tell which patterns are closed or generators.
    """

    graph: WordGraph
    table: Coefficients
    is_term: NDArray[np.bool_]
    """For each place, from 0, whether its coefficient is other than 0."""
    algorithm: str


class Series:
    """S = Σ_t w_t · (the patterns that t holds), less those that few transactions hold."""

    def __init__(
        self, corpus: Corpus[Any], semiring: Semiring[Any], weights: Values, min_count: int
    ) -> None:
        self.corpus, self.min_count = corpus.without_rare(min_count), min_count
        self.semiring, self.weights = semiring, weights

    def coefficient(self, holders: Iterable[int]) -> Any:
        """The ⊕ of the weights of some transactions."""
        return self.semiring.sum([*map(self.listed.__getitem__, holders)])

    def realization(self, question: Question) -> WordRealization[Any, Any]:
        """The plain realization that a question asks for."""
        if not isinstance(realization := self.corpus.realization(question), WordRealization):
            raise FiwaError(
                "a semiring needs a built-in algorithm, which tells who holds each pattern"
            )
        return realization

    def search(self, test: Test | None, question: Question, *, compiles: bool) -> Passed:
        """The words up to the question's reach that pass a test, as all their prefixes do."""
        if self.min_count > len(self.corpus):
            algorithm = "compiled" if compiles else "plain"
            return Passed(as_graph([]), Coefficients.of([]), np.zeros(1, bool), algorithm)
        asked = test, question, question.reach(self.corpus.longest())
        plain, compiled = partial(self._plain, *asked), partial(self._compiled, *asked)
        return effort.compiled_or_plain(question, compiled, plain) if compiles else plain("")

    def _plain(self, test: Test | None, question: Question, max_len: int, reason: str) -> Passed:
        places = _Places(self, self.realization(question), test, effort.Excuse(reason))
        graph = graph_of(collect(places, 1, max_len, question.budget()), self.corpus.order)
        is_term = np.array([False, *(not self.semiring.is_zero(k) for k in places.table)])
        return Passed(graph, Coefficients.of(places.table), is_term, "plain")

    def _compiled(self, test: Test | None, question: Question, max_len: int) -> Passed:
        from mining.engines.words.driver import mine_compiled
        from semiring.compiled.code import compile_semiring
        from semiring.compiled.instance import Instance

        traced = compile_semiring(self.semiring, self.weights, tests={"frequent": test})
        if self._growth is None:
            raise NotCompilable("there is no compiled search for these patterns")
        weights = np.column_stack([np.ones(len(self.corpus), np.int64), traced.weights])
        wanted = question, self.min_count, max_len, weights, Instance(traced)
        (circuit, letters), rows = mine_compiled(self._growth, self.corpus.order, *wanted)
        places, is_term = np.arange(len(rows)), circuit.counts > 0
        if question.target != "all":
            # The driver adds nothing up for the root, whose holders are those of any word in all.
            rows[-1] = rows[np.append(np.flatnonzero(rows[:, 0] == len(self.corpus)), -1)[0]]
            rows, first, places = np.unique(rows, return_index=True, return_inverse=True, axis=0)
            is_term = is_term[first]
        graph = WordGraph(circuit._replace(counts=places.ravel() + 1), letters)
        table = Coefficients(np.ascontiguousarray(rows[:, 1:]), traced.layout)
        return Passed(graph, table, np.append(False, is_term), "compiled")

    @cached_property
    def listed(self) -> list[Any]:
        """The weights as Python's objects."""
        return as_list(self.weights)

    @cached_property
    def _growth(self) -> Growth | None:
        return self.corpus.growth()


class _Places(WordRealization[Any, int]):
    """A realization again, giving for a word the place of its coefficient, or 0 if that fails."""

    def __init__(
        self,
        series: Series,
        counting: WordRealization[Any, Any],
        test: Test | None,
        excuse: effort.Excuse,
    ) -> None:
        self._series, self._counting, self._test, self._excuse = series, counting, test, excuse
        self.table: list[Any] = []
        self._known: dict[bytes, int] = {}
        """The places, by a digest of their holders: the holders would take far more memory."""

    def start(self) -> Any:
        return self._counting.start()

    def step(self, state: Any, letter: Letter) -> Any:
        return self._counting.step(state, letter)

    def extensions(self, node: AnyNode) -> Iterable[tuple[Letter, Any]]:
        self._excuse.give_if_due()
        return self._counting.extensions(node)

    def grow(self, word: Word, letter: Letter) -> Word:
        return self._counting.grow(word, letter)

    def holders(self, state: Any) -> Collection[int]:
        return self._counting.holders(state)

    def entries(self, state: Any) -> int:
        return self._counting.entries(state)

    def coefficient(self, state: Any) -> int:
        if len(holders := self.holders(state)) < self._series.min_count:
            return 0
        digest = blake2b(np.fromiter(holders, np.int64).tobytes(), digest_size=16).digest()
        if digest not in self._known:
            coefficient = self._series.coefficient(holders)
            if self._test is not None and not self._test(coefficient):
                return 0
            self.table.append(coefficient)
            self._known[digest] = len(self.table)
        return self._known[digest]
