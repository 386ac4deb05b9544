"""Derivatives with very few letters: expand the polynomial, and read each coefficient off.

This is the `polynomial` realization. With k letters S has 2^k coefficients, all found at once.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import LANES, lowest_bit, natural
from mining.engines.sets.workspace import Frame, Job, Nodes, Workspace
from mining.results.circuit.structure import FREE
from semiring.compiled.operations import (
    clear,
    copy,
    count_of,
    passes,
    plus,
    plus_lanes,
    plus_supersets,
    selects,
)

TABLE_BITS = 12

CELLS_PER_ROW = 32
"""A table is used if it has at most so many cells for each row of the derivative."""

QUEUED = FREE - 1
"""The target QUEUED − n is node n of the queue. Other targets are children as they stand."""


def suits_table(job: Job, w: Workspace, frame: Frame) -> bool:
    """Whether to finish a frame by table, and not by further derivatives."""
    at, letters = w.cursor[0], frame.end - frame.first
    room = min(at.nodes_end - at.nodes, at.arcs_end - at.arcs) - 1
    cells = min(CELLS_PER_ROW * (frame.rows_end - frame.rows), room)
    few = letters <= min(TABLE_BITS, job.max_len - frame.depth)
    return bool(few and frame.masked_since > 0 and 1 << letters <= cells)


def finish_by_table(job: Job, w: Workspace, out: Nodes, frame: Frame) -> None:
    """Write all the nodes below a frame, and give its arcs their children."""
    letters = frame.end - frame.first
    _expand(job, w, frame, letters)
    nodes, arcs = _explore(job, w, letters)
    for bit in range(letters):
        w.seen[bit] = job.codes[w.arcs[frame.first + bit].letter]
    last = _write_backwards(job, w, out, nodes, arcs)
    for bit in range(letters):
        w.arcs[frame.first + bit].child = last - bit
    frame.next = frame.end


def _expand(job: Job, w: Workspace, frame: Frame, letters: int) -> None:
    """table[x] = the weight of the rows that contain x: multiply out one (1 + a) at a time."""
    cells = max(1 << letters, LANES)
    for cell in range(cells):
        clear(w.table, cell)
    for row in range(frame.rows, frame.rows_end):
        plus(job.K, w.table, w.rows.keys[row], w.rows.weights, row)
    for cell in range(0, cells, LANES):
        plus_supersets(job.K, w.table, cell)
    for bit in range(3, letters):
        for half in range(0, cells // 2, LANES):
            cell = half + (half & -1 << bit)
            plus_lanes(job.K, w.table, cell, cell | 1 << bit)


def _explore(job: Job, w: Workspace, letters: int) -> tuple[int, int]:
    """Discover-FI on the table, breadth first. Returns the numbers of nodes and arcs queued.

    Each entry is written whether or not it is wanted, and kept by advancing a count.
    """
    queue, node, nodes, arcs = w.queue, 0, letters, 0
    for bit in range(letters):
        queue.subsets[bit], queue.untried[bit] = 1 << bit, (1 << bit) - 1
    while node < nodes:
        subset, left, queue.starts[node] = queue.subsets[node], queue.untried[node], arcs
        count, kept, perfect = count_of(w.table, subset), 0, 0
        while left:
            bit = lowest_bit(left)
            left ^= 1 << bit
            support = count_of(w.table, subset | 1 << bit)
            branches = passes(job.K, job.min_count, w.table, subset | 1 << bit) & (support < count)
            leaf = support - job.min_count
            is_ready = (kept == 0) & (leaf < job.leaves)
            queue.subsets[natural(nodes)], queue.untried[natural(nodes)] = subset | 1 << bit, kept
            queue.bits[natural(arcs)], queue.targets[natural(arcs)] = (
                bit,
                leaf if is_ready else QUEUED - nodes,
            )
            nodes += branches & (not is_ready)
            arcs += branches
            kept |= branches << bit
            perfect |= (support == count) << bit
        while perfect:
            bit = lowest_bit(perfect)
            perfect ^= 1 << bit
            queue.bits[natural(arcs)], queue.targets[natural(arcs)] = bit, FREE
            arcs += 1
        node += 1
    return nodes, arcs


def _write_backwards(job: Job, w: Workspace, out: Nodes, nodes: int, arcs: int) -> int:
    """Copy the queue to the result, which puts children first. Returns the number of its node 0."""
    at, queue = w.cursor[0], w.queue
    last: int = at.nodes + nodes - 1
    weights, ends, end = out.weights[at.nodes :], out.starts[at.nodes + 1 :], at.arcs + arcs
    for i in range(nodes):
        node = natural(nodes - 1 - i)
        ends[i] = end - queue.starts[node]
        copy(weights, i, w.table, queue.subsets[node])
        if not selects(job.K, weights, i):
            clear(weights, i)
    codes, children = out.letters[at.arcs :], out.children[at.arcs :]
    for i in range(arcs):
        arc = natural(arcs - 1 - i)
        codes[i], target = w.seen[natural(queue.bits[arc])], queue.targets[arc]
        children[i] = last - (QUEUED - target) if target <= QUEUED else target
    at.nodes, at.arcs, at.work = last + 1, end, at.work + 4 * arcs
    return last
