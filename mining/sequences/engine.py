"""Runs the compiled PrefixSpan: its arrays, its threads, and the graph that they find together."""

from __future__ import annotations

from threading import Event
from typing import Any

import numpy as np

from mining.data.arrays import NONE, offsets_of, with_room
from mining.options import UNBOUNDED
from mining.results.circuit.joining import join
from mining.results.circuit.structure import Circuit
from mining.results.words import WordGraph
from mining.run import ADVICE
from mining.runtime.memory import Budget
from mining.runtime.progress import progress_bar
from mining.runtime.records import records
from mining.runtime.threads import run_together
from mining.sequences import kernel
from mining.sequences.encoding import SequenceArrays
from mining.sequences.gaps import Gaps
from mining.sequences.kernel import Buckets, Cursor, Job, Memo, Stack, Word
from mining.sequences.letters import Joined
from mining.words.collect import may_remember

SLICE = 2**23
"""The entries that a kernel reads before it returns: some hundredths of a second."""

FIRST_LOG = 2**20
LOG_PER_HEAD = 16
"""The numbers in the log for each chain: about one small state."""

FIRST_NODES = 2**12


def mine_compiled(
    arrays: SequenceArrays,
    gaps: Gaps,
    min_count: int,
    max_len: int,
    budget: Budget,
    threads: int,
) -> WordGraph:
    """The graph of the frequent sequences. Each thread takes a share of the first letters."""
    job, parts = _job(arrays, gaps, min_count, max_len), max(1, min(threads, len(arrays.items)))
    searches = [_Search(job, len(arrays.items), part, parts, budget) for part in range(parts)]
    stop = Event()
    with progress_bar("mining") as report:

        def show() -> None:
            report(*np.sum([search.progress() for search in searches], axis=0).tolist())

        run_together(lambda part: searches[part].run(stop), parts, stop=stop, meanwhile=show)
    letters = (*arrays.items, *(() if job.earliest_only else map(Joined, arrays.items)))
    whole = join([search.found() for search in searches], len(arrays.starts) - 1)
    return WordGraph(_with_rising_arcs(whole), letters)


def _job(arrays: SequenceArrays, gaps: Gaps, min_count: int, max_len: int) -> Job:
    starts, offsets = arrays.starts, arrays.offsets.astype(np.uint32)
    firsts, sizes = offsets[starts], np.diff(arrays.offsets)
    numbers = np.arange(len(starts) - 1, dtype=np.uint32)
    owner, event = np.repeat(numbers, np.diff(firsts)), np.repeat(np.arange(len(sizes)), sizes)
    last = starts[1:][owner]
    return Job(
        arrays.codes.view(np.uint32),
        owner,
        np.concatenate([offsets[np.minimum(event + gaps.least, last)], firsts[:-1]]),
        np.concatenate([offsets[np.minimum(event + (gaps.most + 1), last)], firsts[1:]]),
        np.concatenate([offsets[1:][event], np.zeros_like(numbers)]),
        not gaps.bounded and bool(sizes.max(initial=0) <= 1),
        min_count,
        0 if max_len == UNBOUNDED else max_len,
    )


class _Search:
    """One thread's search, whose arrays grow between calls of the kernel."""

    def __init__(self, job: Job, items: int, part: int, parts: int, budget: Budget) -> None:
        self.job, self.budget = job, budget
        # A bucket has one spare place, for the position that is written and then not counted.
        room = np.bincount(job.codes, minlength=items) + 1
        bounds = offsets_of(np.tile(room, 1 if job.earliest_only else 2)).astype(np.uint32)
        latest, touched = np.zeros((2, len(bounds)), np.uint32)
        found = np.empty(bounds[-1], np.uint32)
        self.buckets = Buckets(found, bounds[:-1], bounds[:-1].copy(), latest, touched)
        start = np.arange(len(job.codes), len(job.near), dtype=np.uint32)
        words, cursor = records(Word, 1), records(Cursor, 1)
        root = words[0]
        root.letter = root.parent = root.first = root.node = NONE
        root.count = root.end = len(start)
        cursor[0].top, cursor[0].log_is_full = 1, True
        self.stack = Stack(words, start, cursor, part, parts)
        self.at = self.stack.cursor[0]
        self.memo = Memo(*np.empty((2, 0), np.uint32))
        self.out = Circuit(*np.zeros((2, 1), np.int64), *np.empty((2, 0), np.int32))

    def run(self, stop: Event) -> None:
        while self.at.word != NONE and not stop.is_set():
            self._make_room()
            if self.at.log_is_full:
                self._forget()
            kernel.explore(self.job, self.buckets, self.stack, self.memo, self.out, SLICE)

    def progress(self) -> tuple[int, int]:
        """The first letters that are finished, and all of them."""
        words = self.stack.words[: self.at.top]
        nodes = words["node"][words["depth"] == 1]
        return int((nodes != NONE).sum()), len(nodes)

    def found(self) -> Circuit:
        nodes, (counts, starts, letters, children) = self.at.nodes, self.out
        arcs = starts[nodes]
        return Circuit(counts[:nodes], starts[: nodes + 1], letters[:arcs], children[:arcs])

    def _make_room(self) -> None:
        stack, out, top, letters = self.stack, self.out, self.at.top, len(self.buckets.base)
        # One step pushes at most a child for each letter, and all that the buckets hold.
        positions = stack.words["end"][top - 1] + len(self.buckets.found)
        nodes = self.at.nodes + FIRST_NODES + 1
        arcs = out.starts[self.at.nodes] + FIRST_NODES + letters
        old: list[Any] = [stack.words, stack.pool, *out]
        new = list(map(with_room, old, (top + letters, positions, nodes, nodes, arcs, arcs)))
        if added := sum(b.nbytes for a, b in zip(old, new, strict=True) if b is not a):
            self.budget.check(self._held() + added, "mining", ADVICE)
        self.stack, self.out = stack._replace(words=new[0], pool=new[1]), Circuit(*new[2:])

    def _forget(self) -> None:
        """Start an empty table of states: four times as large, or as large as memory allows."""
        size = max(4 * len(self.memo.log), FIRST_LOG)
        while size > LOG_PER_HEAD and not may_remember(
            4 * size * self.stack.parts, self._held(), self.budget
        ):
            size //= 2
        self.memo = Memo(np.zeros(size // LOG_PER_HEAD, np.uint32), np.empty(size, np.uint32))
        self.at.logged, self.at.log_is_full = 1, False

    def _held(self) -> int:
        """The bytes that all the searches need if they are like this one, a copy of `out` too."""
        arrays = (self.buckets.found, *self.stack[:2], *self.out, *self.out)
        return self.stack.parts * sum(array.nbytes for array in arrays)


def _with_rising_arcs(circuit: Circuit) -> Circuit:
    order = np.argsort((circuit.owners() << 32) + circuit.letters)
    return circuit._replace(letters=circuit.letters[order], children=circuit.children[order])
