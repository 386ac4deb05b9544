"""Limits on how far apart the events of a pattern may be found, in positions and in time."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int64s
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.times import NUMBER, Amount, Moment, Times, amount_of
from mining.options import UNBOUNDED

START = -1
"""Where the empty pattern ends in a sequence: before its first event."""


class Windows(NamedTuple):
    """All that the limits mean in some data. Each array has an event for each event, and rises.

    After event e, a pattern's next event is from `near[e]` up to, but not including, `far[e]`. A
    pattern that starts at e ends before `stop[e]`.

    Because they rise, the later of two occurrences, taken event by event, is an occurrence too. So
    of the ends that an event may follow, the last also has the latest start, and alone decides.
    """

    near: Int64s
    far: Int64s
    stop: Int64s


class Gaps(NamedTuple):
    """The least and the greatest difference of positions, and of times. All bounds are included."""

    least: int = 1
    most: int = UNBOUNDED
    min_time_gap: Moment | None = None
    max_time_gap: Moment | None = None
    max_span: Moment | None = None

    @property
    def bounded(self) -> bool:
        """Whether there is a greatest gap, so that abc may occur where ac does not."""
        gap, span = self.max_time_gap, self.max_span
        # A gap of no time, or of the whole span, holds between any two events of a pattern.
        binds = gap is not None and gap.value > 0 and (span is None or gap < span)
        return self.most != UNBOUNDED or binds

    @property
    def earliest_wins(self) -> bool:
        """Whether any event that may follow an end of a pattern may follow its earliest end."""
        return self.most == UNBOUNDED and not (self.max_time_gap or self.max_span)

    def check(self, arrays: SequenceArrays) -> None:
        """Refuse limits in time that some data's times cannot be held to."""
        for name, amount in zip(self._fields[2:], self[2:], strict=True):
            if amount is not None and len(arrays.offsets) > 1:
                _check_kind(name, amount, arrays.times)

    def windows(self, arrays: SequenceArrays) -> Windows:
        """The windows of some data that has passed `check`."""
        stop = np.repeat(arrays.starts[1:], np.diff(arrays.starts))
        events = np.arange(len(stop))
        near, far = np.minimum(events + self.least, stop), np.minimum(events + self.most + 1, stop)
        if arrays.times is not None and len(stop) and any(self[2:]):
            clock, scale = _clock(arrays.times, arrays.starts)

            def first_after(ticks: int) -> Int64s:
                later = clock + min(ticks, int(clock[-1]))
                first: Int64s = np.minimum(np.searchsorted(clock, later, "right"), stop)
                return first

            if self.min_time_gap:
                near = np.maximum(near, first_after(math.ceil(self.min_time_gap.value * scale) - 1))
            if self.max_time_gap:
                far = np.minimum(far, first_after(math.floor(self.max_time_gap.value * scale)))
            if self.max_span:
                stop = first_after(math.floor(self.max_span.value * scale))
        return Windows(near, np.maximum(near, far), stop)


def gaps(
    min_gap: int | None,
    max_gap: int | None,
    min_time_gap: Amount | None = None,
    max_time_gap: Amount | None = None,
    max_span: Amount | None = None,
) -> Gaps:
    """The limits that some options ask for."""
    given = {"min_time_gap": min_time_gap, "max_time_gap": max_time_gap, "max_span": max_span}
    amounts = {name: amount_of(x, name) for name, x in given.items() if x is not None}
    if len({amount.kind for amount in amounts.values()}) > 1:
        raise FiwaError(f"{' and '.join(amounts)} must all be numbers, or all durations")
    least = amounts.get("min_time_gap")
    for name, amount in amounts.items():
        if least and least > amount:
            limits = f"min_time_gap={min_time_gap} is above {name}={given[name]}"
            raise FiwaError(f"{limits}, which leaves no gap")
    return Gaps(*_positions(min_gap, max_gap), *map(amounts.get, given))


def _positions(min_gap: int | None, max_gap: int | None) -> tuple[int, int]:
    least = 1 if min_gap is None else whole_number(min_gap, "min_gap")
    if max_gap is None:
        return min(least, UNBOUNDED), UNBOUNDED
    if max_gap == 0:
        raise FiwaError("max_gap is a difference of positions: pass 1 for adjacent events, not 0")
    most = whole_number(max_gap, "max_gap")
    if least > most:
        raise FiwaError(f"min_gap={min_gap} is above max_gap={max_gap}, which leaves no gap")
    return min(least, UNBOUNDED - 1), min(most, UNBOUNDED - 1)


def _check_kind(name: str, amount: Any, times: Times | None) -> None:
    if times is None:
        raise FiwaError(
            f"{name} needs times, and these sequences have none: read a log with one column of "
            "times, or a date and a time of day; or count positions with min_gap and max_gap"
        )
    if times.doubt:
        raise FiwaError(f"{name} needs exact times, but {times.doubt}")
    if times.kind == NUMBER != amount.kind:
        raise FiwaError(
            f"{name} is a duration, but the times are plain numbers: pass a number in their unit"
        )
    if amount.kind == NUMBER != times.kind:
        raise FiwaError(
            f'{name} is a plain number, but each time is {times.kind}: give a unit, as in "10min"'
        )


def _clock(times: Times, starts: Int64s) -> tuple[Any, int]:
    """Ticks that rise through all the data, by standing still from one sequence to the next."""
    ticks, scale = times.ticks
    steps = np.diff(ticks, prepend=ticks[:1])
    steps[starts[starts < len(steps)]] = 0
    if len(falls := np.flatnonzero(steps < 0)):
        number = np.searchsorted(starts, falls[0], "right")
        raise FiwaError(f"the times of sequence {number} fall: put date and time in one column")
    clock = np.cumsum(steps)
    return clock.astype(np.int64) if clock[-1] < 2**62 else clock, scale
