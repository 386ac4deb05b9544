"""From Discover-FI to the automaton of the frequent words, in which equal states are one node."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from fiwa_runtime.memory import Budget
from mining.kinds.words.realization import WordRealization
from mining.options import UNBOUNDED
from mining.realization import AnyNode, Realization
from mining.results.circuit.words import Arcs
from mining.run import BYTES_PER_NODE, may_remember, reaches, run
from series.words import Letter

BYTES_PER_ENTRY = 120
"""About what an entry of a state takes as Python objects."""


def collect(
    realization: Realization[Any, Any],
    min_count: int,
    max_len: int,
    budget: Budget,
    *,
    visit: Callable[[AnyNode, list[AnyNode]], int] | None = None,
    shares: bool = True,
) -> list[tuple[int, Arcs]]:
    """The nodes of the frequent words up to a length, children first.

    Words that reach equal states have the same future, so the search goes below the first alone.
    Under a greatest length they must also be equally long. Nothing is assumed of a user's own
    states, and so they are not shared.

    `visit` may take some of a word's children off their list, and gives what its node has in place
    of a count. Pass `shares=False` if that depends on more than the word's state.
    """
    size = realization.entries if isinstance(realization, WordRealization) else None
    graph, frequent = _Builder(budget), reaches(realization, min_count)
    for node, children in run(
        realization, frequent, budget, max_len=max_len, traversal="depth", kept=graph.nodes
    ):
        graph.leave(depth := len(node.word))
        support = realization.support(node.coefficient)
        key = (node.state, depth * (max_len != UNBOUNDED)) if size and shares else node
        count = visit(node, children) if visit else support
        if not graph.enter(node.letter, key, count, size(node.state) if size else support):
            children.clear()
    graph.leave(0)
    return graph.nodes


class _Builder:
    """The nodes that are finished, the states they stand for, and the path to the current word."""

    def __init__(self, budget: Budget) -> None:
        self.nodes: list[tuple[int, Arcs]] = []
        self._known: dict[Hashable, int] = {}
        self._path: list[tuple[Letter, Hashable, int, Arcs]] = []
        self._budget, self._held = budget, 0

    def enter(self, letter: Letter, key: Hashable, count: int, entries: int) -> bool:
        """Go down by a letter, unless the state is known: then add an arc and return False."""
        if (known := self._known.get(key)) is not None:
            self._path[-1][-1][letter] = known
            return False
        self._path.append((letter, key, count, {}))
        self._held += entries * BYTES_PER_ENTRY
        if not may_remember(self._held, len(self.nodes) * BYTES_PER_NODE, self._budget):
            self._known, self._held = {}, 0
        return True

    def leave(self, depth: int) -> None:
        """Finish the nodes of the path from a depth down."""
        while len(self._path) > depth:
            letter, key, count, arcs = self._path.pop()
            self._known[key] = len(self.nodes)
            self.nodes.append((count, arcs))
            if self._path:
                self._path[-1][-1][letter] = self._known[key]
