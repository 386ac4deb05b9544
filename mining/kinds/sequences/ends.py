"""The patterns that start or end in some way, found by a small automaton that reads their words."""

from __future__ import annotations

import numpy as np

from fiwa_runtime.memory import Budget
from mining.kinds.sequences.letters import Joined, events_of, item_of
from mining.results.circuit.filtering import accepted
from mining.results.circuit.structure import Circuit
from series.words import Letter, Word

Match = tuple[int, int]
"""How many of the wanted events have begun, and how many items the last of them has had."""

_UNBEGUN: Match = (0, 0)

BYTES_PER_ARC = 64
"""About what a node or an arc takes while the product of two automata is made."""


def with_end(circuit: Circuit, letters: Word, wanted: Word, *, first: bool) -> Circuit:
    """The words whose first events, or else whose last, include those of `wanted`, one by one."""
    events = ((), *events_of(wanted))
    complete = (len(events) - 1, len(events[-1]))

    def advanced(match: Match, letter: Letter) -> Match | None:
        event, had = match
        if not isinstance(letter, Joined):
            if match == complete or had < len(events[event]):
                return match if first and match == complete else None
            event, had = event + 1, 0
        return event, had + (events[event][had : had + 1] == (item_of(letter),))

    def step(matches: frozenset[Match], letter: Letter) -> frozenset[Match]:
        alive = matches if first else matches | {_UNBEGUN}
        return frozenset(filter(None, (advanced(match, letter) for match in alive)))

    states = [frozenset({_UNBEGUN})]
    numbers, table = {states[0]: 0}, []
    for state in states:
        following = [step(state, letter) for letter in letters]
        for new in following:
            if numbers.setdefault(new, len(states)) == len(states):
                states.append(new)
        table.append([numbers[new] for new in following])
    job = f"filtering by a pattern of {len(wanted)} items"
    size = len(states) * (len(circuit.counts) + len(circuit.letters))
    Budget().check(size * BYTES_PER_ARC, job, "filter by a shorter one, or by other things first")
    is_final = np.array([complete in state for state in states])
    return accepted(circuit, np.array(table, np.int64), is_final)
