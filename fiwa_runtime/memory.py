"""The memory budget: an error that says what to do, in place of a killed process."""

from __future__ import annotations

import math
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from fiwa_runtime import cgroups
from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.numbers import whole_number

ALWAYS_THERE = 32 * 2**20
"""This many bytes are taken for granted, so that small jobs never ask the system."""

SHARE = 0.8
"""The default budget, as a share of the memory that is available."""

_SECONDS_BETWEEN_LOOKS = 0.05

_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}

_process_limit: ContextVar[int | None] = ContextVar("process_limit", default=None)
_allowance: ContextVar[_Allowance | None] = ContextVar("allowance", default=None)


class Budget:
    """The bytes that a job may hold: a number, text such as "2GB", or most of what is free."""

    def __init__(self, max_memory: int | str | None = None) -> None:
        self._limit = None if max_memory is None else _bytes(max_memory)
        self._process_limit = _process_limit.get()  # now, since other threads may ask later
        self._allowance = _allowance.get()

    def allows(self, needed: int) -> bool:
        """Whether so many bytes are within the budget."""
        if self._allowance and needed > self._allowance.most_bytes:
            return False
        if self._limit is None:
            if needed <= ALWAYS_THERE:
                return True
            room = available()
            if self._process_limit:
                room = min(room, max(0, self._process_limit - _resident()))
            self._limit = int(SHARE * room)
        return needed <= self._limit

    def check(self, needed: int, job: str, advice: str) -> None:
        """Refuse a job that needs more bytes than the budget, or has outrun its `allowance`."""
        if self._allowance and self._allowance.is_spent(needed):
            raise LimitError(f"{job} needs more time or memory than it was allowed")
        if not self.allows(needed):
            limit = f"{(self._limit or 0) / 2**20:,.1f}".removesuffix(".0")
            raise LimitError(f"{job} needs more than the memory budget of {limit} MB: {advice}")

    def check_mining(self, needed: int) -> None:
        """Refuse to go on with a search that has come to need this many bytes."""
        advice = "raise the threshold, set max_len, mine maximal patterns, or raise max_memory"
        self.check(needed, "mining", advice)


class _Allowance:
    """The CPU time and the bytes that some jobs may take, within those of an outer allowance."""

    def __init__(self, seconds: float, most_bytes: int, outer: _Allowance | None) -> None:
        self.most_bytes, self._outer = most_bytes, outer
        self._last_asked, self._longest_step = time.process_time(), 0.0
        self._deadline = self._last_asked + seconds

    def is_spent(self, needed: int) -> bool:
        """The longest step between two checks is free, since it may be compiling a kernel."""
        now = time.process_time()
        self._longest_step, self._last_asked = max(self._longest_step, now - self._last_asked), now
        if self._outer and self._outer.is_spent(needed):
            return True
        return needed > self.most_bytes or now - self._longest_step >= self._deadline


@contextmanager
def allowance(seconds: float, most_bytes: int) -> Iterator[None]:
    """Give all the budgets that this thread makes a cap, and one deadline in CPU time."""
    token = _allowance.set(_Allowance(seconds, most_bytes, _allowance.get()))
    try:
        yield
    finally:
        _allowance.reset(token)


class Growth:
    """How much this process has grown, for a search whose states are objects of unknown size.

    The system is asked only so often, and the first answer is the baseline.
    """

    def __init__(self) -> None:
        self._due = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        self._first = self._last = 0

    def bytes(self) -> int:
        """The growth as last seen."""
        if (now := time.monotonic()) >= self._due:
            self._last, self._due = _resident(), now + _SECONDS_BETWEEN_LOOKS
            self._first = self._first or self._last
        return self._last - self._first


@contextmanager
def process_limit(limit: int | None) -> Iterator[None]:
    """Tell the default budgets that this thread makes of a limit that the system does not know."""
    token = _process_limit.set(limit)
    try:
        yield
    finally:
        _process_limit.reset(token)


def available() -> int:
    """The bytes that this process can still take, within the system's and a container's limits."""
    return max(0, int(min(_free(), address_space_left(), *cgroups.memory_left())))


def address_space_left() -> float:
    """The bytes that `ulimit -v` still allows."""
    if sys.platform == "linux":
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            import psutil

            return int(cap - psutil.Process().memory_info().vms)
    return math.inf


def _free() -> int:
    """Linux is asked directly: importing psutil takes as long as mining a small file."""
    with suppress(OSError):
        if found := re.search(r"MemAvailable: *([1-9]\d*) kB", Path("/proc/meminfo").read_text()):
            return 1024 * int(found[1])
    import psutil

    return int(psutil.virtual_memory().available)


def _resident() -> int:
    import psutil

    return int(psutil.Process().memory_info().rss)


def _bytes(size: int | str) -> int:
    if not isinstance(size, str):
        return whole_number(size, "max_memory")
    if match := re.fullmatch(r"(\d{1,20}(?:\.\d{1,9})?) *([kmgt]?)(?:i?b)?", size.strip().lower()):
        return int(float(match[1]) * _UNITS[match[2]])
    raise FiwaError(f'max_memory must be a number of bytes or a size such as "2GB", not {size!r}')
