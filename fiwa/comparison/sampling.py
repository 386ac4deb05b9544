"""A sample that needs no seed."""

import math
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def evenly(values: Sequence[T], most: int) -> Sequence[T]:
    """At most so many of some values, at even intervals from the first.

    >>> evenly("abcdefg", 3)
    'adg'
    """
    return values[:: math.ceil(len(values) / most) or 1]
