"""The range of S_D: the paper's miner over 𝔹."""

from __future__ import annotations

from automata.pwa.prefixial import State, states
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.wafi import Reached, Wafi
from mining.realization import Node
from semiring.instances.basic import BOOLEAN
from semiring.protocol import Semiring


class Occurrence(Wafi[bool]):
    """The state after w is the set Q_w; its coefficient is whether w occurs at all."""

    def __init__(self, words: Words, semiring: Semiring[bool] = BOOLEAN) -> None:
        super().__init__(words, semiring)
        self._leaves = _leaves_below(self.initial)

    def is_perfect(self, node: Node[Reached[bool], bool], child: Node[Reached[bool], bool]) -> bool:
        """Truth values cannot tell. A letter is perfect if it is on every path from Q_w down."""
        above = child.state.before or ()
        below = self.states(child.state)
        return sum(map(self._leaves.__getitem__, above)) == sum(
            map(self._leaves.__getitem__, below)
        )


def _leaves_below(initial: State[bool]) -> dict[State[bool], int]:
    leaves: dict[State[bool], int] = {}
    for state in reversed(states(initial)):
        leaves[state] = sum(leaves[successor] for successor in state.successors.values()) or 1
    return leaves
