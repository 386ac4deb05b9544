"""The weighted transducer. Each method hands over to an algorithm on automata."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Literal

from automata.algorithms.distance import total_weight
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core.combine import relabelled
from automata.core.construct import Ends, checked_letter, construct, listed
from automata.core.names import label_of, letters_of
from automata.core.numbered import Numbered, held
from automata.formats import att
from automata.operations.rational import add, multiply, scale, star
from automata.stored import Stored
from automata.transducers.compose import Tapes, compose
from automata.weighted import WeightedAutomaton, automaton_of, from_numbered
from fiwa_runtime.errors import FiwaError
from semiring.protocol import K, L, Semiring
from semiring.text.literals import shorten
from series.expression import Expression
from series.polynomial import Polynomial, ScaledByPolynomials
from series.words import Letter, as_word, is_series


class Transducer(Stored[K], ScaledByPolynomials):
    """An immutable automaton that reads one word and writes another, and weighs the pair.

    A transition is (source, input, output, target, weight). Its weight may be left out, to be 1,
    and None is ε on either side. `initial` and `final` are as for `WeightedAutomaton`. `+` is the
    sum and `*` the product that joins both words, or the product by a weight.

    >>> from semiring.instances.basic import COUNTING
    >>> skip = Transducer(
    ...     [(0, a, out, 0) for a in "ab" for out in (a, None)], COUNTING, initial=[0], final=[0])
    >>> skip.weight("abab", "ab"), skip.apply("aab").weight("ab")
    (3, 2)
    """

    def __init__(
        self,
        transitions: Iterable[Sequence[Any]],
        semiring: Semiring[K],
        *,
        initial: Ends[K],
        final: Ends[K],
        states: Iterable[Hashable] = (),
    ) -> None:
        self._wfa = held(construct(_paired(transitions), semiring, initial, final, states))

    @staticmethod
    def from_att(text: str, semiring: Semiring[L]) -> Transducer[L]:
        """Read AT&T text in which a transition is `source target input output [weight]`."""
        return transducer_of(att.transducer_from_att(text, semiring))

    def to_att(self) -> str:
        """AT&T text for OpenFst."""
        return att.transducer_to_att(self._wfa)

    def to_att_symbols(self) -> str:
        """The symbol table that OpenFst needs for both sides of `to_att`."""
        return att.to_symbols(att.both_alphabets(self._wfa))

    @property
    def transitions(self) -> tuple[tuple[Hashable, Letter, Letter, Hashable, K], ...]:
        """Each as (source, input, output, target, weight). None is ε."""
        names, rows = self.states, enumerate(self._wfa.arcs)
        return tuple((names[p], *letters_of(a), names[q], k) for p, row in rows for a, q, k in row)

    @cached_property
    def _tapes(self) -> Tapes[K]:
        return Tapes(self._wfa)

    def weight(self, word: Iterable[Letter], output: Iterable[Letter], /) -> K:
        """The sum, over the paths that read a word and write the output, of their weights."""
        reading = compose(Tapes(_copying(_spelling(word, self.semiring))), self._tapes)
        writing = Tapes(_copying(_spelling(output, self.semiring)))
        return total_weight(compose(Tapes(reading), writing))

    def apply(
        self, series: Iterable[Letter] | Polynomial[K] | Expression[K] | WeightedAutomaton[K], /
    ) -> WeightedAutomaton[K]:
        """The automaton of the outputs, for a word, a polynomial, an expression or an automaton.

        An output weighs the sum, over the inputs, of the input's weight ⊗ that of the pair. For a
        series ⊗ must commute.
        """
        if is_series(series):
            self.semiring.require("commutative", "applying a transducer to a series")
            inputs = automaton_of(series)
        else:
            inputs = _spelling(series, self.semiring)  # type: ignore[arg-type]
        return transducer_of(compose(Tapes(_copying(inputs)), self._tapes)).project("output")

    def compose(self, other: Transducer[K]) -> Transducer[K]:
        """This transducer first, and then the other on what it writes. ⊗ must commute.

        A state of the result is (p, q, 0). It is (p, q, 1) where the other transducer has just
        moved on ε, so that this one may not.
        """
        _numbered(other)
        self.semiring.require("commutative", "the composition of transducers")
        return transducer_of(compose(self._tapes, other._tapes))

    def invert(self) -> Transducer[K]:
        """The transducer that reads what this one writes, and writes what it reads."""
        return transducer_of(
            relabelled(self._wfa, lambda label: label_of(*letters_of(label)[::-1]))
        )

    def project(self, side: Literal["input", "output"]) -> WeightedAutomaton[K]:
        """The automaton of the words on one side. Each weighs the sum of the pairs that have it."""
        if side not in ("input", "output"):
            raise FiwaError(f'the side must be "input" or "output", not {shorten(repr(side))}')
        return from_numbered(relabelled(self._wfa, lambda x: letters_of(x)[side == "output"]))

    def __add__(self, other: Transducer[K]) -> Transducer[K]:
        return transducer_of(add(self._wfa, _numbered(other)))

    def __mul__(self, other: Transducer[K] | K) -> Transducer[K]:
        if isinstance(other, Stored):
            return transducer_of(multiply(self._wfa, _numbered(other)))
        return transducer_of(scale(self.semiring.one, self._wfa, self.semiring.coerce(other)))

    def __rmul__(self, weight: K) -> Transducer[K]:
        return transducer_of(scale(self.semiring.coerce(weight), self._wfa, self.semiring.one))

    def star(self) -> Transducer[K]:
        """1 + T + T² + … The weight of the pair (ε, ε) must have a star, as 0 does."""
        return transducer_of(star(self._wfa))

    def trim(self) -> Transducer[K]:
        """Without the states that no path from an initial state to a final one uses."""
        return transducer_of(trim(self._wfa))

    def remove_epsilon(self) -> Transducer[K]:
        """An equivalent trim transducer without the transitions that neither read nor write."""
        return transducer_of(remove_epsilon(self._wfa))


def transducer_of(wfa: Numbered[K]) -> Transducer[K]:
    """The transducer that a user sees, given an automaton whose labels are pairs."""
    transducer: Transducer[K] = object.__new__(Transducer)
    transducer._wfa = held(wfa)
    return transducer


def _numbered(value: object) -> Numbered[Any]:
    if not isinstance(value, Transducer):
        raise FiwaError(
            f"expected a Transducer, not {type(value).__name__}; apply takes a word or a series"
        )
    return value._wfa


def _paired(transitions: Iterable[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    """A caller's transitions as those of an automaton."""
    for transition in listed(transitions, "transitions"):
        if not isinstance(transition, tuple | list) or len(transition) not in (4, 5):
            raise FiwaError(
                "a transducer's transition is (source, input, output, target) or "
                f"(source, input, output, target, weight), not {shorten(repr(transition))}"
            )
        source, read, written, *rest = transition
        yield source, label_of(read, written), *rest


def _spelling(word: Iterable[Letter], semiring: Semiring[K]) -> Numbered[K]:
    """The automaton of one word."""
    letters, one = list(map(checked_letter, as_word(word))), semiring.one
    arcs = [[(letter, place, one)] for place, letter in enumerate(letters, 1)]
    return Numbered(semiring, {0: one}, [*arcs, []], {len(letters): one})


def _copying(wfa: Numbered[K]) -> Numbered[K]:
    """The transducer that writes each word of an automaton as it reads it."""
    return relabelled(wfa, lambda letter: label_of(letter, letter))
