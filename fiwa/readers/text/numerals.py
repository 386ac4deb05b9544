"""The quick way through lines that hold nothing but plain numerals."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import Int64s

_LONGEST = 18
"""The most digits of a numeral, as in `lines.as_item`."""

_ZERO, _NINE, _SPACE, _TAB, _NEWLINE = b"09 \t\n"


def numerals(block: str) -> tuple[Int64s, Int64s] | None:
    r"""The numbers in some whole lines, and how many each has. None if a line has anything else.

    >>> numerals("10 2\n\n0\n"), numerals("007\n")
    ((array([10,  2,  0]), array([2, 0, 1])), None)
    """
    if not block.isascii():
        return None
    text = np.frombuffer(block.encode(), np.uint8)
    numbers = np.empty(len(text) // 2 + 1, np.int64)
    lengths = np.empty(np.count_nonzero(text == _NEWLINE), np.int64)
    count = _parse.suited_to(len(text))(text, numbers, lengths)
    return None if count < 0 else (numbers[:count].copy(), lengths)


@Kernel
def _parse(text: NDArray[np.uint8], numbers: Int64s, lengths: Int64s) -> int:
    """The count of numbers, or -1. Where a numeral ends is hard to predict, so it is no branch."""
    count = before = line = number = digits = 0
    for at in range(len(text)):
        byte = int(text[at])
        is_digit = (byte >= _ZERO) & (byte <= _NINE)
        is_blank = (byte == _SPACE) | (byte == _TAB) | (byte == _NEWLINE)
        goes_too_far = (digits == _LONGEST) | ((digits > 0) & (number == 0))
        if (is_digit & goes_too_far) | (is_digit == is_blank):
            return -1
        numbers[np.uint64(count)] = number
        count += is_blank & (digits > 0)
        number, digits = (10 * number + byte - _ZERO) * is_digit, (digits + 1) * is_digit
        if byte == _NEWLINE:
            lengths[line], before = count - before, count
            line += 1
    return count
