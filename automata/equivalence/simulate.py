"""Where ⊕ keeps the better of two weights, a state that is never better than another can go."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

from automata.core.numbered import Numbered, Vector
from semiring.protocol import K

MAX_WORK = 500_000
"""How many pairs of transitions the search for a simulation may look at before it gives up."""


def undominated(both: Numbered[K], size: int) -> Callable[[Vector[K]], Vector[K]]:
    """The map that drops an entry from a vector if another is as good now and after any word.

    For an idempotent ⊕, and the sum of two ε-free automata of which the first has `size` states.
    An entry gives way only to one of its own automaton, so each keeps its weight on every word.
    """
    better: dict[int, list[int]] = {}
    for states in (range(size), range(size, len(both))):
        for q, p in sorted(_simulation(both, states)):
            if p != q:
                better.setdefault(q, []).append(p)

    def prune(vector: Vector[K]) -> Vector[K]:
        kept = dict(vector)
        for q in sorted(better.keys() & vector.keys()):
            if any(p in kept and _within(both, kept[q], kept[p]) for p in better[q]):
                del kept[q]
        return kept

    return prune


def _simulation(wfa: Numbered[K], states: range) -> set[tuple[int, int]]:
    """The pairs (q, p) in which p answers each move of q with one as good, and so on for ever."""
    zero, final, arcs = wfa.semiring.zero, wfa.final, wfa.arcs

    def answers(q: int, p: int) -> bool:
        return _within(wfa, final.get(q, zero), final.get(p, zero)) and all(
            any(a == b and (r, s) in pairs and _within(wfa, x, y) for b, s, y in arcs[p])
            for a, r, x in arcs[q]
        )

    turns = MAX_WORK // (1 + sum(1 + len(arcs[state]) for state in states) ** 2)
    pairs = set(product(states, states) if turns else ())
    for _ in range(turns):
        if not (failing := {pair for pair in pairs if not answers(*pair)}):
            return pairs
        pairs -= failing
    return set()


def _within(wfa: Numbered[K], x: K, y: K) -> bool:
    return wfa.semiring.equal(wfa.semiring.plus(x, y), y)
