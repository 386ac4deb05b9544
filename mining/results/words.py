"""Results that are words of an automaton: what sequences and trees have in common."""

from __future__ import annotations

import numpy as np

from mining.results.common import Pattern, Results
from series.words import Word


class WordPatterns(Results[Pattern]):
    """Patterns whose letters do not commute. They are listed in dictionary order."""

    _commuting = False

    def _coefficient(self, word: Word) -> int:
        circuit = self._circuit
        node = circuit.root
        for letter in word:
            code, start, end = self._codes.get(letter, -1), *circuit.starts[node : node + 2]
            arc = start + np.searchsorted(circuit.letters[start:end], code)
            if arc == end or circuit.letters[arc] != code:
                return 0
            node = circuit.children[arc]
        return int(circuit.counts[node])
