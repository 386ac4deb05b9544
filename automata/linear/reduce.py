"""Schützenberger's reduction: the fewest states that any automaton of a series can have."""

from collections import deque
from fractions import Fraction
from typing import Any

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import acyclic_order
from automata.core.floats import as_written
from automata.core.formal import are_rational, formal, symbolic
from automata.core.numbered import Numbered, map_weights, transpose
from automata.core.weights import weights_of
from automata.linear.span import Basis, explore
from semiring.instances.carriers import Formulas, Whole
from semiring.instances.numeric import RATIONAL, REAL
from semiring.protocol import K, computes_as
from series.terms import collect

MODULAR_SIZES = range(24, 2049)
"""The numbers of states at which ℚ goes through `modular`: fewer are quick, more not dense."""
SAFE_ENTRY = 100
"""A basis with a larger entry would magnify the rounding of the result to floats."""


def reduce(wfa: Numbered[Any]) -> Numbered[Any]:
    """An equivalent automaton whose number of states is the rank of the series' Hankel matrix.

    Needs a field. ℕ and ℤ give an automaton over ℚ. Floats are taken as the decimals that they
    print as, so no rank hangs on a tolerance. O(|A|·|Q|³) field operations: a basis of the vectors
    that words reach, then the same backwards. Exact weights gain no cycle.
    """
    if wfa.semiring == REAL:
        exact = remove_epsilon(map_weights(wfa, as_written, RATIONAL))
        return map_weights(_both_ways(exact, rounded=True), float, REAL)
    if not computes_as(wfa.semiring, Whole):
        wfa.semiring.require("field", "reducing an automaton")
    wfa = remove_epsilon(wfa)
    if computes_as(wfa.semiring, Whole):
        wfa = map_weights(wfa, Fraction, RATIONAL)
    if isinstance(wfa.semiring, Formulas) and are_rational(weights_of(wfa)):
        return symbolic(reduce(formal(wfa)))
    return _both_ways(wfa, rounded=False)


def _both_ways(wfa: Numbered[K], *, rounded: bool) -> Numbered[K]:
    return _on_basis(transpose(_on_basis(transpose(wfa), rounded=rounded)), rounded=rounded)


def _on_basis(wfa: Numbered[K], *, rounded: bool) -> Numbered[K]:
    """The automaton whose states are a basis of the vectors that words reach.

    With the states in topological order, a letter moves a vector's least state forward. So rows
    that pivot on their least state lead only to rows with later pivots, and form no cycle.
    """
    if (order := acyclic_order(wfa)) is not None:
        wfa = wfa.restricted(order)
    basis = Basis(wfa.semiring, "unused" if order is None else "first")
    if wfa.semiring == RATIONAL and len(wfa) in MODULAR_SIZES:
        from automata.linear import modular

        for pivot, row in modular.span(modular.integral(wfa)).items():
            basis.append(pivot, row)
    else:
        deque(explore(wfa, basis), maxlen=0)
    if rounded:
        basis = _without_large_entries(basis)
    arcs = [
        [
            (a, q, k)
            for a, after in wfa.steps(row).items()
            for q, k in basis.express(after)[0].items()
        ]
        for row in basis.rows
    ]
    final = collect(enumerate(map(wfa.output, basis.rows)), wfa.semiring)
    return Numbered(wfa.semiring, basis.express(wfa.initial)[0], arcs, final)


def _without_large_entries(basis: Basis[Any]) -> Basis[Any]:
    """This basis over ℚ if it will do, or else one of the same space with no entry over 1."""
    if all(abs(k) <= SAFE_ENTRY for row in basis.rows for k in row.values()):
        return basis
    safe = Basis(RATIONAL, "largest")
    for row in basis.rows:
        safe.extend(row)
    return safe
