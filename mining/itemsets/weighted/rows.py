"""Lining a user's weights up with transactions and their items, or saying why they do not."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from mining.data.dataset import Dataset
from mining.data.encoding import is_padding
from semiring.errors import FiwaError
from semiring.protocol import K
from series.words import Letter

Transactions: TypeAlias = Any
"""A Dataset, lists of items, or an {item: weight} for each transaction.

The miners that `fiwa` exports take files and frames as well.
"""

ItemWeights: TypeAlias = Mapping[Any, Any] | Iterable[Any] | Callable[[int, Any], Any]
"""One {item: weight} for all; a mapping or a list for each transaction; or f(index, item)."""


def transaction_weights(weights: Iterable[Any], size: int, coerce: Callable[[Any], K]) -> list[K]:
    """One checked weight for each of `size` transactions."""
    checked = []
    for index, weight in enumerate(_one_for_each(weights, size, "weights")):
        try:
            checked.append(coerce(weight))
        except FiwaError as error:
            raise FiwaError(f"weights, at index {index}: {error}") from None
    return checked


def weighted_rows(
    data: Transactions,
    item_weights: ItemWeights | None,
    coerce: Callable[[Any], K],
    *,
    default: K | None = None,
    combine: Callable[[K, K], K] | None = None,
) -> list[dict[Letter, K]]:
    """Each transaction as {item: checked weight}.

    Without item weights every item weighs `default`, if there is one. A list of weights follows its
    transaction as that was written, and an item that it weighs twice needs `combine`.

    >>> weighted_rows([["b", None, "a"]], [[2, None, 5]], int)
    [{'b': 2, 'a': 5}]
    """
    rows = _rows(data)
    if any(isinstance(row, Mapping) for row in rows):
        if item_weights is not None and item_weights is not data:
            raise FiwaError("transactions that are mappings hold their weights: drop item_weights")
        item_weights = [row if isinstance(row, Mapping) else {} for row in rows]
    if item_weights is None:
        if default is not None:
            return [dict.fromkeys(_items(row), default) for row in rows]
        if any(rows):
            raise FiwaError("pass item_weights, or an {item: number} for each transaction")
        item_weights = {}
    weighted: list[dict[Letter, K]] = []
    every_row = _pairs(rows, item_weights)
    for index in range(len(rows)):
        try:
            weighted.append(_checked(next(every_row), coerce, combine))
        except FiwaError as error:
            raise FiwaError(f"the transaction at index {index}: {error}") from None
    return weighted


def _rows(data: Any) -> list[Collection[Letter]]:
    """The transactions as they were written, once Dataset has accepted them."""
    if isinstance(data, Dataset):
        return list(data)
    is_table = len(getattr(data, "shape", ())) == 2
    if is_table or isinstance(data, str | bytes | Mapping) or not isinstance(data, Iterable):
        return list(Dataset(data))
    rows = [list(row) if isinstance(row, Iterator) else _plain(row) for row in data]
    Dataset([list(row) if isinstance(row, Mapping) else row for row in rows])
    return [row if isinstance(row, Mapping | Set) else list(row) for row in rows]


def _pairs(
    rows: list[Collection[Letter]], item_weights: ItemWeights
) -> Iterator[Iterable[tuple[Letter, Any]]]:
    """For each row, its (item, weight) pairs."""
    if isinstance(item_weights, Mapping):
        return (_looked_up(row, item_weights) for row in rows)
    if callable(item_weights):
        return ([(a, item_weights(t, a)) for a in _items(row)] for t, row in enumerate(rows))
    return map(_lined_up, rows, _one_for_each(item_weights, len(rows), "item_weights"))


def _looked_up(row: Collection[Letter], weights: Mapping[Any, Any]) -> list[tuple[Letter, Any]]:
    try:
        return [(item, weights[item]) for item in _items(row)]
    except KeyError as error:
        raise FiwaError(f"item_weights has no weight for the item {error}") from None


def _lined_up(row: Collection[Letter], weights: Any) -> list[tuple[Letter, Any]]:
    if isinstance(weights, Mapping):
        held = set(row)
        if strangers := [item for item in weights if item not in held]:
            raise FiwaError(
                f"item_weights weighs the item {strangers[0]!r}, which it does not hold"
            )
        return _looked_up(row, weights)
    hint = "give an {item: weight} mapping"
    if isinstance(weights, str | bytes | Set) or not isinstance(weights, Iterable):
        raise FiwaError(f"its item weights are {reprlib.repr(weights)}: {hint}, or a list")
    if isinstance(row, Set) and len(row) > 1:
        raise FiwaError(f"it is a set, which has no order for a list of weights to follow: {hint}")
    listed = list(_plain(weights))
    if len(listed) != len(row):
        raise FiwaError(
            f"{len(listed)} item weights do not line up with {reprlib.repr(list(row))} "
            f"(a Dataset has dropped repeats and padding): {hint}"
        )
    return [pair for pair in zip(row, listed, strict=True) if not is_padding(pair[0])]


def _checked(
    pairs: Iterable[tuple[Letter, Any]],
    coerce: Callable[[Any], K],
    combine: Callable[[K, K], K] | None,
) -> dict[Letter, K]:
    row: dict[Letter, K] = {}
    for item, value in pairs:
        try:
            weight = coerce(value)
        except FiwaError as error:
            raise FiwaError(f"the item {item!r}: {error}") from None
        if item in row:
            if combine is None:
                raise FiwaError(f"the item {item!r} is weighted twice: merge its weights into one")
            weight = combine(row[item], weight)
        row[item] = weight
    return row


def _items(row: Collection[Letter]) -> list[Letter]:
    return [a for a in dict.fromkeys(row) if type(a) in (int, str) or not is_padding(a)]


def _plain(values: Any) -> Any:
    return values.tolist() if isinstance(values, np.ndarray) else values


def _one_for_each(values: Any, size: int, name: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        kind = type(values).__name__
        raise FiwaError(f"{name} must list one entry for each transaction, not be a {kind}")
    listed = list(islice(_plain(values), size + 1))
    if len(listed) != size:
        found = len(listed) if len(listed) < size else f"more than {size}"
        raise FiwaError(f"{name} has {found} entries for {size} transactions")
    return listed
