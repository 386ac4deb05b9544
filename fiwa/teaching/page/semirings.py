"""The view in which the semiring changes: the same loop on the same data, once in each."""

from __future__ import annotations

from typing import Any

from fiwa.teaching.lesson import Lesson
from fiwa.teaching.narrators import Wafi
from fiwa.teaching.notation import Notation
from fiwa.teaching.page.room import MAX_CANDIDATES
from fiwa.teaching.trace import Run, Step, watch
from fiwa.teaching.weighing import WEIGHINGS, Weighing
from fiwa_runtime.errors import LimitError
from mining.data.alphabet import Words
from mining.data.dataset import Dataset
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from mining.realization import state_after
from series.words import Word


def semirings(lesson: Lesson, words: Words, notation: Notation) -> dict[str, Any]:
    """Every itemset that the loop tries in any semiring, and what becomes of it in each.

    Truth values keep whatever occurs, so that run tries every candidate of the other three.
    """
    rank = words.rank
    # An index has no order to weigh by, so the days follow the order in which the page lists it.
    words = Words(Dataset(list(words)), words.alphabet)
    weighings = {name: lesson.weighing(notation, name) for name in WEIGHINGS}
    longest, tried = _within_room(words, weighings["boolean"], lesson.run.max_len)
    holders = {w: [n for n, row in enumerate(words) if {*w} <= {*row}] for w in [(), *tried]}
    run = Run(lesson.run.min_count, longest, MAX_CANDIDATES)
    return {
        "longest": longest if longest < max(map(len, words), default=0) else None,
        "itemsets": [
            {"name": notation.word(w), "items": [rank[a] for a in w], "holders": tids}
            for w, tids in holders.items()
        ],
        "choices": {name: _record(words, each, run, holders) for name, each in weighings.items()},
    }


def _within_room(words: Words, weighing: Weighing, max_len: int) -> tuple[int, list[Word]]:
    """The greatest length, up to `max_len`, whose run has few enough candidates; and those."""
    longest, tried = 1, list[Word]()
    for length in range(1, min(max_len, len(words.alphabet)) + 1):
        try:
            tried = list(_steps(_narrator(words, weighing), Run(1, length, MAX_CANDIDATES)))
        except LimitError:
            break
        longest = length
    return longest, tried


def _narrator(words: Words, weighing: Weighing) -> Wafi:
    """The paper's miner, which goes level by level here as the page's other loop does."""
    realization = REALIZATIONS["wafi"](words, weighing.semiring, weighing.weights())
    realization.traversal = "breadth"
    return Wafi(realization, weighing)


def _steps(narrator: Wafi, run: Run) -> dict[Word, Step]:
    events = watch(narrator, run)
    return {step.word: step for event in events for step in event.visit.steps.values()}


def _record(
    words: Words, weighing: Weighing, run: Run, holders: dict[Word, list[int]]
) -> dict[str, Any]:
    """One semiring's wording and weights, and a term of its polynomial for each itemset."""
    narrator, weights = _narrator(words, weighing), weighing.weights()
    steps, realization = _steps(narrator, run), narrator.realization
    kept = {word for word, step in steps.items() if step.outcome == "frequent"}

    def term(word: Word) -> dict[str, Any]:
        step = steps.get(word)
        k = step.support if step else realization.coefficient(state_after(realization, word))
        return {
            "coefficient": weighing.write(k),
            "working": weighing.added([weights[n] for n in holders[word]], k),
            "outcome": step and step.outcome,
            "test": step and weighing.comparison(k),
            "untried": narrator.untried(word, kept) if word and not step else None,
        }

    wording = ("title", "question", "rule", "plus", "times", "meaning", "passed", "failed")
    return {name: getattr(weighing, name) for name in wording} | {
        "zero": weighing.write(weighing.semiring.zero),
        "test": weighing.test(),
        "weights": list(map(weighing.write, weights)),
        "terms": list(map(term, holders)),
    }
