"""The arrays of one thread's search.

The data is a list of *places*: the entries of sequences, or the nodes of trees or graphs. An
occurrence of a word is a *row* of places, and a word's state is its rows, all of one width. The
rows of a transaction lie together. Places are unsigned, which spares a test for negative indexes.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int32s, Int64s, Int64Table
from fiwa_runtime.records import Record, Records
from mining.data.bits import Bits
from mining.engines.ranking import Heap

Places: TypeAlias = NDArray[np.uint32]


class Word(Record):
    """A word on the stack, which ends with `letter`. Row 0 is the empty word."""

    letter: int
    factor: int
    """The row of `Job.factors` that holds the weight of the items which the letter adds."""
    guide: int
    """Its node in the guide, if there is one."""
    length: int
    parent: int
    start: int
    end: int
    width: int
    """Its state is `pool[start:end]`, in rows of this many places."""
    count: int
    """The number of transactions that hold it, or 0 if it is passed through but is no answer."""
    first: int
    """Its children are the words from here on; NONE until it has been grown."""
    node: int
    """NONE until it is finished."""
    hash: int


class Cursor(Record):
    """Where a search stands."""

    word: int
    floor: int
    """The search ends when it comes back up to this word."""
    top: int
    nodes: int
    logged: int
    offers: int
    touched: int
    """How many words, nodes, numbers of the memo's log, offers and slots are in use."""
    fuel: int
    """About how many places may yet be read."""
    is_stalled: int
    needs_words: int
    needs_pool: int
    needs_offers: int
    needs_log: int
    """Whether some array was too small, and the sizes that were wanted."""


class Slot(Record):
    """What has been offered for one letter. All is 0 between two rounds."""

    rows: int
    count: int
    """How many occurrences, and in how many transactions."""
    owner: int
    """One more than the number of the latest of those."""
    latest: int
    """The number of the latest offer."""


class Offers(NamedTuple):
    """Offer n takes the row at `pool[rows[n]]`, from the start of its state, on to `places[n]`."""

    rows: Places
    places: Places
    previous: Places
    """The offer before it in its slot."""
    slots: Records[Slot]
    touched: Places
    """The numbers of the slots in use."""


class Memo(NamedTuple):
    """Chains of finished states. An entry of the log is a header, and then the places."""

    heads: Places
    """Empty where the future of a word depends on more than its last letter and its state."""
    log: Places


class Nodes(NamedTuple):
    """The finished words, as in a `Circuit`, but with the kind's own numbers for letters."""

    counts: Int64s
    weights: Int64Table
    starts: Int64s
    letters: Int64s
    children: Int32s


class Guide(NamedTuple):
    """A prefix tree of the only words to search for. With no `starts`, every word is searched.

    Node v has the arcs `starts[v]` to `starts[v + 1]`, whose letters rise. Node 0 is the root.
    """

    starts: Int64s
    letters: Int64s
    children: Int64s
    holders: Bits
    """For each node, the search sets the bits of the transactions that hold its word."""


class Job(NamedTuple):
    """What all the threads read."""

    owner: Places
    """For each place, its transaction."""
    weights: Int64Table
    """For each transaction, its weight."""
    factors: Int64Table
    """The weights of items. They have no words unless items have weights."""
    K: Int64s
    guide: Guide
    min_count: int
    min_len: int
    max_len: int
    """0 for no limit."""
    low_fuel: Int64s
    """One number: a kernel returns with so much fuel left. It rises while a thread is idle."""


class Search(NamedTuple):
    """The words from the empty one to the current one, each with its siblings, and all else."""

    job: Job
    cursor: Records[Cursor]
    words: Records[Word]
    sums: Int64Table
    """For each of those words, its coefficient."""
    pool: Places
    offers: Offers
    memo: Memo
    out: Nodes
    best: Heap
