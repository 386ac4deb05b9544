"""Equal derivatives are explored once: the optimisation that the paper ends by proposing.

The memo is a cache, emptied when it is full. An entry holds a derivative itself, which is compared
word for word; then the children of its arcs; then the node that it made, with that node's count and
perfect letters. An equal derivative gets the same children, and if the rest agrees, the same node.
"""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from mining.data.arrays import Int64s
from mining.itemsets.engine.workspace import NONE, Job, Record, Workspace
from mining.runtime.intrinsics import bit_length, scatter

FEWEST_LETTERS = 4
"""With fewer letters than this, exploring a derivative is quicker than looking it up."""

WORDS_PER_SLOT = 16

PRICE, REWARD = 16, 48
"""The credit that a look-up costs, and that a hit earns."""


def pays_for_tables(w: Workspace) -> bool:
    """Whether to look up a derivative that a table would finish quickly anyway.

    Look-ups spend credit and hits earn it. With none left, one derivative in PRICE is still tried.
    """
    at = w.cursor[0]
    pays: bool = at.credit >= PRICE
    at.credit += -PRICE if pays else 1
    return pays


def recall(job: Job, w: Workspace, frame: Record, depth: int) -> int:
    """The node of an equal frame, or else NONE.

    With only an equal derivative, the frame is given its children. With neither, it gets an entry.
    """
    at, words, letters = w.cursor[0], w.memo.words, frame.end - frame.first
    entries = w.rows.entries[w.frames[depth - 1].entries_top : frame.entries_top]
    size = 3 + letters + 2 * (frame.rows_end - frame.rows) + len(entries)
    whole = size + 3 + frame.end - frame.free
    if letters < FEWEST_LETTERS or whole > len(words) // 8:
        return NONE
    if at.memo + whole > len(words):
        _forget(w, depth)
    key = words[at.memo : at.memo + size]
    digest = _write_key(w, frame, entries, min(job.max_len - depth, letters), key)
    slot, tag = scatter(digest, bit_length(len(w.memo.slots) - 1)), digest & -1 << 32
    known = w.memo.slots[slot] ^ tag
    if 0 < known < at.memo and _starts_with(words[known:], key):
        at.credit = min(at.credit + REWARD, 64 * PRICE)
        return _reuse(w, frame, words[known + size :])
    w.memo.slots[slot] = tag | at.memo
    frame.memo = at.memo + size
    at.memo += whole
    return NONE


def remember(w: Workspace, frame: Record, node: int) -> None:
    """Complete a frame's entry. No equal frame can come first: those below have fewer letters."""
    if frame.memo:
        found, letters = w.memo.words[frame.memo :], frame.end - frame.first
        for i in range(letters):
            found[i] = w.arcs[frame.first + i].child
        made = found[letters:]
        made[0], made[1], made[2] = node, frame.count, frame.first - frame.free
        for i in range(frame.first - frame.free):
            made[3 + i] = w.arcs[frame.free + i].letter


def _reuse(w: Workspace, frame: Record, found: Int64s) -> int:
    made, perfect = found[frame.end - frame.first :], frame.first - frame.free
    same = made[1] == frame.count and made[2] == perfect
    for i in range(perfect * same):
        same &= made[3 + i] == w.arcs[frame.free + i].letter
    if same:
        return made[0]  # type: ignore[no-any-return]
    for i in range(frame.end - frame.first):
        w.arcs[frame.first + i].child = found[i]
    frame.next = frame.end
    return NONE


def _write_key(w: Workspace, frame: Record, entries: NDArray[Any], reach: int, key: Int64s) -> int:
    """Spell out a derivative that is to be explored `reach` letters deep, and return its hash."""
    letters, rows = frame.end - frame.first, frame.rows_end - frame.rows
    key[0], key[1], key[2] = len(key), letters, reach
    for i in range(letters):
        key[3 + i] = w.arcs[frame.first + i].letter
    _copy(w.rows.weights[frame.rows : frame.rows_end], key[3 + letters :], -1)
    masks = w.rows.keys[frame.rows : frame.rows_end]  # The keys of lists say nothing of the rows.
    _copy(masks, key[3 + letters + rows :], -1 if frame.masked_since else 0)
    _copy(entries, key[3 + letters + 2 * rows :], -1)
    digest = 0
    for i in range(len(key)):
        digest ^= scatter(key[i] ^ i << 20, 64) >> (i & 15)
    return digest


def _forget(w: Workspace, depth: int) -> None:
    w.cursor[0].memo = 1
    for slot in range(len(w.memo.slots)):
        w.memo.slots[slot] = 0
    for above in range(depth):
        w.frames[above].memo = 0


def _copy(source: NDArray[Any], target: Int64s, mask: int) -> None:
    for i in range(len(source)):
        target[i] = source[i] & mask


def _starts_with(words: Int64s, key: Int64s) -> bool:
    different = 0
    for i in range(len(key)):
        different |= words[i] ^ key[i]
    return different == 0
