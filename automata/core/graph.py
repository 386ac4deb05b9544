"""The algorithms that look only at where the transitions lead, for every semiring.

Each is one kernel. A small graph is held in lists, on which the kernel runs as plain Python, and a
large one in arrays, on which it runs compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, ParamSpec, TypeVar

from automata.core import lazy
from fiwa_runtime.jit import Kernel, worth_compiling

P = ParamSpec("P")
R = TypeVar("R")

SWEEPS = 8
"""How many passes `useful` tries, down and up in turn. A topological order needs one."""


class Graph(NamedTuple):
    """Node p has the edges `starts[p]` to `starts[p + 1]`, and edge e leads to `targets[e]`."""

    starts: lazy.Int64s
    targets: lazy.Int32s

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.starts) - 1

    def zeros(self, size: int, dtype: str = "int32") -> Any:
        """Room for a kernel's work: an array, or a list if the graph is `Small`."""
        import numpy as np

        return np.zeros(size, dtype)

    def like(self, numbers: Iterable[int]) -> Any:
        """Some numbers in such an array or list."""
        import numpy as np

        return numbers if isinstance(numbers, np.ndarray) else np.fromiter(numbers, np.int32)

    def run(self, kernel: Kernel[P, R]) -> Callable[P, R]:
        """The form of a kernel that suits this graph."""
        return kernel.suited_to(len(self.starts) + len(self.targets))


class Small(Graph):
    """A graph held in lists."""

    __slots__ = ()

    def zeros(self, size: int, dtype: str = "int32") -> Any:
        return [0] * size

    def like(self, numbers: Iterable[int]) -> Any:
        return numbers

    def run(self, kernel: Kernel[P, R]) -> Callable[P, R]:
        return kernel.plain


def graph_of(rows: Iterable[Iterable[int]]) -> Graph:
    """The graph in which each node has the targets of its row."""
    starts: Any = [0]
    targets: Any = []
    for row in rows:
        targets += row
        starts.append(len(targets))
    if worth_compiling(len(starts) + len(targets)):
        import numpy as np

        return Graph(np.array(starts, np.int64), np.array(targets, np.int32))
    return Small(starts, targets)


def as_list(numbers: Any) -> list[int]:
    """A kernel's result, for plain Python to loop over."""
    return numbers if type(numbers) is list else numbers.tolist()


def search(graph: Graph, roots: Iterable[int]) -> tuple[lazy.Int32s, lazy.Int32s]:
    """The nodes reached from some distinct roots, breadth first, and the level of every node.

    The roots are at level 1, and what is not reached is at level 0. Linear time.
    """
    queue, levels = graph.zeros(graph.size), graph.zeros(graph.size)
    return queue[: graph.run(_search)(graph, graph.like(roots), queue, levels)], levels


@Kernel
def _search(graph: Graph, roots: lazy.Int32s, queue: lazy.Int32s, levels: lazy.Int32s) -> int:
    starts, targets = graph.starts, graph.targets
    done = found = 0
    for root in roots:
        queue[found], levels[root] = root, 1
        found += 1
    while done < found:
        node = queue[done]
        done += 1
        for edge in range(starts[node], starts[node + 1]):
            target = targets[edge]
            if not levels[target]:
                queue[found], levels[target] = target, levels[node] + 1
                found += 1
    return found


def useful(graph: Graph, roots: Iterable[int], goals: Iterable[int]) -> lazy.Int32s:
    """The nodes, in order, that lie on a path from a root to one of some distinct goals.

    A few sweeps over the nodes find those that lead to a goal, in most graphs. Any other graph is
    reversed and searched, so the time is linear.
    """
    size, goals = len(graph.starts) - 1, graph.like(goals)
    marks, nodes = graph.zeros(size), graph.zeros(size)
    if not graph.run(_sweep)(graph, goals, marks):
        marks = search(reverse(graph)[0], goals)[1]
    return nodes[: graph.run(_flood)(graph, graph.like(roots), marks, nodes)]  # type: ignore[no-any-return]


@Kernel
def _flood(graph: Graph, roots: lazy.Int32s, marks: lazy.Int32s, nodes: lazy.Int32s) -> int:
    """List the marked nodes that the roots lead to, and count them. Their marks become -1.

    They are visited in order, which suits the cache. Only those behind the place reached are
    stacked, in `nodes`.
    """
    starts, targets, count = graph.starts, graph.targets, 0
    for root in roots:
        if marks[root]:
            marks[root] = -1
    for place in range(len(marks)):
        height, nodes[0] = 1 if marks[place] < 0 else 0, place
        while height:
            height -= 1
            node = nodes[height]
            for edge in range(starts[node], starts[node + 1]):
                target = targets[edge]
                if marks[target] > 0:
                    marks[target] = -1
                    if target < place:
                        nodes[height] = target
                        height += 1
    for node in range(len(marks)):
        if marks[node] < 0:
            nodes[count] = node
            count += 1
    return count


@Kernel
def _sweep(graph: Graph, goals: lazy.Int32s, marks: lazy.Int32s) -> bool:
    """Mark the nodes that lead to a goal, and say whether all of them have been found."""
    starts, targets, size = graph.starts, graph.targets, len(marks)
    for goal in goals:
        marks[goal] = 1
    left = size - len(goals)
    for sweep in range(SWEEPS):
        before = left
        for place in range(size):
            node = place if sweep & 1 else size - 1 - place
            if not marks[node]:
                for edge in range(starts[node], starts[node + 1]):
                    if marks[targets[edge]]:
                        marks[node], left = 1, left - 1
                        break
        if left == before or not left:
            return True
    return False


def reverse(graph: Graph, size: int | None = None) -> tuple[Graph, lazy.Int32s]:
    """The graph with its edges turned round, and the old number of each edge.

    This is a stable counting sort of the edges by their targets, which lie below `size`.
    """
    size, count = graph.size if size is None else size, len(graph.targets)
    back, edges = (
        type(graph)(graph.zeros(size + 1, "int64"), graph.zeros(count)),
        graph.zeros(count),
    )
    graph.run(_reverse)(graph, back, edges)
    return back, edges


@Kernel
def _reverse(graph: Graph, back: Graph, edges: lazy.Int32s) -> None:
    starts, targets, ends, sources = graph.starts, graph.targets, back.starts, back.targets
    for target in targets:
        ends[target] += 1
    for node in range(1, len(ends)):
        ends[node] += ends[node - 1]
    node = len(starts) - 1
    for edge in range(len(targets) - 1, -1, -1):  # Each row fills from its end down to its start.
        while starts[node] > edge:
            node -= 1
        place = ends[targets[edge]] - 1
        ends[targets[edge]], sources[place], edges[place] = place, node, edge


def subgraph(graph: Graph, nodes: lazy.Int32s, numbers: lazy.Int32s) -> tuple[Graph, lazy.Int32s]:
    """The rows of some distinct nodes, and the old number of each edge that is left.

    A target q becomes `numbers[q]`, and its edge goes if that is negative.
    """
    starts, room = graph.zeros(len(nodes) + 1, "int64"), len(graph.targets)
    part, edges = Graph(starts, graph.zeros(room)), graph.zeros(room)
    graph.run(_select)(graph, nodes, numbers, part, edges)
    return Graph(starts, part.targets[: starts[-1]]), edges[: starts[-1]]


@Kernel
def _select(
    graph: Graph, nodes: lazy.Int32s, numbers: lazy.Int32s, part: Graph, edges: lazy.Int32s
) -> None:
    count = 0
    for place in range(len(nodes)):
        for edge in range(graph.starts[nodes[place]], graph.starts[nodes[place] + 1]):
            if numbers[graph.targets[edge]] >= 0:
                part.targets[count], edges[count] = numbers[graph.targets[edge]], edge
                count += 1
        part.starts[place + 1] = count
