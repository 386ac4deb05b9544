"""The states of a PWA as arrays, and the kernels that walk them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, Int32s, Int64s


class States(NamedTuple):
    """State 0 is ε. Any other state `s` is the word of `parent[s] < s` followed by `letter[s]`.

    Letters are numbers, and rise along a word. `ends[s]` transactions spell exactly the word of
    `s`. The paper's final weight γ(s) is the sum of `ends` over `s` and the states below it, so
    adding or removing a transaction changes one number.
    """

    parent: Int32s
    letter: Int32s
    ends: Int64s

    @classmethod
    def blank(cls, size: int) -> States:
        """Room for some states, of which only ε is set."""
        states = cls(np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(size, np.int64))
        states.parent[0] = states.letter[0] = NONE
        return states

    def only(self, which: slice | NDArray[np.bool_]) -> States:
        """Some of the states, with the parents' numbers as they are."""
        return States(self.parent[which], self.letter[which], self.ends[which])

    def final_weights(self) -> Int64s:
        """γ: for each state, the number of transactions that start with its word."""
        weights = self.ends.copy()
        _sum_upwards.suited_to(len(weights))(self.parent, weights)
        return weights

    def supports(self, letters: int) -> Int64s:
        """For each of so many letters, the number of transactions that hold it."""
        totals = np.zeros(letters, np.int64)
        np.add.at(totals, self.letter[1:], self.final_weights()[1:])
        return totals

    def depths(self) -> Int32s:
        """For each state, the length of its word."""
        depths = np.zeros(len(self.parent), np.int32)
        _count_downwards.suited_to(len(depths))(self.parent, depths)
        return depths

    def spell(self, chosen: Int64s, offsets: Int64s) -> Int32s:
        """The words of some states, laid end to end at offsets that match their lengths."""
        codes = np.empty(offsets[-1], np.int32)
        _spell.suited_to(len(codes))(self, chosen, offsets, codes)
        return codes


@Kernel
def _sum_upwards(parent: Int32s, weights: Int64s) -> None:
    for state in range(len(parent) - 1, 0, -1):
        weights[parent[state]] += weights[state]


@Kernel
def _count_downwards(parent: Int32s, depths: Int32s) -> None:
    for state in range(1, len(parent)):
        depths[state] = depths[parent[state]] + 1


@Kernel
def _spell(states: States, chosen: Int64s, offsets: Int64s, codes: Int32s) -> None:
    for row in range(len(chosen)):
        state = chosen[row]
        for place in range(offsets[row + 1] - 1, offsets[row] - 1, -1):
            codes[place] = states.letter[state]
            state = states.parent[state]
