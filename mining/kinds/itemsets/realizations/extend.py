"""Extend (Algorithm 3 of the paper): from the set of states Q_w to the set Q_wa."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from automata.pwa.prefixial import State
from semiring.protocol import K
from series.words import Letter


def extend(
    states: Iterable[State[K]], letters: Collection[Letter], rank: Mapping[Letter, int]
) -> dict[Letter, list[State[K]]]:
    """For each of some letters a, the states below Q_w that a transition labelled a enters.

    Passing a transition with a smaller label is the ε-move of the extended automaton. With one
    letter this is Algorithm 3; several letters share one walk. The sets are pairwise disjoint.
    """
    reached: dict[Letter, list[State[K]]] = {letter: [] for letter in letters}
    greatest = max(map(rank.__getitem__, letters), default=-1)
    pending = list(states) if letters else []
    while pending:
        for label, successor in pending.pop().successors.items():
            if label in reached:
                reached[label].append(successor)
            if rank[label] < greatest:
                pending.append(successor)
    return reached
