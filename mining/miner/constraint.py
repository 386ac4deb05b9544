"""A question's `containing`, `excluding` and `matching`, checked against the data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from mining.data.naming import Vocabulary
from mining.kinds.kind import Kind
from mining.question import Constraint, Question
from mining.results.origin import Spelling
from mining.results.result import Result, range_for

if TYPE_CHECKING:
    from automata.operations.ranges import Range

MOST_MEASURED = 10**5
"""Only an automaton with at most so many transitions is searched for its longest word."""


def settled(question: Question, kind: Kind, spelling: Spelling) -> Question:
    """The question with a `constraint` in the place of those options, if any of them is set."""
    held, lacked = map(spelling.named, (question.containing, question.excluding))
    if (matching := question.matching) is None and not held + lacked:
        return question
    (vocabulary := Vocabulary(spelling.items)).check(held + lacked)
    max_len = question.max_len
    if matching is not None and not (spelling.commuting and isinstance(matching, Result)):
        matching = range_for(matching, spelling, kind.joins(), vocabulary)
        if (longest := _longest(matching)) is not None:
            max_len = min(max(longest, question.lengths.least, 1), question.lengths.most)
    constraint = Constraint(held, lacked, matching)
    return replace(
        question, containing=(), excluding=(), matching=None, constraint=constraint, max_len=max_len
    )


def _longest(words: Range) -> int | None:
    """A length that no word of a range exceeds, if one is easy to find."""
    automaton = words.automaton
    if automaton.num_arcs() > MOST_MEASURED or (order := automaton.order) is None:
        return None
    arcs, below = list(automaton.arcs), [0] * len(automaton)
    for state in reversed(list(order)):
        below[state] = max((below[target] + 1 for _, target, _ in arcs[state]), default=0)
    return max(below)
