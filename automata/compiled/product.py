"""Run two automata together on pairs of states: their products, and composition.

The kernel never looks at a weight, so it serves every semiring. It notes which two arcs each new
arc is made of, and their weights are multiplied afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from automata.compiled.explore import (
    ARCS,
    DONE,
    FOUND,
    Exploration,
    add_arc,
    exploration,
    explore,
    finish_state,
    first_from,
    has_room,
    rehash,
    slot_of,
    state_in,
)
from automata.core.arrays.arcs import NO_LETTER, Arcs, numbered_letters
from automata.core.arrays.arithmetic import products
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights, joined
from automata.core.numbered import Numbered
from automata.core.numbering import mixed
from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from semiring.protocol import K
from series.rational.nodes import Pairing

STAYS = -1
"""In place of an arc: this automaton does not move."""
UNMATCHED = -2
"""In place of a letter of the left automaton: the right one has none such."""


class Side(NamedTuple):
    """One of the two automata, with the letters by which its arcs meet the other's.

    The right one's arcs are sorted by those letters.
    """

    starts: Int64s
    letters: Int32s
    targets: Int32s


class Pairs(NamedTuple):
    """The pairs of states that were reached. Arc i is made of the arcs `left[i]` and `right[i]`."""

    starts: Int64s
    letters: Int32s
    targets: Int32s
    left: Int64s
    right: Int64s
    keys: Int64s
    """For each state, 2(p·|Q′| + q), and 1 more if the left one is barred from moving on ε."""


def pair(left: Numbered[K], right: Numbered[K], product: Pairing) -> Numbered[K]:
    """The product of `operations.pair`, untrimmed, of two automata without ε."""
    ours, theirs = left.packed.arcs, right.packed.arcs.sorted()
    # The right one's letters go first, so that those which tie stay in the order of its arcs.
    alphabet = numbered_letters(theirs.alphabet + ours.alphabet)[1]
    right = replace(right, arcs=theirs)
    letters = ours.letters_in(alphabet), theirs.letters_in(alphabet)
    together, alone = product != "shuffle", product != "Hadamard"
    pairs = explore_pairs(
        left, right, letters, f"the {product} product", together=together, alone=alone
    )
    wfa = weighed(pairs, left, right, alphabet, bars=False)
    return replace(wfa, arcs=wfa.packed.arcs.collected(wfa.semiring)) if alone else wfa


def explore_pairs(
    left: Numbered[K],
    right: Numbered[K],
    letters: tuple[Int32s, Int32s],
    what: str,
    *,
    together: bool = True,
    alone: bool = False,
) -> Pairs:
    """The accessible pairs, breadth first, given the `letters` of each `Side`.

    The automata move `together` on equal letters. Either moves by itself on ε, or with `alone` on
    any letter. Time is linear in the result, with a binary search for each arc of the left.
    """
    (ours, arcs, _), (theirs, others, _) = left.packed, right.packed
    sides = (
        Side(arcs.starts, letters[0], arcs.targets),
        Side(others.starts, letters[1], others.targets),
    )
    count = len(ours) * len(theirs)
    Budget().check(100 * count, what, "make the automata smaller first")
    e = exploration(count + min(len(arcs.targets), len(others.targets)), 2)
    firsts = np.add.outer(ours.states.astype(np.int64) * len(right), theirs.states)
    e.keys[:count], e.counts[FOUND] = 2 * firsts.ravel(), count
    rehash(e)

    def step(e: Exploration, fuel: int) -> bool:
        return _pair.suited_to(fuel)(*sides, together, alone, e, fuel)

    e = explore(e, step, what)
    size, made = e.counts[DONE], e.counts[ARCS]
    rows = e.starts[: size + 1], e.letters[:made], e.targets[:made]
    return Pairs(*rows, e.weights[:made, 0], e.weights[:made, 1], e.keys[:size])


@Kernel
def _pair(left: Side, right: Side, together: bool, alone: bool, e: Exploration, fuel: int) -> bool:
    """Between two moves together, the left moves on its ε before the right does on its own.

    So each alignment of ε is counted once: this is the sequence filter of Allauzen, Riley and
    Schalkwyk (2010). The left is barred after the right has moved, if it has an ε to move on.
    """
    width, counts = len(right.starts) - 1, e.counts
    while counts[DONE] < counts[FOUND] and fuel > 0:
        key = int(e.keys[counts[DONE]])
        p, q, barred = (key >> 1) // width, (key >> 1) % width, key & 1
        start, end = left.starts[p], left.starts[p + 1]
        first, last = right.starts[q], right.starts[q + 1]
        counts[ARCS] = e.starts[counts[DONE]]  # A row that ran out of room is begun again.
        has_epsilon = 0
        for i in range(start, end):
            letter = left.letters[i]
            if letter == NO_LETTER:
                has_epsilon = 1
            elif together:
                j = first_from(right.letters, first, last, letter)
                while j < last and right.letters[j] == letter:
                    if not has_room(e, 1):
                        return False
                    _move(
                        e, letter, i, j, 2 * (int(left.targets[i]) * width + int(right.targets[j]))
                    )
                    j += 1
        if not has_room(e, end - start + last - first):
            return False
        if alone or (has_epsilon and not barred):
            for i in range(start, end):
                if alone or left.letters[i] == NO_LETTER:
                    _move(e, left.letters[i], i, STAYS, 2 * (int(left.targets[i]) * width + q))
        for j in range(first, last):
            if not alone and right.letters[j] != NO_LETTER:
                break
            _move(
                e, right.letters[j], STAYS, j, 2 * (p * width + int(right.targets[j])) + has_epsilon
            )
        fuel -= 1 + int(end - start + counts[ARCS] - e.starts[counts[DONE]])
        finish_state(e)
    return bool(counts[DONE] == counts[FOUND])


def _move(e: Exploration, letter: int, i: int, j: int, key: int) -> None:
    arc = add_arc(e, letter, state_in(e, key, slot_of(e, key, mixed(0, key))))
    e.weights[arc, 0], e.weights[arc, 1] = i, j


def weighed(
    pairs: Pairs, left: Numbered[K], right: Numbered[K], alphabet: tuple[Any, ...], *, bars: bool
) -> Numbered[K]:
    """The automaton of some pairs, whose letters number `alphabet`. It may have parallel arcs.

    A state is named (p, q), or with `bars` (p, q, 0) or (p, q, 1).
    """
    semiring, ours, theirs = left.semiring, left.packed, right.packed
    x = _factors(ours.arcs.weights, pairs.left, semiring.one)
    weights, kept = products(semiring, x, _factors(theirs.arcs.weights, pairs.right, semiring.one))
    arcs = Arcs(pairs.starts, pairs.letters, pairs.targets, weights, alphabet).where(kept)

    def ends(ours: Ends[K], theirs: Ends[K], keys: Int64s) -> Ends[K]:
        p, q = np.divmod(keys >> 1, max(len(right), 1))
        i, j = ours.find(p), theirs.find(q)
        both = np.flatnonzero((i >= 0) & (j >= 0))
        weights, kept = products(semiring, ours.weights[i[both]], theirs.weights[j[both]])
        return Ends(both[kept], weights[kept])

    first = pairs.keys[: len(ours.initial) * len(theirs.initial)]
    initial, final = (
        ends(ours.initial, theirs.initial, first),
        ends(ours.final, theirs.final, pairs.keys),
    )
    name = partial(_name, left.name, right.name, len(right), pairs.keys, bars)
    return Numbered(semiring, initial, arcs, final, name)


def _factors(weights: Weights[K], arcs: NDArray[Any], one: K) -> Weights[K]:
    """The weights of some arcs, with 1 for STAYS."""
    moves = arcs != STAYS
    if moves.all():
        return weights[arcs]
    return joined(Weights.repeated(one, 1), weights[arcs[moves]])[np.cumsum(moves) * moves]


_Name = Callable[[int], Hashable]


def _name(left: _Name, right: _Name, width: int, keys: Int64s, bars: bool, state: int) -> Hashable:
    pair, barred = divmod(int(keys[state]), 2)
    return (left(pair // width), right(pair % width), barred)[: 2 + bars]
