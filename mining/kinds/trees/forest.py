"""Trees as the compiled search reads them.

A place is a node. Each tree hangs below a stem, a node with no label, and all are numbered in
preorder. A letter is its depth times the number of labels, plus its label's number.
"""

from __future__ import annotations

from typing import NamedTuple

from fiwa_runtime.arrays import Int64s


class Forest(NamedTuple):
    """For each node, its label or NONE, its parent, and the first node after its descendants."""

    labels: Int64s
    parents: Int64s
    ends: Int64s
    depths: Int64s
    turns: Int64s
    """How many levels above it the first node with a later sibling is; 0 if it has one itself."""
    betters: Int64s
    """An earlier node with its label that leaves an embedded pattern as much room, or NONE.

    Empty for induced patterns.
    """
    num_labels: int
    embedded: bool
    path: Int64s
    other_path: Int64s
    is_listed: Int64s
    """Scratch: two lists of nodes, and a mark for each node, which is 0 between two uses."""
