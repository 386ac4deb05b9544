"""A frame with a column for each item, whose cells are utilities or probabilities."""

from __future__ import annotations

from numbers import Number
from typing import Any

from fiwa.readers.options import Names, Options
from fiwa.readers.tables.frames import as_frame
from fiwa.readers.values import is_id_heading, is_item_heading
from fiwa_runtime.errors import FiwaError
from mining.weights.narrow import as_spelt
from series.words import Letter


def read_numbers(source: Any, *, id: Names = None, ignore: Names = None) -> list[dict[Letter, Any]]:
    """An {item: number} for each row of a frame with a column for each item. 0 is no item."""
    if (frame := as_frame(source)) is None:
        raise FiwaError(f"a {type(source).__name__} has no columns of numbers: pass item_weights")
    options, advice = Options.of(id=id, ignore=ignore), "name it as id= or ignore="
    left_out = {frame.find(name) for name in (*options.id, *options.ignore)}
    columns = [column for column in range(len(frame.header)) if column not in left_out]
    for name in map(frame.header.__getitem__, columns):
        if is_id_heading(name) or (is_item_heading(name) and str(name).isalpha()):
            raise FiwaError(
                f"without item_weights each column is an item, and {name!r} does not look like "
                f"one: {advice}, or pivot a long frame first, or pass item_weights=COLUMN"
            )
    if options.id:
        keys = [frame.cells([frame.find(name)]).compact().codes.tolist() for name in options.id]
        if len(set(zip(*keys, strict=False))) < frame.size:
            raise FiwaError("each row must have an id of its own: pivot a long frame first")
    cells = frame.cells(columns).map(lambda value: value or None)
    frame.refuse(cells, ~cells.test(lambda x: isinstance(x, Number)), f"is no number: {advice}")
    rows: list[dict[Letter, Any]] = [{} for _ in range(frame.size)]
    stored = {column: frame.float_type(column) for column in columns}
    for code, row, column in zip(*(part.tolist() for part in cells[1:]), strict=True):
        if frame.header[column] in rows[row]:
            raise frame.error("two columns have this name", row, column)
        rows[row][frame.header[column]] = as_spelt(cells.values[code], stored[column])
    return rows
