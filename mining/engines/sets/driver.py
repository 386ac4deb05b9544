"""Running the engine: prepare the root, share its arcs among threads, and put the root on top."""

from __future__ import annotations

import threading

import numpy as np

from fiwa_runtime.arrays import reuse_freed_memory
from fiwa_runtime.jit import LONG_STEPS
from fiwa_runtime.memory import Budget
from fiwa_runtime.progress import progress_bar
from fiwa_runtime.threads import interruptibly, run_together
from mining.data.arrays import ItemsetArrays, keep_entries, row_numbers
from mining.engines.sets.derivatives.subsets import TABLE_BITS
from mining.engines.sets.instances import Instance
from mining.engines.sets.letters import Alphabet, Part, alphabet_of, arcs_of
from mining.engines.sets.output import Output
from mining.engines.sets.root import list_rows, mask_rows, words_if_dense
from mining.engines.sets.search import search
from mining.engines.sets.worker import Worker
from mining.engines.sets.workspace import BARREN, Job, Nodes, Rows
from mining.question import Question
from mining.results.circuit.joining import root_over
from mining.results.circuit.structure import Circuit
from semiring.compiled.operations import Weights
from series.words import Letter

MOST_LEAVES = 2**14

Items = tuple[Letter, ...]


def mine_compiled(
    data: ItemsetArrays,
    question: Question,
    min_count: int,
    part: Part | None = None,
    *,
    in_place: bool = False,
) -> tuple[Circuit, Items]:
    """The circuit of a target's itemsets, and the sorted items that its letters number.

    `in_place`, for the target "all", searches the PWA itself as the paper does.
    """
    instance, rows = Instance(question.target), rows_of(data, data.counts[:, None])
    alphabet = alphabet_of(rows, data.items, instance, min_count, part, backwards=in_place)
    nodes = _mine(rows, alphabet, instance, question, min_count, in_place=in_place)
    return Circuit(nodes.weights[:, 0], *nodes[1:]), alphabet.items


def mine_in_semiring(
    data: ItemsetArrays,
    question: Question,
    min_count: int,
    instance: Instance,
    part: Part | None = None,
) -> tuple[Circuit, Items, Weights]:
    """The same for the itemsets that an instance's semiring selects, and their coefficients.

    The semiring has a weight for each row of the data, and perhaps one for each entry. In place of
    a count, a node that has a term holds 1 + its row among the coefficients.
    """
    rows = weighted_rows(data, instance, counts=min_count > 1 or instance.name != "all")
    alphabet = alphabet_of(rows, data.items, instance, min_count, part)
    nodes = _mine(rows, alphabet, instance, question, min_count)
    places = np.arange(1, len(nodes.weights) + 1)
    places *= nodes.weights[:, 0] > 0
    return Circuit(places, *nodes[1:]), alphabet.items, nodes.weights[:, 1:]


def rows_of(data: ItemsetArrays, weights: Weights, factors: Weights | None = None) -> Rows:
    """The data as rows, whose keys are the offsets and whose entries number the items."""
    entries = np.ascontiguousarray(data.codes).view(np.uint32)
    factors = np.empty((len(entries), 0), np.int64) if factors is None else factors
    return Rows(np.ascontiguousarray(data.offsets), np.ascontiguousarray(weights), entries, factors)


def weighted_rows(data: ItemsetArrays, instance: Instance, *, counts: bool) -> Rows:
    """The data as rows with a semiring's weights.

    Unless the exact `counts` matter, the entries that can only give the coefficient 0 are left out.
    """
    semiring = instance.semiring
    assert semiring is not None
    if counts or instance.is_additive:  # An additive 0 is the 1 as well, and so it must stay.
        weights = np.column_stack([data.counts, semiring.weights])
        return rows_of(data, weights, semiring.item_weights)
    factors, counted = semiring.item_weights, (semiring.weights != semiring.zero).any(axis=1)
    kept = None if counted.all() else counted[row_numbers(data)]
    if factors is not None and not (weighed := (factors != semiring.zero).any(axis=1)).all():
        kept = weighed if kept is None else kept & weighed
    if kept is not None:
        data, factors = keep_entries(data, kept), None if factors is None else factors[kept]
    return rows_of(data, np.column_stack([counted, semiring.weights]), factors)


def _mine(
    data: Rows,
    alphabet: Alphabet,
    instance: Instance,
    question: Question,
    min_count: int,
    *,
    in_place: bool = False,
) -> Nodes:
    if in_place:  # Only this loads the PWA, or waits for its kernels.
        from mining.engines.sets.in_place import automaton_of, search_in_place
    reuse_freed_memory()
    budget, target, arcs = question.budget(), instance.target, arcs_of(alphabet)
    words = words_if_dense(data, alphabet) * target.keeps_excluded

    def prepare() -> Rows:
        if in_place:
            return automaton_of(data, alphabet.letters, len(arcs))
        if words:
            return mask_rows(data, alphabet, words, budget)
        return list_rows(data, alphabet, arcs, instance, budget)

    rows = interruptibly(prepare) if len(data.entries) > LONG_STEPS // 10 else prepare()
    # The greatest letters tend to take longest. But generators need their subsets found first, and
    # a bar rises soonest among the most frequent items.
    rising = target.only_minimal or instance.is_ranked
    tasks = arcs[alphabet.branches if rising else alphabet.branches[::-1]]
    # How far a bar has risen must not change how a sum is rounded.
    alone = target.only_minimal or (instance.is_ranked and not instance.is_exact)
    highest = alphabet.coefficients[:, 0].max(initial=min_count)
    leaves = 0 if instance.semiring else min(int(highest) - min_count + 1, MOST_LEAVES)
    output = Output(
        np.full((leaves, instance.width), min_count + np.arange(leaves)[:, None]), budget
    )
    held_by_all = len(alphabet.perfect) * target.keeps_excluded
    job = Job(
        K=instance.K,
        min_count=min_count,
        min_len=question.lengths.least - held_by_all,
        max_len=question.lengths.most - held_by_all,
        leaves=leaves,
        # A table of subsets sums in its own order. So where sums are rounded, there must always be
        # room for one: whether it is used must not depend on how full the output happens to be.
        most_written=len(arcs) + 2 + (0 if instance.is_exact else 2**TABLE_BITS),
        merges=instance.has_factors and (instance.is_additive or _depend_on_item(data, alphabet)),
        codes=alphabet.codes,
        rows=rows,
        words=words,
        coefficients=alphabet.coefficients,
        tasks=tasks,
        next_task=np.zeros(1, np.int64),
        claimed=output.claimed,
    )
    kernel = search_in_place if in_place else instance.of(search)
    longest = int(np.diff(data.keys).max(initial=0))
    # The sets of states along a word fit in one array of |Q| places.
    room = (len(rows.keys) + 1) * in_place
    workers = [
        Worker(kernel, job, instance, output, longest, room, int(question.top_k or 0))
        for _ in range(min(1 if alone else question.num_threads(), len(tasks)))
    ]
    _run(job, workers, output, budget)
    return output.finish(_root(job, alphabet, instance, output.nodes))


def _depend_on_item(data: Rows, alphabet: Alphabet) -> bool:
    """Whether each item has the same factor in every row."""
    last = np.empty((len(alphabet.letters), data.factors.shape[1]), np.int64)
    last[data.entries] = data.factors
    return bool((last[data.entries] == data.factors).all())


def _root(job: Job, alphabet: Alphabet, instance: Instance, first: int) -> Nodes:
    """The root, with the arcs that lead to some term, greatest letter first."""
    found, target = job.tasks[job.tasks["child"] != BARREN], instance.target
    found = found[np.argsort(-found["letter"])]
    has_term = alphabet.total[0] > 0 and not (target.only_leaves and len(job.tasks))
    top = root_over(
        alphabet.codes[found["letter"]],
        found["child"],
        int(has_term),
        [] if target.only_minimal else alphabet.perfect,
        free=not target.keeps_excluded,
        first=first,
    )
    return Nodes(top.counts[:, None] * alphabet.total, *top[1:])


def _run(job: Job, workers: list[Worker], output: Output, budget: Budget) -> None:
    """Keep the threads at work, stopping them all whenever the output has to grow."""
    stop = threading.Event()
    shared = sum(part.nbytes for part in job.rows)

    with progress_bar("mining") as report:

        def show() -> None:
            report(max(0, int(job.next_task[0]) - len(workers)), len(job.tasks))

        def work(thread: int) -> None:
            while not (stop.is_set() or workers[thread].finished):
                budget.check_mining(shared + output.bytes + sum(each.bytes for each in workers))
                workers[thread].work()
                if output.is_full:
                    stop.set()
                if thread == 0:
                    show()

        while True:
            stop.clear()
            run_together(work, len(workers), stop=stop, meanwhile=show, take_part=True)
            output.settle(worker.cursor for worker in workers)
            if all(worker.finished for worker in workers):
                return
            output.grow()
