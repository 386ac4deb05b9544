"""gSpan (Yan and Han, 2002) as a realization."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fiwa_runtime.memory import Budget
from mining.kinds.graphs.words import (
    Arcs,
    Embedding,
    GraphLetter,
    GraphWord,
    arcs_of,
    extensions,
    grouped,
    minimal_code,
    size_of,
    spelt,
)
from mining.kinds.words.realization import WordRealization
from mining.realization import Node


class State(NamedTuple):
    """A code, the graphs that hold it, and where they do."""

    word: GraphWord
    holders: tuple[int, ...]
    embeddings: tuple[Embedding, ...]
    held: int = 0
    """The bytes of all the embeddings that a depth-first search keeps while it is here."""


class GSpan(WordRealization[State, int]):
    """The series whose coefficient at a graph's word is the number of graphs that hold it.

    The nodes of all the graphs are numbered through, and `owner` gives the graph of each.
    """

    alphabet = ()
    """The letters are not listed: which may follow a code is read off its embeddings."""

    def __init__(
        self, arcs: Arcs, owner: Sequence[int], size: int, budget: Budget, min_count: int = 1
    ) -> None:
        self.arcs, self.owner, self.size = arcs, owner, size
        self.budget, self.min_count = budget, min_count

    def start(self) -> State:
        return State((), tuple(range(self.size)), tuple(zip(range(len(self.arcs)))))

    def step(self, state: State, letter: Any) -> State:
        found = (e for e in extensions(self.arcs, state.word, state.embeddings) if e[0] == letter)
        return self._after(state, letter, grouped(found, self.budget).get(letter, []))

    def coefficient(self, state: State) -> int:
        return len(state.holders)

    def extensions(self, node: Node[State, int]) -> Iterator[tuple[GraphLetter, State]]:
        """The extensions that are minimal codes, so that each graph is reached in one way.

        That test is the costly step, and is spared for those that are too rare in any case.
        """
        state = node.state
        found = extensions(self.arcs, state.word, state.embeddings)
        grown = grouped(found, self.budget, state.held)
        held = state.held + sum(len(group) * size_of(group[0]) for group in grown.values())
        for letter, embeddings in grown.items():
            child = self._after(state, letter, embeddings, held)
            if len(child.holders) >= self.min_count and self._is_minimal(child.word):
                yield letter, child

    def holders(self, state: State) -> tuple[int, ...]:
        return state.holders

    def entries(self, state: State) -> int:
        return len(state.embeddings) * (1 + len(state.word) // 8)

    def _after(
        self, state: State, letter: GraphLetter, embeddings: list[Embedding], held: int = 0
    ) -> State:
        holders = dict.fromkeys(self.owner[nodes[0]] for nodes in embeddings)
        return State((*state.word, letter), tuple(holders), tuple(embeddings), held)

    def _is_minimal(self, code: GraphWord) -> bool:
        least = minimal_code(arcs_of(*spelt(code)), self.budget)
        return all(ours == theirs for ours, theirs in zip(code, least, strict=True))
