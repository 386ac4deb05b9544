"""Replace ε-transitions by the weights of the paths they form."""

from automata.algorithms.closure import Closure
from automata.algorithms.trim import trim
from automata.core.collector import collector_paused
from automata.core.numbered import EPSILON, Arc, Table, bounded, collect, collect_arcs
from semiring.protocol import K


def epsilon_closure(table: Table[K]) -> Closure[K]:
    """The map that carries a vector along all ε-paths."""
    edges = [{q: k for letter, q, k in row if letter is EPSILON} for row in table.arcs]
    return Closure(edges, table.semiring, "an ε-cycle")


@collector_paused()
def remove_epsilon(table: Table[K]) -> Table[K]:
    """A trim automaton without ε: each M(a) becomes E*·M(a), and γ becomes E*·γ.

    A useful ε-cycle needs a star; commutativity is not needed. One closure for each state that a
    word can end in: O(|Q|·|E|) operations without ε-cycles.
    """
    table = trim(table)
    if not table.has_epsilon():
        return table
    semiring, times = table.semiring, table.semiring.times
    closure = epsilon_closure(table)
    entered = {q for arcs in table.arcs for letter, q, _ in arcs if letter is not EPSILON}
    final: list[tuple[int, K]] = []

    def row(state: int) -> list[Arc[K]]:
        near = closure({state: semiring.one}) if state in entered or state in table.initial else {}
        final.append((state, table.output(near)))
        reading = (
            (letter, target, times(k, weight))
            for middle, k in near.items()
            for letter, target, weight in table.arcs[middle]
            if letter is not EPSILON
        )
        return collect_arcs(reading, semiring)

    arcs = bounded(map(row, range(len(table))), "the automaton without ε")
    return trim(Table(semiring, table.initial, arcs, collect(final, semiring), table.name))
