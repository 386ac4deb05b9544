"""Arithmetic that is counted: on a budget, against endless expansions, or to measure its work."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Generic

from fiwa_runtime.errors import LimitError
from semiring.protocol import K, Semiring, cost

MAX_PARSE_STEPS = 300_000
"""The steps that expanding one text may take, besides those that its length earns."""
STEPS_PER_CHARACTER = 20
"""What each character earns, so that a long text that is already expanded can be read."""


class Meter(Generic[K]):
    """A semiring's operations, each paid for in steps before it is done. Big weights cost more."""

    def __init__(self, semiring: Semiring[K], steps: int) -> None:
        self.semiring = semiring
        self._budget = self._left = steps

    @staticmethod
    def for_text(semiring: Semiring[K], text: str) -> "Meter[K]":
        """The budget of a parser."""
        return Meter(semiring, MAX_PARSE_STEPS + STEPS_PER_CHARACTER * len(text))

    def charge(self, steps: int) -> None:
        """Pay for some work, or refuse it."""
        self._left -= steps
        if self._left < 0:
            raise LimitError(
                f"expanding this takes at least {self._budget - self._left:,} steps; "
                f"the limit is {self._budget:,}"
            )

    def plus(self, x: K, y: K) -> K:
        """x ⊕ y."""
        return self._apply(self.semiring.plus, x, y)

    def times(self, x: K, y: K) -> K:
        """x ⊗ y, which is free when either is the semiring's own 1."""
        if x is self.semiring.one or y is self.semiring.one:
            return y if x is self.semiring.one else x
        return self._apply(self.semiring.times, x, y)

    def is_zero(self, x: K) -> bool:
        """Whether a weight is known to be 0."""
        return self.semiring.is_zero(x)

    def _apply(self, operation: Callable[[K, K], K], x: K, y: K) -> K:
        self.charge(cost(self.semiring, x, y))
        try:
            return operation(x, y)
        except OverflowError:
            raise LimitError(f"a weight of {self.semiring} grows too large for a float") from None


class Tallied(Semiring[K]):
    """Another semiring, which tallies its "plus" and "times". A sum of n weights is n − 1 of them.

    >>> from semiring.instances.basic import COUNTING
    >>> tally = Counter()
    >>> Tallied(COUNTING, tally).sum([1, 2, 3]), tally["plus"]
    (6, 2)
    """

    def __init__(self, inner: Semiring[K], tally: Counter[str]) -> None:
        for name in dir(inner):
            if not name.startswith("_") and name not in vars(Tallied):
                setattr(self, name, getattr(inner, name))
        self._inner, self._tally = inner, tally

    def plus(self, x: K, y: K) -> K:
        self._tally["plus"] += 1
        return self._inner.plus(x, y)

    def times(self, x: K, y: K) -> K:
        self._tally["times"] += 1
        return self._inner.times(x, y)

    def sum(self, weights: Iterable[K]) -> K:
        return self._inner.sum(self._counted("plus", weights))

    def product(self, weights: Iterable[K]) -> K:
        return self._inner.product(self._counted("times", weights))

    def _counted(self, operation: str, weights: Iterable[K]) -> list[K]:
        listed = list(weights)
        self._tally[operation] += max(len(listed) - 1, 0)
        return listed
