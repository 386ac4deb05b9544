"""The realizations of sequences, in their own terms."""

from __future__ import annotations

from typing import Any

from fiwa.teaching.notation import MAX_LISTED
from fiwa.teaching.trace import AnyNode, Narrator
from fiwa.writers.spelling import printable
from mining.sequences.letters import events_of, events_text
from semiring.text.literals import shorten
from series.words import Letter, Word

MAX_STATE = 300
"""The most characters shown of one state."""


class _OnSequences(Narrator):
    noun: str

    def name(self, word: Word) -> str:
        return f"⟨{printable(events_text(events_of(word)))}⟩"

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        return self.working(node, node.letter, node.word, node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        text = self.realization.describe(state._replace(ids=state.ids[:MAX_LISTED]))
        more = " …" * (len(state.ids) > MAX_LISTED)
        return f"{self.noun} {printable(shorten(text + more, MAX_STATE))}"


class PrefixSpan(_OnSequences):
    title, noun = "PrefixSpan", "suffixes"
    idea = "A pattern leads to the left derivative by it: what is left of each sequence after it."


class Spade(_OnSequences):
    title, noun = "SPADE", "id-list"
    idea = "A pattern leads to its id-list: the places sequence:events at which it can end."


NARRATORS: dict[str, type[Narrator]] = {"prefixspan": PrefixSpan, "spade": Spade}
