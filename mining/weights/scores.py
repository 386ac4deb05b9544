"""How weights that are numbers are ranked, and when a ranking can prune."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from operator import neg, pos
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.weights.coercion import Values
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL
from semiring.instances.numeric import FUZZY, INTEGER, LOG, MAX_PLUS, RATIONAL, REAL, VITERBI
from semiring.protocol import Semiring

_ORDERED = (
    *(BOOLEAN, COUNTING, INTEGER, RATIONAL, REAL),
    *(TROPICAL, MAX_PLUS, LOG, VITERBI, BOTTLENECK, FUZZY),
)
"""From 0 on, ⊕ and ⊗ of these keep the order in which `top` ranks their weights."""


def numeric_score(semiring: Semiring[Any]) -> Callable[[Any], Any] | None:
    """For numbers: `pos` if the greatest are the best, and `neg` if the least are, as for costs."""
    if isinstance(semiring.zero, Real) and isinstance(semiring.one, Real):
        return pos if semiring.zero < semiring.one else neg
    return None


def require_score(semiring: Semiring[Any], advice: str) -> Callable[[Any], Any]:
    """The `numeric_score`, or else an error that gives some advice."""
    if (score := numeric_score(semiring)) is None:
        raise FiwaError(f"the weights of {semiring} are not numbers: {advice}")
    return score


def never_improves(semiring: Semiring[Any], weights: Values, factors: Values | None = None) -> bool:
    """Whether no weight is worse than 0, and no item's weight better than 1 either."""
    if semiring not in _ORDERED:
        return False
    low, high = sorted([semiring.zero, semiring.one])
    numbers = np.asarray([] if factors is None else factors)
    in_order = low != semiring.zero or (np.asarray(weights) >= low).all()
    return bool(in_order and ((low <= numbers) & (numbers <= high)).all())
