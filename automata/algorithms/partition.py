"""Group the states of a deterministic automaton that have the same future.

The kernels see a number for each arc's letter and weight together, its *label*, and a number for
each state's final weight. So they serve every semiring. A state's arcs are sorted by letter.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from automata.core import lazy
from automata.core.graph import Graph, Small, reverse
from automata.core.numbering import mixed, slots_for
from fiwa_runtime.jit import Kernel


def classes_of(
    graph: Graph, labels: lazy.Int32s, finals: lazy.Int32s, order: lazy.Int32s | None
) -> lazy.Int32s:
    """A number for each state, which two share just if their futures are the same.

    With the states in a topological `order` this takes linear time (Revuz 1992), and without one
    O(m log n) (Hopcroft 1971).
    """
    size, sign = graph.size, graph.run(_sign)
    classes: lazy.Int32s = graph.zeros(size)
    slots = graph.zeros(slots_for(size))
    if order is not None:
        sign(graph, labels, finals, order, classes, classes, slots)
        return classes
    count = sign(graph, labels, finals, graph.like(range(size)), graph.zeros(size), classes, slots)
    if count < size:
        row = graph.zeros(2, "int64")
        row[1] = size
        blocks, members = reverse(type(graph)(row, classes), count)
        p = Partition(classes, members, *map(graph.zeros, [size] * 5))
        most = 1 + max(labels, default=0) if type(graph) is Small else 1 + labels.max(initial=0)
        lists: list[Any] = [graph.zeros(n) for n in (most, most, len(labels))]
        graph.run(_refine)(*reverse(graph), labels, blocks.starts, p, *lists)
    return classes


@Kernel
def _sign(
    graph: Graph,
    labels: lazy.Int32s,
    finals: lazy.Int32s,
    order: lazy.Int32s,
    known: lazy.Int32s,
    classes: lazy.Int32s,
    slots: lazy.Int32s,
) -> int:
    """Number the states, from the last in order, by their final weights and their arcs.

    An arc counts with its label and with what is `known` of its target. Gives how many classes
    there are. `slots` is a hash table of one state of each, plus 1.
    """
    starts, targets, count, mask = graph.starts, graph.targets, 0, len(slots) - 1
    for place in range(len(order) - 1, -1, -1):
        state = order[place]
        start, end, code = starts[state], starts[state + 1], int(finals[state])
        for arc in range(start, end):
            code = mixed(code, (int(labels[arc]) << 32) + (int(known[targets[arc]]) << 1))
        code = mixed(code, 1)
        while True:
            other = slots[code & mask] - 1
            if other < 0:
                slots[code & mask], classes[state] = state + 1, count
                count += 1
                break
            arc, offset = start, starts[other] - start
            if finals[other] == finals[state] and starts[other + 1] == end + offset:
                while (
                    arc < end
                    and labels[arc] == labels[arc + offset]
                    and known[targets[arc]] == known[targets[arc + offset]]
                ):
                    arc += 1
                if arc == end:
                    classes[state] = classes[other]
                    break
            code += 1
    return count


class Partition(NamedTuple):
    """The states in blocks. Block b has `members[firsts[b]:ends[b]]`, the marked ones first."""

    classes: lazy.Int32s
    """The block of each state."""
    members: lazy.Int32s
    places: lazy.Int32s
    """Where each state is in `members`."""
    firsts: lazy.Int32s
    ends: lazy.Int32s
    marked: lazy.Int32s
    """How many states of each block are marked."""
    touched: lazy.Int32s
    """The blocks that have marked states."""


@Kernel
def _refine(
    back: Graph,
    arcs: lazy.Int32s,
    labels: lazy.Int32s,
    blocks: lazy.Int64s,
    p: Partition,
    met: lazy.Int32s,
    heads: lazy.Int32s,
    links: lazy.Int32s,
) -> None:
    """Split the blocks until each label leads a block into one block. `back` has `arcs` reversed.

    Every first block serves as a splitter. Hopcroft leaves one out, which is right only when no
    transition is missing (Valmari and Lehtinen 2008). The arcs that enter a splitter are chained by
    label, in `heads` and `links`, which hold one more than each arc's number.
    """
    count, splitter = len(blocks) - 1, 0
    starts, sources, members, classes = back.starts, back.targets, p.members, p.classes
    firsts, ends = p.firsts, p.ends
    for block in range(count):
        firsts[block], ends[block] = blocks[block], blocks[block + 1]
    for place in range(len(members)):
        p.places[members[place]] = place
    while splitter < count < len(members):
        kinds = 0
        for place in range(firsts[splitter], ends[splitter]):
            for arc in range(starts[members[place]], starts[members[place] + 1]):
                block = classes[sources[arc]]
                if ends[block] - firsts[block] == 1:  # A single state cannot be split.
                    continue
                label = labels[arcs[arc]]
                if not heads[label]:
                    met[kinds] = label
                    kinds += 1
                links[arc], heads[label] = heads[label], arc + 1
        for kind in range(kinds):
            link, heads[met[kind]], touched = heads[met[kind]], 0, 0
            while link:
                touched, link = _mark(p, sources[link - 1], touched), links[link - 1]
            for place in range(touched):
                count = _split(p, p.touched[place], count)
        splitter += 1


def _mark(p: Partition, state: int, touched: int) -> int:
    """Move a state to the marked part of its block. Gives how many blocks are touched now."""
    block = p.classes[state]
    place, front = p.places[state], p.firsts[block] + p.marked[block]
    other = p.members[front]
    p.members[place], p.places[other], p.members[front], p.places[state] = (
        other,
        place,
        state,
        front,
    )
    p.marked[block] += 1
    if p.marked[block] > 1:
        return touched
    p.touched[touched] = block
    return touched + 1


def _split(p: Partition, block: int, count: int) -> int:
    """Part the marked states from the others. The smaller half is the new block, `count`."""
    first, middle, end = p.firsts[block], p.firsts[block] + p.marked[block], p.ends[block]
    p.marked[block] = 0
    if middle == end:
        return count
    if middle - first <= end - middle:
        p.firsts[count], p.ends[count], p.firsts[block] = first, middle, middle
    else:
        p.firsts[count], p.ends[count], p.ends[block] = middle, end, middle
    for place in range(p.firsts[count], p.ends[count]):
        p.classes[p.members[place]] = count
    return count + 1


def representatives(
    graph: Graph, classes: lazy.Int32s, root: int
) -> tuple[lazy.Int32s, lazy.Int32s]:
    """The first state of each class, breadth first from a root, and each class's place there."""
    chosen, numbers = graph.zeros(graph.size), graph.zeros(graph.size)
    return chosen[: graph.run(_choose)(graph, classes, root, chosen, numbers)], numbers


@Kernel
def _choose(
    graph: Graph, classes: lazy.Int32s, root: int, chosen: lazy.Int32s, numbers: lazy.Int32s
) -> int:
    starts, targets, done, found = graph.starts, graph.targets, 0, 1
    chosen[0] = root
    while done < found:
        for arc in range(starts[chosen[done]], starts[chosen[done] + 1]):
            group = classes[targets[arc]]
            if not numbers[group] and group != classes[root]:
                chosen[found], numbers[group] = targets[arc], found
                found += 1
        done += 1
    return found
