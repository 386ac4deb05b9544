"""The patterns that start or end in some way, found by a small automaton that reads their words."""

from __future__ import annotations

from mining.kinds.sequences.letters import Joined, events_of, item_of
from mining.results.circuit.structure import Circuit
from semiring.instances.basic import BOOLEAN
from series.words import Letter, Word

Match = tuple[int, int]
"""How many of the wanted events have begun, and how many items the last of them has had."""

_UNBEGUN: Match = (0, 0)


def with_end(circuit: Circuit, letters: Word, wanted: Word, *, first: bool) -> Circuit:
    """The words whose first events, or else whose last, include those of `wanted`, one by one."""
    from automata.core.numbered import Numbered
    from automata.core.numbering import Numbering
    from automata.operations.ranges import Range
    from mining.results.circuit.automaton import accepted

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

    states = Numbering([frozenset({_UNBEGUN})])
    arcs = [
        [(a, states[after], True) for a in letters if (after := step(state, a)) or not first]
        for state in states.found
    ]
    final = {number: True for state, number in states.items() if complete in state}
    return accepted(circuit, letters, Range.of(Numbered(BOOLEAN, {0: True}, arcs, final), letters))
