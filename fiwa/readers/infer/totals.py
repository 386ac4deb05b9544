"""The rows of totals that a spreadsheet or a report has below its data."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.infer.signs import holds_lists
from fiwa.readers.options import Options
from fiwa.readers.reading import FEW
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.numeric import is_number, numbers_in
from fiwa.readers.tables.table import Table
from fiwa.readers.values import is_id_heading, is_text
from fiwa_runtime.errors import FiwaError

_TOTAL = re.compile(
    r"(.* )?((sub-?)?tota(ls?|le|al)|sum|summe|somme|suma|gesamt\w*)( .*)?:?", re.IGNORECASE
)


def without_totals(table: Table, options: Options) -> Table:
    """A table less its totals, with a warning, if its last row is one.

    "Total" may be a product or a customer too. So it counts only with nothing but numbers beside
    it, and only if no other row has the same word. It must also stand where an id or a list should
    be, or else beside the sum of a column.
    """
    if not isinstance(table, Grid) or table.size < 2:
        return table
    if (column := _total_at(table.row(table.size - 1))) is None:
        return table
    items = [table.find(name) for name in options.item]
    others = [table.find(name) for name in (*options.id, *options.ignore)]
    is_named = table.has_header and (items or is_id_heading(table.header[column]))
    holds_ids = column not in items and (column in others or is_named)
    is_label = holds_ids or holds_lists(table, column)
    is_record = options.layout == "categorical" or table.has_header
    if not (is_label or (is_record and not (items or options.id))):
        return table
    cells = table.cells([column])
    if not len(cells.codes) or (cells.codes == cells.codes[-1]).sum() > 1:
        return table
    totals = np.zeros(table.size, np.bool_)
    for row in cells.rows[cells.test(lambda value: _total_at([value]) == 0)].tolist():
        totals[row] = _total_at(table.row(row)) == column
    measures = (n for n, name in enumerate(table.header) if not is_id_heading(name))
    if not (is_label or any(_is_summed(table, n, totals) for n in measures)):
        if options.layout == "categorical":
            table.report(totals, "rows that may be totals, but do not add up, were read as data")
        return table
    table.report(totals, "rows of totals were left out")
    return table.keep(~totals)


def _is_summed(table: Table, column: int, totals: NDArray[np.bool_]) -> bool:
    """Whether a column's last number is the sum of the others, but for rounding.

    It may be more, since a file that is read in parts has the total of them all in its last part.
    """
    cells = table.cells([column])
    cells = cells.where(cells.test(is_number)).compact()
    try:
        numbers = np.array(numbers_in(table, cells), float)[cells.codes]
    except FiwaError:
        return False
    parts = numbers[~totals[cells.rows]]
    if np.count_nonzero(parts) < 2 or cells.rows[-1] < table.size - 1:
        return False
    is_close = np.isclose(numbers[-1], parts.sum(), rtol=0.01)
    return bool(is_close or (parts.min() >= 0 and numbers[-1] > parts.sum() and len(parts) > FEW))


def _total_at(row: list[Any]) -> int | None:
    """Where a row says "Total", if it has no other words."""
    words = [n for n, x in enumerate(row) if x is not None and is_text(x) and not is_number(x)]
    return words[0] if len(words) == 1 and _TOTAL.fullmatch(str(row[words[0]])) else None
