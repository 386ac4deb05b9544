"""The circuit under construction. Threads write straight into it, each in a piece of its own.

Fresh memory costs as much as the search itself, so nothing is copied at the end. What a thread
leaves unused of a piece becomes nodes with no term, which nothing points to.
"""

from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s
from mining.results.circuit.structure import FREE, Circuit
from mining.runtime.memory import Budget
from semiring.errors import LimitError

BYTES_PER_NODE, BYTES_PER_ARC = 16, 8

MOST_NODES = 2**31 - 1

SMALL, LARGE = 500_000, 2**24
"""The first capacities. Pages that are never written cost nothing; after these, it doubles.

SMALL keeps each array under the 4 MB from which NumPy asks for huge pages, which are slow to clear.
"""


class Output:
    """Four arrays with room to spare, and how much of them is spoken for."""

    def __init__(self, constants: Int64s, budget: Budget) -> None:
        """The first nodes are the `constants`."""
        self._budget = budget
        self._lock = threading.Lock()
        self.nodes, self.arcs = len(constants), 0
        self.circuit = _blank(SMALL)
        self.circuit.counts[: self.nodes] = constants
        self.circuit.starts[: self.nodes + 1] = 0

    @property
    def bytes(self) -> int:
        """The memory that the nodes take."""
        return self.nodes * BYTES_PER_NODE + self.arcs * BYTES_PER_ARC

    def claim(self, nodes: int, arcs: int) -> tuple[slice, slice] | None:
        """The next so many nodes and arcs; None if the arrays must grow first."""
        with self._lock:
            piece = slice(self.nodes, self.nodes + nodes), slice(self.arcs, self.arcs + arcs)
            if max(piece[0].stop, piece[1].stop) > len(self.circuit.counts):
                return None
            self.circuit.starts[piece[0].stop] = piece[1].stop
            self.nodes, self.arcs = piece[0].stop, piece[1].stop
            return piece

    def pad(self, nodes: slice, arcs: slice) -> None:
        """Fill the unused end of a piece, which must have a node left to own the unused arcs."""
        self.circuit.counts[nodes], self.circuit.starts[nodes] = 0, arcs.start
        self.circuit.letters[arcs], self.circuit.children[arcs] = 0, FREE

    def grow(self) -> None:
        """Move to longer arrays. No thread may be writing."""
        old = self.circuit
        if len(old.counts) == MOST_NODES:
            raise LimitError("the result needs over 2 billion nodes: raise the threshold")
        self._budget.check_mining(2 * self.bytes)
        size = max(2 * len(old.counts), LARGE if self._budget.allows(32 * LARGE) else 0)
        self.circuit = _blank(min(size, MOST_NODES))
        for source, target, used in zip(
            _arrays(old), _arrays(self.circuit), self._used, strict=True
        ):
            target[:used] = source[:used]

    def finish(self, top: Circuit) -> Circuit:
        """The whole circuit, ending with the nodes of `top`, which are numbered already."""
        while (piece := self.claim(len(top.counts), len(top.letters))) is None:
            self.grow()
        (nodes, arcs), whole = piece, self.circuit
        whole.counts[nodes], whole.starts[nodes] = top.counts, top.starts[:-1] + arcs.start
        whole.letters[arcs], whole.children[arcs] = top.letters, top.children
        for array, used in zip(_arrays(whole), self._used, strict=True):
            array.resize(used, refcheck=False)
        return whole

    @property
    def _used(self) -> tuple[int, ...]:
        return self.nodes, self.nodes + 1, self.arcs, self.arcs


def _arrays(circuit: Circuit) -> tuple[NDArray[Any], ...]:
    return circuit


def _blank(size: int) -> Circuit:
    counts, starts = np.empty(size, np.int64), np.empty(size + 1, np.int64)
    return Circuit(counts, starts, np.empty(size, np.int32), np.empty(size, np.int32))
