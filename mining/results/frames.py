"""Results as pandas frames that Parquet accepts, though they hold trees, graphs or fractions.

Arrow has no type for such values. Their column holds the objects themselves, in an extension array
that hands Arrow their text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from fiwa_runtime.errors import import_extra
from series.words import Letter

pd = import_extra("pandas", "frames")
extensions = pd.api.extensions


def frame_of(
    noun: str,
    column: str,
    terms: list[tuple[Any, Any]],
    items: Sequence[Letter],
    text: Callable[[Any], str] = str,
) -> Any:
    """A frame of patterns over some items, and of their coefficients, which `text` can write."""
    patterns, values = [pattern for pattern, _ in terms], [k for _, k in terms]
    if patterns and not (isinstance(patterns[0], tuple) and _suits_arrow(items)):
        first = pd.Series(Written(patterns))
    else:
        first = pd.Series(patterns, dtype=object)
    second = pd.Series(values if _suits_arrow(values) else Written(values, text=text))
    return pd.DataFrame({noun: first, column: second})


def _suits_arrow(values: Iterable[Any]) -> bool:
    """Whether Arrow has one type that holds all of some values exactly."""
    values = list(values)
    types = set(map(type, values))
    if types and all(issubclass(kind, tuple | frozenset) for kind in types):
        return _suits_arrow(member for value in values for member in value)
    if types == {int}:
        return all(-(2**63) <= value < 2**63 for value in (min(values), max(values)))
    if types == {int, float}:
        return all(abs(value) <= 2**53 for value in values if type(value) is int)
    modules = ("builtins", "datetime", "decimal", "numpy", "pandas")
    return len(types) <= 1 and all(
        kind.__module__.partition(".")[0] in modules and kind not in (complex, np.ndarray)
        for kind in types
    )


class WrittenDtype(extensions.ExtensionDtype):  # type: ignore[name-defined,misc]
    """It is named as the dtype of objects is, so that a file reads back without fiwa."""

    name, type = "object", object

    @classmethod
    def construct_array_type(cls) -> Any:
        return Written


class Written(extensions.ExtensionArray, extensions.ExtensionScalarOpsMixin):  # type: ignore[name-defined,misc]
    """Python objects that Arrow takes as their text. A tuple becomes a list of texts."""

    dtype = WrittenDtype()

    def __init__(self, values: Iterable[Any], *, text: Callable[[Any], str] | None = None) -> None:
        self._values, self._text = np.fromiter(values, object), text

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> Written:
        return cls(scalars)

    @classmethod
    def _from_factorized(cls, values: Any, original: Written) -> Written:
        return cls(values, text=original._text)

    @classmethod
    def _concat_same_type(cls, parts: Sequence[Written]) -> Written:
        return cls(np.concatenate([part._values for part in parts]), text=parts[0]._text)

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, which: Any) -> Any:
        if pd.api.types.is_integer(which):
            return self._values[which]
        return Written(self._values[self._indexer(which)], text=self._text)

    def __setitem__(self, which: Any, value: Any) -> None:
        self._values[self._indexer(which)] = value

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self._values, dtype)

    def __arrow_array__(self, type: Any = None) -> Any:
        def written(value: Any) -> Any:
            return [*map(written, value)] if isinstance(value, tuple) else str(value)

        texts = map(self._text or written, self._values)
        return import_extra("pyarrow", "frames").array(list(texts), type, mask=self.isna())

    @property
    def nbytes(self) -> int:
        return self._values.nbytes

    def isna(self) -> Any:
        return pd.isna(self._values)

    def copy(self) -> Written:
        return Written(self._values, text=self._text)

    def take(self, indices: Any, *, allow_fill: bool = False, fill_value: Any = None) -> Written:
        taken = extensions.take(self._values, indices, allow_fill=allow_fill, fill_value=fill_value)
        return Written(taken, text=self._text)

    def _indexer(self, which: Any) -> Any:
        return pd.api.indexers.check_array_indexer(self, which)

    def _reduce(self, name: str, *, keepdims: bool = False, **options: Any) -> Any:
        value = getattr(pd.Series(self._values), name)(**options)
        return Written([value], text=self._text) if keepdims else value


Written._add_arithmetic_ops()
Written._add_comparison_ops()
