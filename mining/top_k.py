"""Top-k mining: lower the threshold until there are k patterns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from mining.options import Share, whole_number
from mining.results.common import Results
from semiring.errors import FiwaError

R = TypeVar("R", bound=Results[Any])

STEEPEST_FALL = 0.2
"""A round lowers the threshold by at most this share, so that none overshoots k by far."""


def check_top_k(top_k: int, target: str, min_support: Share | None, min_count: int | None) -> int:
    """The number of patterns wanted; an error if the other options leave it no meaning."""
    if min_support is not None or min_count is not None:
        raise FiwaError("top_k finds its own threshold: pass it without min_support or min_count")
    if target == "maximal":
        raise FiwaError("which patterns are maximal depends on the threshold: pass one, not top_k")
    return whole_number(top_k, "top_k")


def with_at_least(k: int, mine_at: Callable[[int], R], highest: int) -> R:
    """The first result with k patterns as the threshold falls from `highest`; else the one at 1.

    The steps start at one and double, since on dense data a small step multiplies the answer.
    """
    count, step = max(highest, 1), 1
    while (found := mine_at(count)).count() < k and count > 1:
        count -= max(1, min(step, int(count * STEEPEST_FALL)))
        step *= 2
    return found
