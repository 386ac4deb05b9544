"""`fiwa.mine_graphs`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fiwa.inputs import check_reading
from fiwa.readers.graphs.dispatch import read_graphs
from fiwa_runtime.errors import within_memory
from mining.kinds.graphs.miner import Graphs
from mining.kinds.graphs.patterns import GraphPatterns
from mining.kinds.words.choice import miner_for
from mining.options import Share
from mining.question import ALGORITHMS, Question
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
    semiring: Semiring[Any] | None = None,
    weights: Iterable[Any] | None = None,
    frequent: Callable[[Any], object] | None = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> GraphPatterns | Any:
    """The frequent connected subgraphs of some labelled graphs. A graph counts once.

    A subgraph has at least one edge, and need not be induced. The thresholds, `top_k`, `threads`
    and `max_memory` are those of `mine`.

    Args:
        data: What `read_graphs` takes: a file, a folder, or a list of `Graph`s, of their texts or
            of networkx graphs.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest edges. Lengths filter the answer: they do not change which patterns are
            closed or maximal.
        max_len: The most edges.
        semiring: With one, the result is a `WeightedPatterns`, and a threshold is optional. A
            coefficient is the ⊕ of the weights of the graphs that hold the pattern.
        weights: One for each graph, in the order they are read; 1 by default.
        frequent: An anti-monotone test on coefficients, as in `mine_weighted`.
        algorithm: "plain" Python, "compiled", or "auto": compiled unless the data is tiny.
        reading: The options of `read_graphs`.

    >>> graphs = ["a#1 -- b -- c -- #1", "c -- a -- b -- d"]
    >>> [(str(graph), n) for graph, n in mine_graphs(graphs, min_count=2, target="maximal")]
    [('a#1 -- b, #1 -- c', 2)]
    """
    check_reading(mine_graphs, read_graphs, reading)
    question = Question(
        min_support=min_support, min_count=min_count, top_k=top_k, target=target, min_len=min_len,
        max_len=max_len, algorithm=algorithm, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    mine = miner_for(question, ALGORITHMS, semiring, weights, frequent)
    return mine(Graphs(read_graphs(data, **reading)))
