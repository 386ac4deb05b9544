"""A semiring with one of its operations changed, for an algorithm's own use."""

from collections.abc import Callable
from typing import Any

from semiring.protocol import K, Semiring


class Altered(Semiring[K]):
    """The weights of a `base` semiring, with another ⊕ or with ⊗ reversed.

    Given `better`, a sum is the better of its two terms, so a sum of paths is the best path.
    If `opposite`, products are read from right to left, as a reversed path needs. The semiring
    prints as its base, because an error message must name the one that the user knows.
    """

    def __init__(
        self,
        base: Semiring[K],
        *,
        better: Callable[[Any, Any], K] | None = None,
        opposite: bool = False,
    ) -> None:
        self.base, self.better, self.opposite = base, better, opposite
        self.zero, self.one, self.commutative = base.zero, base.one, base.commutative
        self.idempotent = better is not None or base.idempotent
        self.has_star = better is not None or base.has_star

    def plus(self, x: K, y: K) -> K:
        return self.base.plus(x, y) if self.better is None else self.better(x, y)

    def times(self, x: K, y: K) -> K:
        return self.base.times(y, x) if self.opposite else self.base.times(x, y)

    def star(self, x: K) -> K:
        # The base's star adds powers with the base's ⊕, so it is wrong once ⊕ is replaced.
        return self.base.star(x) if self.better is None else super().star(x)

    def equal(self, x: K, y: K) -> bool:
        return self.base.equal(x, y)

    def is_zero(self, x: K) -> bool:
        return self.base.is_zero(x)

    def __repr__(self) -> str:
        return repr(self.base)
