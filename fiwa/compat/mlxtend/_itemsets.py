"""The one miner behind mlxtend's four, and the orders in which they list itemsets."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fiwa.compat.mlxtend._errors import ArgumentError
from fiwa.compat.mlxtend._frames import (
    collector_paused,
    column_names,
    frozensets,
    read_one_hot,
)
from fiwa.compat.mlxtend._nulls import Incomplete
from fiwa_runtime.errors import FiwaError, import_extra
from mining import options
from mining.data.arrays import Int64s, ItemsetArrays, in_parts, row_numbers
from mining.data.dataset import Dataset
from mining.kinds.itemsets.kind import Itemsets
from mining.miner import mine
from mining.question import Question
from mining.results.result import check_fits
from mining.rules.measures import Floats

if TYPE_CHECKING:
    import pandas

_BYTES_PER_SET = 800
_SETS_AT_ONCE = 16384


def mine_frame(
    df: pandas.DataFrame,
    min_support: Any,
    null_values: bool,
    use_colnames: bool,
    max_len: int | None,
    target: str,
    order_of: Callable[[ItemsetArrays, Floats], Int64s],
) -> pandas.DataFrame:
    """The frame of supports and itemsets, in the order that `order_of` gives."""
    _check_support(min_support)
    lengths = options.lengths(None, max_len or None)
    true, missing = read_one_hot(df, bool(null_values))
    names = column_names(df) if use_colnames else range(true.width)
    if len(missing.places):
        table = Incomplete(true, missing)
        itemsets, supports = table.frequent(min_support, lengths.most, maximal=target == "maximal")
    else:
        question = Question(min_support=min_support, target=target, max_len=lengths.most)
        dataset = Dataset.from_arrays(range(true.width), *true.rows())
        found = mine(Itemsets(dataset), question)
        check_fits(found, _BYTES_PER_SET)
        itemsets = found.to_arrays()
        supports = itemsets.counts / true.height
    order = order_of(itemsets, supports)
    named = itemsets._replace(items=tuple(names[column] for column in itemsets.items))  # type: ignore[call-overload]
    with collector_paused():
        columns = {"support": supports[order], "itemsets": _sets(named)[order]}
        return import_extra("pandas", "frames").DataFrame(columns, copy=False)


def _check_support(min_support: Any) -> None:
    is_number = isinstance(min_support, Real)
    if not is_number or not 0 < min_support <= 1:
        raise (FiwaError if is_number else ArgumentError)(
            "`min_support` must be a positive number within the interval `(0, 1]`. "
            f"Got {min_support if is_number else repr(min_support)}."
        )


def _sets(itemsets: ItemsetArrays) -> NDArray[np.object_]:
    sets = chain.from_iterable(map(frozensets, in_parts(itemsets, _SETS_AT_ONCE)))
    return np.fromiter(sets, object, len(itemsets.counts))


def items_first(itemsets: ItemsetArrays, supports: Floats) -> Int64s:
    """Single items by falling support, and then the others as they come."""
    is_single = np.diff(itemsets.offsets) == 1
    single = np.flatnonzero(is_single)
    ranked = np.lexsort((itemsets.codes[itemsets.offsets[single]], -supports[single]))
    return np.concatenate([single[ranked], np.flatnonzero(~is_single)])


def like_words(itemsets: ItemsetArrays, supports: Floats) -> Int64s:
    """Dictionary order."""
    rows, longest = row_numbers(itemsets), np.diff(itemsets.offsets).max(initial=1)
    padded = np.zeros((longest, len(supports)), np.min_scalar_type(len(itemsets.items)))
    padded[np.arange(len(rows)) - itemsets.offsets[rows], rows] = itemsets.codes + 1
    return np.lexsort(padded[::-1])


def by_length(itemsets: ItemsetArrays, supports: Floats) -> Int64s:
    """The shortest first, and then dictionary order."""
    order = like_words(itemsets, supports)
    return order[np.argsort(np.diff(itemsets.offsets)[order], kind="stable")]
