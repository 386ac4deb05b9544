"""Guess an automaton from values of its series, by the rank of part of the Hankel matrix.

The Hankel matrix of a series f has f(uv) in row u and column v. Rows that are independent become
the states, and a transition writes the row of ua in terms of them (Fliess 1974).
"""

import random
from collections.abc import Callable, Iterable, Set
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from fiwa_runtime.errors import FiwaError, LimitError
from semiring.instances.numeric import RATIONAL, within_rationals
from semiring.protocol import Semiring, require_semiring, show
from semiring.text.literals import shorten
from series.terms import collect
from series.words import Letter, Word, as_word, letter_key, require_length

MAX_STATES = 40
"""A function that needs more states is by default taken to have no automaton."""
SHORT_WORDS, SHORT_LETTERS = 1_000, 12
"""By default the words to fit are all those up to a length, within these bounds."""
MAX_WORDS, MAX_LETTERS = 100_000, 200
"""The most words that may be fitted, and their greatest length."""
TESTS = 100
"""How many longer words the guess is tested on."""


class Guess(NamedTuple):
    """What `WeightedAutomaton` is built from, and a sentence on the evidence for it."""

    transitions: list[tuple[int, Letter, int, Any]]
    semiring: Semiring[Any]
    initial: dict[int, Any]
    final: dict[int, Any]
    evidence: str


def guess(
    function: Callable[[Word], Any],
    alphabet: Iterable[Letter],
    semiring: Semiring[Any],
    max_len: int | None = None,
    max_states: int | None = MAX_STATES,
) -> Guess:
    """Fit all words of up to `max_len` letters, and test on random words up to twice as long.

    No automaton with fewer states gives all the values that were read. ℕ and ℤ give one over ℚ.
    """
    require_semiring(semiring)
    require_length(max_states := MAX_STATES if max_states is None else max_states, "max_states")
    field = RATIONAL if within_rationals(semiring) else semiring
    field.require("field", "guessing an automaton")
    field.require("exact", "guessing an automaton")
    if not callable(function):
        raise FiwaError(f"expected a function of a tuple of letters, not {shorten(repr(function))}")
    letters = _letters(alphabet)
    short = _short_words(letters, max_len)
    longest = len(short[-1])

    @cache
    def value(word: Word) -> Any:
        given = function(word)
        try:
            return field.coerce(semiring.coerce(given))
        except FiwaError as error:
            raise FiwaError(f"at the word {shorten(repr(word))}: {error}") from None

    columns = [word for word in short if 2 * len(word) <= longest]
    while True:
        fit = _Fit(value, letters, columns, field, max_states)
        missed = next((w for w in short if not field.equal(fit.weight(w), value(w))), None)
        if missed is None:
            break
        # With the suffixes of a word that it misses as columns, the matrix has a higher rank.
        columns = list(dict.fromkeys([*columns, *(missed[i:] for i in range(len(missed)))]))
    rng = random.Random(0)
    lengths = (longest + 1 + turn % (longest + 1) for turn in range(TESTS))
    longer = dict.fromkeys(tuple(rng.choices(letters, k=n)) for n in sorted(lengths))
    evidence = f"fits all words of up to {longest} letters"
    for word in longer:
        if not field.equal(fit.weight(word), value(word)):
            raise FiwaError(
                f"the least automaton that {evidence} gives {shorten(repr(word))} the weight "
                f"{show(field, fit.weight(word))}, not {show(field, value(word))}: "
                "raise max_len, or else the function has no automaton"
            )
    moves = [(p, a, q, k) for (p, a), row in fit.arcs.items() for q, k in row.items()]
    evidence = f"a guess, which {evidence} and {len(longer)} longer ones"
    return Guess(moves, field, fit.initial, fit.final, evidence)


class _Fit:
    """The automaton whose states are the first independent rows, on some columns."""

    def __init__(
        self,
        value: Callable[[Word], Any],
        letters: Word,
        columns: list[Word],
        field: Semiring[Any],
        max_states: int,
    ) -> None:
        self._value, self._columns, self._field = value, columns, field
        self._states: list[Word] = []
        self._echelon: list[tuple[Word, dict[Any, Any]]] = []
        self.initial = self._coordinates(())
        self.arcs: dict[tuple[int, Letter], dict[int, Any]] = {}
        for state, prefix in enumerate(self._states):  # The list grows meanwhile.
            if len(self._states) > max_states:
                raise LimitError(
                    f"no automaton of at most max_states={max_states} states has these values"
                )
            self.arcs.update({(state, a): self._coordinates((*prefix, a)) for a in letters})
        self.final = dict(enumerate(map(value, self._states)))
        self._vectors: dict[Word, dict[int, Any]] = {(): self.initial}

    def weight(self, word: Word) -> Any:
        """The weight that the automaton gives a word."""
        field, vector = self._field, self.initial
        for end, letter in enumerate(word, 1):
            if word[:end] not in self._vectors:
                arcs = ((x, arc) for p, x in vector.items() for arc in self.arcs[p, letter].items())
                terms = ((q, field.times(x, y)) for x, (q, y) in arcs)
                self._vectors[word[:end]] = collect(terms, field)
            vector = self._vectors[word[:end]]
        return field.sum(field.times(k, self.final[q]) for q, k in vector.items())

    def _coordinates(self, prefix: Word) -> dict[int, Any]:
        """A prefix's row as a sum of the states' rows. If it is none, the prefix becomes a state.

        This is Gauss's method. Beside its columns, which are words, a row has an entry for each
        state's number, which tells how much of that state's row has been added to it.
        """
        field = self._field
        row: dict[Any, Any] = collect(((v, self._value(prefix + v)) for v in self._columns), field)
        for pivot, other in self._echelon:
            if pivot in row:
                factor = field.negate(field.divide(row[pivot], other[pivot]))
                added = ((key, field.times(factor, k)) for key, k in other.items())
                row = collect([*row.items(), *added], field)
        row = {key: k for key, k in row.items() if not field.equal(k, field.zero)}
        left = [key for key in row if isinstance(key, tuple)]
        if not left:
            return {state: field.negate(k) for state, k in row.items()}
        new = {len(self._states): field.one}
        self._states.append(prefix)
        self._echelon.append((left[0], row | new))
        return new


def _letters(alphabet: Iterable[Letter]) -> Word:
    ordered = sorted(alphabet, key=letter_key) if isinstance(alphabet, Set) else alphabet
    letters = tuple(dict.fromkeys(as_word(ordered)))
    if not letters or None in letters:
        raise FiwaError("the alphabet needs at least one letter, and None, which is ε, is not one")
    return letters


def _short_words(letters: Word, max_len: int | None) -> list[Word]:
    """All words up to a length, shortest first."""
    if max_len is not None:
        require_length(max_len)
    words: list[Word] = []
    for length in range(1 + (SHORT_LETTERS if max_len is None else max_len)):
        count = len(words) + len(letters) ** length
        if max_len is None and count > SHORT_WORDS and length > 2:
            break
        if count > MAX_WORDS or length > MAX_LETTERS:
            raise LimitError(
                f"the words to fit pass the limit of {MAX_WORDS:,} words of {MAX_LETTERS} letters: "
                "lower max_len"
            )
        words += product(letters, repeat=length)
    return words
