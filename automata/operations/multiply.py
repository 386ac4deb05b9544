"""The Cauchy product of two automata, and the product by a weight."""

from automata.core.numbered import EPSILON, Table, collect, shifted
from automata.operations.add import add
from semiring.protocol import K


def multiply(left: Table[K], right: Table[K]) -> Table[K]:
    """The left one, then by ε through one new state into the right. Any semiring; linear time."""
    both = add(left, right)
    joint = len(both)
    arcs = list(both.arcs)
    arcs.append([(EPSILON, q + len(left), k) for q, k in right.initial.items()])
    for state, weight in left.final.items():
        arcs[state] = [*arcs[state], (EPSILON, joint, weight)]
    return Table(both.semiring, left.initial, arcs, shifted(right.final, len(left)))


def scale(before: K, table: Table[K], after: K) -> Table[K]:
    """The series multiplied by a weight on each side, through its initial and final weights."""
    semiring, times = table.semiring, table.semiring.times
    initial = collect(((q, times(before, k)) for q, k in table.initial.items()), semiring)
    final = collect(((q, times(k, after)) for q, k in table.final.items()), semiring)
    return Table(semiring, initial, table.arcs, final, table.name)
