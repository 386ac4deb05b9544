"""The weighted miners, for files and frames too."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Number
from typing import Any

from fiwa.inputs import taking_files
from fiwa.readers.dispatch import read
from fiwa.readers.options import Names, Options
from fiwa.readers.tables.frames import as_frame
from fiwa.readers.text.source import is_readable
from fiwa.readers.text.weighted import read_uncertain, read_utility
from fiwa.readers.values import is_id_heading, is_item_heading
from fiwa_runtime.errors import FiwaError
from mining.kinds.itemsets.weighted import instances, miner, utility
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
                f"one: {advice}, or pivot a long frame first"
            )
    if options.id:
        keys = [frame.cells([frame.find(name)]).compact().codes.tolist() for name in options.id]
        if len(set(zip(*keys, strict=False))) < frame.size:
            raise FiwaError("each row must have an id of its own: pivot a long frame first")
    cells = frame.cells(columns).map(lambda value: value or None)
    frame.refuse(cells, ~cells.test(lambda x: isinstance(x, Number)), f"is no number: {advice}")
    rows: list[dict[Letter, Any]] = [{} for _ in range(frame.size)]
    for code, row, column in zip(*(part.tolist() for part in cells[1:]), strict=True):
        if frame.header[column] in rows[row]:
            raise frame.error("two columns have this name", row, column)
        rows[row][frame.header[column]] = cells.values[code]
    return rows


def _with_weights(read_file: Callable[..., Any]) -> Callable[..., Callable[..., Any]]:
    """Without `item_weights`, the file or the frame must hold them."""

    def reader(data: Any, given: Mapping[str, Any]) -> Callable[..., Any]:
        if given.get("item_weights") is not None:
            return read
        return read_file if is_readable(data) else read_numbers

    return reader


mine_weighted = taking_files(miner.mine_weighted, __name__)
mine_contrast = taking_files(instances.mine_contrast, __name__)
mine_uncertain = taking_files(instances.mine_uncertain, __name__, _with_weights(read_uncertain))
mine_utility = taking_files(utility.mine_utility, __name__, _with_weights(read_utility))
