"""Equal derivatives are explored once: the optimisation that the paper ends by proposing.

The memo is a cache, emptied when it is full. It holds a derivative itself, which is compared word
for word; the children of its arcs; and the node that it made, with that node's weight and perfect
letters. An equal derivative gets the same children, and if the rest agrees, the same node.
"""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from fiwa_runtime.intrinsics import bit_length, scatter
from mining.data.arrays import Int64s
from mining.engines.sets.workspace import BARREN, Entry, Frame, Job, Letters, Workspace
from semiring.compiled.operations import (
    Weights,
    is_exact,
    width,
)

FEWEST_LETTERS = 4
"""With fewer letters than this, exploring a derivative is quicker than looking it up."""

WORDS_PER_ENTRY = 16
"""The memo has one entry, and one slot, for so many words."""

LARGEST_SHARE = 8
"""No derivative may take more than one part in so many of the memo."""

PRICE, REWARD, MOST_CREDIT = 16, 48, 1024
"""The credit that a look-up costs, that a hit earns, and that can be saved up."""


def pays_for_tables(w: Workspace) -> bool:
    """Whether to look up a derivative that a table would finish quickly anyway.

    Look-ups spend credit and hits earn it. With none left, one derivative in PRICE is still tried.
    """
    at = w.cursor[0]
    pays = at.credit >= PRICE
    at.credit += -PRICE if pays else 1
    return pays


def recall(job: Job, w: Workspace, frame: Frame) -> int:
    """The node of an equal frame, or else BARREN.

    With only an equal derivative, the frame is given its children. With neither, it gets an entry.
    """
    at, memo, letters = w.cursor[0], w.memo, frame.end - frame.first
    depth, entries = (
        frame.depth,
        w.rows.entries[w.frames[frame.depth - 1].entries_top : frame.entries_top],
    )
    size = letters + (1 + width()) * (frame.rows_end - frame.rows) + len(entries)
    size += 0 if is_exact() else width() * letters
    whole = size + width() + frame.end - frame.free
    if letters < FEWEST_LETTERS or whole > len(memo.words) // LARGEST_SHARE:
        return BARREN
    if at.memo_words + whole > len(memo.words) or at.memo_entries + 1 == len(memo.entries):
        _forget(w, depth)
    key, reach = memo.words[at.memo_words : at.memo_words + size], min(job.max_len - depth, letters)
    digest = _write_key(w, frame, entries, key) + reach
    slot, tag = scatter(digest, bit_length(len(memo.slots) - 1)), digest & -1 << 32
    if 0 < memo.slots[slot] ^ tag <= at.memo_entries:
        known = memo.entries[memo.slots[slot] ^ tag]
        alike = (known.size == size) & (known.letters == letters) & (known.reach == reach)
        if alike and _starts_with(memo.words[known.start :], key):
            at.credit = min(at.credit + REWARD, MOST_CREDIT)
            return _reuse(w, frame, known)
    frame.memo = at.memo_entries = at.memo_entries + 1
    memo.slots[slot], entry = tag | frame.memo, memo.entries[frame.memo]
    entry.start, entry.size, entry.letters, entry.reach = at.memo_words, size, letters, reach
    at.memo_words += whole
    return BARREN


def remember(w: Workspace, frame: Frame, node: int) -> None:
    """Complete a frame's entry. No equal frame can come first: those below have fewer letters."""
    if frame.memo:
        entry = w.memo.entries[frame.memo]
        entry.node, entry.perfect = node, frame.first - frame.free
        weight, children, perfect = _outcome(w, entry)
        _copy(w.path[frame.depth], weight, -1)
        for i in range(entry.letters):
            children[i] = w.arcs[frame.first + i].child
        for i in range(entry.perfect):
            perfect[i] = w.arcs[frame.free + i].letter


def _outcome(w: Workspace, entry: Entry) -> tuple[Int64s, Int64s, Int64s]:
    """Where an entry's weight is kept, its children, and its perfect letters."""
    words = w.memo.words[entry.start + entry.size :]
    return words, words[width() :], words[width() + entry.letters :]


def _reuse(w: Workspace, frame: Frame, known: Entry) -> int:
    weight, children, perfect = _outcome(w, known)
    same = known.perfect == frame.first - frame.free and _starts_with(weight, w.path[frame.depth])
    for i in range(known.perfect * same):
        same &= perfect[i] == w.arcs[frame.free + i].letter
    if same:
        return known.node
    for i in range(known.letters):
        w.arcs[frame.first + i].child = children[i]
    frame.next = frame.end
    return BARREN


def _write_key(w: Workspace, frame: Frame, entries: Letters, key: Int64s) -> int:
    """Spell out a derivative as its letters, masks, entries and weights. Returns its hash.

    The arcs' coefficients were summed before the rows were merged, so if sums are rounded they are
    spelt out too.
    """
    letters, masks = frame.end - frame.first, w.rows.keys[frame.rows : frame.rows_end]
    for i in range(letters):
        key[i] = w.arcs[frame.first + i].letter
    # The keys of lists say nothing of the rows.
    top = letters + _copy(masks, key[letters:], -1 if frame.masked_since else 0)
    top += _copy(entries, key[top:], -1)
    top += _copy_weights(w.rows.weights[frame.rows : frame.rows_end], key[top:])
    if not is_exact():
        _copy_weights(w.coefficients[frame.first : frame.end], key[top:])
    digest = 0
    for i in range(len(key)):
        digest ^= scatter(key[i] ^ i << 20, 64) >> (i & 15)
    return digest


def _forget(w: Workspace, depth: int) -> None:
    w.cursor[0].memo_entries = w.cursor[0].memo_words = 0
    for slot in range(len(w.memo.slots)):
        w.memo.slots[slot] = 0
    for above in range(depth):
        w.frames[above].memo = 0


def _copy(source: NDArray[Any], target: Int64s, mask: int) -> int:
    """Returns the number of words."""
    for i in range(len(source)):
        target[i] = source[i] & mask
    return len(source)


def _copy_weights(source: Weights, target: Int64s) -> int:
    for row in range(len(source)):
        for word in range(width()):
            target[row * width() + word] = source[row, word]
    return len(source) * width()


def _starts_with(words: Int64s, key: Int64s) -> bool:
    different = 0
    for i in range(len(key)):
        different |= words[i] ^ key[i]
    return different == 0
