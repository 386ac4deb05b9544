"""Closed, maximal and generator patterns, in plain Python: the definitions, one letter apart."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

from mining.data.arrays import unpack
from mining.options import Lengths
from mining.question import Question
from mining.results.circuit import counting, listing
from mining.results.circuit.structure import trie
from mining.results.circuit.words import WordGraph
from mining.results.result import BATCH
from mining.run import ADVICE, BYTES_PER_NODE
from series.words import Word


def by_neighbours(
    frequent: WordGraph, question: Question, smaller: Callable[[Any], Iterable[Word]], noun: str
) -> WordGraph:
    """The target's patterns. `smaller` gives the words of a pattern's parts that lack one letter.

    Any part of a pattern must be reached by such steps, so that neighbours decide.
    """
    (circuit, letters), target = frequent, question.target
    size = counting.count(circuit, Lengths())
    job = f"listing the frequent {noun}s, among which the {target} ones are found,"
    question.budget().check(size * BYTES_PER_NODE, job, ADVICE)
    batches = listing.batches(circuit, letters, Lengths(), size, BATCH, commuting=False)
    counts = dict(chain.from_iterable(map(unpack, batches)))
    counts = {(): int(circuit.counts[-1])} | counts
    kept = dict(counts)
    for word, count in counts.items():
        for part in smaller(word) if word else ():
            if target == "maximal" or counts.get(part) == count:
                kept.pop(word if target == "generators" else part, None)
    codes = {letter: code for code, letter in enumerate(letters)}
    paths = (([codes[a] for a in word], count) for word, count in kept.items())
    return WordGraph(trie(paths), letters)
