"""What is asked of a miner, whatever the kind of pattern and whatever the semiring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeAlias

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
from semiring.text.names import respelt

ALGORITHMS = ("auto", "plain", "compiled")
"""Those of every kind of pattern, which may have more of its own."""

_TEST = "a test on coefficients, such as lambda c: c >= 3"
_SCORE = "a function of a coefficient, such as lambda c: c[0]"
FUNCTIONS = {"frequent": _TEST, "bound": _TEST, "score": _SCORE, "ceiling": _SCORE}
"""The fields that are functions of a coefficient."""

Algorithm: TypeAlias = str | Callable[[Any], Realization[Any, Any]]
"""The name of a realization, or a user's own: a class or function that is given the dataset."""


class Constraint(NamedTuple):
    """The patterns that `Result.filter` would keep. A search may leave out any of the others."""

    containing: tuple[Hashable, ...]
    excluding: tuple[Hashable, ...]
    matching: Any
    """None or a `Range`; or for itemsets a result, whose range depends on the items found."""


@dataclass(frozen=True, kw_only=True)
class Question:
    """Everything about a run but its data and its weights. The fields are options of `fiwa.mine`.

    `frequent` selects the answer and `bound` prunes; `score` ranks it and `ceiling` prunes.
    """

    min_support: Share | None = None
    min_count: int | None = None
    top_k: int | None = None
    target: str = "all"
    min_len: int | None = None
    max_len: int | None = None
    containing: Any = ()
    excluding: Any = ()
    matching: Any = None
    constraint: Constraint | None = None
    """Takes the place of those three, once the miner has checked them against the data."""
    frequent: Callable[[Any], object] | None = None
    bound: Callable[[Any], object] | None = None
    score: Callable[[Any], Any] | None = None
    ceiling: Callable[[Any], Any] | None = None
    floor: Any = None
    """The least score that is wanted. Top-k raises it, once it knows k patterns that reach it."""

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
        if self.top_k is not None:
            object.__setattr__(self, "top_k", whole_number(self.top_k, "top_k"))
        for name in FUNCTIONS:
            if (function := getattr(self, name)) is not None and not callable(function):
                raise FiwaError(f"{name} is {FUNCTIONS[name]}")
        self.budget()

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Question:
        """The question that is asked by those of a miner's arguments that are its fields."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    def check(self, algorithms: Collection[str], *, weighted: bool = False) -> None:
        """Refuse, before any data is read, what could not be answered. Counting needs a limit."""
        if not callable(self.algorithm):
            self.check_algorithm(algorithms)
        if self.has_threshold:
            self.threshold(1)
        elif not (weighted or self.top_k):
            raise FiwaError(f"{options.ONE_THRESHOLD}; or pass top_k, for the most frequent")
        elif self.target == "maximal" and not weighted:
            raise FiwaError(
                "which patterns are maximal depends on the threshold: pass one as well as top_k"
            )
        if not self.top_k and (self.score or self.ceiling):
            raise FiwaError(
                "score and ceiling rank patterns for top_k: pass that too, or use top(key=)"
            )

    def check_algorithm(self, algorithms: Collection[str]) -> None:
        """Refuse an algorithm that is none of these names."""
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

    @property
    def has_threshold(self) -> bool:
        """Whether a pattern must be held by some number or share of the transactions."""
        return self.min_support is not None or self.min_count is not None

    def at(self, count: int, **changes: Any) -> Question:
        """The same with its threshold as a count, which is how a search takes it."""
        return replace(self, min_support=None, min_count=count, **changes)

    def means(self) -> Question:
        """A question that asks for nothing, with the same threads and memory."""
        return Question(threads=self.threads, max_memory=self.max_memory)

    @property
    def least_count(self) -> int:
        """The count that `at` has set, or else 1."""
        return self.min_count or 1

    def selects(self, coefficient: Any) -> bool:
        """Whether a pattern with this coefficient passes the test for the answer."""
        test = self.frequent or self.bound
        return test is None or bool(test(coefficient))

    def keeps(self, coefficient: Any) -> bool:
        """Whether a pattern with this coefficient passes the test that prunes."""
        return self.selects(coefficient) if self.bound is None else bool(self.bound(coefficient))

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


def own_realization(algorithm: Callable[[Any], object], data: object) -> Realization[Any, Any]:
    """What a user's own `algorithm` makes of the data."""
    if not isinstance(own := algorithm(data), Realization):
        raise FiwaError(f"algorithm must give a Realization, not a {type(own).__name__}")
    return own
