"""Kernels on CPython's C API, for the two edges where Python objects cost the most time.

An object is passed as its `id`, and its owner keeps it alive during the call. Objects are made by
the stable API. Lists, tuples and small ints are read in place, at offsets that their types report.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

import ctypes
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime.arrays import Int32s, Int64s, Int64Table, with_room
from fiwa_runtime.intrinsics import AHEAD, LANES, natural, scatter
from fiwa_runtime.jit import ObjectKernel
from fiwa_runtime.native.declared import c_function, intrinsic

Items: TypeAlias = tuple[Hashable, ...]

ROWS_AT_A_TIME = 2**16
"""Between calls of this size Python gets to see a Ctrl-C."""

_RECENT_BITS = 15
_RECENT = 2**_RECENT_BITS
_RECENT_COUNTS = 2**12
_PACKED = 16
_GUESSED_LENGTH = 64

_dict_get = c_function("PyDict_GetItemWithError", 2)
_dict_set = c_function("PyDict_SetItem", 3, np.int32)
_error_occurred = c_function("PyErr_Occurred", 0)
_int_new = c_function("PyLong_FromSsize_t", 1)
_int_or_minus_one = c_function("PyLong_AsLongLongAndOverflow", 2)
_int_value = c_function("PyLong_AsSsize_t", 1)
_list_get = c_function("PyList_GetItem", 2)
_list_set = c_function("PyList_SetItem", 3, np.int32)
_tuple_get = c_function("PyTuple_GetItem", 2)
_tuple_new = c_function("PyTuple_New", 1)
_tuple_set = c_function("PyTuple_SetItem", 3, np.int32)
_size = c_function("PyObject_Size", 1)
_hold = c_function("Py_IncRef", 1, None)
_release = c_function("Py_DecRef", 1, None)
_is_tracked = c_function("PyObject_GC_IsTracked", 1, np.int32)
_untrack = c_function("PyObject_GC_UnTrack", 1, None)
_TUPLE_PACK = ctypes.cast(ctypes.pythonapi.PyTuple_Pack, ctypes.c_void_p).value or 0


@intrinsic("""
    %pointer = inttoptr i64 %address to ptr
    %word = load i64, ptr %pointer
    ret i64 %word
""")
def _word_at(address: int) -> int: ...


@intrinsic("""
    %pointer = inttoptr i64 %address to ptr
    %digit = load i32, ptr %pointer
    %word = zext i32 %digit to i64
    ret i64 %word
""")
def _digit_at(address: int) -> int: ...


@intrinsic("""
    %pointer = inttoptr i64 %address to ptr
    call void @llvm.prefetch.p0(ptr %pointer, i32 0, i32 3, i32 1)  ; read, keep, data
    ret void
""")
def _prefetch_at(address: int) -> None: ...


class _Types(NamedTuple):
    header: int
    """The bytes that all objects start with. The last word of them is the type. The word after
    them is the length of a list or tuple, and then a list has the address of its items."""
    ints: int
    lists: int
    tuples: int
    tuple_items: int
    int_digits: int
    """Where a tuple's items and an int's digits start."""
    one_digit: int
    """The word after the header in a positive int that has one digit of 32 bits."""


def _types() -> _Types:
    header, sample = object.__basicsize__, int("1000000")  # Constants may be marked immortal.
    one_digit = ctypes.c_int64.from_address(id(sample) + header).value
    starts = tuple.__basicsize__, int.__basicsize__
    impossible = 2**62 * (int.__itemsize__ != 4)
    return _Types(header, id(int), id(list), id(tuple), *starts, impossible or one_digit)


class _Encoding(NamedTuple):
    offsets: Int64s
    codes: Int32s
    last_row: Int64s
    """For each item number, one more than the last row that held it."""
    recent: Int64Table
    """Pairs (key, number) of items met lately, which spare a look-up in the dictionary. The key is
    an item's address, or the complement of its value if it is an int that may have equal copies."""
    overflow: Int32s
    """Room for a flag that CPython sets, and nobody reads."""


def number_items(rows: list[Any], repeats: bool) -> tuple[Items, Int64s, Int32s] | None:
    """The items of some lists or tuples by first appearance, and the rows' offsets and codes.

    An item that a row repeats is dropped unless `repeats`. None if a row is anything else, or if
    an item is not hashable.
    """
    numbers: dict[Hashable, int] = {}
    size, done, encode = len(rows), 0, _encode.instance("")
    first = len(rows[0]) if size and type(rows[0]) in (list, tuple) else 0
    codes = np.empty(max(min(size * _GUESSED_LENGTH, 2**24), first), np.int32)
    offsets, last_row = np.zeros(size + 1, np.int64), np.zeros(_RECENT, np.int64)
    recent = np.zeros((_RECENT, 2), np.int64)
    into = _Encoding(offsets, codes, last_row, recent, np.zeros(1, np.int32))
    while done < size:
        end = min(done + ROWS_AT_A_TIME, size)
        try:
            done = encode(id(rows), done, end, _types(), repeats, id(numbers), into)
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


def build_tuples(
    items: Items, offsets: Int64s, codes: Int32s, counts: Int64s | None = None
) -> list[Any]:
    """Each row as a tuple of items; or, given their counts, as a pair of that and its count."""
    made: list[Any] = [None] * (len(offsets) - 1)
    rows = _Decoding(
        np.ascontiguousarray(offsets, np.int64),
        np.ascontiguousarray(codes, np.int32),
        np.ascontiguousarray(() if counts is None else counts, np.int64),
        np.zeros(len(items), np.int64),
        np.zeros(_PACKED, np.int64),
        np.zeros((_RECENT_COUNTS, 2), np.int64),
        _TUPLE_PACK,
    )
    atomic = True
    for first in range(0, len(made), ROWS_AT_A_TIME):
        end = min(first + ROWS_AT_A_TIME, len(made))
        atomic = _decode(id(items), rows, first, end, atomic, id(made))
    return made


def build_dict(rows: range, columns: list[int], table: Int64Table) -> dict[tuple[int, int], int]:
    """The cells of a table that are not 0, each under the labels of its row and its column."""
    made: dict[tuple[int, int], int] = {}
    recent, pair = np.zeros((_RECENT_COUNTS, 2), np.int64), np.zeros(_PACKED, np.int64)
    step = 1 + ROWS_AT_A_TIME // (len(columns) + 1)
    for first in range(0, len(rows), step):
        labels, cells = list(rows[first:][:step]), np.ascontiguousarray(table[first:][:step])
        _enter(pair, id(labels), id(columns), cells, recent, _TUPLE_PACK, id(made))
    return made


@ObjectKernel
def _encode(
    rows: int,
    first: int,
    end: int,
    types: _Types,
    repeats: bool,
    numbers: int,
    into: _Encoding,
) -> int:
    """Encode rows until an array is full. Returns the next row, or -1 if one cannot be encoded."""
    used, known = into.offsets[first], _size(numbers)
    for number in range(first, end):
        items, length = _items_of(_row(rows, number, types), types)
        if length < 0:
            return -1
        if used + length > len(into.codes) or known + length > len(into.last_row):
            return number
        _prefetch_rows(rows, number, types)
        for position in range(length):
            item = _word_at(items + 8 * position)
            key, slot = _key_of(item, types, into.overflow)
            recent = into.recent[natural(slot)]
            if recent[0] != key:
                recent[0], recent[1] = key, _number(numbers, item)
                # The item's own `__hash__` or `__eq__` may have changed the lists.
                if recent[1] < 0 or _items_of(_row(rows, number, types), types) != (items, length):
                    return -1
                known = max(known, recent[1] + 1)
            code = into.codes[natural(used)] = natural(recent[1])
            used += repeats | (into.last_row[code] <= number)
            into.last_row[code] = number + 1
        into.offsets[number + 1] = used
    return end


def _row(rows: int, number: int, types: _Types) -> int:
    """A row of the list, or 0 past its end."""
    items, length = _items_of(rows, types)
    return _word_at(items + 8 * number) if number < length else 0


def _items_of(row: int, types: _Types) -> tuple[int, int]:
    """Where a list or a tuple has its items, and how many. The length of anything else is -1."""
    kind = _word_at(row + types.header - 8) if row else 0
    if kind == types.lists:
        return _word_at(row + types.header + 8), _word_at(row + types.header)
    return row + types.tuple_items, _word_at(row + types.header) if kind == types.tuples else -1


def _prefetch_rows(rows: int, number: int, types: _Types) -> None:
    """Start loading a later row, the array of a nearer one, and the items of a nearer one still."""
    _prefetch_at(_row(rows, number + 2 * AHEAD, types))
    items, _ = _items_of(_row(rows, number + AHEAD, types), types)
    _prefetch_at(items)
    _prefetch_at(items + 64)
    items, length = _items_of(_row(rows, number + AHEAD // 2, types), types)
    for position in range(LANES * (length > 0)):
        _prefetch_at(_word_at(items + 8 * min(2 * position, length - 1)))


def _key_of(item: int, types: _Types, overflow: Int32s) -> tuple[int, int]:
    """What an item is remembered by, and where."""
    if _word_at(item + types.header - 8) == types.ints:
        if _word_at(item + types.header) == types.one_digit:
            value = _digit_at(item + types.int_digits)
        else:
            value = _int_or_minus_one(item, overflow.ctypes.data)
        if value >= 0:
            return ~value, value & (_RECENT - 1)
    return item, scatter(item, _RECENT_BITS)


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


class _Decoding(NamedTuple):
    offsets: Int64s
    codes: Int32s
    counts: Int64s
    """One for each row, or none at all."""
    items: Int64s
    """For each item number, the item; 0 until a row needs it."""
    row: Int64s
    """Room for _PACKED objects."""
    recent: Int64Table
    """Pairs (count, its int) of counts met lately. The pairs made so far keep those alive."""
    pack: int
    """The address of `PyTuple_Pack`."""


@ObjectKernel
def _decode(items: int, rows: _Decoding, first: int, end: int, atomic: bool, into: int) -> bool:
    """Fill part of a list. Returns whether the items so far are `atomic`: in no cycle, ever.

    The collector would find that out of each tuple for itself, at length.
    """
    for code in rows.codes[rows.offsets[first] : rows.offsets[end]]:
        if rows.items[natural(code)] == 0:
            rows.items[code] = _tuple_get(items, code)
            atomic &= not _is_tracked(rows.items[code])
    for number in range(first, end):
        made = _tuple_of(rows, rows.codes[rows.offsets[number] : rows.offsets[number + 1]], atomic)
        if made and len(rows.counts):
            made = _pair_of(rows, made, rows.counts[number], atomic)
        if made == 0:
            break
        _list_set(into, number, made)
    return atomic


def _tuple_of(rows: _Decoding, codes: Int32s, atomic: bool) -> int:
    if len(codes) <= _PACKED:
        for position in range(len(codes)):
            rows.row[position] = rows.items[natural(codes[position])]
        made = _pack(rows.pack, len(codes), rows.row)
    else:
        made = _tuple_new(len(codes))
        for position in range(len(codes) if made else 0):
            _hold(rows.items[codes[position]])
            _tuple_set(made, position, rows.items[codes[position]])
    if made and atomic:
        _untrack(made)
    return made


def _pair_of(rows: _Decoding, itemset: int, count: int, atomic: bool) -> int:
    """(itemset, count), which takes over the reference to the itemset."""
    number, fresh = _int_of(rows.recent, count)
    rows.row[0], rows.row[1] = itemset, number
    made = _pack(rows.pack, 2, rows.row) if number else 0
    _release(itemset)
    _release(fresh)
    if made and atomic:
        _untrack(made)
    return made


@ObjectKernel
def _enter(
    pair: Int64s,
    rows: int,
    columns: int,
    table: Int64Table,
    recent: Int64Table,
    pack: int,
    into: int,
) -> None:
    """Put a table in a dictionary, given the lists of its labels."""
    for row in range(len(table)):
        pair[0] = _list_get(rows, row)
        for column, cell in enumerate(table[row]):
            if cell == 0:
                continue
            pair[1] = _list_get(columns, column)
            key = _pack(pack, 2, pair)
            if key == 0:
                return
            _untrack(key)
            value, fresh = _int_of(recent, cell)
            failed = value == 0 or _dict_set(into, key, value) < 0
            _release(key)
            _release(fresh)
            if failed:
                return


def _int_of(recent: Int64Table, count: int) -> tuple[int, int]:
    """A count's int; and the same again if it is new, to release once something holds it."""
    known, fresh = recent[count & (len(recent) - 1)], 0
    if known[0] != count or known[1] == 0:
        known[0], known[1] = count, (fresh := _int_new(count))
    return known[1], fresh


_LOAD = "%at{0} = getelementptr i64, ptr %row, i64 {0}\n%x{0} = load i64, ptr %at{0}\n"


@intrinsic(f"""
    {"".join(map(_LOAD.format, range(_PACKED)))}
    %pack = inttoptr i64 %function to ptr
    %made = call i64 (i64, ...) %pack(i64 %size {"".join(f", i64 %x{n}" for n in range(_PACKED))})
    ret i64 %made
""")
def _pack(function: int, size: int, row: Int64s) -> int:
    """`PyTuple_Pack(size, *row)`, which ignores the rest: one call, and not two for each item."""
