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

ALL, CLOSED, MAXIMAL = range(3)
"""The targets that the search decides."""

BARREN = -2
"""In place of a word's node: neither it nor any extension is an answer."""

SITES = 256
"""A poll tells so many sites apart. Those that it confuses only stay open for longer."""


class Word(Record):
    """A word on the stack, which ends with `letter`. Row 0 is the empty word."""

    letter: int
    factor: int
    """The row of `Job.factors` that holds the weight of the items which the letter adds."""
    guide: int
    """Its node in the guide, or 0 without one. NONE if it is there only to rule its parent out."""
    length: int
    parent: int
    start: int
    end: int
    width: int
    """Its state is `pool[start:end]`, in rows of this many places."""
    free: int
    """The pool is unused from here on, while this is the last word on the stack."""
    holders: int
    """The number of transactions that hold it."""
    count: int
    """The same, or 0 if it is passed through but is no answer."""
    first: int
    """Its children are the words from here on; NONE until it has been grown."""
    node: int
    """NONE until it is finished."""
    hash: int
    hint: int
    """A number that the kind may note about it, to spare its relatives some work."""
    notes: int
    """Where in the pool the kind has noted more, for the word's extensions to read; or 0."""
    visit: int
    """How many words the thread had visited before it."""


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
    free: int
    """While a word grows, the pool is unused from here on."""
    visits: int
    min_count: int
    """The job's threshold, as it was when the current word was reached."""
    fuel: int
    """About how many places may yet be read."""
    is_stalled: int
    needs_words: int
    needs_pool: int
    needs_offers: int
    needs_log: int
    needs_tallies: int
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
    following: Places
    """The next offer in its slot; after the latest, the first."""
    slots: Records[Slot]
    touched: Places
    """The numbers of the slots in use."""


class Poll(Record):
    """The state of a poll. Voters and votes are counted on from `zero`, so nothing is cleared."""

    needed: int
    spare: int
    """How many votes a rival needs, and how many it can do without."""
    by_rows: int
    weighs: int
    zero: int
    voter: int
    owner: int
    """The current voter, and its transaction."""
    best: int
    """The most votes that any rival has."""
    rivals: int
    unanimous: int
    """How many rivals have a tally, and how many have had every vote, the current one included."""
    awaited: int
    lowest: int
    """If no vote can be spared: how many had every vote before this one, and their lowest site."""
    next_lowest: int


class Tally(Record):
    """The votes for one rival. It is unused if they are below the poll's `zero`."""

    key: int
    votes: int
    voter: int
    """The latest who voted for it."""
    number: int
    """Its row of `Ballots.sums`."""


class Ballots(NamedTuple):
    """What a poll writes."""

    poll: Records[Poll]
    tallies: Records[Tally]
    """A hash table, whose size is a power of 2."""
    sums: Int64Table
    """The rivals' coefficients, if the poll weighs. There is room for no more rivals than this."""
    sites: Int64s
    """For each site, the most votes that a rival there has."""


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
    """A deterministic automaton that reads every word worth searching. With no `starts`, all are.

    Node v has the arcs `starts[v]` to `starts[v + 1]`, whose letters rise. A child may be NONE.
    """

    starts: Int64s
    letters: Int64s
    children: Int64s
    others: Int64s
    """For each node, where the letters lead that it has no arc for."""
    root: int
    holders: Bits
    """If it is a prefix tree, the search can set for each node the bits of its word's holders."""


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
    barred: Int64s
    """Empty, or for each `Word.factor` whether it has an item that no answer may have."""
    target: int
    min_count: Int64s
    """One number, which top-k raises when it counts."""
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
    """Their states and notes. Any of these is followed by room for one `BLOCK` of places."""
    offers: Offers
    ballots: Ballots
    memo: Memo
    out: Nodes
    best: Heap
