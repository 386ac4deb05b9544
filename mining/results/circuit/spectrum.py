"""How many terms a circuit has of each length and count: one pass from the root down.

Each node is handed a row: the number of paths of each length that reach it. It adds that row to
the total of its count, and hands it on to its children, one letter longer. Most nodes have one
parent, so they just refer to the parent's row, and note by how much it shifts. A free letter
multiplies a row by 1 + x, and the nodes that refer to one row share that product too.
The pass is linear in the root's arcs, so threads each take some of those and add up their totals.
"""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime import cpython, jit
from fiwa_runtime.intrinsics import LANES, natural
from fiwa_runtime.native.declared import intrinsic
from fiwa_runtime.threads import run_together
from mining.data.arrays import Int32s, Int64s
from mining.options import Lengths
from mining.results.circuit.counting import CAP, Integers, check_fits
from mining.results.circuit.structure import FREE, Circuit

FIRST_WIDTH = 64 + LANES
SMALL, LARGE = 500_000, 2**23
"""The cells that the pass first tries: SMALL, unless there are more arcs than that.

SMALL stays under the 4 MB from which NumPy asks for huge pages, which are slow to clear.
"""

ARCS_PER_THREAD, ARCS_PER_COUNT, MOST_THREADS = 2**17, 64, 4
"""Each thread has a total for every count, and visits again the nodes that it shares."""

WIDEST_SHARED = 4 * LANES
"""A product is kept for others up to this size. A long run of free letters would fill memory."""

TOO_FEW_ROWS, TOO_NARROW = -1, -2

Add: TypeAlias = Callable[[Integers, int, int, int], None]
"""`add(cells, at, start, size)` adds so many cells from `start` on to those from `at` on."""


class _Rows(NamedTuple):
    """Row r is the `width` cells from `r * width` on. Row 0 stands for none."""

    cells: Int64s
    width: int
    end: int
    """No length from here on is wanted, and those cells may hold anything."""
    spare: Int32s
    """A stack of the rows that are not in use. Entry 0 is its height."""
    of_count: Int32s
    low: Int32s
    high: Int32s
    """A node's row is 0 but from `low` to `high`. Few lengths reach most, so that is short."""
    users: Int32s
    """How many nodes and rows refer to each row."""
    products: Int32s
    """For each row, the row that is 1 + x times it, if that has been made."""
    of_node: Int32s
    shifts: Int32s


class _Paths(NamedTuple):
    """A node's view of a row: `size` cells from `start` on, for the lengths from `shortest` on."""

    start: int
    size: int
    shortest: int


class _Share(NamedTuple):
    """The paths whose first arc's number leaves this remainder. The empty path goes with 0."""

    remainder: int
    modulus: int


def spectrum(circuit: Circuit, lengths: Lengths, threads: int = 1) -> dict[tuple[int, int], int]:
    """For each length and count, the number of non-empty terms that have them."""
    if (greatest := circuit.counts.max()) <= 4 * len(circuit.counts):
        counts = np.arange(greatest + 1)
    else:  # They are too far apart to index an array, so their ranks stand for them.
        counts, ranks = np.unique(circuit.counts, return_inverse=True)
        circuit = circuit._replace(counts=ranks)
    least, arcs = max(lengths.least, 1), len(circuit.letters)
    worthwhile = 1 + arcs // max(ARCS_PER_THREAD, ARCS_PER_COUNT * len(counts))
    for exact in (False, True) if jit.worth_compiling(LANES * arcs) else (True,):
        shares = 1 if exact else min(threads, MOST_THREADS, worthwhile)
        fill = partial(_filled, circuit, len(counts), lengths.most + 1, exact, shares)
        met, table = _totals(run_together(fill, shares, take_part=True), counts, least)
        if table.max(initial=0) < CAP:
            break
    sizes, labels = range(least, least + table.shape[1]), met.tolist()
    if not exact:
        return cpython.build_dict(sizes, labels, table.T)
    return {(sizes[i], labels[j]): table[j, i] for i, j in np.argwhere(table.T).tolist()}


def _totals(passes: list[tuple[_Rows, int]], counts: Int64s, least: int) -> tuple[Int64s, Integers]:
    """The counts that some pass met, and the sum of the passes' rows for each, from `least` on."""
    met = np.flatnonzero(np.any([rows.of_count for rows, _ in passes], axis=0) & (counts > 0))
    table, *others = (
        rows.cells.reshape(-1, rows.width)[rows.of_count[met], least:end]
        for rows, end in sorted(passes, key=lambda each: -each[1])
    )
    for other in others:
        part = table[:, : other.shape[1]]
        np.minimum(part + other, CAP, out=part)
    return counts[met], table


def _filled(
    circuit: Circuit, kinds: int, end: int, exact: bool, shares: int, number: int
) -> tuple[_Rows, int]:
    """The rows after a pass, and what it returns. If room runs out, it starts again with more."""
    share, steps = _Share(number, shares), LANES * len(circuit.letters)
    nodes, width = len(circuit.counts), FIRST_WIDTH
    size = min(2 * nodes + 4, (SMALL if len(circuit.letters) <= SMALL else LARGE) // width)
    while True:
        check_fits(size * width)
        cells = np.zeros(size * width, object if exact else np.int64)
        spare = np.arange(size, 0, -1, dtype=np.int32)
        spare[0] = size - 1
        spans, of_count = np.zeros((4, size), np.int32), np.zeros(kinds, np.int32)
        rows = _Rows(cells, width, end, spare, of_count, *spans, *np.zeros((2, nodes), np.int32))
        if exact:
            outcome = _hand_down(circuit, share, rows, _add_exactly)
        else:
            outcome = _hand_down_capped.suited_to(steps)(circuit, share, rows)
        if outcome == TOO_FEW_ROWS:
            size *= 4
        elif outcome == TOO_NARROW:
            size, width = size // 4 + 2, 4 * width
        else:
            return rows, outcome


@jit.Kernel
def _hand_down_capped(circuit: Circuit, share: _Share, rows: _Rows) -> int:
    return _hand_down(circuit, share, rows, _add_capped)


def _hand_down(circuit: Circuit, share: _Share, rows: _Rows, add: Add) -> int:
    """Fill the rows of the counts. Returns how much of their width is used, or what ran out."""
    root = rows.of_node[-1] = _new_row(rows)
    rows.cells[root * rows.width], rows.low[root], rows.high[root] = 1, 0, 1
    used = 0
    for number in range(len(circuit.counts) - 1, -1, -1):
        node = natural(number)
        if rows.of_node[node] == 0:
            continue
        row, shift = natural(rows.of_node[node]), rows.shifts[node]
        first, end = natural(circuit.starts[node]), circuit.starts[natural(node + 1)]
        while first < end and circuit.children[first] == FREE:
            if rows.spare[0] < 1 or min(rows.high[row] + 1, rows.end) + LANES > rows.width:
                return TOO_FEW_ROWS if rows.spare[0] < 1 else TOO_NARROW
            row, first = _with_free_letter(rows, row, add), natural(first + 1)
        longer, is_root = _paths(rows, row, shift + 1), node == len(circuit.counts) - 1
        used = max(used, longer.shortest + longer.size)
        if used + LANES > rows.width:
            return TOO_NARROW
        for arc in range(first, end):
            if rows.spare[0] < 1:
                return TOO_FEW_ROWS
            if is_root and arc % share.modulus != share.remainder:
                continue
            child = natural(circuit.children[natural(arc)])
            if circuit.starts[child] == circuit.starts[natural(child + 1)]:
                _add_to_total(rows, circuit.counts[child], longer, add)
            elif rows.of_node[child] == 0:
                rows.of_node[child], rows.shifts[child] = row, shift + 1
                rows.users[row] += 1
            else:
                _add_to_row(rows, _own_row(rows, child, add), longer, add)
        if rows.spare[0] < 1:
            return TOO_FEW_ROWS
        if not (is_root and share.remainder):
            _add_to_total(rows, circuit.counts[node], _paths(rows, row, shift), add)
        _release(rows, row)
    return min(used, rows.end)


def _with_free_letter(rows: _Rows, row: int, add: Add) -> int:
    """Exchange a reference to a row for one to 1 + x times that row."""
    product = natural(rows.products[row])
    if product == 0:
        if rows.users[row] == 1:
            _add_to_row(rows, row, _paths(rows, row, 1), add)
            return row
        product = _new_row(rows)
        _add_to_row(rows, product, _paths(rows, row, 0), add)
        _add_to_row(rows, product, _paths(rows, row, 1), add)
        if rows.high[row] - rows.low[row] < WIDEST_SHARED:
            rows.products[row] = product
        else:
            rows.users[product] = 0
    rows.users[product] += 1
    _release(rows, row)
    return product


def _paths(rows: _Rows, row: int, shift: int) -> _Paths:
    """The paths in a row, with so many more letters, as far as they are wanted."""
    shortest, end = min(rows.low[row] + shift, rows.end), min(rows.high[row] + shift, rows.end)
    return _Paths(row * rows.width + rows.low[row], end - shortest, shortest)


def _add_to_total(rows: _Rows, count: int, paths: _Paths, add: Add) -> None:
    if rows.of_count[natural(count)] == 0:
        rows.of_count[count] = _new_row(rows)
    total = rows.of_count[natural(count)]
    add(rows.cells, total * rows.width + paths.shortest, paths.start, paths.size)


def _add_to_row(rows: _Rows, row: int, paths: _Paths, add: Add) -> None:
    """The paths may be a view of this same row."""
    add(rows.cells, row * rows.width + paths.shortest, paths.start, paths.size)
    rows.low[row] = min(rows.low[row], paths.shortest)
    rows.high[row] = max(rows.high[row], paths.shortest + paths.size)


def _own_row(rows: _Rows, node: int, add: Add) -> int:
    """The row of a node that is still to be visited. It is copied if it is a parent's."""
    row = natural(rows.of_node[node])
    if rows.shifts[node] == 0:
        return row
    own = _new_row(rows)
    _add_to_row(rows, own, _paths(rows, row, rows.shifts[node]), add)
    _release(rows, row)
    rows.of_node[node], rows.shifts[node] = own, 0
    return own


def _new_row(rows: _Rows) -> int:
    row = natural(rows.spare[natural(rows.spare[0])])
    rows.spare[0] -= 1
    rows.low[row], rows.high[row], rows.users[row] = rows.width, 0, 1
    return row


def _release(rows: _Rows, row: int) -> None:
    """Drop a reference to a row. A row that has none left drops its own to its product."""
    rows.users[row] -= 1
    while row and rows.users[row] == 0:
        for length in range(rows.low[row], rows.high[row]):
            rows.cells[natural(row * rows.width + length)] = 0
        rows.spare[0] += 1
        rows.spare[natural(rows.spare[0])] = row
        product, rows.products[row] = rows.products[row], 0
        row = natural(product)
        rows.users[row] -= row > 0


def _add_exactly(cells: Integers, at: int, start: int, size: int) -> None:
    cells[at : at + size] += cells[start : start + size]


def _add_capped(cells: Integers, at: int, start: int, size: int) -> None:
    """Whole vectors, the last first. What they take in beyond the `size` is 0, or unwanted."""
    done = (size - 1) & -LANES
    while done >= 0:
        _add_lanes(cells, at + done, start + done)
        done -= LANES


_VECTOR = f"<{LANES} x i64>"


@intrinsic(f"""
    %to = getelementptr i64, ptr %cells, i64 %at
    %from = getelementptr i64, ptr %cells, i64 %start
    %x = load {_VECTOR}, ptr %to, align 8
    %y = load {_VECTOR}, ptr %from, align 8
    %sum = add {_VECTOR} %x, %y
    %capped = call {_VECTOR} @llvm.smin.v{LANES}i64({_VECTOR} %sum, {_VECTOR} splat (i64 {CAP}))
    store {_VECTOR} %capped, ptr %to, align 8
    ret void
""")
def _add_lanes(cells: Int64s, at: int, start: int) -> None: ...
