"""Number the distinct rows of a table, by hashing."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from automata.core.numbering import mixed, slots_for
from fiwa_runtime.arrays import Int32s, Int64Table
from fiwa_runtime.jit import Kernel


def distinct(*columns: NDArray[Any]) -> tuple[Int32s, Int32s]:
    """A number for each row of some columns of integers, and the first row that has each number.

    >>> [part.tolist() for part in distinct(np.array([7, 5, 7, 7]), np.array([0, 0, 0, 1]))]
    [[0, 1, 0, 2], [0, 1, 3]]
    """
    rows = np.stack(columns, axis=1, dtype=np.int64)
    numbers, firsts = np.empty(len(rows), np.int32), np.empty(len(rows), np.int32)
    slots = np.zeros(slots_for(len(rows)), np.int32)
    count = _distinct.suited_to(rows.size)(rows, numbers, firsts, slots)
    return numbers, firsts[:count]


@Kernel
def _distinct(rows: Int64Table, numbers: Int32s, firsts: Int32s, slots: Int32s) -> int:
    """A slot holds one more than the first row of its kind, so that 0 is an empty slot."""
    count, mask, width = 0, len(slots) - 1, rows.shape[1]
    for row in range(len(rows)):
        code = 0
        for column in range(width):
            code = mixed(code, rows[row, column])
        while True:
            other, column = slots[code & mask] - 1, 0
            if other < 0:
                slots[code & mask], firsts[count], numbers[row] = row + 1, row, count
                count += 1
                break
            while column < width and rows[row, column] == rows[other, column]:
                column += 1
            if column == width:
                numbers[row] = numbers[other]
                break
            code += 1
    return count
