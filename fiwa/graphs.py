"""`fiwa.mine_graphs`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fiwa.inputs import answered, asked, check_reading
from fiwa.readers.graphs.dispatch import read_graphs
from fiwa.readers.reading import Remembering, carried_over, path_of
from fiwa_runtime.errors import within_memory
from mining.data.dataset import HowRead
from mining.data.naming import require_kind
from mining.kinds.graphs.kind import Graphs
from mining.kinds.graphs.patterns import GraphPatterns
from mining.options import Share
from semiring.protocol import Semiring


@within_memory()
def mine_graphs(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    semiring: Semiring[Any] | None = None,
    weights: Any = None,
    item_weights: Any = None,
    frequent: Callable[[Any], object] | None = None,
    bound: Callable[[Any], object] | None = None,
    score: Callable[[Any], Any] | None = None,
    ceiling: Callable[[Any], Any] | None = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> GraphPatterns | Any:
    """The frequent connected subgraphs of some labelled graphs. A graph counts once.

    A subgraph has at least one edge, and need not be induced. The other options are those of
    `mine`. A pattern's length is its number of edges, and its items are the labels of its nodes.

    Args:
        data: What `read_graphs` takes: a file, a folder, or a list of `Graph`s, of their texts or
            of networkx graphs.
        reading: The options of `read_graphs`.

    >>> graphs = ["a#1 -- b -- c -- #1", "c -- a -- b -- d"]
    >>> [(str(graph), n) for graph, n in mine_graphs(graphs, min_count=2, target="maximal")]
    [('a#1 -- b, #1 -- c', 2)]
    """
    arguments = dict(locals())
    check_reading(mine_graphs, read_graphs, reading)
    question = asked(Graphs, arguments)
    read = Remembering(read_alike, HowRead(reading, path_of(data)))
    return answered(Graphs(read_any(data, **reading)), question, arguments, read)


def read_any(data: Any, /, **reading: Any) -> Any:
    """Graphs in the form that `Graphs` takes."""
    require_kind(data, "graph")
    return read_graphs(data, **reading)


def read_alike(how: HowRead, data: Any, /, **reading: Any) -> Any:
    """Other graphs for a result, with the labels and the directions of the mined data."""
    return read_any(data, **carried_over(how, data) | reading)
