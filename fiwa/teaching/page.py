"""The teaching page: some traces as JSON, with the script and style that show them.

Items reach the page only through the JSON, and the script sets them only as text.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from automata.core.names import separator
from automata.pwa.prefixial import State
from fiwa.teaching.narrators import NARRATORS
from fiwa.teaching.notation import in_preorder, item_text
from fiwa.teaching.text import comparison
from fiwa.teaching.trace import Run, Trace, trace
from mining.data.alphabet import Words
from mining.itemsets.realizations.catalogue import REALIZATIONS
from mining.itemsets.realizations.wafi import Wafi
from mining.realization import state_after
from semiring.errors import LimitError
from semiring.instances.basic import COUNTING
from series.itemsets import subsequences
from series.words import Word

SHOWN = ("wafi", "apriori", "eclat", "fpgrowth")
"""The realizations that every page has. The last three also stand side by side."""

MAX_TRANSACTIONS = 24
MAX_STATES = 60
MAX_LEVEL = 48
"""The page draws this many transactions, states of the PWA, and itemsets of one length."""

WHOLE_LATTICE = 5
"""The lattice of this many one-letter items is drawn whole. Otherwise only the candidates are."""


def page(chosen: Trace, words: Words, run: Run) -> str:
    """The page, opened at the chosen trace."""
    require_few_transactions(len(words))
    pwa = Wafi(words, COUNTING)
    size = len(in_preorder(pwa.initial, words.rank))
    _require_room(
        size, MAX_STATES, "states", 'keep fewer transactions or items, or try order="frequency"'
    )
    traces = [
        chosen
        if type(chosen.narrator) is NARRATORS[name]
        else trace(NARRATORS[name](REALIZATIONS[name](words)), run)
        for name in SHOWN
    ]
    if chosen not in traces:
        traces.append(chosen)
    content = _Content(words, pwa, traces, run.min_count).all() | {"first": traces.index(chosen)}
    script = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    parts = {name: _asset(f"page.{name}") for name in ("css", "js")}
    drawing = _asset("drawing.js")
    return _asset("page.html").format(content=script, drawing=drawing, **parts)


class _Content:
    """What the script needs. An itemset is known to it by its place in the lattice."""

    def __init__(self, words: Words, pwa: Wafi[int], traces: list[Trace], min_count: int) -> None:
        self._words, self._pwa, self._traces, self._min_count = words, pwa, traces, min_count
        self._between = separator(words.alphabet)
        states = in_preorder(pwa.initial, words.rank)
        self._numbers = {state: number for number, (_, _, state) in enumerate(states)}
        self._places = {itemset: place for place, itemset in enumerate(self._lattice())}

    def all(self) -> dict[str, Any]:
        """The whole of it."""
        words = self._words
        return {
            "items": [item_text(item) for item in words.alphabet],
            "between": self._between,
            "minCount": self._min_count,
            "transactions": [self._ranks(word) for word in words],
            "automaton": self._tree(self._pwa.initial),
            "lattice": [{"items": ranks, "states": self._states(ranks)} for ranks in self._places],
            "traces": [self._trace(each) for each in self._traces],
        }

    def _lattice(self) -> list[tuple[int, ...]]:
        itemsets = {(), *(self._ranks(s.word) for each in self._traces for s in each.steps())}
        if len(self._words.alphabet) <= WHOLE_LATTICE and not self._between:
            itemsets.update(map(self._ranks, subsequences(self._words.alphabet)))
        widest = max(Counter(map(len, itemsets)).values())
        advice = "raise the threshold, set max_len, or keep fewer items"
        _require_room(widest, MAX_LEVEL, "itemsets of one length", advice)
        return sorted(itemsets, key=lambda ranks: (len(ranks), ranks))

    def _ranks(self, word: Word) -> tuple[int, ...]:
        return tuple(sorted(map(self._words.rank.__getitem__, word)))

    def _states(self, ranks: Iterable[int]) -> list[int]:
        """Q_w."""
        word = (self._words.alphabet[rank] for rank in ranks)
        reached = self._pwa.states(state_after(self._pwa, word))
        return sorted(self._numbers[state] for state in reached)

    def _tree(self, initial: State[int]) -> list[dict[str, int]]:
        rank = self._words.rank
        return [
            {"parent": parent, "item": rank.get(letter, -1), "weight": state.weight}
            for parent, letter, state in in_preorder(initial, rank)
        ]

    def _trace(self, traced: Trace) -> dict[str, Any]:
        visits = [
            {
                "itemset": self._places[self._ranks(visit.word)],
                "context": visit.context,
                "tree": visit.tree and self._tree(visit.tree),
            }
            for visit in traced.visits
        ]
        steps = [
            {
                "visit": number,
                "itemset": self._places[self._ranks(step.word)],
                "item": self._words.rank[letter],
                "outcome": step.outcome,
                "support": step.support,
                "test": comparison(step, self._min_count),
                "working": step.working,
            }
            for number, visit in enumerate(traced.visits)
            for step, letter in zip(visit.steps, visit.letters, strict=True)
        ]
        narrator = traced.narrator
        return {"title": narrator.title, "idea": narrator.idea, "visits": visits, "steps": steps}


def require_few_transactions(number: int) -> None:
    """The first of the page's limits, which can be checked before anything is traced."""
    advice = "keep the first few, as with head -n 10 FILE | fiwa explain -"
    _require_room(number, MAX_TRANSACTIONS, "transactions", advice)


def _require_room(number: int, limit: int, what: str, advice: str) -> None:
    if number > limit:
        raise LimitError(
            f"too large to draw: the page has room for {limit} {what} and this needs {number:,}; "
            f"{advice} (the text form takes larger data)"
        )


def _asset(name: str) -> str:
    return files("fiwa.teaching").joinpath(name).read_text(encoding="utf-8")
