"""Schützenberger's reduction: the fewest states that any automaton of a series can have."""

from collections import deque
from fractions import Fraction
from typing import Any

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import acyclic_order
from automata.core.numbered import Table, collect
from automata.core.weights import as_written, is_symbolic, weights_of
from automata.linear.span import Basis, explore
from automata.operations.map import map_weights
from automata.operations.mirror import transpose
from semiring.instances.carriers import Whole
from semiring.instances.numeric import RATIONAL, REAL
from semiring.protocol import K

MODULAR_SIZES = range(24, 2049)
"""The numbers of states at which ℚ goes through `modular`: fewer are quick, more not dense."""
SAFE_ENTRY = 100
"""A basis with a larger entry would magnify the rounding of the result to floats."""


def reduce(table: Table[Any]) -> Table[Any]:
    """An equivalent automaton whose number of states is the rank of the series' Hankel matrix.

    Needs a field. ℕ and ℤ give an automaton over ℚ. Floats are taken as the decimals that they
    print as, so no rank hangs on a tolerance. O(|A|·|Q|³) field operations: a basis of the vectors
    that words reach, then the same backwards. Exact weights gain no cycle.
    """
    if table.semiring == REAL:
        exact = remove_epsilon(map_weights(table, as_written, RATIONAL))
        return map_weights(_both_ways(exact, rounded=True), float, REAL)
    if not isinstance(table.semiring, Whole):
        table.semiring.require("field", "reducing an automaton")
    table = remove_epsilon(table)
    if isinstance(table.semiring, Whole):
        table = map_weights(table, Fraction, RATIONAL)
    if is_symbolic(table) and all(weight.is_rational_function() for weight in weights_of(table)):
        from automata.linear.formal import formal, symbolic

        return symbolic(reduce(formal(table)))
    return _both_ways(table, rounded=False)


def _both_ways(table: Table[K], *, rounded: bool) -> Table[K]:
    return _on_basis(transpose(_on_basis(transpose(table), rounded=rounded)), rounded=rounded)


def _on_basis(table: Table[K], *, rounded: bool) -> Table[K]:
    """The automaton whose states are a basis of the vectors that words reach.

    With the states in topological order, a letter moves a vector's least state forward. So rows
    that pivot on their least state lead only to rows with later pivots, and form no cycle.
    """
    if (order := acyclic_order(table)) is not None:
        table = table.restricted(order)
    basis = Basis(table.semiring, "unused" if order is None else "first")
    if table.semiring == RATIONAL and len(table) in MODULAR_SIZES:
        from automata.linear import modular

        for pivot, row in modular.span(modular.integral(table)).items():
            basis.append(pivot, row)
    else:
        deque(explore(table, basis), maxlen=0)
    if rounded:
        basis = _without_large_entries(basis)
    arcs = [
        [
            (a, q, k)
            for a, after in table.steps(row).items()
            for q, k in basis.express(after)[0].items()
        ]
        for row in basis.rows
    ]
    final = collect(enumerate(map(table.output, basis.rows)), table.semiring)
    return Table(table.semiring, basis.express(table.initial)[0], arcs, final)


def _without_large_entries(basis: Basis[Any]) -> Basis[Any]:
    """This basis over ℚ if it will do, or else one of the same space with no entry over 1."""
    if all(abs(k) <= SAFE_ENTRY for row in basis.rows for k in row.values()):
        return basis
    safe = Basis(RATIONAL, "largest")
    for row in basis.rows:
        safe.extend(row)
    return safe
