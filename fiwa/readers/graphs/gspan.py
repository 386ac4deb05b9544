"""gSpan's text: `t # 0` starts a graph, `v NUMBER LABEL` adds a node, `e FROM TO LABEL` an edge."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from functools import cache

from fiwa.readers.reading import warn
from fiwa.readers.text.lines import data_lines, require_lines, title_advice
from fiwa.readers.text.source import Source
from mining.kinds.graphs.convert import ParallelEdgeError
from mining.kinds.graphs.graph import Graph, unchecked_graph
from mining.kinds.graphs.words import Edge
from mining.kinds.words.labels import label_of
from semiring.text.literals import shorten
from series.words import Letter

_FIELD = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
_FORM = "expected gSpan's `t # NUMBER`, `v NUMBER LABEL` or `e FROM TO LABEL`"
_START = re.compile(r"t\s+(#|-?\d)")
_HOLDERS = re.compile(r"\s*x:?(\s+\d+)*\s*")
"""A miner's list of the graphs that hold a pattern."""


def _as_label(token: str) -> Letter:
    """A whole number, or text, which is in double quotes if it holds a space."""
    with suppress(ValueError):
        if token[0] == '"':
            return str(json.loads(token))
    return token if token[0] in "'\"" else label_of(token)


def read_gspan(source: Source, directed: bool, skip: int) -> list[Graph]:
    """The graphs of a file. A field after a graph's number is its class."""
    require_lines(source, skip, "graphs")
    drafts: list[_Draft] = []
    label, widths, draft = cache(_as_label), dict[str, int](), None
    for line, text in data_lines(source, skip):
        fields = _FIELD.findall(text) if '"' in text else text.split()
        mark, width = fields[0], len(fields)
        if mark == "t":
            draft = _start(fields)
            drafts += [draft] if draft else []
            continue
        if width != widths.get(mark) or draft is None:
            if draft and _HOLDERS.fullmatch(text):
                continue
            if mark not in ("v", "e"):
                raise source.error(_FORM + _advice(source, skip, line), line)
            _check(source, line, fields, widths, draft is not None)
        assert draft is not None
        if mark == "v":
            if draft.numbers.setdefault(fields[1], len(draft.nodes)) < len(draft.nodes):
                raise source.error(f"this graph already has a node {shorten(fields[1])}", line)
            draft.nodes.append(label(fields[2]) if width > 2 else None)
        else:
            try:
                u, v = draft.numbers[fields[1]], draft.numbers[fields[2]]
            except KeyError as error:
                raise source.error(
                    f"no `v` line above has the node {shorten(error.args[0])}", line
                ) from None
            draft.edges.append((u, v, label(fields[3]) if width > 3 else None))
            draft.lines.append(line)
    if any(draft.is_pattern for draft in drafts):
        warn(f"{source.name} is a miner's output: its graphs were read without their counts")
    return [draft.graph(source, directed) for draft in drafts]


class _Draft:
    """A graph while it is read."""

    def __init__(self, class_label: Letter, is_pattern: bool) -> None:
        self.class_label, self.is_pattern = class_label, is_pattern
        self.nodes: list[Letter] = []
        self.numbers: dict[str, int] = {}
        self.edges: list[Edge] = []
        self.lines: list[int] = []

    def graph(self, source: Source, directed: bool) -> Graph:
        try:
            return unchecked_graph(self.nodes, self.edges, directed, self.class_label)
        except ParallelEdgeError as error:
            u, v = (_as_label([*self.numbers][n]) for n in error.args[:2])
            raise source.error(str(ParallelEdgeError(u, v)), self.lines[error.index]) from None


def _start(fields: list[str]) -> _Draft | None:
    """The graph that a `t` line starts; None after `t # -1`, which ends a list of them."""
    number, *rest = " ".join(fields[1:]).replace("#", "", 1).split(maxsplit=1) or [""]
    if number == "-1":
        return None
    if not rest or rest[0].startswith("*"):
        return _Draft(None, bool(rest))
    return _Draft(_as_label(_FIELD.findall(rest[0])[0]), False)


def _advice(source: Source, skip: int, line: int) -> str:
    """What to do about a line that is not gSpan's, if anything will help."""
    if re.search(r"_(A|graph_indicator|(node|edge|graph)_labels)\.txt$", source.name):
        return "; for TU Dortmund's files, pass their folder"
    return title_advice(source, skip, line, _START.match, r"^\s*[ve]\s+\d")


def _check(
    source: Source, line: int, fields: list[str], widths: dict[str, int], is_open: bool
) -> None:
    """Refuse a line, unless it is the first node or edge: that shows whether they have labels."""
    mark, bare = fields[0], {"v": 2, "e": 3}[fields[0]]
    if len(fields) < bare:
        raise source.error(_FORM, line)
    if len(fields) > bare + 1:
        raise source.error("a label is one field: put one with spaces in double quotes", line)
    if not is_open:
        raise source.error("a graph must start with a line such as `t # 0`", line)
    if widths.setdefault(mark, len(fields)) != len(fields):
        has, others = ("a label", "none") if len(fields) > bare else ("no label", "one")
        raise source.error(f"this `{mark}` line has {has}, and those above have {others}", line)
