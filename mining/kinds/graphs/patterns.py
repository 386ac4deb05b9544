"""Frequent subgraphs, as users see them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays, unpack
from mining.kinds.graphs.graph import Graph, as_graph, graph_of_word
from mining.kinds.graphs.words import UNDIRECTED, GraphWord
from mining.results.circuit.structure import Circuit
from mining.results.words import WordPatterns
from series.words import Letter, Word


class GraphPatterns(WordPatterns[Graph]):
    """Frequent connected subgraphs with their counts: the result of `mine_graphs`.

    Iterating gives (`Graph`, count), in the dictionary order of the graphs' words. A pattern's
    length is its number of edges. `support` and `in` take a `Graph`, its text or a networkx graph.
    The items that `filter` and `evaluate` ask about are the labels of nodes.

    >>> from fiwa import mine_graphs
    >>> F = mine_graphs(["a -- b -- c", "c -- b"], min_count=2)
    >>> F.count(), F.support("c -- b"), F.top(1)
    (1, 2, [(Graph(['b', 'c'], [(0, 1)]), 2)])
    """

    _noun = "graph"

    def _word(self, pattern: Any) -> Word:
        graph, mined = as_graph(pattern), cast(GraphWord, self._items[:1])
        if graph.word and mined and graph.directed == (mined[0][4] == UNDIRECTED):
            raise FiwaError(f"the graphs are {'un' * graph.directed}directed, and {graph} is not")
        return graph.word

    def _items_of(self, letter: Any) -> tuple[Letter, ...]:
        return letter[2], letter[5]

    def _factors(self) -> tuple[Circuit, list[tuple[Letter, ...]]]:
        """A forward edge adds its far node. First letters add node 0 too, and so are kept apart."""
        circuit, letters = self._circuit, cast(GraphWord, self._items)
        codes = circuit.letters.copy()
        codes[circuit.starts[circuit.root] :] += len(letters)
        later = [(there,) * (i < j) for i, j, *_, there in letters]
        first = [(letter[2], *added) for letter, added in zip(letters, later, strict=True)]
        return circuit._replace(letters=codes), later + first

    def _patterns(self, words: ItemsetArrays) -> Iterable[tuple[Graph, int]]:
        return [(graph_of_word(word), count) for word, count in unpack(words)]  # type: ignore[arg-type]
