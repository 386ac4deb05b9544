"""Graphs as a kind of pattern."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import chain, repeat
from random import Random
from typing import Any, Self

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import NONE, Int64s, drop_repeats, item_counts, offsets_of, rows_of
from mining.engines.words.growth import Growth
from mining.engines.words.sieve import Automaton, Sieve
from mining.kinds.graphs.codes import KIND_BITS, room_for
from mining.kinds.graphs.graph import Graph
from mining.kinds.graphs.growth import growth_of
from mining.kinds.graphs.gspan import GSpan
from mining.kinds.graphs.numbering import Numbering
from mining.kinds.graphs.patterns import GraphPatterns, GraphSpelling
from mining.kinds.graphs.words import (
    OUT,
    UNDIRECTED,
    Arcs,
    GraphLetter,
    Kind,
    arcs_of,
    opposite,
    order,
)
from mining.kinds.words.kind import WordKind, numbered_as_met
from mining.question import Question
from series.words import Word


class Graphs(WordKind):
    """Some graphs, all directed or all undirected, as one whose nodes are numbered through."""

    result_type = GraphPatterns
    sifted_targets = ("generators",)

    spelling: GraphSpelling

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.graphs = graphs
        self.nodes = [*chain.from_iterable(graph.nodes for graph in graphs)]
        self.owner = [number for number, graph in enumerate(graphs) for _ in graph.nodes]
        self.directed = any(graph.directed for graph in graphs if graph.edges)
        self.offsets = offsets_of([*map(len, graphs)])
        directed = self.directed if self.offsets[-1] else None
        self.spelling = GraphSpelling(tuple(dict.fromkeys(self.nodes)), directed=directed)
        fields = [*chain.from_iterable(chain.from_iterable(graph.edges for graph in graphs))]
        firsts = offsets_of([len(graph.nodes) for graph in graphs])[:-1]
        ends = np.array([fields[::3], fields[1::3]], np.int64)
        ends += np.repeat(firsts, np.diff(self.offsets))
        here, there = (map(self.nodes.__getitem__, end) for end in ends.tolist())
        arrows = repeat(OUT if self.directed else UNDIRECTED)
        numbers, codes = numbered_as_met(zip(here, fields[2::3], arrows, there, strict=False))
        self.kinds: list[Kind] = [*numbers]
        self.edges = np.column_stack([*ends, codes])
        """For each edge, its two nodes and its place among the `kinds`."""
        ways = [min(n, numbers.get(opposite(kind), n)) for kind, n in numbers.items()]
        rows = rows_of(tuple(numbers), self.offsets, np.array(ways, np.int32)[codes])
        held = item_counts(drop_repeats(rows))[ways].tolist()
        self.counts = {x: held[n] for kind, n in numbers.items() for x in (kind, opposite(kind))}
        self.min_count = 1

    def highest(self) -> int:
        return max(self.counts.values(), default=1)

    def without_rare(self, min_count: int) -> Self:
        return self._with_kinds({k for k, n in self.counts.items() if n >= min_count}, min_count)

    def only(self, letters: Iterable[GraphLetter]) -> Self:
        kinds = {letter[2:] for letter in letters}
        return self._with_kinds(kinds.union(map(opposite, kinds)), 1)

    def having(self, item: Any) -> Int64s:
        pairs = zip(self.owner, self.nodes, strict=True)
        return np.array([owner for owner, label in pairs if label == item], np.int64)

    def excerpt(self, transaction: int, length: int, random: Random) -> Graph:
        graph = self.graphs[transaction]
        start = random.randint(0, max(0, len(graph.edges) - length))
        return Graph(graph.nodes, graph.edges[start : start + length], directed=graph.directed)

    def realization(self, question: Question) -> GSpan:
        return GSpan(self._arcs, self.owner, len(self), question.budget(), self.min_count)

    def growth(self) -> Growth | None:
        if len(self.counts) >> KIND_BITS:
            return None
        numbers = np.fromiter(map(self._numbering.numbers.get, self.kinds, repeat(NONE)), np.int64)
        edges = np.column_stack([self.edges[:, :2], numbers[self.edges[:, 2]]])
        return growth_of(edges, np.array(self.owner, np.uint32), self._numbering)

    def needs_floor(self, question: Question) -> bool:
        """Before its bar rose, a search would meet large rare graphs, with very many embeddings."""
        return True

    def order(self, letter: GraphLetter) -> tuple[Any, ...]:
        return order(letter)

    def parts(self, word: Any) -> Iterable[Word]:
        return self._numbering.parts(word)

    def sieve(self, frequent: Automaton) -> Sieve:
        from mining.kinds.graphs.sieve import Reading, sift_graphs

        most, opposite = self.longest(), self._numbering.opposite

        def reading() -> Reading:
            return Reading(frequent, room_for(most, opposite), *np.zeros((2, most), np.int64))

        return Sieve(sift_graphs, reading, shares=False)

    def of_patterns(self, patterns: list[Graph]) -> Graphs:
        return Graphs(patterns)

    def like(self, data: Sequence[Graph]) -> Graphs:
        other = Graphs(data)
        if {self.spelling.directed, other.spelling.directed} == {True, False}:
            ours, theirs = (f"{'un' * (not x.spelling.directed)}directed" for x in (self, other))
            raise FiwaError(f"the patterns are {ours}, and these graphs are {theirs}")
        return other

    def joined(self, other: Self) -> Graphs:
        return Graphs([*self.graphs, *self.like(other.graphs).graphs])

    def _with_kinds(self, kinds: set[Kind], min_count: int) -> Self:
        """The same graphs with only some kinds of edge, each as seen from both ends."""
        fewer = copy(self)
        for cached in ("_arcs", "_numbering"):
            vars(fewer).pop(cached, None)
        fewer.min_count = min_count
        fewer.counts = {kind: n for kind, n in self.counts.items() if kind in kinds}
        is_kept = np.fromiter(map(kinds.__contains__, self.kinds), np.bool_)
        fewer.edges = self.edges[is_kept[self.edges[:, 2]]]
        return fewer

    @cached_property
    def _numbering(self) -> Numbering:
        return Numbering(self.counts)

    @cached_property
    def _arcs(self) -> Arcs:
        edges = ((u, v, self.kinds[code][1]) for u, v, code in self.edges.tolist())
        return arcs_of(self.nodes, edges, self.directed)
