"""The rows of totals that a spreadsheet or a report has below its data."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from fiwa.readers.infer.signs import holds_lists
from fiwa.readers.options import Options
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.table import Table
from fiwa.readers.values import is_id_heading, is_text

_TOTAL = re.compile(
    r"(.* )?((sub-?)?tota(ls?|le|al)|sum|summe|somme|suma|gesamt\w*)( .*)?:?", re.IGNORECASE
)


def without_totals(table: Table, options: Options) -> Table:
    """A table less its totals, with a warning, if its last row is one.

    "Total" may be a product or a customer too. So it counts only where an id or a list should be,
    with nothing but numbers beside it, and only if the last row's id is its own.
    """
    if not isinstance(table, Grid) or table.size < 2:
        return table
    if (column := _total_at(table.row(table.size - 1))) is None:
        return table
    items = [table.find(name) for name in options.item]
    others = [table.find(name) for name in (*options.id, *options.ignore)]
    is_named = table.has_header and (items or is_id_heading(table.header[column]))
    holds_ids = column not in items and (column in others or is_named)
    if not (holds_ids or holds_lists(table, column)):
        return table
    cells = table.cells([column])
    if not len(cells.codes) or (cells.codes == cells.codes[-1]).sum() > 1:
        return table
    totals = np.zeros(table.size, np.bool_)
    for row in cells.rows[cells.test(lambda value: _total_at([value]) == 0)].tolist():
        totals[row] = _total_at(table.row(row)) == column
    table.report(totals, "rows of totals were left out")
    return table.keep(~totals)


def _total_at(row: list[Any]) -> int | None:
    """Where a row says "Total", if it has no other words."""
    words = [n for n, cell in enumerate(row) if cell is not None and is_text(cell)]
    return words[0] if len(words) == 1 and _TOTAL.fullmatch(str(row[words[0]])) else None
