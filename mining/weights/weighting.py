"""The second choice of a miner: a semiring, and the weights of transactions and of items."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.question import Question
from mining.weights.coercion import Values, as_list
from mining.weights.scores import never_improves, numeric_score
from semiring.compiled.instance import Instance
from semiring.compiled.operations import BAR
from semiring.protocol import Semiring

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring


class Weighting(NamedTuple):
    """The w_t and the p_{t,a} of a series. Counting is the case with no weighting at all.

    A pattern's coefficient is the ⊕, over the transactions t that hold it, of w_t ⊗ the p_{t,a} of
    its items.
    """

    semiring: Semiring[Any]
    weights: Values
    """For each row of the data, the ⊕ of the w_t of the transactions that it stands for."""
    factors: Values | None = None
    """The p_{t,a}, unless all are 1: for itemsets one for each entry, and else for each item."""

    def listed(self) -> list[Any]:
        """The weights as Python's objects, in which every 0 is the semiring's own `zero`."""
        semiring = self.semiring
        return [semiring.zero if semiring.is_zero(w) else w for w in as_list(self.weights)]

    def total(self, terms: Iterable[Any]) -> Any:
        """The ⊕ of some of `listed`. No 0 is added, since a careless ⊕ may fail on 0 ⊕ 0."""
        zero = self.semiring.zero
        return self.semiring.sum([term for term in terms if term is not zero])

    def is_hereditary(self, question: Question) -> bool:
        """Whether it is sure that every part of a pattern in the answer is in the answer too.

        It is not with a `bound`, nor if a part may pass the test with the coefficient 0.
        """
        if question.bound is not None:
            return False
        with suppress(ArithmeticError, ValueError):
            if not question.selects(self.semiring.zero):
                return True
        is_ordered = self.factors is None and never_improves(*self)
        return is_ordered and bool((np.asarray(self.weights) != self.semiring.zero).all())

    def natural_ceiling(self) -> Any:
        """The score of a number, if no pattern can score more than its parts; else None."""
        return numeric_score(self.semiring) if never_improves(*self) else None


def traced(
    weighting: Weighting, question: Question, *, reorders: bool = True
) -> CompiledSemiring[Any]:
    """The semiring's operations and the question's functions, for an `Instance`.

    Pass `reorders=False` for a search that adds weights in the order of the data.

    Raises:
        NotCompilable: One of them needs plain Python.
    """
    from semiring.compiled.code import compile_semiring

    tests = {"frequent": question.frequent, "bound": question.bound}
    scores = {"score": question.score, "ceiling": question.ceiling}
    return compile_semiring(*weighting, tests=tests, scores=scores, reorders=reorders)


def set_floor(instance: Instance, question: Question) -> None:
    """Have compiled code start from the least score that a question wants."""
    if question.floor is not None:
        instance.K.view(np.float64)[BAR] = question.floor


def aligned(weights: Any, ids: Sequence[Hashable] | None, name: str = "weights") -> Any:
    """Weights that carry ids, as a mapping or a pandas Series does, in the order of the data's ids.

    Any other weights, and those whose labels are none of the ids, go by position and are returned
    as they are. Ids are matched as text too, since a text file's ids are text.
    """
    index = getattr(weights, "index", None)
    is_series = hasattr(index, "names")
    if ids is None or not (is_series or isinstance(weights, Mapping)):
        return weights
    labels = list(index if is_series else weights)  # type: ignore[arg-type]
    spelt = (lambda id: id) if set(ids) <= set(labels) else _as_text
    wanted, given = [*map(spelt, ids)], [*map(spelt, labels)]
    if is_series and (wanted == given or set(wanted).isdisjoint(given)):
        return weights
    is_named = not is_series or any(weights.index.names)
    places = {label: place for place, label in enumerate(given)}
    missing = [id for id, label in zip(ids, wanted, strict=True) if label not in places]
    advice = (
        "to go by position, pass .to_numpy()" if is_series else "to go by position, pass a list"
    )
    if not is_named and missing:  # What is left of a frame's row numbers, which are no ids.
        return weights
    if not is_named and labels == list(range(len(ids))):
        raise FiwaError(
            f"{name} is indexed 0, 1, 2, …, which are also the data's ids, in another order: to go "
            f"by id, name the index with .rename_axis('id'); {advice}"
        )
    if missing:
        raise FiwaError(f"{name} has no entry for the id {missing[0]!r}; {advice}")
    if len(places) < len(given):
        twice = next(labels[at] for at, label in enumerate(given) if places[label] != at)
        raise FiwaError(f"{name} has several entries for the id {twice!r}: combine them into one")
    order = [places[label] for label in wanted]
    return weights.iloc[order] if is_series else [weights[labels[at]] for at in order]


def _as_text(id: Hashable) -> Hashable:
    return tuple(map(_as_text, id)) if isinstance(id, tuple) else str(id)
