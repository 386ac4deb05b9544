"""Read words backwards."""

from automata.core.numbered import Arc, Table
from semiring.protocol import K


def transpose(table: Table[K]) -> Table[K]:
    """Every arrow reversed: initial and final weights change places. Linear time."""
    arcs: list[list[Arc[K]]] = [[] for _ in table.arcs]
    for source, row in enumerate(table.arcs):
        for letter, target, weight in row:
            arcs[target].append((letter, source, weight))
    return Table(table.semiring, table.final, arcs, table.initial, table.name)


def mirror(table: Table[K]) -> Table[K]:
    """The automaton that gives each word the weight of its reverse.

    Reversing a path reverses the product of its weights, so ⊗ must commute.
    """
    table.semiring.require("commutative", "the mirror of an automaton")
    return transpose(table)
