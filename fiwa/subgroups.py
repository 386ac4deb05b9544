"""`fiwa.mine_subgroups`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fiwa.cases import Observed, observe
from fiwa_runtime.errors import FiwaError, within_memory
from mining import options
from mining.kinds.kind import Kind
from mining.miner.subgroups.search import best_subgroups
from mining.miner.subgroups.significance import significant_subgroups
from mining.miner.subgroups.standing import DIRECTIONS, MEASURES, Standing
from mining.options import Share, one_of
from mining.question import Question
from mining.results.subgroups import Subgroups
from mining.results.weighted import only_best
from semiring.text.names import respelt

USUAL_NUMBER = 20


@within_memory()
def mine_subgroups(
    data: Any,
    outcome: Any,
    *,
    positive: Any = None,
    measure: str = "wracc",
    direction: str = "higher",
    top_k: int | None = None,
    max_overlap: Share | None = None,
    alpha: Share | None = None,
    min_support: Share | None = None,
    min_count: int | None = None,
    target: str | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> Subgroups:
    """The patterns among whose holders the mean of an outcome stands out most, the best first.

    The other options are those of `mine`.

    Args:
        data: What `mine` takes; or a `SequenceDataset`, or a list of `Tree`s or of `Graph`s, with
            the options of that kind. A table's columns give column=value items, and columns of
            numbers are cut at their quartiles, unless `layout` or `bins` says otherwise.
        outcome: The name of a column, or a value for each transaction. Values are classes or
            numbers, and are lined up as `weights` are. Graphs have the column "class_label".
        positive: The class to set against the rest. Its mean is its share of a subgroup. Of two
            classes, the default is the one that sorts last, such as True, 1 or "yes".
        measure: "shift" is the subgroup's mean less that of all the data, and "lift" is their
            ratio. "wracc" is the shift times the subgroup's share of the data, and "z" is the shift
            in standard errors. Shift and lift favour tiny subgroups, so give them a `min_count`.
        direction: Whether the mean is to be "higher" than that of all the data, "lower", or
            "both". For both, subgroups rank by how far they are from it, and lift as shift does.
        top_k: The number of subgroups. By default 20, or with `alpha` all of them.
        max_overlap: Skip a subgroup that is too like a better one, as `top` does.
        alpha: Keep only the subgroups that are significant by Fisher's exact test, one-sided, with
            at most this chance that any of them is false. The outcome must be a class.
        target: By default "all", or with `alpha` "closed".

    >>> towns = [["old", "town"], ["new", "town"], ["new", "rural"], ["old", "rural"]]
    >>> list(mine_subgroups(towns, [300, 500, 200, 200], top_k=2))
    [(('town',), (2, 800.0)), (('new', 'town'), (1, 500.0))]
    """
    inquiry = Inquiry.of(locals())
    needs_class = alpha is not None
    return inquiry.answer(
        observe(mine_subgroups, data, outcome, reading, positive=positive, needs_class=needs_class)
    )


class Inquiry(NamedTuple):
    """The arguments of `mine_subgroups` other than the data and its outcome."""

    question: Question
    measure: str
    direction: str
    max_overlap: float | None
    alpha: float | None

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Inquiry:
        """Check them now, before any data is read."""
        alpha, top_k, target = map(arguments.get, ("alpha", "top_k", "target"))
        if alpha is not None and not 0 < (alpha := float(options.exact_share(alpha, "alpha"))) < 1:
            raise FiwaError(f"alpha must lie between 0 and 1, such as 0.05, not {alpha}")
        top_k = USUAL_NUMBER if top_k is None and alpha is None else top_k
        target = ("all" if alpha is None else "closed") if target is None else target
        question = Question.of({**arguments, "top_k": top_k, "target": target})
        Kind.check(question, weighted=True)
        measure, direction = (
            one_of(respelt(arguments[name], choices), choices, name)
            for name, choices in (("measure", MEASURES), ("direction", DIRECTIONS))
        )
        return cls(question, measure, direction, options.overlap(arguments["max_overlap"]), alpha)

    def answer(self, observed: Observed) -> Subgroups:
        """The subgroups of some data."""
        (kind, read, outcome, _), (question, *how, max_overlap, alpha) = observed, self
        standing = Standing.of(outcome, *how)
        if alpha is None:
            return best_subgroups(kind, outcome, standing, question, max_overlap, read)
        found = significant_subgroups(kind, outcome, standing, question, alpha, read)
        if not found or (question.top_k is None and max_overlap is None):
            return found
        return only_best(found, question.top_k or found.count(), None, max_overlap)
