"""Carry an automaton into another semiring."""

from collections.abc import Callable

from automata.core.numbered import Table, collect, collect_arcs
from semiring.protocol import K, L, Semiring


def map_weights(table: Table[K], function: Callable[[K], L], target: Semiring[L]) -> Table[L]:
    """The same states with every weight mapped, in linear time.

    If the function is a homomorphism, each word's weight is mapped too.
    """
    return Table(
        target,
        collect(((q, function(k)) for q, k in table.initial.items()), target),
        [collect_arcs(((a, q, function(k)) for a, q, k in row), target) for row in table.arcs],
        collect(((q, function(k)) for q, k in table.final.items()), target),
        table.name,
    )
