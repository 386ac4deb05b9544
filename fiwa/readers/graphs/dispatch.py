"""`fiwa.read_graphs`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from fiwa.readers.graphs.dortmund import read_folder
from fiwa.readers.graphs.gspan import read_gspan
from fiwa.readers.text.source import is_readable, open_source
from fiwa_runtime.errors import FiwaError, within_memory
from mining.kinds.graphs.convert import LABEL
from mining.kinds.graphs.graph import Graph, as_graph
from mining.kinds.graphs.patterns import reduced


@within_memory()
def read_graphs(
    source: Any,
    *,
    directed: bool | None = None,
    node_label: str | None = LABEL,
    edge_label: str | None = LABEL,
    skip: int = 0,
    encoding: str | None = None,
) -> list[Graph]:
    """The graphs of a file in gSpan's format, of a folder in TU Dortmund's, or of a list.

    Where the data gives each graph a class, that is its `class_label`.

    Args:
        source: A path, "-" for standard input, or an open file, gzipped or not; a folder; or a
            list of networkx graphs, `Graph`s or their texts.
        directed: By default files are undirected, and graphs in memory stay as they are. False
            forgets directions.
        node_label: The attribute of networkx's nodes that holds their labels. With None, nodes
            have no labels, whatever the source.
        edge_label: The same for edges.
        skip: The number of lines to leave out at the top of a file.
        encoding: Of a file that is neither UTF-8 nor marked.

    >>> import io
    >>> read_graphs(io.StringIO("t # 0\\nv 0 C\\nv 1 O\\ne 0 1 2"))
    [Graph(['C', 'O'], [(0, 1, 2)])]
    """
    if directed not in (None, True, False):
        raise FiwaError(f"directed must be True, False or None, not {directed!r}")
    directed = None if directed is None else bool(directed)
    if not is_readable(source):
        if skip or encoding:
            raise FiwaError("skip= and encoding= do not apply to data in memory")
        graphs = _in_memory(source, node_label, edge_label)
    elif node_label not in (LABEL, None) or edge_label not in (LABEL, None):
        raise FiwaError("the labels in a file have no names: node_label= and edge_label= take None")
    elif folder := _as_folder(source):
        graphs = read_folder(folder, directed, skip, encoding)
    else:
        with open_source(source, encoding=encoding) as opened:
            graphs = read_gspan(opened, bool(directed), skip)
    _check_directions(graphs, directed)
    return [reduced(graph, directed, node_label, edge_label) for graph in graphs]


def _as_folder(source: Any) -> Path | None:
    if isinstance(source, str | os.PathLike) and source not in ("", "-"):
        path = os.path.expanduser(os.fsdecode(source))  # noqa: PTH111
        return Path(path) if os.path.isdir(path) else None  # noqa: PTH112
    return None


def _in_memory(values: Any, node_label: str | None, edge_label: str | None) -> list[Graph]:
    if isinstance(values, Graph) or hasattr(values, "is_directed"):
        raise FiwaError("expected a list of graphs, not one: a count is a number of graphs")
    if isinstance(values, bytes | Mapping) or not isinstance(values, Iterable):
        raise FiwaError(f"expected a list of graphs, not a {type(values).__name__}")
    if columns := getattr(values, "shape", ())[1:]:
        if columns[0] != 1:
            raise FiwaError("a frame of graphs has one column: pass the column that holds them")
        values = np.asarray(values)[:, 0]
    graphs: list[Graph] = []
    labelled: dict[tuple[str, bool], int] = {}
    for index, value in enumerate(values):
        try:
            graphs.append(as_graph(value, node_label, edge_label))
        except FiwaError as error:
            raise FiwaError(f"the graph at index {index}: {error}") from None
        if hasattr(value, "is_directed"):  # each has the attribute throughout or not at all
            for noun, name, view in (
                ("node", node_label, value.nodes),
                ("edge", edge_label, value.edges),
            ):
                for *_, attributes in islice(view.data(), 1):
                    labelled.setdefault((noun, name in attributes), index)
    for noun in ("node", "edge"):
        if (noun, True) in labelled and (noun, False) in labelled:
            raise FiwaError(
                f"the graph at index {labelled[noun, False]} has no labels on its {noun}s, and "
                f"that at index {labelled[noun, True]} has: add them, or pass {noun}_label=None"
            )
    return graphs


def _check_directions(graphs: list[Graph], directed: bool | None) -> None:
    first = {g.directed: n for n, g in reversed([*enumerate(graphs)]) if g.edges}
    if False in first and (directed or (directed is None and True in first)):
        raise FiwaError(
            f"the graph at index {first[False]} is undirected, and cannot be mined with directed "
            "ones: pass directed=False, or give its edges directions"
        )
