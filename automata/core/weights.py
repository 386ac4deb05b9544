"""What the algorithms ask of weights beyond ⊕ and ⊗: when two are the same, and how large."""

from bisect import bisect, insort
from collections.abc import Hashable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, Generic

from automata.core import arrays
from automata.core.floats import are_costs, holds_float, near
from automata.core.numbered import Numbered
from fiwa_runtime.errors import FiwaError
from semiring.instances.carriers import Costs
from semiring.instances.numeric import Viterbi
from semiring.protocol import K, Semiring, UndecidedError, computes_as
from series.polynomial import Polynomial

_NUMBERS = (int, float, Fraction)


def weights_of(wfa: Numbered[K]) -> Iterator[K]:
    """Every weight that is not 0: initial, transition and final. Repeats may be left out."""
    if wfa.is_large:
        for part in wfa.packed.weights():
            yield from part.tolist()
        return
    yield from wfa.initial.values()
    yield from (weight for row in wfa.arcs for _, _, weight in row)
    yield from wfa.final.values()


def rounds(wfa: Numbered[K]) -> bool:
    """Whether computing with this automaton's weights may round."""
    if not wfa.semiring.exact and not computes_as(wfa.semiring, Viterbi):
        return True
    if not wfa.is_large:
        return any(map(holds_float, weights_of(wfa)))
    parts = wfa.packed.weights()
    return any(x.may_be_floats() if x.layout else any(map(holds_float, x.tolist())) for x in parts)


def same(x: object, y: object) -> bool:
    """Python's x == y. For NumPy's arrays, which compare entry by entry, of all their entries."""
    equal: Any = x is y or x == y
    return bool(equal if type(equal) is bool or not hasattr(equal, "all") else equal.all())


def has_inverse(weight: K, semiring: Semiring[K]) -> bool:
    """Whether a weight is known to have an inverse for ⊗."""
    try:
        semiring.divide(semiring.one, weight)
    except FiwaError:
        return False
    return True


def invertible(wfa: Numbered[K]) -> bool:
    """Whether the semiring is a field, or can divide 1 by every weight of the automaton."""
    semiring = wfa.semiring
    if semiring.field or not semiring.has_division:
        return semiring.field
    if type(semiring).divide is Costs.divide:  # It subtracts.
        return True
    if not wfa.is_large:
        return all(has_inverse(weight, semiring) for weight in weights_of(wfa))
    return all(arrays.inverts(semiring, part) for part in wfa.packed.weights())


def cancels(wfa: Numbered[K]) -> bool:
    """Whether a factor common to two weights can be divided out without changing if they agree."""
    return computes_as(wfa.semiring, Viterbi) or invertible(wfa)


def size_in_bits(weight: object) -> int:
    """Roughly how much room a weight takes."""
    if isinstance(weight, int | Fraction):
        return weight.numerator.bit_length() + weight.denominator.bit_length()
    if isinstance(weight, tuple):
        return sum(map(size_in_bits, weight))
    if hasattr(weight, "numer"):  # A weight of `formal.Fractions`, which has its own budget.
        return 0
    return 64 if isinstance(weight, float) else 8 * len(str(weight))


class Keys(Generic[K]):
    """Gives equal weights equal hashable keys, so that they can be looked up in a dict.

    Floats that are `near` share a key. Weights that do not hash, or that the semiring compares in
    its own way (sin² x + cos² x and 1), are compared with those seen so far.
    """

    def __init__(self, semiring: Semiring[K], *, exact: bool = False) -> None:
        self._semiring = semiring
        self._rounding = not exact and (not semiring.exact or are_costs(semiring))
        self._own_equality = type(semiring).equal is not Semiring.equal
        self._known: dict[Hashable, Hashable] = {}
        self._numbers: list[Any] = []
        self._seen: list[tuple[K, Hashable]] = []
        self._irregular: list[tuple[K, Hashable]] = []

    def __call__(self, weight: K) -> Hashable:
        try:
            return self._known[weight]
        except KeyError:
            plain = _plain(weight)
            key = self._known[weight] = (
                self._rounded(weight)
                if plain and self._rounding
                else self._compared(weight, regular=plain or not self._own_equality)
            )
            return key
        except TypeError:
            return self._compared(weight, regular=False)

    def _rounded(self, value: Any) -> Hashable:
        if isinstance(value, tuple):
            return tuple(map(self._rounded, value))
        if isinstance(value, _NUMBERS):
            place = bisect(self._numbers, value)
            for neighbour in self._numbers[max(place - 1, 0) : place + 1]:
                if near(value, neighbour, self._semiring):
                    return ("near", neighbour)
            insort(self._numbers, value)
        return ("near", value)

    def _compared(self, weight: K, *, regular: bool) -> Hashable:
        """Two regular weights are equal only if a dict says so, so they are not compared."""
        for other, key in self._irregular if regular else self._seen:
            with suppress(UndecidedError):  # Keeping two weights apart is always safe.
                if self._semiring.equal(weight, other):
                    return key
        self._seen.append((weight, len(self._seen)))
        if not regular:
            self._irregular.append(self._seen[-1])
        return len(self._seen) - 1


def _plain(weight: Any) -> bool:
    """Whether a weight has a normal form, so that its equals hash as it does."""
    if isinstance(weight, tuple):
        return all(map(_plain, weight))
    if isinstance(weight, (*_NUMBERS, frozenset, str, Polynomial)):
        return True
    return hasattr(weight, "is_rational_function") and bool(weight.is_rational_function())
