"""From a result and the arguments of its `rules` to the rules, for either kind of pattern."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.options import one_of
from mining.results.empty import explained
from mining.results.result import Default, Result, contents
from mining.rules.arrays import NEEDS_COUNTS, Basis, RuleArrays, RuleKind
from mining.rules.best import Ranking
from mining.rules.conditions import KEYWORDS, Conditions
from mining.rules.correction import METHODS, Tally
from mining.rules.empty import why_no_rules
from mining.rules.family import num_tests
from mining.rules.measures import sign_of
from mining.rules.result import R, in_order
from mining.rules.series import Series, series_of

Search: TypeAlias = Callable[
    [Series, Budget, Result[Any, Any], Conditions, Ranking | None], RuleArrays
]
"""Finds all the rules of a result that meet some conditions, or else the best of them in order."""


def find_rules(
    patterns: Result[Any, Any],
    options: Mapping[str, Any],
    kind: RuleKind,
    search: Search,
    result_type: type[R],
) -> R:
    """The work of a result's `rules`."""
    series, top_k, by = series_of(patterns, kind), options["top_k"], options["by"]
    given = {name: options[name] for name in KEYWORDS}
    if top_k is not None and isinstance(given["min_confidence"], Default):
        given["min_confidence"] = 0
    read = contents(patterns).origin.read
    basis = _to_be_corrected(series.basis, options["alpha"], options["correction"])
    wanted = Conditions.of(given, basis, read)
    measure = basis.measure("confidence" if by is None else by)
    top = (
        None if top_k is None else Ranking(whole_number(top_k, "top_k"), measure, sign_of(measure))
    )
    if basis.correction is not None:
        budget = Budget(options["max_memory"])
        series = _corrected(search, series, budget, patterns, wanted, basis.correction.method)
    run = partial(_run, search, series, options["max_memory"])
    found = run(patterns, wanted, top)
    if by is not None and top is None:
        found = found.best(None, measure)
    rules = result_type(found, read, wanted.column)
    rules = explained(rules, "" if found.size else partial(why_no_rules, run, patterns, wanted))
    return rules if by is None and top_k is None else in_order(rules, measure)


def _to_be_corrected(basis: Basis, alpha: object, method: object) -> Basis:
    """The basis, with a correction for no tests if there is to be one.

    The other arguments can then be checked against it before the long search for the real one.
    """
    if alpha is None:
        if method is not None:
            raise FiwaError("a correction needs a level of significance: pass alpha=0.05")
        return basis
    if not basis.are_counts:
        raise FiwaError(f"alpha does not apply to rules with these weights: {NEEDS_COUNTS}")
    method = one_of("holm" if method is None else method, METHODS, "correction")
    return basis._replace(correction=Tally(Budget()).correction(method, 0))


def _corrected(
    search: Search,
    series: Series,
    budget: Budget,
    patterns: Result[Any, Any],
    wanted: Conditions,
    method: str,
) -> Series:
    """The series with a correction for many tests, from a search that tests every split.

    Only the conditions on sides narrow that search. Bounds, `prune` and `top_k` look at how often
    the sides meet, so they come after the correction and do not change it.
    """
    size, tally = num_tests(patterns, wanted, budget), Tally(budget)
    search(series, budget, patterns, wanted._replace(bounds=(), prune=False, tally=tally), None)
    return series._replace(basis=series.basis._replace(correction=tally.correction(method, size)))


def _run(search: Search, series: Series, max_memory: int | str | None, *asked: Any) -> RuleArrays:
    """Each search makes its own budget, so that one for advice keeps to the advice's allowance."""
    return search(series, Budget(max_memory), *asked)
