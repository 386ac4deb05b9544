"""Keep the states that lie on a path from an initial state to a final one."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from automata.core.numbered import Arc, Numbered
from semiring.protocol import K
from series.words import letter_key

Neighbours = Callable[[int], Iterable[int]]
Ways: TypeAlias = dict[int, tuple[int, Arc[K] | None]]
"""For each state, the length of a path and its first transition; 0 and None for no transition."""


def trim(wfa: Numbered[K]) -> Numbered[K]:
    """The accessible and co-accessible part. Any semiring; two searches, in linear time."""
    accessible = reachable(wfa.initial, wfa.targets)
    useful = set(accessible).intersection(reachable(wfa.final, _sources(wfa)))
    return wfa if len(useful) == len(wfa) else wfa.restricted(sorted(useful))


def _sources(wfa: Numbered[K]) -> Neighbours:
    """The states from which one transition leads to a given state, if they are not final."""
    sources: dict[int, list[int]] = {}
    for state, row in enumerate(wfa.arcs):
        if state not in wfa.final:
            for _, target, _ in row:
                sources.setdefault(target, []).append(state)
    return lambda state: sources.get(state, ())


def reachable(
    starts: Iterable[int], neighbours: Neighbours, seen: set[int] | None = None
) -> list[int]:
    """The states reached from some others, breadth first. They avoid `seen`, and then join it."""
    found = list(starts)
    seen = set() if seen is None else seen
    seen.update(found)
    for state in found:
        for neighbour in neighbours(state):
            if neighbour not in seen:
                seen.add(neighbour)
                found.append(neighbour)
    return found


def topological_order(size: int, targets: Neighbours) -> list[int] | None:
    """The states, each before its targets, or None if there is a cycle (Kahn's algorithm)."""
    waiting = [0] * size
    for state in range(size):
        for target in targets(state):
            waiting[target] += 1
    order = [state for state, count in enumerate(waiting) if not count]
    for state in order:
        for target in targets(state):
            waiting[target] -= 1
            if not waiting[target]:
                order.append(target)
    return order if len(order) == size else None


def components(targets: Sequence[Iterable[int]]) -> list[list[int]]:
    """The strongly connected components, each before those it leads to (Kosaraju's algorithm).

    networkx has this too, but takes several times as long to build its graph.

    >>> components([[1], [2], [1], [0]])
    [[3], [0], [1, 2]]
    """
    if (order := topological_order(len(targets), targets.__getitem__)) is not None:
        return [[state] for state in order]
    sources: list[list[int]] = [[] for _ in targets]
    for state, row in enumerate(targets):
        for target in row:
            sources[target].append(state)
    placed: set[int] = set()
    found = []
    for root in reversed(_finishing_order(targets)):
        if root not in placed:
            found.append(sorted(reachable([root], sources.__getitem__, placed)))
    return found


def _finishing_order(targets: Sequence[Iterable[int]]) -> list[int]:
    """The states in the order in which a depth-first search leaves them."""
    seen, order = [False] * len(targets), []
    stack = [(-1, iter(range(len(targets))))]
    while stack:
        for target in stack[-1][1]:
            if not seen[target]:
                seen[target] = True
                stack.append((target, iter(targets[target])))
                break
        else:
            order.append(stack.pop()[0])
    return order[:-1]


def acyclic_order(wfa: Numbered[K]) -> list[int] | None:
    """`topological_order` of an automaton's states."""
    return topological_order(len(wfa), wfa.targets)


def ways_out(wfa: Numbered[K]) -> Ways[K]:
    """For each co-accessible state, nearest first, the way to a final state whose word is first."""
    ways: Ways[K] = dict.fromkeys(wfa.final, (0, None))
    for state in reachable(wfa.final, _sources(wfa))[len(wfa.final) :]:
        arcs = (arc for arc in wfa.arcs[state] if arc[1] in ways)
        arc = min(arcs, key=lambda arc: (ways[arc[1]][0], letter_key(arc[0])))
        ways[state] = ways[arc[1]][0] + 1, arc
    return ways
