"""The times of events, and amounts of time, as exact numbers."""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.encoding import is_padding

Amount: TypeAlias = float | Decimal | Fraction | str | timedelta | np.timedelta64
"""An amount of time: a number in the data's own unit, or a duration such as "10min"."""

NUMBER, DURATION, DATE, CLOCK = "a number", "a duration", "a date", "a time of day"
ZONED = " with a time zone"
DAY = 86400

_EPOCH = datetime(1970, 1, 1)
_SECONDS = {
    unit: Fraction(str(seconds))
    for units, seconds in {
        "ns": "1e-9",
        "us": "1e-6",
        "ms": "1e-3",
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": DAY,
        "w week weeks": 7 * DAY,
    }.items()
    for unit in units.split()
}
_PART = re.compile(r"(\d{1,30}(?:\.\d{1,30})?|\.\d{1,30})\s*([a-z]+)\s*")
_NUMERAL = re.compile(r"[-+]?(\d{1,99}\.?\d{0,99}|\.\d{1,99})(e[-+]?\d{1,3})?")


class Moment(NamedTuple):
    """A time that can be compared with others of its kind.

    Its value is exact: a number as it is, and otherwise seconds, for a date from the start of 1970.
    """

    kind: str
    value: Any


@dataclass(frozen=True, eq=False)
class Times:
    """The value of each event's `Moment`, and the kind that they share."""

    kind: str
    values: NDArray[Any]
    doubt: str = ""
    """Why the values can be trusted for their order only."""

    @cached_property
    def ticks(self) -> tuple[NDArray[Any], int]:
        """The times as whole numbers, and how many of those make a unit or a second."""
        if self.values.dtype.kind == "i":
            return self.values.astype(object), 1
        try:
            ratios = [*map(_ratio, self.values.tolist())]
        except (ValueError, OverflowError):
            raise FiwaError("a time is infinite, so the gaps around it have no length") from None
        scale = math.lcm(*{below for _, below in ratios})
        return np.array([above * (scale // below) for above, below in ratios], object), scale

    def shown(self) -> list[Any]:
        """The times as numbers, or to the microsecond as datetimes or timedeltas."""
        if self.kind == NUMBER:
            values = self.values.tolist()
            return [
                int(x) if isinstance(x, Decimal) and x == x.to_integral() else x for x in values
            ]
        ticks, scale = self.ticks
        since = [timedelta(microseconds=tick * 10**6 // scale) for tick in ticks]
        epoch = _EPOCH.replace(tzinfo=UTC if self.kind.endswith(ZONED) else None)
        return [epoch + x for x in since] if self.kind.startswith(DATE) else since


def moment_of(value: Any) -> Moment:
    """A number, a date, a time of day or a duration, of Python, NumPy or pandas; or ValueError."""
    if type(value).__hash__ is None or is_padding(value):
        raise ValueError(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _of_numpy(value)
    if isinstance(value, Real | Decimal):
        return Moment(NUMBER, value)
    if hasattr(value, "to_timestamp"):  # a pandas Period
        value = value.to_timestamp()
    if isinstance(value, datetime | time):
        offset, day = value.utcoffset(), value.date() if isinstance(value, datetime) else None
        seconds = 3600 * value.hour + 60 * value.minute + value.second
        seconds -= (offset or timedelta()) // timedelta(seconds=1)
        fraction = f"{value.microsecond:06}{getattr(value, 'nanosecond', 0):03}"
        return moment_at(day, seconds, fraction, zoned=offset is not None)
    if isinstance(value, date):
        return moment_at(value, 0, "", zoned=False)
    if isinstance(value, timedelta):
        nanoseconds = 1000 * value.microseconds + getattr(value, "nanoseconds", 0)
        return Moment(DURATION, _exact(DAY * value.days + value.seconds, f"{nanoseconds:09}"))
    raise ValueError(value)


def moment_at(day: date | None, seconds: int, fraction: str, zoned: bool) -> Moment:
    """So many seconds into a day, or into any day. `fraction` has the digits after their point."""
    days = (day - _EPOCH.date()).days if day else 0
    return Moment((DATE if day else CLOCK) + ZONED * zoned, _exact(seconds + DAY * days, fraction))


def amount_of(value: Any, name: str) -> Moment:
    """An option that is a number or a duration, with a Fraction for its value.

    >>> amount_of("1h 30min", "max_span"), amount_of(0.1, "max_span").value
    (Moment(kind='a duration', value=Fraction(5400, 1)), Fraction(1, 10))
    """
    with suppress(ValueError, OverflowError, KeyError):
        kind, amount = _spelt(value) if isinstance(value, str) else moment_of(value)
        exact = Fraction(*_ratio(amount))
        if kind in (NUMBER, DURATION) and exact >= 0 and not isinstance(value, bool):
            return Moment(kind, exact)
    raise FiwaError(
        f'{name} must be a number from 0 up, or a duration such as "10min" in ns, us, ms, s, min, '
        f"h, d or w, not {reprlib.repr(value)}"
    )


def times_of(rows: Iterable[Sequence[Any]]) -> Times:
    """The times that a user gives for each sequence, checked."""
    moments: list[Moment] = []
    for number, row in enumerate(rows):
        for at, value in enumerate(row):
            if fault := _add_time(moments, value, follows=at > 0):
                shown = value if isinstance(value, date) else reprlib.repr(value)
                raise FiwaError(f"the time {shown} of the sequence at index {number} {fault}")
    values = np.array([value for _, value in moments], object)
    return Times(moments[0].kind if moments else NUMBER, values)


def _add_time(moments: list[Moment], value: Any, follows: bool) -> str | None:
    """Append a time, unless there is something wrong with it: then say what."""
    try:
        kind, amount = moment_of(value)
        _ratio(amount)
    except (ValueError, OverflowError):
        hint = ": convert it, or pass a table to read_sequences" * isinstance(value, str)
        return f"is not a finite number, a date or a duration{hint}"
    if moments and kind != moments[0].kind:
        return f"is {kind}, and the first time is {moments[0].kind}"
    if follows and amount < moments[-1].value:
        return "is earlier than the one before it: sort the events by time"
    moments.append(Moment(kind, amount))
    return None


def _ratio(number: Any) -> tuple[int, int]:
    """A float stands for the decimal that it prints as, so that 0.4 − 0.1 is 0.3."""
    if isinstance(number, float | np.floating):
        number = Decimal(str(number))
    if isinstance(number, Decimal):
        return number.as_integer_ratio()
    return int(number.numerator), int(number.denominator)


def _exact(seconds: int, fraction: str) -> int | Decimal:
    """Seconds and the digits after their point, however many there are."""
    if not (digits := fraction.rstrip("0")):
        return seconds
    return Decimal(f"{seconds * 10 ** len(digits) + int(digits)}e-{len(digits)}")


def _of_numpy(value: Any) -> Moment:
    is_date = isinstance(value, np.datetime64)
    if is_date and np.datetime_data(value.dtype)[0] in ("Y", "M"):
        value = value.astype("M8[D]")
    unit, step = np.datetime_data(value.dtype)
    seconds = _SECONDS.get("min" if unit == "m" else unit.lower())
    if seconds is None:
        raise ValueError(value)
    whole, nanoseconds = divmod(int(int(value.astype(np.int64)) * step * seconds * 10**9), 10**9)
    return Moment(DATE if is_date else DURATION, _exact(whole, f"{nanoseconds:09}"))


def _spelt(text: str) -> Moment:
    if _NUMERAL.fullmatch(text := text.strip().lower()):
        return Moment(NUMBER, Decimal(text))
    if not text or _PART.sub("", text):
        raise ValueError(text)
    return Moment(DURATION, sum(Fraction(x) * _SECONDS[unit] for x, unit in _PART.findall(text)))
