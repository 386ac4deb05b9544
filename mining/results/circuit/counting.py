"""How many terms a circuit has, in all, by length, and by length and count.

Each answer is one pass over the nodes. The pass is tried in 64-bit integers that stop at CAP; an
answer below CAP is exact, and otherwise the same code runs again, uncompiled, on arrays of Python's
own integers with no cap.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int32s, Int64s, offsets_of
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.folding import fold
from mining.results.circuit.structure import FREE, Circuit
from mining.runtime import jit
from mining.runtime.arrays import Int64Table
from mining.runtime.jit import Kernel
from mining.runtime.memory import Budget

CAP = 2**61

Integers: TypeAlias = NDArray[Any]
"""An array of int64, or of Python integers."""


class Depths(NamedTuple):
    """The length of each node's shortest and longest term. With no term, `longest` is -1."""

    shortest: Int32s
    longest: Int32s


class LengthTable(NamedTuple):
    """Node `v` has `terms[starts[v] + n]` terms of length n, as far as its row goes."""

    starts: Int64s
    terms: Int64s

    def row(self, node: int) -> list[int]:
        """A node's numbers of terms, from length 0 on."""
        return self.terms[self.starts[node] : self.starts[node + 1]].tolist()  # type: ignore[no-any-return]


def depths(circuit: Circuit) -> Depths:
    """The range of lengths below each node."""
    found = Depths(*np.empty((2, len(circuit.counts)), np.int32))
    _measure.suited_to(len(circuit.letters))(circuit, found)
    return found


def count(circuit: Circuit, lengths: Lengths, *, exact: bool = True) -> int:
    """The number of non-empty terms of these lengths. Unless `exact`, it may stop near CAP."""
    if lengths.least > 1 or lengths.most != UNBOUNDED:
        table = length_table(circuit, lengths, exact=exact)
        return sum(table.row(circuit.root)[max(lengths.least, 1) :])

    def attempt(run: Callable[..., None], dtype: type, cap: float) -> Integers:
        sizes: Integers = np.empty(len(circuit.counts), dtype)
        run(circuit, sizes, cap)
        return sizes[-1:]

    total = int(_exactly(_add_up, len(circuit.letters), attempt, exact=exact)[0])
    return total - int(circuit.counts[-1] > 0)


def length_table(circuit: Circuit, lengths: Lengths, *, exact: bool = True) -> LengthTable:
    """Each node's number of terms of each length; exact where the root's `lengths` draw on it."""
    starts = offsets_of(np.minimum(depths(circuit).longest, lengths.most) + 1)
    _check_fits(int(starts[-1]))
    table = LengthTable(starts, np.empty(0, np.int64))

    def attempt(run: Callable[..., None], dtype: type, cap: float) -> Integers:
        nonlocal table
        table = LengthTable(starts, np.zeros(starts[-1], dtype))
        table.terms[starts[:-1][circuit.counts > 0]] = 1
        run(circuit, table, cap)
        return table.terms[starts[-2] + lengths.least :]

    steps = len(circuit.letters) + int(np.diff(circuit.starts) @ np.diff(starts))
    _exactly(_add_up_by_length, steps, attempt, exact=exact)
    return table


def spectrum(circuit: Circuit, lengths: Lengths) -> dict[tuple[int, int], int]:
    """For each length and count, the number of non-empty terms that have them."""
    least = max(lengths.least, 1)
    width = min(int(depths(circuit).longest[-1]), lengths.most) + 1
    if width <= least:
        return {}
    counts, kinds = _distinct(circuit.counts)

    def attempt(run: Callable[..., bool], dtype: type, cap: float) -> Integers:
        rows = 64
        while True:
            _check_fits((len(counts) + rows) * width)
            table: Integers = np.zeros((len(counts), width), dtype)
            slots = np.full(len(kinds), -1, np.int32)
            spans = np.full(rows, width, np.int64), np.zeros(rows, np.int64)
            spare = np.arange(rows, dtype=np.int32)
            pool = _Pool(np.zeros((rows, width), dtype), *spans, spare, slots)
            if run(circuit, kinds, pool, table, cap):
                table[counts == 0] = table[:, :least] = 0
                return table
            rows *= 8

    table = _exactly(_hand_down, len(circuit.letters) * width, attempt)
    length, kind = np.nonzero(table.T)
    cells = zip(length.tolist(), counts[kind].tolist(), strict=True)
    return dict(zip(cells, table[kind, length].tolist(), strict=True))


def _distinct(counts: Int64s) -> tuple[Int64s, Int32s]:
    """The distinct counts, rising, and each count's place among them. Sorts only if it must."""
    greatest = int(counts.max())
    if greatest > 4 * len(counts):
        distinct, places = np.unique(counts, return_inverse=True)
        return distinct, places.astype(np.int32)
    present = np.zeros(greatest + 1, np.bool_)
    present[counts] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - np.int32(1))[counts]


def _exactly(
    kernel: Kernel[..., Any],
    steps: int,
    attempt: Callable[[Any, type, float], Integers],
    *,
    exact: bool = True,
) -> Integers:
    if jit.worth_compiling(steps):
        answer = attempt(kernel.suited_to(steps), np.int64, CAP)
        if not exact or (answer < CAP).all():
            return answer
    return attempt(kernel.plain, object, math.inf)


def _check_fits(numbers: int) -> None:
    Budget().check(8 * numbers, "counting patterns by length", "set max_len, or iterate over them")


@Kernel
def _measure(circuit: Circuit, found: Depths) -> None:
    for node in range(len(circuit.counts)):
        shortest, longest = (0, 0) if circuit.counts[node] else (UNBOUNDED, -1)
        free = 0
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            child = circuit.children[arc]
            if child == FREE:
                free += 1
            elif found.longest[child] >= 0:
                shortest = min(shortest, found.shortest[child] + 1)
                longest = max(longest, found.longest[child] + 1)
        found.shortest[node] = shortest
        found.longest[node] = longest + free if longest >= 0 else -1


@Kernel
def _add_up(circuit: Circuit, sizes: Int64s, cap: int) -> None:
    """Evaluate the circuit with every letter and every count replaced by 1."""
    for node in range(len(circuit.counts)):
        size = 1 if circuit.counts[node] else 0
        for arc in range(circuit.starts[node + 1] - 1, circuit.starts[node] - 1, -1):
            child = circuit.children[arc]
            size = min(size + (size if child == FREE else sizes[child]), cap)
        sizes[node] = size


@Kernel
def _add_up_by_length(circuit: Circuit, table: LengthTable, cap: int) -> None:
    """Evaluate the circuit with every letter replaced by x and every count by 1."""
    fold(circuit, table.starts, UNBOUNDED, (table.terms, cap), _add_capped)


def _add_capped(cells: tuple[Integers, int], at: int, letter: int, source: int) -> None:
    terms, cap = cells
    terms[at] = min(terms[at] + terms[source], cap)


class _Pool(NamedTuple):
    """Rows lent to the nodes that the pass has reached from above but not yet visited."""

    rows: Int64Table
    low: Int64s
    high: Int64s
    """A row is 0 but from `low` to `high`. Few lengths reach most nodes, so that is short."""
    spare: Int32s
    slots: Int32s


@Kernel
def _hand_down(circuit: Circuit, kinds: Int32s, pool: _Pool, table: Int64Table, cap: int) -> bool:
    """Pass down the number of paths of each length. False if the pool has too few rows."""
    spare = len(pool.spare) - 1
    slot = pool.slots[-1] = pool.spare[spare]
    pool.rows[slot, 0], pool.low[slot], pool.high[slot] = 1, 0, 1
    for node in range(len(circuit.counts) - 1, -1, -1):
        slot = pool.slots[node]
        if slot < 0:
            continue
        for arc in range(circuit.starts[node], circuit.starts[node + 1]):
            child = node if circuit.children[arc] == FREE else circuit.children[arc]
            if pool.slots[child] < 0:
                if spare == 0:
                    return False
                spare -= 1
                pool.slots[child] = pool.spare[spare]
            _lengthen(pool, pool.slots[child], slot, cap)
        paths, totals = pool.rows[slot], table[kinds[node]]
        for length in range(pool.low[slot], pool.high[slot]):
            totals[length], paths[length] = min(totals[length] + paths[length], cap), 0
        pool.low[slot], pool.high[slot], pool.spare[spare] = len(paths), 0, slot
        spare += 1
    return True


def _lengthen(pool: _Pool, target: int, source: int, cap: int) -> None:
    """Add to one row the paths of another, or its own, each one letter longer."""
    low, high = pool.low[source] + 1, min(pool.high[source] + 1, pool.rows.shape[1])
    for length in range(high - 1, low - 1, -1):
        paths = pool.rows[target, length] + pool.rows[source, length - 1]
        pool.rows[target, length] = min(paths, cap)
    pool.low[target], pool.high[target] = min(pool.low[target], low), max(pool.high[target], high)
