"""From Python transactions to arrays of item numbers, refusing what is not a transaction."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence, Set, Sized
from itertools import chain
from typing import Any

import numpy as np

from fiwa_runtime import jit
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from mining.data.arrays import (
    ItemsetArrays,
    keep_items,
    number_items,
    offsets_of,
    rows_of,
    sort_rows,
)
from series.words import Letter, letter_key

_LONG = 2**20


def encode(transactions: Iterable[Iterable[Letter]]) -> ItemsetArrays:
    """Number the items by first appearance, and drop repeated items and padding.

    A set has no order of its own, so items are sorted when some transaction is a set.
    """
    rows = _list_of_rows(transactions)
    if (arrays := _number_quickly(rows, repeats=False)) is not None:
        return drop_padding(arrays)
    lists = [_list_of_items(row, number) for number, row in enumerate(rows)]
    try:
        arrays = drop_padding(numbered(lists, repeats=False))
    except TypeError:
        raise not_an_item("transaction", lists, iter) from None
    if any(issubclass(kind, Set) for kind in set(map(type, rows))):
        return sort_rows(sorted_items(arrays))
    return arrays


def numbered(rows: list[Any], *, repeats: bool) -> ItemsetArrays:
    """Lists of items, numbered by first appearance. A TypeError if an item is not hashable."""
    if (arrays := _number_quickly(rows, repeats=repeats)) is not None:
        return arrays
    if not repeats:
        rows = list(map(dict.fromkeys, rows))
    entries = list(chain.from_iterable(rows))
    numbers = {item: code for code, item in enumerate(dict.fromkeys(entries))}
    codes = np.fromiter(map(numbers.__getitem__, entries), np.int32, len(entries))
    return rows_of(numbers, offsets_of(np.fromiter(map(len, rows), np.int64, len(rows))), codes)


def not_an_item(noun: str, rows: Sequence[Any], items_of: Callable[[Any], Any]) -> FiwaError:
    """The error for rows that could not be numbered. It names the first that is to blame."""
    for number, row in enumerate(rows):
        try:
            dict.fromkeys(items_of(row))
        except TypeError as error:
            return FiwaError(
                f"the {noun} at index {number}, {reprlib.repr(row)}, holds something "
                f"that cannot be an item ({error}): use text or numbers"
            )
    return FiwaError(f"two {noun}s hold items that cannot be compared")


def sorted_items(rows: ItemsetArrays) -> ItemsetArrays:
    """The same rows, with the items numbered in their sorted order."""
    return keep_items(rows, sorted_codes(rows.items))


def sorted_codes(items: tuple[Letter, ...]) -> list[int]:
    """The positions of the items, listed in the items' sorted order."""
    keys: Any = items if set(map(type, items)) in ({int}, {str}) else [*map(letter_key, items)]
    return sorted(range(len(items)), key=keys.__getitem__)


def is_padding(item: Letter) -> bool:
    """Whether a cell is None or one of the missing values: NaN, NaT, pandas.NA."""
    try:
        return item is None or bool(item != item)
    except TypeError:  # pandas.NA has no truth value
        return True


def drop_padding(arrays: ItemsetArrays) -> ItemsetArrays:
    """The same rows without the items that are padding."""
    if set(map(type, arrays.items)) <= {int, str}:
        return arrays
    return keep_items(arrays, [n for n, item in enumerate(arrays.items) if not is_padding(item)])


def as_itemset(items: Iterable[Letter], *, repeats: bool = True) -> tuple[Letter, ...]:
    """The distinct items of an argument, in order; an error if it has repeats and may not."""
    try:
        listed = tuple(items)
        distinct = tuple(dict.fromkeys(listed))
    except TypeError:
        raise FiwaError(f"expected a list of hashable items, not {reprlib.repr(items)}") from None
    if not repeats and len(distinct) < len(listed):
        pairs = zip(listed, (*distinct, None), strict=False)
        raise FiwaError(f"the item {next(a for a, b in pairs if a is not b)!r} is listed twice")
    return distinct


def _list_of_rows(transactions: Any) -> list[Any]:
    kind = type(transactions).__name__
    if isinstance(transactions, str | bytes):
        hint = 'use fiwa.read(path) for a file, or Dataset.from_words("ab bce") for words'
    elif isinstance(transactions, Mapping):
        hint = "pass its .values()"
    elif len(getattr(transactions, "shape", ())) == 2:
        hint = "use fiwa.read(table), which works out a table's layout"
    elif not isinstance(transactions, Iterable):
        hint = 'pass something like [["milk", "bread"], ["tea"]]'
    else:
        return transactions if type(transactions) is list else list(transactions)
    raise FiwaError(f"expected a list of transactions, not a {kind}: {hint}")


def _list_of_items(row: Any, number: int) -> Sequence[Letter]:
    if type(row) in (list, tuple):
        return row  # type: ignore[no-any-return]
    if isinstance(row, str | bytes | bytearray):
        hint = f"write [{reprlib.repr(row)}] for one item, or split it into its items"
    elif isinstance(row, Mapping):
        hint = "list the items that it holds"
    elif not isinstance(row, Iterable):
        hint = "write [] for an empty transaction, or [item] for one item"
    else:
        size = len(row) if isinstance(row, Sized) else 0
        if size > _LONG:
            Budget().check(
                100 * size, f"the transaction at index {number}", "it has too many items"
            )
        return list(row.tolist() if isinstance(row, np.ndarray) else row)
    raise FiwaError(
        f"the transaction at index {number} is the {type(row).__name__} {reprlib.repr(row)}, "
        f"not a list of items: {hint}"
    )


def _number_quickly(rows: list[Any], *, repeats: bool) -> ItemsetArrays | None:
    """None unless the rows are many, and all lists or tuples of hashable items."""
    stride = len(rows) // 64 + 1
    entries = stride * sum(len(row) for row in rows[::stride] if type(row) in (list, tuple))
    if not jit.worth_compiling(entries):
        return None
    return number_items(rows, repeats=repeats)
