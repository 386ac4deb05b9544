"""Put the nodes of a graph in order: topologically, or by strongly connected component."""

from __future__ import annotations

from collections.abc import Iterable

from automata.core import lazy
from automata.core.graph import Graph, as_list, graph_of
from fiwa_runtime.jit import Kernel


def topological_order(graph: Graph) -> lazy.Int32s | None:
    """The nodes, each before its targets, or None if there is a cycle (Kahn's algorithm)."""
    order, waiting = graph.zeros(graph.size), graph.zeros(graph.size)
    return order if graph.run(_sort)(graph, order, waiting) == graph.size else None


@Kernel
def _sort(graph: Graph, order: lazy.Int32s, waiting: lazy.Int32s) -> int:
    starts, targets = graph.starts, graph.targets
    done = found = 0
    for target in targets:
        waiting[target] += 1
    for node in range(len(order)):
        if not waiting[node]:
            order[found] = node
            found += 1
    while done < found:
        node = order[done]
        done += 1
        for edge in range(starts[node], starts[node + 1]):
            target = targets[edge]
            waiting[target] -= 1
            if not waiting[target]:
                order[found] = target
                found += 1
    return found


def ranked(graph: Graph) -> tuple[lazy.Int32s, lazy.Int32s]:
    """The nodes by strongly connected component, each before those it leads to, and their ranks.

    A node's rank is where its component starts in that order. Linear time (Tarjan 1972).
    """
    size = graph.size
    order, ranks, lows, path = (graph.zeros(size) for _ in range(4))
    graph.run(_rank)(graph, order, ranks, lows, path, graph.zeros(size, "int64"))
    return order, ranks


@Kernel
def _rank(
    graph: Graph,
    order: lazy.Int32s,
    ranks: lazy.Int32s,
    lows: lazy.Int32s,
    path: lazy.Int32s,
    edges: lazy.Int64s,
) -> None:
    """Tarjan's stack grows from the front of `order`, while components fill it from the back.

    A node on the stack has its height there in `ranks`, and in `lows` the least height that it
    reaches. `lows` is 0 before a node is visited, and above every height once it is ranked.
    """
    starts, targets, size = graph.starts, graph.targets, len(order)
    height, placed = 0, size
    for root in range(size):
        depth = 0 if lows[root] else 1
        path[0] = root
        while depth:
            node = path[depth - 1]
            if not lows[node]:
                order[height], edges[depth - 1] = node, starts[node]
                height += 1
                ranks[node] = lows[node] = height
            edge = edges[depth - 1]
            while edge < starts[node + 1] and lows[targets[edge]]:
                lows[node] = min(lows[node], lows[targets[edge]])
                edge += 1
            if edge < starts[node + 1]:
                edges[depth - 1], path[depth] = edge, targets[edge]
                depth += 1
                continue
            depth -= 1
            if lows[node] == ranks[node]:
                rank = placed - (height - ranks[node] + 1)
                while placed > rank:
                    height, placed = height - 1, placed - 1
                    member = order[height]
                    order[placed], ranks[member], lows[member] = member, rank, size + 1


def components(rows: Iterable[Iterable[int]]) -> list[list[int]]:
    """The strongly connected components of `graph_of(rows)`, each before those it leads to.

    >>> components([[1], [2], [1], [0]])
    [[3], [0], [1, 2]]
    """
    graph = graph_of(rows)
    if (order := topological_order(graph)) is not None:
        return [[node] for node in as_list(order)]
    found: dict[int, list[int]] = {}
    for node, rank in enumerate(as_list(ranked(graph)[1])):
        found.setdefault(rank, []).append(node)
    return [found[rank] for rank in sorted(found)]
