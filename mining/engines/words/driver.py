"""Runs the compiled search on several threads, and makes one automaton of what they find.

One thread starts on the empty word. Whenever another is idle, a busy one gives it some of the words
that wait on its stack.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Lock

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.progress import progress_bar
from fiwa_runtime.records import records
from fiwa_runtime.threads import TICK_SECONDS, run_together
from mining.data.arrays import NONE, offsets_of
from mining.data.bits import Bits, Prefixes
from mining.engines.words.growth import Growth
from mining.engines.words.guides import NO_GUIDE, barred_by, guide_of
from mining.engines.words.sieve import Automaton, Sieve
from mining.engines.words.worker import Fork, Task, Worker
from mining.engines.words.workspace import ALL, CLOSED, MAXIMAL, Guide, Job, Nodes, Word
from mining.options import UNBOUNDED
from mining.question import Question
from mining.results.circuit.structure import Circuit
from mining.results.circuit.words import WordGraph
from semiring.compiled.instance import Instance

SLICE = 2**23
"""The places that a kernel reads before it returns: some hundredths of a second."""

HURRY = 64
"""While a thread is idle, slices are so many times as short."""

DECIDED = {"all": ALL, "closed": CLOSED, "maximal": MAXIMAL}
"""The targets that the search can decide, if the kind `polls`."""


def mine_compiled(
    growth: Growth,
    question: Question,
    max_len: int,
    size: int,
    instance: Instance,
) -> tuple[WordGraph, Int64Table]:
    """The graph of a target's words in `size` transactions, and each node's coefficient.

    It has all the frequent words if the target is not `DECIDED`, or if the growth does not poll.
    For top-k it has the best words, and under a constraint those that meet it, and perhaps more.

    A coefficient starts with its count, and counting gives none. The item weights of the instance's
    semiring, if it has any, follow `growth.factors`.
    """
    words = question.constraint and question.constraint.matching
    guide = NO_GUIDE if words is None else guide_of(words, growth)
    nodes = _search(growth, question, max_len, size, instance, guide)
    return _as_graph(nodes, growth), nodes.weights


def sift_compiled(
    growth: Growth,
    question: Question,
    frequent: WordGraph,
    sieve_of: Callable[[Automaton], Sieve],
) -> WordGraph:
    """The target's words, given the frequent ones that a growth has found."""
    (counts, starts, codes, children), target = frequent.circuit, question.target
    numbers = np.array([*map(growth.number, frequent.letters)], np.int64)[codes]
    wanted = target == "generators", target == "maximal"
    sieve = sieve_of(Automaton(counts, starts, numbers, children, *wanted))
    start = np.array([frequent.circuit.root], np.uint32)
    second = growth._replace(**sieve._asdict(), start=start, slots=0)
    return mine_compiled(second, question.means(), UNBOUNDED, counts[-1], Instance())[0]


def find_holders(growth: Growth, question: Question, prefixes: Prefixes, holders: Bits) -> None:
    """Set the bits of the transactions that hold each word of a prefix tree, but for its root."""
    numbers = np.array([*map(growth.number, prefixes.letters)], np.int64)[prefixes.codes]
    arcs = np.lexsort([numbers, prefixes.parents])
    starts = offsets_of(np.bincount(prefixes.parents, minlength=len(holders)))
    guide = Guide(starts, numbers[arcs], arcs + 1, np.full(len(holders), NONE), 0, holders)
    size = int(growth.owner.max(initial=0)) + 1
    _search(growth, question, UNBOUNDED, size, Instance(), guide)


def _search(
    growth: Growth, question: Question, max_len: int, size: int, instance: Instance, guide: Guide
) -> Nodes:
    weights = factors = np.empty((size, 0), np.int64)
    if semiring := instance.semiring:
        # A weight that counts no transaction is never added. Targets need the counts to be exact.
        counted = (semiring.weights != semiring.zero).any(axis=1) | (question.target != "all")
        weights = np.column_stack([counted, semiring.weights])
        factors = factors if semiring.item_weights is None else semiring.item_weights
    job = Job(
        owner=growth.owner,
        weights=weights,
        factors=factors,
        K=instance.K,
        guide=guide,
        barred=barred_by(question.constraint, growth),
        target=DECIDED.get(question.target, ALL) if growth.polls else ALL,
        min_count=np.array([question.least_count], np.int64),
        min_len=question.lengths.least,
        # Under a limit only words of one length share a node. Top-k needs that too, since it
        # prunes ties by their length.
        max_len=max_len if max_len < UNBOUNDED or question.top_k else 0,
        low_fuel=np.zeros(1, np.int64),
    )
    workers = list[Worker]()
    workers += (
        Worker(growth, job, instance, question, workers) for _ in range(question.num_threads())
    )
    words, above = records(Word, 1), Fork(0, None)
    root = words[0]
    root.letter = root.parent = root.first = root.node = NONE
    root.count = root.holders = size
    root.end = root.free = len(growth.start)
    root.width, root.guide = 1, guide.root
    team = _Team(len(workers), job.low_fuel)
    team.add(Task(words, instance.zeros(1), growth.start.copy(), NONE, above))
    with progress_bar("mining") as report:

        def show() -> None:
            report(int(1000 * min(worker.progress() for worker in workers)), 1000)

        run_together(lambda n: team.work(workers[n]), len(workers), stop=team.stop, meanwhile=show)
    nodes = _gathered(workers, above, instance)
    workers.clear()
    return nodes


class _Team:
    """The tasks that wait for a thread."""

    def __init__(self, size: int, low_fuel: Int64s) -> None:
        self.stop, self._lock = Event(), Lock()
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._size, self._low_fuel, self._unfinished = size, low_fuel, 0

    def add(self, task: Task) -> None:
        """Give a task to the first thread that is idle."""
        self._count(1)
        self._tasks.put(task)

    def work(self, worker: Worker) -> None:
        """Do tasks until none is unfinished."""
        while self._unfinished and not self.stop.is_set():
            with suppress(Empty):
                if task := self._tasks.get(timeout=TICK_SECONDS):
                    self._do(worker, task)

    def _do(self, worker: Worker, task: Task) -> None:
        worker.begin(task)
        while not self.stop.is_set() and worker.advance(SLICE):
            with self._lock:
                if self._unfinished < self._size and (spare := worker.give()):
                    self.add(spare)
        with self._lock:
            self._count(-1)
            for _ in range(0 if self._unfinished else self._size):
                self._tasks.put(None)

    def _count(self, tasks: int) -> None:
        self._unfinished += tasks
        is_any_idle, short_slice = self._unfinished < self._size, SLICE // HURRY + 1
        self._low_fuel[0] = SLICE - short_slice if is_any_idle else 0


def _gathered(workers: list[Worker], above: Fork, instance: Instance) -> Nodes:
    """The workers' nodes end to end, and then those of the forks, children first."""
    parts = [worker.found() for worker in workers]
    *firsts, total = offsets_of([len(part.counts) for part in parts]).tolist()
    first = dict(zip(workers, firsts, strict=True))
    for worker, part in zip(workers, parts, strict=True):
        part.children[:] += first[worker]
    forks = list(above.forks.values())
    for fork in forks:
        forks += fork.forks.values()
    node = {fork: number for number, fork in enumerate(reversed(forks), total)}
    for fork in node:
        letters = [np.array([*fork.forks], np.int64), *(w["letter"] for _, w in fork.finished)]
        children = [np.array([node[child] for child in fork.forks.values()], np.int64)]
        children += [words["node"] + first[worker] for worker, words in fork.finished]
        arcs = np.concatenate(letters), np.concatenate(children).astype(np.int32)
        weight = fork.weight[None][: instance.width > 1]
        parts.append(Nodes(np.array([fork.count]), weight, offsets_of([len(arcs[0])]), *arcs))
    sized = [part._replace(starts=np.diff(part.starts)) for part in parts]
    whole = Nodes(*map(np.concatenate, zip(*sized, strict=True)))
    return whole._replace(starts=offsets_of(whole.starts))


def _as_graph(nodes: Nodes, growth: Growth) -> WordGraph:
    """With the letters numbered in their order, and each node's arcs rising."""
    numbers, which = _distinct(nodes.letters)
    codes = which.astype(np.int32)
    circuit = Circuit(nodes.counts, nodes.starts, codes, nodes.children)
    arcs = np.argsort((circuit.owners() << 32) + codes)
    circuit = circuit._replace(letters=codes[arcs], children=nodes.children[arcs])
    return WordGraph(circuit, tuple(map(growth.letter, numbers.tolist())))


def _distinct(numbers: Int64s) -> tuple[Int64s, Int64s]:
    """`np.unique` with its inverse, and with no sort if the numbers are small."""
    if numbers.max(initial=0) > 8 * len(numbers):
        return np.unique(numbers, return_inverse=True)
    present = np.bincount(numbers) > 0
    return np.flatnonzero(present), offsets_of(present)[numbers]
