"""What a function's annotations say of its arguments, and how those reach machine code.

They go in one block of 64-bit words: a number takes one, an array its address and then its shape,
and a named tuple those of its fields.
"""

from __future__ import annotations

import ctypes
import struct
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

import numpy as np

from fiwa_runtime.records import Records, dtype_of

_FORMATS = {int: "q", float: "d", bool: "?7x"}

_DATA = object.__basicsize__
"""Where an array has the address of its data: NumPy's C API puts it right after Python's header.
Reading it there is several times as quick as `array.ctypes.data`."""

_pointer_at = ctypes.c_size_t.from_address


class Array(NamedTuple):
    """A C-contiguous array. Only an external function may leave its `dtype` open, as None."""

    dtype: np.dtype[Any] | None
    ndim: int


class Fields(NamedTuple):
    """A named tuple."""

    named_tuple: type
    kinds: dict[str, Kind]


Kind: TypeAlias = type | Array | Fields


class Signature(NamedTuple):
    """The kind of each parameter, and the type of the result."""

    parameters: dict[str, Kind]
    result: type


@cache
def signature_of(function: Callable[..., Any]) -> Signature:
    """Read a function's annotations."""
    hints = get_type_hints(function)
    result = hints.pop("return")
    return Signature({name: _kind(hint) for name, hint in hints.items()}, result)


@cache
def _kind(hint: Any) -> Kind:
    if hint in _FORMATS:
        return hint  # type: ignore[no-any-return]
    if hint == int | np.uint64:
        return int
    if hasattr(hint, "_fields"):
        return Fields(hint, {name: _kind(field) for name, field in get_type_hints(hint).items()})
    match get_args(hint):
        case [record] if get_origin(hint) is Records:
            return Array(dtype_of(record), 1)
        case [*shape, dtype]:
            [scalar] = get_args(dtype) or [dtype]
            ndim = 2 if shape == [tuple[int, int]] else 1
            return Array(None if scalar is Any else np.dtype(scalar), ndim)
    raise TypeError(f"a kernel takes numbers, arrays and named tuples of those, not {hint}")


def packer(parameters: dict[str, Kind]) -> Callable[[Iterable[Any]], bytes]:
    """The function that makes the block of some arguments, or refuses those of another kind."""
    block = struct.Struct("=" + "".join(map(_format, parameters.values())))

    def pack(arguments: Iterable[Any]) -> bytes:
        words: list[Any] = []
        _flatten(parameters, arguments, words)
        return block.pack(*words)

    return pack


def words_of(parameters: dict[str, Kind]) -> int:
    """The length of the block."""
    return struct.calcsize("=" + "".join(map(_format, parameters.values()))) // 8


def _format(kind: Kind) -> str:
    if isinstance(kind, Fields):
        return "".join(map(_format, kind.kinds.values()))
    return "Q" + "q" * kind.ndim if isinstance(kind, Array) else _FORMATS[kind]


def _flatten(kinds: dict[str, Kind], values: Iterable[Any], words: list[Any]) -> None:
    for (name, kind), value in zip(kinds.items(), values, strict=True):
        if isinstance(kind, Array) and _fits(value, kind):
            words.append(_pointer_at(id(value) + _DATA).value)
            words += value.shape
        elif isinstance(kind, type):
            words.append(value)
        elif isinstance(kind, Fields) and isinstance(value, kind.named_tuple):
            _flatten(kind.kinds, value, words)  # type: ignore[arg-type]
        else:
            given = getattr(value, "__array_interface__", type(value))
            raise TypeError(f"a kernel's {name} must be {kind}, not {given}")


def _fits(value: Any, kind: Array) -> bool:
    if not isinstance(value, np.ndarray) or (value.dtype, value.ndim) != kind:
        return False
    flags = value.flags
    return flags.c_contiguous and flags.aligned
