"""The functions of a coefficient that select, rank and prune."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic

from fiwa_runtime.errors import FiwaError
from semiring.protocol import K


class NotAntiMonotoneError(FiwaError):
    """The pattern `subset` fails the test and `superset`, which contains it, passes.

    The search does not go on from a pattern that fails, so answers would be lost.
    """

    subset: Any
    superset: Any


@dataclass(frozen=True)
class Criteria(Generic[K]):
    """`frequent` selects the answer and `bound` prunes; `score` ranks it and `ceiling` prunes."""

    frequent: Callable[[K], object] | None = None
    bound: Callable[[K], object] | None = None
    score: Callable[[K], Any] | None = None
    ceiling: Callable[[K], Any] | None = None

    def __post_init__(self) -> None:
        for name, function in vars(self).items():
            if function is None or callable(function):
                continue
            if name in ("frequent", "bound"):
                raise FiwaError(f"{name} is a test on coefficients, such as lambda c: c >= 3")
            raise FiwaError(f"{name} is a function of a coefficient, such as lambda c: c[0]")

    def selects(self, coefficient: K) -> bool:
        """Whether a pattern with this coefficient passes the test for the answer."""
        test = self.frequent or self.bound
        return test is None or bool(test(coefficient))

    def keeps(self, coefficient: K) -> bool:
        """Whether it passes the test that prunes."""
        return self.selects(coefficient) if self.bound is None else bool(self.bound(coefficient))

    def wants(self, coefficient: K) -> bool:
        """Whether it passes either."""
        return self.selects(coefficient) or (self.bound is not None and self.keeps(coefficient))
