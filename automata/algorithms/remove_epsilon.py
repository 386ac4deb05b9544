"""Replace ε-transitions by the weights of the paths they form."""

from __future__ import annotations

from functools import partial

from automata import compiled
from automata.algorithms.closure import Closure
from automata.algorithms.trim import trim
from automata.core.collector import collector_paused
from automata.core.numbered import EPSILON, Arc, Numbered, bounded, collect_arcs, either
from semiring.protocol import K
from series.terms import collect


def epsilon_closure(wfa: Numbered[K]) -> Closure[K]:
    """The map that carries a vector along all ε-paths."""
    edges = [{q: k for letter, q, k in row if letter is EPSILON} for row in wfa.arcs]
    return Closure(edges, wfa.semiring, "an ε-cycle")


def remove_epsilon(wfa: Numbered[K]) -> Numbered[K]:
    """A trim automaton without ε: each M(a) becomes E*·M(a), and γ becomes E*·γ.

    A useful ε-cycle needs a star; commutativity is not needed. One closure for each state that a
    word can end in: O(|Q|·|E|) operations without ε-cycles.
    """
    wfa = trim(wfa)
    if not wfa.has_epsilon():
        return wfa
    return trim(either(partial(_in_lists, wfa), lambda: compiled.remove_epsilon(wfa), wfa))


@collector_paused()
def _in_lists(wfa: Numbered[K], most: float) -> Numbered[K]:
    semiring, times = wfa.semiring, wfa.semiring.times
    closure = epsilon_closure(wfa)
    entered = {q for arcs in wfa.arcs for letter, q, _ in arcs if letter is not EPSILON}
    final: list[tuple[int, K]] = []

    def row(state: int) -> list[Arc[K]]:
        if state not in entered and state not in wfa.initial:
            return []
        near = closure({state: semiring.one})
        final.append((state, wfa.output(near)))
        reading = (
            ((letter, target), times(k, weight))
            for middle, k in near.items()
            for letter, target, weight in wfa.arcs[middle]
            if letter is not EPSILON
        )
        return collect_arcs(reading, semiring)

    arcs = bounded(map(row, range(len(wfa))), "the automaton without ε", most)
    return Numbered(semiring, wfa.initial, arcs, collect(final, semiring), wfa.name)
