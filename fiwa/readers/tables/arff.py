"""Weka's ARFF, dense or sparse."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from fiwa.readers.numbering import by_first_appearance
from fiwa.readers.options import Options
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.table import Attribute, nominal
from fiwa.readers.text.source import Source

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_CODE = re.compile(rf"(?:{_QUOTED}|[^%])*+")
_VALUE = re.compile(rf"(?:^|,)\s*+((?:\d+\s+)?(?:{_QUOTED})\s*+(?=,|$)|[^,]*)")
_TOKEN = re.compile(rf"(?:{_QUOTED})(?![^\s,])|[^\s,]+")
_WEIGHT = re.compile(r"[,\s]\{\s*[\d.]+\s*\}$")
_NUMERIC = ("numeric", "real", "integer")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def read_arff(source: Source, options: Options) -> Grid:
    """The file's table, with its attributes."""
    unsuited = ("header", "keep_blank", "skip", "sheet", "delimiter")
    options.refuse_all_but(options.given(*unsuited), "ARFF")
    lines = _statements(source)
    declared = list(_declarations(source, lines))
    attributes = [attribute for _, attribute in declared]
    table = _table(source, lines, attributes, options.layout == "categorical" or bool(options.bins))
    table = table.named([name for name, _ in declared])
    table.attributes, table.missing = attributes, options.missing
    _refuse_undeclared(table)
    return table


def _refuse_undeclared(table: Grid) -> None:
    cells = table.cells([n for n, attribute in enumerate(table.attributes) if attribute.values])
    kinds = len(cells.values)
    keys = cells.columns * kinds + cells.codes
    pairs, codes = by_first_appearance(keys, len(table.header) * kinds)
    allowed = [set(attribute.values) for attribute in table.attributes]
    wrong = [cells.values[pair % kinds] not in allowed[pair // kinds] for pair in pairs.tolist()]
    cause = "is not among the values that its @attribute line declares"
    table.refuse(cells, np.array(wrong, np.bool_)[codes], cause)


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    for number, line in source.lines():
        code = _CODE.match(line)[0] if "%" in line else line  # type: ignore[index]
        if code := code.strip():
            yield number, code


def _declarations(
    source: Source, lines: Iterator[tuple[int, str]]
) -> Iterator[tuple[str, Attribute]]:
    any_found = False
    for number, line in lines:
        if line.lower() == "@data" and any_found:
            return
        if match := _ATTRIBUTE.fullmatch(line):
            name, kind, any_found = _unquoted(match[1]), match[2], True
            if kind.startswith("{") and kind.endswith("}"):
                yield name, _nominal(kind[1:-1])
            elif (word := kind.split()[0].lower()) in (*_NUMERIC, "string", "date"):
                yield name, Attribute("marks" if word in _NUMERIC else "other")
            else:
                raise source.error(f"the attribute type {kind[:40]!r} is not supported", number)
        elif not line.lower().startswith("@relation"):
            raise source.error(f"expected @attribute NAME TYPE, not {line[:40]!r}", number)
    raise source.error("an ARFF file needs @attribute lines and then @data")


def _nominal(text: str) -> Attribute:
    """A value with a space and no quotes is two values to Weka, though its author meant one."""
    values = [*map(_unquoted, _tokens(text))]
    meant = [value for value in map(_unquoted, _between_commas(text)) if value]
    return nominal([*dict.fromkeys([*meant, *values])] if "," in text else values)


def _table(
    source: Source, lines: Iterator[tuple[int, str]], attributes: list[Attribute], every_cell: bool
) -> Grid:
    # A sparse row that omits a nominal attribute has its first value.
    omitted = {n: a.values[0] if a.values else "0" for n, a in enumerate(attributes)}
    if not every_cell:  # a zero that stands for no item need not be stored
        omitted = {n: v for n, v in omitted.items() if v != "0" or attributes[n].kind == "nominal"}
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
        elif len(row := _tokens(line)) == width or len(row := _between_commas(line)) == width:
            columns += range(width)
        else:
            raise source.error(f"{len(_tokens(line))} values for {width} attributes", number)
        cells += row
        lengths.append(len(row))
        labels.append(number)
    grid = Grid(source.name, cells, lengths, labels, "line", columns)
    grid.clean = lambda text: None if text.strip() == "?" else _unquoted(text) or None
    return grid


def _sparse(source: Source, number: int, text: str, width: int) -> dict[int, str]:
    entries, pairs = {}, [entry for entry in _between_commas(text) if entry.strip()]
    tokens = _tokens(text)
    if len(tokens) > 2 * len(pairs) and len(tokens) % 2 == 0 and all(map(str.isdigit, tokens[::2])):
        pairs = list(map(" ".join, zip(tokens[::2], tokens[1::2], strict=True)))
    for entry in pairs:
        match = re.fullmatch(r"\s*([0-9]{1,9})\s+(\S.*)", entry)
        if not match or int(match[1]) >= width:
            expected = f"a column from 0 to {width - 1} and a value"
            raise source.error(f"expected {expected}, not {entry[:40]!r}", number)
        entries[int(match[1])] = match[2]
    return entries


def _tokens(text: str) -> list[str]:
    """The values as Weka finds them: commas count as white space."""
    if "'" in text or '"' in text:
        return _TOKEN.findall(text)
    return text.replace(",", " ").split()


def _between_commas(text: str) -> list[str]:
    if "'" in text or '"' in text:
        return _VALUE.findall(text)
    return text.split("," if "," in text else "\t")


def _unquoted(text: str) -> str:
    text = text.strip()
    if len(text) < 2 or text[0] != text[-1] or text[0] not in "'\"":
        return text
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text[1:-1])
