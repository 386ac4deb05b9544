"""The pass that evaluates a circuit in a semiring, keeping the lengths of its terms apart."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from mining.data.arrays import Int64s
from mining.results.circuit.structure import FREE, Circuit

Cells = TypeVar("Cells")


def fold(
    circuit: Circuit,
    starts: Int64s,
    last: int,
    cells: Cells,
    add_product: Callable[[Cells, int, int, int], None],
) -> None:
    """Make the cell `starts[v] + n` the ⊕, over node v's terms of length n, of their letters' ⊗.

    A node's row ends where the next starts, and longer terms are dropped, unless the row has the
    cell `last`, which then takes them all. At first the cells are 0, but for a 1 at length 0 of
    each node that has a count. `add_product(cells, at, letter, source)` does
    `cells[at] ⊕= letter ⊗ cells[source]`. This runs as written, or as part of a kernel.
    """
    for node in range(len(circuit.counts)):
        row, size = starts[node], starts[node + 1] - starts[node]
        # Backwards, so that free letters come last, and a node may be its own child.
        for arc in range(circuit.starts[node + 1] - 1, circuit.starts[node] - 1, -1):
            child = node if circuit.children[arc] == FREE else circuit.children[arc]
            letter, below, end = circuit.letters[arc], starts[child], starts[child + 1]
            if below + last < end:
                add_product(cells, row + last, letter, below + last)
            for length in range(min(size - 1, end - below), 0, -1):
                add_product(cells, row + length, letter, below + length - 1)
