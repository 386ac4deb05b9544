"""Closed, maximal and generator sequences, read off the automaton of the frequent ones.

A pattern contains those that are left when items are dropped from it. Under a greatest gap, whole
events may be dropped at the two ends only; a least gap or a span survives any drop. Either way
the smaller is reached by dropping one item at a time, so it is enough to compare a pattern with
its rivals, which have one item more or one less. The automaton reads them alongside the pattern.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fiwa_runtime.memory import Budget
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.letters import Joined
from mining.kinds.words.collect import collect
from mining.realization import Node, Realization
from mining.results.circuit.words import Arcs, WordGraph
from mining.run import ADVICE, BYTES_PER_NODE
from series.words import Letter

BYTES_PER_ARC = 200
"""About what an arc takes as Python objects, in a graph and in its minimal form."""


class Reading(NamedTuple):
    """The node of a pattern, and the nodes of the rivals that differ before its last letter."""

    node: int
    rivals: frozenset[int] = frozenset()
    parent: int | None = None
    """For generators: the node before the last letter, and whether that letter opened an event."""
    opened: bool = False


class Rivals(Realization[Reading, int]):
    """The frequent patterns again, without the branches where a rival has reached the same node.

    That rival has the same count now and after any further letters.
    """

    def __init__(self, nodes: list[tuple[int, Arcs]], target: str, gaps: Gaps) -> None:
        self.counts, self.arcs = zip(*_minimal(nodes), strict=True)
        self.root, self.target, self.gaps = len(self.counts) - 1, target, gaps
        self.alphabet = tuple(dict.fromkeys(letter for arcs in self.arcs for letter in arcs))

    def start(self) -> Reading:
        return Reading(self.root)

    def step(self, state: Reading, letter: Letter) -> Reading:
        return dict(self._readings(state))[letter]

    def extensions(self, node: Node[Reading, int]) -> Iterable[tuple[Letter, Reading]]:
        return (pair for pair in self._readings(node.state) if pair[1].node not in pair[1].rivals)

    def coefficient(self, state: Reading) -> int:
        """The pattern's count if no rival beats it, and otherwise 0."""
        node, rivals, parent, _ = state
        if self.target == "generators":
            others = [*rivals] if parent is None else [*rivals, parent]
        else:
            others = [*rivals, *self.arcs[node].values()]
        count: int = self.counts[node]
        if self.target == "maximal":
            return 0 if others else count
        return 0 if count in map(self.counts.__getitem__, others) else count

    def _readings(self, state: Reading) -> Iterator[tuple[Letter, Reading]]:
        arcs, shorter = self.arcs[state.node], self.target == "generators"
        rivals: defaultdict[Letter, set[int]] = defaultdict(set)
        for rival in state.rivals if arcs else ():
            for letter in arcs.keys() & self.arcs[rival].keys():
                rivals[letter].add(self.arcs[rival][letter])
        for letter, rival in self._dropping(state) if shorter else self._inserting(state):
            rivals[letter].add(rival)
        for letter, child in arcs.items():
            last = (state.node, not isinstance(letter, Joined)) if shorter else (None, False)
            yield letter, Reading(child, frozenset(rivals[letter]), *last)

    def _inserting(self, state: Reading) -> Iterator[tuple[Letter, int]]:
        """For each next letter, the nodes reached with one more item just before it.

        A letter whose own node is among them is beaten for good, and needs no further rivals.
        """
        arcs = self.arcs[state.node]
        unbeaten = set(arcs)
        for extra in sorted(arcs, key=lambda letter: -len(self.arcs[arcs[letter]])):
            after = letters = self.arcs[arcs[extra]]
            if 4 * len(unbeaten) < len(after):
                letters = [b for a in unbeaten for b in (a, Joined(a)) if b in after]
            for letter in letters:
                for read in self._without(state.node, not isinstance(extra, Joined), letter):
                    yield read, after[letter]
                    if arcs.get(read) == after[letter]:
                        unbeaten.discard(read)

    def _dropping(self, state: Reading) -> Iterator[tuple[Letter, int]]:
        """For each next letter, the node reached without the item just before it."""
        if state.parent is not None:
            for letter in self.arcs[state.node]:
                for read in self._without(state.parent, state.opened, letter):
                    if read in self.arcs[state.parent]:  # unless a user's test is unsound
                        yield letter, self.arcs[state.parent][read]

    def _without(self, node: int, opened: bool, letter: Letter) -> tuple[Letter, ...]:
        """What a letter becomes when the item between it and a node is dropped, if it may be."""
        if not opened:
            return (letter,)
        if isinstance(letter, Joined):
            return (letter.item,)
        return () if self.gaps.bounded and node != self.root else (letter,)


def condense(
    frequent: WordGraph, target: str, gaps: Gaps, max_len: int, budget: Budget
) -> list[tuple[int, Arcs]]:
    """The nodes of a target's patterns, given the frequent ones up to `max_len` + 1."""
    budget.check(
        len(frequent.circuit.counts) * BYTES_PER_NODE
        + len(frequent.circuit.letters) * BYTES_PER_ARC,
        f'going through the frequent sequences for target="{target}"',
        ADVICE,
    )
    rivals = Rivals(frequent.nodes(), target, gaps)
    return collect(rivals, 0, max_len, budget, lambda at: len(at.rivals))


def _minimal(nodes: list[tuple[int, Arcs]]) -> list[tuple[int, Arcs]]:
    """The same graph with one node for each distinct residual."""
    numbers: dict[tuple[int, tuple[tuple[Letter, int], ...]], int] = {}
    renamed: list[int] = []
    for count, arcs in nodes:
        residual = (count, tuple((letter, renamed[child]) for letter, child in arcs.items()))
        renamed.append(numbers.setdefault(residual, len(numbers)))
    return [(count, dict(arcs)) for count, arcs in numbers]
