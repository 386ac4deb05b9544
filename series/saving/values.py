"""Items and other values as JSON that keeps their types. A file names no class and runs no code.

The text is an array in UTF-8, with a lone surrogate encoded like any other code point. None, a str,
a bool, and an int of absolute value below 2^53 are JSON's own. Any other item is a tagged array,
whose parts are stored as items are:

    ["int", "-0x20000000000000"]    ["float", "0x1.4000000000000p+1"], as float.hex writes it
    ["complex", "(2+3j)"]           ["decimal", "1.10"]         ["fraction", 1, 3]
    ["bytes", "00ff"]               ["uuid", "…"]               ["timedelta", days, seconds, µs]
    ["date", "2024-02-29"], and likewise time, datetime and pandas's timestamp, in ISO 8601
    ["tuple", item, …]              ["frozenset", item, …]
    ["numpy", "int16", 9]: a dtype that `_DTYPE` allows, and the value that .item() gives

A result file, but no index, may also have fiwa's own letters and names of states:
["joined", item], ["pair", input, output], ["prefix", item, …] and ["bar", word, word].
"""

from __future__ import annotations

import json
import re
import reprlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from fiwa_runtime.errors import FiwaError, MissingExtraError, import_extra
from series.words import Letter, letter_key

MAX_NESTING = 32

_EXACT_IN_JSON = 2**53
_DTYPE = re.compile(
    r"bool|u?int(8|16|32|64)|float(16|32|64)|complex(64|128)|str|bytes"
    r"|(datetime|timedelta)64\[[a-zA-Z]{1,2}\]"
)


class _Kind(NamedTuple):
    """How an item of one type comes apart into simpler items, and is put together again."""

    parts: Callable[[Any], Sequence[Any]]
    whole: Callable[..., Any]


def _as_text(write: Callable[[Any], str], read: Callable[[str], Any]) -> _Kind:
    def whole(text: object) -> Any:
        if not isinstance(text, str):
            raise TypeError("expected text")
        return read(text)

    return _Kind(lambda item: [write(item)], whole)


def _as_integers(kind: type, *fields: str) -> _Kind:
    def whole(*numbers: object) -> Any:
        if [type(number) for number in numbers] != [int] * len(fields):
            raise TypeError(f"expected {len(fields)} integers")
        return kind(*numbers)

    return _Kind(lambda item: [getattr(item, field) for field in fields], whole)


def _numpy_parts(item: np.generic) -> list[Any]:
    return [re.sub(r"(?<=str)\d+|(?<=bytes)\d+", "", item.dtype.name), item.item()]


def _numpy_scalar(dtype: str, value: Any) -> Any:
    if not _DTYPE.fullmatch(dtype) or isinstance(value, tuple):
        raise TypeError("expected a NumPy scalar")
    with np.errstate(all="raise"):
        return np.array(value, dtype)[()]


def _timestamp(text: str) -> Any:
    datetime.fromisoformat(text)  # pandas alone would also take "now"
    return import_extra("pandas", "frames").Timestamp(text)


_KINDS = {
    "int": _as_text(hex, lambda text: int(text, 16)),
    "float": _as_text(float.hex, float.fromhex),
    "bytes": _as_text(bytes.hex, bytes.fromhex),
    "date": _as_text(date.isoformat, date.fromisoformat),
    "time": _as_text(time.isoformat, time.fromisoformat),
    "datetime": _as_text(datetime.isoformat, datetime.fromisoformat),
    "timestamp": _as_text(lambda item: item.isoformat(), _timestamp),
    "decimal": _as_text(str, Decimal),
    "uuid": _as_text(str, UUID),
    "complex": _as_text(repr, complex),
    "timedelta": _as_integers(timedelta, "days", "seconds", "microseconds"),
    "fraction": _as_integers(Fraction, "numerator", "denominator"),
    "tuple": _Kind(list, lambda *parts: parts),
    "frozenset": _Kind(lambda item: sorted(item, key=letter_key), lambda *parts: frozenset(parts)),
    "numpy": _Kind(_numpy_parts, _numpy_scalar),
}

_MALFORMED = (ValueError, TypeError, ArithmeticError, RecursionError)


_OWN = {("mining", "joined"), ("automata", "pair"), ("automata", "prefix"), ("automata", "bar")}


def _as_own(kind: Any) -> _Kind:
    if not issubclass(kind, tuple):
        return _Kind(lambda letter: [letter.item], kind)
    return _Kind(list, kind if hasattr(kind, "_fields") else lambda *parts: kind(parts))


def to_json(values: object) -> bytes:
    """The text of what `Values.write` gives."""
    text = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "surrogatepass")


def from_json(data: bytes) -> Any:
    """The inverse of `to_json`; a ValueError with the cause for anything else."""
    try:
        return json.loads(data.decode("utf-8", "surrogatepass"))
    except _MALFORMED as error:
        raise _unreadable(error) from None


def _unreadable(error: Exception) -> ValueError:
    return ValueError(f"its items cannot be read ({str(error)[:100]})")


class Values:
    """Turns values into those of JSON, and back.

    >>> to_json(Values().write(["milk", 7, 7.5, ("size", b"XL")]))
    b'["milk",7,["float","0x1.e000000000000p+2"],["tuple","size",["bytes","584c"]]]'
    """

    def __init__(self, own: Iterable[type] | None = None) -> None:
        """With `own`, fiwa's own types can be written, and those of them in it can be read."""
        self._kinds = _KINDS | {kind.__name__.lower(): _as_own(kind) for kind in own or ()}
        self._takes_own = own is not None

    def write(self, items: Iterable[Any]) -> list[Any]:
        """An error if one would not come back as it is."""
        return list(map(self._checked_value, items))

    def read(self, values: object) -> list[Any]:
        """The items that `write` wrote; a ValueError with the cause for anything else."""
        try:
            if not isinstance(values, list):
                raise TypeError("expected a list")
            return list(map(self._item, values))
        except MissingExtraError:
            raise
        except _MALFORMED as error:
            raise _unreadable(error) from None

    def read_distinct(self, values: object) -> list[Letter]:
        """`read`, for items that must differ as Python compares them."""
        items = self.read(values)
        try:
            if len(set(items)) < len(items):
                raise TypeError("one is listed twice")
        except TypeError as error:
            raise _unreadable(error) from None
        return items

    def _checked_value(self, item: Any) -> Any:
        try:
            value = self._value(item)
            if isinstance(value, list) and self._item(value) != item:
                raise ValueError("it would not be equal to itself when loaded")
        except _MALFORMED as error:
            raise FiwaError(
                f"the item {reprlib.repr(item)} cannot be stored in a file: {error}. "
                "Use text, numbers, bytes, dates or tuples of them; nothing was written"
            ) from None
        return value

    def _value(self, item: Any, nesting: int = 0) -> Any:
        kind = type(item)
        if item is None or kind in (str, bool) or (kind is int and abs(item) < _EXACT_IN_JSON):
            return item
        if nesting >= MAX_NESTING:
            raise ValueError(f"it is nested over {MAX_NESTING} deep")
        tag = self._tag(kind)
        return [tag, *(self._value(part, nesting + 1) for part in self._kinds[tag].parts(item))]

    def _tag(self, kind: type) -> str:
        """The tag of exactly this type: a subclass would come back as its base."""
        package, name = kind.__module__.partition(".")[0], kind.__name__.lower()
        if package == "numpy" and issubclass(kind, np.generic):
            return package
        if package in ("builtins", "datetime", "decimal", "fractions", "uuid") and name in _KINDS:
            return name
        if (package, name) == ("pandas", "timestamp"):
            return name
        if self._takes_own and (package, name) in _OWN:
            self._kinds.setdefault(name, _as_own(kind))
            return name
        raise TypeError(f"the format has no type {kind.__qualname__}")

    def _item(self, value: Any, nesting: int = 0) -> Any:
        if value is None or isinstance(value, str | int):
            return value
        if not isinstance(value, list) or not value or value[0] not in self._kinds:
            raise TypeError(f"{reprlib.repr(value)} is of no known type")
        if nesting >= MAX_NESTING:
            raise ValueError(f"one is nested over {MAX_NESTING} deep")
        return self._kinds[value[0]].whole(*(self._item(part, nesting + 1) for part in value[1:]))
