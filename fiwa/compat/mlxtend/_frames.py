"""One-hot frames in, frozensets out."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from automata.core import collector
from fiwa.compat.mlxtend._errors import MissingAttributeError
from fiwa.readers.tables.onehot import Places, nonzero_in_pandas
from fiwa_runtime.errors import FiwaError, import_extra
from mining.data.arrays import Int64s, ItemsetArrays, as_tuples

MANY_OBJECTS = 50_000


def require_frame(df: Any, name: str) -> None:
    """Refuse anything but a pandas frame."""
    if not isinstance(df, import_extra("pandas", "frames").DataFrame):
        kind = f"{type(df).__module__.partition('.')[0]} {type(df).__name__}"
        raise MissingAttributeError(f"{name} must be a pandas DataFrame, not a {kind}")


def read_one_hot(df: Any, null_values: bool, name: str = "df") -> tuple[Places, Places]:
    """The true cells and the missing cells. A sparse frame is never made dense."""
    require_frame(df, name)
    true, missing = list[Int64s](), list[Int64s]()
    for places, values in nonzero_in_pandas(df):
        if values is None:
            true.append(places)
            continue
        absent = import_extra("pandas", "frames").isna(values)
        if absent.any() and not null_values:
            raise FiwaError(
                "NaN values are not permitted in the DataFrame when null_values=False. "
                f"The first is {_cell(df, places[absent].min())}."
            )
        missing.append(places[absent])
        places, values = places[~absent], values[~absent]
        if len(wrong := np.flatnonzero((values != 1) & (values != 0))):
            first = wrong[places[wrong].argmin()]
            raise FiwaError(
                f"The allowed values for a DataFrame are True, False, 0, 1{', NaN' * null_values}. "
                f"Found value {values[first : first + 1].tolist()[0]!r} {_cell(df, places[first])}."
            )
        true.append(places[values == 1])
    return Places.of(true, *df.shape), Places.of(missing, *df.shape)


def _cell(df: Any, place: np.integer) -> str:
    row, column = divmod(int(place), df.shape[1])
    label, name = df.index[row : row + 1].tolist()[0], df.columns.tolist()[column]
    return f"in row {label!r}, column {name!r}"


def column_names(df: Any) -> tuple[Any, ...]:
    """The labels of the columns, which must differ if they are to be items."""
    if df.columns.has_duplicates:
        twice = df.columns[df.columns.duplicated()].tolist()[0]
        raise FiwaError(f"two columns are called {twice!r}: merge them or rename one")
    return tuple(df.columns.tolist())


def frozensets(itemsets: ItemsetArrays) -> list[frozenset[Any]]:
    """Each itemset as a frozenset of its items."""
    return list(map(frozenset, as_tuples(itemsets)))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Stop the garbage collector, which would walk over millions of new sets again and again."""
    with collector.collector_paused():
        yield
        if gc.get_count()[0] > MANY_OBJECTS and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()  # together they move everything to the oldest generation, unvisited
