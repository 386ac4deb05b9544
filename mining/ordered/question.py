"""The options that sequences and trees share, and the choice between a threshold and top-k."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from mining import options
from mining.itemsets.targets import TARGETS
from mining.options import UNBOUNDED, Lengths, Share
from mining.results.common import Results
from mining.top_k import check_top_k, with_at_least

R = TypeVar("R", bound=Results[Any])


@dataclass(frozen=True)
class Question:
    """The options that every miner of words takes. Checked on construction."""

    min_support: Share | None
    min_count: int | None
    top_k: int | None
    target: str
    lengths: Lengths

    def __post_init__(self) -> None:
        options.one_of(self.target, TARGETS, "target")

    @property
    def reach(self) -> int:
        """The greatest length to search. A pattern one letter longer may rule a shorter one out."""
        return min(self.lengths.most + (self.target in ("closed", "maximal")), UNBOUNDED)

    def answer(self, mine_at: Callable[[int], R], size: int, highest: Callable[[], int]) -> R:
        """A miner's result at the threshold, or its `top_k`. No count exceeds `highest()`."""
        if self.top_k is None:
            return mine_at(options.threshold(size, self.min_support, self.min_count))
        k = check_top_k(self.top_k, self.target, self.min_support, self.min_count)
        return with_at_least(k, mine_at, min(size, highest()))._only_top(k)
