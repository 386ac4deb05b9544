"""All that the scripts show, in one notation: the data, S_D, the runs and the result."""

from __future__ import annotations

from typing import Any

from automata.pwa import prefixial
from fiwa.teaching.lesson import Lesson
from fiwa.teaching.notation import Notation
from fiwa.teaching.page import room
from fiwa.teaching.page.labels import labels
from fiwa.teaching.page.lattice import Lattice
from fiwa.teaching.page.loop import loop
from fiwa.teaching.page.result import result
from fiwa.teaching.page.runs import record
from fiwa.teaching.page.semirings import semirings
from fiwa.teaching.trace import watch
from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Words
from mining.question import Algorithm
from semiring.instances.basic import COUNTING
from series.itemsets import subsequence_polynomial, subsequences
from series.words import Word

SHOWN = {"apriori": "sorted", "eclat": "sorted", "fpgrowth": "frequency", "wafi": "sorted"}
"""The realizations that every page has, each with the item order that its textbooks use."""

OWN = "own"
"""The name of a user's realization."""

WHOLE_LATTICE = 5
"""The lattice of this many one-letter items is drawn whole. Otherwise only the candidates are."""

MAX_TERMS = 40
"""A longer S_D is cut down to the terms of the itemsets that are drawn."""


def content(lesson: Lesson, notation: Notation) -> dict[str, Any]:
    """Run every realization, and record it."""
    room.require_few_transactions(len(lesson.dataset))
    words = lesson.words("wafi")
    room.require_few_states(len(prefixial.states(prefixial.build(_counted(words), COUNTING))))
    algorithms: dict[str, Algorithm] = {name: name for name in SHOWN}
    if chosen := lesson.algorithm:
        algorithms[OWN if callable(chosen) else chosen] = chosen
    runs = {}
    for name, algorithm in algorithms.items():
        ordered = lesson.words(algorithm, SHOWN.get(name, "sorted"))
        narrator = lesson.narrator(algorithm, ordered, notation)
        if not set(narrator.realization.alphabet) <= set(words.alphabet):
            raise FiwaError("the page draws the data's items, and this realization has others")
        runs[name] = narrator, ordered, list(watch(narrator, lesson.run))
    visits = (event.visit for _, _, events in runs.values() for event in events)
    itemsets = [step.word for visit in visits for step in visit.steps.values()]
    if len(words.alphabet) <= WHOLE_LATTICE and not Notation("paper", words.alphabet).between:
        itemsets += subsequences(words.alphabet)
    lattice = Lattice(words, itemsets)
    holders = {
        word: [n for n, row in enumerate(words) if {*word} <= {*row}] for word in lattice.itemsets
    }
    names = list(map(notation.item, words.alphabet))
    return {
        "items": names,
        "labels": labels(names),
        "between": notation.between,
        "minCount": lesson.run.min_count,
        "transactions": [
            {"id": notation.transaction(n), "items": lattice.ranks(word)}
            for n, word in enumerate(words)
        ],
        "itemsets": [
            {"name": notation.word(word), "items": lattice.ranks(word), "holders": tids}
            for word, tids in holders.items()
        ],
        "polynomial": _polynomial(words, holders, lattice, notation),
        "loop": loop(lesson, words, lattice, notation),
        "semirings": semirings(lesson, words, notation),
        "runs": {name: record(*run, lattice, lesson.run) for name, run in runs.items()},
        "result": result(lesson, lattice, notation),
    }


def _polynomial(
    words: Words, holders: dict[Word, list[int]], lattice: Lattice, notation: Notation
) -> dict[str, Any]:
    """The terms of S_D, and a term of 0 for each itemset that is drawn and occurs nowhere."""
    counts = {word: len(tids) for word, tids in holders.items()}
    is_short = all(2 ** len(word) <= MAX_TERMS for word in words)
    whole = dict(subsequence_polynomial(_counted(words), COUNTING)) if is_short else {}
    is_whole = is_short and len(whole) <= MAX_TERMS
    if is_whole:
        counts |= whole
    terms = [
        {"itemset": lattice.place(word), "name": notation.word(word), "count": counts[word]}
        for word in sorted(counts, key=lambda word: (len(word), lattice.ranks(word)))
    ]
    return {"terms": terms, "isWhole": is_whole}


def _counted(words: Words) -> list[tuple[Word, int]]:
    return words.weighted(COUNTING)
