"""The quick way through lines that hold nothing but plain numerals."""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.intrinsics import bit_count, lowest_bit, natural
from fiwa_runtime.jit import Kernel, worth_compiling
from fiwa_runtime.native.declared import intrinsic
from mining.data.arrays import Int64s

_Bytes: TypeAlias = NDArray[np.uint8]

_LONGEST = 18
"""The most digits of a numeral, as in `lines.as_item`."""

_SPAN = 64
"""The bytes that are classified at once, into the bits of a mask."""

_ZERO, _NINE, _SPACE, _TAB, _NEWLINE = b"09 \t\n"


def numerals(block: str) -> tuple[Int64s, Int64s] | None:
    r"""The numbers in some whole lines, and how many each has.

    None if a line has anything else, or if the lines are too few to be worth a kernel.

    >>> numerals("10 2\n\n0\n" * 1000)[1][:3], numerals("007\n" * 1000)
    (array([2, 0, 1]), None)
    """
    if not (worth_compiling(len(block)) and block.isascii()):
        return None
    text = np.frombuffer(block.encode() + b" " * 2 * _SPAN, np.uint8)
    numbers = np.empty(len(text) // 2, np.int64)
    ends = np.zeros(1 + np.count_nonzero(text == _NEWLINE), np.int64)
    count = _parse.suited_to(len(text))(text, numbers, ends)
    return None if count < 0 else (numbers[:count].copy(), np.diff(ends))


@Kernel
def _parse(text: _Bytes, numbers: Int64s, ends: Int64s) -> int:
    """The count of numbers, or -1. `ends[n]` gets the count of those in the first n lines.

    The text is padded with spaces. Where a numeral ends is hard to predict, so it is no branch.
    """
    count = line = carried = 0
    for start in range(0, len(text) - 2 * _SPAN, _SPAN):
        digits = _between(text, start, _ZERO, _NINE)
        newlines = _between(text, start, _NEWLINE, _NEWLINE)
        blanks = _between(text, start, _TAB, _NEWLINE) | _between(text, start, _SPACE, _SPACE)
        if ~(digits | blanks):
            return -1
        firsts, carried = digits & ~(digits << 1 | carried), digits >> (_SPAN - 1) & 1
        while newlines:
            line += 1
            ends[natural(line)] = count + bit_count(firsts & (newlines - 1) & ~newlines)
            newlines &= newlines - 1
        while firsts:
            number = numbers[natural(count)] = _number_at(text, start + lowest_bit(firsts))
            if number < 0:
                return -1
            count, firsts = count + 1, firsts & (firsts - 1)
    return count


def _number_at(text: _Bytes, start: int) -> int:
    """The value of a numeral; or -1 if it has a leading zero, or is too long."""
    word = _word_at(text, start)
    size = lowest_bit(~word & 0x1010_1010_1010_1010) >> 3  # Only digits have this bit.
    if (word & 0xFF == _ZERO) & (size > 1):
        return -1
    # Up to eight digits are joined in pairs, then in fours, and then all together.
    word = (word & 0x0F0F_0F0F_0F0F_0F0F) << (64 - 8 * size)
    word = (word * 10 + (word >> 8)) & 0x00FF_00FF_00FF_00FF
    word = (word * 100 + (word >> 16)) & 0x0000_FFFF_0000_FFFF
    number = (word * 10_000 + (word >> 32)) & 0xFFFF_FFFF
    while size >= 8 and text[start + size] >= _ZERO:
        if size == _LONGEST:
            return -1
        number, size = 10 * number + int(text[start + size]) - _ZERO, size + 1
    return number


_VECTOR = f"<{_SPAN} x i8>"


@intrinsic(f"""
    %from = getelementptr i8, ptr %text, i64 %start
    %bytes = load {_VECTOR}, ptr %from, align 1
    %low.byte = trunc i64 %low to i8
    %high.byte = trunc i64 %high to i8
    %low.one = insertelement {_VECTOR} poison, i8 %low.byte, i32 0
    %high.one = insertelement {_VECTOR} poison, i8 %high.byte, i32 0
    %lows = shufflevector {_VECTOR} %low.one, {_VECTOR} poison, <{_SPAN} x i32> zeroinitializer
    %highs = shufflevector {_VECTOR} %high.one, {_VECTOR} poison, <{_SPAN} x i32> zeroinitializer
    %above = icmp uge {_VECTOR} %bytes, %lows
    %below = icmp ule {_VECTOR} %bytes, %highs
    %inside = and <{_SPAN} x i1> %above, %below
    %mask = bitcast <{_SPAN} x i1> %inside to i64
    ret i64 %mask
""")
def _between(text: _Bytes, start: int, low: int, high: int) -> int:
    """The mask of the i below _SPAN for which `low <= text[start + i] <= high`."""


@intrinsic("""
    %from = getelementptr i8, ptr %text, i64 %start
    %word = load i64, ptr %from, align 1
    ret i64 %word
""")
def _word_at(text: _Bytes, start: int) -> int:
    """Eight bytes, the first of them lowest."""
