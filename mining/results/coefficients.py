"""The table of coefficients of a result in a semiring. Its circuit's counts are places in it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.tracing.kinds import NotCompilable
from fiwa_runtime.tracing.layout import Layout, Shape
from mining.data.arrays import Int64s
from mining.weights.coercion import Values, as_list, as_numbers
from semiring.protocol import Semiring


class Coefficients(NamedTuple):
    """Weights at the places 1, 2, …: objects, numbers, or rows of words that a layout reads."""

    rows: NDArray[Any]
    layout: Layout | None = None

    @classmethod
    def of(cls, weights: Sequence[Any]) -> Coefficients:
        """A table of Python's objects."""
        return cls(np.fromiter(weights, object, len(weights)))

    def weights(self, places: Sequence[int] | Int64s) -> list[Any]:
        """The weights at some places."""
        rows = self._at(places)
        return self.layout.unpack(rows) if self.layout else as_list(rows)

    def array(self, places: Int64s, semiring: Semiring[Any]) -> NDArray[Any]:
        """The same as an array, of numbers if that loses nothing."""
        rows = self._at(places)
        if self.layout:
            return self.layout.columns(rows)
        if rows.dtype == object:
            with suppress(NotCompilable):
                shape = Shape(semiring.zero)
                return shape.array(column.numbers for column in shape.split(rows))
        return rows

    def _at(self, places: Sequence[int] | Int64s) -> NDArray[Any]:
        return np.take(self.rows, np.asarray(places, np.int64) - 1, axis=0)


def ranks_of(keys: Values) -> Int64s:
    """Whole numbers that compare as the keys do.

    >>> ranks_of(["b", "a", "b"]).tolist()
    [1, 0, 1]
    """
    if (numbers := as_numbers(keys)) is not None:
        return np.unique(numbers, return_inverse=True)[1]
    listed, ranks = as_list(keys), np.zeros(len(keys), np.int64)
    order = sorted(range(len(listed)), key=listed.__getitem__)
    ranks[order[1:]] = list(accumulate(int(listed[i] < listed[j]) for i, j in pairwise(order)))
    return ranks
