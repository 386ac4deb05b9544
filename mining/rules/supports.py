"""The supports of the itemsets that rules are made of. A rule is three nodes of a tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s, ItemsetArrays, with_room
from mining.data.prefix_tree import PrefixTree

UNKNOWN = -1
NODES_AT_ONCE = 16384

BYTES_PER_NODE = 120
"""A node's key, its support and its share of the hash table, just as all three grow."""


class Supports:
    """The support of each node of a tree: those given, and others looked up when first needed."""

    def __init__(
        self,
        tree: PrefixTree,
        nodes: Int64s,
        given: NDArray[Any],
        look_up: Callable[[ItemsetArrays], NDArray[Any]],
    ) -> None:
        self._tree, self._look_up = tree, look_up
        self.known: NDArray[Any] = np.full(len(tree), UNKNOWN, given.dtype)
        self.known[nodes] = given

    def __getitem__(self, nodes: Int64s) -> NDArray[Any]:
        if len(self.known) >= len(self._tree) and UNKNOWN not in (found := self.known[nodes]):
            return found
        self.complete(nodes)
        return self.known[nodes]

    def complete(self, nodes: Int64s) -> None:
        """Look up those of some nodes whose support is not known."""
        self.known = with_room(self.known, len(self._tree), UNKNOWN)
        missing = np.unique(nodes[self.known[nodes] == UNKNOWN])
        for start in range(0, len(missing), NODES_AT_ONCE):
            some = missing[start : start + NODES_AT_ONCE]
            self.known[some] = self._look_up(self._tree.spell(some))
