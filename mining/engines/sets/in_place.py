"""The paper's own realization, compiled: a frame holds the set Q_w of PWA states, and no rows.

The PWA takes the place of the root's rows. Its states are numbered in preorder, so those below q
are q + 1 to `keys[q]`, exclusive; `entries[q]` is i(q), and `weights[q]` is γ(q). The engine tries
smaller letters below an arc, so the paper's item order is numbered backwards.

The sets along a word are disjoint, which is why one stack of |Q| places is never outgrown.
"""

from __future__ import annotations

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.arrays import Int32s, Int64s, ItemsetArrays, keep_entries, sort_rows
from mining.engines.sets.frames import (
    begin_frame,
    close_frame,
    go_up,
    may_go_on,
    next_task,
    open_frame,
)
from mining.engines.sets.instances import Instance
from mining.engines.sets.workspace import Frame, Job, Nodes, Rows, Workspace
from mining.pwa.automaton import ArrayPWA
from semiring.compiled.operations import (
    clear,
    copy,
    plus,
)


def automaton_of(data: Rows, letters: Int32s, stop: int) -> Rows:
    """The PWA of the data, spelt with the greatest letter first."""
    ranks = ItemsetArrays(
        tuple(range(stop)), data.keys, stop - 1 - letters[data.entries], data.weights[:, 0]
    )
    pwa = ArrayPWA(ranks.items)
    pwa.add_words([sort_rows(keep_entries(ranks, ranks.codes >= 0))])
    states = pwa.states
    sizes, places = np.ones((2, len(states.parent)), np.int64)
    _number_in_preorder(states.parent, sizes, places, np.ones_like(sizes))
    order = np.argsort(places)
    labels = (stop - 1 - states.letter[order]).astype(np.uint32)
    weights = states.final_weights()[order, None]
    return Rows((places + sizes)[order], weights, labels, data.factors)


@Kernel.with_instances({"": lambda: Instance().code})
def search_in_place(job: Job, w: Workspace, out: Nodes) -> bool:
    """Algorithm 2. It stops and resumes as `search.search` does."""
    at, root = w.cursor[0], w.frames[0]
    at.work = w.rows.keys[0] = 0
    root.rows_end = root.rows_top = 1  # Q_ε = {q0}
    while may_go_on(job, w, out):
        parent = w.frames[at.depth]
        if parent.next < parent.end:
            begin_frame(w, parent, w.frames[at.depth + 1])
            if at.depth + 1 < job.max_len:
                _extend(job, w, parent, w.frames[at.depth + 1])
            at.depth += 1
        elif at.depth:
            go_up(w, close_frame(job, w, out, parent))
        elif not next_task(job, w, out):
            return True
    return False


def _extend(job: Job, w: Workspace, parent: Frame, frame: Frame) -> None:
    """Algorithm 3, from Q_w to Q_wa; then the weight γ(Q_wab) of each letter b still to try."""
    pwa, letter, at = job.rows, w.arcs[parent.next].letter, w.cursor[0]
    for source in w.rows.keys[parent.rows : parent.rows_end]:
        state = source + 1
        while state < pwa.keys[source]:
            w.rows.keys[frame.rows_end] = state
            frame.rows_end += pwa.entries[state] == letter
            state = state + 1 if pwa.entries[state] > letter else pwa.keys[state]
            at.work += 1
    frame.rows_top = frame.rows_end
    at.wanted = max(at.wanted, frame.rows_top)
    tried = parent.next - parent.first if at.depth else letter
    for i in range(tried):
        w.seen[i] = w.arcs[parent.first + i].letter if at.depth else i
    for source in w.rows.keys[frame.rows : frame.rows_end if tried else 0]:
        for state in range(source + 1, pwa.keys[source]):
            plus(job.K, w.sums, pwa.entries[state], pwa.weights, state)
        at.work += pwa.keys[source] - source
    for i in range(tried):
        copy(w.supports, i, w.sums, w.seen[i])
    for other in range(letter):
        clear(w.sums, other)
    open_frame(job, w, frame, tried)


@Kernel
def _number_in_preorder(parent: Int32s, sizes: Int64s, places: Int64s, taken: Int64s) -> None:
    """All three arrays start as ones. Parents come before their children."""
    for state in range(len(parent) - 1, 0, -1):
        sizes[parent[state]] += sizes[state]
    places[0] = 0
    for state in range(1, len(parent)):
        places[state] = places[parent[state]] + taken[parent[state]]
        taken[parent[state]] += sizes[state]
