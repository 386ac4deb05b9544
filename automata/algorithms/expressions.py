"""Kleene and Schützenberger's theorem, both ways: rational expressions to automata and back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any, Generic, NamedTuple

from automata.algorithms.eliminate import eliminate, substitute
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.construct import checked_letter
from automata.core.numbered import EPSILON, ArcTerm, Numbered, collect_arcs
from semiring.protocol import K, Semiring
from series.expression import Expression, root_of
from series.rational.derivation import Derivation
from series.rational.nodes import (
    Atom,
    Constant,
    Node,
    Product,
    Sum,
    Wildcard,
    fold,
    has_pair,
    require_unfoldable,
)
from series.rational.wildcards import no_alphabet
from series.terms import collect


class _Part(NamedTuple, Generic[K]):
    """A subexpression: its constant term, and two states between which the rest of it runs."""

    constant: K
    entry: int
    exit: int


def from_expression(
    root: Node, semiring: Semiring[K], convert: Callable[[Any], K] | None = None
) -> Numbered[K]:
    """The standard (Glushkov) automaton: an initial state, and one for each letter written.

    Constant terms are kept out of the graph, so no ε-cycle arises and a star needs only the star
    of its operand's constant term. ⊗ need not commute. At worst quadratic in the expression's size.
    An expression with a Hadamard, shuffle or infiltration product has none, and gets that of
    its derived terms, numbered.
    """
    if has_pair(root):
        return replace(derived_terms(root, semiring, convert), name=int)
    arcs: list[list[ArcTerm[K]]] = []
    one, times = semiring.one, semiring.times

    def link(source: int, target: int, weight: K = one) -> None:
        arcs[source].append(((EPSILON, target), weight))

    def part(constant: K) -> _Part[K]:
        arcs.extend(([], []))
        return _Part(constant, len(arcs) - 2, len(arcs) - 1)

    def follow(first: _Part[K], second: _Part[K]) -> _Part[K]:
        both = part(times(first.constant, second.constant))
        link(both.entry, first.entry)
        link(both.entry, second.entry, first.constant)
        link(first.exit, second.entry)
        link(first.exit, both.exit, second.constant)
        link(second.exit, both.exit)
        return both

    def visit(node: Node, parts: list[_Part[K]]) -> _Part[K]:
        if isinstance(node, Wildcard):
            raise no_alphabet("the automaton of an expression")
        if isinstance(node, Constant):
            return part((convert or semiring.coerce)(node.weight))
        if isinstance(node, Product):
            return reduce(follow, parts) if parts else part(one)
        if isinstance(node, Atom):
            whole = part(semiring.zero)
            arcs[whole.entry].append(((checked_letter(node.letter), whole.exit), one))
        elif isinstance(node, Sum):
            whole = part(semiring.sum(term.constant for term in parts))
            for term in parts:
                link(whole.entry, term.entry)
                link(term.exit, whole.exit)
        else:
            (body,) = parts
            whole = part(semiring.star(body.constant))
            link(whole.entry, body.entry, whole.constant)
            link(body.exit, body.entry, whole.constant)
            link(body.exit, whole.exit, whole.constant)
        return whole

    constant, entry, last = fold(root, visit, share=False)
    rows = [collect_arcs(row, semiring) for row in arcs]
    final = collect([(entry, constant), (last, one)], semiring)
    wfa = remove_epsilon(Numbered(semiring, {entry: one}, rows, final))
    order = [*wfa.initial, *(state for state in range(len(wfa)) if state not in wfa.initial)]
    return replace(wfa.restricted(order), name=int)


def derived_terms(
    root: Node, semiring: Semiring[K], convert: Callable[[Any], K] | None = None
) -> Numbered[K]:
    """The derived-term (Antimirov) automaton. A state's name is the expression of its future."""
    terms, arcs, final = Derivation(root, semiring, convert).automaton()
    names = [Expression(term, semiring) for term in terms]
    return Numbered(
        semiring, collect([(0, semiring.one)], semiring), arcs, final, names.__getitem__
    )


class _Expressions(Semiring[Expression[K]]):
    """Expressions under + and ×, which form a semiring up to the series that they denote."""

    def __init__(self, base: Semiring[K]) -> None:
        self.zero, self.one = Expression(Sum(()), base), Expression(Product(()), base)

    def plus(self, x: Expression[K], y: Expression[K]) -> Expression[K]:
        return _bounded(x + y)

    def times(self, x: Expression[K], y: Expression[K]) -> Expression[K]:
        return _bounded(x * y)

    def star(self, x: Expression[K]) -> Expression[K]:
        return x.star()


def _bounded(expression: Expression[K]) -> Expression[K]:
    require_unfoldable(root_of(expression))
    return expression


def to_expression(wfa: Numbered[K]) -> Expression[K]:
    """An expression of the same series, by state elimination (Brzozowski and McCluskey 1963).

    Any semiring: without ε, every star is of a series whose constant term is 0. The expression
    may be exponentially larger than the automaton, and is refused once it is too large to print.
    """
    wfa = remove_epsilon(wfa)
    base, expressions = wfa.semiring, _Expressions(wfa.semiring)

    def scalar(weight: K) -> Expression[K]:
        return Expression(Constant(weight), base)

    start, stop = len(wfa), len(wfa) + 1
    edges = {start: {q: scalar(k) for q, k in wfa.initial.items()}, stop: {}}
    for state, row in enumerate(wfa.arcs):
        terms = edges[state] = {stop: scalar(wfa.final[state])} if state in wfa.final else {}
        for letter, target, weight in row:
            term = scalar(weight) * Expression(Atom(letter), base)
            terms[target] = terms.get(target, expressions.zero) + term
    pivots = eliminate(edges, expressions, last=(start, stop))
    return substitute({start: expressions.one}, pivots[-2:], expressions)[stop]
