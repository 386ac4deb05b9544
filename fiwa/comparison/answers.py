"""What a run found, in a form that crosses processes, and how two runs can differ."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

from mining.display.preview import how_many
from mining.results.counted import Counted

MAX_LISTED = 200_000
"""Up to this many patterns are compared one by one, and more by their spectrum."""

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+>")


class Answer(NamedTuple):
    """How many patterns have each (length, count), and each one's (text, count) if they are few."""

    spectrum: dict[tuple[int, int], int]
    terms: frozenset[tuple[str, int]] | None

    @classmethod
    def of(cls, results: Counted[Any]) -> Answer:
        """The answer that some results give."""
        terms = ((_ADDRESS.sub(">", repr(pattern)), count) for pattern, count in results)
        return cls(results.spectrum(), frozenset(terms) if results.count() <= MAX_LISTED else None)

    def range(self) -> Answer:
        """The same patterns with every count 1, as over 𝔹."""
        spectrum: Counter[tuple[int, int]] = Counter()
        for (length, _), patterns in self.spectrum.items():
            spectrum[length, 1] += patterns
        return Answer(spectrum, self.terms and frozenset((text, 1) for text, _ in self.terms))

    def difference(self, other: Answer, name: str) -> str:
        """A witness that this answer is not the one that `name` gave; empty if there is none."""
        if self.terms is not None and other.terms is not None and self.terms != other.terms:
            text, _ = min(self.terms ^ other.terms, key=lambda term: (len(term[0]), term))
            ours, theirs = (dict(terms).get(text, "none") for terms in (self.terms, other.terms))
            return f"its count for {text} is {ours}, and that of {name} is {theirs}"
        if cells := self.spectrum.items() ^ other.spectrum.items():
            cell, _ = min(cells)
            ours, theirs = (how_many(answer.spectrum.get(cell, 0)) for answer in (self, other))
            return f"it has {ours} patterns of (length, count) {cell}, and {name} has {theirs}"
        return ""
