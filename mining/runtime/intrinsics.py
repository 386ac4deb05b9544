"""The few machine operations that Python cannot spell, written in portable LLVM IR."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
"""The number of 64-bit integers that the vector operations handle at once."""

BLOCK = 2 * LANES
"""The number of 32-bit letters in the same room."""

AHEAD = 12
"""How many rows ahead it pays to prefetch."""

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)

_intrinsic: Callable[[Any], Callable[..., int]] = intrinsic


def _operation(types_in: tuple[Any, ...], build: Callable[..., Any]) -> tuple[Any, Any]:
    """The signature and code of an operation on int64 values and on arrays, given as pointers."""
    kinds = [kind if isinstance(kind, types.Array) else types.int64 for kind in types_in]

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(kinds, arguments, strict=True)
        ]
        return build(builder, *values) or _WORD(0)

    return types.int64(*kinds), generate


def _lanes(builder: Any, array: Any, at: Any) -> Any:
    return builder.bitcast(builder.gep(array, [at]), _VECTOR.as_pointer())


def _repeated(builder: Any, value: Any, count: int) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(ir.VectorType(value.type, count)(None), value, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, count)(None))


def _where(builder: Any, bits: Any, weight: Any, count: int) -> Any:
    """The vector that has the weight where a bit is set, and 0 elsewhere."""
    flags = ir.VectorType(ir.IntType(1), count)
    chosen = builder.bitcast(builder.trunc(bits, ir.IntType(count)), flags)
    weights = _repeated(builder, weight, count)
    return builder.select(chosen, weights, weights.type(None))


def _add_to_lanes(builder: Any, array: Any, at: Any, vector: Any) -> None:
    lanes = _lanes(builder, array, at)
    builder.store(builder.add(builder.load(lanes, align=8), vector), lanes, align=8)


@_intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest bit that is set; 64 if none is."""
    return _operation((word,), lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))


@_intrinsic
def bit_length(_: Any, word: Any) -> Any:
    """One more than the position of the highest bit that is set; 0 if none is."""
    return _operation(
        (word,), lambda builder, word: builder.sub(_WORD(64), builder.ctlz(word, ir.IntType(1)(0)))
    )


@_intrinsic
def bit_count(_: Any, word: Any) -> Any:
    """The number of bits that are set."""
    return _operation((word,), lambda builder, word: builder.ctpop(word))


@_intrinsic
def reverse_bits(_: Any, word: Any) -> Any:
    """The word with its 64 bits in the opposite order."""
    return _operation((word,), lambda builder, word: builder.bitreverse(word))


@_intrinsic
def scatter(_: Any, word: Any, bits: Any) -> Any:
    """A hash of a word that has so many bits, 1 to 64: Fibonacci hashing."""

    def build(builder: Any, word: Any, bits: Any) -> Any:
        product = builder.mul(word, _WORD(0x9E3779B97F4A7C15 - 2**64))
        return builder.lshr(product, builder.sub(_WORD(64), bits))

    return _operation((word, bits), build)


@_intrinsic
def take_number(_: Any, counter: Any) -> Any:
    """`counter[0]`, which then grows by one. No two threads get the same number."""
    return _operation(
        (counter,),
        lambda builder, counter: builder.atomic_rmw("add", counter, _WORD(1), "monotonic"),
    )


@_intrinsic
def add_where(_: Any, array: Any, at: Any, bits: Any, weight: Any) -> Any:
    """`array[at + i] += weight` for each i below LANES whose bit is set."""

    def build(builder: Any, array: Any, at: Any, bits: Any, weight: Any) -> None:
        _add_to_lanes(builder, array, at, _where(builder, bits, weight, LANES))

    return _operation((array, at, bits, weight), build)


@_intrinsic
def add_lanes(_: Any, array: Any, at: Any, source: Any) -> Any:
    """`array[at + i] += array[source + i]` for each i below LANES."""

    def build(builder: Any, array: Any, at: Any, source: Any) -> None:
        _add_to_lanes(builder, array, at, builder.load(_lanes(builder, array, source), align=8))

    return _operation((array, at, source), build)


@_intrinsic
def copy_block(_: Any, target: Any, at: Any, source: Any, start: Any) -> Any:
    """Copy BLOCK letters. Both arrays need that much room, however few of them matter."""

    def build(builder: Any, target: Any, at: Any, source: Any, start: Any) -> None:
        block = builder.load(_lanes(builder, source, start), align=4)
        builder.store(block, _lanes(builder, target, at), align=4)

    return _operation((target, at, source, start), build)


@_intrinsic
def less_than(_: Any, letters: Any, at: Any, bound: Any) -> Any:
    """The mask of the i below BLOCK for which `letters[at + i] < bound`."""

    def build(builder: Any, letters: Any, at: Any, bound: Any) -> Any:
        kind = ir.VectorType(ir.IntType(32), BLOCK)
        block = builder.bitcast(builder.load(_lanes(builder, letters, at), align=4), kind)
        bounds = _repeated(builder, builder.trunc(bound, kind.element), BLOCK)
        less = builder.icmp_unsigned("<", block, bounds)
        return builder.zext(builder.bitcast(less, ir.IntType(BLOCK)), _WORD)

    return _operation((letters, at, bound), build)


@_intrinsic
def sum_by_bit(_: Any, sums: Any, first: Any, masks: Any, weights: Any, size: Any) -> Any:
    """`sums[b]` = the weight of the masks that have bit b, for BLOCK bits from `first` on."""

    def build(builder: Any, sums: Any, first: Any, masks: Any, weights: Any, size: Any) -> None:
        kind = ir.VectorType(_WORD, BLOCK)
        total = cgutils.alloca_once_value(builder, kind(None))
        with cgutils.for_range(builder, size) as loop:
            mask, weight = (builder.load(builder.gep(a, [loop.index])) for a in (masks, weights))
            added = _where(builder, builder.lshr(mask, first), weight, BLOCK)
            builder.store(builder.add(builder.load(total), added), total)
        target = builder.bitcast(builder.gep(sums, [first]), kind.as_pointer())
        builder.store(builder.load(total), target, align=8)

    return _operation((sums, first, masks, weights, size), build)


@_intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Start loading `array[at]` into the cache. It does no harm if there is no such element."""

    def build(builder: Any, array: Any, at: Any) -> None:
        address = builder.bitcast(builder.gep(array, [at]), cgutils.voidptr_t)
        int32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, int32(0), int32(3), int32(1)])  # read, keep, data

    return _operation((array, at), build)
