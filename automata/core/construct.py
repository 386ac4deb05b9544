"""Build an automaton from what a user gives, checking all of it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from automata.core.numbered import EPSILON, ArcTerm, Numbered, Vector, collect_arcs
from automata.core.numbering import Numbering
from fiwa_runtime.errors import FiwaError
from semiring.protocol import K, Semiring, require_semiring
from semiring.text.literals import shorten
from series.polynomial import Polynomial
from series.terms import collect
from series.words import Letter, as_word, is_series, letter_key

Ends: TypeAlias = Mapping[Any, K] | Iterable[Hashable]
"""Initial or final states: each with its weight, or a collection of states that weigh 1."""


def construct(
    transitions: Iterable[Sequence[Any]],
    semiring: Semiring[K],
    initial: Ends[K],
    final: Ends[K],
    states: Iterable[Hashable] = (),
) -> Numbered[K]:
    """Number the states in order of first mention: `states`, initial, transitions, final."""
    require_comparable(semiring)
    numbers: Numbering[Hashable] = Numbering()

    def number(state: Hashable) -> int:
        return numbers[_hashable(state, "state")]

    def vector(ends: Ends[K], role: str) -> Vector[K]:
        weights = ends if isinstance(ends, Mapping) else None
        terms = [
            (number(q), semiring.one if weights is None else checked(weights[q], semiring, role, q))
            for q in listed(ends, f"{role}s")
        ]
        return collect(terms if weights is not None else dict(terms).items(), semiring)

    for state in listed(states, "states"):
        number(state)
    start = vector(initial, "initial state")
    rows: dict[int, list[ArcTerm[K]]] = {}
    for transition in listed(transitions, "transitions"):
        source, letter, target, weight = _fields(transition, semiring)
        rows.setdefault(number(source), []).append(((letter, number(target)), weight))
    stop = vector(final, "final state")
    arcs = [collect_arcs(rows.get(state, ()), semiring) for state in range(len(numbers))]
    return Numbered(semiring, start, arcs, stop, numbers.found.__getitem__)


def require_comparable(semiring: Semiring[Any]) -> None:
    """Refuse anything but a semiring, and one of NumPy's arrays that cannot tell two apart."""
    require_semiring(semiring)
    kind = type(semiring)
    inherited = kind.equal is Semiring.equal and kind.is_zero is Semiring.is_zero
    if inherited and math.prod(getattr(semiring.zero, "shape", ())) != 1:
        raise FiwaError(
            f"the weights of {semiring} are arrays, which == compares entry by entry: give it "
            "`def equal(self, x, y): return np.array_equal(x, y)`, or use tuples, which compile"
        )


def checked(weight: Any, semiring: Semiring[K], role: str, place: object) -> K:
    """A weight that a user gave, or an error that says where it stands."""
    try:
        return semiring.coerce(weight)
    except FiwaError as error:
        raise FiwaError(f"{role} {shorten(repr(place))}: {error}") from None


def listed(values: Any, what: str) -> Iterable[Any]:
    """A collection, in an order that is the same in every process."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise FiwaError(f"the {what} must come in a collection, such as [{values!r}]")
    return sorted(values, key=letter_key) if isinstance(values, set | frozenset) else values


def _hashable(value: Any, what: str) -> Hashable:
    try:
        hash(value)
    except TypeError:
        raise FiwaError(f"a {what} must be hashable, and {value!r} is not") from None
    return value  # type: ignore[no-any-return]


def _fields(transition: Any, semiring: Semiring[K]) -> tuple[Hashable, Letter, Hashable, K]:
    if not isinstance(transition, tuple | list) or len(transition) not in (3, 4):
        raise FiwaError(
            f"a transition is (source, letter, target) or (source, letter, target, weight), "
            f"not {transition!r}"
        )
    source, letter, target, *given = transition
    weight = checked(given[0], semiring, "transition", transition[:3]) if given else semiring.one
    return source, _hashable(letter, "letter"), target, weight


def checked_letter(letter: Letter) -> Letter:
    """A letter of a word, which cannot be the label kept for ε."""
    if letter is EPSILON:
        raise FiwaError("None labels ε-transitions, so it cannot be a letter of a word")
    return letter


def checked_words(words: Iterable[Iterable[Letter]]) -> list[Sequence[Letter]]:
    """A caller's words. Text is left as it is, which is much quicker."""
    if isinstance(words, str | bytes) or is_series(words) or not isinstance(words, Iterable):
        raise FiwaError(f"expected a collection of words, not {shorten(repr(words))}")
    checked: list[Sequence[Letter]] = [
        word if type(word) is str else as_word(word) for word in words
    ]
    for word in checked:
        if type(word) is not str and EPSILON in word:
            checked_letter(EPSILON)
    return checked


def prefix_tree(polynomial: Polynomial[K]) -> Numbered[K]:
    """A deterministic tree with the coefficients as final weights, in linear time."""
    semiring = polynomial.semiring
    successors: list[dict[Letter, int]] = [{}]
    final: dict[int, K] = {}
    for word, coefficient in polynomial:
        state = 0
        for letter in word:
            state = successors[state].setdefault(checked_letter(letter), len(successors))
            if state == len(successors):
                successors.append({})
        final[state] = coefficient
    if not final:
        return Numbered(semiring, {}, [], {})
    arcs = [[(letter, q, semiring.one) for letter, q in row.items()] for row in successors]
    return Numbered(semiring, {0: semiring.one}, arcs, final)
