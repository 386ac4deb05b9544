"""The few machine operations that Python cannot spell, written in portable LLVM IR."""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.native.declared import intrinsic

LANES = 8
"""The number of 64-bit integers that the vector operations handle at once."""

BLOCK = 2 * LANES
"""The number of 32-bit letters in the same room."""

AHEAD = 12
"""How many rows ahead it pays to prefetch."""

_LETTERS = f"<{BLOCK} x i32>"


@intrinsic("""
    %holds = icmp sge i64 %index, 0
    call void @llvm.assume(i1 %holds)
    ret i64 %index
""")
def natural(index: int) -> int:
    """An index that is promised not to be negative, so that no code is spent on testing it."""
    return index


@intrinsic("""
    %position = call i64 @llvm.cttz.i64(i64 %word, i1 false)
    ret i64 %position
""")
def lowest_bit(word: int | np.uint64) -> int:
    """The position of the lowest bit that is set; 64 if none is."""


@intrinsic("""
    %zeros = call i64 @llvm.ctlz.i64(i64 %word, i1 false)
    %length = sub i64 64, %zeros
    ret i64 %length
""")
def bit_length(word: int) -> int:
    """One more than the position of the highest bit that is set; 0 if none is."""


@intrinsic("""
    %count = call i64 @llvm.ctpop.i64(i64 %word)
    ret i64 %count
""")
def bit_count(word: int) -> int:
    """The number of bits that are set."""


@intrinsic("""
    %reversed = call i64 @llvm.bitreverse.i64(i64 %word)
    ret i64 %reversed
""")
def reverse_bits(word: int) -> int:
    """The word with its 64 bits in the opposite order."""


@intrinsic("""
    %product = mul i64 %word, u0x9E3779B97F4A7C15
    %rest = sub i64 64, %bits
    %hash = lshr i64 %product, %rest
    ret i64 %hash
""")
def scatter(word: int, bits: int) -> int:
    """A hash of a word that has so many bits, 1 to 64: Fibonacci hashing."""


@intrinsic("""
    %number = atomicrmw add ptr %counter, i64 %amount monotonic
    ret i64 %number
""")
def take_numbers(counter: Int64s, amount: int) -> int:
    """`counter[0]`, which then grows by an amount. No two threads get the same numbers."""


@intrinsic(f"""
    %from = getelementptr i32, ptr %source, i64 %start
    %block = load {_LETTERS}, ptr %from, align 4
    %to = getelementptr i32, ptr %target, i64 %at
    store {_LETTERS} %block, ptr %to, align 4
    ret void
""")
def copy_block(target: NDArray[np.uint32], at: int, source: NDArray[np.uint32], start: int) -> None:
    """Copy BLOCK letters. Both arrays need that much room, however few of them matter."""


@intrinsic(f"""
    %from = getelementptr i32, ptr %letters, i64 %at
    %block = load {_LETTERS}, ptr %from, align 4
    %narrow = trunc i64 %bound to i32
    %one = insertelement {_LETTERS} poison, i32 %narrow, i32 0
    %all = shufflevector {_LETTERS} %one, {_LETTERS} poison, {_LETTERS} zeroinitializer
    %less = icmp ult {_LETTERS} %block, %all
    %bits = bitcast <{BLOCK} x i1> %less to i{BLOCK}
    %mask = zext i{BLOCK} %bits to i64
    ret i64 %mask
""")
def less_than(letters: NDArray[np.uint32], at: int, bound: int) -> int:
    """The mask of the i below BLOCK for which `letters[at + i] < bound`."""


@intrinsic("""
    %from = getelementptr i64, ptr %words, i64 %at
    %block = load <64 x i64>, ptr %from, align 8
    %mask = shl i64 1, %bit
    %one = insertelement <64 x i64> poison, i64 %mask, i32 0
    %all = shufflevector <64 x i64> %one, <64 x i64> poison, <64 x i32> zeroinitializer
    %chosen = and <64 x i64> %block, %all
    %set = icmp ne <64 x i64> %chosen, zeroinitializer
    %column = bitcast <64 x i1> %set to i64
    ret i64 %column
""")
def column_of(words: NDArray[Any], at: int, bit: int) -> int:
    """The mask of the i below 64 for which the word `at + i` has a certain bit set."""


def prefetch(array: NDArray[Any], at: int) -> None:
    """Start loading `array[at]` into the cache. It does no harm if there is no such element."""
    _prefetch_byte(array, at * array.itemsize)


@intrinsic("""
    %address = getelementptr i8, ptr %array, i64 %at
    call void @llvm.prefetch.p0(ptr %address, i32 0, i32 3, i32 1)  ; read, keep, data
    ret void
""")
def _prefetch_byte(array: NDArray[Any], at: int) -> None: ...
