"""Why an answer is empty, and which value of a threshold would give some.

Finding that out means mining again, so it is done only when the reason is shown, and within a
small allowance of time and memory. A reason names keywords, and ends with "; try" and settings that
give something when they are typed back. If the allowance runs out, it gives no settings.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context, Decimal
from functools import partial
from itertools import count as count_from
from itertools import takewhile
from typing import Any, TypeVar

from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.memory import allowance
from mining.options import UNBOUNDED, Lengths, Share, threshold

E = TypeVar("E", bound="Explained")

PATIENCE_SECONDS, PATIENCE_BYTES = 2, 2**28
"""The CPU time and the memory that finding a reason may take."""

STEEPEST_FALL = 0.2
"""A round lowers the threshold by at most this share, so that none overshoots by far."""

NO_ITEMS = "the data has no items"
TOO_COSTLY = "none reaches the thresholds, and finding some that do would take a long search"


class Explained:
    """A result that may know why it is empty."""

    _why: Callable[[], str] | str = ""


def explained(result: E, why: Callable[[], str] | str) -> E:
    """A result that, if it is empty, has this reason or this way to find one."""
    result._why = why
    return result


def why_empty(result: Explained) -> str:
    """The reason that a result is empty. "" if it is not, or if none can be found."""
    if result:
        return ""
    if not isinstance(why := result._why, str):
        try:
            with allowance(PATIENCE_SECONDS, PATIENCE_BYTES):
                result._why = why()
        except FiwaError as error:  # Mining again may pass a limit, or find the cluster gone.
            result._why = TOO_COSTLY if isinstance(error, LimitError) else ""
    return str(result._why)


def too_high(option: str, given: object, best: Decimal) -> str:
    """The reason where no pattern reaches a threshold, and one does reach `best`."""
    return f"{option}={given} is too high, since the best is {best:f}; try {option}={best:f}"


def falling_counts(start: int) -> Iterator[int]:
    """Thresholds down to 1, in steps that double: on dense data a small one multiplies the answer.

    >>> list(falling_counts(100))[:6]
    [100, 99, 97, 93, 85, 69]
    """
    count, step = max(start, 1), 1
    yield count
    while count > 1:
        yield (count := count - max(1, min(step, int(count * STEEPEST_FALL))))
        step *= 2


@dataclass(frozen=True)
class Retries:
    """How to ask a question again with other thresholds."""

    mine: Callable[..., Any]
    """Takes a count, and any other options that are to change."""
    highest: Callable[[], int]
    """No count is greater."""
    size: int
    min_support: Share | None
    min_count: int | None

    @property
    def given(self) -> str:
        """The threshold as it was typed."""
        if self.min_support is None:
            return f"min_count={self.min_count}"
        return f"min_support={self.min_support}"

    def setting(self, count: int) -> str:
        """The keyword that was used, with the shortest value that stands for a count."""
        if self.min_support is None:
            return f"min_count={count}"
        shares = (Context(n, ROUND_FLOOR).divide(count, self.size) for n in count_from(1))
        return f"min_support={next(x for x in shares if threshold(self.size, x, None) == count):f}"

    def changed(self, **options: Any) -> Retries:
        """The same, with some other options in every run."""
        return replace(self, mine=partial(self.mine, **options))

    def highest_count(self, failed: int, best_count: Callable[[Any], int]) -> tuple[int, int]:
        """Mine below a count until `best_count` of a result is not 0: that, and the last count.

        It stops after half the time, so that the rest is left for trying other lengths.
        """
        counts = falling_counts(min(failed - 1, self.size, self.highest()))
        with suppress(LimitError), allowance(PATIENCE_SECONDS / 2, PATIENCE_BYTES):
            for count in _patiently(counts) if failed > 1 else ():
                if best := best_count(self.mine(count)):
                    return best, count
                failed = count
        return 0, failed

    def why_no_patterns(self, noun: str, min_count: int, lengths: Lengths) -> str:
        """The reason, and a count or else a length that gives some."""
        count, tried = self._commonest(min_count, max(lengths.least, 1))
        if count:
            long = " of such a length" * (lengths.least > 1)
            reason = f"{self.given} is too high, since the commonest {noun}{long} has a count of"
            return f"{reason} {count:,}; try {self.setting(count)}"
        with suppress(LimitError):
            for count in dict.fromkeys([min_count, tried]):
                if advice := self._other_length(count, lengths):
                    return advice + f" and {self.setting(count)}" * (count != min_count)
        return f"none has a count of {tried:,} or more"

    def _commonest(self, failed: int, length: int) -> tuple[int, int]:
        """`highest_count` for patterns of some length or more.

        No pattern is commoner than its parts, so the cheap search for those of just that length
        comes first. The longer ones are searched only if the target leaves the commonest out.
        """

        def best_count(found: Any) -> int:
            return int(found.top(1)[0][1]) if found else 0

        short = self.changed(max_len=length)
        count, tried = short.changed(target="all").highest_count(failed, best_count)
        if not count or (count < failed and short.mine(count)):
            return count, tried
        return self.highest_count(min(count + 1, failed), best_count)

    def _other_length(self, count: int, lengths: Lengths) -> str:
        """The advice to change a length, if that gives some patterns at a count."""
        if lengths.least > 1 and (found := self.mine(count, min_len=None)):
            longest = max(length for length, _ in found.spectrum())
            return f"min_len={lengths.least} removed them all; try min_len={longest}"
        for doublings in _patiently(iter(range(1, 8))) if lengths.most < UNBOUNDED else ():
            if found := self.mine(count, max_len=lengths.most * 2**doublings):
                shortest = min(length for length, _ in found.spectrum())
                return f"max_len={lengths.most} removed them all; try max_len={shortest}"
        return ""


def _patiently(values: Iterator[int]) -> Iterator[int]:
    """Values until the clock says stop, since a run on a cluster takes none of our CPU time.

    The run on the first, which may have to compile, is not timed.
    """
    yield next(values)
    deadline = time.monotonic() + PATIENCE_SECONDS
    yield from takewhile(lambda _: time.monotonic() < deadline, values)
