"""The signs by which one layout is told from another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fiwa.readers.tables.table import Cells, Table
from fiwa.readers.values import SEPARATORS, amount, is_list, is_truth_value, kind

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


def is_serial(table: Table, column: int) -> bool:
    """Whether a column labels the rows with numbers or codes, its heading aside."""
    values = table.cells([column]).compact().values
    return len(values) == table.size and all(
        kind(value) in ("whole number", "code") for value in values[1:]
    )


def list_separator(table: Table, columns: Sequence[int]) -> str | None:
    """What separates items, if the columns are one of lists, alone or after serial numbers."""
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
    return " " if spaced and all(text.replace(" ", "").isdigit() for text in texts[1:]) else None


def odd_cell(cells: Cells, size: int) -> tuple[int, str] | None:
    """A cell of baskets that is more likely a date, a price, a count or an id; and which."""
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
                return int((marked & place).argmax()), f"a {name} where each row has one"
    return _serial(cells, first, size) or _bracket(cells, first)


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


def _serial(cells: Cells, first: np.ndarray, size: int) -> tuple[int, str] | None:
    """Among numbers, the first cells may number the rows, or count the cells that follow."""
    if size < 5 or first.sum() < size or first.all():
        return None
    leading = np.array([amount(value) for value in cells.values], float)[cells.codes[first]]
    steps, lengths = np.diff(leading), np.bincount(cells.rows)
    if (leading == lengths - 1).all() and steps.any():
        return 0, "the count of the cells after it"
    grouped = not np.diff(lengths).any() and (steps >= 0).all() and np.count_nonzero(steps) > 1
    return (0, "the start of a rising column") if (steps == 1).all() or grouped else None


def _bracket(cells: Cells, first: np.ndarray) -> tuple[int, str] | None:
    opened = cells.test(lambda v: isinstance(v, str) and v[0] in "[{" and not {*"]}"} & {*v})
    if 4 * opened.sum() > first.sum():
        return int(opened.argmax()), "part of a list without quotes around it"
    return None
