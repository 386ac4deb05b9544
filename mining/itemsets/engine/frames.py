"""Opening a frame from the supports of its extensions, and closing it into a node."""

from __future__ import annotations

from mining.itemsets.engine.generators import admit
from mining.itemsets.engine.workspace import ALL, GENERATORS, MAXIMAL, NONE, Job, Record, Workspace
from mining.results.circuit.structure import FREE, Circuit


def open_frame(job: Job, w: Workspace, frame: Record, tried: int) -> int:
    """Make arcs of the first letters of `seen`. This is the test ⟨S, wa⟩ ≥ s of Discover-FI.

    Returns the mask of the positions in `seen`, below 64, that are to be branched on.
    """
    top, kept = frame.free, 0
    if job.target != GENERATORS:
        for i in range(tried):
            w.arcs[top].letter = w.seen[i]
            top += w.supports[i] == frame.count
    frame.first = frame.next = top
    for i in range(tried):
        arc = w.arcs[top]
        arc.letter, arc.support, arc.child = w.seen[i], w.supports[i], NONE
        branches = (job.min_count <= arc.support) & (arc.support < frame.count)
        if job.target == GENERATORS and branches:
            branches = admit(w, arc.letter, arc.support)
        top += branches
        kept |= branches << (i & 63)
    frame.end = frame.arcs_top = top
    return kept


def close_frame(job: Job, w: Workspace, out: Circuit, frame: Record) -> int:
    """Write a frame whose arcs are all explored as Π(1 + p) · (count + Σ a · child).

    A closed or maximal itemset must hold its perfect letters, so there the factor is Π p: a chain.
    Returns the node's number, or NONE if it has no term.
    """
    at = w.cursor[0]
    if frame.end == frame.free and 0 <= frame.count - job.min_count < job.leaves:
        return frame.count - job.min_count  # type: ignore[no-any-return]
    if job.target == ALL:
        for i in range(frame.first - 1, frame.free - 1, -1):
            write_arc(out, at, job.codes[w.arcs[i].letter], FREE)
    for i in range(frame.end - 1, frame.first - 1, -1):
        if w.arcs[i].child != NONE:
            write_arc(out, at, job.codes[w.arcs[i].letter], w.arcs[i].child)
    count = 0 if job.target == MAXIMAL and frame.end > frame.first else frame.count
    if count == 0 and at.arcs == out.starts[at.nodes]:
        return NONE
    node = write_node(out, at, count)
    if job.target != ALL:
        for i in range(frame.free, frame.first):
            write_arc(out, at, job.codes[w.arcs[i].letter], node)
            node = write_node(out, at, 0)
    return node


def write_arc(out: Circuit, at: Record, letter: int, child: int) -> None:
    """Add an arc to the node being written."""
    out.letters[at.arcs], out.children[at.arcs] = letter, child
    at.arcs += 1


def write_node(out: Circuit, at: Record, count: int) -> int:
    """End the node being written, and return its number."""
    out.counts[at.nodes] = count
    at.nodes += 1
    out.starts[at.nodes] = at.arcs
    return at.nodes - 1  # type: ignore[no-any-return]
