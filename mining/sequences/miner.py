"""From sequences and options to SequencePatterns: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from mining import options
from mining.itemsets.plain import OutOfPatience
from mining.options import UNBOUNDED
from mining.ordered.collect import WordGraph, collect, graph_of
from mining.ordered.question import Question
from mining.realization import Realization
from mining.results.circuit.structure import trie
from mining.results.common import Origin
from mining.runtime import jit
from mining.runtime.memory import Budget
from mining.runtime.threads import cores
from mining.sequences.base import Ends
from mining.sequences.catalogue import REALIZATIONS
from mining.sequences.condensed import condense
from mining.sequences.dataset import SequenceDataset
from mining.sequences.encoding import SequenceArrays
from mining.sequences.gaps import Gaps
from mining.sequences.letters import Joined, item_of
from mining.sequences.patterns import SequencePatterns
from mining.sequences.spade import Spade
from semiring.errors import FiwaError
from series.words import Letter, Word

Algorithm: TypeAlias = str | Callable[[SequenceDataset], Realization[Any, Any]]
"""The name of a realization, or a user's own: a class or function that is given the sequences."""


@dataclass(frozen=True)
class SequenceMiner:
    """Everything about a run but its data. Checked on construction."""

    question: Question
    gaps: Gaps
    algorithm: Algorithm
    threads: int | None
    max_memory: int | str | None
    compiled: bool = False
    """Whether "auto" takes the compiled path however small the job is."""

    def __post_init__(self) -> None:
        if not callable(self.algorithm):
            options.one_of(self.algorithm, REALIZATIONS, "algorithm")
        if self.threads is not None:
            options.whole_number(self.threads, "threads")
        Budget(self.max_memory)

    def mine(self, arrays: SequenceArrays) -> SequencePatterns:
        """The answer to the question."""
        return self.question.answer(
            partial(self._mine_at, arrays),
            len(arrays.starts) - 1,
            lambda: int(np.bincount(arrays.codes).max(initial=1)),
        )

    def _mine_at(self, arrays: SequenceArrays, min_count: int) -> SequencePatterns:
        size, question = len(arrays.starts) - 1, self.question
        origin = Origin(size, min_count, arrays.items, partial(_count, arrays, self.gaps))
        graph = WordGraph(trie([]), ())
        if min_count <= size:
            graph = self._wanted(arrays.without_rare(min_count), min_count)
        whole, has_events = question.target == "all", arrays.has_events
        return SequencePatterns(graph, question.lengths, origin, whole=whole, has_events=has_events)

    def _wanted(self, arrays: SequenceArrays, min_count: int) -> WordGraph:
        budget, target = Budget(self.max_memory), self.question.target
        graph = self._frequent(arrays, min_count, budget)
        if target == "all":
            return graph
        max_len = _binding(self.question.lengths.most, arrays)
        nodes = condense(graph, target, self.gaps, max_len, budget)
        return graph_of(nodes, partial(_letter_key, _ranks(arrays)))

    def _frequent(self, arrays: SequenceArrays, min_count: int, budget: Budget) -> WordGraph:
        """With "auto", start in plain Python, and turn to compiled code if the job is large."""
        max_len = _binding(self.question.reach, arrays)
        patience = None if self.algorithm != "auto" else 0 if self.compiled else _patience(arrays)
        if patience is None or patience >= len(arrays.starts):
            with suppress(OutOfPatience):
                realization = self._realization(arrays)
                nodes = collect(realization, min_count, max_len, budget, _entries, patience)
                return graph_of(nodes, partial(_letter_key, _ranks(arrays)))
        from mining.sequences.engine import mine_compiled

        threads = int(self.threads or cores())
        return mine_compiled(arrays, self.gaps, min_count, max_len, budget, threads)

    def _realization(self, arrays: SequenceArrays) -> Realization[Any, Any]:
        if not callable(self.algorithm):
            return REALIZATIONS[self.algorithm](arrays, self.gaps)
        if not isinstance(own := self.algorithm(SequenceDataset(arrays)), Realization):
            raise FiwaError(f"algorithm must give a Realization, not a {type(own).__name__}")
        return own


def _patience(arrays: SequenceArrays) -> int:
    """The entries of states that a small job has. Each costs a scan of part of a sequence."""
    steps = jit.PLAIN_STEPS_ONCE_LOADED if jit.is_loaded() else jit.PLAIN_STEPS
    return steps // (len(arrays.codes) // (len(arrays.starts) - 1) + 1)


def _entries(state: object) -> int | None:
    """Nothing is assumed of a user's own states, and so they are not shared."""
    return len(state.ids) if isinstance(state, Ends) else None


def _binding(max_len: int, arrays: SequenceArrays) -> int:
    """The limit, if any sequence is longer. Without one, words of any length can share a state."""
    longest = np.diff(arrays.offsets[arrays.starts]).max(initial=0)
    return max_len if max_len < longest else UNBOUNDED


def _ranks(arrays: SequenceArrays) -> dict[Letter, int]:
    return {item: rank for rank, item in enumerate(arrays.items)}


def _letter_key(ranks: dict[Letter, int], letter: Letter) -> tuple[bool, int]:
    return isinstance(letter, Joined), ranks[item_of(letter)]


def _count(arrays: SequenceArrays, gaps: Gaps, word: Word) -> int:
    """The support of one pattern, from the id-lists of its own items."""
    items = set(map(item_of, word))
    codes = [code for code, item in enumerate(arrays.items) if item in items]
    return Spade(arrays.only(codes), gaps).count(word) if len(codes) == len(items) else 0
