"""Discover-FI over right derivatives, with a stack of frames in place of recursion."""

from __future__ import annotations

from mining.itemsets.engine.frames import close_frame
from mining.itemsets.engine.generators import follow
from mining.itemsets.engine.in_place import extend
from mining.itemsets.engine.lists import (
    count_letters,
    gather,
    keep_as_lists,
    open_with_excluded,
    size_of,
    turn_into_masks,
)
from mining.itemsets.engine.masks import derive_masks, merge_equal_rows
from mining.itemsets.engine.maximal import extends, keep_columns, look_ahead
from mining.itemsets.engine.sharing import pays_for_tables, recall, remember
from mining.itemsets.engine.subsets import finish_by_table, suits_table
from mining.itemsets.engine.workspace import ALL, GENERATORS, MAXIMAL, NONE, Job, Record, Workspace
from mining.results.circuit.structure import Circuit
from mining.runtime.intrinsics import take_number
from mining.runtime.jit import Kernel

SLICE = 10_000_000
"""The work, in rows and entries handled, after which the kernel returns: some tens of ms."""

OPENED, PRUNED, NO_ROOM = range(3)


@Kernel
def search(job: Job, w: Workspace, out: Circuit) -> bool:
    """Work on until there is no task left (True), or the slice is over or an array full (False)."""
    at = w.cursor[0]
    at.work = 0
    while at.work < SLICE and _has_room(job, w):
        parent = w.frames[at.depth]
        if parent.next < parent.end:  # for all a: the word wa is frequent
            frame = w.frames[at.depth + 1]
            outcome = _derive(job, w, parent, frame)
            if outcome == NO_ROOM:
                return False
            if outcome == OPENED and (job.in_place or _prepare(job, w, out, frame)):
                at.depth += 1  # Discover-FI(S, s, wa)
            else:
                parent.next += 1
        elif at.depth:
            node = close_frame(job, w, out, parent)
            remember(w, parent, node)
            at.depth -= 1
            above = w.frames[at.depth]
            w.arcs[above.next].child = node
            above.next += 1
        elif not _next_task(job, w):
            return True
    return False


def most_written(job: Job) -> int:
    """More than the nodes, and the arcs, that one step can write. A table checks for itself."""
    return len(job.codes) + 2


def _has_room(job: Job, w: Workspace) -> bool:
    """Whether one more step is sure to fit. Rows are checked when their number is known."""
    at, step = w.cursor[0], most_written(job)
    return (  # type: ignore[no-any-return]
        (at.nodes + step <= at.nodes_end)
        & (at.arcs + step <= at.arcs_end)
        & (w.frames[at.depth].arcs_top + len(job.codes) < len(w.arcs))
        & (at.generators + len(job.codes) <= len(w.generators.keys))
    )


def _next_task(job: Job, w: Workspace) -> bool:
    """Hand in the root's one arc, and take another."""
    at, root = w.cursor[0], w.frames[0]
    if root.end:
        job.tasks[at.task].child = w.arcs[0].child
    at.task = take_number(job.next_task)
    if at.task >= len(job.tasks):
        return False
    w.arcs[0] = job.tasks[at.task]
    root.next, root.end, root.arcs_top = 0, 1, 1
    return True


def _derive(job: Job, w: Workspace, parent: Record, frame: Record) -> int:
    """Take the derivative by the parent's next letter, and find its frequent extensions."""
    at, arc = w.cursor[0], w.arcs[parent.next]
    frame.count, frame.memo, frame.masked_since = arc.support, 0, parent.masked_since
    frame.free = frame.first = frame.next = frame.end = frame.arcs_top = parent.arcs_top
    frame.rows = frame.rows_end = frame.rows_top = parent.rows_top
    frame.entries_top = parent.entries_top
    at.work += 20
    if at.depth + 1 >= job.max_len:
        return OPENED
    if job.in_place:
        extend(job, w, parent, frame)
        return OPENED
    if job.target == GENERATORS:
        follow(w, at.depth + 1, arc.letter)
    if parent.masked_since:
        at.work += 2 * (parent.rows_end - parent.rows)
        if not _reserve(w, frame, parent.rows_end - parent.rows):
            return NO_ROOM
        return OPENED if derive_masks(job, w, parent, frame) else PRUNED
    return _derive_lists(job, w, arc, frame)


def _derive_lists(job: Job, w: Workspace, arc: Record, frame: Record) -> int:
    at = w.cursor[0]
    source = w.rows if at.depth else job.rows
    size = size_of(source, arc)
    at.work += 2 * size
    if not _reserve(w, frame, size + 3 * (arc.end - arc.first) + 256):
        return NO_ROOM
    gather(job, w, source, arc, frame)
    entries = w.rows.entries[frame.entries_top : frame.entries_top + size]
    found = count_letters(job, w, entries, frame, arc.letter)
    if not open_with_excluded(job, w, frame, arc.letter, found):
        return PRUNED
    if frame.end > frame.first and frame.arcs_top - frame.first > 64:
        keep_as_lists(job, w, entries, frame)
    elif frame.end > frame.first:
        frame.masked_since = at.depth + 1
        turn_into_masks(job, w, entries, frame)
        if job.target == MAXIMAL:
            keep_columns(w, frame)
    return OPENED


def _prepare(job: Job, w: Workspace, out: Circuit, frame: Record) -> bool:
    """Settle what can be settled without branching. False if no node is to be written."""
    depth = w.cursor[0].depth + 1
    if frame.end == frame.first:
        return not (job.target == MAXIMAL and extends(job, w, frame, depth))
    by_table = job.target == ALL and suits_table(job, w, frame, depth)
    looks_up = job.target == ALL and (not by_table or pays_for_tables(w))
    if frame.masked_since and (looks_up or not by_table):
        merge_equal_rows(w, frame)
    if job.target == MAXIMAL:
        look_ahead(job, w, frame)
    if looks_up:
        arc = w.arcs[w.frames[depth - 1].next]
        arc.child = recall(job, w, frame, depth)
        if arc.child != NONE:
            return False
    if by_table and frame.next < frame.end:
        finish_by_table(job, w, out, frame)
    return True


def _reserve(w: Workspace, frame: Record, size: int) -> bool:
    """Whether the stacks of rows and of entries each have this much room; if not, ask for it."""
    w.cursor[0].wanted = max(frame.rows, frame.entries_top) + size + 1
    return w.cursor[0].wanted <= len(w.rows.keys)  # type: ignore[no-any-return]
