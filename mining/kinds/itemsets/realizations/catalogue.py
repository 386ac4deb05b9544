"""The realizations by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Order, Words
from mining.data.dataset import as_dataset
from mining.kinds.itemsets.realizations.apriori import Apriori
from mining.kinds.itemsets.realizations.boolean import Occurrence
from mining.kinds.itemsets.realizations.bottleneck import Narrowest
from mining.kinds.itemsets.realizations.declat import Declat
from mining.kinds.itemsets.realizations.eclat import Eclat
from mining.kinds.itemsets.realizations.fpgrowth import FPGrowth
from mining.kinds.itemsets.realizations.polynomial import Expanded
from mining.kinds.itemsets.realizations.wafi import Wafi
from mining.options import one_of
from mining.realization import Realization
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring
from semiring.text.names import respelt

OVER_ANY_SEMIRING = ("polynomial", "wafi", "apriori", "fpgrowth", "auto")

REALIZATIONS: dict[str, Callable[..., Realization[Any, Any]]] = {
    "polynomial": Expanded,
    "wafi": Wafi,
    "apriori": Apriori,
    "eclat": Eclat,
    "fpgrowth": FPGrowth,
    "declat": Declat,
    "bottleneck": Narrowest,
    "boolean": Occurrence,
    "auto": FPGrowth,  # what the compiled engine specialises
}


def realize(
    data: Any,
    algorithm: str,
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] | None = None,
    weights: Iterable[Any] | None = None,
) -> Realization[Any, Any]:
    """A realization of the data's subsequence polynomial, for `discover_fi`.

    `order` is "sorted", "frequency" (most frequent first), "given", or a list of the items.
    "polynomial", "wafi", "apriori" and "fpgrowth" take any `semiring`, and one weight of it for
    each transaction; the others each compute in their own.

    >>> from fiwa import TROPICAL, Dataset, discover_fi
    >>> wafi = realize(Dataset.from_words("ab b"), "wafi", semiring=TROPICAL, weights=[5, 2])
    >>> dict(discover_fi(wafi, lambda cost: cost < 10))
    {('a',): 5, ('a', 'b'): 5, ('b',): 2}
    """
    algorithm = one_of(respelt(algorithm, REALIZATIONS), REALIZATIONS, "algorithm")
    words = Words(as_dataset(data), order)
    if semiring is None and weights is None:
        return REALIZATIONS[algorithm](words)
    if algorithm not in OVER_ANY_SEMIRING:
        raise FiwaError(
            f"{algorithm} computes in its own semiring; "
            f"semiring and weights are for {', '.join(OVER_ANY_SEMIRING)}"
        )
    return REALIZATIONS[algorithm](words, semiring or COUNTING, weights)
