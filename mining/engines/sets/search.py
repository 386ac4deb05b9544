"""Discover-FI over right derivatives, in any semiring."""

from __future__ import annotations

from fiwa_runtime.intrinsics import natural
from mining.engines.ranking import offer
from mining.engines.sets.derivatives.dense import derive_dense, room_for_dense
from mining.engines.sets.derivatives.factors import add_up, derive_factors
from mining.engines.sets.derivatives.lists import derive_lists, room_for_lists, size_of
from mining.engines.sets.derivatives.masks import derive_masks, merge_equal_rows
from mining.engines.sets.derivatives.subsets import finish_by_table, suits_table
from mining.engines.sets.frames import begin_frame, close_frame, go_up, may_go_on, next_task
from mining.engines.sets.instances import for_every_target
from mining.engines.sets.sharing import pays_for_tables, recall, remember
from mining.engines.sets.targets.hooks import (
    before_branching,
    depends_on_rows_alone,
    keeps_excluded,
    keeps_leaf,
    on_descent,
)
from mining.engines.sets.workspace import BARREN, Frame, Job, Nodes, Workspace
from semiring.compiled.operations import (
    has_factors,
    is_additive,
    is_exact,
    is_ranked,
    keeps,
)

OPENED, PRUNED, NO_ROOM = range(3)


@for_every_target
def search(job: Job, w: Workspace, out: Nodes) -> bool:
    """Work on until there is no task left (True), or the slice is over or an array full (False)."""
    at = w.cursor[0]
    at.work = 0
    while may_go_on(job, w, out):
        parent = w.frames[natural(at.depth)]
        if parent.next < parent.end:  # for all a: the word wa is frequent
            frame = w.frames[natural(at.depth + 1)]
            outcome = _derive(job, w, parent, frame)
            if outcome == NO_ROOM:
                return False
            if outcome == OPENED and _prepare(job, w, out, frame):
                at.depth += 1  # Discover-FI(S, s, wa)
            else:
                parent.next += 1
        elif at.depth:
            node = close_frame(job, w, out, parent)
            remember(w, parent, node)
            go_up(w, node)
        elif not next_task(job, w, out):
            return True
    return False


def _derive(job: Job, w: Workspace, parent: Frame, frame: Frame) -> int:
    """Take the derivative by the parent's next letter, and find its frequent extensions."""
    arc, source = w.arcs[natural(parent.next)], w.rows if parent.depth else job.rows
    if (is_ranked() or is_additive()) and not keeps(job.K, w.coefficients, parent.next):
        return PRUNED  # The bar has risen, or the bound has been tightened, since the arc was made.
    begin_frame(w, parent, frame)
    if is_additive():
        add_up(job, w, source, arc, frame)
    if frame.depth >= job.max_len and not keeps_excluded():  # Only its rows show if it is closed.
        return OPENED
    on_descent(w, frame, arc.letter)
    if not has_factors() and parent.masked_since:
        if not _reserve(w, frame, parent.rows_end - parent.rows):
            return NO_ROOM
        return OPENED if derive_masks(job, w, parent, frame) else PRUNED
    if keeps_excluded() and job.words:
        if not _reserve(w, frame, room_for_dense(job, parent)):
            return NO_ROOM
        return OPENED if derive_dense(job, w, source, parent, frame) else PRUNED
    size = size_of(source, arc)
    if not _reserve(w, frame, room_for_lists(arc, size)):
        return NO_ROOM
    if has_factors():
        derive_factors(job, w, source, arc, frame)
        return OPENED
    return OPENED if derive_lists(job, w, source, size, arc, frame) else PRUNED


def _prepare(job: Job, w: Workspace, out: Nodes, frame: Frame) -> bool:
    """Settle what can be settled without branching. False if no node is to be written."""
    if keeps_excluded() and frame.length > job.max_len:
        return False
    if is_ranked() and frame.length >= job.min_len:
        offer(job.K, w.best, w.path, frame.depth, frame.length)
    if frame.end == frame.first or has_factors():
        return keeps_leaf(job, w, frame)
    shares = depends_on_rows_alone() and not is_ranked()
    by_table = shares and suits_table(job, w, frame)
    # What a thread has met before must not change the order of a sum that is rounded.
    looks_up = shares and (not by_table or (is_exact() and pays_for_tables(w)))
    if frame.masked_since and (looks_up or not by_table):
        merge_equal_rows(job, w, frame)
    before_branching(job, w, frame)
    if looks_up:
        arc = w.arcs[w.frames[frame.depth - 1].next]
        arc.child = recall(job, w, frame)
        if arc.child != BARREN:
            return False
    if by_table and frame.next < frame.end:
        finish_by_table(job, w, out, frame)
    return True


def _reserve(w: Workspace, frame: Frame, size: int) -> bool:
    """Whether the stacks of rows and of entries each have this much room; if not, ask for it."""
    at = w.cursor[0]
    at.work += 2 * size
    at.wanted = max(frame.rows, frame.entries_top) + size + 1
    return at.wanted <= len(w.rows.keys)
