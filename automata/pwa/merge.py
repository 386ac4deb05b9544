"""Merge PWAs: from those of X and Y, that of X ∪ Y (Sections 4.1 and 4.2 of the paper)."""

from collections.abc import Sequence
from functools import reduce
from typing import cast

from automata.core.overlay import updated
from automata.pwa.prefixial import State
from semiring.protocol import K, Semiring, sums_at_once
from series.words import Letter


def merge(left: State[K], right: State[K], semiring: Semiring[K]) -> State[K]:
    """The PWA of the multiset sum of two datasets, in O(min(|P_X|, |P_Y|)) time and space.

    This is the subset construction of Figure 2. Only the states {p, q} are new: a state {p} or
    {q} is the operand's own, shared with all that lies below it. Neither operand changes.
    Merging k automata in turn thus costs the sum of their sizes.

    A new state with many successors shares them too, so treat `successors` as a read-only mapping.
    """
    merged = State(semiring.plus(left.weight, right.weight), {})
    stack = [(merged, left, right)]
    while stack:
        both, p, q = stack.pop()
        few, many = sorted((p.successors, q.successors), key=len)
        changes: dict[Letter, State[K]] = {}
        for letter, successor in few.items():
            twin = many.get(letter)
            if twin is None:
                changes[letter] = successor
            else:
                changes[letter] = State(semiring.plus(successor.weight, twin.weight), {})
                stack.append((changes[letter], successor, twin))
        both.successors = cast("dict[Letter, State[K]]", updated(many, changes))
    return merged


def merge_all(roots: Sequence[State[K]], semiring: Semiring[K]) -> State[K]:
    """Merge some PWAs in turn, or by halves where each sum of weights copies its terms."""
    if len(roots) > 2 and sums_at_once(semiring):
        half = len(roots) // 2
        roots = [merge_all(roots[:half], semiring), merge_all(roots[half:], semiring)]
    return reduce(lambda left, right: merge(left, right, semiring), roots)
