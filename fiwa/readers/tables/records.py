"""JSON and JSON Lines: a list of items for each transaction, or an object for each row."""

from __future__ import annotations

import json
import re
import reprlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.tables.grid import Grid
from fiwa.readers.text.source import CHUNK, JSON_LINES, Source

ITEMS = "items"
"""The name of the one column that a file of lists has."""

_LIST_A_LINE = re.compile(r"\s*\[.*\][ \t]*\n\s*\[")
_ARRAY_OF_ROWS = re.compile(r"\s*\[\s*[\[{]")
_VALUE = re.compile(r"\S")


def read_json(source: Source, batch: int | None) -> Iterator[Grid]:
    """One row for each line, or for each entry of the file's only value."""
    one_a_line = source.suffix in JSON_LINES or bool(_LIST_A_LINE.match(source.preview()))
    one_a_line = one_a_line and not _ARRAY_OF_ROWS.match(source.preview())
    if batch and one_a_line and source.preview().lstrip().startswith("["):
        line = 1
        for text in _joined(source.blocks(), batch):
            yield _grid(source, list(json_values(source, text, line)), "line")
            line += text.count("\n")
        return
    values = list(json_values(source, source.text(), 1))
    entries = json_entries(values[0][1]) if len(values) == 1 else None
    if entries is not None and not one_a_line:
        grid = _grid(source, list(enumerate(entries, 1)), "entry")
        grid.row_names = json_ids(values[0][1])
        yield grid
    else:
        yield _grid(source, values, "line")


def _joined(blocks: Iterator[str], size: int) -> Iterator[str]:
    return iter(lambda: "".join(islice(blocks, max(1, size // CHUNK))), "")


def _grid(source: Source, numbered: list[tuple[int, Any]], unit: str) -> Grid:
    labels, values = [label for label, _ in numbered], [value for _, value in numbered]
    kind = dict if values and isinstance(values[0], dict) else list
    for label, value in numbered:
        if not isinstance(value, kind):
            wanted = "an object, as the first is" if kind is dict else "a list of items"
            raise source.error(f"{unit} {label} is {reprlib.repr(value)}, not {wanted}")
    if kind is dict:
        return Grid.from_records(source.name, values, labels, unit)
    return Grid(source.name, values, [1] * len(values), labels, unit).named([ITEMS])


def json_values(source: Source, text: str, first: int) -> Iterator[tuple[int, Any]]:
    """Each top-level value, with the line that it starts on. The text starts on line `first`."""
    decoder, line, start, end = json.JSONDecoder(), first, 0, 0
    while following := _VALUE.search(text, end):
        line, start = line + text.count("\n", start, following.start()), following.start()
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = f"not JSON: {error.msg}, column {error.colno}"
            raise source.error(cause, first + error.lineno - 1) from None
        except (RecursionError, ValueError):
            raise source.error("JSON nested too deeply, or too long a number", line) from None
        yield line, value


def json_ids(value: Any) -> NDArray[Any] | None:
    """The ids in `{"id": [item, …], …}`, or None for a value of another form."""
    is_keyed = isinstance(value, dict) and json_entries(value) == list(value.values())
    return np.fromiter(value, object) if is_keyed else None


def json_entries(value: Any) -> list[Any] | None:
    """The rows inside `[row, …]`, `{"data": [row, …]}` or `{"id": [item, …], …}`."""
    if isinstance(value, list):
        is_one_basket = value and all(isinstance(entry, int | float) for entry in value)
        return None if is_one_basket else value
    if not isinstance(value, dict):
        return None
    lists = [entry for entry in value.values() if isinstance(entry, list)]
    tables = [entry for entry in lists if entry and isinstance(entry[0], list | dict)]
    if len(tables) == len(lists) == 1:
        return tables[0]
    return lists if len(lists) == len(value) and not tables else None
