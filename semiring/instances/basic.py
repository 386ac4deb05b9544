"""The semirings that the paper uses."""

import math
from collections.abc import Hashable, Iterable, Sequence, Set
from typing import Any

from fiwa_runtime.errors import FiwaError
from semiring.instances.carriers import Costs, Interval, Whole
from semiring.protocol import Semiring
from semiring.text.literals import shorten, write_literal

Subset = frozenset[Hashable]


class Counting(Whole):
    """(ℕ, +, ×, 0, 1): a coefficient is a support."""

    zero_sum_free = naturally_ordered = True


class Boolean(Semiring[bool]):
    """(𝔹, ∨, ∧, ⊥, ⊤): a coefficient says whether a word occurs."""

    zero, one = False, True
    commutative = idempotent = zero_sum_free = naturally_ordered = has_star = has_division = True

    def plus(self, x: bool, y: bool) -> bool:
        return x or y

    def times(self, x: bool, y: bool) -> bool:
        return x and y

    def coerce(self, value: Any) -> bool:
        if isinstance(value, Hashable) and value in (0, 1):
            return bool(value)
        raise self._refuse(value, "False and True, or 0 and 1")

    def format(self, weight: bool) -> str:
        return "1" if weight else "0"

    def samples(self) -> Sequence[bool]:
        return (False, True)


class Tropical(Costs):
    """(min, +, ∞, 0): a coefficient is the cost of the cheapest path."""

    zero, _interval = math.inf, "(-∞, ∞]"
    idempotent = True

    def plus(self, x: float, y: float) -> float:
        return x if x <= y else y


class Bottleneck(Interval):
    """(max, min, 0, ∞): a path weighs what its lightest transition does."""

    zero, one, _interval = 0, math.inf, "[0, ∞]"
    idempotent = True

    def plus(self, x: float, y: float) -> float:
        return x if x >= y else y

    def times(self, x: float, y: float) -> float:
        return x if x <= y else y


class Powerset(Semiring[Subset]):
    """(2^T, ∪, ∩, ∅, T): a coefficient is a set of transaction identifiers.

    >>> tids = Powerset(range(1, 7))
    >>> tids.format(tids.times(tids.parse("{1, 3, 4}"), tids.parse("{2, 3, 4}")))
    '{3, 4}'
    """

    zero: Subset = frozenset()
    commutative = idempotent = zero_sum_free = naturally_ordered = has_star = has_division = True

    def __init__(self, universe: Iterable[Hashable]) -> None:
        try:
            self.one = frozenset(universe)
        except TypeError as error:
            raise FiwaError(f"Powerset takes its universe, such as range(6): {error}") from None

    def plus(self, x: Subset, y: Subset) -> Subset:
        return x | y

    def times(self, x: Subset, y: Subset) -> Subset:
        # Most transitions weigh 1, and an intersection with it would copy the other set.
        return y if x is self.one else x if y is self.one else x & y

    def sum(self, weights: Iterable[Subset]) -> Subset:
        return self.zero.union(*weights)

    def coerce(self, value: Any) -> Subset:
        if isinstance(value, Set) and value <= self.one:
            return frozenset(value)
        raise self._refuse(value, "the subsets of its universe")

    def samples(self) -> Sequence[Subset]:
        elements = sorted(self.one, key=write_literal)
        parts = (elements[:0], elements, elements[:1], elements[1:], elements[::2], elements[1:3])
        return list(dict.fromkeys(map(frozenset, parts)))

    def __repr__(self) -> str:
        return f"Powerset({shorten(write_literal(self.one), 40)})"


COUNTING = Counting()
BOOLEAN = Boolean()
TROPICAL = Tropical()
BOTTLENECK = Bottleneck()
