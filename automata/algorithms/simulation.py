"""Drop from a set of states those that accept nothing more than another of them does.

After `.* a .{,30} b .*` has read several a's, only the latest matters. A subset construction that
kept them all would make 2^30 sets, where 32 are enough.
"""

from collections.abc import Callable
from functools import cache

from automata.core.numbered import Numbered, Vector
from series.words import Letter

MAX_SIMULATED = 5_000
"""The most transitions of an automaton whose simulation is looked for. The time is cubic."""


def without_simulated(wfa: Numbered[bool]) -> Callable[[Vector[bool], int], Vector[bool]]:
    """A `prune` for the `Subsets` of an automaton without ε, over the Booleans."""
    above = _simulation(wfa)

    def prune(vector: Vector[bool], _: int) -> Vector[bool]:
        kept = sum(1 << state for state in vector)
        for state in sorted(vector):
            if above[state] & kept != 1 << state:
                kept ^= 1 << state
        return {state: True for state in vector if kept >> state & 1}

    return prune


def _simulation(wfa: Numbered[bool]) -> list[int]:
    """For each state p, as bits, the states that can answer each move of p, and so on for ever."""
    moves: dict[Letter, list[tuple[int, int]]] = {}
    for source, row in enumerate(wfa.arcs):
        for letter, target, _ in row:
            moves.setdefault(letter, []).append((source, target))

    @cache
    def before(letter: Letter, targets: int) -> int:
        return sum({1 << source for source, target in moves[letter] if targets >> target & 1})

    final, every = sum(1 << state for state in wfa.final), (1 << len(wfa)) - 1
    above = [final if state in wfa.final else every for state in range(len(wfa))]
    previous = None
    while above != previous:
        previous = above.copy()
        for state in reversed(range(len(wfa))):
            for letter, target, _ in wfa.arcs[state]:
                above[state] &= before(letter, above[target])
    return above
