"""The signs by which one layout is told from another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.reading import FEW
from fiwa.readers.tables.table import Cells, Table
from fiwa.readers.text.lookalikes import are_labelled
from fiwa.readers.text.source import SAMPLE
from fiwa.readers.values import SEPARATORS, amount, arrow_in, is_list, is_truth_value, kind

Mask: TypeAlias = NDArray[np.bool_]

_LETTERS = ({"t", "f"}, {"y", "n"}, {"x"})


def is_onehot(table: Table, columns: Sequence[int]) -> bool:
    """Whether every cell is a truth value. Single letters count if all are of one pair."""
    cells = table.cells(columns, zeros=False)
    used = [cells.values[code] for code in np.flatnonzero(np.bincount(cells.codes)).tolist()]
    if not all(map(is_truth_value, used)):
        return False
    letters = {v.lower() for v in used if isinstance(v, str) and len(v) == 1 and v.isalpha()}
    return any(letters <= pair for pair in _LETTERS) and (table.has_header or not letters)


def is_label(table: Table, column: int) -> bool:
    """Whether each row has a value of its own in a column."""
    cells = table.cells([column])
    return len(np.unique(cells.codes)) == table.size


def has_repeats(table: Table, column: int) -> bool:
    """Whether some value comes twice in a column."""
    return bool(np.bincount(table.cells([column]).codes).max(initial=0) > 1)


def is_serial(table: Table, column: int) -> bool:
    """Whether a column labels the rows with numbers or codes, its heading aside."""
    values = table.cells([column]).compact().values
    return len(values) == table.size and all(
        kind(value) in ("whole number", "code") for value in values[1:]
    )


def list_separator(table: Table, columns: Sequence[int]) -> str | None:
    """What separates items, if the columns are one of lists, alone or after serial numbers."""
    if table.separator:
        return table.separator
    if not (len(columns) == 1 or (len(columns) == 2 and is_serial(table, columns[0]))):
        return None
    cells = table.cells(columns[-1:])
    texts = [cells.values[code] for code in cells.codes[:1000].tolist()]
    texts = [text for text in texts if isinstance(text, str)]
    holding = Counter({mark: sum(mark in text for text in texts) for mark in SEPARATORS})
    separator, times = holding.most_common(1)[0]
    if not texts or 5 * times >= len(texts) or 2 * sum(map(is_list, texts)) >= len(texts):
        return separator if texts else None
    spaced = any(" " in text for text in texts[1:])
    are_numerals = spaced and all(text.replace(" ", "").isdigit() for text in texts[1:])
    return " " if are_numerals else arrow_in(texts)


def holds_lists(table: Table, column: int) -> bool:
    """Whether a column starts with lists that can be nothing else, or text that brackets them."""
    values = table.head(column)
    lists = [value for value in values if is_list(value)]
    are_several = any(isinstance(value, tuple) or "," in value for value in lists)
    return are_several and 2 * len(lists) >= len(values)


def odd_cell(cells: Cells, size: int) -> tuple[Mask, str] | None:
    """Cells of baskets that are more likely dates, prices, counts or ids; and which."""
    kinds = np.array([kind(value) for value in cells.values], "U12")
    is_a = {
        name: (kinds == name)[cells.codes] for name in ("date", "decimal", "whole number", "code")
    }
    first = np.diff(cells.rows, prepend=-1) != 0
    last = np.diff(cells.rows, append=size) != 0
    places = [first, last, *(cells.columns == n for n in range(1, 4))]
    for name, marked in is_a.items():
        for place in places[:1] if name == "code" else places:
            there, elsewhere = marked[place], marked[~place]
            fills = len(there) >= max(2, 0.9 * size) and there.mean() >= 0.9
            if fills and len(elsewhere) and (name == "date" or elsewhere.mean() < 0.75):
                return marked & place, f"a {name} where each row has one"
    what = _serial(cells, first, size) or _label(cells, size)
    return (first, what) if what else None


def is_by_columns(cells: Cells, size: int) -> bool:
    """Whether rows look like records: values repeat within them, or keep to their columns."""
    rows_by_length = np.bincount(np.bincount(cells.rows, minlength=size))
    holes = np.diff(cells.columns)[np.diff(cells.rows) == 0] > 1
    are_even = rows_by_length[2:].max(initial=0) >= 0.8 * size
    if size < 2 or not (are_even or holes.sum() >= size / 4):
        return False
    repeats = len(cells.codes) - len(np.unique(cells.rows * len(cells.values) + cells.codes))
    if repeats > size / 2:
        return True
    width = int(cells.columns.max()) + 1
    placed = np.unique(cells.codes * width + cells.columns)  # the pairs of a value and a column
    keep_to_columns = len(placed) == len(cells.values)
    varied = np.count_nonzero(np.bincount(placed % width) > 1)
    # A long table has few equal rows. Other records make the same itemsets as baskets would.
    distinct = len(np.unique(_row_hashes(cells)))
    return bool(keep_to_columns and varied >= 2 and distinct > max(2, size / 2))


def _row_hashes(cells: Cells) -> np.ndarray:
    """A number for each row, which only rows that have the same values share.

    It is the logarithm of the product of (code + π). That product is a polynomial in π, whose roots
    give back the codes, and no two polynomials with whole coefficients agree at π.
    """
    return np.bincount(cells.rows, np.log(cells.codes + np.pi))


def _serial(cells: Cells, first: Mask, size: int) -> str | None:
    """Among numbers, the first cells may number the rows, or count the cells that follow."""
    if size < FEW or first.sum() < size or first.all():
        return None
    leading = np.array([amount(value) for value in cells.values], float)[cells.codes[first]]
    steps, lengths = np.diff(leading), np.bincount(cells.rows)
    if (leading == lengths - 1).all() and steps.any():
        return "the count of the cells after it"
    grouped = not np.diff(lengths).any() and (steps >= 0).all() and np.count_nonzero(steps) > 1
    return "the start of a rising column" if (steps == 1).all() or grouped else None


def _label(cells: Cells, size: int) -> str | None:
    starts = np.searchsorted(cells.rows, np.arange(min(size, SAMPLE) + 1)).tolist()
    codes = cells.codes[: starts[-1]].tolist()
    rows = [codes[start:end] for start, end in pairwise(starts) if start < end]
    return "like an id: each row starts with a word of its own" if are_labelled(rows) else None
