"""Weka's ARFF, dense or sparse: 0/1 columns are one-hot, and other nominal ones column=value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiwa.readers.options import Options
from fiwa.readers.tables import layouts
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import Shape
from fiwa.readers.tables.table import Cells
from fiwa.readers.text.source import Source
from fiwa.readers.values import amount, is_truth_value
from mining.data.dataset import Dataset

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_CODE = re.compile(rf"(?:{_QUOTED}|[^%])*+")
_VALUE = re.compile(rf"(?:^|,)\s*+((?:\d+\s+)?(?:{_QUOTED})\s*+(?=,|$)|[^,]*)")
_WEIGHT = re.compile(r",\s*\{\s*[\d.]+\s*\}$")
_NUMERIC = ("numeric", "real", "integer")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class _Attribute(NamedTuple):
    name: str
    kind: str
    values: list[str]
    """Those that a nominal attribute declares. A sparse row that omits it has the first."""

    @property
    def is_onehot(self) -> bool:
        """Whether it is numeric, {0, 1}, or has one value that means yes, as {t} does."""
        only_yes = len(self.values) == 1 and amount(self.values[0]) == 1
        return self.kind in _NUMERIC or only_yes or set(self.values) == {"0", "1"}


def read_arff(source: Source, options: Options) -> tuple[Grid, Dataset | None]:
    """The file's table; and its transactions, unless the options have to say what they are."""
    options.refuse_all_but(["layout", "id", "item", "ignore", "missing", "encoding"], "ARFF")
    lines = _statements(source)
    attributes = list(_attributes(source, lines))
    table = _table(source, lines, attributes, every_cell=options.layout == "categorical")
    table.missing = options.missing
    if options.layout or options.id or options.item:
        return table, None
    ignored = set(map(table.find, options.ignore))
    columns = [n for n in range(len(attributes)) if n not in ignored]
    _refuse_measurements(table, attributes, columns)
    marks = layouts.onehot(table, Shape("onehot", [n for n in columns if attributes[n].is_onehot]))
    pairs = layouts.categorical(
        table, Shape("categorical", [n for n in columns if not attributes[n].is_onehot])
    )
    shifted = pairs._replace(codes=pairs.codes + len(marks.values))
    both = map(np.concatenate, zip(marks[1:], shifted[1:], strict=True))
    cells = Cells([*marks.values, *pairs.values], *both).map(str)
    return table, layouts.assemble(cells.where(np.lexsort((cells.columns, cells.rows))), table.size)


def _refuse_measurements(table: Grid, attributes: list[_Attribute], columns: list[int]) -> None:
    cells = table.cells([n for n in columns if attributes[n].kind != "nominal"])
    numeric = np.array([attribute.kind in _NUMERIC for attribute in attributes])
    other = ~numeric[cells.columns] | ~cells.test(is_truth_value)
    table.refuse(
        cells,
        other,
        "is neither nominal nor 0 or 1: pass ignore=COLUMN, "
        'layout="categorical" for column=value items, or layout="onehot" for quantities',
    )


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    for number, line in source.lines():
        code = _CODE.match(line)[0] if "%" in line else line  # type: ignore[index]
        if code := code.strip():
            yield number, code


def _attributes(source: Source, lines: Iterator[tuple[int, str]]) -> Iterator[_Attribute]:
    any_found = False
    for number, line in lines:
        if line.lower() == "@data" and any_found:
            return
        if match := _ATTRIBUTE.fullmatch(line):
            name, kind, any_found = _unquoted(match[1]), match[2], True
            if kind.startswith("{") and kind.endswith("}"):
                yield _Attribute(name, "nominal", [*map(_unquoted, _split(kind[1:-1]))])
            elif (word := kind.split()[0].lower()) in (*_NUMERIC, "string", "date"):
                yield _Attribute(name, word, [])
            else:
                raise source.error(f"the attribute type {kind[:40]!r} is not supported", number)
        elif not line.lower().startswith("@relation"):
            raise source.error(f"expected @attribute NAME TYPE, not {line[:40]!r}", number)
    raise source.error("an ARFF file needs @attribute lines and then @data")


def _table(
    source: Source, lines: Iterator[tuple[int, str]], attributes: list[_Attribute], every_cell: bool
) -> Grid:
    omitted = {n: a.values[0] if a.values else "0" for n, a in enumerate(attributes)}
    if not every_cell:  # a zero that stands for no item need not be stored
        omitted = {n: v for n, v in omitted.items() if v != "0" or _zero_is_item(attributes[n])}
    cells: list[str] = []
    columns: list[int] = []
    lengths, labels, width = [], [], len(attributes)
    for number, line in lines:
        if line.endswith("}") and _WEIGHT.search(line):
            raise source.error("rows with weights are not supported: remove the weight", number)
        if line.startswith("{") and line.endswith("}"):
            entries = omitted | _sparse(source, number, line[1:-1], width)
            row = list(entries.values())
            columns += entries
        elif len(row := _split(line)) == width:
            columns += range(width)
        else:
            raise source.error(f"{len(row)} values for {width} attributes", number)
        cells += row
        lengths.append(len(row))
        labels.append(number)
    grid = Grid(source.name, cells, lengths, labels, "line", columns)
    grid.clean = lambda text: None if text.strip() == "?" else _unquoted(text) or None
    return grid.named([attribute.name for attribute in attributes])


def _zero_is_item(attribute: _Attribute) -> bool:
    return attribute.kind == "nominal" and not attribute.is_onehot


def _sparse(source: Source, number: int, text: str, width: int) -> dict[int, str]:
    entries = {}
    for entry in _split(text) if text.strip() else ():
        match = re.fullmatch(r"\s*([0-9]{1,9})\s+(\S.*)", entry)
        if not match or int(match[1]) >= width:
            expected = f"a column from 0 to {width - 1} and a value"
            raise source.error(f"expected {expected}, not {entry[:40]!r}", number)
        entries[int(match[1])] = match[2]
    return entries


def _split(text: str) -> list[str]:
    if "'" in text or '"' in text:
        return _VALUE.findall(text)
    return text.split("," if "," in text else "\t")


def _unquoted(text: str) -> str:
    text = text.strip()
    if len(text) < 2 or text[0] != text[-1] or text[0] not in "'\"":
        return text
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text[1:-1])
