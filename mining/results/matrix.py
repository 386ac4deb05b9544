"""The matrix of which transactions hold which patterns, from their holders as bits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.errors import import_extra
from fiwa_runtime.jit import Kernel
from mining.data.arrays import ItemsetArrays, offsets_of
from mining.data.bits import BITS, Bits, lowest
from mining.display.preview import how_many
from mining.question import Question
from mining.results.origin import Source

BYTES_PER_ENTRY = 12
"""A value and a column, with the copy that SciPy makes of the columns of a very large matrix."""

KEPT_BYTES = 2**27
"""Up to so many bytes of bits are kept from counting the entries until they are written."""


def holder_matrix(
    source: Source, words: Callable[[], Iterator[ItemsetArrays]], size: int, means: Question
) -> Any:
    """A CSR array with a row for each transaction, and a column for each of `size` words.

    The entries are counted first, so that a matrix that would not fit is refused unmade.
    """
    sparse, budget = import_extra("scipy.sparse", "frames"), means.budget()
    job = f"a matrix of {len(source):,} transactions by {how_many(size)} patterns"
    advice = (
        "use fewer patterns, as with top_k, filter or a target, or a part of the data at a time"
    )

    def batches() -> Iterator[Bits]:
        return (bits for some in words() for bits in source.holder_bits(some, means))

    budget.check(8 * len(source), job, advice)
    places, kept = np.zeros(len(source), np.int64), list[Bits]()
    keeps = 8 * size * (len(source) // BITS + 1) <= KEPT_BYTES
    for bits in batches():
        _deal.suited_to(8 * bits.size)(bits, 0, places, np.empty(0, np.int32))
        budget.check(BYTES_PER_ENTRY * int(places.sum()), job, advice)
        kept += [bits] * keeps
    starts = offsets_of(places)
    columns, places[:], done = np.empty(starts[-1], np.int32), starts[:-1], 0
    for bits in kept if keeps else batches():
        _deal.suited_to(8 * bits.size)(bits, done, places, columns)
        done += len(bits)
    starts = starts.astype(np.int32 if len(columns) < 2**31 else np.int64)
    return sparse.csr_array((np.ones_like(columns), columns, starts), shape=(len(source), size))


@Kernel
def _deal(holders: Bits, first: int, places: Int64s, columns: Int32s) -> None:
    """Write each set's number, from `first` on, at the next place of each of its transactions.

    With no `columns` to write to, this only advances the places, and so counts the entries.
    """
    for number in range(len(holders)):
        for block in range(holders.shape[1]):
            rest = holders[number, block]
            while rest:
                row = block * BITS + lowest(rest)
                if len(columns):
                    columns[places[row]] = first + number
                places[row] += 1
                rest &= rest - 1
