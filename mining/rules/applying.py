"""Rules on other baskets: what they recommend, and how well they hold."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Set
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import NONE, Int64s, ItemsetArrays, keep_entries, offsets_of, row_numbers
from mining.data.dataset import Dataset, Stored, check_expandable
from mining.data.naming import items_named, require_kind
from mining.rules.arrays import Basis, Rule, RuleArrays
from mining.rules.matching import Matcher, Offers
from series.words import Letter, Word

Prediction: TypeAlias = tuple[Letter, Rule]


class Predictor:
    """Rules ranked by a measure once, for any number of baskets."""

    def __init__(self, rules: RuleArrays, by: str) -> None:
        self.by, self._rules = by, (rules := rules.best(None, by))
        nodes, (places,) = rules.tree.distinct(rules.splits.antecedents)
        self._matcher = Matcher(rules.words(nodes))
        consequents = rules.tree.spell(rules.splits.consequents)
        self._rule_of, items = row_numbers(consequents), consequents.codes.astype(np.int64)
        self._offers = Offers(self._matcher.nodes[places][self._rule_of], items)
        self._most = len(np.unique(items))

    def predict(self, baskets: Dataset, k: int, hidden: Set[Letter]) -> list[list[Prediction]]:
        """For each basket, less any `hidden` items: up to k that it lacks, with their rules."""
        check_expandable(len(baskets))
        rows, k = baskets.to_arrays(), min(k, self._most)
        if hidden:
            is_shown = np.array([item not in hidden for item in rows.items], np.bool_)
            rows = keep_entries(rows, is_shown[rows.codes])
        if not k or not len(baskets):
            return [[] for _ in range(len(baskets))]
        tables = self._matcher.best_offers(rows, self._offers, k)
        parts = [(table[table != NONE], (table != NONE).sum(axis=1)) for table in tables]
        chosen, sizes = map(np.concatenate, zip(*parts, strict=True))
        taken, places = np.unique(chosen, return_inverse=True)
        items = map(self._rules.items.__getitem__, self._offers.items[taken].tolist())
        pairs = zip(items, self._rules.pick(self._rule_of[taken]).listed(), strict=True)
        flat = np.fromiter(pairs, object, len(taken))[places].tolist()
        spans = zip(pairwise(offsets_of(sizes).tolist()), rows.counts.tolist(), strict=True)
        return [flat[start:end] for (start, end), times in spans for _ in range(times)]


def scored(
    rules: RuleArrays, count: Callable[[ItemsetArrays], tuple[Int64s, int, Word]]
) -> RuleArrays:
    """The same rules with the counts of other data. `count` also gives its size and its items."""
    nodes, _ = rules.tree.distinct(*rules.splits)
    counts = np.zeros(len(rules.tree), np.int64)
    counts[nodes], size, items = count(rules.words(nodes))
    if not size:
        raise FiwaError("there are no transactions to score the rules on")
    kind = rules.basis.kind
    ours = [item for letter in rules.items for item in kind.spelling.items_of(letter)]
    if rules.size and items and set(ours).isdisjoint(items):
        warnings.warn(
            f"the data has no item of the rules: it has items like {items[0]!r}, "
            f"and they like {ours[0]!r}",
            stacklevel=4,
        )
    return rules._replace(counts=counts, basis=Basis(kind, size, size))


def as_baskets(
    given: Any, items: Word, read: Callable[..., Dataset], reading: Mapping[str, Any]
) -> tuple[Dataset, bool]:
    """What `predict` is given, and whether that is one basket. An item of the data is an item."""
    require_kind(given, "itemset")
    columns = getattr(read, "columns", ())
    is_series = hasattr(given, "to_frame") and not hasattr(type(given), "columns")
    if is_series and given.name in columns and not _is_a_row(given, columns):
        given = given.to_frame()
    elif _is_a_row(given, columns):
        return read([dict(given.items())], **reading), True
    if reading or is_a_source(given, items):
        return read(given, **reading), False
    if isinstance(given, Mapping):
        raise FiwaError("a basket is a list of items, and many are a list of lists, not a dict")
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        given = given.tolist() if isinstance(given, np.ndarray) else list(given)
        if any(_is_a_basket(entry, items) for entry in given):
            return read(given), False
    return read([items_named(given, items)]), True


def _is_a_row(given: Any, columns: Word) -> bool:
    """Whether it is a dict or a pandas Series that has a value for some column of a table."""
    is_labelled = hasattr(given, "keys") and not hasattr(type(given), "columns")
    return is_labelled and any(isinstance(key, str) and key in columns for key in given.keys())  # noqa: SIM118


def is_a_source(given: Any, items: Word) -> bool:
    """Whether it is a dataset, an index, a file, a frame or a matrix."""
    if isinstance(given, str):
        return os.path.exists(os.path.expanduser(given)) and given not in items  # noqa: PTH110, PTH111
    is_table = hasattr(type(given), "columns") or len(getattr(given, "shape", ())) == 2
    return (
        is_table
        or isinstance(given, Dataset | Stored | os.PathLike)
        or hasattr(type(given), "read")
    )


def _is_a_basket(entry: object, items: Word) -> bool:
    if isinstance(entry, tuple | frozenset):
        return entry not in items
    return isinstance(entry, Iterable) and not isinstance(entry, str | bytes)
