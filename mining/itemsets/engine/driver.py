"""Running the engine: prepare the root, share its arcs among threads, and put the root on top."""

from __future__ import annotations

import threading

import numpy as np

from mining.data.arrays import Int32s, Int64s, ItemsetArrays, offsets_of
from mining.itemsets.engine import targets
from mining.itemsets.engine.in_place import automaton_of, search_in_place
from mining.itemsets.engine.output import Output
from mining.itemsets.engine.root import BYTES_PER_ENTRY, Part, alphabet_of, arcs_of, rows_of
from mining.itemsets.engine.search import search
from mining.itemsets.engine.worker import Worker
from mining.itemsets.engine.workspace import BARREN, Arc, Job, Rows
from mining.options import UNBOUNDED
from mining.results.circuit.structure import FREE, Circuit
from mining.runtime.jit import LONG_STEPS
from mining.runtime.memory import Budget
from mining.runtime.progress import progress_bar
from mining.runtime.records import Records
from mining.runtime.threads import interruptibly, run_together
from series.words import Letter

MOST_LEAVES = 2**14


def mine_compiled(
    data: ItemsetArrays,
    min_count: int,
    target: str,
    max_len: int,
    budget: Budget,
    threads: int,
    part: Part | None = None,
    *,
    in_place: bool = False,
) -> tuple[Circuit, tuple[Letter, ...]]:
    """The circuit of a target's itemsets, and the sorted items that its letters number.

    `in_place`, for the target "all", searches the PWA itself as the paper does.
    """
    number = targets.NUMBERS[target]
    whole_rows, in_order = targets.keeps_excluded(number), targets.needs_subsets_first(number)
    alphabet = alphabet_of(data, min_count, part, backwards=in_place)
    arcs = arcs_of(alphabet)

    def prepare() -> Rows:
        if in_place:
            return automaton_of(data, alphabet.letters, len(arcs))
        return rows_of(data, alphabet, arcs, budget, whole_rows)

    rows = interruptibly(prepare) if len(data.codes) > LONG_STEPS // 10 else prepare()
    if part is not None:
        arcs = arcs[np.isin(arcs["letter"], alphabet.letters[list(part.branches)])]
    tasks = arcs if in_order else arcs[::-1].copy()  # The greatest letters tend to take longest.
    leaves = min(int(alphabet.supports.max(initial=min_count)) - min_count + 1, MOST_LEAVES)
    reach = UNBOUNDED if whole_rows else max_len
    counter = np.zeros(1, np.int64)
    job = Job(number, min_count, reach, leaves, alphabet.codes, rows, tasks, counter)
    longest = int(np.diff(data.offsets).max(initial=0))
    output = Output(min_count + np.arange(leaves), budget)
    threads = min(1 if in_order else threads, len(tasks))
    # The sets of states along a word fit in one array of |Q| places.
    kernel, room = (search_in_place, len(rows.keys) + 1) if in_place else (search, 0)
    _run(job, [Worker(kernel, job, output, longest, room) for _ in range(threads)], output, budget)
    found = _found(tasks)
    count = targets.own_count(number, int(data.counts.sum()), len(tasks)) if part is None else 0
    codes = alphabet.codes[found["letter"]]
    top = root_nodes(alphabet.perfect, target, count, codes, found["child"], output.nodes)
    return output.finish(top), alphabet.items


def root_nodes(
    perfect: list[int], target: str, count: int, codes: Int32s, children: Int64s, first: int
) -> Circuit:
    """The root, as `close_frame` would write it. Its nodes are numbered from `first`."""
    if target == "generators":
        perfect = []
    if target == "all":
        counts, sizes = [count], [len(perfect) + len(codes)]
        letters, below = np.r_[perfect, codes], np.r_[[FREE] * len(perfect), children]
    else:
        counts, sizes = [count] + [0] * len(perfect), [len(codes)] + [1] * len(perfect)
        letters, below = np.r_[codes, perfect], np.r_[children, first : first + len(perfect)]
    starts = offsets_of(sizes)
    return Circuit(np.array(counts), starts, letters.astype(np.int32), below.astype(np.int32))


def _found(tasks: Records[Arc]) -> Records[Arc]:
    """The root's arcs that lead to some term, greatest letter first."""
    found = tasks[tasks["child"] != BARREN]
    return found[np.argsort(-found["letter"])]  # type: ignore[no-any-return]


def _run(job: Job, workers: list[Worker], output: Output, budget: Budget) -> None:
    """Keep the threads at work, stopping them all whenever the output has to grow."""
    stop = threading.Event()
    shared = len(job.rows.keys) * BYTES_PER_ENTRY

    with progress_bar("mining") as report:

        def show() -> None:
            report(max(0, int(job.next_task[0]) - len(workers)), len(job.tasks))

        def work(thread: int) -> None:
            while not (stop.is_set() or workers[thread].finished):
                budget.check_mining(shared + output.bytes + sum(each.bytes for each in workers))
                if not workers[thread].work():
                    stop.set()
                if thread == 0:
                    show()

        while True:
            stop.clear()
            run_together(work, len(workers), stop=stop, meanwhile=show, take_part=True)
            if all(worker.finished for worker in workers):
                return
            output.grow()
