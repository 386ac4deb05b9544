"""Kernels on CPython's stable C API, for the two edges where Python objects cost the most time.

An object is passed as its `id`, and its owner keeps it alive during the call.
"""

from __future__ import annotations

import gc
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mining.runtime.arrays import Int32s, Int64s, Int64Table, with_room
from mining.runtime.jit import ObjectKernel
from mining.runtime.native.declared import c_function

Items: TypeAlias = tuple[Hashable, ...]

ROWS_AT_A_TIME = 2**16
"""Between calls of this size Python gets to see a Ctrl-C."""

_RECENT = 2**15
_GUESSED_LENGTH = 64
_SHARED = 256
"""Up to here equal ints are one object."""

_dict_get = c_function("PyDict_GetItemWithError", 2)
_dict_set = c_function("PyDict_SetItem", 3, np.int32)
_error_clear = c_function("PyErr_Clear", 0, None)
_error_occurred = c_function("PyErr_Occurred", 0)
_int_new = c_function("PyLong_FromSsize_t", 1)
_int_value = c_function("PyLong_AsSsize_t", 1)
_list_get = c_function("PyList_GetItem", 2)
_list_set = c_function("PyList_SetItem", 3, np.int32)
_tuple_get = c_function("PyTuple_GetItem", 2)
_tuple_new = c_function("PyTuple_New", 1)
_tuple_set = c_function("PyTuple_SetItem", 3, np.int32)
_type_of = c_function("PyObject_Type", 1)
_size = c_function("PyObject_Size", 1)
_hold = c_function("Py_IncRef", 1, None)
_release = c_function("Py_DecRef", 1, None)
_untrack = c_function("PyObject_GC_UnTrack", 1, None)


class _Encoding(NamedTuple):
    offsets: Int64s
    codes: Int32s
    last_row: Int64s
    """For each item number, one more than the last row that held it."""
    recent: Int64Table
    """Pairs (key, number) of items met lately, which spare a look-up in the dictionary. The key is
    an item's address, or the complement of its value if it is an int that may have equal copies."""


def number_items(rows: list[Any], repeats: bool) -> tuple[Items, Int64s, Int32s] | None:
    """The items of some lists or tuples by first appearance, and the rows' offsets and codes.

    An item that a row repeats is dropped unless `repeats`. None if a row is anything else, or if
    an item is not hashable.
    """
    numbers: dict[Hashable, int] = {}
    size, done = len(rows), 0
    codes = np.empty(min(size * _GUESSED_LENGTH, 2**24), np.int32)
    recent = np.zeros((_RECENT, 2), np.int64)
    into = _Encoding(np.zeros(size + 1, np.int64), codes, np.zeros(_RECENT, np.int64), recent)
    while done < size:
        end = min(done + ROWS_AT_A_TIME, size)
        try:
            done = _encode(id(rows), done, end, id(list), id(tuple), repeats, id(numbers), into)
        except TypeError:
            return None
        if done < 0:
            return None
        if done < end:
            into = into._replace(
                codes=with_room(into.codes, int(into.offsets[done]) + len(rows[done])),
                last_row=with_room(into.last_row, len(numbers) + len(rows[done])),
            )
    into.codes.resize(into.offsets[-1], refcheck=False)
    return tuple(numbers), into.offsets, into.codes


def build_tuples(items: Items, offsets: Int64s, codes: Int32s) -> list[Items]:
    """Each row as a tuple of items."""
    rows: list[Any] = [None] * (len(offsets) - 1)
    offsets, codes = np.ascontiguousarray(offsets, np.int64), np.ascontiguousarray(codes, np.int32)
    # The collector would find out for itself, at length, that tuples of such items hold no cycle.
    atomic = len(codes) >= len(items) and not any(map(gc.is_tracked, items))
    for first in range(0, len(rows), ROWS_AT_A_TIME):
        end = min(first + ROWS_AT_A_TIME, len(rows))
        _decode(id(items), offsets, codes, first, end, atomic, id(rows))
    return rows


@ObjectKernel
def _encode(
    rows: int,
    first: int,
    end: int,
    lists: int,
    tuples: int,
    repeats: bool,
    numbers: int,
    into: _Encoding,
) -> int:
    """Encode rows until an array is full. Returns the next row, or -1 if one cannot be encoded."""
    used, integers = into.offsets[first], True
    for number in range(first, end):
        row = _list_get(rows, number)
        kind = _type_of(row) if row else 0
        _release(kind)
        if kind != lists and kind != tuples:
            return -1
        length = _size(row)
        if used + length > len(into.codes) or _size(numbers) + length > len(into.last_row):
            return number
        for position in range(length):
            item = _list_get(row, position) if kind == lists else _tuple_get(row, position)
            if item == 0:
                return -1
            slot = (item >> 4) & (_RECENT - 1)
            if into.recent[slot, 0] != item:
                value = _int_value(item) if integers else -1
                if integers and value < 0:
                    integers = False
                    _error_clear()
                key, slot = (~value, value & (_RECENT - 1)) if value > _SHARED else (item, slot)
                if into.recent[slot, 0] != key:
                    into.recent[slot, 0], into.recent[slot, 1] = key, _number(numbers, item)
                    if into.recent[slot, 1] < 0:
                        return -1
            code = into.codes[used] = into.recent[slot, 1]
            used += repeats | (into.last_row[code] <= number)
            into.last_row[code] = number + 1
        into.offsets[number + 1] = used
    return end


def _number(numbers: int, item: int) -> int:
    """numbers.setdefault(item, len(numbers)), or -1 with an error set."""
    known = _dict_get(numbers, item)
    if known:
        return _int_value(known)
    if _error_occurred():
        return -1
    code = _size(numbers)
    value = _int_new(code)
    failed = value == 0 or _dict_set(numbers, item, value) < 0
    _release(value)
    return -1 if failed else code


@ObjectKernel
def _decode(
    items: int, offsets: Int64s, codes: Int32s, first: int, end: int, atomic: bool, rows: int
) -> None:
    for number in range(first, end):
        letters = codes[offsets[number] : offsets[number + 1]]
        row = _tuple_new(len(letters))
        if row == 0:
            return
        for position in range(len(letters)):
            item = _tuple_get(items, letters[position])
            _hold(item)
            _tuple_set(row, position, item)
        if atomic and len(letters):
            _untrack(row)
        _list_set(rows, number, row)
