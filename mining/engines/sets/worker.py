"""One thread of the engine: it owns a workspace, calls the kernel, and grows what gets full."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.records import records
from mining.data.arrays import with_room
from mining.engines.ranking import heap_for
from mining.engines.sets import sharing
from mining.engines.sets.derivatives import masks, subsets
from mining.engines.sets.instances import Instance
from mining.engines.sets.output import Output
from mining.engines.sets.targets import generators
from mining.engines.sets.workspace import (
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

FIRST_ROWS = 2**18
FIRST_MEMO, LARGEST_MEMO = 2**17, 2**24
"""In words. A memo that stays in the cache is quickest; it grows with the result."""


APART = 16
"""What a thread writes most is kept so many words from other memory, to have its own cache line."""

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
        self.cursor = self._space.cursor[0]
        self.finished = False
        if job.words:
            self._space.frames[0].rows_end = len(job.rows.weights)
        if instance.target.only_minimal:
            known, count = self._space.generators, len(job.tasks) + 1
            known.keys[1:count] = job.tasks["letter"]
            known.supports[1:count] = job.coefficients[job.tasks["letter"], 0]
            self.cursor.generators = count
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

    def work(self) -> None:
        """Do a slice of work, or as much as there is room for."""
        self.finished = self._kernel(self._job, self._space, self._output.arrays)
        self._instance.check()
        if not self.finished:
            self._grow_stacks()

    def _grow_stacks(self) -> None:
        space, at, letters = self._space, self.cursor, len(self._job.codes)
        frame, rows = space.frames[at.depth], space.rows
        if at.wanted > len(rows.keys):
            used: list[NDArray[Any]] = [
                *(part[: frame.rows_top] for part in (rows.keys, rows.weights)),
                *(part[: frame.entries_top] for part in (rows.entries, rows.factors)),
            ]
            rows = Rows._make(with_room(part, at.wanted, None) for part in used)
        arcs = frame.arcs_top + letters + 1
        self._space = space._replace(
            rows=rows,
            arcs=with_room(space.arcs, arcs),
            coefficients=with_room(space.coefficients, arcs),
        )
        if at.generators + letters > len(space.generators.keys):
            self._grow_generators()
        words = len(space.memo.words)
        if at.memo_entries and words < min(at.arcs // 8, LARGEST_MEMO):
            self._space = self._space._replace(memo=_memo(4 * words))
            at.memo_entries = at.memo_words = space.frames["memo"][:] = 0

    def _grow_generators(self) -> None:
        _, keys, supports, path = self._space.generators
        size = 1 << len(keys).bit_length()
        slots = np.zeros(4 * size, np.int32)
        known = Generators(slots, with_room(keys, size), with_room(supports, size), path)
        generators.fill_slots(known, int(self.cursor.generators))
        self._space = self._space._replace(generators=known)


def _workspace(job: Job, instance: Instance, longest: int, rows: int, top_k: int) -> Workspace:
    letters = len(job.codes) + 128  # room for a whole vector past the last mask's bits
    cells = 1 << subsets.TABLE_BITS
    return Workspace(
        cursor=records(Cursor, 2 * APART)[APART:],
        frames=records(Frame, longest + 2),
        path=instance.zeros(longest + 2),
        arcs=records(Arc, 4 * letters),
        coefficients=instance.zeros(4 * letters),
        rows=instance.rows(rows),
        seen=np.empty(letters, np.uint32),
        supports=instance.zeros(letters),
        sums=instance.zeros(letters),
        tally=np.zeros(letters, np.int64),
        spare=instance.zeros(2 * APART)[APART:],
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
        best=heap_for(top_k * instance.is_ranked),
    )


def _memo(words: int) -> Memo:
    entries = words // sharing.WORDS_PER_ENTRY
    return Memo(np.zeros(entries, np.int64), records(Entry, entries), np.empty(words, np.int64))
