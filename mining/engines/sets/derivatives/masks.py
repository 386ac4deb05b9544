"""Derivatives with at most 64 letters: a row is a mask whose bit i is the arc `first + i`."""

from __future__ import annotations

from fiwa_runtime.intrinsics import BLOCK, bit_length, natural, scatter
from mining.data.arrays import Int64s
from mining.engines.sets.frames import open_frame
from mining.engines.sets.targets.hooks import keeps_excluded
from mining.engines.sets.workspace import Frame, Job, Workspace, low_bits
from semiring.compiled.operations import (
    clear,
    copy,
    plus,
    sum_by_bit,
)

RECENT_BITS = 17
"""The size of the hash table that finds equal rows."""

FEWEST_TO_MERGE = 3
"""With fewer letters to branch on, merging costs more than it saves."""


def derive_masks(job: Job, w: Workspace, parent: Frame, frame: Frame) -> bool:
    """Open the frame of the parent's next arc. False if an excluded letter is in all its rows."""
    bit = parent.next - parent.first
    if bit == 0 and not keeps_excluded():
        return True
    keys, weights = w.rows.keys[frame.rows :], w.rows.weights[frame.rows :]
    above = w.rows.keys[parent.rows : parent.rows_end]
    above_weights = w.rows.weights[parent.rows :]
    wanted = -1 if keeps_excluded() else low_bits(bit)
    size, common = 0, -1
    for row in range(len(above)):
        key = above[row]
        keys[natural(size)], holds = key & wanted, key >> bit & 1
        copy(weights, size, above_weights, row)
        size += holds
        common &= key | holds - 1
    keys = keys[:size]
    if keeps_excluded() and common & ~low_bits(bit + 1):
        return False
    arcs = w.arcs[natural(parent.first) :]
    for i in range(bit):
        w.seen[i] = arcs[i].letter
    for first in range(0, bit, BLOCK):
        sum_by_bit(job.K, w.supports, first, keys, weights, size)
    kept = open_frame(job, w, frame, bit)
    if kept:
        squeeze_out(keys, low_bits(bit + keeps_excluded()) & ~kept)
        frame.rows_end = frame.rows_top = frame.rows + size
    return True


def merge_equal_rows(job: Job, w: Workspace, frame: Frame) -> None:
    """Make one row of those that agree on the letters still to try: the rest are intersected.

    Each row is added to the last one that has its hash, and a collision only leaves equal rows
    apart. Finding those last rows first lets the CPU overlap the steps of the second loop. Rows
    with none of the letters are dropped.
    """
    if frame.end - frame.first < FEWEST_TO_MERGE:
        return
    keys = w.rows.keys[frame.rows : frame.rows_end]
    weights = w.rows.weights[frame.rows : frame.rows_end]
    compared = low_bits(frame.end - frame.first)
    bits = min(bit_length(len(keys)) + 5, RECENT_BITS)
    for row in range(len(keys)):
        w.recent[natural(scatter(keys[row] & compared, bits))] = row
    size = 0
    for row in range(len(keys)):
        key = keys[row]
        last = natural(w.recent[natural(scatter(key & compared, bits))])
        stays = (last == row) | ((keys[last] ^ key) & compared != 0)
        copy(w.spare, 0, weights, row)
        place = natural(row if stays else last)  # A row that stays is written anew below.
        clear(weights, row)
        plus(job.K, weights, place, w.spare, 0)
        if keeps_excluded():
            keys[place] &= key
        keys[natural(size)] = key
        copy(weights, size, w.spare, 0)
        size += stays & (key & compared != 0)
    if frame.rows_top == frame.rows_end:
        frame.rows_top = frame.rows + size
    frame.rows_end = frame.rows + size


def squeeze_out(keys: Int64s, dropped: int) -> None:
    """Remove some bits from each mask, a run at a time, and move the higher ones down."""
    while dropped:
        top = bit_length(dropped)
        bottom = bit_length(~dropped & low_bits(top))
        below, run = ~(-1 << bottom), top - bottom
        above = low_bits(64 - run) & ~below  # >> copies the highest bit
        for row in range(len(keys)):
            keys[row] = (keys[row] & below) | ((keys[row] >> run) & above)
        dropped &= below
