"""Move weights along the paths, toward the initial states, keeping every word's weight."""

import math
from collections import deque
from contextlib import suppress
from typing import Any

from automata.algorithms.distance import distance_to_final
from automata.algorithms.trim import trim, ways_out
from automata.core.numbered import Table, Vector, collect
from automata.core.weights import invertible
from automata.operations.mirror import transpose
from semiring.errors import FiwaError
from semiring.instances.carriers import Whole
from semiring.protocol import K


def push(table: Table[K]) -> Table[K]:
    """The trim automaton in which the paths that leave each state sum to 1 (Mohri 1997).

    Needs division, and a value for each such sum; costs one shortest distance. In ℕ and ℤ their
    gcd is made 1 instead. A state whose paths cancel to 0 is left as it is.
    """
    return _push(trim(table))


def _push(table: Table[K]) -> Table[K]:
    if isinstance(table.semiring, Whole):
        return reweight(table, _divisors(table))
    table.semiring.require("has_division", "pushing weights")
    return reweight(table, distance_to_final(table))


def normalize(table: Table[K]) -> Table[K]:
    """Push a trim deterministic automaton so that states with proportional futures look alike.

    Where weights have inverses, the weight of a state's first word serves as well as the sum of
    all its words, and exists even if that sum diverges or cancels (Eisner 2003).
    """
    if not invertible(table):
        return _push(table)
    if table.semiring.idempotent:
        with suppress(FiwaError):  # A cycle improves for ever, so there is no best path.
            return _push(table)
    potential: Vector[K] = {}
    for state, (_, arc) in ways_out(table).items():
        potential[state] = (
            table.semiring.times(arc[2], potential[arc[1]]) if arc else table.final[state]
        )
    return reweight(table, potential)


def reweight(table: Table[K], potential: Vector[K]) -> Table[K]:
    """μ(p) becomes μ(p)V(p), λ(p,a,q) becomes V(p)⁻¹λ(p,a,q)V(q), and γ(p) becomes V(p)⁻¹γ(p)."""
    semiring, times, divide = table.semiring, table.semiring.times, table.semiring.divide
    known = collect(potential.items(), semiring)
    # In a lattice a state may have only paths that weigh 0. Its potential is then truly 0.
    missing = semiring.zero if semiring.zero_sum_free else semiring.one
    v = [known.get(state, missing) for state in range(len(table))]
    is_zero, arcs = semiring.is_zero, []
    for p, row in enumerate(table.arcs):
        live = () if is_zero(v[p]) else row
        arcs.append(
            [(a, q, divide(x, v[p])) for a, q, k in live if not is_zero(x := times(k, v[q]))]
        )
    initial = collect(((p, times(k, v[p])) for p, k in table.initial.items()), semiring)
    final = collect(((p, divide(k, v[p])) for p, k in table.final.items()), semiring)
    pushed = Table(semiring, initial, arcs, final, table.name)
    lost = len(table.initial) - len(initial) + sum(map(len, table.arcs)) - sum(map(len, arcs))
    return trim(pushed) if lost else pushed


def _divisors(table: Table[Any]) -> Vector[Any]:
    """For each state, the gcd of the weights of its paths, with the sign of the first path."""
    entering = transpose(table).arcs
    divisors = {state: abs(weight) for state, weight in table.final.items()}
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
    for state, (_, arc) in ways_out(table).items():
        if (arc[2] * divisors[arc[1]] if arc else table.final[state]) < 0:
            divisors[state] *= -1
    return divisors
