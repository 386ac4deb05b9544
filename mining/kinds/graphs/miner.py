"""Graphs, as the miner of words sees them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np

from fiwa_runtime.memory import Budget
from mining.data.arrays import offsets_of
from mining.engines.words.growth import Growth
from mining.kinds.graphs.codes import KIND_BITS
from mining.kinds.graphs.graph import Graph
from mining.kinds.graphs.growth import growth_of
from mining.kinds.graphs.gspan import GSpan
from mining.kinds.graphs.numbering import Numbering
from mining.kinds.graphs.patterns import GraphPatterns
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
from mining.kinds.words.miner import Corpus
from mining.options import Lengths
from mining.question import Question
from mining.realization import state_after
from mining.results.common import Origin
from mining.results.words import WordGraph
from series.words import Word


class Graphs(Corpus[GraphPatterns]):
    """Some graphs, all directed or all undirected, as one whose nodes are numbered through."""

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.nodes = [*chain.from_iterable(graph.nodes for graph in graphs)]
        self.owner = [number for number, graph in enumerate(graphs) for _ in graph.nodes]
        self.directed = any(graph.directed for graph in graphs if graph.edges)
        self.items, self.offsets = tuple(dict.fromkeys(self.nodes)), offsets_of([*map(len, graphs)])
        self.min_count, self.counts = 1, Counter[Kind]()
        self.edges: list[tuple[int, int, Kind]] = []
        first, arrow = 0, OUT if self.directed else UNDIRECTED
        for graph in graphs:
            nodes = graph.nodes
            edges = [
                (first + u, first + v, (nodes[u], a, arrow, nodes[v])) for u, v, a in graph.edges
            ]
            kinds = {kind for _, _, kind in edges}
            self.counts.update(kinds.union(map(opposite, kinds)))
            self.edges += edges
            first += len(nodes)

    def highest(self) -> int:
        return max(self.counts.values(), default=1)

    def without_rare(self, min_count: int) -> Self:
        common = copy(self)
        for cached in ("_arcs", "_numbering"):
            vars(common).pop(cached, None)
        common.min_count = min_count
        common.counts = Counter({kind: n for kind, n in self.counts.items() if n >= min_count})
        common.edges = [edge for edge in self.edges if edge[2] in common.counts]
        return common

    def realization(self, question: Question) -> GSpan:
        return GSpan(self._arcs, self.owner, len(self), question.budget(), self.min_count)

    def growth(self) -> Growth | None:
        if len(self.counts) >> KIND_BITS:
            return None
        numbering = self._numbering
        edges = [(u, v, numbering.numbers[kind]) for u, v, kind in self.edges]
        table = np.fromiter(chain.from_iterable(edges), np.int64).reshape(-1, 3)
        return growth_of(table, np.array(self.owner, np.uint32), numbering)

    def order(self, letter: GraphLetter) -> tuple[Any, ...]:
        return order(letter)

    def count(self, word: Any) -> int:
        return len(state_after(GSpan(self._arcs, self.owner, len(self), Budget()), word).holders)

    def parts(self, word: Any) -> Iterable[Word]:
        return self._numbering.parts(word)

    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        return self._numbering.condensed(frequent, question)

    def result(
        self, graph: WordGraph, lengths: Lengths, origin: Origin, *, whole: bool
    ) -> GraphPatterns:
        return GraphPatterns(*graph, lengths, origin, whole=whole)

    @cached_property
    def _numbering(self) -> Numbering:
        return Numbering(self.counts)

    @cached_property
    def _arcs(self) -> Arcs:
        return arcs_of(self.nodes, ((u, v, kind[1]) for u, v, kind in self.edges), self.directed)
