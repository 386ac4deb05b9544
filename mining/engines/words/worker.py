"""One thread of the search: its arrays, which grow between calls of the kernel, and its tasks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64Table, with_room
from fiwa_runtime.errors import LimitError
from fiwa_runtime.intrinsics import BLOCK
from fiwa_runtime.records import Records, records
from mining.data.arrays import NONE
from mining.engines.ranking import heap_for
from mining.engines.words.growth import Growth
from mining.engines.words.workspace import (
    ALL,
    BARREN,
    SITES,
    Ballots,
    Cursor,
    Job,
    Memo,
    Nodes,
    Offers,
    Places,
    Poll,
    Search,
    Slot,
    Tally,
    Word,
)
from mining.question import Question
from mining.run import ADVICE, may_remember
from semiring.compiled.instance import Instance

FIRST_LOG = 2**20
LOG_PER_HEAD = 16
"""The numbers in the log for each chain: about one small state."""

FIRST_WORDS, FIRST_NODES, FIRST_RIVALS = 2**8, 2**12, 2**8

TALLIES_PER_RIVAL = 4

MOST_PLACES = 2**32 - 1
"""On the stack, or offered in one round: they are numbered in 32 bits."""

ELSEWHERE = BARREN - 1
"""In place of a word's node: another thread finishes it."""


@dataclass(eq=False)
class Fork:
    """A word whose children several threads search. It gets its node when all have ended."""

    count: int
    weight: Any
    finished: list[tuple[Worker, Records[Word]]] = field(default_factory=list)
    """Its children that some worker has a node for."""
    forks: dict[int, Fork] = field(default_factory=dict)
    """Its other children, by letter."""


class Task(NamedTuple):
    """A stack on which some children of the word `floor` are left to search."""

    words: Records[Word]
    sums: Int64Table
    pool: Places
    floor: int
    fork: Fork


class Worker:
    """It keeps its nodes and its memo from one task to the next."""

    def __init__(
        self, growth: Growth, job: Job, instance: Instance, question: Question, team: list[Worker]
    ) -> None:
        self._budget, self._team, self._instance = question.budget(), team, instance
        self._kernel, self._data = instance.of(growth.kernel), growth.data()
        none, sums = np.empty(0, np.uint32), instance.zeros(0)
        rows, places, following = np.empty((3, 1), np.uint32)
        touched = np.empty(growth.slots + 1, np.uint32)
        offers = Offers(rows, places, following, records(Slot, growth.slots), touched)
        zeros = np.zeros((3, 1), np.int64)
        out = Nodes(zeros[0], sums, zeros[1], zeros[2], np.zeros(1, np.int32))
        best = heap_for(question.top_k)
        ballots = Ballots(records(Poll, 1), records(Tally, 0), sums, np.zeros(SITES, np.int64))
        stack = records(Cursor, 1), records(Word, 0), sums, none
        self._search = Search(job, *stack, offers, ballots, Memo(none, none), out, best)
        self._at = self._search.cursor[0]
        # Equal states have different futures where items have weights, or holders are marked.
        shares = growth.shares and not instance.has_factors and not len(job.guide.holders)
        self._at.needs_log, self._at.needs_words = shares, FIRST_WORDS
        self._at.needs_pool, self._at.needs_tallies = len(job.owner), job.target != ALL

    def begin(self, task: Task) -> None:
        """Take up a task."""
        at, self._fork = self._at, task.fork
        self._search = self._search._replace(words=task.words, sums=task.sums, pool=task.pool)
        at.floor, at.top = task.floor, len(task.words)
        at.word = self._children(task.floor).start
        at.needs_pool = max(at.needs_pool, len(task.pool) + BLOCK)

    def advance(self, fuel: int) -> bool:
        """Search for a while. Returns whether the task goes on."""
        at = self._at
        self._budget.check(0, "mining", ADVICE)  # A budget may have a deadline.
        self._make_room()
        if at.needs_log:
            self._forget()
        if at.needs_tallies:
            self._widen_poll()
        at.fuel, at.is_stalled = fuel, False
        self._kernel(self._data, self._search)
        self._instance.check()
        if at.word == at.floor:
            self._hand_in(at.top)
        return bool(at.word != at.floor)

    def give(self) -> Task | None:
        """Every other word of those nearest the root that wait to be searched, if any do."""
        at, words, path = self._at, self._search.words, [self._at.word]
        stack = words[: at.top]
        if np.count_nonzero((stack["node"] == NONE) & (stack["first"] == NONE)) <= 1:
            return None  # None waits but the current word, so a long path need not be walked.
        while (parent := words[path[-1]].parent) != at.floor:
            path.append(parent)
        for above, row in enumerate(reversed(path)):
            end = at.top if words[row].first == NONE else words[row].first
            if len(waiting := row + 1 + np.flatnonzero(words["node"][row + 1 : end] == NONE)):
                for forking in path[::-1][:above]:
                    self._descend(forking)
                return self._split_off(waiting[::2], end)
        return None

    def progress(self) -> float:
        """The share of the first letters that this worker has passed; all, if it is idle.

        Another thread asks, while the stack changes.
        """
        if self._at.word == self._at.floor:
            return 1.0
        words = self._search.words[: self._at.top]
        firsts = words["first"][words["length"] == 1]
        return float(np.flatnonzero(firsts != NONE).max(initial=0)) / max(len(firsts), 1)

    def found(self) -> Nodes:
        """The nodes so far."""
        nodes, (counts, weights, starts, letters, children) = self._at.nodes, self._search.out
        arcs = starts[nodes]
        held = counts[:nodes], weights[:nodes], starts[: nodes + 1]
        return Nodes(*held, letters[:arcs], children[:arcs])

    def _children(self, row: int, end: int | None = None) -> slice:
        return slice(0 if row == NONE else self._search.words[row].first, end)

    def _hand_in(self, end: int) -> None:
        """Give the fork the floor's children, which lie before `end`, that were finished here."""
        children = self._search.words[self._children(self._at.floor, end)]
        self._fork.finished.append((self, children[children["node"] >= 0]))

    def _descend(self, row: int) -> None:
        """Make a fork of the floor's last unfinished child, and that the floor."""
        word = self._search.words[row]
        self._hand_in(word.first)
        fork = self._fork.forks[word.letter] = Fork(word.count, self._search.sums[row].copy())
        self._at.floor, self._fork = row, fork

    def _split_off(self, rows: Any, end: int) -> Task:
        search, floor = self._search, self._at.floor
        words = search.words[:end].copy()
        words["node"][self._children(floor)], words["node"][rows] = ELSEWHERE, NONE
        search.words["node"][rows] = ELSEWHERE
        pool = search.pool[: words[end - 1].free].copy()
        return Task(words, search.sums[:end].copy(), pool, floor, self._fork)

    def _make_room(self) -> None:
        at, search = self._at, self._search
        if max(at.needs_offers, at.needs_pool) > MOST_PLACES:
            raise LimitError(f"a pattern has too many occurrences to number: {ADVICE}")
        nodes = at.nodes + FIRST_NODES + 1
        arcs = search.out.starts[at.nodes] + FIRST_NODES + at.top
        weights = nodes * (self._instance.width > 1)
        old: list[Any] = [search.words, search.sums, search.pool, *search.offers[:3], *search.out]
        sizes = [at.needs_words, at.needs_words, at.needs_pool, *[at.needs_offers] * 3]
        wanted = list(zip(old, [*sizes, nodes, weights, nodes, arcs, arcs], strict=True))
        if added := sum(2 * n * array.strides[0] for array, n in wanted if len(array) < n):
            self._budget.check(self._held() + added, "mining", ADVICE)
            words, sums, pool, rows, places, following, *out = (
                with_room(array, n, None) for array, n in wanted
            )
            offers = search.offers._replace(rows=rows, places=places, following=following)
            self._search = search._replace(
                words=words, sums=sums, pool=pool, offers=offers, out=Nodes(*out)
            )

    def _widen_poll(self) -> None:
        """Make room for four times as many rivals."""
        ballots = self._search.ballots
        rivals = max(4 * len(ballots.sums), FIRST_RIVALS)
        self._budget.check(self._held() + 8 * ballots.tallies.nbytes, "mining", ADVICE)
        tallies, sums = records(Tally, TALLIES_PER_RIVAL * rivals), self._instance.zeros(rivals)
        self._search = self._search._replace(ballots=ballots._replace(tallies=tallies, sums=sums))
        self._at.needs_tallies = False

    def _forget(self) -> None:
        """Start an empty table of states: four times as large, or as large as memory allows."""
        size = max(4 * len(self._search.memo.log), FIRST_LOG)
        while size > LOG_PER_HEAD and not may_remember(
            4 * size * len(self._team), self._held(), self._budget
        ):
            size //= 2
        memo = Memo(np.zeros(size // LOG_PER_HEAD, np.uint32), np.empty(size, np.uint32))
        self._search = self._search._replace(memo=memo)
        self._at.logged, self._at.needs_log = 1, False

    def _held(self) -> int:
        """The bytes that the whole team holds, with a copy of its nodes for the answer."""
        searches = [worker._search for worker in self._team]
        arrays = (a for s in searches for a in (s.words, s.pool, *s.offers[:3], *s.out, *s.out))
        return sum(array.nbytes for array in arrays)
