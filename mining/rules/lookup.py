"""The counts of many itemsets in a circuit at once."""

from __future__ import annotations

import numpy as np

from mining.data.arrays import NONE, Int64s, ItemsetArrays, row_numbers
from mining.data.numbering import Numbering
from mining.results.circuit.filtering import trim
from mining.results.circuit.structure import FREE, Circuit
from series.words import Letter


class Coefficients:
    """`Circuit.coefficient` for arrays of itemsets that are all terms of the circuit."""

    def __init__(
        self, circuit: Circuit, items: tuple[Letter, ...], asked: tuple[Letter, ...]
    ) -> None:
        # The circuit's letters number `items`, and the codes of the itemsets number `asked`.
        letters = {item: letter for letter, item in enumerate(items)}
        circuit = trim(circuit)  # The engine pads with equal arcs, which would all collide.
        self._circuit, self._width = circuit, len(items)
        self._letters = np.array([letters.get(item, NONE) for item in asked], np.int64)
        self._arcs = Numbering()
        self._arcs.append(circuit.owners() * len(items) + circuit.letters)

    def __call__(self, itemsets: ItemsetArrays) -> Int64s:
        circuit, last = self._circuit, len(self._circuit.letters)
        rows, letters = row_numbers(itemsets), self._letters[itemsets.codes]
        nodes: Int64s = np.full(len(itemsets.counts), circuit.root)
        while len(rows):
            # Every row reads its node's free letters, and takes the first arc that it can.
            arcs = self._arcs.find(nodes[rows] * self._width + letters)
            read = (arcs != NONE) & (circuit.children[arcs] == FREE)
            leads_on = np.flatnonzero((arcs != NONE) & ~read)
            first = np.full(len(nodes), last)
            np.minimum.at(first, rows[leads_on], arcs[leads_on])
            moving = first < last
            nodes[moving] = circuit.children[first[moving]]
            unread = ~read & (arcs != first[rows]) & moving[rows]
            rows, letters = rows[unread], letters[unread]
        return circuit.counts[nodes]
