"""PrefixSpan, compiled. Equal states are found again in a table, and become one node.

The entries of all the events are laid end to end, and a position is an index into them. A state is
the rising positions at which a pattern ends. A letter is an item's number, plus the number of
items if it is a join. Indexes are unsigned, which spares Numba a test for negative ones.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import NONE
from mining.results.circuit.structure import Circuit
from mining.runtime.jit import Kernel
from mining.runtime.records import Record, Records

Indexes: TypeAlias = NDArray[np.uint32]


_NEXT, _NODE, _DEPTH, _SIZE, _HEADER = range(5)
"""The fields of an entry of the memo's log. Its length varies, so it cannot be a `Record`."""


class Word(Record):
    """A word on the stack, which ends with `letter`."""

    letter: int
    count: int
    start: int
    end: int
    """Its state is `pool[start:end]`."""
    depth: int
    parent: int
    first: int
    """Its children are the words from here on; NONE until it has been visited."""
    node: int
    hash: int


class Cursor(Record):
    """The current word, and how many words, nodes and numbers of the memo's log are in use."""

    word: int
    top: int
    nodes: int
    logged: int
    log_is_full: int


class Job(NamedTuple):
    """The data and the question. After the entries comes a position for each sequence's start."""

    codes: Indexes
    owner: Indexes
    """For each position, its sequence."""
    near: Indexes
    far: Indexes
    """For each position, the entries `near` to `far` may start the next event."""
    event_end: Indexes
    earliest_only: bool
    """Whether a state needs only the first position in each sequence."""
    min_count: int
    max_len: int
    """0 for no limit."""


class Buckets(NamedTuple):
    """Letter a's positions are `found[base[a]:fill[a]]`. All are empty between two scans."""

    found: Indexes
    base: Indexes
    fill: Indexes
    latest: Indexes
    """One more than the last position at which each letter was seen, or 0."""
    touched: Indexes


class Memo(NamedTuple):
    """Chains of finished states. An entry of the log is a header, and then the positions."""

    heads: Indexes
    log: Indexes


class Stack(NamedTuple):
    """The words from the root to the current one, each with its siblings, and their states."""

    words: Records[Word]
    pool: Indexes
    cursor: Records[Cursor]
    part: int
    parts: int
    """Of the root's children, this search takes every `parts`-th, from number `part`."""


@Kernel
def explore(job: Job, buckets: Buckets, stack: Stack, memo: Memo, out: Circuit, fuel: int) -> None:
    """Search on, until the root is finished, the fuel is spent or some array is nearly full."""
    at, letters = stack.cursor[0], len(buckets.base)
    while at.word != NONE and fuel > 0 and not at.log_is_full:
        if (
            at.top + letters > len(stack.words)
            or stack.words[at.top - 1].end + len(buckets.found) > len(stack.pool)
            or at.nodes + 1 == len(out.starts)
            or out.starts[at.nodes] + letters > len(out.letters)
        ):
            return
        word = stack.words[at.word]
        state, depth = stack.pool[word.start : word.end], word.depth if job.max_len else 0
        fuel -= len(state)
        if word.first == NONE:
            _recall(memo, word, state, depth)
            word.first = at.top
            if word.node == NONE and (word.depth < job.max_len or not job.max_len):
                touched, scanned = _scan(job, buckets, state)
                _push_frequent(job, buckets, touched, stack)
                fuel -= scanned
            if at.top > word.first:
                at.word = word.first
                continue
        if word.node == NONE:
            _add_node(out, word, stack)
            _remember(memo, word, state, depth, at)
        at.word = at.word + 1 if at.word + 1 < at.top else word.parent


def _scan(job: Job, buckets: Buckets, state: Indexes) -> tuple[int, int]:
    """Deal what may follow a state into the buckets. Returns how many got some, and the work."""
    touched = scanned = done = 0
    for position in state:
        near, far = max(job.near[position], done), job.far[position]
        touched = _deal(job, buckets, near, far, 0, touched)
        scanned, done = scanned + far - near, far
        if not job.earliest_only:
            joins = len(buckets.base) // 2
            touched = _deal(job, buckets, position + 1, job.event_end[position], joins, touched)
    return touched, scanned


def _deal(job: Job, buckets: Buckets, start: int, end: int, shift: int, touched: int) -> int:
    """Add some entries to their buckets, with no branch to mispredict."""
    repeat = start if job.earliest_only else len(job.codes)
    for position in range(start, end):
        letter = np.uint32(job.codes[np.uint32(position)] + shift)
        latest, fill = buckets.latest[letter], buckets.fill[letter]
        buckets.found[fill], buckets.fill[letter] = position, fill + (latest <= repeat)
        buckets.latest[letter], buckets.touched[np.uint32(touched)] = position + 1, letter
        touched += latest == 0
    return touched


def _push_frequent(job: Job, buckets: Buckets, touched: int, stack: Stack) -> None:
    """Empty the buckets, and put the frequent ones on the stack as the current word's children."""
    at, frequent = stack.cursor[0], 0
    for letter in buckets.touched[:touched]:
        state = buckets.found[buckets.base[letter] : buckets.fill[letter]]
        buckets.fill[letter], buckets.latest[letter] = buckets.base[letter], 0
        count = len(state)
        if count >= job.min_count and not job.earliest_only:
            for i in range(1, len(state)):
                count -= job.owner[state[i]] == job.owner[state[i - 1]]
        if count < job.min_count:
            continue
        frequent += 1
        if at.word == 0 and frequent % stack.parts != stack.part:
            continue
        child, start = stack.words[at.top], stack.words[at.top - 1].end
        child.letter, child.count, child.start, child.end = letter, count, start, start + len(state)
        child.depth, child.parent = stack.words[at.word].depth + 1, at.word
        child.first = child.node = NONE
        _copy(state, stack.pool[start:])
        at.top += 1


def _add_node(out: Circuit, word: Word, stack: Stack) -> None:
    """Take a word's children off the stack, and make them the arcs of its node."""
    at = stack.cursor[0]
    arc = out.starts[at.nodes]
    for row in range(word.first, at.top):
        out.letters[arc], out.children[arc] = stack.words[row].letter, stack.words[row].node
        arc += 1
    out.counts[at.nodes], out.starts[at.nodes + 1] = word.count, arc
    word.node, at.nodes, at.top = at.nodes, at.nodes + 1, word.first


def _recall(memo: Memo, word: Word, state: Indexes, depth: int) -> None:
    """Give a word the node of an equal state, if there is one. The positions themselves decide."""
    mixed = depth
    for i in range(len(state)):
        mixed += (state[i] ^ (state[i] >> 7)) * (state[i] + i + 1)
    word.hash = (mixed * 0x2545F4914F6CDD1D) >> 24
    record = memo.heads[word.hash & (len(memo.heads) - 1)]
    while record and word.node == NONE:
        known = memo.log[record:]
        if known[_DEPTH] == depth and known[_SIZE] == len(state):
            same = 0
            while same < len(state) and known[_HEADER + same] == state[same]:
                same += 1
            if same == len(state):
                word.node = known[_NODE]
        record = known[_NEXT]


def _remember(memo: Memo, word: Word, state: Indexes, depth: int, at: Cursor) -> None:
    record, slot = memo.log[at.logged :], word.hash & (len(memo.heads) - 1)
    if len(record) < _HEADER + len(state):
        at.log_is_full = True
        return
    record[_NEXT], record[_NODE] = memo.heads[slot], word.node
    record[_DEPTH], record[_SIZE] = depth, len(state)
    _copy(state, record[_HEADER:])
    memo.heads[slot] = at.logged
    at.logged += _HEADER + len(state)


def _copy(source: Indexes, target: Indexes) -> None:
    for i in range(len(source)):
        target[i] = source[i]
