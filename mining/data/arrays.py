"""Many itemsets in three flat arrays: how datasets and listed results are held."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime import jit
from fiwa_runtime.arrays import Int32s as Int32s
from fiwa_runtime.arrays import Int64s as Int64s
from fiwa_runtime.arrays import Int64Table
from fiwa_runtime.arrays import with_room as with_room
from fiwa_runtime.native.declared import intrinsic
from series.words import Letter, Word

SLICE = 2**20
"""The letters handled at a time. It bounds temporary arrays, and the wait after Ctrl-C."""

NONE = -1
"""In an array of numbers, in place of a state, a node or a letter."""

_Bytes: TypeAlias = NDArray[np.uint8]
_ANY_TEXT = "utf-8", "surrogatepass"

_RUN = 32
"""The bytes that are copied in one step. Most pieces are shorter, so their loop is predicted."""


class ItemsetArrays(NamedTuple):
    """Itemset `i` holds the items numbered `codes[offsets[i]:offsets[i + 1]]`, and has `counts[i]`.

    This is the layout of a CSR matrix and of an Arrow list column.
    """

    items: tuple[Letter, ...]
    offsets: Int64s
    codes: Int32s
    counts: Int64s

    def __reduce__(self) -> tuple[Any, ...]:
        return _aligned, tuple(self)


def _aligned(items: tuple[Letter, ...], *arrays: Any) -> ItemsetArrays:
    """An unpickled array may start at any byte of a message, and a kernel refuses that."""
    return ItemsetArrays._make([items, *(np.require(array, requirements="A") for array in arrays)])


def offsets_of(lengths: NDArray[np.integer | np.bool_] | Sequence[int]) -> Int64s:
    """Where each of some rows starts when they are laid end to end, and where the last ends.

    >>> offsets_of([2, 0, 3]).tolist()
    [0, 2, 2, 5]
    """
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def narrowed(numbers: NDArray[np.integer[Any]]) -> NDArray[np.integer[Any]]:
    """Numbers from 0 up, in the fewest bytes that hold them."""
    return numbers.astype(np.min_scalar_type(int(numbers.max(initial=0))))


def total(numbers: NDArray[np.integer[Any]]) -> int:
    """The sum of numbers from 0 up, which cannot overflow: exact below 2^63, and else near."""
    roughly = numbers.sum(dtype=np.float64)
    return int(numbers.sum(dtype=np.uint64) if roughly < 2**63 else roughly)


def map_distinct(
    function: Callable[[Any], Any], values: NDArray[Any], dtype: type = float
) -> NDArray[Any]:
    """A Python function of each entry of an array, called once for each distinct one."""
    distinct, which = np.unique(values.ravel(), return_inverse=True)
    return np.array([*map(function, distinct.tolist())], dtype)[which].reshape(values.shape)


def pack(
    items: Iterable[Letter], rows: Sequence[Sequence[int]], counts: Sequence[int] | Int64s
) -> ItemsetArrays:
    """Rows of item numbers, as arrays."""
    offsets = offsets_of([len(row) for row in rows])
    codes = np.fromiter(chain.from_iterable(rows), np.int32, offsets[-1])
    return ItemsetArrays(tuple(items), offsets, codes, np.array(counts, np.int64))


def number_items(rows: list[Any], *, repeats: bool = False) -> ItemsetArrays | None:
    """Lists or tuples of hashable items as arrays, by compiled code. None for any other rows."""
    from fiwa_runtime import cpython

    numbered = cpython.number_items(rows, repeats)
    return numbered and ItemsetArrays(*numbered, np.ones(len(rows), np.int64))


def unpack(arrays: ItemsetArrays) -> list[tuple[Word, int]]:
    """Each itemset as a tuple of items, with its count."""
    if jit.worth_compiling(len(arrays.codes)):
        from fiwa_runtime import cpython

        return cpython.build_tuples(*arrays)
    return list(zip(as_tuples(arrays), arrays.counts.tolist(), strict=True))


def as_tuples(arrays: ItemsetArrays) -> list[Word]:
    """Each itemset as a tuple of items."""
    if jit.worth_compiling(len(arrays.codes)):
        from fiwa_runtime import cpython

        return cpython.build_tuples(arrays.items, arrays.offsets, arrays.codes)
    flat = tuple(map(arrays.items.__getitem__, arrays.codes.tolist()))
    return [flat[start:end] for start, end in pairwise(arrays.offsets.tolist())]


def concatenate(parts: Sequence[ItemsetArrays]) -> ItemsetArrays:
    """The rows of one or more parts, one after the other. Equal items get one number."""
    numbers: dict[Letter, int] = {}
    codes = []
    for part in parts:
        renumbered = [numbers.setdefault(item, len(numbers)) for item in part.items]
        codes.append(np.array(renumbered, np.int32)[part.codes])
    offsets = offsets_of(np.concatenate([np.diff(part.offsets) for part in parts]))
    counts = np.concatenate([part.counts for part in parts])
    return ItemsetArrays(tuple(numbers), offsets, np.concatenate(codes), counts)


def slices(rows: ItemsetArrays, letters: int = SLICE) -> Iterator[ItemsetArrays]:
    """The rows in consecutive groups of about so many letters."""
    cuts = np.searchsorted(rows.offsets, np.arange(letters, len(rows.codes), letters))
    for start, end in pairwise(sorted({0, *cuts.tolist(), len(rows.counts)})):
        yield rows_between(rows, start, end)


def rows_between(rows: ItemsetArrays, start: int, end: int) -> ItemsetArrays:
    """The rows from `start` up to `end`."""
    offsets = rows.offsets[start : end + 1]
    codes = rows.codes[offsets[0] : offsets[-1]]
    return ItemsetArrays(rows.items, offsets - offsets[0], codes, rows.counts[start:end])


def take_rows(rows: ItemsetArrays, numbers: Int64s) -> ItemsetArrays:
    """The rows that have some numbers, in that order."""
    starts = rows.offsets[numbers]
    offsets = offsets_of(lengths := rows.offsets[numbers + 1] - starts)
    entries = np.repeat(starts - offsets[:-1], lengths)
    entries += np.arange(offsets[-1])
    return ItemsetArrays(rows.items, offsets, rows.codes.take(entries), rows.counts[numbers])


def dictionary_order(rows: ItemsetArrays) -> Int64s:
    """The numbers of the rows, sorted as tuples of their codes would be.

    >>> dictionary_order(pack("abc", [[1], [0, 2], [0]], [1, 1, 1])).tolist()
    [2, 1, 0]
    """
    bits, longest = len(rows.items).bit_length() or 1, int(np.diff(rows.offsets).max(initial=1))
    keys = np.zeros((-(-longest // (63 // bits)), len(rows.counts)), np.int64)
    _pack_keys.suited_to(len(rows.codes))(rows.offsets, rows.codes, bits, keys)
    return np.lexsort(keys[::-1])


@jit.Kernel
def _pack_keys(offsets: Int64s, codes: Int32s, bits: int, keys: Int64Table) -> None:
    """Spell each row down a column of keys, as many codes to a key as fit. A 0 pads the last."""
    for row in range(len(offsets) - 1):
        key, shift = 0, 63
        for at in range(offsets[row], offsets[row + 1]):
            key, shift = (key, shift - bits) if shift >= bits else (key + 1, 63 - bits)
            keys[key, row] |= (int(codes[at]) + 1) << shift


def as_text(rows: ItemsetArrays, names: list[str], endings: list[str]) -> str:
    r"""Each row as the names of its items, and then its own ending.

    >>> as_text(pack("ab", [[0, 1], [1]], [1, 1]), ["α ", "beta "], ["(3)\n", "(5)\n"])
    'α beta (3)\nbeta (5)\n'
    """
    pieces = names + endings
    joined = "".join(pieces) + " " * _RUN
    source = np.frombuffer(joined.encode(*_ANY_TEXT), np.uint8)
    starts = offsets_of(np.fromiter(map(len, pieces), np.int64, len(pieces)))
    if len(source) > len(joined):  # A character starts at each byte that is not 10xxxxxx.
        starts = np.flatnonzero(source >> 6 != 0b10)[starts]
    lengths = np.diff(starts)
    size = int(lengths.take(rows.codes).sum() + lengths[len(names) :].sum())
    text = np.empty(size + _RUN, np.uint8)
    _write_rows.suited_to(size)(rows.offsets, rows.codes, starts, source, text)
    return str(text.data[:size], *_ANY_TEXT)


@jit.Kernel
def _write_rows(
    offsets: Int64s, codes: Int32s, starts: Int64s, source: _Bytes, text: _Bytes
) -> None:
    """Piece i is `source[starts[i] : starts[i + 1]]`. The last pieces are the rows' endings."""
    top, first_ending = 0, len(starts) - len(offsets)
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1] + 1):
            piece = codes[at] if at < offsets[row + 1] else first_ending + row
            done, size = 0, starts[piece + 1] - starts[piece]
            while done < size:
                done += _copy_run(text, top + done, source, starts[piece] + done)
            top += size


@intrinsic(f"""
    %from = getelementptr i8, ptr %source, i64 %start
    %run = load <{_RUN} x i8>, ptr %from, align 1
    %to = getelementptr i8, ptr %target, i64 %at
    store <{_RUN} x i8> %run, ptr %to, align 1
    ret i64 {_RUN}
""")
def _copy_run(target: _Bytes, at: int, source: _Bytes, start: int) -> int:
    """Copy _RUN bytes, and return that number. Both arrays need the room."""
    target[at : at + _RUN] = source[start : start + _RUN]
    return _RUN


def in_parts(rows: ItemsetArrays, size: int) -> Iterator[ItemsetArrays]:
    """The rows, `size` at a time."""
    return (rows_between(rows, start, start + size) for start in range(0, len(rows.counts), size))


def rows_of(items: Iterable[Letter], offsets: Int64s, codes: Int32s | Int64s) -> ItemsetArrays:
    """Item numbers cut into rows, which keep their order and their repeats."""
    numbers = codes.astype(np.int32, copy=False)
    return ItemsetArrays(tuple(items), offsets, numbers, np.ones(len(offsets) - 1, np.int64))


def row_numbers(arrays: ItemsetArrays) -> Int64s:
    """For each entry of `codes`, the row that it is in."""
    return np.repeat(np.arange(len(arrays.counts)), np.diff(arrays.offsets))


def item_counts(arrays: ItemsetArrays) -> Int64s:
    """For each item, the sum of the counts of the rows that hold it."""
    if (arrays.counts == 1).all():
        return np.bincount(arrays.codes, minlength=len(arrays.items))
    totals = np.zeros(len(arrays.items), np.int64)
    np.add.at(totals, arrays.codes, np.repeat(arrays.counts, np.diff(arrays.offsets)))
    return totals


def keep_entries(arrays: ItemsetArrays, kept: NDArray[np.bool_]) -> ItemsetArrays:
    """The same rows, with only some entries of `codes`."""
    return arrays._replace(offsets=offsets_of(kept)[arrays.offsets], codes=arrays.codes[kept])


def keep_items(arrays: ItemsetArrays, kept: Sequence[int] | Int64s) -> ItemsetArrays:
    """The same rows with only the items numbered `kept`, renumbered 0, 1, … in that order."""
    numbers = np.full(len(arrays.items), -1, np.int32)
    numbers[np.asarray(kept, np.int64)] = np.arange(len(kept))
    items = tuple(arrays.items[code] for code in kept)
    renumbered = arrays._replace(items=items, codes=numbers[arrays.codes])
    if len(items) == len(arrays.items):
        return renumbered
    return keep_entries(renumbered, renumbered.codes >= 0)


def without_unused(arrays: ItemsetArrays) -> ItemsetArrays:
    """The same rows, with only the items that some row holds."""
    return keep_items(arrays, np.flatnonzero(np.bincount(arrays.codes)))


def sort_rows(arrays: ItemsetArrays) -> ItemsetArrays:
    """The same rows, each with its item numbers rising."""
    base = row_numbers(arrays) * len(arrays.items)
    return arrays._replace(codes=(np.sort(base + arrays.codes) - base).astype(np.int32))


def drop_repeats(arrays: ItemsetArrays) -> ItemsetArrays:
    """The same rows, with the first occurrence alone of an item that a row repeats."""
    first, last_row = np.empty(len(arrays.codes), np.bool_), np.full(len(arrays.items), -1)
    _mark_first.suited_to(len(first))(arrays.offsets, arrays.codes, last_row, first)
    return arrays if first.all() else keep_entries(arrays, first)


@jit.Kernel
def _mark_first(offsets: Int64s, codes: Int32s, last_row: Int64s, first: NDArray[np.bool_]) -> None:
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1]):
            first[at], last_row[codes[at]] = last_row[codes[at]] != row, row
