"""The removal of ε: `algorithms.remove_epsilon`, compiled."""

from __future__ import annotations

from functools import partial

import numpy as np

from automata.compiled.closure import Paths, close, enlist, epsilon_paths
from automata.compiled.explore import (
    ARCS,
    DONE,
    FOUND,
    Exploration,
    add_arc,
    exploration,
    explore,
    finish_state,
    has_room,
)
from automata.compiled.operand import Operand, built, operand
from automata.core.arrays.arcs import NO_LETTER
from automata.core.arrays.arithmetic import weighted_kernel
from automata.core.arrays.table import select
from automata.core.numbered import Numbered
from automata.core.numbering import mixed, slots_for
from fiwa_runtime.arrays import Int32s, Int64s
from semiring.compiled import operations as op
from semiring.compiled.operations import Factors
from semiring.protocol import K


def remove_epsilon(wfa: Numbered[K]) -> Numbered[K]:
    """The same states without ε. Those that only ε enters are left with no arcs."""
    linked, a = operand(wfa)
    g, entered = epsilon_paths(linked, wfa, a), np.zeros(len(wfa), np.int32)
    entered[select(a.targets, a.letters != NO_LETTER)] = entered[a.roots] = 1
    e = exploration(len(wfa) + len(a.targets), linked.width)
    e.keys[: len(wfa)], e.counts[FOUND] = np.arange(len(wfa)), len(wfa)
    recent = np.zeros(slots_for(len(a.targets)), np.int32)
    e = explore(e, partial(linked.run, _remove, a, g, entered, recent), "the automaton without ε")
    return built(e, linked, wfa, wfa.initial, wfa.name)


@weighted_kernel(False)
def _remove(
    K: Int64s, a: Operand, g: Paths, entered: Int32s, recent: Int32s, e: Exploration, fuel: int
) -> bool:
    while e.counts[DONE] < e.counts[FOUND] and fuel > 0:
        state, count, most = e.counts[DONE], 0, 0
        if entered[state]:
            op.copy_factor(g.sums, state, a.one, 0)
            count = close(K, g, enlist(g, state, 0))
        for i in range(count):
            most += a.starts[g.listed[i] + 1] - a.starts[g.listed[i]]
        fits, mask = has_room(e, most), 1
        while mask < 2 * most - 1:
            mask = 2 * mask + 1
        op.copy_factor(e.finals, state, a.zero, 0)
        for i in range(count):
            middle = g.listed[i]
            op.plus_product(K, e.finals, state, g.sums, middle, a.finals, middle)
            for arc in range(a.starts[middle], a.starts[middle + 1]):
                if fits and a.letters[arc] != NO_LETTER:
                    _add_term(K, a, arc, g.sums, middle, recent, mask, e)
            op.copy_factor(g.sums, middle, a.zero, 0)
        if not fits:
            return False
        fuel -= 1 + most
        finish_state(e)
    return bool(e.counts[DONE] == e.counts[FOUND])


def _add_term(
    K: Int64s,
    a: Operand,
    arc: int,
    sums: Factors,
    middle: int,
    recent: Int32s,
    mask: int,
    e: Exploration,
) -> None:
    """Add `sums[middle]` ⊗ an arc to the new row, where it may have a parallel arc already.

    `recent` is a hash table of the new arcs, plus 1. One of an earlier row counts as an empty slot.
    """
    letter, target = a.letters[arc], a.targets[arc]
    slot = mixed(0, (letter << 32) + target) & mask
    while recent[slot] > e.starts[e.counts[DONE]]:
        twin = recent[slot] - 1
        if e.targets[twin] == target and e.letters[twin] == letter:
            op.plus_product(K, e.weights, twin, sums, middle, a.weights, arc)
            return
        slot = (slot + 1) & mask
    op.times_factor(K, e.weights, add_arc(e, letter, target), sums, middle, a.weights, arc)
    recent[slot] = e.counts[ARCS]
