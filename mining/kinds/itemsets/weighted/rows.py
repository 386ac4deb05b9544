"""Lining a user's weights up with transactions and their items, or saying why they do not.

Weights are lined up and checked all at once. Only if that fails are they taken one by one, which
copes with padding and repeats, and names the place of a mistake.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from functools import partial
from itertools import chain
from operator import is_
from typing import Any, TypeAlias

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import repeat
from mining.data.dataset import (
    Dataset,
    Labels,
    as_dataset,
    holders_in,
    labelled,
    labels_of,
    require_order,
    row_for_each,
)
from mining.data.encoding import is_padding
from mining.data.naming import of_kind
from mining.weights.coercion import (
    Values,
    as_list,
    coerced,
    one_for_each,
    taken,
    transaction_weights,
    unboxed,
)
from mining.weights.weighting import Weighting, aligned
from semiring.protocol import K, Semiring
from series.words import Letter

ItemWeights: TypeAlias = Mapping[Any, Any] | Iterable[Any] | Callable[[int, Any], Any]
"""One {item: weight} for all; a mapping or a list for each transaction; or f(index, item)."""


def weighting_of(
    dataset: Dataset,
    written: list[Any] | None,
    semiring: Semiring[Any],
    weights: Any,
    item_weights: ItemWeights | None,
) -> tuple[Dataset, Weighting]:
    """`Kind.weighted` for itemsets: the series Σ_t w_t Π_{a∈t} (1 + p_{t,a}·a)."""
    check = partial(coerced, semiring=semiring)
    dataset, factors = weighted_items(dataset, written, item_weights, check, optional=True)
    if factors is not None:
        semiring.require("commutative", "weighing items, which multiply in no fixed order,")
    if weights is not None:
        given = transaction_weights(_in_order(weights, dataset, "weights"), len(dataset), semiring)
        return row_for_each(dataset), Weighting(semiring, given, factors)
    counts = dataset.to_arrays().counts
    distinct = np.unique(np.append(counts[counts > 1], 1))
    sums = [repeat(semiring.plus, semiring.one, n, semiring.zero) for n in distinct.tolist()]
    return dataset, Weighting(semiring, taken(sums, np.searchsorted(distinct, counts)), factors)


def _in_order(values: Any, dataset: Dataset, name: str) -> Any:
    """An argument with an entry for each transaction, in the order of the transactions."""
    require_order(dataset, f"{name} go by position")
    has_ids = labels_of(dataset).ids is not None and hasattr(values, "keys")
    return aligned(values, holders_in(dataset, ()), name) if has_ids else values


def weighted_items(
    dataset: Dataset,
    rows: list[Any] | None,
    item_weights: ItemWeights | None,
    check: Callable[[Values], Values],
    *,
    optional: bool = False,
    combine: Callable[[Any, Any], Any] | None = None,
) -> tuple[Dataset, Values | None]:
    """The dataset with a row for each transaction, and the checked weight of each of its entries.

    If item weights are `optional` and there are none, that is the dataset as it is, and None. A
    list of weights follows its transaction as `rows` has it, and an item that it weighs twice
    needs `combine`.

    >>> written = as_written([["b", None, "a"]])
    >>> dataset, weights = weighted_items(*written, [[2, None, 5]], list)
    >>> list(dataset), weights
    ([('b', 'a')], [2, 5])
    """
    if rows and any(mappings := [issubclass(kind, Mapping) for kind in set(map(type, rows))]):
        if item_weights is not None and not _are_the_same(item_weights, rows):
            raise FiwaError("transactions that are mappings hold their weights: drop item_weights")
        item_weights = (
            rows if all(mappings) else [x if isinstance(x, Mapping) else {} for x in rows]
        )
    if item_weights is None:
        if not optional and len(dataset.to_arrays().codes):
            raise FiwaError("pass item_weights, or an {item: number} for each transaction")
        return dataset, None if optional else []
    dataset = row_for_each(dataset)
    if not isinstance(item_weights, Mapping):
        item_weights = _in_order(item_weights, dataset, "item_weights")
    if not (isinstance(item_weights, Mapping) or callable(item_weights)):
        item_weights = unboxed(one_for_each(item_weights, len(dataset), "item_weights"))
    with suppress(FiwaError, KeyError):
        if (values := _all_at_once(dataset, rows, item_weights, check)) is not None:
            return dataset, values
    weighted: list[dict[Letter, Any]] = []
    every_row = _pairs(rows or list(dataset), item_weights)
    for index in range(len(dataset)):
        try:
            weighted.append(_checked(next(every_row), lambda x: as_list(check([x]))[0], combine))
        except FiwaError as error:
            raise FiwaError(f"the transaction at index {index}: {error}") from None
    dataset = labelled(Dataset(list(map(list, weighted))), labels_of(dataset))
    return dataset, [*chain.from_iterable(map(dict.values, weighted))]


def as_written(data: Any) -> tuple[Dataset, list[Collection[Letter]] | None]:
    """The dataset, and its transactions as they were written, unless it was one already."""
    data = of_kind(data, "itemset")
    is_table = len(getattr(data, "shape", ())) == 2
    if (
        is_table
        or isinstance(data, Dataset | str | bytes | Mapping)
        or not isinstance(data, Iterable)
    ):
        return as_dataset(data), None
    dataset, rows = _listed(list(data))
    index, labels = getattr(data, "index", None), Labels(unordered="a set" * isinstance(data, Set))
    if hasattr(index, "names"):  # A pandas Series, whose labels are the ids.
        labels = labels._replace(ids=np.fromiter(index, object, len(rows)))  # type: ignore[arg-type]
    return labelled(dataset, labels), rows


def _listed(rows: list[Any]) -> tuple[Dataset, list[Collection[Letter]]]:
    if (kinds := set(map(type, rows))) <= {list, tuple}:
        return Dataset(rows), rows
    if kinds == {dict}:
        return Dataset(list(map(list, rows))), rows
    rows = [list(row) if isinstance(row, Iterator) else row for row in rows]
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    dataset = Dataset([list(row) if isinstance(row, Mapping) else row for row in rows])
    return dataset, [row if isinstance(row, Mapping | Set) else list(row) for row in rows]


def _are_the_same(item_weights: Any, rows: list[Any]) -> bool:
    """Whether a caller has passed the transactions again as their own weights."""
    is_listed = isinstance(item_weights, list | tuple) and len(item_weights) == len(rows)
    return is_listed and all(map(is_, item_weights, rows))


def _all_at_once(
    dataset: Dataset, rows: list[Any] | None, weights: Any, check: Callable[[Values], Values]
) -> Values | None:
    """The entries' weights, unless something stands in the way. It may raise a KeyError too."""
    items, offsets, codes, _ = dataset.to_arrays()
    if isinstance(weights, Mapping):
        return taken(check([weights[item] for item in items]), codes)
    if callable(weights):
        return check([weights(t, item) for t, row in enumerate(dataset) for item in row])
    kinds, written = set(map(type, weights)), set(map(type, rows or ()))
    lengths = np.diff(offsets).tolist()
    if not kinds <= {dict, list, tuple, np.ndarray} or not written <= {dict, list, tuple}:
        return None
    if list(map(len, weights)) != lengths or (rows and list(map(len, rows)) != lengths):
        return None
    if kinds == {dict} == written:
        return check([*chain.from_iterable(map(dict.values, weights))])
    if kinds == {dict}:
        pairs = zip(weights, dataset, strict=True)
        return check([*chain.from_iterable(map(own.__getitem__, row) for own, row in pairs)])
    return None if dict in kinds else check([*chain.from_iterable(map(unboxed, weights))])


def _pairs(
    rows: list[Collection[Letter]], item_weights: ItemWeights
) -> Iterator[Iterable[tuple[Letter, Any]]]:
    """For each row, its (item, weight) pairs."""
    if isinstance(item_weights, Mapping):
        return (_looked_up(row, item_weights) for row in rows)
    if callable(item_weights):
        return ([(a, item_weights(t, a)) for a in _items(row)] for t, row in enumerate(rows))
    return map(_lined_up, rows, item_weights)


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
    listed = list(unboxed(weights))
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
