"""How many terms a circuit has, in all and by length.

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

from fiwa_runtime import jit
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int32s, Int64s, offsets_of
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.folding import fold
from mining.results.circuit.structure import FREE, Circuit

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
    check_fits(int(starts[-1]))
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
    fold(circuit, table.starts, UNBOUNDED, (table.terms, cap), _add_capped)


def _add_capped(cells: tuple[Integers, int], at: int, letter: int, source: int) -> None:
    terms, cap = cells
    terms[at] = min(terms[at] + terms[source], cap)
