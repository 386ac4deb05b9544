"""The star of an automaton."""

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.numbered import EPSILON, Table, collect_arcs
from semiring.protocol import K


def star(table: Table[K]) -> Table[K]:
    """1 + S + S² + …, as c*(S′c*)* where c is the constant term of S and S′ the rest.

    c must have a star, as 0 always does. One new state starts and ends each round, and no ε-cycle
    arises. Linear time after ε-removal; ⊗ need not commute.
    """
    table = remove_epsilon(table)
    semiring, hub = table.semiring, len(table)
    constant = semiring.star(table.output(table.initial))
    arcs = list(table.arcs)
    for state, weight in table.final.items():
        back = (EPSILON, hub, semiring.times(weight, constant))
        arcs[state] = collect_arcs([*arcs[state], back], semiring)
    first = table.steps(table.initial)
    arcs.append([(letter, q, k) for letter, vector in first.items() for q, k in vector.items()])
    return Table(semiring, {hub: constant}, arcs, {hub: semiring.one})
