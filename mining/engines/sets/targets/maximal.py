"""What maximal itemsets need beyond closed ones: a look ahead, and a test at the leaves.

Merged masks no longer tell how often an excluded letter occurs. So the first frame of a path to
have masks keeps more above its rows on the stack. First comes a copy of their weights, with the
counts as keys. Then come the rows as columns of bits: one for each letter, one of scratch, and one
for each binary digit of the counts.

In a semiring, the look ahead and the test at the leaves add weights in other orders than the search
does. So a test on coefficients must not see rounded sums, or they might disagree.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from fiwa_runtime.intrinsics import bit_count, bit_length, column_of, lowest_bit, natural
from fiwa_runtime.jit import external
from mining.data.arrays import Int64s
from mining.engines.sets.workspace import MASK_BITS, Frame, Job, Workspace, low_bits, run_of
from semiring.compiled.operations import Weights, clear, copy, count_of, passes, plus


@external
def has_test() -> bool:
    """Whether a word must pass a test on its coefficient, and not only have the least count."""


def room_for_columns(rows: int) -> int:
    """The most places kept for 64 rows: their copy, 64 letters, the scratch, and 63 digits."""
    return 3 * MASK_BITS * ((rows + 63) // 64)


def look_ahead(job: Job, w: Workspace, frame: Frame) -> None:
    """If the first n letters are frequent together, only the last of them is worth branching on.

    Whatever lies below an earlier one can still take the last.
    """
    letters = frame.end - frame.first
    for run in range(letters + 1):
        clear(w.supports, run)
    for row in range(frame.rows, frame.rows_end):
        key, run = w.rows.keys[row], 0
        if frame.masked_since:
            run = min(lowest_bit(~key), letters)
        elif job.words:
            while run < letters and _holds(w, frame, row, w.arcs[frame.first + run].letter):
                run += 1
        else:
            while run < letters and w.rows.entries[key + run] == w.arcs[frame.first + run].letter:
                run += 1
        plus(job.K, w.supports, run, w.rows.weights, row)
    while letters > 1 and not passes(job.K, job.min_count, w.supports, letters):
        letters -= 1
        plus(job.K, w.supports, letters, w.supports, letters + 1)
    frame.next = frame.first + letters - 1


def keep_columns(w: Workspace, frame: Frame) -> None:
    """Transpose a frame's masks, before they are merged."""
    rows, letters, heaviest = frame.rows_end - frame.rows, frame.arcs_top - frame.first, 0
    counts = w.rows.keys[frame.rows_end :]
    for row in range(rows):
        counts[row] = count_of(w.rows.weights, frame.rows + row)
        heaviest |= counts[row]
        if has_test():
            copy(w.rows.weights, frame.rows_end + row, w.rows.weights, frame.rows + row)
    words = frame.words = (rows + 63) // 64
    frame.digits = bit_length(heaviest)
    frame.rows_top += (64 + letters + 1 + frame.digits) * words
    columns, planes = counts[64 * words :], (letters + 1) * words
    for word in range(words):
        first, present = frame.rows + 64 * word, low_bits(min(64, rows - 64 * word))
        for bit in range(letters):
            columns[natural(bit * words + word)] = column_of(w.rows.keys, first, bit) & present
        for bit in range(frame.digits):
            columns[planes + bit * words + word] = column_of(counts, 64 * word, bit) & present
    for bit in range(letters):
        w.column[w.arcs[frame.first + bit].letter] = bit


def extends(job: Job, w: Workspace, frame: Frame) -> bool:
    """Whether the word of a leaf stays frequent with some excluded letter."""
    if not frame.masked_since:
        return frame.arcs_top > frame.end
    origin = w.frames[frame.masked_since]
    words, digits = origin.words, origin.digits
    planes = origin.rows_top - digits * words
    tids = w.rows.keys[planes - words : planes]
    start = planes - (origin.arcs_top - origin.first + 1) * words
    columns, weights = w.rows.keys[start:], w.rows.weights[start - 64 * words :]
    for i in range(len(tids)):
        tids[i] = -1
    for above in range(frame.masked_since, frame.depth):
        column = columns[w.column[w.arcs[w.frames[above].next].letter] * words :]
        for i in range(len(tids)):
            tids[i] &= column[i]
    for above in range(frame.depth - 1, frame.masked_since - 1, -1):
        for arc in range(w.frames[above].next + 1, w.frames[above].arcs_top):
            column, support = columns[w.column[w.arcs[arc].letter] * words :], 0
            for digit in range(digits):
                support += _overlap(tids, column, w.rows.keys[planes + digit * words :]) << digit
            w.cursor[0].work += words // 4
            if support >= job.min_count and _passes_test(job, w, weights, tids, column):
                return True
    return False


def _passes_test(job: Job, w: Workspace, weights: Weights, tids: Int64s, column: Int64s) -> bool:
    """Whether the rows that are in two columns pass the test on coefficients, if there is one."""
    if not has_test():
        return True
    clear(w.spare, 0)
    for word in range(len(tids)):
        rows = tids[word] & column[word]
        w.cursor[0].work += bit_count(rows)
        while rows:
            plus(job.K, w.spare, 0, weights, 64 * word + lowest_bit(rows))
            rows &= rows - 1
    return passes(job.K, job.min_count, w.spare, 0)


def _holds(w: Workspace, frame: Frame, row: int, letter: int) -> bool:
    word = w.rows.keys[run_of(frame, letter // MASK_BITS) + row - frame.rows]
    return bool(word >> (letter & 63) & 1)


def _overlap(first: Int64s, second: Int64s, third: Int64s) -> int:
    count = 0
    for i in range(len(first)):
        count += bit_count(first[i] & second[i] & third[i])
    return count
