"""The semirings that need no argument, by the names of their constants in lower case."""

from typing import Any

import semiring
from semiring.protocol import Semiring

SHIPPED = (
    *("counting", "integer", "rational", "real", "log", "expectation", "provenance", "symbolic"),
    *("boolean", "tropical", "max_plus", "viterbi", "bottleneck", "fuzzy"),
)


def shipped(name: str) -> Semiring[Any]:
    """The semiring that has one of those names. "symbolic" loads sympy."""
    found: Semiring[Any] = getattr(semiring, name.upper())
    return found
