"""Decide whether two automata have the same series, and find the first word where they differ."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from automata import compiled
from automata.algorithms.determinize import MAX_STATES, Subsets
from automata.algorithms.evaluate import Reader
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core import lazy
from automata.core.floats import near, watched
from automata.core.formal import Fractions, formal, renewed, unknowns
from automata.core.numbered import Numbered, common_semiring, map_weights
from automata.core.weights import cancels, rounds, weights_of
from automata.equivalence.balls import BALLS, ball
from automata.equivalence.bisimulate import bisimilar, merged
from automata.equivalence.rounding import first_difference, judge
from automata.equivalence.simulate import undominated
from automata.linear.reduce import MODULAR_SIZES
from automata.linear.span import Basis, explore
from automata.operations.decompose import decompose, spelt_out
from automata.operations.rational import add
from fiwa_runtime.errors import LimitError
from semiring.instances.carriers import Costs, Formulas, Whole
from semiring.instances.numeric import LOG, RATIONAL, REAL, Viterbi, within_rationals
from semiring.instances.provenance import Provenance
from semiring.protocol import TOLERANCE, K, Semiring, UndecidedError, computes_as
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring
from series.words import Word, word_key

MAX_UNMERGED = 500
"""With more states, merging equal ones first saves more of Gauss's method than it costs."""
MAX_UNDIVIDED = 64
"""The most subsets of symbolic weights that are tried, where those cannot be divided."""

BY_BASIS = "their difference is 0 on a basis of the vectors that words reach"
BY_SEARCH = "they agree on each of the finitely many vectors that words reach"
BY_LENGTH = "they agree on every word with fewer letters than their automata have states"
BY_QUOTIENT = "their automata have a common quotient"
BY_SPELLING = "they are equal with the letters of their weights read as letters of the word"


class Comparison(NamedTuple):
    """The first word on which two series differ, or else None and the reason why there is none."""

    word: Word | None
    proof: str


def compare(left: Numbered[Any], right: Numbered[Any], max_states: int | None) -> Comparison:
    """Compare two series, or raise UndecidedError. Shorter words come first, then lesser ones.

    Decided in polynomial time over a field, ℕ and ℤ, and tuples and matrices of those. Elsewhere
    the problem can be undecidable (Krob showed it for the tropical one), and the search ends for
    acyclic automata and finite semirings. Floats are compared up to rounding.
    """
    if left.semiring != right.semiring and within_rationals(left.semiring, right.semiring):
        left, right = (map_weights(wfa, Fraction, RATIONAL) for wfa in (left, right))
    common_semiring(left, right)
    results, stuck = [], []
    for parts in zip(decompose(left), decompose(right), strict=True):
        try:
            results.append(_compare(*parts, max_states, math.inf))
        except (LimitError, UndecidedError) as error:
            stuck.append((parts, error))
    for parts, reason in stuck:  # A word found in another entry bounds the search.
        lengths = [len(word) for word, _ in results if word is not None]
        if not lengths:
            raise UndecidedError(f"found neither a proof nor a counterexample: {reason}")
        results.append(_compare(*parts, max_states, min(lengths)))
    words = (word for word, _ in results if word is not None)
    proofs = dict.fromkeys(proof for _, proof in results)
    return Comparison(min(words, key=word_key, default=None), "; ".join(proofs))


def _compare(
    left: Numbered[Any], right: Numbered[Any], max_states: int | None, max_len: float
) -> Comparison:
    semiring = left.semiring
    if (left.is_large or right.is_large) and max_len == math.inf:
        with suppress(lazy.NotCompilable, LimitError):
            if (result := _in_arrays(trim(left), trim(right), max_states)) is not None:
                return result
    max_states = MAX_STATES if max_states is None else max_states
    if semiring == REAL:
        left, right = (map_weights(wfa, ball, BALLS) for wfa in (left, right))
    if left.semiring in (BALLS, LOG):
        return Comparison(first_difference(left, right), BY_BASIS)
    left, right = remove_epsilon(left), remove_epsilon(right)
    both, size = add(left, right), len(left)
    if semiring == RATIONAL or computes_as(semiring, Whole):
        if len(both) > MAX_UNMERGED:
            left, right = merged(left), merged(right)
            both, size = add(left, right), len(left)
        return Comparison(_first_word(map_weights(both, Fraction, RATIONAL), size), BY_BASIS)
    if bisimilar(left, right):
        return Comparison(None, BY_QUOTIENT)
    if isinstance(semiring, PolynomialSemiring) and not both.is_acyclic():
        with suppress(LimitError, UndecidedError):
            return _over_polynomials(left, right, semiring.base, max_states)
    if isinstance(semiring, Fractions):
        return _formally(both, size, max_states)
    if isinstance(semiring, Formulas | Provenance):
        word, _ = result = _formally(formal(both), size, max_states)
        if word is None or not semiring.equal(*(Reader(t).weight(word) for t in (left, right))):
            return result
    if isinstance(semiring, Formulas):
        return _by_cases(both, size, max_states)
    if semiring.field and semiring.exact:
        return Comparison(_first_word(both, size), BY_BASIS)
    return Comparison(_search(both, size, max_states, max_len, factor=cancels(both)), BY_SEARCH)


def _in_arrays(
    left: Numbered[Any], right: Numbered[Any], max_states: int | None
) -> Comparison | None:
    """`_search`, compiled, where it is the quickest way. None leaves the question open.

    Two deterministic automata that are equal have at most one subset for each pair of states.
    """
    semiring = left.semiring
    if not (left.is_deterministic() and right.is_deterministic()):
        if not (semiring.idempotent and left.is_acyclic() and right.is_acyclic()):
            return None
        left, right = remove_epsilon(left), remove_epsilon(right)
    both = add(left, right)
    factor = computes_as(semiring, Whole) or cancels(both)
    careful = Numbered(watched(semiring), *both.packed)
    room = None if max_states is None else max(max_states, len(both))
    word = compiled.first_difference(careful, len(left), room, factor=factor)
    if word is not None and rounds(both):
        x, y = Reader(left).weight(word), Reader(right).weight(word)
        if not _judge(both)(x, y, len(word)):
            return None
    return Comparison(word, BY_SEARCH)


def _over_polynomials(
    left: Numbered[Any], right: Numbered[Any], base: Semiring[Any], max_states: int
) -> Comparison:
    """Polynomials in one letter over ℚ lie in a field. For others there may be only a proof."""
    both = add(left, right)
    letters = {letter for weight in weights_of(both) for word, _ in weight for letter in word}
    if len(letters) <= 1 and within_rationals(base):
        (x,), field = unknowns(1)

        def image(weight: Polynomial[Any]) -> Any:
            return field.sum(x ** len(word) * k.numerator / k.denominator for word, k in weight)

        return _formally(map_weights(both, image, field), len(left), max_states)
    ours, theirs = spelt_out(left, base), spelt_out(right, base)
    if rounds(both) or compare(ours, theirs, max_states).word is not None:
        raise UndecidedError("the weights are not spelt alike")
    return Comparison(None, BY_SPELLING)


def _formally(both: Numbered[Any], size: int, max_states: int) -> Comparison:
    """Where Gauss's method meets fractions too large, try all short words without dividing."""
    try:
        return Comparison(_first_word(renewed(both), size), BY_BASIS)
    except LimitError:
        word = _search(renewed(both), size, max_states, len(both) - 1, factor=False)
        return Comparison(word, BY_LENGTH)


def _by_cases(both: Numbered[Any], size: int, max_states: int) -> Comparison:
    """Where Gauss's method meets a weight that may be a zero divisor, try short words instead.

    At each value of the symbols the weights lie in a field, so short words decide there.
    """
    try:
        return Comparison(_first_word(both, size), BY_BASIS)
    except UndecidedError as doubt:
        with suppress(LimitError):
            word = _search(both, size, min(max_states, MAX_UNDIVIDED), len(both) - 1, factor=False)
            return Comparison(word, BY_LENGTH)
        raise doubt


def _first_word(both: Numbered[Any], size: int) -> Word | None:
    """Over a field: the first word to which the difference gives a weight.

    Here and below, `both` is the sum of the two automata, of which the first has `size` states.
    """
    semiring = both.semiring
    final = {q: k if q < size else semiring.negate(k) for q, k in both.final.items()}
    wfa = replace(both, final=final)
    if semiring == RATIONAL and len(wfa) in MODULAR_SIZES:
        from automata.linear import modular

        return modular.first_word(modular.integral(wfa))
    for word, vector in explore(wfa, Basis(semiring)):
        if not semiring.equal(wfa.output(vector), semiring.zero):
            return word
    return None


def _search(
    both: Numbered[K], size: int, max_states: int, max_len: float, *, factor: bool
) -> Word | None:
    """Determinize the two together, breadth first, until a subset has two final weights."""
    semiring = watched(both.semiring)
    both = replace(both, semiring=semiring)
    ours = replace(both, final={q: k for q, k in both.final.items() if q < size})
    theirs = replace(both, final={q: k for q, k in both.final.items() if q >= size})
    # Where ⊕ picks the best of unbounded weights, a branch that falls behind makes new subsets.
    picks = semiring.idempotent and computes_as(semiring, Costs | Viterbi)
    kept = undominated(both, size) if picks and not both.is_acyclic() else dict
    room = max(max_states, len(both))
    subsets = Subsets(both, room, factor=factor, prune=lambda vector, _: kept(vector))
    are_apart = _judge(both)
    # Each subset's depth, parent and letter. Costs also need what was paid, to know their error.
    costs = computes_as(semiring, Costs)
    ways: list[tuple[int, int, Any, Any]] = [
        (0, 0, None, paid if costs else semiring.one) for paid in subsets.initial.values()
    ]
    for state, vector in enumerate(subsets.vectors):
        depth, _, _, paid = ways[state]
        x, y = ours.output(vector), theirs.output(vector)
        if are_apart(paid + x, paid + y, depth) if costs else are_apart(x, y, depth):
            letters = []
            while state:
                _, state, letter, _ = ways[state]
                letters.append(letter)
            return tuple(reversed(letters))
        for letter, target, price in subsets.arcs(state) if depth < max_len else ():
            if target == len(ways):
                ways.append((depth + 1, state, letter, paid + price if costs else paid))
    return None


def _judge(wfa: Numbered[Any]) -> Callable[[Any, Any, int], bool]:
    """The test of whether two weights of a word of some length differ."""
    semiring = wfa.semiring
    if computes_as(semiring, Costs | Viterbi) and rounds(wfa):
        return judge(wfa)
    if isinstance(semiring.one, int | float):  # `close` would take all small numbers for 0.
        return lambda x, y, _: not (near(x, y, semiring, TOLERANCE) or semiring.equal(x, y))
    return lambda x, y, _: not semiring.close(x, y)
