"""Times as exact numbers, whether they are numbers, dates or text that spells either."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.kinds.sequences.times import NUMBER, Moment, moment_at, moment_of
from mining.options import one_of

DATE_ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_NAME = r"[a-z]{3,9}\.?"
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
    (\d{{1,4}}|{_NAME})(?:st|nd|rd|th)? (?:[-/.]\s*|,?\s+)
    (\d{{1,2}}|{_NAME})(?:st|nd|rd|th)? (?:[-/.]\s*|,?\s+)
    (\d{{1,4}}) \.? (?:(?:t|:|_|,?\s+(?:at\s+)?)(\d.*))?""",
    re.VERBOSE,
)
_CLOCK = re.compile(
    r"""(\d{1,9}) (?::(\d\d) (?::(\d\d) (?:[.,](\d+))?)?)? \s* (?:([ap])\.?m\.?)? \s*
    (z|utc|gmt)? (?:([-+])(\d\d?):?(\d\d)?)?""",
    re.VERBOSE,
)
_MONTH_AND_YEAR = re.compile(r"(0[1-9]|1[0-2])\.(19|20)\d\d")
_NUMBERS = {
    point: re.compile(
        rf"[-+]?(?:(?:\d+|\d{{1,3}}(?:[{group}'’\s]\d{{3}})+)(?:[{point}]\d*)?|[{point}]\d+)"
        r"(?:e[-+]?\d{1,4})?"
    )
    for point, group in (".,", ",.")
}


class BadTime(Exception):
    """Its arguments: the position of a value that cannot be put in order, and the reason."""


def moments_of(
    values: Sequence[Any], order: str | None, pattern: str | None, *, amounts: bool = False
) -> list[Moment]:
    """The times in a column, with `date_order` and `time_format`. One reading must fit them all.

    Two readings of numbers may differ if they give one order, unless the numbers are `amounts`.

    >>> [moment.value for moment in moments_of(["13/01/1970", "02/01/1970 0:01"], None, None)]
    [1036800, 86460]
    """
    readings = _readings(values, order, pattern)
    results, failures = {}, []
    for name, read in readings.items():
        try:
            results[name] = _moments(values, read)
        except BadTime as failure:
            failures.append(failure)
    if not results:
        raise max(failures, key=lambda failure: failure.args[0])
    (name, moments), *others = results.items()
    for other, rivals in others:
        if name in DATE_ORDERS and moments != rivals:
            at = next(n for n, moment in enumerate(moments) if moment != rivals[n])
            fixes = " or ".join(f'date_order="{way}"' for way in (name, other))
            raise BadTime(at, f"can be read as more than one date: pass {fixes}")
        if moments != rivals if amounts else ranks_of(moments) != ranks_of(rivals):
            at = next(n for n, moment in enumerate(moments) if moment != rivals[n])
            raise BadTime(at, "may have a decimal comma or a thousands comma: write it without")
    return moments


def check_time_options(date_order: str | None, time_format: str | None) -> None:
    """Refuse options that no column could satisfy."""
    if date_order is not None:
        one_of(date_order, DATE_ORDERS, "date_order")
    if time_format is not None and (not isinstance(time_format, str) or "%" not in time_format):
        raise FiwaError(f"time_format must be a pattern such as %d.%m.%Y, not {time_format!r}")
    if date_order and time_format:
        raise FiwaError("pass date_order or time_format, not both")


def _readings(
    values: Sequence[Any], date_order: str | None, time_format: str | None
) -> dict[str, Callable[[str], Moment]]:
    """The ways in which the text of a column might be meant."""
    if time_format is not None:
        return {"format": lambda text: moment_of(datetime.strptime(text, time_format))}
    texts = [value.lower() for value in values if isinstance(value, str)]
    if texts and any(number.fullmatch(texts[0]) for number in _NUMBERS.values()):
        if all(map(_MONTH_AND_YEAR.fullmatch, texts)):
            raise BadTime(0, 'may be a number or a month: for a month, pass time_format="%m.%Y"')
        if not _DATE.fullmatch(texts[0]):
            points = ".," if any("," in text for text in texts) else "."
            return {point: partial(_number, point) for point in points}
    year_first = all(text[:4].isdigit() for text in texts)
    orders = [date_order] if date_order else ["ymd"] if year_first else DATE_ORDERS
    return {order: partial(_written, order) for order in orders}


def _moments(values: Sequence[Any], read: Callable[[str], Moment]) -> list[Moment]:
    moments: list[Moment] = []
    for at, value in enumerate(values):
        try:
            moments.append(read(value) if isinstance(value, str) else moment_of(value))
        except (ValueError, ArithmeticError, re.error):
            advice = "correct it, or say how times are written with date_order or time_format"
            raise BadTime(
                at, f"is not a time, or not written as the others are: {advice}"
            ) from None
        if moments[at].kind != moments[0].kind:
            kinds = f"is {moments[at].kind} and {values[0]!r} is {moments[0].kind}"
            raise BadTime(at, f"{kinds}, so that they have no order")
    return moments


def ranks_of(moments: list[Moment]) -> list[int]:
    """For each time, the number of distinct ones before it."""
    values = [moment.value for moment in moments]
    ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
    return [ranks[value] for value in values]


def _number(point: str, text: str) -> Moment:
    if not _NUMBERS[point].fullmatch(text := text.lower()):
        raise ValueError(text)
    return Moment(NUMBER, Decimal(re.sub(rf"[^-+e\d{point}]", "", text).replace(point, ".")))


def _written(order: str, text: str) -> Moment:
    if match := _DATE.fullmatch(text.lower()):
        return _clock(_day(order, *match.groups()[:3]), match[4] or "0")
    if re.fullmatch(r"\d{4}[-/]\d\d?", text):
        return _clock(date(int(text[:4]), int(text[5:]), 1), "0")
    if _CLOCK.fullmatch(text.lower()) and not text.isdigit():
        return _clock(None, text.lower())
    return moment_of(datetime.fromisoformat(text))


def _day(order: str, first: str, second: str, third: str) -> date:
    """A year of four digits or a month's name says what it is, whatever the order."""
    if first[0].isalpha():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    elif second[0].isalpha() and (order != "ymd" or len(third) == 4):
        order = "dmy"
    year, month, day = ((first, second, third)[order.index(part)] for part in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(year)
    if month[0].isalpha():
        named = [name.startswith(month.rstrip(".")) for name in _MONTHS.split()]
        month = str(named.index(True) + 1)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return date(century + int(year), int(month), int(day))


def _clock(day: date | None, text: str) -> Moment:
    if not (match := _CLOCK.fullmatch(text)):
        raise ValueError(text)
    hour, minute, second, zone_hour, zone_minute = (int(match[n] or 0) for n in (1, 2, 3, 8, 9))
    if minute > 59 or second > 60 or (match[5] and not 0 < hour <= 12) or (day and hour > 24):
        raise ValueError(text)
    if match[5]:
        hour = hour % 12 + 12 * (match[5] == "p")
    zone = (60 * zone_hour + zone_minute) * (-1 if match[7] == "-" else 1)
    seconds = 60 * (60 * hour + minute - zone) + second
    return moment_at(day, seconds, match[4] or "", zoned=bool(match[6] or match[7]))


def is_clock(value: Any) -> bool:
    """Whether a value is a time of day, with no date."""
    if isinstance(value, str):
        return not value.isdigit() and bool(_CLOCK.fullmatch(value.lower()))
    return isinstance(value, time)


def is_date(value: Any) -> bool:
    """Whether a value is a date, with or without a time of day."""
    if isinstance(value, str):
        return bool(_DATE.fullmatch(value.lower()))
    return isinstance(value, date | np.datetime64)
