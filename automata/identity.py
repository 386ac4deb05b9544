"""Prove that two series are equal, or find a word on which they are not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from automata.algorithms.determinize import MAX_STATES
from automata.algorithms.evaluate import Reader
from automata.algorithms.expressions import from_expression
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core import formal
from automata.core.construct import prefix_tree
from automata.core.names import word_text
from automata.core.numbered import Numbered, map_weights
from automata.core.weights import as_written, holds_float, rounds, weights_of
from automata.equivalence.compare import compare
from automata.weighted import WeightedAutomaton, to_numbered
from semiring.errors import FiwaError, LimitError
from semiring.instances.carriers import Formulas, Interval
from semiring.instances.numeric import LOG, RATIONAL, REAL
from semiring.protocol import Semiring, UndecidedError, show
from series.expression import Expression, root_of
from series.polynomial import Polynomial
from series.rational.nodes import Constant, Node, fold
from series.words import Word, require_length

Series: TypeAlias = Polynomial[Any] | Expression[Any] | WeightedAutomaton[Any]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check_identity` found. `equal` is True (proved), False (refuted) or None (undecided).

    When it is False, `word` is a shortest word on which the series differ, and `left` and `right`
    are its two coefficients; `reason` says so if symbolic weights grew too large to rule out a
    shorter word. As a condition a verdict is `equal`, and an undecided one raises.
    """

    equal: bool | None
    reason: str
    word: Word | None = None
    left: Any = None
    right: Any = None

    def __bool__(self) -> bool:
        if self.equal is None:
            raise UndecidedError(repr(self))
        return self.equal

    def __repr__(self) -> str:
        outcome = {True: "equal", False: "different", None: "undecided"}[self.equal]
        return f"{outcome}: {self.reason}"


def check_identity(left: Series, right: Series, *, max_states: int = MAX_STATES) -> Verdict:
    """Whether two polynomials, expressions or automata, in any mix, denote the same series.

    "Equal" is always a proof, for all words and all values of the symbols. Where there is neither
    a proof nor a counterexample within `max_states` subsets, the verdict says so.

    >>> from semiring.instances.basic import COUNTING
    >>> def series(text): return Expression.parse(text, COUNTING)
    >>> check_identity(series("(a + b)*"), series("a*(ba*)*")).equal
    True
    >>> check_identity(series("a*a*"), series("a*"))
    different: the coefficient of a is 2 on the left and 1 on the right
    """
    require_length(max_states, "max_states")
    for series in (left, right):
        if not isinstance(series, Polynomial | Expression | WeightedAutomaton):
            raise FiwaError(
                f"check_identity takes polynomials, expressions and automata, not "
                f"{type(series).__name__}; Expression.parse reads text"
            )
    try:
        verdict = _in_symbols(left, right, max_states)
        return _in_their_semiring(left, right, max_states) if verdict is None else verdict
    except (LimitError, UndecidedError) as error:
        return Verdict(None, str(error))


def _in_their_semiring(left: Series, right: Series, max_states: int) -> Verdict:
    ours, theirs = _automaton(left), _automaton(right)
    word, proof = compare(ours, theirs, max_states)
    if word is not None:
        return _refuted(word, Reader(ours).weight(word), Reader(theirs).weight(word), left.semiring)
    if any(map(rounds, (ours, theirs))) or any(map(_hides_float, (left, right))):
        proof = _prove_without_rounding(left, right, max_states)
    return Verdict(True, proof)


def _in_symbols(left: Series, right: Series, max_states: int) -> Verdict | None:
    """The verdict if the weights are rational functions, where all the work is on a budget."""
    if left.semiring != right.semiring or not isinstance(left.semiring, Formulas):
        return None
    weights = [*_weights(left), *_weights(right)]
    if not formal.suits_fractions(weights):
        return None
    image, field = formal.field_of(weights)
    ours, theirs = (remove_epsilon(_mapped(series, image, field)) for series in (left, right))
    try:
        (word, proof), caveat = compare(ours, theirs, max_states), ""
    except UndecidedError:
        word, caveat = _word_at_a_point(ours, theirs), "; a shorter word is not ruled out"
        if word is None:
            raise
    if word is None:
        return Verdict(True, proof)
    x, y = (formal.as_symbolic(Reader(formal.renewed(t)).weight(word)) for t in (ours, theirs))
    return _refuted(word, x, y, left.semiring, caveat)


def _word_at_a_point(left: Numbered[Any], right: Numbered[Any]) -> Word | None:
    """A word on which the series differ with numbers for the symbols. None proves nothing."""
    try:
        return compare(formal.at_a_point(left), formal.at_a_point(right), MAX_STATES).word
    except ZeroDivisionError:
        return None


def _automaton(series: Series) -> Numbered[Any]:
    if isinstance(series, Expression):
        return from_expression(root_of(series), series.semiring)
    return prefix_tree(series) if isinstance(series, Polynomial) else to_numbered(series)


def _mapped(series: Series, image: Callable[[Any], Any], target: Semiring[Any]) -> Numbered[Any]:
    """The automaton of a series whose weights are mapped before anything is computed with them."""
    if isinstance(series, Expression):
        return from_expression(root_of(series), target, image)
    return map_weights(_automaton(series), image, target)


def _weights(series: Series) -> list[Any]:
    """The weights as they are written."""
    if not isinstance(series, Expression):
        return list(weights_of(_automaton(series)))
    nodes: list[Node] = []
    fold(root_of(series), lambda node, _: nodes.append(node))
    return [node.weight for node in nodes if isinstance(node, Constant)]


def _refuted(word: Word, x: Any, y: Any, semiring: Semiring[Any], caveat: str = "") -> Verdict:
    sides = f"{show(semiring, x)} on the left and {show(semiring, y)} on the right"
    return Verdict(False, f"the coefficient of {word_text(word)} is {sides}{caveat}", word, x, y)


def _hides_float(series: Series) -> bool:
    """Whether an expression has a float, which rounding may have kept out of its automaton."""
    return isinstance(series, Expression) and any(map(holds_float, _weights(series)))


def _prove_without_rounding(left: Series, right: Series, max_states: int) -> str:
    """Two series of floats agree up to rounding, which is no proof. Look for one."""
    semiring = left.semiring
    if left == right:
        return "they are written alike"
    if semiring == REAL or (isinstance(semiring, Interval) and semiring != LOG):
        exactly = RATIONAL if semiring == REAL else semiring
        ours, theirs = (_mapped(series, as_written, exactly) for series in (left, right))
        word, proof = compare(ours, theirs, max_states)
        if word is None:
            return proof
    raise UndecidedError("they agree up to rounding; a proof needs weights that are not floats")
