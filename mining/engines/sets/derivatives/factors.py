"""Derivatives when items have weights: rows are lists, and each entry has its factor.

The derivative by a letter multiplies a row's weight by that letter's factor. So a letter in every
row is no factor of the series, and rows with the same letters can be merged in two cases alone:

- a factor depends on the item only, and so the rows have the same factors;
- the weights are *additive*: ⊗ is ⊕, so that the sum of products is the product of the sums.

Additive weights grow with the word, so the test is not applied to a word's own coefficient. It is
applied to what its rows would weigh with all the letters that they can still take. These are the
two bounds of EFIM (Zida, Fournier-Viger, Lin, Wu and Tseng, 2015).
"""

from __future__ import annotations

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.intrinsics import AHEAD, bit_length, natural, prefetch, scatter
from mining.engines.sets.derivatives.lists import (
    LENGTH_BITS,
    LENGTH_MASK,
    frequent_letters,
    make_lists,
)
from mining.engines.sets.derivatives.masks import RECENT_BITS
from mining.engines.sets.frames import open_frame
from mining.engines.sets.workspace import Arc, Frame, Job, Letters, Rows, Workspace
from semiring.compiled.operations import (
    Weights,
    clear,
    copy,
    copy_factor,
    count_of,
    is_additive,
    plus,
    plus_factor,
    times,
)


def derive_factors(job: Job, w: Workspace, source: Rows, arc: Arc, frame: Frame) -> None:
    """Open the frame of an arc."""
    met = 0
    for row in range(natural(arc.first), arc.end):
        ahead = source.keys[natural(min(row + AHEAD, arc.end - 1))] >> LENGTH_BITS
        prefetch(source.entries, ahead)
        prefetch(source.factors, ahead * source.factors.shape[1])
        start, end = _span(source, row)
        if arc.letter > arc.end - arc.first:  # Or else it is quicker to look at every letter.
            met = _note_letters(w, source.entries[start:end], met)
        add_row(job.K, source, row, start, end, w.sums, w.spare)
    met = met if arc.letter > arc.end - arc.first else arc.letter
    open_frame(job, w, frame, frequent_letters(job, w, w.seen[:met], arc.letter))
    if frame.end > frame.first:
        _keep_rows(job, w, source, arc, frame)
        _list_rows(job, w, frame)


def add_row(
    K: Int64s, rows: Rows, row: int, start: int, end: int, sums: Weights, spare: Weights
) -> None:
    """Add a row's part to the sum of each of its letters."""
    if is_additive():
        copy(spare, 0, rows.weights, row)
        for entry in range(start, end):
            times(K, spare, 0, spare, 0, rows.factors, entry)
    for entry in range(natural(start), end):
        letter = rows.entries[natural(entry)]
        if not is_additive():
            times(K, spare, 0, rows.weights, row, rows.factors, entry)
        plus(K, sums, letter, spare, 0)


def add_up(job: Job, w: Workspace, source: Rows, arc: Arc, frame: Frame) -> None:
    """Find the coefficient of a word whose arc has only a bound."""
    clear(w.path, frame.depth)
    for row in range(arc.first, arc.end):
        plus(job.K, w.path, frame.depth, source.weights, row)


def deliver_products(
    K: Int64s, rows: Rows, first: int, end: int, places: Int64s, bounds: Weights, spare: Weights
) -> None:
    """As `lists.deliver`. If weights are additive, add to each letter's bound on its branch.

    Otherwise an arc's coefficient is known, and a row with no letters left need not be listed.
    """
    for row in range(first, end):
        start = rows.keys[row]
        copy(spare, 0, rows.weights, row)
        for entry in range(natural(start + (not is_additive())), rows.keys[row + 1] - 1):
            letter = rows.entries[natural(entry)]
            place = natural(places[letter])
            places[letter] += 1
            rows.keys[place] = start << LENGTH_BITS | entry - start
            times(K, rows.weights, place, rows.weights, row, rows.factors, entry)
            if is_additive():
                times(K, spare, 0, spare, 0, rows.factors, entry)
                plus(K, bounds, letter, spare, 0)


def _note_letters(w: Workspace, letters: Letters, met: int) -> int:
    """Those that have no sum yet join the `met` letters in `seen`."""
    for letter in letters:
        w.seen[natural(met)] = letter
        met += count_of(w.sums, letter) == 0
    return met


def _span(source: Rows, row: int) -> tuple[int, int]:
    key = source.keys[natural(row)]
    return key >> LENGTH_BITS, (key >> LENGTH_BITS) + (key & LENGTH_MASK)


def _keep_rows(job: Job, w: Workspace, source: Rows, arc: Arc, frame: Frame) -> None:
    """Copy the rows, with only the letters of the frame's arcs. `tally` gets 1 + their numbers."""
    for i in range(frame.first, frame.end):
        w.tally[w.arcs[i].letter] = 1
    rows, bits = w.rows, min(bit_length(arc.end - arc.first) + 3, RECENT_BITS)
    rows.keys[frame.rows] = frame.entries_top
    for row in range(arc.first, arc.end):
        start, end = _span(source, row)
        top, digest = frame.entries_top, 0
        for entry in range(natural(start), end):
            letter = rows.entries[natural(top)] = source.entries[natural(entry)]
            copy_factor(rows.factors, top, source.factors, entry)
            kept = w.tally[letter] > 0
            top += kept
            digest += kept * (letter + 1) << (letter & 31)
        size = top - frame.entries_top
        if size == 0 or (
            job.merges and _merged(job, w, source, row, frame, size, scatter(digest, bits))
        ):
            continue
        for letter in rows.entries[frame.entries_top : top]:
            w.tally[letter] += 1
        copy(rows.weights, frame.rows_end, source.weights, row)
        frame.rows_end += 1
        rows.keys[frame.rows_end] = frame.entries_top = frame.entries_top + size + 1


def _merged(
    job: Job, w: Workspace, source: Rows, row: int, frame: Frame, size: int, slot: int
) -> bool:
    """Add the row just copied to the last one that had its hash, if that has the same letters."""
    rows, new, twin = w.rows, frame.entries_top, natural(frame.rows + w.recent[natural(slot)])
    same = twin < frame.rows_end and rows.keys[twin + 1] - rows.keys[twin] == size + 1
    old = rows.keys[twin] if same else new
    for i in range(size * same):
        same &= rows.entries[natural(old + i)] == rows.entries[natural(new + i)]
    if not same:
        w.recent[slot] = frame.rows_end - frame.rows
        return False
    plus(job.K, rows.weights, twin, source.weights, row)
    for i in range(size * is_additive()):
        plus_factor(job.K, rows.factors, old + i, rows.factors, new + i)
    return True


def _list_rows(job: Job, w: Workspace, frame: Frame) -> None:
    make_lists(w, frame)
    deliver_products(job.K, w.rows, frame.rows, frame.rows_end, w.tally, w.sums, w.spare)
    for i in range(frame.first, frame.end):
        letter = w.arcs[i].letter
        w.arcs[i].end, w.tally[letter] = w.tally[letter], 0
        if is_additive():
            copy(w.coefficients, i, w.sums, letter)
            clear(w.sums, letter)
