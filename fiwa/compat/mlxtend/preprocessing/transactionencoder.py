"""`mlxtend.preprocessing.TransactionEncoder`. It works with scikit-learn and does not need it."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fiwa.compat.mlxtend._errors import MissingAttributeError, MissingKeyError
from fiwa_runtime.errors import FiwaError, MissingExtraError, import_extra
from fiwa_runtime.memory import Budget
from mining.data.arrays import ItemsetArrays, as_tuples, offsets_of, row_numbers, sort_rows
from mining.data.encoding import encode, sorted_codes
from mining.options import one_of

__all__ = ["TransactionEncoder"]


class TransactionEncoder:
    """Turns lists of items into a one-hot array, and back. None and NaN are padding, not items.

    After `fit`, `columns_` lists the items in order and `columns_mapping_` gives their positions.

    >>> encoder = TransactionEncoder()
    >>> encoder.fit_transform([["tea", "milk"], ["tea", None]]).tolist(), encoder.columns_
    ([[True, True], [False, True]], ['milk', 'tea'])
    """

    columns_: list[Any]
    columns_mapping_: dict[Any, int]
    _output: str | None = None

    def fit(self, X: Iterable[Iterable[Any]], y: Any = None) -> Self:
        """Learn the items. `y` is there for pipelines, and is not used."""
        return self._learn(_rows(X))

    def transform(self, X: Iterable[Iterable[Any]], sparse: bool = False) -> Any:
        """A boolean array with a row for each transaction; with `sparse`, a CSR matrix."""
        self._require_fitted()
        return self._table(_rows(X), X, sparse)

    def fit_transform(self, X: Iterable[Iterable[Any]], sparse: bool = False) -> Any:
        """`fit` and `transform`, in one pass over X."""
        rows = _rows(X)
        return self._learn(rows)._table(rows, X, sparse)

    def inverse_transform(self, array: Any) -> list[list[Any]]:
        """The transactions of a one-hot array, frame or sparse matrix."""
        self._require_fitted()
        table = array.tocsr().sorted_indices() if hasattr(array, "tocsr") else np.asarray(array)
        if table.shape == (0,):
            return []
        if table.shape[1:] != (len(self.columns_),):
            raise FiwaError(f"expected {len(self.columns_)} columns, not the shape {table.shape}")
        rows, codes = table.nonzero()
        sizes = np.bincount(rows, minlength=table.shape[0])
        items = tuple(self.columns_)
        arrays = ItemsetArrays(items, offsets_of(sizes), codes.astype(np.int32), sizes)
        return list(map(list, as_tuples(arrays)))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """`columns_` as an array."""
        self._require_fitted()
        return np.fromiter(self.columns_, object, len(self.columns_))

    def set_output(self, *, transform: str | None = None) -> Self:
        """Have `transform` return a "pandas" or a "polars" frame, or the "default" array."""
        if transform is not None:
            self._output = one_of(transform, ("default", "pandas", "polars"), "transform")
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The encoder has no parameters."""
        return {}

    def set_params(self, **params: Any) -> Self:
        """The encoder has no parameters."""
        if params:
            raise FiwaError(f"Invalid parameter {next(iter(params))!r}: {self!r} has none")
        return self

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def __sklearn_clone__(self) -> Self:
        return type(self)().set_output(transform=self._output)

    def __sklearn_tags__(self) -> Any:
        utils = sys.modules["sklearn.utils"]  # only scikit-learn asks
        return utils.Tags(None, utils.TargetTags(required=False), utils.TransformerTags())

    def _learn(self, rows: ItemsetArrays) -> Self:
        self.columns_ = [rows.items[code] for code in sorted_codes(rows.items)]
        self.columns_mapping_ = {item: n for n, item in enumerate(self.columns_)}
        return self

    def _require_fitted(self) -> None:
        if not hasattr(self, "columns_"):
            raise MissingAttributeError("this TransactionEncoder is not fitted yet: call fit first")

    def _table(self, rows: ItemsetArrays, given: Any, sparse: Any) -> Any:
        if unknown := [item for item in rows.items if item not in self.columns_mapping_]:
            raise MissingKeyError(f"the item {unknown[0]!r} was not in the data given to fit")
        columns = np.array([self.columns_mapping_[item] for item in rows.items], np.int32)
        rows = rows._replace(items=tuple(self.columns_), codes=columns[rows.codes])
        shape, output = (len(rows.counts), len(self.columns_)), self._output or _global_output()
        # A pipeline passes its targets in the place of `sparse`.
        if np.ndim(sparse) == 0 and sparse:
            if output != "default":
                raise FiwaError(
                    f'a sparse matrix is no {output} frame: set_output(transform="default")'
                )
            cells = np.ones(len(rows.codes), np.bool_), sort_rows(rows).codes, rows.offsets
            return import_extra("scipy.sparse", "frames").csr_matrix(cells, shape)
        job = f"a dense array of {shape[0]:,} × {shape[1]:,} cells"
        Budget().check(shape[0] * shape[1], job, "pass sparse=True")
        table = np.zeros(shape, np.bool_)
        table[row_numbers(rows), rows.codes] = True
        return table if output == "default" else self._frame(table, given, output)

    def _frame(self, table: NDArray[np.bool_], given: Any, output: str) -> Any:
        if output == "polars":
            names = [str(item) for item in self.columns_]
            return _polars().DataFrame(table, names, orient="row")
        pd = import_extra("pandas", "frames")
        index = given.index if isinstance(given, pd.Series) else None
        return pd.DataFrame(table, index, self.get_feature_names_out(), copy=False)


def _rows(transactions: Any) -> ItemsetArrays:
    is_table = isinstance(transactions, np.ndarray) and transactions.ndim == 2
    return encode(transactions.tolist() if is_table else transactions)


def _polars() -> Any:
    """polars is in none of the extras for users: whoever asks for its frames brings it."""
    try:
        return import_module("polars")
    except ImportError as error:
        raise MissingExtraError("polars is not installed: run pip install polars") from error


def _global_output() -> str:
    sklearn = sys.modules.get("sklearn")
    return str(sklearn.get_config()["transform_output"]) if sklearn else "default"
