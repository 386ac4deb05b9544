"""Transactions with an outcome each: reading both, and keeping the outcome out of the items."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from fiwa import any_kind
from fiwa.api import reader_for
from fiwa.inputs import check_reading, needs_reading
from fiwa.readers.columns import Columns
from fiwa.readers.dispatch import read, readings
from fiwa.readers.options import Options, spelt
from fiwa.readers.reading import Reading, blank_note, warn
from fiwa.readers.tables.table import fold
from fiwa.readers.tabular import Cases
from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import item_counts
from mining.data.dataset import Dataset, labelled, labels_of, require_order, row_for_each
from mining.data.naming import noun_of
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.kind import Kind
from mining.miner.counting import Read
from mining.miner.subgroups.outcome import Outcome, numbered, outcome_of
from mining.weights.weighting import aligned
from series.words import Letter

COINCIDENCE = 1e-6
"""An item that matches the outcome is suspect if some item would do so by chance this seldom."""


class Observed(NamedTuple):
    """Some transactions, how their result reads other data, and their outcomes."""

    kind: Kind
    read: Read
    outcome: Outcome
    reading: Reading | None
    """How the transactions were read, if they came from a table or a file."""


def load_cases(
    miner: Callable[..., Any],
    data: Any,
    options: Mapping[str, Any],
    noun: str | None,
    column: Hashable = None,
) -> tuple[Kind, Read, Reading | None]:
    """As `any_kind.load`, but that a table is read as `Cases` are, and without some column."""
    are_records = isinstance(data, list | tuple) and bool(data) and isinstance(data[0], Mapping)
    is_table = needs_reading(data) or are_records or column is not None
    if noun not in (None, "itemset") or noun_of(data) or not is_table:
        return *any_kind.load(miner, data, options, noun), None
    check_reading(miner, read, options)
    given = Options.of(**options)
    if column is not None:
        if fold(column) in map(fold, (*given.item, *given.id, *dict(given.bins))):
            raise FiwaError(
                f"the outcome {column!r} would be left among the items, and explain itself: take "
                "it out of item=, id= and bins="
            )
        options = {**options, "ignore": [*given.ignore, column]}
    [whole] = readings(data, Cases.of(**options), None)
    if whole.blank:
        warn(f"{blank_note(whole.blank)}, and keep_blank=False leaves them out with no warning")
    labels = labels_of(whole.dataset)
    if labels.how.layout == "categorical":  # So that the same file is read alike for `transform`.
        how = labels.how._replace(options={**labels.how.options, "layout": "categorical"})
        labelled(whole.dataset, labels._replace(how=how))
    kind = Itemsets(whole.dataset)
    return kind, reader_for(kind), whole


def observe(
    miner: Callable[..., Any],
    data: Any,
    outcome: Any,
    options: Mapping[str, Any],
    noun: str | None = None,
    *,
    positive: Any,
    needs_class: bool,
    is_apart: bool = False,
) -> Observed:
    """Some data with its outcome, which is a column's name or a value for each transaction.

    `is_apart` says that the values come from no column, so an item that tells them is no error.
    """
    data = list(data) if isinstance(data, Iterator) and not is_readable(data) else data
    noun, is_named = noun or noun_of(data), isinstance(outcome, str | int)
    values: Any
    if is_named and noun == "graph" and outcome == "class_label" and not is_readable(data):
        column, values = None, [getattr(graph, "class_label", None) for graph in data]
    elif is_named and noun is not None:
        raise FiwaError(
            f"outcome={outcome!r} names a column, and this data has none: pass a value for each "
            "transaction" + ", or the file or the frame itself" * (noun == "itemset")
        )
    else:
        column, values = (outcome, None) if is_named else (None, outcome)
    kind, reader, whole = load_cases(miner, data, options, noun, column)
    ids: Any = getattr(kind, "ids", None)
    if isinstance(kind, Itemsets):
        require_order(kind.dataset, "outcomes go by position")
        kind = Itemsets(row_for_each(kind.dataset))
        ids = labels_of(kind.dataset).ids
    if column is not None:
        assert whole is not None
        found = Columns(whole, False, None, None).outcomes(column, are_classes=positive is not None)
    else:
        by_id = hasattr(values, "keys") and ids is not None
        found = numbered(aligned(values, ids.tolist(), "outcome") if by_id else values, len(kind))
    name = outcome if is_named else getattr(outcome, "name", None)
    title = "outcome" if name in (None, "") else str(name)
    checked = outcome_of(*found, title, positive, needs_class=needs_class)
    if isinstance(kind, Itemsets):
        _check_apart(kind.dataset, checked, name, is_apart=is_apart or column is not None)
    return Observed(kind, reader, checked, whole)


def _check_apart(dataset: Dataset, outcome: Outcome, name: Any, *, is_apart: bool) -> None:
    """Refuse values that come from a column which still gives items. Warn of any other copy."""
    how = labels_of(dataset).how
    columns = how.columns if how.layout in ("categorical", "declared", "onehot") else ()
    copies = [] if name in columns else _copies(dataset, outcome)
    sources = [c for c in columns for x in copies if x == c or str(x).startswith(f"{c}=")]
    sources += [name] * (name in columns)
    if sources and not is_apart:
        raise FiwaError(
            f"the outcome is left among the items, in the column {sources[0]!r}, and would explain "
            f"itself: leave that out with {spelt('ignore', sources[:1])}, or name it as the outcome"
        )
    if copies:
        warn(
            f"the item {copies[0]!r} tells the outcome exactly: leave it out if it is a copy of it"
        )


def _copies(dataset: Dataset, outcome: Outcome) -> list[Letter]:
    """The items whose holders are just the transactions with one outcome, or with one bin of it."""
    arrays, size, values = dataset.to_arrays(), len(dataset), outcome.values
    bins = [
        np.searchsorted(np.array(x, float), values / outcome.scale, "right")
        for x in dataset.bins.values()
    ]
    groups = (
        [values == 1, values == 0] if outcome.is_class else [x == x[0] for x in (values, *bins)]
    )
    counts, found = item_counts(arrays), list[Letter]()
    for group in groups:
        n = int(group.sum())
        log_ways = math.lgamma(size + 1) - math.lgamma(n + 1) - math.lgamma(size - n + 1)
        if (counts == n).any() and log_ways > math.log(len(counts) / COINCIDENCE):
            held = arrays.codes[np.repeat(group, np.diff(arrays.offsets))]
            inside = np.bincount(held, minlength=len(counts))
            found += [arrays.items[a] for a in np.flatnonzero((counts == n) & (inside == n))]
    return found
