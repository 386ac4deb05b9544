"""The circuit of sequences, trees or graphs, whose letters do not commute, as an automaton."""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mining.data.arrays import offsets_of
from mining.results.circuit.structure import Circuit, trie
from series.words import Letter, Word

Arcs: TypeAlias = dict[Letter, int]


class WordGraph(NamedTuple):
    """A deterministic acyclic automaton: a circuit with no free letters, read left to right.

    A word's count is that of the node it leads to. The circuit's letters number `letters`, and a
    node's arcs rise.
    """

    circuit: Circuit
    letters: tuple[Letter, ...]


def graph_of(nodes: list[tuple[int, Arcs]], key: Callable[[Any], Any]) -> WordGraph:
    """The graph of some nodes, children first. `key` sorts the letters."""
    letters = tuple(sorted(dict.fromkeys(a for _, arcs in nodes for a in arcs), key=key))
    codes = {letter: code for code, letter in enumerate(letters)}
    rows = [sorted((codes[a], child) for a, child in arcs.items()) for _, arcs in nodes]
    flat = np.array([arc for row in rows for arc in row], np.int32).reshape(-1, 2)
    counts = np.array([count for count, _ in nodes], np.int64)
    starts = offsets_of([len(row) for row in rows])
    return WordGraph(Circuit(counts, starts, flat[:, 0].copy(), flat[:, 1].copy()), letters)


def as_graph(words: Collection[Word]) -> WordGraph:
    """The trie of some words, each with the count 1. Letters are ranked as they first occur."""
    letters = tuple(dict.fromkeys(chain.from_iterable(words)))
    codes = {letter: code for code, letter in enumerate(letters)}
    return WordGraph(trie(sorted(([codes[a] for a in word], 1) for word in words)), letters)
