"""TU Dortmund's folders: a file for each column of a table of nodes, of edges or of graphs."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from fiwa.readers.reading import warn
from fiwa.readers.text.lines import data_lines
from fiwa.readers.text.source import Source, open_source
from fiwa_runtime.errors import ParseError
from mining.kinds.graphs.graph import Graph, unchecked_graph
from mining.kinds.graphs.words import Edge
from semiring.text.literals import shorten
from series.words import Letter

_EDGES = "A.txt"
_SEPARATOR = re.compile(r"[\s,;]+")


def _fields(text: str) -> tuple[Letter, ...]:
    """A whole number is an int, even as NumPy saves it: 1.0e+00."""
    found: list[Letter] = []
    for field in _SEPARATOR.split(text.replace('"', "").strip()):
        with suppress(ValueError):
            if (number := float(field)).is_integer():
                found.append(int(field) if field.isdigit() else int(number))
                continue
        found += [field] * bool(field)
    return tuple(found)


class _Column(NamedTuple):
    """The lines of a file that hold data: their numbers, and their fields."""

    source: Source
    lines: list[int]
    rows: list[tuple[Any, ...]]

    def numbers(self, width: int, most: int, what: str) -> list[list[int]]:
        """So many numbers on each line, which count from 1 in the file and from 0 here."""
        for line, row in zip(self.lines, self.rows, strict=True):
            if len(row) != width or not all(type(n) is int and 0 < n <= most for n in row):
                found = shorten(", ".join(map(str, row)))
                raise self.source.error(f"expected {what}, from 1 to {most:,}, not {found!r}", line)
        return [[n - 1 for n in row] for row in self.rows]


class _Folder(NamedTuple):
    """The files whose paths start with `stem`."""

    stem: str
    skip: int
    encoding: str | None

    def column(self, name: str) -> _Column:
        with open_source(self.stem + name, encoding=self.encoding) as source:
            fields = lru_cache(maxsize=2**10)(_fields)
            rows = {n: row for n, text in data_lines(source, self.skip) if (row := fields(text))}
            return _Column(source, [*rows], [*rows.values()])

    def labels(self, noun: str, size: int) -> list[Letter]:
        """One for each node, edge or graph. Several fields on a line make a tuple."""
        if not Path(self.stem + (name := f"{noun}_labels.txt")).exists():
            return [None] * size
        source, _, rows = self.column(name)
        if len(rows) != size:
            raise source.error(f"there are {len(rows):,} labels for {size:,} {noun}s")
        return [row[0] if len(row) == 1 else row for row in rows]


def read_folder(path: Path, directed: bool | None, skip: int, encoding: str | None) -> list[Graph]:
    """The graphs of a folder. Unless `directed` is given, each edge must be listed both ways."""
    found = [file for file in sorted(path.glob(f"*_{_EDGES}")) if not file.name.startswith("._")]
    if len(found) != 1:
        raise ParseError(f"{path} has {len(found)} files called NAME_{_EDGES}, and needs just one")
    folder = _Folder(str(found[0]).removesuffix(_EDGES), skip, encoding)
    indicator = folder.column("graph_indicator.txt")
    owner = [graph for [graph] in indicator.numbers(1, len(indicator.lines), "a graph's number")]
    classes = folder.labels("graph", max(owner, default=-1) + 1)
    nodes: list[list[Letter]] = [[] for _ in classes]
    edges: list[list[Edge]] = [[] for _ in classes]
    numbers = []
    for graph, label in zip(owner, folder.labels("node", len(owner)), strict=True):
        numbers.append(len(nodes[graph]))
        nodes[graph].append(label)
    for u, v, label in _edges(folder, owner, directed):
        edges[owner[u]].append((numbers[u], numbers[v], label))
    parts = zip(nodes, edges, classes, strict=True)
    return [unchecked_graph(ours, among, bool(directed), label) for ours, among, label in parts]


def _edges(folder: _Folder, owner: list[int], directed: bool | None) -> list[Edge]:
    """The entries of the adjacency matrix, each once."""
    matrix = folder.column(_EDGES)
    ends = matrix.numbers(2, len(owner), "the numbers of two nodes")
    listed = zip(ends, folder.labels("edge", len(ends)), matrix.lines, strict=True)
    lines = {(u, v, label): line for (u, v), label, line in listed}
    for (u, v, label), line in lines.items():
        if owner[u] != owner[v]:
            raise matrix.source.error("this edge joins nodes of two graphs", line)
        if directed is None and (v, u, label) not in lines:
            cause = "this edge is not listed the other way too, with the same label"
            raise matrix.source.error(f"{cause}: pass directed=True or directed=False", line)
    if len(lines) < len(ends):
        warn(f"{matrix.source.name}: repeated edges were left out ({len(ends) - len(lines):,})")
    return list(lines)
