"""From a result and the arguments of its `rules` to the rules, for either kind of pattern."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.results.empty import explained
from mining.results.result import Default, Result, contents
from mining.rules.arrays import RuleArrays, RuleKind
from mining.rules.best import Ranking
from mining.rules.conditions import KEYWORDS, Conditions
from mining.rules.empty import why_no_rules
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
    wanted = Conditions.of(given, series.basis)
    measure = series.basis.measure("confidence" if by is None else by)
    run = partial(_run, search, series, options["max_memory"])
    if top_k is None:
        found = run(patterns, wanted, None)
        found = found if by is None else found.best(None, measure)
    else:
        top = Ranking(whole_number(top_k, "top_k"), measure, sign_of(measure))
        found = run(patterns, wanted, top)
    rules = result_type(found, contents(patterns).origin.read, wanted.column)
    rules = explained(rules, "" if found.size else partial(why_no_rules, run, patterns, wanted))
    return rules if by is None and top_k is None else in_order(rules, measure)


def _run(search: Search, series: Series, max_memory: int | str | None, *asked: Any) -> RuleArrays:
    """Each search makes its own budget, so that one for advice keeps to the advice's allowance."""
    return search(series, Budget(max_memory), *asked)
