"""Derivatives of dense data whose rows keep their excluded letters: a row is a few masks.

Whole rows share no prefixes, so as lists each letter would read every entry of its rows. Here they
are read 64 letters at a time. Word k of a row has the letters from 64·k on, and the rows' words k
lie together in a run, which has one place to spare.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import BLOCK, natural
from mining.engines.sets.derivatives.lists import frequent_letters, open_with_excluded
from mining.engines.sets.derivatives.masks import squeeze_out
from mining.engines.sets.targets.hooks import on_first_masks
from mining.engines.sets.targets.maximal import room_for_columns
from mining.engines.sets.workspace import MASK_BITS, Frame, Job, Rows, Workspace, run_of
from semiring.compiled.operations import clear, copy, sum_by_bit


def room_for_dense(job: Job, parent: Frame) -> int:
    """The places that a derivative can take: its runs, or at last one of them and the columns."""
    rows = parent.rows_end - parent.rows
    return job.words * (rows + 1) + room_for_columns(rows)


def derive_dense(job: Job, w: Workspace, source: Rows, parent: Frame, frame: Frame) -> bool:
    """Open the frame of the parent's next arc. False if an excluded letter is in all its rows."""
    stop, letter = len(job.codes), w.arcs[parent.next].letter
    own = source.keys[run_of(parent, letter // MASK_BITS) :][: parent.rows_end - parent.rows]
    bit, weights, rows = letter & 63, w.rows.weights[frame.rows :], 0
    for row in range(len(own)):
        rows += own[row] >> bit & 1
    frame.rows_end += rows
    for word in range(job.words):
        above, keys = source.keys[run_of(parent, word) :], w.rows.keys[run_of(frame, word) :]
        size = 0
        for row in range(len(own)):
            keys[natural(size)] = above[row]
            copy(weights, size, source.weights, parent.rows + row)
            size += own[row] >> bit & 1
        for first in range(0, min(MASK_BITS, stop - word * MASK_BITS), BLOCK):
            sum_by_bit(job.K, w.sums[word * MASK_BITS :], first, keys, weights, rows)
    clear(w.sums, letter)
    found = frequent_letters(job, w, w.seen[:stop], stop)
    if not open_with_excluded(job, w, frame, letter, found):
        return False
    if frame.end > frame.first:
        _keep_letters(job, w, frame)
    return True


def _keep_letters(job: Job, w: Workspace, frame: Frame) -> None:
    """Keep only the letters of the frame's arcs; and if they fit, make each row one mask."""
    fits, arc = frame.arcs_top - frame.first <= MASK_BITS, frame.first
    joined = w.rows.keys[frame.rows : frame.rows_end]
    for word in range(job.words):
        keys, below, kept = w.rows.keys[run_of(frame, word) :][: len(joined)], arc - frame.first, 0
        while arc < frame.arcs_top and w.arcs[arc].letter // MASK_BITS == word:
            kept |= 1 << (w.arcs[arc].letter & 63)
            arc += 1
        if not fits:
            for row in range(len(keys)):
                keys[row] &= kept
        elif kept:
            squeeze_out(keys, ~kept)
            for row in range(len(keys)):
                joined[row] = (joined[row] if below else 0) | keys[row] << below
    frame.rows_top = frame.rows_end if fits else run_of(frame, job.words)
    if fits:
        on_first_masks(w, frame)
