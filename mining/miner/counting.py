"""The miner when it counts, and what it shares with the miner in a semiring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from mining.kinds.kind import Kind
from mining.question import Question
from mining.results.counted import Counted, only_most_frequent
from mining.results.empty import NO_ITEMS, Retries, explained, falling_counts
from mining.results.origin import Origin
from mining.results.result import constrained

Read = Callable[..., Any]
"""Reads other data for a result, as its own was read."""


def least_count(kind: Kind, question: Question) -> int:
    """The question's threshold as a count; 1 if it has none."""
    return question.threshold(len(kind)) if question.has_threshold else 1


def with_constraint(question: Question, kind: Kind, read: Read | None = None) -> Question:
    """The question with its constraint checked. One that has none loads no code for it."""
    lists = question.containing, question.excluding
    if question.matching is None and all(type(x) is tuple and not x for x in lists):
        return question
    from mining.miner.constraint import settled

    return settled(question, kind, kind.spelling.as_read(read))


def origin_of(kind: Kind, question: Question, read: Read | None) -> Origin:
    """What any result of some data, at the question's count, knows about it."""
    spelling, means = kind.spelling.as_read(read), question.means()
    recount = partial(_all_frequent, kind, means)
    origin = Origin(spelling, len(kind), question.least_count, kind, means, recount=recount)
    return replace(origin, read=read) if read else origin


def thresholds(kind: Kind, question: Question) -> Iterator[int]:
    """The counts at which top-k tries, falling to the question's own.

    Which patterns are maximal depends on the threshold, so for those no other will do.
    """
    least = least_count(kind, question)
    if question.target != "maximal":
        yield from (n for n in falling_counts(min(len(kind), kind.highest())) if n > least)
    yield least


def mine_counted(kind: Kind, question: Question, read: Read | None) -> Counted[Any]:
    """The frequent patterns. For top-k the threshold rises, or falls until there are enough."""
    again = partial(_count_at, kind, question, read, None)
    retries = Retries(again, kind.highest, len(kind), question.min_support, question.min_count)
    if question.top_k is None:
        return _count_at(kind, question, read, retries, least_count(kind, question))
    rises = kind.raises_count(question) and not question.constraint  # Any word raises the bar.
    is_one_search = rises and not kind.needs_floor(question)
    for count in [least_count(kind, question)] if is_one_search else thresholds(kind, question):
        k = question.top_k if rises else None
        found = _count_at(kind, question, read, retries, count, top_k=k)
        if found.count() >= question.top_k:
            break
    return only_most_frequent(found, question.top_k) if found else found


def _count_at(
    kind: Kind,
    question: Question,
    read: Read | None,
    retries: Retries | None,
    count: int,
    **changes: Any,
) -> Counted[Any]:
    """The result at a count. With `retries` it can say why it is empty, or why it has no rules."""
    question = question.at(count, **{"top_k": None, **changes})
    origin = replace(origin_of(kind, question, read), retries=retries)
    if question.algorithm == "boolean":
        origin = replace(origin, has_counts=False)
    found, whole = kind.counted(question), question.target == "all" and not question.constraint
    result = kind.result_type(found, question.lengths, origin, whole=whole)
    if question.constraint and origin.items:
        return constrained(result, question.constraint)
    if retries is None or not origin.items:
        return explained(result, NO_ITEMS * (not origin.items))
    why = partial(retries.why_no_patterns, kind.spelling.noun, count, question.lengths)
    return explained(result, why)


def _all_frequent(kind: Kind, means: Question, count: int, max_len: int) -> Counted[Any]:
    return _count_at(kind, means, None, None, count, max_len=max_len)
