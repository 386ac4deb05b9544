"""Keep the states that lie on a path from an initial state to a final one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from automata.core import arrays, lazy
from automata.core.graph import as_list, reverse, search, useful
from automata.core.numbered import Arc, Numbered, Vector
from semiring.protocol import K
from series.words import letter_key

Ways: TypeAlias = dict[int, tuple[int, Arc[K] | None]]
"""For each state, the length of a path and its first transition; 0 and None for no transition."""


def trim(wfa: Numbered[K]) -> Numbered[K]:
    """The accessible and co-accessible part. Any semiring; linear time."""
    if "is_trim" in vars(wfa):
        return wfa
    states = useful(wfa.graph, _states(wfa.initial), _states(wfa.final))
    if len(states) < len(wfa.arcs):
        wfa = wfa.restricted(states)
    vars(wfa)["is_trim"] = True  # An automaton keeps what is known of it, as it does its `order`.
    return wfa


def _states(vector: Vector[K]) -> Iterable[int]:
    return vector if type(vector) is dict else arrays.Ends.of(vector).states


def reachable(wfa: Numbered[K]) -> list[int]:
    """The states that the initial ones lead to, breadth first."""
    return as_list(search(wfa.graph, _states(wfa.initial))[0])


def to_final(wfa: Numbered[K]) -> tuple[lazy.Int32s, lazy.Int32s]:
    """`search` backwards from the final states."""
    return search(reverse(wfa.graph)[0], _states(wfa.final))


def acyclic_order(wfa: Numbered[K]) -> list[int] | None:
    """The states, each before its targets, or None if there is a cycle."""
    return None if wfa.order is None else as_list(wfa.order)


def ways_out(wfa: Numbered[K]) -> Ways[K]:
    """For each co-accessible state, nearest first, the way to a final state whose word is first."""
    ways: Ways[K] = dict.fromkeys(wfa.final, (0, None))
    for state in as_list(to_final(wfa)[0])[len(wfa.final) :]:
        arcs = (arc for arc in wfa.arcs[state] if arc[1] in ways)
        arc = min(arcs, key=lambda arc: (ways[arc[1]][0], letter_key(arc[0])))
        ways[state] = ways[arc[1]][0] + 1, arc
    return ways
