"""The circuit under construction. Threads write straight into it, each in a piece of its own.

Fresh memory costs as much as the search itself, so nothing is copied at the end. What a thread
leaves unused of a piece becomes nodes with no term, which nothing points to.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import LimitError
from fiwa_runtime.intrinsics import natural, take_numbers
from fiwa_runtime.memory import Budget
from mining.engines.sets.workspace import Cursor, Job, Nodes
from mining.results.circuit.structure import FREE
from semiring.compiled.operations import Weights, clear

MOST_NODES = 2**31 - 1

SMALL, LARGE = 500_000, 2**24
"""The first capacities. Pages that are never written cost nothing; after these, it doubles.

SMALL keeps each array under the 4 MB from which NumPy asks for huge pages, which are slow to clear.
"""

BYTES_PER_ARC = 8

SMALLEST_PIECE, LARGEST_PIECE = 2**13, 2**18

_HALF = 32
"""`claimed` has the nodes above so many bits and the arcs below, so that one step takes both."""


def claim_room(job: Job, at: Cursor, out: Nodes) -> bool:
    """See that a thread's piece has room for one more step. False if the arrays must grow first."""
    step = job.most_written
    if (at.nodes + step <= at.nodes_end) & (at.arcs + step <= at.arcs_end):
        return True
    # Pieces grow with the result. The next has nodes and arcs in the proportion of this one.
    size = max(min(at.arcs // 16, LARGEST_PIECE), SMALLEST_PIECE, 3 * step)
    nodes, arcs = at.nodes - at.nodes_start + 1, at.arcs - at.arcs_start + 1
    most = max(nodes, arcs)
    nodes, arcs = step + size * nodes // most + size // 16, step + size * arcs // most + size // 16
    first_node, first_arc = divmod(take_numbers(job.claimed, nodes << _HALF | arcs), 1 << _HALF)
    if max(first_node + nodes, first_arc + arcs) > len(out.weights):
        return False
    leave_piece(at, out)
    at.nodes_start, at.nodes, at.nodes_end = first_node, first_node, first_node + nodes
    at.arcs_start, at.arcs, at.arcs_end = first_arc, first_arc, first_arc + arcs
    out.starts[at.nodes] = at.arcs
    return True


def leave_piece(at: Cursor, out: Nodes) -> None:
    """Fill the unused end of a piece, which must have a node left to own the unused arcs."""
    for node in range(natural(at.nodes), at.nodes_end):
        clear(out.weights, node)
        out.starts[node] = at.arcs
    for arc in range(natural(at.arcs), at.arcs_end):
        out.letters[arc], out.children[arc] = 0, FREE


class Output:
    """Four arrays with room to spare, and how much of them is spoken for."""

    def __init__(self, constants: Weights, budget: Budget) -> None:
        """The first nodes are the `constants`."""
        self._budget, self._width = budget, constants.shape[1]
        self._bytes_per_node = 8 * (self._width + 1)
        self.nodes, self.arcs = len(constants), 0
        self.claimed = np.array([self.nodes << _HALF])
        self.arrays = self._blank(SMALL)
        self.arrays.weights[: self.nodes] = constants
        self.arrays.starts[: self.nodes + 1] = 0

    @property
    def bytes(self) -> int:
        """The memory that the nodes take."""
        nodes, arcs = divmod(int(self.claimed[0]), 1 << _HALF)
        return nodes * self._bytes_per_node + arcs * BYTES_PER_ARC

    @property
    def is_full(self) -> bool:
        """Whether a claim has failed. Then so do all the later ones."""
        return max(divmod(int(self.claimed[0]), 1 << _HALF)) > len(self.arrays.weights)

    def settle(self, cursors: Iterable[Cursor]) -> None:
        """Once the threads have stopped, forget the claims that failed."""
        for at in cursors:
            self.nodes, self.arcs = (
                max(self.nodes, int(at.nodes_end)),
                max(self.arcs, int(at.arcs_end)),
            )
        self.claimed[0] = self.nodes << _HALF | self.arcs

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
        nodes = slice(self.nodes, self.nodes + len(top.weights))
        arcs = slice(self.arcs, self.arcs + len(top.letters))
        while max(nodes.stop, arcs.stop) > len(self.arrays.weights):
            self.grow()
        whole, self.nodes, self.arcs = self.arrays, nodes.stop, arcs.stop
        whole.starts[nodes.stop] = arcs.stop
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
