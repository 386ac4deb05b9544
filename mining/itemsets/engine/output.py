"""The circuit under construction. Threads write straight into it, each in a piece of its own.

Fresh memory costs as much as the search itself, so nothing is copied at the end. What a thread
leaves unused of a piece becomes nodes with no term, which nothing points to.
"""

from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mining.itemsets.engine.weights import Weights
from mining.itemsets.engine.workspace import Nodes
from mining.results.circuit.structure import FREE
from mining.runtime.memory import Budget
from semiring.errors import LimitError

MOST_NODES = 2**31 - 1

SMALL, LARGE = 500_000, 2**24
"""The first capacities. Pages that are never written cost nothing; after these, it doubles.

SMALL keeps each array under the 4 MB from which NumPy asks for huge pages, which are slow to clear.
"""

BYTES_PER_ARC = 8


class Output:
    """Four arrays with room to spare, and how much of them is spoken for."""

    def __init__(self, constants: Weights, budget: Budget) -> None:
        """The first nodes are the `constants`."""
        self._budget, self._width = budget, constants.shape[1]
        self._bytes_per_node = 8 * (self._width + 1)
        self._lock = threading.Lock()
        self.nodes, self.arcs = len(constants), 0
        self.arrays = self._blank(SMALL)
        self.arrays.weights[: self.nodes] = constants
        self.arrays.starts[: self.nodes + 1] = 0

    @property
    def bytes(self) -> int:
        """The memory that the nodes take."""
        return self.nodes * self._bytes_per_node + self.arcs * BYTES_PER_ARC

    def claim(self, nodes: int, arcs: int) -> tuple[slice, slice] | None:
        """The next so many nodes and arcs; None if the arrays must grow first."""
        with self._lock:
            piece = slice(self.nodes, self.nodes + nodes), slice(self.arcs, self.arcs + arcs)
            if max(piece[0].stop, piece[1].stop) > len(self.arrays.weights):
                return None
            self.arrays.starts[piece[0].stop] = piece[1].stop
            self.nodes, self.arcs = piece[0].stop, piece[1].stop
            return piece

    def pad(self, nodes: slice, arcs: slice) -> None:
        """Fill the unused end of a piece, which must have a node left to own the unused arcs."""
        self.arrays.weights[nodes], self.arrays.starts[nodes] = 0, arcs.start
        self.arrays.letters[arcs], self.arrays.children[arcs] = 0, FREE

    def grow(self) -> None:
        """Move to longer arrays. No thread may be writing."""
        old, size = self._each, len(self.arrays.weights)
        if size == MOST_NODES:
            raise LimitError("the result needs over 2 billion nodes: raise the threshold")
        self._budget.check_mining(2 * self.bytes)
        roomy = self._budget.allows(2 * self._bytes_per_node * LARGE)
        self.arrays = self._blank(min(max(2 * size, LARGE * roomy), MOST_NODES))
        for source, target, used in zip(old, self._each, self._used, strict=True):
            target[:used] = source[:used]

    def finish(self, top: Nodes) -> Nodes:
        """The whole circuit, ending with the nodes of `top`, which are numbered already."""
        while (piece := self.claim(len(top.weights), len(top.letters))) is None:
            self.grow()
        (nodes, arcs), whole = piece, self.arrays
        whole.weights[nodes], whole.starts[nodes] = top.weights, top.starts[:-1] + arcs.start
        whole.letters[arcs], whole.children[arcs] = top.letters, top.children
        for array, used in zip(self._each, self._used, strict=True):
            array.resize((used, *array.shape[1:]), refcheck=False)
        return whole

    @property
    def _each(self) -> tuple[NDArray[Any], ...]:
        return self.arrays

    @property
    def _used(self) -> tuple[int, ...]:
        return self.nodes, self.nodes + 1, self.arcs, self.arcs

    def _blank(self, size: int) -> Nodes:
        weights, starts = np.empty((size, self._width), np.int64), np.empty(size + 1, np.int64)
        return Nodes(weights, starts, np.empty(size, np.int32), np.empty(size, np.int32))
