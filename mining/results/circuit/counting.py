"""How many terms a circuit has, in all and by length.

Each answer is one pass over the nodes. The pass is tried in 64-bit integers that stop at CAP; an
answer below CAP is exact, and otherwise the pass is made again, uncompiled, in Python's own
integers with no cap.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime import jit
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int32s, Int64s, offsets_of
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.structure import FREE, Circuit

CAP = 2**61

WIDE = 32
"""A table by length with more cells than this for each node and arc is worth some work to avoid."""

Integers: TypeAlias = NDArray[Any]
"""An array of int64, or of Python integers."""


class Depths(NamedTuple):
    """The length of each node's shortest and longest term. With no term, `longest` is -1."""

    shortest: Int32s
    longest: Int32s


class LengthTable(NamedTuple):
    """Node `v` has `terms[starts[v] + n]` terms of length `firsts[v] + n`, as far as its row goes.

    A row holds only the lengths that can add up, with a path from the root, to a wanted length.
    """

    starts: Int64s
    firsts: Int64s
    lacking: Int64s
    """For each node, the letters still wanted after its free letters and the longest path to it."""
    terms: Int64s

    def row(self, node: int) -> list[int]:
        """A node's numbers of terms, from length 0 on."""
        held: list[int] = self.terms[self.starts[node] : self.starts[node + 1]].tolist()
        return [0] * int(self.firsts[node]) + held if held else []

    def cell(self, node: int, length: int) -> int:
        """A node's number of terms of one length."""
        at = self.starts.item(node) + length - self.firsts.item(node)
        return self.terms.item(at) if self.starts[node] <= at < self.starts[node + 1] else 0


def depths(circuit: Circuit) -> Depths:
    """The range of lengths below each node."""
    found = Depths(*np.empty((2, len(circuit.counts)), np.int32))
    _measure.suited_to(len(circuit.letters))(circuit, found)
    return found


def count(circuit: Circuit, lengths: Lengths, *, exact: bool = True) -> int:
    """The number of non-empty terms of these lengths. Unless `exact`, it may stop near CAP."""
    if not allows_all(circuit, lengths):
        return sum(by_length(circuit, lengths, exact=exact))
    return int(sizes(circuit, exact=exact)[-1]) - int(circuit.counts[-1] > 0)


def allows_all(circuit: Circuit, lengths: Lengths) -> bool:
    """Whether every non-empty term has one of these lengths."""
    if lengths.least <= 1 and lengths.most == UNBOUNDED:
        return True
    shortest, longest = (int(depth[-1]) for depth in depths(circuit))
    return lengths.least <= max(shortest, 1) and longest <= lengths.most


def sizes(circuit: Circuit, *, exact: bool = True) -> Integers:
    """Each node's number of terms, the empty one included."""
    if jit.worth_compiling(steps := len(circuit.letters)):
        capped = np.empty(len(circuit.counts), np.int64)
        _add_up.suited_to(steps)(circuit, capped, CAP)
        if not exact or capped[-1] < CAP:
            return capped
    free, starts, children = _without_free(circuit)
    found: list[int] = []
    for node, count in enumerate(circuit.counts.tolist()):
        below = sum(map(found.__getitem__, children[starts[node] : starts[node + 1]]))
        found.append(((count > 0) + below) << free[node])
    return np.array(found, object)


def by_length(circuit: Circuit, lengths: Lengths, *, exact: bool = True) -> list[int]:
    """The number of non-empty terms of each length from 0 on, with 0 for the lengths not wanted.

    A long path with a term at every node has many lengths below a node and only one above it. Such
    a circuit is counted from the root down.
    """
    least, most = max(lengths.least, 1), lengths.most
    table, added = _layout(circuit, Lengths(least, most)), 0
    if is_wide(circuit, table.starts[-1]):
        mirror = _reversed(circuit)
        other = _layout(mirror, Lengths(min(least + 1, UNBOUNDED), min(most + 1, UNBOUNDED)))
        if other.starts[-1] < table.starts[-1]:
            circuit, table, added = mirror, other, 1
    row = _filled(circuit, table, least + added, exact).row(circuit.root)[added:]
    return [0] * min(least, len(row)) + row[least:]


def length_table(circuit: Circuit, lengths: Lengths, *, exact: bool = True) -> LengthTable:
    """Each node's number of terms of each length; exact where the root's `lengths` draw on it."""
    return _filled(circuit, _layout(circuit, lengths), lengths.least, exact)


def row_widths(circuit: Circuit, lengths: Lengths) -> Int64s:
    """How many cells each node would have in `length_table`."""
    return np.diff(_layout(circuit, lengths).starts)


def is_wide(circuit: Circuit, cells: int) -> bool:
    """Whether a table by length of so many cells is out of proportion to its circuit."""
    return cells > WIDE * (len(circuit.counts) + len(circuit.letters))


def binomials(n: int, most: int) -> list[int]:
    """The numbers of subsets of n things, by size up to `most`.

    >>> binomials(4, 3)
    [1, 4, 6, 4]
    """
    row = [1]
    for size in range(min(n, most)):
        row.append(row[-1] * (n - size) // (size + 1))
    return row


def _layout(circuit: Circuit, lengths: Lengths) -> LengthTable:
    """The table's rows, with no terms yet."""
    below, nodes = depths(circuit), len(circuit.counts)
    above = Depths(np.full(nodes, UNBOUNDED, np.int32), np.full(nodes, -1, np.int32))
    _measure_paths.suited_to(len(circuit.letters))(circuit, above)
    lacking = lengths.least - above.longest.astype(np.int64)
    firsts = np.maximum(below.shortest, lacking)
    lasts = np.minimum(below.longest, lengths.most - above.shortest)
    widths = np.maximum(lasts - firsts + 1, 0) * (above.longest >= 0)
    return LengthTable(offsets_of(widths), firsts, lacking, np.empty(0, np.int64))


def _filled(circuit: Circuit, table: LengthTable, least: int, exact: bool) -> LengthTable:
    """The table with its terms. If `exact`, none that the root has from `least` on is capped."""
    cells, widths = int(table.starts[-1]), np.diff(table.starts)
    steps = len(circuit.letters) + int(np.diff(circuit.starts) @ widths)
    check_fits(cells)
    if jit.worth_compiling(steps):
        table = table._replace(terms=np.zeros(cells, np.int64))
        _add_up_by_length.suited_to(steps)(circuit, table, CAP)
        if not exact or max(table.row(circuit.root)[least:], default=0) < CAP:
            return table
        # A Python integer takes five words, and the average cell has under half the total's bits.
        bits = int(sizes(circuit)[-1]).bit_length() if cells > len(circuit.letters) else 0
        check_fits(cells * (5 + bits // 128))
    table = table._replace(terms=np.zeros(cells, object))
    _add_up_rows(circuit, table)
    return table


def _add_up_rows(circuit: Circuit, table: LengthTable) -> None:
    """`_add_up_by_length` in Python's integers: a row at a time, and all free letters at once."""
    starts, firsts, terms = table.starts.tolist(), table.firsts.tolist(), table.terms
    free, arcs, children = _without_free(circuit)
    subsets = cache(lambda n, most: np.array(binomials(n, most), object))
    for node in np.flatnonzero(np.diff(table.starts)).tolist():
        row = terms[starts[node] : starts[node + 1]]
        row[0] = int(circuit.counts[node] > 0 and firsts[node] == 0)
        for child in children[arcs[node] : arcs[node + 1]]:
            shift = firsts[child] + 1 - firsts[node]
            below = terms[starts[child] : starts[child + 1]][max(-shift, 0) :]
            target = row[max(shift, 0) :][: len(below)]
            target += below[: len(target)]
        if free[node]:
            ways, without = subsets(free[node], len(row) - 1), row.copy()
            for at in np.flatnonzero(without).tolist():
                target = row[at + 1 : at + len(ways)]
                target += ways[1 : len(target) + 1] * without[at]


def _without_free(circuit: Circuit) -> tuple[list[int], list[int], list[int]]:
    """Each node's number of free letters, and the `starts` and `children` of the other arcs."""
    has_child = circuit.children != FREE
    starts = offsets_of(has_child)[circuit.starts]
    free = np.diff(circuit.starts - starts)
    return free.tolist(), starts.tolist(), circuit.children[has_child].tolist()


def _reversed(circuit: Circuit) -> Circuit:
    """A circuit whose terms have the same lengths plus one: every path is read backwards.

    The old root holds the only count, and a new root has an arc to each node that had one.
    """
    root, ends = circuit.root, np.flatnonzero(circuit.counts)
    is_free, owners = circuit.children == FREE, root - circuit.owners()
    sources = np.r_[np.where(is_free, owners, root - circuit.children), [root + 1] * len(ends)]
    children = np.r_[np.where(is_free, FREE, owners), root - ends].astype(np.int32)
    order = np.lexsort([children, sources])
    counts = np.zeros(root + 2, np.int64)
    counts[0] = 1
    starts = offsets_of(np.bincount(sources.astype(np.int64), minlength=root + 2))
    return Circuit(counts, starts, np.zeros_like(children), children[order])


def check_fits(numbers: int) -> None:
    """Refuse a table of so many numbers if it would not fit in memory."""
    Budget().check(8 * numbers, "counting patterns by length", "set max_len, or iterate over them")


@Kernel
def _measure(circuit: Circuit, found: Depths) -> None:
    for node in range(len(circuit.counts)):
        shortest, longest = (0, 0) if circuit.counts[node] else (UNBOUNDED, -1)
        free = 0
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            child = circuit.children[natural(arc)]
            if child == FREE:
                free += 1
            elif found.longest[natural(child)] >= 0:
                shortest = min(shortest, found.shortest[child] + 1)
                longest = max(longest, found.longest[child] + 1)
        found.shortest[node] = shortest
        found.longest[node] = longest + free if longest >= 0 else -1


@Kernel
def _measure_paths(circuit: Circuit, above: Depths) -> None:
    """The least and most letters on a path from the root to each node, its free ones included."""
    above.shortest[-1] = above.longest[-1] = 0
    for node in range(len(circuit.counts) - 1, -1, -1):
        if above.longest[node] < 0:
            continue
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            child = circuit.children[natural(arc)]
            if child == FREE:
                above.longest[node] += 1
            else:
                above.shortest[child] = min(above.shortest[child], above.shortest[node] + 1)
                above.longest[child] = max(above.longest[child], above.longest[node] + 1)


@Kernel
def _add_up(circuit: Circuit, sizes: Int64s, cap: int) -> None:
    """Evaluate the circuit with every letter and every count replaced by 1."""
    for node in range(len(circuit.counts)):
        size = 1 if circuit.counts[node] else 0
        for arc in range(circuit.starts[node + 1] - 1, circuit.starts[node] - 1, -1):
            child = circuit.children[natural(arc)]
            size = min(size + (size if child == FREE else sizes[child]), cap)
        sizes[node] = size


@Kernel
def _add_up_by_length(circuit: Circuit, table: LengthTable, cap: int) -> None:
    """Evaluate the circuit with every letter replaced by x and every count by 1."""
    starts, firsts, terms = table.starts, table.firsts, table.terms
    for node in range(len(circuit.counts)):
        row, end = starts[node], starts[node + 1]
        if row == end:
            continue
        terms[row] = 1 if circuit.counts[node] and firsts[node] == 0 else 0
        # Only the cells from `needed` to `filled` matter, and each free letter moves both up.
        needed, filled = row + table.lacking[node] - firsts[node], row
        for arc in range(circuit.starts[node + 1] - 1, circuit.starts[node] - 1, -1):
            child = circuit.children[natural(arc)]
            if child == FREE:
                needed, filled = needed + 1, min(filled + 1, end - 1)
                for at in range(filled, max(needed - 1, row), -1):
                    terms[natural(at)] = min(terms[natural(at)] + terms[natural(at - 1)], cap)
            else:
                shift = row - firsts[node] + firsts[child] + 1 - starts[child]
                for at in range(
                    max(starts[child] + shift, row), min(starts[child + 1] + shift, end)
                ):
                    terms[natural(at)] = min(terms[natural(at)] + terms[natural(at - shift)], cap)
                    filled = max(filled, at)
