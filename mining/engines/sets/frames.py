"""The stack of frames, which stands in for the recursion of Discover-FI.

A frame is begun below its parent's next arc, opened from the supports of its extensions, and at
last closed into a node of the result.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import natural, take_numbers
from mining.engines.sets.output import claim_room, leave_piece
from mining.engines.sets.targets.hooks import (
    admits,
    has_own_term,
    keeps_excluded,
    keeps_perfect,
)
from mining.engines.sets.workspace import BARREN, Arc, Cursor, Frame, Job, Nodes, Workspace
from mining.results.circuit.structure import FREE
from semiring.compiled.operations import (
    clear,
    copy,
    count_of,
    has_factors,
    passes,
    selects,
)

SLICE = 10_000_000
"""The work, in rows and entries handled, after which a kernel returns: some tens of ms."""

WORK_PER_FRAME = 20


def may_go_on(job: Job, w: Workspace, out: Nodes) -> bool:
    """Whether the slice has time left, and one more step is sure to fit.

    Rows are checked later, when their number is known.
    """
    at = w.cursor[0]
    return (
        (at.work < SLICE)
        & (w.frames[at.depth].arcs_top + len(job.codes) < len(w.arcs))
        & (at.generators + len(job.codes) <= len(w.generators.keys))
    ) and claim_room(job, at, out)


def begin_frame(w: Workspace, parent: Frame, frame: Frame) -> None:
    """Make a frame, with no arcs and no rows yet, for the parent's next arc."""
    frame.depth, frame.count, frame.memo = (
        parent.depth + 1,
        count_of(w.coefficients, parent.next),
        0,
    )
    frame.length = parent.length + 1
    copy(w.path, frame.depth, w.coefficients, parent.next)
    frame.free = frame.first = frame.next = frame.end = frame.arcs_top = parent.arcs_top
    frame.rows = frame.rows_end = frame.rows_top = parent.rows_top
    frame.entries_top, frame.masked_since = parent.entries_top, parent.masked_since
    w.cursor[0].work += WORK_PER_FRAME


def open_frame(job: Job, w: Workspace, frame: Frame, tried: int) -> int:
    """Make arcs of those among the first letters of `seen` that pass the test.

    A letter that is in every row is perfect, unless it has factors. Returns the mask of the
    positions in `seen`, below 64, that are to be branched on.
    """
    top, kept, whole = frame.free, 0, frame.count
    if keeps_perfect() and not has_factors():
        for i in range(tried):
            w.arcs[natural(top)].letter = w.seen[i]
            top += count_of(w.supports, i) == whole
    frame.first = frame.next = top
    if keeps_excluded():
        frame.length += top - frame.free
    for i in range(tried):
        arc = w.arcs[natural(top)]
        arc.letter, arc.child = w.seen[i], BARREN
        copy(w.coefficients, top, w.supports, i)
        count = count_of(w.supports, i)
        branches = passes(job.K, job.min_count, w.supports, i) & (has_factors() | (count < whole))
        branches = branches and admits(w, w.seen[i], count)
        top += branches
        kept |= branches << (i & 63)
    frame.end = frame.arcs_top = top
    return kept


def close_frame(job: Job, w: Workspace, out: Nodes, frame: Frame) -> int:
    """Write a frame whose arcs are all explored as Π(1 + p) · (coefficient + Σ a · child).

    A closed or maximal itemset must hold its perfect letters, so there the factor is Π p: a chain.
    Returns the node's number, or BARREN if it has no term.
    """
    at = w.cursor[0]
    if frame.end == frame.free and 0 <= frame.count - job.min_count < job.leaves:
        return frame.count - job.min_count
    first_arc, has_child = at.arcs, False
    if not keeps_excluded():
        for i in range(frame.first - 1, frame.free - 1, -1):
            _write_arc(job, out, at, w.arcs[natural(i)], FREE)
    for i in range(frame.end - 1, frame.first - 1, -1):
        arc = w.arcs[natural(i)]
        if arc.child != BARREN:
            _write_arc(job, out, at, arc, arc.child)
            has_child = True
    if has_own_term(frame) and selects(job.K, w.path, frame.depth):
        copy(out.weights, at.nodes, w.path, frame.depth)
    elif has_child:
        clear(out.weights, at.nodes)
    else:
        at.arcs = first_arc
        return BARREN
    node = _end_node(out, at)
    if keeps_excluded():
        for i in range(frame.free, frame.first):
            _write_arc(job, out, at, w.arcs[i], node)
            clear(out.weights, at.nodes)
            node = _end_node(out, at)
    return node


def go_up(w: Workspace, node: int) -> None:
    """Return from the deepest frame, whose node becomes the child of the arc that led to it."""
    at = w.cursor[0]
    at.depth -= 1
    parent = w.frames[at.depth]
    w.arcs[parent.next].child = node
    parent.next += 1


def next_task(job: Job, w: Workspace, out: Nodes) -> bool:
    """Hand in the root's one arc, and take another. False if there is none left."""
    at, root = w.cursor[0], w.frames[0]
    if root.end:
        job.tasks[at.task].child = w.arcs[0].child
    at.task = take_numbers(job.next_task, 1)
    if at.task >= len(job.tasks):
        leave_piece(at, out)
        return False
    w.arcs[0] = job.tasks[at.task]
    copy(w.coefficients, 0, job.coefficients, w.arcs[0].letter)
    root.next, root.end, root.arcs_top = 0, 1, 1
    return True


def _write_arc(job: Job, out: Nodes, at: Cursor, arc: Arc, child: int) -> None:
    place = natural(at.arcs)
    out.letters[place], out.children[place] = job.codes[natural(arc.letter)], child
    at.arcs = place + 1


def _end_node(out: Nodes, at: Cursor) -> int:
    """End the node being written, and return its number."""
    at.nodes += 1
    out.starts[at.nodes] = at.arcs
    return at.nodes - 1
