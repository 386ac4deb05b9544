"""Sum the paths round cycles by taking states out one at a time: Gauss's method, with a star."""

from collections.abc import Container, Mapping
from heapq import heapify, heappop, heappush
from typing import Generic, NamedTuple

from automata.core.numbered import Vector
from semiring.protocol import K, Semiring


class Pivot(NamedTuple, Generic[K]):
    """A state as it was taken out: the star of its loop, and its edges to the states left."""

    state: int
    star: K
    sources: Vector[K]
    targets: Vector[K]


def eliminate(
    edges: Mapping[int, Vector[K]], semiring: Semiring[K], *, last: Container[int] = ()
) -> list[Pivot[K]]:
    """Take out every state, replacing each path i → k → j by an edge E[i,k] E[k,k]* E[k,j].

    Needs the star of each loop met; does not need commutativity. O(n³) operations at worst, and
    far fewer on sparse graphs, as the state that adds fewest edges goes first (Markowitz's rule).
    The states in `last` wait for all the others.
    """
    plus, times = semiring.plus, semiring.times
    targets = {state: dict(row) for state, row in edges.items()}
    sources: dict[int, dict[int, K]] = {state: {} for state in edges}
    for source, row in edges.items():
        for target, weight in row.items():
            sources[target][source] = weight

    def cost(state: int) -> tuple[bool, int]:
        return state in last, len(sources[state]) * len(targets[state])

    heap = [(cost(state), state) for state in edges]
    heapify(heap)
    pivots = []
    while heap:
        noted, state = heappop(heap)
        if state not in targets or noted != cost(state):
            continue
        before, after = sources.pop(state), targets.pop(state)
        before.pop(state, None)
        star = semiring.star(after.pop(state)) if state in after else semiring.one
        for target in after:
            del sources[target][state]
        for source, entering in before.items():
            row, through = targets[source], times(entering, star)
            del row[state]
            for target, leaving in after.items():
                weight = times(through, leaving)
                row[target] = plus(row[target], weight) if target in row else weight
                sources[target][source] = row[target]
        for neighbour in before | after:
            heappush(heap, (cost(neighbour), neighbour))
        pivots.append(Pivot(state, star, before, after))
    return pivots


def substitute(vector: Vector[K], pivots: list[Pivot[K]], semiring: Semiring[K]) -> Vector[K]:
    """The vector v·E*, given the pivots of E."""
    plus, times, zero = semiring.plus, semiring.times, semiring.zero
    x = dict(vector)
    for state, star, _, targets in pivots:
        if state in x:
            leaving = times(x[state], star)
            for target, weight in targets.items():
                x[target] = plus(x.get(target, zero), times(leaving, weight))
    for state, star, sources, _ in reversed(pivots):
        entering = semiring.sum(times(x[source], weight) for source, weight in sources.items())
        x[state] = times(plus(x.get(state, zero), entering), star)
    return x
