"""Shortest distance: the sum of the weights of all paths, whatever they spell."""

from contextlib import suppress
from dataclasses import replace

from automata import compiled
from automata.algorithms.closure import Closure
from automata.algorithms.trim import acyclic_order, trim
from automata.core import lazy
from automata.core.altered import Altered
from automata.core.numbered import Numbered, Vector, transpose
from semiring.protocol import K
from series.terms import collect


def shortest_distance(wfa: Numbered[K]) -> Vector[K]:
    """For each state, the sum over the paths that reach it, with their initial weights.

    Linear on an acyclic automaton, in any semiring. For cycles see `Closure`.
    """
    if wfa.is_large:
        with suppress(lazy.NotCompilable):
            return compiled.shortest_distance(wfa)
    return _in_lists(wfa)


def _in_lists(wfa: Numbered[K]) -> Vector[K]:
    edges = [collect([(q, k) for _, q, k in r], wfa.semiring) if r else {} for r in wfa.arcs]
    return Closure(edges, wfa.semiring, "a cycle")(wfa.initial)


def distance_to_final(wfa: Numbered[K]) -> Vector[K]:
    """For each state, the sum over the paths that leave it, with their final weights."""
    semiring = wfa.semiring
    if wfa.is_large:
        with suppress(lazy.NotCompilable):
            return compiled.shortest_distance(_backwards(wfa))
    if (order := acyclic_order(wfa)) is None:
        return _in_lists(_backwards(wfa))
    sums = [wfa.final.get(state, semiring.zero) for state in range(len(wfa))]
    for state in reversed(order):
        if row := wfa.arcs[state]:
            sums[state] = semiring.sum(
                [sums[state], *(semiring.times(k, sums[q]) for _, q, k in row)]
            )
    return collect(enumerate(sums), semiring)


def total_weight(wfa: Numbered[K]) -> K:
    """The sum of the weights of all words."""
    wfa = trim(wfa)
    return wfa.output(shortest_distance(wfa))


def _backwards(wfa: Numbered[K]) -> Numbered[K]:
    semiring = wfa.semiring if wfa.semiring.commutative else Altered(wfa.semiring, opposite=True)
    return replace(transpose(wfa), semiring=semiring)
