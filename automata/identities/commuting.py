"""Series whose letters commute, as items do: all words with the same letters are one monomial."""

import math
from collections import Counter
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from automata.core import formal
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import LimitError
from semiring.instances.numeric import within_rationals
from semiring.metered import Meter
from semiring.protocol import UndecidedError
from series.expression import Expression, root_of
from series.polynomial import Polynomial
from series.rational.nodes import Atom, Constant, Node, Star, Sum, fold, letters_of, same
from series.terms import collect, term_steps
from series.words import Letter, Word, letter_key

MAX_STEPS = 300_000
"""The steps that collecting the monomials of two series may take, about one a term."""

BY_ORDER = "they differ only in the order of terms and factors"
BY_FUNCTIONS = "with commuting letters they are the same rational function"
BY_MONOMIALS = "with commuting letters they have the same monomials"


class Difference(NamedTuple):
    """A monomial of least degree on which two series differ, as a sorted word, and its weights."""

    word: Word
    left: Any
    right: Any


def compare_commuting(left: Any, right: Any) -> Difference | str:
    """A difference of two series with exact weights, or the reason why there is none.

    Polynomials are always decided, and over ℕ, ℤ and ℚ all series are, within the budgets.
    Otherwise a difference may be found, and else this raises UndecidedError or LimitError.
    """
    both_written = isinstance(left, Expression) and isinstance(right, Expression)
    if both_written and left.semiring.commutative and rearranged(root_of(left), root_of(right)):
        return BY_ORDER
    monomial = None
    if within_rationals(left.semiring, right.semiring):
        with suppress(LimitError):
            gap, letters = rational_difference(*map(root_of, map(as_expression, (left, right))))
            if not gap:
                return BY_FUNCTIONS
            # The denominator has a constant term, so the numerator's lowest terms are the series'.
            powers = max(gap.numer.monoms(), key=lambda powers: (-sum(powers), powers))
            by_symbol = dict(zip(gap.field.gens, powers, strict=True))
            monomial = Counter({letter: by_symbol[x] for letter, x in letters.items()})
    return _by_degree(_as_automaton(left), _as_automaton(right), monomial)


def rearranged(left: Node, right: Node) -> bool:
    """Whether two expressions are alike but for the order and grouping of terms and factors.

    This needs no expansion, so it settles a basket (1 + a)(1 + b)… of any size.
    """
    weights: list[Any] = []
    numbers: dict[Any, int] = {}

    def visit(node: Node, parts: list[Any]) -> tuple[int, type, Counter[int]]:
        operands: Counter[int] = Counter()
        for number, kind, inner in parts:
            operands.update(inner if kind is type(node) is not Star else [number])
        label: Any = node.letter if isinstance(node, Atom) else None
        if isinstance(node, Constant):  # A weight need not hash.
            weights.extend([] if any(same(k, node.weight) for k in weights) else [node.weight])
            label = next(place for place, k in enumerate(weights) if same(k, node.weight))
        key = type(node), label, frozenset(operands.items())
        return numbers.setdefault(key, len(numbers)), type(node), operands

    return bool(fold(left, visit)[0] == fold(right, visit)[0])


def rational_difference(left: Node, right: Node) -> tuple[Any, dict[Letter, Any]]:
    """The difference of two expressions as a fraction of sympy's, and each letter's symbol.

    E* is read as 1/(1 − E). Raises LimitError past the budget of symbolic work.
    """
    letters = letters_of(left, right)
    if len(letters) > formal.MAX_SYMBOLS:
        raise LimitError(f"there are more than {formal.MAX_SYMBOLS} letters")
    unknowns, field = formal.unknowns(len(letters))
    symbols = dict(zip(letters, unknowns, strict=True))

    def visit(node: Node, parts: list[Any]) -> Any:
        match node:
            case Atom(letter):
                return symbols[letter]
            case Constant(weight):
                return field.one * weight.numerator / weight.denominator
            case Star():
                return field.star(parts[0])
        return field.sum(parts) if isinstance(node, Sum) else field.product(parts)

    return field.plus(fold(left, visit), -fold(right, visit)), symbols


def as_expression(series: Any) -> Expression[Any]:
    """A polynomial, an expression or an automaton as an expression."""
    if isinstance(series, Polynomial):
        return Expression.from_polynomial(series)
    expression: Expression[Any] = (
        series if isinstance(series, Expression) else series.to_expression()
    )
    return expression


def _as_automaton(series: Any) -> WeightedAutomaton[Any]:
    if isinstance(series, Expression):
        return WeightedAutomaton.from_expression(series, derived_terms=True).trim()
    if isinstance(series, Polynomial):
        return WeightedAutomaton.from_polynomial(series)
    automaton: WeightedAutomaton[Any] = series.remove_epsilon()
    return automaton


def _by_degree(
    left: WeightedAutomaton[Any], right: WeightedAutomaton[Any], bound: Counter[Letter] | None
) -> Difference | str:
    """Run both automata on all monomials of one degree after another, or on those within `bound`.

    A monomial is kept as the sorted tuple of its letters' places in the alphabet.
    """
    semiring, sides = left.semiring, (left, right)
    meter = Meter(semiring, MAX_STEPS)  # ℕ, ℤ and ℚ may be mixed, as they add and multiply alike.
    letters = sorted(dict.fromkeys((*left.alphabet, *right.alphabet)), key=letter_key)
    places = {letter: place for place, letter in enumerate(letters)}
    most = [math.inf if bound is None else bound[letter] for letter in letters]
    arcs: dict[Any, list[tuple[int, Any, Any]]] = {}
    for side, automaton in enumerate(sides):
        for p, letter, q, k in automaton.transitions:
            arcs.setdefault((side, p), []).append((places[letter], (side, q), k))
    final = {(side, q): k for side in (0, 1) for q, k in sides[side].final.items()}
    layer: dict[Any, Any] = {
        ((), (side, q)): k for side in (0, 1) for q, k in sides[side].initial.items()
    }
    for degree in count():
        ends = (((m, q[0]), meter.times(k, final[q])) for (m, q), k in layer.items() if q in final)
        sums = collect(ends, meter)
        for monomial in sorted({monomial for monomial, _ in sums}):
            x, y = (sums.get((monomial, side), semiring.zero) for side in (0, 1))
            if not semiring.equal(x, y):
                return Difference(tuple(letters[place] for place in monomial), x, y)
        if not layer:
            break
        # A path that is this long has gone round a cycle, so the search would never end.
        if bound is None and degree > 2 * (left.num_states + right.num_states) + 8:
            raise UndecidedError(f"with commuting letters they agree up to degree {degree}")
        meter.charge(sum(len(arcs.get(q, ())) for _, q in layer) * term_steps(degree))
        moves = ((m, x, arc) for (m, p), x in layer.items() for arc in arcs.get(p, ()))
        terms = (
            ((tuple(sorted((*m, a))), q), meter.times(x, y))
            for m, x, (a, q, y) in moves
            if m.count(a) < most[a]
        )
        layer = collect(terms, meter)
    return BY_MONOMIALS
