"""The realizations by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Order, Words
from mining.data.dataset import as_dataset
from mining.options import one_of
from mining.realization import Realization
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring
from semiring.text.names import respelt

OVER_ANY_SEMIRING = ("polynomial", "wafi", "apriori", "fpgrowth", "auto")

_HOMES = {
    "polynomial": "polynomial.Expanded",
    "wafi": "wafi.Wafi",
    "apriori": "apriori.Apriori",
    "eclat": "eclat.Eclat",
    "fpgrowth": "fpgrowth.FPGrowth",
    "declat": "declat.Declat",
    "bottleneck": "bottleneck.Narrowest",
    "boolean": "boolean.Occurrence",
    "auto": "fpgrowth.FPGrowth",  # what the compiled engine specialises
}
"""For each name, a module of this folder and the class in it."""


class _Catalogue(Mapping[str, Callable[..., Realization[Any, Any]]]):
    """The classes by name. Every run reads the names, so a class is imported only when needed."""

    def __getitem__(self, name: str) -> Callable[..., Realization[Any, Any]]:
        module, title = _HOMES[name].split(".")
        return getattr(import_module(f"{__package__}.{module}"), title)  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


REALIZATIONS = _Catalogue()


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
