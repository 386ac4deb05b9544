"""A kernel's arguments as Numba sees them, and how they are read from the block of words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from types import NoneType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from fiwa_runtime.native.signature import Array, Fields, Kind

_NUMBERS = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    np.int32: types.int32,
    NoneType: types.void,
}
_WORD, _INDEX = ir.IntType(64), ir.IntType(32)


class _Reference(types.Type):  # type: ignore[misc]
    """A named tuple that is handed on by its address, and read by the names of its fields.

    Numba would pass seven words for each of its arrays to every helper. Once all is inlined the
    machine code is the same, but it takes three times as long to get there.
    """

    def __init__(self, kind: Fields) -> None:
        self.fields = {name: numba_type(field) for name, field in kind.kinds.items()}
        super().__init__(f"{kind.named_tuple.__module__}.{kind.named_tuple.__qualname__}")


@extending.register_model(_Reference)
class _Address(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, kind: _Reference) -> None:
        fields = [models.lookup(field).get_value_type() for field in kind.fields.values()]
        super().__init__(models, kind, ir.LiteralStructType(fields).as_pointer())


@extending.infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.fields.get(name)


def _field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    return builder.load(builder.gep(address, [_INDEX(0), _INDEX(list(kind.fields).index(name))]))


extending.lower_getattr_generic(_Reference)(_field)


def numba_type(kind: Kind) -> Any:
    """Numba's type for an argument or a result."""
    if isinstance(kind, Array):
        return types.Array(numba.from_dtype(kind.dtype), kind.ndim, "C")
    return _Reference(kind) if isinstance(kind, Fields) else _NUMBERS[kind]


def unpacker(kinds: list[Kind]) -> Any:
    """The inverse of `signature.packer`: an intrinsic from a block to a tuple of arguments."""
    arguments = types.Tuple([numba_type(kind) for kind in kinds])

    def lower(context: Any, builder: Any, _: Any, block: Any) -> Any:
        words = (builder.gep(block[0], [_WORD(at)]) for at in count())
        values = [_unpacked(context, builder, kind, words) for kind in arguments]
        return context.make_tuple(builder, arguments, values)

    return extending.intrinsic(lambda _, block: (arguments(block), lower))


def _unpacked(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    def read(number: Any) -> Any:
        pointer = builder.bitcast(next(words), context.get_data_type(number).as_pointer())
        return context.unpack_value(builder, number, pointer)

    if isinstance(kind, _Reference):
        with builder.goto_entry_block():
            address = builder.alloca(context.get_value_type(kind).pointee)
        for place, field in enumerate(kind.fields.values()):
            value = _unpacked(context, builder, field, words)
            builder.store(value, builder.gep(address, [_INDEX(0), _INDEX(place)]))
        return address
    if not isinstance(kind, types.Array):
        return read(kind)
    array = context.make_array(kind)(context, builder)
    data = builder.bitcast(read(types.voidptr), array.data.type)
    shape = [read(types.int64) for _ in range(kind.ndim)]
    size = _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [*(builder.mul(size, width) for width in shape[1:]), size]
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()
