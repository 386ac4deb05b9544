"""The records and arrays that the engine works in.

Letters are numbered by falling frequency, and words grow to the left, as in FP-Growth: below the
arc of a letter only smaller letters are tried. A greater letter is *excluded* there.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int64Table
from fiwa_runtime.records import Record, Records
from mining.data.arrays import Int32s, Int64s
from mining.engines.ranking import Heap
from semiring.compiled.operations import (
    Factors,
    Weights,
)

BARREN = -2
"""In place of a child: the branch holds no answer."""

MASK_BITS = 64
"""The most letters that a row can have as a mask."""

Letters: TypeAlias = NDArray[np.uint32]


class Arc(Record):
    """A frequent extension of a frame's word. Its coefficient is kept beside it."""

    letter: int
    child: int
    """The node that it leads to, once it has been explored."""
    first: int
    end: int
    """If the frame's rows are lists, those that hold the letter are `first` to `end`."""


class Frame(Record):
    """A word on the current path, with its derivative."""

    depth: int
    count: int
    """The word's length, and the number of transactions that hold it."""
    length: int
    """The same length; but where an answer must hold its perfect letters, with those as well."""
    free: int
    first: int
    end: int
    arcs_top: int
    """Its arcs, each kind with rising letters: perfect from `free`, to branch on from `first`, and
    excluded from `end` to `arcs_top`."""
    next: int
    """The arc that is being explored."""
    rows: int
    rows_end: int
    rows_top: int
    entries_top: int
    """Its rows are `rows` to `rows_end`. Its child may use the stacks from the three tops on."""
    masked_since: int
    """The depth from which each row has been one mask, or 0."""
    words: int
    digits: int
    """The size of the columns that `maximal` keeps above the rows."""
    memo: int
    """The number of its entry in the memo, or 0."""


class Cursor(Record):
    """A thread's counters."""

    depth: int
    task: int
    work: int
    """The rows and entries handled since the kernel was called."""
    wanted: int
    """The size that the stacks of rows and entries should grow to."""
    nodes_start: int
    nodes: int
    nodes_end: int
    arcs_start: int
    arcs: int
    arcs_end: int
    """Its piece of the result, which it has written up to `nodes` and `arcs`."""
    memo_entries: int
    memo_words: int
    """How much of the memo is in use."""
    credit: int
    """What look-ups in the memo have earned lately."""
    generators: int
    """The number of generators found, the empty itemset included."""


class Rows(NamedTuple):
    """Weighted rows. A key is a mask of letters, or where a list of them starts in `entries`."""

    keys: Int64s
    weights: Weights
    entries: Letters
    factors: Factors
    """One for each entry. They have no words unless items have weights."""


class Nodes(NamedTuple):
    """A `Circuit` with weights for its counts. A node with no term has the count 0."""

    weights: Weights
    starts: Int64s
    letters: Int32s
    children: Int32s


class Job(NamedTuple):
    """What all the threads share. A task is one arc of the root."""

    K: Int64s
    """The numbers that the semiring's code reads."""
    min_count: int
    min_len: int
    max_len: int
    """The bounds on a frame's `length`, in which the root's perfect letters do not count."""
    leaves: int
    """The first so many nodes are ready made: node n is the constant min_count + n."""
    most_written: int
    """More than the nodes, and the arcs, that a step needs. A frame takes one for each letter."""
    merges: bool
    """Whether rows that have factors may be merged."""
    codes: Int32s
    """For each letter, its number in the result."""
    rows: Rows
    words: int
    """The number of masks in a row if the data is `dense`, or else 0."""
    coefficients: Weights
    """For each letter."""
    tasks: Records[Arc]
    next_task: Int64s
    claimed: Int64s
    """How many nodes and arcs of the result the threads have taken, in one number."""


class Queue(NamedTuple):
    """The nodes and arcs found in a table of subsets, parents first."""

    subsets: Int32s
    untried: Int32s
    """For each node, the letters to try after its subset."""
    starts: Int32s
    bits: Int32s
    targets: Int32s


class Entry(Record):
    """A derivative in the memo, and the node that it made."""

    start: int
    size: int
    """Where it is spelt out in the memo's words. The node's weight, children and perfect
    letters follow."""
    letters: int
    reach: int
    """How many letters deep it was explored."""
    node: int
    perfect: int
    """The node's number of perfect letters."""


class Memo(NamedTuple):
    """The derivatives met lately, with the children that they turned out to have."""

    slots: Int64s
    """A hash table. A slot has the upper half of a hash, and the number of an entry."""
    entries: Records[Entry]
    words: Int64s


class Generators(NamedTuple):
    """The generators found so far, as a trie in a hash table. Number 0 is the empty itemset."""

    slots: Int32s
    keys: Int64s
    supports: Int64s
    subsets: Int64Table
    """Row d numbers the word at depth d without its first letter, without its second, …, whole."""


class Workspace(NamedTuple):
    """What one thread owns: the stacks of the search, and scratch arrays that it leaves clear."""

    cursor: Records[Cursor]
    frames: Records[Frame]
    path: Weights
    """The coefficient of each frame's word."""
    arcs: Records[Arc]
    coefficients: Weights
    """The coefficient of each arc's word."""
    rows: Rows
    seen: Letters
    """The letters of the derivative being taken…"""
    supports: Weights
    """…and their coefficients."""
    sums: Weights
    tally: Int64s
    """A weight and a number for each letter; all 0 between steps."""
    spare: Weights
    column: Int32s
    """For each letter, its bit in the first frame of the path that has masks."""
    recent: Int32s
    """For each hash of a mask, the last row that had it."""
    table: Weights
    queue: Queue
    memo: Memo
    generators: Generators
    best: Heap


def run_of(frame: Frame, word: int) -> int:
    """Where the keys that are one word of each `dense` row start."""
    return frame.rows + word * (frame.rows_end - frame.rows + 1)


def low_bits(count: int) -> int:
    """The mask of the lowest bits, 1 to 64 of them."""
    return ~(-2 << (count - 1))
