"""`association_rules`, from any frame of itemsets and supports."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np

from fiwa.compat.mlxtend._errors import ArgumentError, MissingKeyError
from fiwa.compat.mlxtend._frames import (
    collector_paused,
    column_names,
    frozensets,
    read_one_hot,
    require_frame,
)
from fiwa.compat.mlxtend._nulls import Incomplete
from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, ItemsetArrays, offsets_of, sort_rows
from mining.data.encoding import sorted_codes
from mining.data.prefix_tree import PrefixTree
from mining.options import Lengths
from mining.rules.arrays import counts_of, measure_columns, side_columns
from mining.rules.measures import MEASURES, Floats, ratio
from mining.rules.result import check_rows_fit
from mining.rules.splitting import Mask, Side, Splits, Splitter
from mining.rules.supports import Supports

if TYPE_CHECKING:
    import pandas

METRICS = [
    "antecedent support",
    "consequent support",
    "support",
    "confidence",
    "lift",
    "representativity",
    "leverage",
    "conviction",
    "zhangs_metric",
    "jaccard",
    "certainty",
    "kulczynski",
]

_MEASURE = {metric: metric.replace(" ", "_") for metric in METRICS}

MOST_TRANSACTIONS = 9 * 10**7
"""Supports are read as counts out of at most this many, for which the measures are exact."""

Measurer: TypeAlias = Callable[[list[str], Splits], list[Floats]]


def association_rules(
    df: pandas.DataFrame,
    num_itemsets: int | None = 1,
    df_orig: pandas.DataFrame | None = None,
    null_values: bool = False,
    metric: str = "confidence",
    min_threshold: float = 0.8,
    support_only: bool = False,
    return_metrics: list[str] = METRICS,
) -> pandas.DataFrame:
    """The rules of a frame of itemsets: `antecedents` and `consequents` as frozensets, and metrics.

    Args:
        df: The columns `support` and `itemsets`. Every subset of an itemset needs its row too,
            unless `support_only` or `null_values` is set.
        num_itemsets: The number of transactions. It must be given with `null_values`.
        df_orig: With `null_values`, the one-hot frame that was mined.
        null_values: `df_orig` has NaN. Each metric is then counted on the rows that can tell.
        metric: Any of the metrics.
        min_threshold: The least value of `metric`.
        support_only: Apply the threshold to support, and leave the other metrics NaN.
        return_metrics: The columns wanted.
    """
    table = _original(df_orig, num_itemsets, bool(null_values))
    metric = "support" if support_only else metric
    columns = _checked_metrics(metric, min_threshold, return_metrics)
    frame, least = _Itemsets(df), float(min_threshold)
    measurer: Measurer
    if support_only:
        measurer = frame.support_alone
        splits = frame.split(lambda whole, _: frame.counts[whole] / frame.size >= least)
    else:
        measurer = frame.measures if table is None else frame.measurer_on(table, df_orig)
        if table is None and metric in ("support", "confidence") and frame.is_anti_monotone():
            splits = frame.split(frame.test_of(metric, least))
        else:
            splits = frame.split(
                _always, lambda some: measurer([_MEASURE[metric]], some)[0] >= least
            )
    check_rows_fit(len(splits.itemsets))
    pd, names = import_extra("pandas", "frames"), [_MEASURE[column] for column in columns]
    values = measure_columns(splits, len(names), lambda some: measurer(names, some))
    with collector_paused():
        left, right = side_columns(frame.tree, splits, frame.frozensets)
    sides = pd.DataFrame({"antecedents": left, "consequents": right}, copy=False)
    return pd.concat([sides, pd.DataFrame(values.T, columns=columns, copy=False)], axis=1)


def _original(df_orig: Any, num_itemsets: Any, null_values: bool) -> Incomplete | None:
    if num_itemsets is not None and not isinstance(num_itemsets, Real):
        raise ArgumentError(
            f"num_itemsets is the number of transactions, not {num_itemsets!r}: "
            "pass metric= and min_threshold= by name"
        )
    if df_orig is None:
        if null_values:
            raise ArgumentError("If null values exist, df_orig must be provided.")
        return None
    true, missing = read_one_hot(df_orig, null_values, "df_orig")
    if null_values and num_itemsets == 1 != true.height:
        raise ArgumentError("If null values exist, num_itemsets must be provided.")
    return Incomplete(true, missing) if null_values else None


def _checked_metrics(metric: str, min_threshold: Any, return_metrics: Any) -> list[str]:
    known = ", ".join(METRICS)
    if metric not in METRICS:
        raise FiwaError(f"Metric must be one of {known}, got {metric!r}")
    if not isinstance(min_threshold, Real):
        raise ArgumentError(f"min_threshold must be a number, not {min_threshold!r}")
    if isinstance(return_metrics, str) or not isinstance(return_metrics, Iterable):
        raise ArgumentError(f"return_metrics must be a list of metrics, not {return_metrics!r}")
    columns = list(return_metrics)
    if unknown := [column for column in columns if column not in METRICS]:
        raise MissingKeyError(f"return_metrics names {unknown[0]!r}, which is not one of {known}")
    return columns


def _always(wholes: Int64s, antecedents: Int64s) -> Mask:
    return np.ones(len(wholes), np.bool_)


class _Itemsets:
    """A frame's itemsets as nodes of a tree, and their supports as counts out of `size`."""

    def __init__(self, df: Any) -> None:
        require_frame(df, "df")
        if not {"support", "itemsets"} <= set(df.columns):
            raise FiwaError("Dataframe needs to contain the columns 'support' and 'itemsets'")
        sets, shares = _distinct_rows(df)
        self._arrays, self._shares = _encode(sets), shares
        self.tree = PrefixTree(len(self._arrays.items))
        self._nodes = self.tree.nodes(self._arrays)
        counts, self.size = _as_counts(shares)
        self.counts = Supports(self.tree, self._nodes, counts, self._refuse_missing)

    def split(
        self,
        confident: Callable[[Int64s, Int64s], Mask],
        wanted: Callable[[Splits], Mask] | None = None,
    ) -> Splits:
        """The rules that pass two tests, as in `Splitter`."""
        anything = Side(Lengths(1), np.ones(len(self._arrays.items), np.bool_))
        splitter = Splitter(self.tree, anything, anything, confident, wanted, Budget())
        return splitter.split(self._arrays, self._nodes)

    def is_anti_monotone(self) -> bool:
        """Whether no itemset is more frequent than a subset, as is so unless cells were missing."""
        rows, less = self.tree.one_item_less(self._arrays)
        return bool((self.counts[self._nodes[rows]] <= self.counts[less]).all())

    def test_of(self, metric: str, least: float) -> Callable[[Int64s, Int64s], Mask]:
        """A threshold on support or confidence, which lets the search stop early."""
        if metric == "support":
            return lambda whole, _: self.counts[whole] / self.size >= least
        return lambda whole, part: ratio(self.counts[whole], self.counts[part]) >= least

    def measures(self, names: list[str], splits: Splits) -> list[Floats]:
        """Measures from the frame's own supports."""
        table = counts_of(splits, self.counts, self.size)
        return [MEASURES[name](table) for name in names]

    def support_alone(self, names: list[str], splits: Splits) -> list[Floats]:
        """Support, and NaN for any other measure."""
        support = self.counts[splits.itemsets] / self.size
        return [support if name == "support" else support * np.nan for name in names]

    def measurer_on(self, table: Incomplete, df_orig: Any) -> Measurer:
        """Measures counted in the data. Items are its labels or its positions, whichever fit."""
        items, filled = self._arrays.items, np.diff(self._arrays.offsets) > 0
        readings = []
        for labels in (column_names(df_orig), range(df_orig.shape[1])):
            position = {label: n for n, label in enumerate(labels)}
            if all(item in position for item in items):
                readings.append(np.array([position[item] for item in items], np.int64))
        if not readings:
            unknown = next(item for item in items if item not in df_orig.columns)
            raise MissingKeyError(f"the item {unknown!r} is not a column of df_orig")

        def misfit(columns: Int64s) -> float:
            counted = table.supports(self.tree.spell(self._nodes[filled]), columns)
            return float(np.abs(counted - self._shares[filled]).sum())

        columns = min(readings, key=misfit) if len(readings) > 1 else readings[0]
        return lambda names, splits: table.measures(names, splits, self.tree, columns)

    def frozensets(self, itemsets: ItemsetArrays) -> list[frozenset[Any]]:
        """Itemsets that the tree has spelt, with their items."""
        return frozensets(itemsets._replace(items=self._arrays.items))

    def _refuse_missing(self, itemsets: ItemsetArrays) -> NoReturn:
        raise MissingKeyError(
            f"df has no row for {self.frozensets(itemsets)[0]}, which is one side of a rule. Pass "
            "all the frequent itemsets, or `support_only=True`; "
            'fiwa.mine(data, ..., target="maximal").rules() finds such supports itself'
        )


def _distinct_rows(df: Any) -> tuple[list[frozenset[Any]], Floats]:
    """The itemsets and their supports. Of two rows for one itemset, the last counts."""
    try:
        shares = df["support"].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"the column 'support' must hold numbers: {error}") from None
    if len(wrong := np.flatnonzero(~(np.isfinite(shares) & (shares >= 0)))):
        raise FiwaError(f"the support at position {wrong[0]} of df is {shares[wrong[0]]}")
    cells = df["itemsets"].tolist()
    if set(map(type, cells)) - {frozenset}:
        cells = [_as_frozenset(cell, position) for position, cell in enumerate(cells)]
    last = dict(zip(cells, range(len(cells)), strict=True))
    return list(last), shares[np.fromiter(last.values(), np.int64, len(last))]


def _as_frozenset(cell: Any, position: int) -> frozenset[Any]:
    if isinstance(cell, str | bytes) or not isinstance(cell, Iterable):
        raise ArgumentError(
            f"the itemset at position {position} of df is the {type(cell).__name__} "
            f"{reprlib.repr(cell)}, not a set of items"
        )
    return frozenset(cell)


def _encode(sets: list[frozenset[Any]]) -> ItemsetArrays:
    seen = tuple(x.item() if isinstance(x, np.number | np.str_) else x for x in set().union(*sets))
    code = {seen[n]: rank for rank, n in enumerate(sorted_codes(seen))}
    offsets = offsets_of(np.fromiter(map(len, sets), np.int64, len(sets)))
    codes = np.fromiter(map(code.__getitem__, chain.from_iterable(sets)), np.int32, offsets[-1])
    return sort_rows(ItemsetArrays(tuple(code), offsets, codes, np.ones(len(sets), np.int64)))


def _as_counts(shares: Floats) -> tuple[Floats, int]:
    """Whole counts and the least size that they are shares of; failing that, the shares and 1.

    In floats 0.6 / 0.8 is below 0.75. As the counts 3 and 4 out of 5 it is not.

    >>> _as_counts(np.array([0.6, 0.8]))
    (array([3., 4.]), 5)
    """
    size = 1
    while size <= MOST_TRANSACTIONS:
        counts = np.rint(shares * size)
        off = np.flatnonzero(np.abs(counts / size - shares) > 1e-15 * shares)
        if not len(off):
            return counts, size
        unit = Fraction(shares[off[0]]).limit_denominator(MOST_TRANSACTIONS).denominator
        if size % unit == 0:
            break
        size = math.lcm(size, unit)
    return shares, 1
