"""The weighted subset construction of `algorithms.determinize`, and comparison by it."""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from automata.compiled.explore import (
    ARCS,
    DONE,
    ENTRIES,
    FOUND,
    Exploration,
    add_arc,
    exploration,
    explore,
    finish_state,
    has_room,
    slot_of,
    sort,
    state_in,
)
from automata.compiled.operand import Operand, built, operand
from automata.core.arrays.arithmetic import Linked, weighted_kernel
from automata.core.arrays.ends import Ends
from automata.core.floats import tolerances
from automata.core.numbered import Numbered, too_many
from automata.core.numbering import mixed
from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.native.declared import intrinsic
from fiwa_runtime.tracing.kinds import Kind
from fiwa_runtime.tracing.layout import to_numbers
from semiring.compiled import operations as op
from semiring.compiled.operations import Factors
from semiring.instances.carriers import Whole
from semiring.protocol import TOLERANCE, K, computes_as
from series.words import Word

MAX_CYCLIC_STATES = 5_000_000
MAX_CYCLIC_ENTRIES = 100_000_000
"""By default, how many subsets of a cyclic automaton are built, and with how many members in all.

The construction may never end there. Without cycles it does, and only memory limits it.
"""

_ONE, _SUM, _GCD, _FIRST, _LARGEST = range(5)
"""What is taken for the common factor of a vector's entries."""


class Construction(NamedTuple):
    """How vectors are told apart, and room for the moves from one of them."""

    factor: int
    rounded: Int32s
    """For each word of a weight, 1 if it is a float that may be off by these two tolerances."""
    relative: float
    absolute: float
    split: int
    """The final weights of the states from this one on are added up in `rivals`."""
    paid: Factors
    """The initial weight, and the common factor of the vector last entered."""
    letters: Int32s
    ends: Int64s
    """For each letter, where its moves end. It is 0 between two states."""
    moves: Int64s
    """A move is its target times 2^32, plus the row of its weight in `terms`."""
    terms: Factors


def determinize(
    wfa: Numbered[K], like: Numbered[K], max_states: int | None, watch: Callable[[int], None]
) -> Numbered[K]:
    """The deterministic automaton of a trim one without ε, in the semiring of `like`.

    `watch` is told now and then how many subsets there are.
    """

    def never(_: Linked[K], e: Exploration) -> bool:
        watch(int(e.counts[FOUND]))
        return False

    linked, c, e = _subsets(wfa, max_states, True, len(wfa), never)
    return built(e, linked, like, Ends(np.zeros(1, np.int32), linked.weights(c.paid[:1])))


def first_difference(
    both: Numbered[K], size: int, max_states: int | None, *, factor: bool
) -> Word | None:
    """The first word to which the first `size` states and the others give different weights.

    `both` is the sum of two trim automata without ε. Floats may differ by TOLERANCE.
    """
    checked, apart = 0, list[int]()
    absolute = tolerances(both.semiring)[1]

    def differs(linked: Linked[K], e: Exploration) -> bool:
        nonlocal checked
        span = slice(checked, e.counts[DONE])
        linked.weights(e.finals[span]), linked.weights(e.rivals[span])
        for word, kind in enumerate(linked.layout.kinds):
            x, y = (to_numbers(finals[span, word], kind) for finals in (e.finals, e.rivals))
            same = x == y
            if Kind.FLOAT in kind and any(tolerances(both.semiring)):
                same = np.isclose(x, y, rtol=0 if absolute else TOLERANCE, atol=absolute)
            apart.extend((checked + np.flatnonzero(~same)[:1]).tolist())
        checked = int(span.stop)
        return bool(apart)

    _, _, e = _subsets(both, max_states, factor, size, differs)
    if not apart:
        return None
    # States are numbered as they are met, so the first arc that reaches a number met it.
    reached = np.maximum.accumulate(e.targets[: e.counts[ARCS]])
    starts, state, letters = e.starts[: e.counts[DONE] + 1], min(apart), []
    while state:
        arc = reached.searchsorted(np.int32(state))
        letters.append(both.packed.arcs.alphabet[e.letters[arc]])
        state = int(starts.searchsorted(arc, "right")) - 1
    return tuple(reversed(letters))


def _subsets(
    wfa: Numbered[K],
    max_states: int | None,
    factor: bool,
    split: int,
    is_enough: Callable[[Linked[K], Exploration], bool],
) -> tuple[Linked[K], Construction, Exploration]:
    semiring = wfa.semiring
    rule = _ONE
    if factor and (computes_as(semiring, Whole) or semiring.field or semiring.has_division):
        rule = _GCD if computes_as(semiring, Whole) else _FIRST if semiring.field else _SUM
    linked, a = operand(wfa, divides=rule != _ONE)
    floats = [Kind.FLOAT in kind for kind in linked.layout.kinds]
    rule = _LARGEST if rule == _FIRST and floats == [True] else rule
    near, room = tolerances(semiring), max(len(a.targets), len(a.roots))
    count = len(wfa.packed.arcs.alphabet)
    c = Construction(
        rule,
        np.array(floats, np.int32) * any(near),
        *near,
        split,
        linked.zeros(2),
        np.empty(count, np.int32),
        np.zeros(count, np.int64),
        np.empty(room, np.int64),
        np.empty((room, linked.width), np.int64),
    )

    def enough(e: Exploration) -> bool:
        if is_enough(linked, e):
            return True
        if max_states is not None:
            if e.counts[FOUND] > max_states:
                raise too_many(f"max_states={max_states:,} states")
        elif e.counts[FOUND] > max(MAX_CYCLIC_STATES, len(wfa)) and not wfa.is_acyclic():
            raise too_many(f"{MAX_CYCLIC_STATES:,} states, the limit unless max_states is given")
        elif e.counts[ENTRIES] > MAX_CYCLIC_ENTRIES and not wfa.is_acyclic():
            raise too_many(f"{MAX_CYCLIC_ENTRIES:,} members, the limit unless max_states is given")
        return False

    e = exploration(len(wfa) + len(a.targets), linked.width)
    return linked, c, explore(e, partial(linked.run, _expand, a, c), "determinizing", enough)


@weighted_kernel(True)
def _expand(K: Int64s, a: Operand, c: Construction, e: Exploration, fuel: int) -> bool:
    counts = e.counts
    if not counts[FOUND]:
        for i in range(len(a.roots)):
            c.moves[i] = (a.roots[i] << 32) + i
            op.copy_factor(c.terms, i, a.initial, i)
        _enter(K, a, c, e, 0, len(a.roots))
        op.copy_factor(c.paid, 0, c.paid, 1)
    while counts[DONE] < counts[FOUND] and fuel > 0:
        state, size = counts[DONE], 0
        first, last = e.firsts[state], e.firsts[state + 1]
        for entry in range(first, last):
            size += a.starts[e.members[entry] + 1] - a.starts[e.members[entry]]
        if not has_room(e, size):
            return False
        op.copy_factor(e.finals, state, a.zero, 0)
        op.copy_factor(e.rivals, state, a.zero, 0)
        for entry in range(first, last):
            member = e.members[entry]
            if member < c.split:
                op.plus_product(K, e.finals, state, e.owed, entry, a.finals, member)
            else:
                op.plus_product(K, e.rivals, state, e.owed, entry, a.finals, member)
        start = 0
        for i in range(_sort_moves(K, a, c, e, first, last)):
            letter = c.letters[i]
            target = _enter(K, a, c, e, start, c.ends[letter])
            if target >= 0:
                op.copy_factor(e.weights, add_arc(e, letter, target), c.paid, 1)
            start, c.ends[letter] = c.ends[letter], 0
        fuel -= 1 + size
        finish_state(e)
    return bool(counts[DONE] == counts[FOUND])


def _sort_moves(
    K: Int64s, a: Operand, c: Construction, e: Exploration, first: int, last: int
) -> int:
    """Lay out the moves from some entries by letter, by counting. Gives the number of letters."""
    count = total = 0
    for entry in range(first, last):
        for arc in range(a.starts[e.members[entry]], a.starts[e.members[entry] + 1]):
            if not c.ends[a.letters[arc]]:
                c.letters[count] = a.letters[arc]
                count += 1
            c.ends[a.letters[arc]] += 1
    sort(c.letters, 0, count)
    for i in range(count):
        size, c.ends[c.letters[i]] = c.ends[c.letters[i]], total
        total += size
    for entry in range(first, last):
        for arc in range(a.starts[e.members[entry]], a.starts[e.members[entry] + 1]):
            move = c.ends[a.letters[arc]]
            c.moves[move], c.ends[a.letters[arc]] = (a.targets[arc] << 32) + move, move + 1
            op.times_factor(K, c.terms, move, e.owed, entry, a.weights, arc)
    return count


def _enter(K: Int64s, a: Operand, c: Construction, e: Exploration, start: int, end: int) -> int:
    """The state of the vector that some moves add up to, or -1 if that is 0."""
    sort(c.moves, start, end)
    first = last = e.counts[ENTRIES]
    while start < end:
        member = c.moves[start] >> 32
        op.copy_factor(e.owed, last, c.terms, c.moves[start] & 0xFFFFFFFF)
        start += 1
        while start < end and c.moves[start] >> 32 == member:
            op.plus_factor(K, e.owed, last, c.terms, c.moves[start] & 0xFFFFFFFF)
            start += 1
        if not op.is_zero_factor(K, e.owed, last):
            e.members[last] = member
            last += 1
    if first == last:
        return -1
    _common_factor(K, a, c, e.owed, first, last)
    key = 0
    for entry in range(first, last):
        if c.factor != _ONE:
            op.divide_factor(K, e.owed, entry, e.owed, entry, c.paid, 1)
        key = mixed(key, e.members[entry])
        for word in range(op.width() - 1):
            key = mixed(
                key, _coarse(c, e.owed[entry, word]) if c.rounded[word] else e.owed[entry, word]
            )
    slot = slot_of(e, key, mixed(0, key))
    while e.slots[slot] and not _is_like(c, e, e.slots[slot] - 1, first, last):
        slot = slot_of(e, key, slot + 1)
    if not e.slots[slot]:
        e.firsts[e.counts[FOUND] + 1] = e.counts[ENTRIES] = last
    return state_in(e, key, slot)


def _common_factor(
    K: Int64s, a: Operand, c: Construction, owed: Factors, first: int, last: int
) -> None:
    """Write it to `paid[1]`. See `Subsets._common_factor`."""
    op.copy_factor(c.paid, 1, owed, first)
    for entry in range(first + 1, last):
        if c.factor == _SUM:
            op.plus_factor(K, c.paid, 1, owed, entry)
        elif c.factor == _GCD:
            x, y = abs(c.paid[1, 0]), abs(owed[entry, 0])
            while y:
                x, y = y, x % y
            c.paid[1, 0] = x if owed[first, 0] > 0 else -x
        elif c.factor == _LARGEST and abs(_float(owed[entry, 0])) > abs(_float(c.paid[1, 0])):
            c.paid[1, 0] = owed[entry, 0]
    if c.factor == _ONE or op.is_zero_factor(K, c.paid, 1):
        op.copy_factor(c.paid, 1, a.one, 0)


def _coarse(c: Construction, word: int) -> int:
    """A float's cell in a grid far coarser than rounding, which has no edge at a round number.

    Two near floats that an edge parts all the same cost one needless state.
    """
    if c.absolute and abs(_float(word)) < 2**30:
        return int(np.floor(_float(word) * 2**20 + 1 / math.pi))
    return (word + 0x517CC1) >> 24


def _is_like(c: Construction, e: Exploration, state: int, first: int, last: int) -> bool:
    """Whether a state's vector is the one in some entries, up to rounding."""
    offset = e.firsts[state] - first
    if e.firsts[state + 1] != last + offset:
        return False
    for entry in range(first, last):
        if e.members[entry] != e.members[entry + offset]:
            return False
        for word in range(op.width() - 1):
            if e.owed[entry, word] != e.owed[entry + offset, word]:
                x, y = _float(e.owed[entry, word]), _float(e.owed[entry + offset, word])
                error = max(c.relative * min(abs(x), abs(y)), c.absolute)
                if not (c.rounded[word] and abs(x - y) <= error):
                    return False
    return True


@intrinsic("""
    %number = bitcast i64 %word to double
    ret double %number
""")
def _float(word: int) -> float:
    """The float that a word holds."""
