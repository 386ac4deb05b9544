"""The closure v·E* of `algorithms.closure`, compiled, and the shortest distance.

Cycles are summed by rounds if ⊕ is idempotent, and otherwise by the star in a small component. Any
other cycle is a fault, which leaves the work and the wording of errors to plain Python.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from automata.compiled.explore import (
    sort,
)
from automata.compiled.operand import Operand
from automata.core.arrays.arcs import NO_LETTER, starts_of
from automata.core.arrays.arithmetic import Linked, weighted_kernel
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import select
from automata.core.components import ranked, topological_order
from automata.core.graph import Graph
from automata.core.numbered import Numbered
from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.threads import interruptibly
from semiring.compiled import operations as op
from semiring.compiled.operations import FAULT, Factors
from semiring.protocol import K

MAX_DENSE = 128
"""The most states of a component that is solved as a dense matrix."""


class Paths(NamedTuple):
    """A weighted graph, and a vector on its states: those of `listed` have weights in `sums`."""

    starts: Int64s
    targets: Int32s
    weights: Factors
    order: Int32s
    """The states by strongly connected component, each before those it leads to."""
    places: Int32s
    """Where each state is in that order."""
    ranks: Int32s
    """For each state, a number that only its component has."""
    is_cyclic: bool
    is_idempotent: bool
    listed: Int32s
    sums: Factors
    """A weight for every state, which is 0 unless it is listed, and one spare row."""
    marks: Int32s
    """1 for a state while it is being listed, or waits in the queue; and otherwise 0."""
    queue: Int32s
    matrix: Factors
    """Room for the edges of a component and a row for the vector, if a star may be taken."""


def _paths(
    linked: Linked[K], wfa: Numbered[K], graph: Graph, weights: Factors, order: Int32s | None
) -> Paths:
    size, is_cyclic = len(wfa), order is None
    ranks = places = np.empty(size, np.int32)
    if order is None:
        order, ranks = ranked(graph)
    places[order] = np.arange(size, dtype=np.int32)
    edges = *graph, weights, order, places, ranks, is_cyclic, bool(wfa.semiring.idempotent)
    listed, marks, queue = (np.zeros(size, np.int32) for _ in range(3))
    # In a field, signs can hide a divergence from the pivots. Plain Python looks for that.
    stars = is_cyclic and wfa.semiring.has_star and not (wfa.semiring.field and (weights < 0).any())
    matrix = linked.zeros(MAX_DENSE * (MAX_DENSE + 1) if stars else 0)
    return Paths(*edges, listed, linked.zeros(size + 1), marks, queue, matrix)


def epsilon_paths(linked: Linked[K], wfa: Numbered[K], a: Operand) -> Paths:
    silent = a.letters == NO_LETTER
    graph = Graph(starts_of(silent).take(a.starts), select(a.targets, silent))
    return _paths(linked, wfa, graph, select(a.weights, silent), topological_order(graph))


def enlist(g: Paths, state: int, count: int) -> int:
    """Add a state to the first `count` listed, unless it is among them. Gives the new count."""
    if g.marks[state]:
        return count
    g.listed[count], g.marks[state] = state, 1
    return count + 1


def close(K: Int64s, g: Paths, count: int) -> int:
    """Carry the vector along all the paths. Gives the number of states that it then lists."""
    done = 0
    while done < count and len(g.targets):
        state = g.listed[done]
        for edge in range(g.starts[state], g.starts[state + 1]):
            count = enlist(g, g.targets[edge], count)
        done += 1
    for i in range(count):
        g.marks[g.listed[i]] = 0
    if len(g.targets):
        for i in range(count):
            g.listed[i] = g.places[g.listed[i]]
        sort(g.listed, 0, count)
        for i in range(count):
            g.listed[i] = g.order[g.listed[i]]
        _settle(K, g, count)
    return count


def _settle(K: Int64s, g: Paths, count: int) -> None:
    """The same, once all the states that will be reached are listed in order."""
    first = 0
    while first < count:
        end, rank = first + 1, -1
        if g.is_cyclic:
            rank = g.ranks[g.listed[first]]
            while end < count and g.ranks[g.listed[end]] == rank:
                end += 1
            if g.is_idempotent:
                _relax(K, g, first, end)
            else:
                _eliminate(K, g, first, end)
        for i in range(first, end):
            state = g.listed[i]
            for edge in range(g.starts[state], g.starts[state + 1]):
                if rank < 0 or g.ranks[g.targets[edge]] != rank:
                    op.plus_product(K, g.sums, g.targets[edge], g.sums, state, g.weights, edge)
        first = end


def _relax(K: Int64s, g: Paths, first: int, end: int) -> None:
    """Bellman and Ford's rounds within one component. The queue is a ring."""
    size, rank, before = end - first, g.ranks[g.listed[first]], len(g.sums) - 1
    head = waiting = 0
    for i in range(first, end):
        if not op.is_zero_factor(K, g.sums, g.listed[i]):
            g.queue[waiting], g.marks[g.listed[i]] = g.listed[i], 1
            waiting += 1
    rounds = 0
    while waiting:
        if rounds == size:  # Paths that repeat a state still change the sums.
            K[FAULT] = 1
        rounds += 1
        for _ in range(waiting):
            state = g.queue[head]
            head, waiting, g.marks[state] = head + 1 if head + 1 < size else 0, waiting - 1, 0
            for edge in range(g.starts[state], g.starts[state + 1]):
                target = g.targets[edge]
                if K[FAULT] or g.ranks[target] != rank:
                    continue
                op.copy_factor(g.sums, before, g.sums, target)
                op.plus_product(K, g.sums, target, g.sums, state, g.weights, edge)
                if _differ(g.sums, before, target) and not g.marks[target]:
                    tail = head + waiting
                    g.queue[tail if tail < size else tail - size], g.marks[target] = target, 1
                    waiting += 1


def _eliminate(K: Int64s, g: Paths, first: int, end: int) -> None:
    """Gauss's method with a star, within one component: see `algorithms.eliminate`.

    Row `size` of the matrix is the vector, and the last row of `sums` is 0.
    """
    size, m, zero = end - first, g.matrix, len(g.sums) - 1
    base, is_entered, has_cycle = g.places[g.listed[first]], False, size > 1
    for i in range(first, end):
        is_entered |= not op.is_zero_factor(K, g.sums, g.listed[i])
    for edge in range(g.starts[g.listed[first]], g.starts[g.listed[first] + 1]):
        has_cycle |= g.targets[edge] == g.listed[first]
    if not (is_entered and has_cycle):
        return
    if size * (size + 1) > len(m):
        K[FAULT] = 1
        return
    for cell in range(size * size):
        op.copy_factor(m, cell, g.sums, zero)
    for i in range(size):
        state = g.listed[first + i]
        op.copy_factor(m, size * size + i, g.sums, state)
        for edge in range(g.starts[state], g.starts[state + 1]):
            j = g.places[g.targets[edge]] - base
            if j < size:
                op.plus_factor(K, m, i * size + j, g.weights, edge)
    for k in range(size):
        loop = k * size + k
        op.star_factor(K, m, loop)
        for i in range(k + 1, size + 1):
            if not op.is_zero_factor(K, m, i * size + k):
                op.times_factor(K, m, i * size + k, m, i * size + k, m, loop)
                for j in range(k + 1, size):
                    op.plus_product(K, m, i * size + j, m, i * size + k, m, k * size + j)
    for k in range(size - 1, -1, -1):
        state = g.listed[first + k]
        op.copy_factor(g.sums, state, m, size * size + k)
        for i in range(k + 1, size):
            op.plus_product(K, g.sums, state, g.sums, g.listed[first + i], m, i * size + k)


def _differ(weights: Factors, i: int, j: int) -> bool:
    changed = False
    for word in range(op.width() - 1):
        changed |= weights[i, word] != weights[j, word]
    return changed


def shortest_distance(wfa: Numbered[K]) -> Ends[K]:
    """For each state, the sum over the paths that reach it."""
    initial, arcs, _ = wfa.packed
    linked = Linked(wfa.semiring, arcs.weights, initial.weights)
    g = _paths(linked, wfa, arcs.graph, linked.operands[0], wfa.order)
    g.sums[initial.states] = linked.operands[1]
    run = partial(linked.run, _settle_all, g._replace(listed=g.order))
    try:
        interruptibly(run) if g.is_cyclic else run()
    except KeyboardInterrupt:
        linked.K[FAULT] = 1  # The rounds stop at a fault.
        raise
    return Ends.where(*linked.nonzero(g.sums[:-1]))


@weighted_kernel(False)
def _settle_all(K: Int64s, g: Paths) -> None:
    _settle(K, g, len(g.listed))
