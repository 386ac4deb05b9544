"""Prove that two series are equal, or find a word on which they are not."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Protocol, TypeAlias

from automata.algorithms.determinize import MAX_STATES
from automata.algorithms.evaluate import Reader
from automata.algorithms.expressions import derived_terms, from_expression
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core import formal
from automata.core.construct import prefix_tree
from automata.core.floats import Conversion, entrywise, holds_float, without_floats
from automata.core.names import word_text
from automata.core.numbered import Numbered, common_semiring, map_weights
from automata.core.weights import Keys, rounds, weights_of
from automata.equivalence.balls import in_balls
from automata.equivalence.compare import Comparison, compare
from automata.identities import display
from automata.identities.commuting import compare_commuting
from automata.operations.decompose import decompose
from automata.weighted import WeightedAutomaton, to_numbered
from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import COUNTING
from semiring.instances.carriers import Formulas
from semiring.protocol import Semiring, UndecidedError, multiple, show
from series.expression import Expression, root_of
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring
from series.rational.nodes import Constant, Node, fold, has_pair, letters_of, same
from series.rational.wildcards import another_letter, has_wildcard, over_alphabet
from series.text.escaping import naming_engine
from series.words import Letter, Word, as_series, require_length

Series: TypeAlias = Polynomial[Any] | Expression[Any] | WeightedAutomaton[Any]


class Mined(Protocol):
    """The result of a miner, which stands for its automaton."""

    def to_automaton(self, *, max_states: int) -> WeightedAutomaton[Any]: ...


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check_identity` found. `equal` is True (proved), False (refuted) or None (undecided).

    When it is False, `word` is a shortest word on which the series differ, and `left` and `right`
    are its two coefficients; `reason` says so if symbolic weights grew too large to rule out a
    shorter word; with floats, a shorter one may differ within rounding. As a condition a verdict is
    `equal`, and an undecided one raises.

    A refutation's weights lie in `semiring`. If the letters are variables, `values` has a weight
    for each, and `left` and `right` are the two sides there. Where those are series, they are
    again the coefficients of `word`.
    """

    equal: bool | None
    reason: str
    word: Word | None = None
    left: Any = None
    right: Any = None
    values: dict[Letter, Any] | None = field(default=None, hash=False)
    semiring: Semiring[Any] | None = field(default=None, compare=False)
    _sides: tuple[Any, ...] = field(default=(None, None), compare=False)

    def to_latex(self) -> str:
        """The equation, or the inequation and where it is seen, for math mode."""
        formula = display.equation(self._sides, self.equal)
        if self.semiring is not None:
            found = self.values or {}, self.word, self.left, self.right
            formula += display.witness(*found, self.semiring)
        return naming_engine(formula)

    def _repr_latex_(self) -> str:
        return f"${display.stacked(display.equation(self._sides, self.equal), [repr(self)])}$"

    def __bool__(self) -> bool:
        if self.equal is None:
            raise UndecidedError(repr(self))
        return self.equal

    def __repr__(self) -> str:
        outcome = {True: "equal", False: "different", None: "undecided"}[self.equal]
        return f"{outcome}: {self.reason}"


def check_identity(
    left: Series | Mined | str,
    right: Series | Mined | str,
    *,
    commuting: bool = False,
    max_states: int | None = MAX_STATES,
) -> Verdict:
    """Whether two polynomials, expressions, automata or mined results denote the same series.

    "Equal" is always a proof, for all words and all values of the symbols. Where there is neither
    a proof nor a counterexample within `max_states` subsets, the verdict says so. With
    `commuting`, the order of the letters in a word does not count, and a `word` is sorted.
    A wildcard stands for any letter at all, and not only for those that the two sides name.
    One side may be text, which is read in the semiring of the other.

    >>> from semiring.instances.basic import COUNTING
    >>> def series(text): return Expression.parse(text, COUNTING)
    >>> check_identity(series("(a + b)*"), series("a*(ba*)*")).equal
    True
    >>> check_identity(series("a*a*"), series("a*"))
    different: the coefficient of a is 2 on the left and 1 on the right
    """
    require_length(max_states := MAX_STATES if max_states is None else max_states, "max_states")
    sides = _read_beside(left, right), _read_beside(right, left)
    if isinstance(left, str) and isinstance(right, str):
        raise FiwaError("two texts name no semiring: use holds_in, or Expression.parse for one")
    for series in sorted(sides, key=lambda side: isinstance(side, str)):
        if not isinstance(series, Polynomial | Expression | WeightedAutomaton):
            raise FiwaError(
                f"check_identity takes polynomials, expressions, automata and mined results, not "
                f"{type(series).__name__}"
            )
    if commuting:
        require_commutable(*sides)
    ours, theirs = _without_wildcards(*sides)
    verdict = _word_by_word(ours, theirs, max_states)
    if commuting and not verdict.equal:
        verdict = _commuting(ours, theirs)
    return replace(verdict, _sides=sides)


def _read_beside(side: Any, other: Any) -> Any:
    """A side as a series. Text is read in the semiring of the other side, if that has one."""
    is_readable = isinstance(side, str) and hasattr(other, "semiring")
    return Expression.parse(side, other.semiring) if is_readable else as_series(side)


def has_wildcards(*sides: Series) -> bool:
    """Whether some side is an expression with a `.` or a complemented class."""
    return any(isinstance(side, Expression) and has_wildcard(root_of(side)) for side in sides)


def _without_wildcards(*sides: Series) -> tuple[Series, ...]:
    """The sides over the letters that they name and one more, which stands for all the others."""
    if not has_wildcards(*sides):
        return sides
    named: list[Letter] = []
    for side in sides:
        if isinstance(side, Expression):
            named += letters_of(root_of(side))
        else:
            named += _automaton(side).alphabet()
    alphabet = [*named, another_letter(named)]
    return tuple(
        Expression(over_alphabet(root_of(x), alphabet), x.semiring)
        if isinstance(x, Expression)
        else x
        for x in sides
    )


def require_commutable(*sides: Series) -> None:
    """Refuse the products that tell ab from ba, and so mean nothing once letters commute."""
    if any(isinstance(side, Expression) and has_pair(root_of(side)) for side in sides):
        raise FiwaError("commuting letters have no Hadamard, shuffle or infiltration product")


def _commuting(left: Series, right: Series) -> Verdict:
    """Floats are taken as the decimals that they print as, and must differ beyond rounding."""
    semiring = left.semiring
    floats = any(holds_float(k) for side in (left, right) for k in _weights(side))
    try:
        if floats or not semiring.exact:
            convert, exact = entrywise(semiring, without_floats)
            if not (exact.exact or exact.idempotent):
                raise UndecidedError(f"the sums of {semiring} round, so they prove nothing")
            left, right = (
                side.map(Homomorphism(semiring, exact, convert)) for side in (left, right)
            )
        found = compare_commuting(left, right)
    except (LimitError, PropertyError, UndecidedError) as error:
        return Verdict(None, str(error))
    if isinstance(found, str):
        return Verdict(True, found)
    word, x, y = found
    if floats or not semiring.exact:
        x, y = semiring.coerce(x), semiring.coerce(y)
        if semiring.close(x, y) or (isinstance(x, Real) and math.isclose(x, y)):
            return Verdict(None, f"they differ on {word_text(word)}, but rounding may be the cause")
    return refuted(word, x, y, semiring)


def _word_by_word(left: Series, right: Series, max_states: int) -> Verdict:
    try:
        verdict = _in_symbols(left, right, max_states)
        return _in_their_semiring(left, right, max_states) if verdict is None else verdict
    except (LimitError, UndecidedError) as error:
        doubt = Verdict(None, str(error))
    with suppress(FiwaError):  # Such as a star of a constant, which has no value over ℕ.
        if proof := _by_transfer(left, right, max_states):
            return Verdict(True, proof)
    return doubt


def _by_transfer(left: Series, right: Series, max_states: int) -> str | None:
    """A proof over ℕ, with an unknown for each weight that is not 1 ⊕ … ⊕ 1. None refutes nothing.

    Putting the weights back is a homomorphism. The unknowns commute only if the weights do.
    """
    semiring, key = left.semiring, Keys(left.semiring, exact=True)
    if semiring != right.semiring or isinstance(semiring, Formulas):  # Those are unknowns already.
        return None
    counts = {key(k): _count(k, semiring) for side in (left, right) for k in _weights(side)}
    others = [name for name, count in counts.items() if count is None]
    if len(others) > formal.MAX_SYMBOLS:
        return None
    for side in (left, right):  # A homomorphism keeps finite sums only: no star of a constant.
        remove_epsilon(_mapped(side, lambda k: int(counts[key(k)] != 0), COUNTING))
    free: Semiring[Any] = PolynomialSemiring(COUNTING) if others else COUNTING
    unknowns = [Polynomial({(name,): 1}, COUNTING) for name in range(len(others))]
    if others and (semiring.commutative or len(others) == 1):
        unknowns, free = formal.unknowns(len(others))
    values = {name: multiple(count, free) for name, count in counts.items() if count is not None}
    values.update(zip(others, unknowns, strict=True))
    ours, theirs = (_mapped(side, lambda k: values[key(k)], free) for side in (left, right))
    word, proof = compare(ours, theirs, max_states)
    scope = "with unknowns for the weights" if others else "and so in every semiring"
    return f"it holds over ℕ, {scope}: {proof}" if word is None else None


def _count(weight: Any, semiring: Semiring[Any]) -> int | None:
    """How many 1s add up to a weight, if that is plain. The cost 2 of TROPICAL is no such sum."""
    numeral = [weight] if semiring.exact and type(weight) is int and weight > 1 else []
    return next((n for n in (0, 1, *numeral) if same(multiple(n, semiring), weight)), None)


def _in_their_semiring(left: Series, right: Series, max_states: int) -> Verdict:
    ours, theirs = _automaton(left), _automaton(right)
    written = (weight for side in (left, right) for weight in _weights(side))
    if rounds(ours) or rounds(theirs) or any(map(holds_float, written)):
        common_semiring(ours, theirs)
        word, proof = _compare_floats(left, right, max_states)
    else:
        word, proof = compare(ours, theirs, max_states)
    if word is None:
        return Verdict(True, proof)
    x, y = Reader(ours).weight(word), Reader(theirs).weight(word)
    return refuted(word, x, y, left.semiring)


def _compare_floats(left: Series, right: Series, max_states: int) -> Comparison:
    """A proof must hold of the decimals as written. So must a refutation, and beyond rounding."""
    if left == right:
        return Comparison(None, "they are written alike")
    semiring, exact = left.semiring, None

    def both(convert: Callable[[Any], Conversion]) -> tuple[Numbered[Any], Numbered[Any]]:
        conversion = entrywise(semiring, convert)
        return _mapped(left, *conversion), _mapped(right, *conversion)

    with suppress(PropertyError):
        exact = both(without_floats)
    doubt = UndecidedError("they agree up to rounding; a proof needs weights that are not floats")
    try:
        word = compare(*both(in_balls), max_states).word
    except UndecidedError as error:
        word, doubt = None, error
    if word is not None:
        # With no exact form to check it in, a difference is sure only if no terms can cancel.
        if _differ_on(word, *exact) if exact else not (semiring.has_negation or semiring.field):
            return Comparison(word, "")
        doubt = UndecidedError(f"they differ on {word_text(word)}, but rounding may be the cause")
    if exact and not any(map(rounds, decompose(exact[0]))):  # LOG rounds even so.
        result = compare(*exact, max_states)
        if result.word is None:
            return result
    raise doubt


def _differ_on(word: Word, left: Numbered[Any], right: Numbered[Any]) -> bool:
    """Whether two automata `without_floats` give a word different weights."""
    x, y = Reader(left).weight(word), Reader(right).weight(word)
    return not (left.semiring.close if rounds(left) else left.semiring.equal)(x, y)


def _in_symbols(left: Series, right: Series, max_states: int) -> Verdict | None:
    """The verdict if the weights are rational functions, where all the work is on a budget."""
    if left.semiring != right.semiring or not isinstance(left.semiring, Formulas):
        return None
    weights = [*_weights(left), *_weights(right)]
    if not formal.suits_fractions(weights):
        return None
    image, fractions = formal.field_of(weights)
    ours, theirs = (remove_epsilon(_mapped(series, image, fractions)) for series in (left, right))
    try:
        (word, proof), caveat = compare(ours, theirs, max_states), ""
    except UndecidedError:
        word, caveat = _word_at_a_point(ours, theirs), "; a shorter word is not ruled out"
        if word is None:
            raise
    if word is None:
        return Verdict(True, proof)
    x, y = (formal.as_symbolic(Reader(formal.renewed(t)).weight(word)) for t in (ours, theirs))
    return refuted(word, x, y, left.semiring, caveat)


def _word_at_a_point(left: Numbered[Any], right: Numbered[Any]) -> Word | None:
    """A word on which the series differ with numbers for the symbols. None proves nothing."""
    try:
        return compare(formal.at_a_point(left), formal.at_a_point(right), MAX_STATES).word
    except ZeroDivisionError:
        return None


def _automaton(series: Series) -> Numbered[Any]:
    if isinstance(series, Expression):
        return _cheaper_automaton(root_of(series), series.semiring)
    return prefix_tree(series) if isinstance(series, Polynomial) else to_numbered(series)


def _mapped(series: Series, image: Callable[[Any], Any], target: Semiring[Any]) -> Numbered[Any]:
    """The automaton of a series whose weights are mapped before anything is computed with them."""
    if isinstance(series, Expression):
        return _cheaper_automaton(root_of(series), target, image)
    return map_weights(_automaton(series), image, target)


def _cheaper_automaton(
    root: Node, semiring: Semiring[Any], image: Callable[[Any], Any] | None = None
) -> Numbered[Any]:
    """That of the derived terms, unless they pass their budget; then the standard automaton.

    The standard automaton has a state for each letter written. Derived terms are never more, and
    are far fewer where terms end alike, which counts in a proof of cubic cost.
    """
    if None in letters_of(root):
        raise FiwaError("None cannot be a letter of an automaton, where it means ε")
    try:
        return derived_terms(root, semiring, image)
    except LimitError:
        if has_pair(root):  # It has no standard automaton.
            raise
    return from_expression(root, semiring, image)


def _weights(series: Series) -> list[Any]:
    """The weights as they are written."""
    if not isinstance(series, Expression):
        return list(weights_of(_automaton(series)))
    nodes: list[Node] = []
    fold(root_of(series), lambda node, _: nodes.append(node))
    return [node.weight for node in nodes if isinstance(node, Constant)]


def refuted(word: Word, x: Any, y: Any, semiring: Semiring[Any], caveat: str = "") -> Verdict:
    """The verdict on two series that are known to differ on a word, where they weigh x and y."""
    caveat += "; they differ when computed without rounding" if (x == y) is True else ""
    sides = f"{show(semiring, x)} on the left and {show(semiring, y)} on the right"
    return Verdict(
        False,
        f"the coefficient of {word_text(word)} is {sides}{caveat}",
        word,
        x,
        y,
        None,
        semiring,
    )
