"""Move weights along the paths, toward the initial states, keeping every word's weight."""

from __future__ import annotations

import math
from collections import deque
from contextlib import suppress
from typing import Any

from automata import compiled
from automata.algorithms.distance import distance_to_final
from automata.algorithms.trim import to_final, trim, ways_out
from automata.core.combine import dense
from automata.core.floats import watched
from automata.core.numbered import Numbered, Vector, transpose
from automata.core.weights import invertible
from fiwa_runtime.errors import FiwaError
from semiring.instances.carriers import Whole
from semiring.instances.numeric import Viterbi
from semiring.protocol import K, Semiring, computes_as
from series.terms import collect


def push(wfa: Numbered[K]) -> Numbered[K]:
    """The trim automaton in which the paths that leave each state sum to 1 (Mohri 1997).

    Needs division, and a value for each such sum; costs one shortest distance. In ℕ and ℤ their
    gcd is made 1 instead. A state whose paths cancel to 0 is left as it is.
    """
    return _push(trim(wfa))


def _push(wfa: Numbered[K]) -> Numbered[K]:
    if computes_as(wfa.semiring, Whole):
        return reweight(wfa, _divisors(wfa))
    wfa.semiring.require("has_division", "pushing weights")
    return reweight(wfa, distance_to_final(wfa))


def normalize(wfa: Numbered[K]) -> Numbered[K]:
    """Push a trim deterministic automaton so that states with proportional futures look alike.

    Where weights have inverses, the weight of a state's first word serves as well as the sum of
    all its words, and exists even if that sum diverges or cancels (Eisner 2003).
    """
    if not invertible(wfa):
        return _push(wfa)
    if wfa.semiring.idempotent:
        with suppress(FiwaError):  # A cycle improves for ever, so there is no best path.
            return _push(wfa)
    if wfa.is_large:
        return reweight(wfa, distance_to_final(compiled.first_words(wfa, to_final(wfa)[1])))
    potential: dict[int, K] = {}
    for state, (_, arc) in ways_out(wfa).items():
        potential[state] = (
            wfa.semiring.times(arc[2], potential[arc[1]]) if arc else wfa.final[state]
        )
    return reweight(wfa, potential)


def reweight(wfa: Numbered[K], potential: Vector[K]) -> Numbered[K]:
    """μ(p) becomes μ(p)V(p), λ(p,a,q) becomes V(p)⁻¹λ(p,a,q)V(q), and γ(p) becomes V(p)⁻¹γ(p)."""
    semiring, careful = wfa.semiring, watched(wfa.semiring)
    known = collect(potential.items(), semiring) if type(potential) is dict else potential
    # In a lattice a state may have only paths that weigh 0. Its potential is then truly 0.
    # Elsewhere they have cancelled, or underflowed.
    lattice = semiring.zero_sum_free and not computes_as(semiring, Viterbi)
    missing = semiring.zero if lattice else semiring.one
    if wfa.is_large:
        pushed = compiled.reweight(wfa, known, missing, careful)
    else:
        pushed = _in_lists(wfa, dense(known, len(wfa), missing), careful)
    lost = len(pushed.initial) < len(wfa.initial) or pushed.num_arcs() < wfa.num_arcs()
    return trim(pushed) if lost else pushed


def _in_lists(wfa: Numbered[K], v: list[K], careful: Semiring[K]) -> Numbered[K]:
    semiring, times, divide = wfa.semiring, careful.times, careful.divide
    is_zero, arcs = semiring.is_zero, []
    for p, row in enumerate(wfa.arcs):
        live = () if is_zero(v[p]) else row
        arcs.append(
            [(a, q, divide(x, v[p])) for a, q, k in live if not is_zero(x := times(k, v[q]))]
        )
    initial = collect(((p, times(k, v[p])) for p, k in wfa.initial.items()), semiring)
    final = collect(((p, divide(k, v[p])) for p, k in wfa.final.items()), semiring)
    return Numbered(semiring, initial, arcs, final, wfa.name)


def _divisors(wfa: Numbered[Any]) -> Vector[Any]:
    """For each state, the gcd of the weights of its paths, with the sign of the first path."""
    entering = list(transpose(wfa).arcs)
    divisors = {state: abs(weight) for state, weight in wfa.final.items()}
    queue, waiting = deque(divisors), set(divisors)
    while queue:
        state = queue.popleft()
        waiting.remove(state)
        for _, source, weight in entering[state]:
            divisor = math.gcd(divisors.get(source, 0), weight * divisors[state])
            if divisor != divisors.get(source):
                divisors[source] = divisor
                if source not in waiting:
                    waiting.add(source)
                    queue.append(source)
    for state, (_, arc) in ways_out(wfa).items():
        if (arc[2] * divisors[arc[1]] if arc else wfa.final[state]) < 0:
            divisors[state] *= -1
    return divisors
