"""pandas, polars and Arrow frames, arrays and Parquet files as tables, a column at a time."""

from __future__ import annotations

import io
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.tables import onehot
from fiwa.readers.tables.table import Cells, Table, factorize_cells, joined, side_by_side
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import tidy
from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s
from mining.data.dataset import Dataset

_ALL = slice(None)

_Entries = tuple[list[Any], Int64s, Int64s]
"""A column's distinct values, then the code and the row of each of its cells."""


class Frame(Table):
    """A table whose columns are fetched when they are needed, so that no matrix is ever built.

    `nonzero` gives the cells of all the columns, where there is a quicker way than one by one.
    `dtypes` has the columns' types, where `fetch` may give a list, which has none.
    """

    def __init__(
        self,
        name: str,
        header: Sequence[Hashable],
        size: int,
        fetch: Callable[[int, slice], Any],
        nonzero: Callable[[], onehot.Nonzero] | None = None,
        dtypes: Sequence[Any] = (),
    ) -> None:
        super().__init__(name, ["" if n is None else n for n in map(tidy, header)], size)
        self._fetch, self._nonzero, self._dtypes = fetch, nonzero, dtypes
        self._found: dict[tuple[int, bool], Cells] = {}
        self.has_header = list(header) != list(range(len(header)))

    def as_onehot(self) -> Dataset | None:
        """The transactions, if each column has a name and holds only True, False, 0, 1 or NaN."""
        if self._nonzero is None or not self.header or "" in self.header:
            return None
        true = onehot.true_cells(self._nonzero(), self.size, len(self.header))
        return None if true is None else onehot.dataset_of(self.header, *true.rows())

    def head(self, column: int) -> list[Any]:
        if cells := self._found.get((column, True)):
            first = cells.codes[: np.searchsorted(cells.rows, HEAD)].tolist()
            return list(map(cells.values.__getitem__, first))
        values, codes, _ = _entries(self._fetch(column, slice(HEAD)), zeros=True)
        return [value for code in codes.tolist() if (value := tidy(values[code])) is not None]

    def float_type(self, column: int) -> Callable[[float], Any]:
        from mining.weights.narrow import float_type

        if self._dtypes:
            return float_type(self._dtypes[column])
        return float_type(getattr(self._fetch(column, slice(HEAD)), "dtype", ""))

    def _cells(self, columns: Sequence[int], zeros: bool) -> Cells:
        if len(columns) == 1:  # a column that is looked at alone is about to be read too
            key = columns[0], zeros
            return self._found.get(key) or self._found.setdefault(key, self._column(*key))
        # Columns keep their values apart, since True, 1 and 1.0 are equal but are spelt apart.
        columns = sorted(columns)
        parts = [self._found.get((n, zeros)) or self._column(n, zeros) for n in columns]
        if all(len(part.rows) == self.size for part in parts):
            return side_by_side(parts, columns)
        cells = joined(parts)
        return cells.where(np.argsort(cells.rows, kind="stable"))

    def _column(self, column: int, zeros: bool) -> Cells:
        distinct, codes, rows = _entries(self._fetch(column, _ALL), zeros)
        return Cells(distinct, codes, rows, np.full(len(rows), column)).map(tidy)


def library_of(data: object) -> str:
    """The package that defines an object's class or, for a subclass, a base of it."""
    packages = [kind.__module__.partition(".")[0] for kind in type(data).__mro__]
    known = ("pandas", "polars", "pyarrow", "scipy", "numpy", "narwhals")
    return next((package for package in packages if package in known), "")


def index_labels(data: Any, size: int) -> NDArray[Any] | None:
    """The labels of the index, if the data is of pandas and has `size` rows."""
    index: Any = getattr(data, "index", None)
    if library_of(index) != "pandas" or len(data) != size:
        return None
    # NumPy would turn an index of times into numbers.
    return np.array(index if index.dtype.kind in "iu" else index.astype(object))


def as_frame(data: Any, name: str = "the frame") -> Frame | None:
    """A frame or a two-dimensional array as a table; None for anything else."""
    library = library_of(data)
    if library == "numpy" and getattr(data.dtype, "names", None) and data.ndim == 1:
        fields = data.dtype.names
        return Frame("the array", fields, len(data), lambda n, rows: data[fields[n]][rows])
    if library == "numpy" and data.ndim == 2:
        array = np.asarray(data)
        whole = partial(onehot.nonzero_in_matrix, array) if onehot.is_numeric(array.dtype) else None
        return Frame(
            "the array", range(array.shape[1]), len(array), lambda n, rows: array[rows, n], whole
        )
    if library == "pandas" and getattr(data, "ndim", 0) == 2:
        columns = cache(lambda: [column for _, column in data.items()])
        whole = partial(onehot.nonzero_in_pandas, data) if onehot.holds_numbers(data) else None

        def fetch(column: int, rows: slice) -> Any:
            return columns()[column] if rows is _ALL else data.iloc[rows, column]

        return Frame(name, data.columns.tolist(), len(data), fetch, whole)
    kind = type(data).__name__
    if library and kind in ("DataFrame", "LazyFrame", "Table", "RecordBatch"):
        if kind == "RecordBatch":
            data = import_extra("pyarrow", "frames").table(data)
        narwhals = import_extra("narwhals", "frames")
        try:
            frame = narwhals.from_native(data.collect() if kind == "LazyFrame" else data)
        except narwhals.exceptions.DuplicateError:
            raise FiwaError(f"{name} has two columns with the same name") from None
        return _from_narwhals(name, frame)
    return None


def _from_narwhals(name: str, frame: Any) -> Frame:
    names = [name for name in frame.columns if not name.startswith("__index_level_")]
    dtypes = list(map(frame.schema.get, names))

    def fetch(column: int, rows: slice = _ALL) -> Any:
        series = frame[names[column]]
        return _plain(series if rows is _ALL else series[rows])

    def whole() -> onehot.Nonzero:
        return onehot.nonzero_in_columns(map(fetch, range(len(names))), len(names))

    return Frame(
        name, names, len(frame), fetch, whole if all(map(_is_exact, dtypes)) else None, dtypes
    )


def read_parquet(source: Source) -> Table:
    """The table in a Parquet file."""
    arrow = import_extra("pyarrow", "frames")
    try:
        file = import_extra("pyarrow.parquet", "frames").ParquetFile(io.BytesIO(source.read()))
        cells = file.metadata.num_rows * file.metadata.num_columns
        Budget().check(8 * cells, f"unpacking {source.name}", "split it into smaller files")
        table = file.read()
        table.validate(full=True)
        frame = as_frame(table, source.name)
    except FiwaError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise source.error(f"a damaged or incomplete Parquet file: {error}") from None
    return frame  # type: ignore[return-value]


def _is_exact(dtype: Any) -> bool:
    return bool(dtype.is_integer() or dtype.is_float() or dtype.is_boolean())


def _plain(series: Any) -> Any:
    """A narwhals series as an array where that keeps its values as they are, or else as a list."""
    exact = _is_exact(series.dtype)
    is_fine = getattr(series.dtype, "time_unit", "") == "ns"
    if is_fine and library_of(series.to_native()) == "polars":  # whose lists drop nanoseconds
        return times if _has_nanoseconds(times := series.to_numpy()) else series.to_list()
    try:
        return series.to_numpy() if exact and not series.null_count() else series.to_list()
    except (ValueError, OverflowError) as error:
        raise FiwaError(f"the column {series.name!r} cannot be read: {error}") from None


def _has_nanoseconds(times: Any) -> bool:
    return bool(np.any(times[~np.isnat(times)].view(np.int64) % 1000))


def _entries(column: Any, zeros: bool) -> _Entries:
    if hasattr(getattr(column, "dtype", None), "fill_value"):
        sparse = column.array
        if tidy(sparse.fill_value) is None or not (zeros or sparse.fill_value):
            values, codes, rows = _entries(sparse.sp_values, zeros)
            return values, codes, sparse.sp_index.indices[rows].astype(np.int64)
        column = np.asarray(sparse)
    if onehot.is_numeric(getattr(column, "dtype", None)):
        array = np.asarray(column)
        rows = np.arange(len(array)) if zeros else np.flatnonzero(array)
        distinct, codes = np.unique(array[rows], return_inverse=True)
        return distinct.tolist(), codes, rows
    dtype = getattr(column, "dtype", None)
    is_arrow_text = (
        getattr(dtype, "type", None) is str and getattr(dtype, "storage", "") == "pyarrow"
    )
    if is_arrow_text or hasattr(dtype, "categories"):  # pandas numbers these with no objects.
        codes, distinct = column.factorize()
        rows = np.flatnonzero(codes >= 0)
        return distinct.tolist(), codes[rows].astype(np.int64, copy=False), rows
    if isinstance(column, np.ndarray) and column.dtype in ("M8[ns]", "m8[ns]"):  # listed as ints
        is_fine = _has_nanoseconds(column)
        column = list(column) if is_fine else column.astype(f"{column.dtype.kind}8[us]")
    cells = column if isinstance(column, list) else column.tolist()
    return *factorize_cells(cells), np.arange(len(cells))
