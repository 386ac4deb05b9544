"""Data that is in memory: lists, frames, arrays, sparse matrices, datasets and indexes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fiwa.readers.options import FOR_FILES, Options
from fiwa.readers.reading import LAYOUT_NAMES, Reading
from fiwa.readers.tables.frames import as_frame, index_labels, library_of
from fiwa.readers.tables.opening import memory_table
from fiwa.readers.tabular import from_tables
from fiwa_runtime.errors import FiwaError
from mining.data.dataset import Dataset, Stored, labelled, labels_of
from mining.data.encoding import is_padding
from mining.data.naming import of_kind


def from_memory(data: Any, options: Options) -> Iterable[Reading]:
    """The one reading of an object."""
    data = of_kind(data, "itemset")
    if isinstance(data, Dataset | Stored):
        options.refuse_all_but([], "a Dataset or an Index")
        return [Reading(data if isinstance(data, Dataset) else data.to_dataset(), "a dataset")]
    options.refuse_all_but(options.given(*FOR_FILES), "data in memory")
    if hasattr(type(data), "to_delayed") and hasattr(data, "ndim"):
        raise FiwaError(
            "a Dask frame or array is not in memory: pass data.compute(), "
            "or leave it on its cluster with fiwa.mine(data, client=client)"
        )
    if library_of(data) == "scipy":
        return [Reading(_from_sparse(data, options), LAYOUT_NAMES["onehot"])]
    if (frame := as_frame(_with_index_columns(data, options))) is not None:
        [reading] = from_tables([frame], options)
    else:
        [reading] = _from_rows(_rows(data), options)
    if (labels := labels_of(reading.dataset)).ids is None:
        labelled(reading.dataset, labels._replace(ids=index_labels(data, len(reading.dataset))))
    return [reading]


def _with_index_columns(data: Any, options: Options) -> Any:
    """A pandas frame with the levels of its index that the options name as columns."""
    if library_of(data) != "pandas" or getattr(data, "ndim", 0) != 2:
        return data
    named = (*options.id, *options.item)
    levels = [name for name in named if name in data.index.names and name not in data]
    return data.reset_index(levels) if levels else data


def _from_rows(rows: Any, options: Options) -> Iterable[Reading]:
    are_records = isinstance(rows, list | tuple) and rows and isinstance(rows[0], Mapping)
    if not are_records and options in (Options(), Options(layout="basket")):
        return [Reading(Dataset(rows), LAYOUT_NAMES["basket"])]
    named = any(isinstance(name, str) for name in (*options.id, *options.item, *options.ignore))
    if options.header is None and not (named or any(isinstance(x, str) for x, _ in options.bins)):
        options = replace(options, header=False)
    return from_tables([memory_table(rows)], options)


def _rows(data: Any) -> Any:
    """A column as a list. In a column, a missing list is an empty transaction."""
    if library_of(data) in ("pandas", "polars", "pyarrow"):
        for method in ("to_pylist", "to_list"):
            if hasattr(data, method):
                return [() if _is_missing(row) else row for row in getattr(data, method)()]
    if isinstance(data, np.ndarray) and data.ndim == 0:
        return data.item()
    return data


def _is_missing(row: Any) -> bool:
    return not isinstance(row, Iterable) and is_padding(row)


def _from_sparse(matrix: Any, options: Options) -> Dataset:
    """Each row has the numbers of the columns in which it is above zero."""
    options.refuse_all_but(["layout"] * (options.layout == "onehot"), "a sparse matrix")
    if getattr(matrix, "ndim", 0) != 2 or matrix.dtype.kind not in "biuf":
        raise FiwaError("a sparse matrix must have two dimensions and hold real numbers")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    rows.data[rows.data != rows.data] = 0  # NaN is a missing value
    rows.eliminate_zeros()
    if (negative := rows.data < 0).any():
        at = int(negative.argmax())
        row = np.searchsorted(rows.indptr, at, "right") - 1
        raise FiwaError(f"row {row}, column {rows.indices[at]} is {rows.data[at]}: not a quantity")
    items, codes = np.unique(rows.indices, return_inverse=True)
    return Dataset.from_arrays(items.tolist(), rows.indptr, codes)
