"""The weights of a partition's transactions, which its worker works out and keeps."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from fiwa.inputs import formulas_in
from fiwa.readers.columns import Columns, set_apart
from fiwa.readers.reading import Reading
from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import ItemsetArrays
from mining.kinds.itemsets.kind import Itemsets
from mining.weights.coercion import Values, as_list, as_numbers, taken
from mining.weights.effort import EXHAUSTIVE_TERMS
from mining.weights.weighting import Weighting
from semiring.protocol import Semiring

NO_ITEM_WEIGHTS = (
    "a cluster takes weights on transactions only, since it merges equal words by ⊕ and the "
    "weights of their items may differ: drop client=, or the item weights"
)


class Weigher(NamedTuple):
    """A semiring, and a caller's `weights`: columns, a function of a partition, a list or None."""

    semiring: Semiring[Any]
    weights: Any
    times: tuple[Any, ...]
    """The `date_order` and the `time_format` of a column of times."""

    def apart(self, reading: Mapping[str, Any]) -> dict[str, Any]:
        """Some options of `read`, so changed that a column of weights is not taken for items."""
        return set_apart(reading, formulas_in({"weights": self.weights}).values())

    def require_local(self) -> None:
        """Refuse weights that a worker could not find for its partition alone."""
        if not (self.weights is None or isinstance(self.weights, str) or callable(self.weights)):
            raise FiwaError(
                "the transactions are read on the workers, and so must their weights be: pass as "
                "weights= the name of a column, or a function of a partition"
            )

    def check(self, data: Any) -> None:
        """Refuse a partition of {item: weight} mappings, which would be read as a table's rows."""
        is_mapped = isinstance(data, list | tuple) and data and isinstance(data[0], Mapping)
        if is_mapped and not isinstance(self.weights, str):
            raise FiwaError(f"a transaction that is a mapping weighs its items. {NO_ITEM_WEIGHTS}")

    def weigh(self, data: Any, reading: Reading) -> tuple[ItemsetArrays, Weighting]:
        """The rows of a partition, and a weight for each."""
        dataset, weights = reading.dataset, self.weights
        if not len(dataset) and (isinstance(weights, str) or callable(weights)):
            weights = []
        elif formulas := formulas_in({"weights": weights}):
            columns = Columns(reading, False, *self.times)
            weights = columns.weights(self.semiring, formulas)[1]["weights"]
        elif callable(weights):
            weights = weights(dataset if is_readable(data) else data)
            if weights is None:
                raise FiwaError("weights gave None, and not a weight for each transaction")
        kind, weighting = Itemsets(dataset).weighted(self.semiring, weights, None)
        return kind.dataset.to_arrays(), weighting


def summary_of(weighting: Weighting) -> Values:
    """At most a few thousand weights with the same ⊕, which the driver keeps in place of them all.

    They are evenly spaced ones, the least and the greatest of numbers, and last the ⊕ of the rest.
    So they serve to check a caller's tests, to tell whether a score can only fall, and for rules.
    """
    if len(weights := weighting.weights) <= EXHAUSTIVE_TERMS:
        return weights
    is_kept = np.zeros(len(weights), np.bool_)
    is_kept[np.linspace(0, len(weights) - 1, EXHAUSTIVE_TERMS - 3).astype(np.int64)] = True
    if (numbers := as_numbers(weights)) is None and all(isinstance(x, Real) for x in weights):
        numbers = np.array(weights, object)
    if numbers is not None:
        is_kept[[numbers.argmin(), numbers.argmax()]] = True
    rest = weighting._replace(weights=taken(weights, np.flatnonzero(~is_kept)))
    return [*as_list(taken(weights, np.flatnonzero(is_kept))), rest.total(rest.listed())]
