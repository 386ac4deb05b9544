"""What `explain` was asked about a dataset: enough to start any realization on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from fiwa.teaching.narrators import NARRATORS
from fiwa.teaching.notation import Notation
from fiwa.teaching.trace import Narrator, Run
from fiwa.teaching.weighing import WEIGHINGS, Weighing
from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Order, Words
from mining.data.dataset import Dataset, labels_of
from mining.data.encoding import as_itemset
from mining.kinds.itemsets.realizations.catalogue import OVER_ANY_SEMIRING, REALIZATIONS
from mining.options import one_of
from mining.question import Algorithm, own_realization
from series.words import Letter

Orders: TypeAlias = Order | Mapping[str, Order]
"""One order for every algorithm, or orders for some of them by name."""


class Lesson(NamedTuple):
    """A dataset, where the search stops, and what was chosen."""

    dataset: Dataset
    run: Run
    algorithm: Algorithm | None
    orders: Mapping[str, Order]
    """Only those that were chosen."""
    semiring: str | None
    """A key of WEIGHINGS, if one was chosen."""

    def notation(self, name: str) -> Notation:
        """One of the two ways to write this dataset."""
        ids = None if labels_of(self.dataset).ids is None else self.dataset.holders([])
        return Notation(name, self.dataset.items, ids)

    def words(self, algorithm: Algorithm, otherwise: Order = "sorted") -> Words:
        """The dataset in an algorithm's item order."""
        name = "wafi" if callable(algorithm) else algorithm
        return Words(self.dataset, self.orders.get(name, otherwise))

    def weighing(self, notation: Notation, semiring: str | None = None) -> Weighing:
        """The weights and the test of a semiring. By default they count."""
        return WEIGHINGS[semiring or "counting"](len(self.dataset), self.run.min_count, notation)

    def narrator(
        self, algorithm: Algorithm, words: Words, notation: Notation, semiring: str | None = None
    ) -> Narrator:
        """A realization that has not run yet, with its narrator."""
        weighing = self.weighing(notation, semiring)
        if semiring and algorithm not in OVER_ANY_SEMIRING:
            takers = ", ".join(name for name in NARRATORS if name in OVER_ANY_SEMIRING)
            name = "your realization" if callable(algorithm) else algorithm
            raise FiwaError(f"{name} computes in its own semiring; to choose one, use {takers}")
        if callable(algorithm):
            return Narrator(own_realization(algorithm, self.dataset), weighing)
        if algorithm == "boolean" and self.run.min_count != 1:
            raise FiwaError("boolean only tells whether an itemset occurs: it needs min_count=1")
        if not semiring:
            return NARRATORS[algorithm](REALIZATIONS[algorithm](words), weighing)
        weights = weighing.weights()
        are_ones = all(weight == weighing.semiring.one for weight in weights)  # They need no order.
        realization = REALIZATIONS[algorithm](
            words, weighing.semiring, None if are_ones else weights
        )
        return NARRATORS[algorithm](realization, weighing)


def chosen_orders(order: Orders) -> Mapping[str, Order]:
    """The orders by algorithm. "sorted" alone is the default, and so chooses none.

    A dict of items and their counts is one order, that of its keys.
    """
    if isinstance(order, Mapping) and all(isinstance(o, Iterable) for o in order.values()):
        return {one_of(name, NARRATORS, "a key of order"): _kept(o) for name, o in order.items()}
    is_default = isinstance(order, str) and order == "sorted"
    return {} if is_default else dict.fromkeys(NARRATORS, _kept(order))


def _kept(order: Iterable[Letter]) -> Order:
    """Each run reads its order afresh."""
    return order if isinstance(order, str) else as_itemset(order, repeats=False)
