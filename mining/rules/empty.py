"""Why there are no rules, and which thresholds would give some."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import partial
from typing import Any, TypeAlias

from mining.options import UNBOUNDED, Lengths
from mining.results.empty import NO_ITEMS
from mining.results.result import Result, contents
from mining.rules.arrays import RuleArrays
from mining.rules.best import Ranking
from mining.rules.conditions import Bound, Conditions
from mining.rules.measures import ADJUSTED, TINY

Search: TypeAlias = Callable[[Conditions, Ranking], RuleArrays]

_MOST_CONFIDENT = Ranking(1, "confidence", 1)


def why_filtered(rules: RuleArrays, wanted: Conditions) -> str:
    """Why none of some rules meets the conditions."""

    def search(conditions: Conditions, top: Ranking) -> RuleArrays:
        return conditions.select(rules).best(*top)

    if (missed := _missed(search, wanted)) is None:
        return f"no rule meets {' and '.join(wanted.named)}"
    return _advice(missed)


def why_no_rules(
    search: Callable[[Result[Any, Any], Conditions, Ranking], RuleArrays],
    patterns: Result[Any, Any],
    wanted: Conditions,
) -> str:
    """Why no split of some patterns meets the conditions."""
    origin, lengths = contents(patterns).origin, contents(patterns).lengths
    noun = origin.spelling.noun
    if not origin.items:
        return NO_ITEMS
    if missed := _missed(partial(search, patterns), wanted):
        return _advice(missed)
    sides = f" that meets {' and '.join(wanted.named)}" if wanted.named else ""
    # Whether other thresholds give a significant rule is not for advice to try out.
    if origin.retries is None or _alpha(wanted):
        return f"no {noun} of this result splits into a rule{sides}"
    loose, commonest = wanted._replace(bounds=(), prune=False), Ranking(1, "support", 1)

    def best_count(found: Result[Any, Any]) -> int:
        return int(search(found, loose, commonest).joint_counts().max(initial=0))

    lowest = origin.min_count
    for blamed, changes in _other_lengths(lengths, wanted):
        retries = origin.retries.changed(**changes)
        # With other lengths, the count that was given may do.
        count, tried = retries.highest_count(origin.min_count + bool(changes), best_count)
        lowest = lowest if changes else tried
        if count := min(count, origin.min_count):
            also = _missed(partial(search, retries.mine(count)), wanted) or []
            settings = [f"{option}={value}" for option, value in changes.items()]
            settings += [retries.setting(count)] if count < origin.min_count else []
            settings += [_setting(*each) for each in also]
            too_high = f"{retries.given} is too high, since the commonest rule has a count of"
            reason = f"{blamed} leaves no {noun} to split" if changes else f"{too_high} {count:,}"
            return f"{reason}; try {' and '.join(settings)}"
    return f"no {noun} with a count of {lowest:,} or more splits into a rule{sides}"


def _other_lengths(lengths: Lengths, wanted: Conditions) -> Iterator[tuple[str, dict[str, int]]]:
    """The lengths to try, those given first: the option that would be to blame, and its change."""
    needed = wanted.antecedent.sizes.least + wanted.consequent.sizes.least
    if lengths.most >= needed:
        yield "", {}
    if lengths.least > needed:
        yield f"min_len={lengths.least}", {"min_len": needed}
    if lengths.most < UNBOUNDED:
        yield f"max_len={lengths.most}", {"max_len": max(needed, lengths.most + 1)}


def _missed(search: Search, wanted: Conditions) -> list[tuple[Bound, float]] | None:
    """The bounds that some rule misses, with its values: one if that is enough to relax.

    None if there is no rule whatever the bounds, and empty if one meets them all. A level of
    significance is not to be fitted to the answer, so alpha is blamed only if no rule meets it.
    """
    wanted = wanted._replace(prune=False)  # pruning always leaves a rule
    kept = _alpha(wanted)
    for bound in (bound for bound in wanted.bounds if bound not in kept):
        others = wanted._replace(bounds=tuple(b for b in wanted.bounds if b is not bound))
        if (rule := search(others, Ranking(1, bound.measure, bound.sign))).size:
            break
    else:
        rule = search(wanted._replace(bounds=kept), _MOST_CONFIDENT)
    if kept and not rule.size:
        rule = search(wanted._replace(bounds=()), Ranking(1, ADJUSTED, -1))
        wanted = wanted._replace(bounds=kept)
    if not rule.size:
        return None
    return [
        (bound, rule.written([bound.measure], 6)[0].item())
        for bound in wanted.bounds
        if not wanted._replace(bounds=(bound,)).select(rule).size
    ]


def _advice(missed: list[tuple[Bound, float]]) -> str:
    best = f", since the best {missed[0][0].measure} is {missed[0][1]:.6g}" * (len(missed) == 1)
    if (first := missed[0][0]).option == "alpha":
        return f"none is significant at alpha={_typed(first.value)}{best}"
    given = " and ".join(_spelt(bound, _typed(bound.value)) for bound, _ in missed)
    if any(value != value for _, value in missed):
        return f"{given} removed them all, since their sides do not occur"
    return f"{given} removed them all{best}; try {' and '.join(_setting(*each) for each in missed)}"


def _alpha(wanted: Conditions) -> tuple[Bound, ...]:
    """The bound that alpha sets, if it was given."""
    return tuple(bound for bound in wanted.bounds if bound.option == "alpha")


def _typed(value: Any) -> str:
    return f"{value if isinstance(value, Decimal) else float(value):.12g}"


def _setting(bound: Bound, value: float | Decimal) -> str:
    """The bound that lets a value through, in three digits that are rounded the safe way."""
    if isinstance(value, Decimal):  # The advice must be typed back, as a float.
        value = TINY if bound.sign < 0 else 0.0
    digits = Context(3, ROUND_FLOOR if bound.sign > 0 else ROUND_CEILING)
    rounded = digits.create_decimal(repr(value)).normalize()
    if rounded.is_infinite():
        return _spelt(bound, "1e999")  # infinity, to Python and to the command line alike
    return _spelt(
        bound, f"{rounded:f}" if bound.option.startswith("min_") else f"{float(rounded):g}"
    )


def _spelt(bound: Bound, value: str) -> str:
    is_alone = bound.option.startswith("min_")
    return (
        f"{bound.option}={value}" if is_alone else f'{bound.option}={{"{bound.measure}": {value}}}'
    )
