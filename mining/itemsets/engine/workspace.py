"""The arrays that the engine works in.

Letters are numbered by falling frequency, and words grow to the left, as in FP-Growth: below the
arc of a letter only smaller letters are tried. A greater letter is *excluded* there.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int32s, Int64s

ALL, CLOSED, MAXIMAL, GENERATORS = range(4)

NONE = -2
"""In place of a child: the branch holds no answer."""

Letters: TypeAlias = NDArray[np.uint32]
Records: TypeAlias = NDArray[np.void]
Record: TypeAlias = Any


def _record(*fields: str) -> np.dtype[np.void]:
    return np.dtype([(field, np.int64) for field in fields], align=True)


ARC = _record("letter", "support", "child", "first", "end")
"""A frequent extension of a frame's word. If the frame's rows are lists, those that hold the
letter are `first` to `end`."""

FRAME = _record(
    *("count", "free", "first", "next", "end", "arcs_top"),
    *("rows", "rows_end", "rows_top", "entries_top", "masked_since", "memo"),
)
"""A word on the current path, with its derivative.

Its arcs, each kind with rising letters, are: perfect from `free`, to branch on from `first`, and
excluded from `end` to `arcs_top`. `next` is the one being explored. Its rows are `rows` to
`rows_end`, and its child may use the stacks from the three tops on. If `masked_since` is not 0
the rows are masks, and have been since that depth. `memo` is its place in the memo, or 0.
"""

CURSOR = _record(
    *("depth", "task", "work", "wanted", "memo", "credit", "generators"),
    *("nodes", "nodes_end", "arcs", "arcs_end"),
)
"""A thread's counters. `wanted` is the size that its rows should grow to. It writes the result from
`nodes` and `arcs` on, in a piece that ends at `nodes_end` and `arcs_end`."""


class Rows(NamedTuple):
    """Weighted rows. A key is a mask of letters, or where a list of them starts in `entries`."""

    keys: Int64s
    weights: Int64s
    entries: Letters


class Job(NamedTuple):
    """What all the threads share. A task is one arc of the root."""

    target: int
    in_place: bool
    """Whether `rows` is the PWA, to be searched as in the paper."""
    min_count: int
    max_len: int
    leaves: int
    """The first so many nodes are ready made: node n is the constant min_count + n."""
    codes: Int32s
    """For each letter, its number in the result."""
    rows: Rows
    tasks: Records
    next_task: Int64s


class Queue(NamedTuple):
    """The nodes and arcs found in a table, parents first."""

    subsets: Int32s
    untried: Int32s
    """For each node, the letters to try after its subset."""
    starts: Int32s
    bits: Int32s
    targets: Int32s


class Memo(NamedTuple):
    """The derivatives met lately, with the children that they turned out to have."""

    slots: Int64s
    words: Int64s


class Generators(NamedTuple):
    """The generators found so far, as a trie in a hash table. Number 0 is the empty itemset."""

    slots: Int32s
    keys: Int64s
    supports: Int64s
    subsets: Int64s
    """Row d numbers the word at depth d without its first letter, without its second, …, whole."""


class Workspace(NamedTuple):
    """What one thread owns: the stacks of the search, and scratch arrays that it leaves clear."""

    cursor: Records
    frames: Records
    arcs: Records
    rows: Rows
    seen: Letters
    """The letters of the derivative being taken…"""
    supports: Int64s
    """…and their supports."""
    tally: Int64s
    """A number for each letter; all 0 between steps."""
    column: Int32s
    """For each letter, its bit in the first frame of the path that has masks."""
    recent: Int32s
    """For each hash of a mask, the last row that had it."""
    table: Int64s
    queue: Queue
    memo: Memo
    generators: Generators


def whole_rows(job: Job) -> bool:
    """Whether excluded letters matter: they can make an itemset not closed, or not maximal."""
    return job.target == CLOSED or job.target == MAXIMAL


def low_bits(count: int) -> int:
    """The mask of the lowest bits, 1 to 64 of them."""
    return ~(-2 << (count - 1))
