"""The terms of a circuit, a batch at a time, in one fixed order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int32Table
from fiwa_runtime.intrinsics import BLOCK, natural
from fiwa_runtime.jit import LONG_STEPS, Kernel
from fiwa_runtime.native.declared import intrinsic
from mining.data.arrays import Int32s, Int64s, ItemsetArrays, sort_rows
from mining.options import Lengths
from mining.results.circuit.counting import Depths, depths
from mining.results.circuit.structure import FREE, Circuit
from series.words import Letter

STEPS_PER_TERM = 10

BATCH_LETTERS = 2**20
"""The default bound on a batch, so that long terms come in smaller ones."""

LONGEST_KEPT_SORTED = 256
"""Up to this length the walk keeps each prefix sorted. Longer itemsets are sorted once listed."""

_PADDING = 2**31 - 1
"""It is greater than every letter, so it stays at the end of a sorted word."""


class _Cursor(NamedTuple):
    """Where a walk stands. Entry n of each array is about the current term's first n letters."""

    length: Int64s
    """One number: the current term's length, or -1 once the walk is over."""
    words: Int32Table
    """Row n holds the n letters, rising, and then _PADDING. A single row holds them as read."""
    node: Int64s
    next_arc: Int64s
    next_free: Int64s
    end_free: Int64s
    free: Int32s
    """The free letters of all the nodes on the path; `next_free` to `end_free` are untried."""


class _Batch(NamedTuple):
    offsets: Int64s
    codes: Int32s
    counts: Int64s


def batches(
    circuit: Circuit,
    items: tuple[Letter, ...],
    lengths: Lengths,
    total: int,
    size: int,
    *,
    commuting: bool,
    letters: int | None = None,
) -> Iterator[ItemsetArrays]:
    """The first `total` non-empty terms of these lengths, in batches of up to `size`.

    A term's letters rise if they are `commuting`, and otherwise come in the order they are read.
    A batch ends early once it holds more than `letters` of them.
    """
    below, letters = depths(circuit), letters or BATCH_LETTERS
    lengths = lengths.within(Lengths(1, int(below.longest[-1])))
    if lengths.least > lengths.most:
        return
    frames = np.zeros((4, lengths.most + 1), np.int64)
    kept_sorted = commuting and lengths.most <= LONGEST_KEPT_SORTED
    shape = lengths.most + 1 if kept_sorted else 1, (lengths.most // BLOCK + 1) * BLOCK
    words = np.full(shape, _PADDING, np.int32)
    free = np.empty(below.longest[-1], np.int32)
    cursor = _Cursor(np.zeros(1, np.int64), words, frames[0], frames[1], frames[2], frames[3], free)
    _enter(circuit, cursor, 0, circuit.root, 0)
    # The whole job decides whether to compile, and one batch whether a call is a long one.
    each = max(STEPS_PER_TERM, lengths.least, int(below.shortest[-1]))
    steps = max(min(total * each, LONG_STEPS), min(size, total) * STEPS_PER_TERM)
    fill = (_fill_sorted if kept_sorted else _fill_as_read).suited_to(steps)
    while total and cursor.length[0] >= 0:
        room = min(size, total, letters)
        # `_fill` starts a term only while the longest would still fit, with a BLOCK to spare.
        codes = np.empty(min(room * lengths.most, letters + lengths.most) + BLOCK, np.int32)
        batch = _Batch(np.empty(room + 1, np.int64), codes, np.empty(room, np.int64))
        listed = fill(circuit, below, lengths, cursor, batch)
        total -= listed
        codes = codes[: batch.offsets[listed]]
        terms = ItemsetArrays(items, batch.offsets[: listed + 1], codes, batch.counts[:listed])
        yield sort_rows(terms) if commuting and not kept_sorted else terms


@Kernel
def _fill_sorted(
    circuit: Circuit, below: Depths, lengths: Lengths, at: _Cursor, batch: _Batch
) -> int:
    return _fill(circuit, below, lengths, at, batch, True)


@Kernel
def _fill_as_read(
    circuit: Circuit, below: Depths, lengths: Lengths, at: _Cursor, batch: _Batch
) -> int:
    """A kernel of its own, so that neither has to test at every step which of the two it is."""
    return _fill(circuit, below, lengths, at, batch, False)


def _fill(
    circuit: Circuit, below: Depths, lengths: Lengths, at: _Cursor, batch: _Batch, kept_sorted: bool
) -> int:
    """Walk on until the batch is full, and return the number of terms in it."""
    n, listed, used = at.length[0], 0, 0
    batch.offsets[0] = 0
    last_start = len(batch.codes) - BLOCK - lengths.most
    while n >= 0 and listed < len(batch.counts) and used <= last_start:
        n, listed, used = natural(n), natural(listed), natural(used)
        node, untried = natural(at.node[n]), at.end_free[n] - at.next_free[n]
        if n < lengths.most and untried > 0 and n + untried >= lengths.least:
            letter = _take_free(circuit, at, n)
        elif n < lengths.most and at.next_arc[n] < circuit.starts[node + 1]:
            arc = natural(at.next_arc[n])
            letter, node = circuit.letters[arc], natural(circuit.children[arc])
            at.next_arc[n] += 1
            if below.longest[node] < max(0, lengths.least - n - 1 - at.end_free[n]):
                continue
            if below.shortest[node] > lengths.most - n - 1:
                continue
            _enter(circuit, at, n + 1, node, at.end_free[n])
        else:
            n -= 1
            continue
        if kept_sorted:
            _insert(at.words[n], n, letter, at.words[n + 1], batch.codes[used:])
        else:
            at.words[0, n] = letter
        n += 1
        if n >= lengths.least and circuit.counts[node]:
            for i in range(0 if kept_sorted else n):
                batch.codes[used + i] = at.words[0, i]
            batch.counts[listed] = circuit.counts[node]
            listed, used = listed + 1, used + n
            batch.offsets[listed] = used
    at.length[0] = n
    return listed


def _enter(circuit: Circuit, at: _Cursor, n: int, node: int, end_free: int) -> None:
    """Arrive at a node. If it has a term, any subset of the path's free letters may join it."""
    arc = natural(circuit.starts[node])
    while arc < circuit.starts[node + 1] and circuit.children[arc] == FREE:
        at.free[end_free] = circuit.letters[arc]
        arc, end_free = arc + 1, end_free + 1
    at.node[n], at.next_arc[n], at.end_free[n] = node, arc, end_free
    at.next_free[n] = 0 if circuit.counts[node] else end_free


def _take_free(circuit: Circuit, at: _Cursor, n: int) -> int:
    """Add the next free letter. From there on only later free letters may follow."""
    at.next_free[n] += 1
    at.node[n + 1], at.next_arc[n + 1] = at.node[n], circuit.starts[at.node[n] + 1]
    at.next_free[n + 1], at.end_free[n + 1] = at.next_free[n], at.end_free[n]
    return at.free[at.next_free[n] - 1]  # type: ignore[no-any-return]


def _insert(word: Int32s, n: int, letter: int, longer: Int32s, copy: Int32s) -> None:
    """Write the sorted word with one more letter, twice, and without a branch to mispredict."""
    done = _insert_in_block(word, 0, letter, longer, copy)
    while done <= n:
        done += _insert_in_block(word, done, max(word[done - 1], letter), longer, copy)


_BLOCK = f"<{BLOCK} x i32>"


@intrinsic(f"""
    %from = getelementptr i32, ptr %word, i64 %at
    %block = load {_BLOCK}, ptr %from, align 4
    %narrow = trunc i64 %letter to i32
    %one = insertelement {_BLOCK} poison, i32 %narrow, i32 0
    %all = shufflevector {_BLOCK} %one, {_BLOCK} poison, {_BLOCK} zeroinitializer
    %before = shufflevector {_BLOCK} %all, {_BLOCK} %block,
        {_BLOCK} <{", ".join(f"i32 {BLOCK - 1 + i}" for i in range(BLOCK))}>
    %carried = call {_BLOCK} @llvm.smax.v{BLOCK}i32({_BLOCK} %before, {_BLOCK} %all)
    %sorted = call {_BLOCK} @llvm.smin.v{BLOCK}i32({_BLOCK} %block, {_BLOCK} %carried)
    %first = getelementptr i32, ptr %longer, i64 %at
    store {_BLOCK} %sorted, ptr %first, align 4
    %second = getelementptr i32, ptr %copy, i64 %at
    store {_BLOCK} %sorted, ptr %second, align 4
    ret i64 {BLOCK}
""")
def _insert_in_block(word: Int32s, at: int, letter: int, longer: Int32s, copy: Int32s) -> int:
    """Insert a letter among the BLOCK from `at` on, and drop the greatest. Returns BLOCK."""
    block = slice(at, at + BLOCK)
    longer[block] = copy[block] = sorted([int(letter), *word[block].tolist()])[:BLOCK]
    return BLOCK
