"""Items as JSON that keeps their types. Nothing here runs code or names a class from a file.

The text is an array in UTF-8, with a lone surrogate encoded like any other code point. Its items
are distinct as Python compares them, and none is null or NaN. A str, a bool, and an int of absolute
value below 2^53 are JSON's own. Any other item is a tagged array, whose parts are stored as items
are, or as null for None:

    ["int", "-0x20000000000000"]    ["float", "0x1.4000000000000p+1"], as float.hex writes it
    ["complex", "(2+3j)"]           ["decimal", "1.10"]         ["fraction", 1, 3]
    ["bytes", "00ff"]               ["uuid", "…"]               ["timedelta", days, seconds, µs]
    ["date", "2024-02-29"], and likewise time, datetime and pandas's timestamp, in ISO 8601
    ["tuple", item, …]              ["frozenset", item, …]
    ["numpy", "int16", 9]: a dtype that `_DTYPE` allows, and the value that .item() gives
"""

from __future__ import annotations

import json
import re
import reprlib
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from fiwa_runtime.errors import FiwaError, MissingExtraError, import_extra
from mining.data.encoding import is_padding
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


def encode_items(items: Sequence[Letter]) -> bytes:
    """The JSON of some items; an error if one would not come back as it is.

    >>> encode_items(["milk", 7, 7.5, ("size", b"XL")])
    b'["milk",7,["float","0x1.e000000000000p+2"],["tuple","size",["bytes","584c"]]]'
    """
    values = [_checked_value(item) for item in items]
    text = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "surrogatepass")


def decode_items(data: bytes) -> list[Letter]:
    """The items that `encode_items` wrote; a ValueError with the cause for anything else."""
    try:
        values = json.loads(data.decode("utf-8", "surrogatepass"))
        if not isinstance(values, list):
            raise TypeError("expected a list")
        items = [_item(value) for value in values]
        if len(set(items)) < len(items) or any(map(is_padding, items)):
            raise TypeError("one is listed twice, or is a missing value")
    except MissingExtraError:
        raise
    except _MALFORMED as error:
        raise ValueError(f"its items cannot be read ({str(error)[:100]})") from None
    return items


def _checked_value(item: Letter) -> Any:
    try:
        value = _value(item)
        if isinstance(value, list) and _item(value) != item:
            raise ValueError("it would not be equal to itself when loaded")
    except _MALFORMED as error:
        raise FiwaError(
            f"the item {reprlib.repr(item)} cannot be stored in an index file: {error}. "
            "Use text, numbers, bytes, dates or tuples of them; nothing was written"
        ) from None
    return value


def _value(item: Any, nesting: int = 0) -> Any:
    kind = type(item)
    if item is None or kind in (str, bool) or (kind is int and abs(item) < _EXACT_IN_JSON):
        return item
    if nesting >= MAX_NESTING:
        raise ValueError(f"it is nested over {MAX_NESTING} deep")
    tag = _tag(kind)
    return [tag, *(_value(part, nesting + 1) for part in _KINDS[tag].parts(item))]


def _tag(kind: type) -> str:
    """The tag of exactly this type: a subclass would come back as its base."""
    package, name = kind.__module__.partition(".")[0], kind.__name__.lower()
    if package == "numpy" and issubclass(kind, np.generic):
        return package
    if package in ("builtins", "datetime", "decimal", "fractions", "uuid") and name in _KINDS:
        return name
    if (package, name) == ("pandas", "timestamp"):
        return name
    raise TypeError(f"the format has no type {kind.__qualname__}")


def _item(value: Any, nesting: int = 0) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if not isinstance(value, list) or not value or value[0] not in _KINDS:
        raise TypeError(f"{reprlib.repr(value)} is of no known type")
    if nesting >= MAX_NESTING:
        raise ValueError(f"one is nested over {MAX_NESTING} deep")
    return _KINDS[value[0]].whole(*(_item(part, nesting + 1) for part in value[1:]))
