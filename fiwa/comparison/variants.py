"""The contestants: each chosen algorithm, in each semiring and item order that it can take."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import count, product
from typing import Any, NamedTuple

from fiwa.comparison.semirings import Setting, name_of, setting
from fiwa.comparison.subjects import COMPILED, Maker, Subject
from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Order
from mining.options import one_of
from semiring.text.names import respelt


class Variant(NamedTuple):
    """One way to answer the question, under the names that its rows bear."""

    name: str
    semiring_name: str
    order_name: str
    algorithm: str | Callable[..., Any]
    setting: Setting | None = None
    """None for a realization that computes in a semiring of its own."""
    order: Order | None = None

    def maker(self, subject: Subject, min_count: int) -> Maker:
        """How to make its realization."""
        if isinstance(self.algorithm, str):
            order = "frequency" if self.order is None else self.order
            return subject.maker(self.algorithm, order, min_count)
        options = {} if self.order is None else {"order": self.order}
        return Maker(partial(self.algorithm, **options), lambda data: (data,))


def variants(
    subject: Subject, algorithms: Any, semirings: Any, orders: Any, seed: int
) -> list[Variant]:
    """Every combination of the choices. One that no algorithm can take is an error."""
    data, taken = subject.data, set[str]()
    settings = [setting(choice, data) for choice in listed(semirings, "semirings", ["counting"])]
    settings = [each._replace(name=_unused(each.name, taken)) for each in settings]
    named_orders = {
        order if isinstance(order, str) else f"order {number}": subject.order(order, seed)
        for number, order in enumerate(
            listed(orders, "orders", ["frequency"] * subject.has_orders), 1
        )
    }
    found = [
        variant
        for name, algorithm in _named(algorithms, subject).items()
        for variant in _variants_of(name, algorithm, subject, settings, named_orders)
    ]
    if semirings is not None and not any(variant.setting for variant in found):
        raise FiwaError(
            "each of these algorithms computes in its own semiring: semirings are for polynomial, "
            "wafi, apriori, fpgrowth, and a realization of yours that takes semiring and weights"
        )
    if orders is not None and all(variant.order is None for variant in found):
        raise FiwaError("none of these algorithms takes an order: a class of yours needs `order`")
    return found


def listed(choices: Any, name: str, default: Iterable[Any] = ()) -> list[Any]:
    """The choices of an option that takes one or several."""
    if choices is None:
        return list(default)
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        return [choices]
    if not (several := list(choices)):
        raise FiwaError(f"{name} must list at least one choice")
    return several


def takes(function: Callable[..., Any], *keywords: str) -> bool:
    """Whether a class or function has parameters of these names."""
    with suppress(ValueError):  # some built-in callables have no signature
        return set(keywords) <= inspect.signature(function).parameters.keys()
    return False


def _named(algorithms: Any, subject: Subject) -> dict[str, Any]:
    chosen, taken = listed(algorithms, "algorithms", subject.algorithms), set[str]()
    if isinstance(algorithms, Mapping):
        pairs = [(str(name), respelt(algorithms[name], subject.algorithms)) for name in chosen]
    else:
        chosen = [respelt(algorithm, subject.algorithms) for algorithm in chosen]
        pairs = [(a if isinstance(a, str) else getattr(a, "__name__", "own"), a) for a in chosen]
    for _, algorithm in pairs:
        if isinstance(algorithm, str):
            one_of(algorithm, subject.algorithms, f"an algorithm for {subject.kind}")
        elif not callable(algorithm):
            raise FiwaError(
                "an algorithm is a name, or a class or function that is given the data and makes a "
                f"Realization, not an instance of {type(algorithm).__name__}"
            )
    return {_unused(name, taken): algorithm for name, algorithm in pairs}


def _variants_of(
    name: str, algorithm: Any, subject: Subject, settings: list[Setting], orders: dict[str, Order]
) -> Iterator[Variant]:
    if algorithm in COMPILED:
        yield Variant(name, "counting", "", algorithm)
        return
    plain = Variant(name, "own", "", algorithm)
    construct, arguments = plain.maker(subject, 1)
    in_semirings = [plain]
    if takes(construct, "semiring", "weights"):
        in_semirings = [plain._replace(semiring_name=s.name, setting=s) for s in settings]
    elif isinstance(algorithm, str):
        trial: Any = construct(*arguments(type(subject.data)([])))
        in_semirings = [plain._replace(semiring_name=name_of(trial.semiring))]
    is_ordered = orders and (isinstance(algorithm, str) or takes(algorithm, "order"))
    in_orders = orders.items() if is_ordered else [("", None)]
    for variant, (order_name, order) in product(in_semirings, in_orders):
        yield variant._replace(order_name=order_name, order=order)


def _unused(name: str, taken: set[str]) -> str:
    """The name, with a number if it is taken; from now on it is."""
    names = (name if number == 1 else f"{name} #{number}" for number in count(1))
    taken.add(fresh := next(each for each in names if each not in taken))
    return fresh
