"""One thread of the engine: it owns a workspace, calls the kernel, and grows what gets full."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mining.data.arrays import with_room
from mining.itemsets.engine import sharing
from mining.itemsets.engine.derivatives import masks, subsets
from mining.itemsets.engine.instances import Instance
from mining.itemsets.engine.output import Output
from mining.itemsets.engine.targets import generators
from mining.itemsets.engine.workspace import (
    Arc,
    Cursor,
    Entry,
    Frame,
    Generators,
    Job,
    Memo,
    Nodes,
    Queue,
    Rows,
    Workspace,
)
from mining.runtime.records import records

FIRST_ROWS = 2**15
SMALLEST_PIECE, LARGEST_PIECE = 2**14, 2**18
FIRST_MEMO, LARGEST_MEMO = 2**17, 2**24
"""In words. A memo that stays in the cache is quickest; it grows with the result."""

LARGEST_HEAP = 2**24
"""For a greater k, top-k does without a bar."""

Search = Callable[[Job, Workspace, Nodes], bool]


class Worker:
    """Takes tasks from a job, a slice of work at a time."""

    def __init__(
        self,
        kernel: Search,
        job: Job,
        instance: Instance,
        output: Output,
        longest: int,
        rows: int,
        top_k: int,
    ) -> None:
        """No word is longer than `longest`. The stack starts with room for at least `rows`."""
        self._kernel, self._job, self._instance, self._output = kernel, job, instance, output
        self._space = _workspace(job, instance, longest, max(rows, FIRST_ROWS), top_k)
        self._cursor = self._space.cursor[0]
        self._piece = (slice(0, 0), slice(0, 0))
        self.finished = False
        if instance.target.only_minimal:
            known, count = self._space.generators, len(job.tasks) + 1
            known.keys[1:count] = job.tasks["letter"]
            known.supports[1:count] = job.coefficients[job.tasks["letter"], 0]
            self._cursor.generators = count
            self._grow_generators()

    @property
    def bytes(self) -> int:
        """The memory that this thread holds in the arrays that can grow."""
        space = self._space
        return sum(
            array.nbytes
            for array in (
                space.arcs,
                space.coefficients,
                *space.rows,
                *space.memo,
                *space.generators,
            )
        )

    def work(self) -> bool:
        """Do a slice of work. False, with nothing done, if the output must grow first."""
        if not self._claim_room():
            return False
        self.finished = self._kernel(self._job, self._space, self._output.arrays)
        self._instance.check()
        if self.finished:
            self._leave_piece()
        else:
            self._grow_stacks()
        return True

    def _claim_room(self) -> bool:
        at, step = self._cursor, self._job.most_written
        if at.nodes + step <= at.nodes_end and at.arcs + step <= at.arcs_end:
            return True
        # Pieces grow with the result. The next has nodes and arcs in the proportion of this one.
        used = [int(at.nodes) - self._piece[0].start, int(at.arcs) - self._piece[1].start]
        size = max(min(self._output.arcs // 8, LARGEST_PIECE), SMALLEST_PIECE, 3 * step)
        shares = [max((part + 1) / (max(used) + 1), 0.1) for part in used]
        piece = self._output.claim(*(step + int(size * share) for share in shares))
        if piece is not None:
            self._leave_piece()
            self._piece = piece
            at.nodes, at.nodes_end = piece[0].start, piece[0].stop
            at.arcs, at.arcs_end = piece[1].start, piece[1].stop
        return piece is not None

    def _leave_piece(self) -> None:
        at = self._cursor
        self._output.pad(slice(at.nodes, at.nodes_end), slice(at.arcs, at.arcs_end))

    def _grow_stacks(self) -> None:
        space, at, letters = self._space, self._cursor, len(self._job.codes)
        arcs = space.frames[at.depth].arcs_top + letters + 1
        self._space = space._replace(
            rows=Rows._make(with_room(part, at.wanted) for part in space.rows),
            arcs=with_room(space.arcs, arcs),
            coefficients=with_room(space.coefficients, arcs),
        )
        if at.generators + letters > len(space.generators.keys):
            self._grow_generators()
        words = len(space.memo.words)
        if at.memo_entries and words < min(self._output.arcs // 8, LARGEST_MEMO):
            self._space = self._space._replace(memo=_memo(4 * words))
            at.memo_entries = at.memo_words = space.frames["memo"][:] = 0

    def _grow_generators(self) -> None:
        _, keys, supports, path = self._space.generators
        size = 1 << len(keys).bit_length()
        slots = np.zeros(4 * size, np.int32)
        known = Generators(slots, with_room(keys, size), with_room(supports, size), path)
        generators.fill_slots(known, int(self._cursor.generators))
        self._space = self._space._replace(generators=known)


def _workspace(job: Job, instance: Instance, longest: int, rows: int, top_k: int) -> Workspace:
    letters = len(job.codes) + 128  # room for a whole vector past the last mask's bits
    cells = 1 << subsets.TABLE_BITS
    return Workspace(
        cursor=records(Cursor, 1),
        frames=records(Frame, longest + 2),
        path=instance.zeros(longest + 2),
        arcs=records(Arc, 4 * letters),
        coefficients=instance.zeros(4 * letters),
        rows=instance.rows(rows),
        seen=np.empty(letters, np.uint32),
        supports=instance.zeros(letters),
        sums=instance.zeros(letters),
        tally=np.zeros(letters, np.int64),
        spare=instance.zeros(1),
        column=np.empty(letters, np.int32),
        recent=np.zeros(1 << masks.RECENT_BITS, np.int32),
        table=instance.zeros(cells),
        queue=Queue(*np.empty((len(Queue._fields), cells + 16), np.int32)),
        memo=_memo(FIRST_MEMO),
        generators=Generators(
            np.zeros(0, np.int32),
            np.zeros(letters, np.int64),
            np.zeros(letters, np.int64),
            np.zeros((generators.LONGEST, generators.LONGEST), np.int64),
        ),
        best=np.full(top_k if instance.is_ranked and top_k <= LARGEST_HEAP else 0, -np.inf),
    )


def _memo(words: int) -> Memo:
    entries = words // sharing.WORDS_PER_ENTRY
    return Memo(np.zeros(entries, np.int64), records(Entry, entries), np.empty(words, np.int64))
