"""The true cells of a frame or a matrix, found by NumPy with no Python step for each cell."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, islice
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.numbering import factorize
from fiwa_runtime import jit
from mining.data.arrays import Int64s, offsets_of
from mining.data.dataset import Dataset

Nonzero: TypeAlias = Iterator[tuple[Int64s, NDArray[Any] | None]]
"""Places and values that include every cell but the zeros. No values: they are all True."""


class Places(NamedTuple):
    """Some cells of a table, each as row · width + column, rising."""

    places: Int64s
    height: int
    width: int

    @classmethod
    def of(cls, parts: Sequence[Int64s], height: int, width: int) -> Places:
        """The cells of some parts, which list the cells of each row from left to right."""
        places = np.concatenate([np.empty(0, np.int64), *parts])
        is_rising = (places[1:] > places[:-1]).all()
        return cls(places if is_rising else _sorted(places, width), height, width)

    def rows(self) -> tuple[Int64s, Int64s]:
        """Where the cells of each row start, and the column of each cell."""
        rows = self.places // max(self.width, 1)
        return offsets_of(np.bincount(rows, minlength=self.height)), self.places - rows * self.width


def _sorted(places: Int64s, width: int) -> Int64s:
    """A counting sort by row."""
    rows, ordered = places // width, np.empty_like(places)
    _deal.suited_to(len(places))(places, rows, offsets_of(np.bincount(rows)), ordered)
    return ordered


@jit.Kernel
def _deal(places: Int64s, rows: Int64s, free: Int64s, ordered: Int64s) -> None:
    """Put each place in the next free slot of its row."""
    for n in range(len(places)):
        ordered[free[rows[n]]] = places[n]
        free[rows[n]] += 1


def dataset_of(header: Sequence[Hashable], offsets: Int64s, columns: Int64s) -> Dataset:
    """The rows whose true cells are in some columns. Its items keep the order of the header."""
    used = np.flatnonzero(np.bincount(columns))
    codes = np.zeros(len(header), np.int64)
    items, codes[used] = factorize([header[column] for column in used.tolist()])
    return Dataset.from_arrays(items, offsets, codes[columns])


def true_cells(nonzero: Nonzero, height: int, width: int) -> Places | None:
    """The cells that are True or 1; or None as soon as one is neither a truth value nor NaN."""
    parts = []
    for places, values in nonzero:
        if values is not None:
            if not is_numeric(values.dtype):
                return None
            is_true = values == 1
            if not (is_true | (values == 0) | (values != values)).all():
                return None
            places = places[is_true]
        parts.append(places)
    return Places.of(parts, height, width)


def holds_numbers(frame: Any) -> bool:
    """Whether the first columns of a pandas frame are of truth values or numbers."""
    return all(column.dtype.kind in "biuf" for column in islice(_column_arrays(frame), 100))


def nonzero_in_pandas(frame: Any) -> Nonzero:
    """The cells of a pandas frame. A sparse frame is never made dense."""
    first = next(iter(_column_arrays(frame)), None)
    if first is not None and is_numeric(first.dtype) and len(set(frame.dtypes)) == 1:
        return nonzero_in_matrix(frame.to_numpy())
    return nonzero_in_columns(_column_arrays(frame), frame.shape[1])


def nonzero_in_matrix(matrix: NDArray[Any]) -> Nonzero:
    """The cells of a NumPy matrix, visited in the order that memory has them."""
    height, width = matrix.shape
    by_columns = matrix.flags.f_contiguous
    flat = matrix.ravel("F" if by_columns else "C")
    places = found = np.flatnonzero(flat)
    if by_columns and height:
        columns = found // height
        places = (found - columns * height) * width + columns
    yield places, None if matrix.dtype == bool else flat[found]


def nonzero_in_columns(columns: Iterable[Any], width: int) -> Nonzero:
    """The cells of some columns, dense or sparse."""
    position = 0
    for dtype, alike in groupby(map(_nonzero_rows, columns), lambda column: column[1].dtype):
        rows, values = zip(*alike, strict=True)
        positions = np.repeat(np.arange(position, position + len(rows)), list(map(len, rows)))
        places = np.concatenate(rows, dtype=np.int64) * width + positions
        found = np.concatenate(values)
        yield (places[found], None) if dtype == np.bool_ else (places, found)
        position += len(rows)


def _column_arrays(frame: Any) -> Iterable[Any]:
    """The columns of a pandas frame, as NumPy's arrays or as pandas' own."""
    # The private way spares a Series for each column, which takes longer than mining does.
    quickly = getattr(frame, "_iter_column_arrays", None)
    return quickly() if quickly else (column.values for _, column in frame.items())


def is_numeric(dtype: Any) -> bool:
    """Whether a type is NumPy's, and for truth values or real numbers."""
    return isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def _nonzero_rows(column: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    if hasattr(column, "sp_index"):
        fill = column.fill_value
        if fill is False or (isinstance(fill, Real | np.bool_) and not fill):
            return column.sp_index.indices, column.sp_values
    if is_numeric((values := np.asarray(column)).dtype):
        return (rows := np.flatnonzero(values)), values[rows]
    return np.arange(len(values)), np.asarray(column, object)
