"""The star of an automaton."""

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.numbered import EPSILON, Numbered, collect_arcs
from semiring.protocol import K


def star(wfa: Numbered[K]) -> Numbered[K]:
    """1 + S + S² + …, as c*(S′c*)* where c is the constant term of S and S′ the rest.

    c must have a star, as 0 always does. One new state starts and ends each round, and no ε-cycle
    arises. Linear time after ε-removal; ⊗ need not commute.
    """
    wfa = remove_epsilon(wfa)
    semiring, hub = wfa.semiring, len(wfa)
    constant = semiring.star(wfa.output(wfa.initial))
    arcs = list(wfa.arcs)
    for state, weight in wfa.final.items():
        back = (EPSILON, hub, semiring.times(weight, constant))
        arcs[state] = collect_arcs([*arcs[state], back], semiring)
    first = wfa.steps(wfa.initial)
    arcs.append([(letter, q, k) for letter, vector in first.items() for q, k in vector.items()])
    return Numbered(semiring, {hub: constant}, arcs, {hub: semiring.one})
