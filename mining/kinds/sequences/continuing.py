"""What comes next in some sequences, by sequential rules.

Each sequence gets one more event, which stands for the next. A rule applies where its antecedent
followed by that event occurs, so the limits on gaps and times are the miner's own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import offsets_of
from mining.data.bits import add_members, empty_sets, members_of
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.encoding import EVENT_TYPES, SequenceArrays
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.letters import events_of
from mining.question import Question
from mining.rules.applying import Prediction, is_a_source
from mining.rules.arrays import RuleArrays
from series.words import Letter

NEXT = object()
"""The one item of the event that stands for the next."""


def as_sequences(
    given: Any, spelling: Any, read: Callable[..., Any], reading: Mapping[str, Any]
) -> tuple[Any, bool]:
    """What `predict` is given, and whether that is one sequence: as deeply nested as a pattern."""
    if reading or isinstance(given, SequenceDataset) or is_a_source(given, spelling.items):
        return read(given, **reading), False
    if isinstance(given, str):
        return [events_of(spelling.word(given))], True
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        kind = type(given).__name__
        raise FiwaError(f"a sequence is a list of items or events, and many are a list, not {kind}")
    inner = given = list(given)
    if spelling.has_events:
        inner = [entry for event in given if isinstance(event, EVENT_TYPES) for entry in event]
    are_many = any(isinstance(entry, EVENT_TYPES) for entry in inner)
    return read(given if are_many else [given]), not are_many


def next_items(rules: RuleArrays, source: Any, k: int, means: Question) -> list[list[Prediction]]:
    """For each of some `Sequences`, up to k items with their best rules, of rules in order."""
    size = len(source)
    answers: list[list[Prediction]] = [[] for _ in range(size)]
    if not (rules.size and size and k):
        return answers
    nodes, (places,) = rules.tree.distinct(rules.splits.antecedents)
    words, last = rules.words(nodes), len(rules.items)
    followed = words._replace(
        items=(*words.items, NEXT),
        offsets=words.offsets + np.arange(len(words.offsets)),
        codes=np.insert(words.codes, words.offsets[1:], last),
    )
    job, advice = f"matching {size:,} sequences", "pass fewer at a time, or use fewer rules"
    means.budget().check(len(nodes) * size // 4, job, advice)
    longer = source.like(_with_next(source.arrays, source.gaps))
    holders = np.concatenate([*longer.holder_bits(followed, means)])
    usable = np.flatnonzero(holders.max(axis=1)[places])
    full, offered = empty_sets(1, size), dict[Letter, Any]()
    for place, rule in zip(places[usable].tolist(), rules.pick(usable).listed(), strict=True):
        first = rule.consequent[0]
        for item in first if isinstance(first, tuple) else [first]:
            done = offered.setdefault(item, np.zeros_like(full[0]))
            if (takers := holders[place] & ~(done | full[0])).any():
                done |= takers
                rows = members_of(takers).tolist()
                for row in rows:
                    answers[row].append((item, rule))
                add_members(full, 0, np.array([n for n in rows if len(answers[n]) == k], np.int64))
    return answers


def _with_next(arrays: SequenceArrays, gaps: Gaps) -> SequenceArrays:
    """Each sequence with the event NEXT, as soon after its last as the limits allow."""
    ends, times = arrays.starts[1:], arrays.times if any(gaps[2:]) else None
    if times is not None:
        ticks, scale = times.ticks
        values = np.array([0, *(Fraction(tick, scale) for tick in ticks)], object)
        soonest = values[ends] + (gaps.min_time_gap.value if gaps.min_time_gap else 0)
        times = replace(times, values=np.insert(values[1:], ends, soonest))
    return arrays._replace(
        items=(*arrays.items, NEXT),
        starts=arrays.starts + np.arange(len(arrays.starts)),
        offsets=offsets_of(np.insert(np.diff(arrays.offsets), ends, 1)),
        codes=np.insert(arrays.codes, arrays.offsets[ends], len(arrays.items)),
        times=times,
    )
