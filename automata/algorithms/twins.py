"""The twins property (Choffrut 1977, Mohri 1997): a proof that determinization will not end."""

import math
from itertools import product
from typing import Any

from automata.core.components import components
from automata.core.graph import as_list, search
from automata.core.names import state_text
from automata.core.numbered import Numbered
from automata.core.numbering import Numbering
from automata.core.weights import rounds, weights_of
from fiwa_runtime.errors import LimitError
from semiring.instances.basic import TROPICAL
from semiring.instances.numeric import LOG, MAX_PLUS, VITERBI, within_rationals
from semiring.text.literals import shorten

MAX_WORK = 500_000
"""How many pairs of transitions the test may look at before it gives up."""
EXACT_DRIFT, FLOAT_DRIFT = 1e-9, 1e-4
"""The least drift for each letter that counts, as a share of the largest cost.

The first is beyond the rounding of this test, the second beyond that of a construction in floats.
"""

Graph = list[list[tuple[int, float]]]
"""For each pair of states, the pairs that a letter leads to, and how far their costs drift."""


def require_twins(wfa: Numbered[Any]) -> None:
    """Raise LimitError if two states show that an ε-free automaton has infinitely many subsets.

    Let a word u reach p and q, and let v spell a cycle of weight x at p and one of weight y at q.
    If no word reaches p or q by two paths, as in an unambiguous automaton, the subset of uvⁿ owes
    them weights in a ratio that goes as (x/y)ⁿ. So they must be twins: x = y, up to a sign.
    Other states prove nothing, nor does a semiring that is finite or does not cancel, nor REAL and
    VITERBI in floats, where a branch may fade away. Quadratic (Allauzen and Mohri 2003).
    """
    semiring = wfa.semiring
    costs = semiring in (TROPICAL, MAX_PLUS, LOG)
    if not (costs or within_rationals(semiring) or (semiring == VITERBI and not rounds(wfa))):
        return
    if wfa.is_acyclic():
        return
    cost = {
        k: float(k) if costs else math.log(k.denominator) - math.log(abs(k.numerator))
        for k in weights_of(wfa)
    }
    unit = max([1.0, *map(abs, cost.values())])
    pairs, graph = _square(wfa, {k: c / unit for k, c in cost.items()})
    joins = {
        pairs[target][0]
        for (p, q), row in zip(pairs, graph, strict=True)
        for target, _ in row
        if p != q and pairs[target][0] == pairs[target][1]
    }
    ambiguous = set(as_list(search(wfa.graph, joins)[0]))
    margin = FLOAT_DRIFT if rounds(wfa) else EXACT_DRIFT
    for component in components([[target for target, _ in row] for row in graph]):
        states = sorted(pairs[component[0]])
        if ambiguous.isdisjoint(states) and _drifts(graph, component, margin):
            p, q = (shorten(state_text(wfa.name(state))) for state in states)
            raise LimitError(
                f"the subset construction does not end: the states {p} and {q} are not twins. "
                "One word reaches both, and another spells a cycle at each, with different weights"
            ) from None


def _square(wfa: Numbered[Any], cost: dict[Any, float]) -> tuple[list[tuple[int, int]], Graph]:
    """The pairs of states that one word reaches, and their graph; none if that is too large."""
    if (work := len(wfa.initial) ** 2) > MAX_WORK:
        return [], []
    number = Numbering(product(wfa.initial, wfa.initial))
    graph: Graph = []
    for p, q in number.found:
        if (work := work + 1 + len(wfa.arcs[p]) * len(wfa.arcs[q])) > MAX_WORK:
            return [], []
        moves = product(wfa.arcs[p], wfa.arcs[q])
        graph.append(
            [(number[r, s], cost[x] - cost[y]) for (a, r, x), (b, s, y) in moves if a == b]
        )
    return number.found, graph


def _drifts(graph: Graph, component: list[int], margin: float) -> bool:
    """Whether a cycle through a component's first pair drifts by more than `margin` a letter.

    It is enough to try one cycle for each edge: by a fixed way there, and a fixed way back.
    """
    inside = set(component)
    edges = [(s, t, drift) for s in component for t, drift in graph[s] if t in inside]
    there = _ways(component[0], edges)
    back = _ways(component[0], [(t, s, drift) for s, t, drift in edges])
    return any(
        abs(there[s][0] + drift + back[t][0]) > margin * (there[s][1] + 1 + back[t][1])
        for s, t, drift in edges
    )


def _ways(root: int, edges: list[tuple[int, int, float]]) -> dict[int, tuple[float, int]]:
    """The drift and the length of one shortest path from the root to each pair."""
    leaving: dict[int, dict[int, float]] = {root: {}}
    for source, target, drift in edges:
        leaving.setdefault(source, {})[target] = drift
    number, ways = Numbering([root]), {0: (0.0, 0)}
    for place, source in enumerate(number.found):
        for target, drift in leaving[source].items():
            ways.setdefault(number[target], (ways[place][0] + drift, ways[place][1] + 1))
    return dict(zip(number.found, ways.values(), strict=True))
