"""What is asked of a miner, whatever the kind of pattern and whatever the semiring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np

from fiwa_runtime import jit
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from fiwa_runtime.threads import cores
from mining import options
from mining.data.alphabet import ORDERS, Order
from mining.data.arrays import Int64s
from mining.options import TARGETS, UNBOUNDED, Lengths, Share
from mining.realization import Realization
from mining.results.common import Results, only_top, with_retries
from mining.results.empty import Retries, falling_counts
from semiring.text.names import respelt

R = TypeVar("R", bound=Results[Any])

ALGORITHMS = ("auto", "plain", "compiled")
"""Those of every weighted miner and every miner of words, which may have more of its own."""

Algorithm: TypeAlias = str | Callable[[Any], Realization[Any, Any]]
"""The name of a realization, or a user's own: a class or function that is given the dataset."""


@dataclass(frozen=True, kw_only=True)
class Question:
    """Everything about a run but its data. The fields are the options of `fiwa.mine`."""

    min_support: Share | None = None
    min_count: int | None = None
    top_k: int | None = None
    target: str = "all"
    min_len: int | None = None
    max_len: int | None = None

    # These change the work and never the answer.
    algorithm: Algorithm = "auto"
    order: Order = "frequency"
    threads: int | None = None
    max_memory: int | str | None = None
    always_compiled: bool = False
    """Whether "auto" is compiled even on tiny data."""

    def __post_init__(self) -> None:
        options.lengths(self.min_len, self.max_len)
        self._settle("target", TARGETS)
        if isinstance(self.order, str):
            self._settle("order", ORDERS)
        if self.threads is not None:
            whole_number(self.threads, "threads")
        self.budget()

    def check(self, algorithms: Collection[str]) -> None:
        """Refuse, before any data is read, what a miner of supports could not answer."""
        self.check_algorithm(algorithms)
        if self.top_k is None:
            self.threshold(1)
        elif self.min_support is not None or self.min_count is not None:
            raise FiwaError(
                "top_k finds its own threshold: pass it without min_support or min_count"
            )
        elif self.target == "maximal":
            raise FiwaError(
                "which patterns are maximal depends on the threshold: pass one, not top_k"
            )
        else:
            whole_number(self.top_k, "top_k")

    def check_algorithm(self, algorithms: Collection[str]) -> None:
        """Refuse a name that is none of these."""
        if not callable(self.algorithm):
            self._settle("algorithm", algorithms)

    def _settle(self, field: str, choices: Collection[str]) -> None:
        """Check a field, and spell it as its choice is spelt."""
        choice = options.one_of(respelt(getattr(self, field), choices), choices, field)
        object.__setattr__(self, field, choice)

    @property
    def lengths(self) -> Lengths:
        """The lengths of the patterns wanted."""
        return options.lengths(self.min_len, self.max_len)

    def reach(self, longest: int) -> int:
        """The greatest length to search for words, in data whose own are at most `longest`.

        A pattern one letter longer may rule a shorter one out. A limit that cannot bind is lifted,
        since without one, words of any length can share a state.
        """
        most = self.lengths.most + (self.target in ("closed", "maximal"))
        return most if most < longest else UNBOUNDED

    def threshold(self, size: int) -> int:
        """The least count that is frequent among `size` transactions."""
        return options.threshold(size, self.min_support, self.min_count)

    def budget(self) -> Budget:
        """The memory that a search may take."""
        return Budget(self.max_memory)

    def num_threads(self) -> int:
        """The threads asked for, or else one for each core."""
        return int(self.threads or cores())

    def compiles(self, offsets: Int64s, deepest: int = UNBOUNDED) -> bool:
        """Whether to run compiled on rows with these offsets: with "auto", unless they are tiny.

        Their size is the number of words of up to `deepest` letters that each row holds, added up,
        since a search visits a row at most once for each.
        """
        if self.algorithm != "auto":
            return self.algorithm == "compiled"
        if self.always_compiled or jit.worth_compiling(int(offsets[-1])):
            return True
        rows = Counter(np.diff(offsets).tolist()).items()
        words = sum(times * min(2**n, (n + 1) ** min(deepest, n, 64)) for n, times in rows)
        return jit.worth_compiling(words)

    def answer(
        self, mine_at: Callable[[Question, int], R], size: int, highest: Callable[[], int]
    ) -> R:
        """A miner's result at the threshold, or its `top_k`. No count exceeds `highest()`.

        For top-k the threshold falls until there are k patterns.
        """
        again = partial(self._again, mine_at)
        retries = Retries(again, highest, size, self.min_support, self.min_count)
        if self.top_k is None:
            return with_retries(mine_at(self, self.threshold(size)), retries)
        for count in falling_counts(min(size, highest())):
            if (found := mine_at(self, count)).count() >= self.top_k:
                break
        return only_top(found, self.top_k) if found else with_retries(found, retries)

    def _again(self, mine_at: Callable[[Question, int], R], count: int, **changes: Any) -> R:
        return mine_at(replace(self, **changes), count)


def own_realization(algorithm: Callable[[Any], object], data: object) -> Realization[Any, Any]:
    """What a user's own `algorithm` makes of the data."""
    if not isinstance(own := algorithm(data), Realization):
        raise FiwaError(f"algorithm must give a Realization, not a {type(own).__name__}")
    return own
