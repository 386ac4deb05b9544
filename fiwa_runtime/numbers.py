"""Whole numbers: checking one that a caller gives, and repeating an operation so many times."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral
from typing import TypeVar

from fiwa_runtime.errors import FiwaError

K = TypeVar("K")


def whole_number(value: object, name: str, *, least: int = 1) -> int:
    """The value as an int; an error unless it is a whole number of at least `least`."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or (number := int(value)) < least:  # type: ignore[call-overload]
        raise FiwaError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(number)


def repeat(operation: Callable[[K, K], K], x: K, count: int, neutral: K) -> K:
    """x combined with itself `count` times, by doubling: a multiple under ⊕, a power under ⊗.

    >>> repeat(str.__add__, "ab", 3, "")
    'ababab'
    """
    result = x if count else neutral
    for bit in f"{count:b}"[1:]:
        result = operation(result, result)
        if bit == "1":
            result = operation(result, x)
    return result
