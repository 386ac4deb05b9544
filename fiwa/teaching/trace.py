"""The events of one run of Discover-FI, put into words by a narrator as they happen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from automata.core.names import separator
from automata.pwa.prefixial import State
from fiwa.teaching.notation import item_text
from fiwa.writers.spelling import printable
from mining.discover import search
from mining.realization import AnyNode
from mining.run import reaches
from semiring.errors import LimitError
from semiring.text.literals import shorten
from series.words import Letter, Word


class Step(NamedTuple):
    """One candidate that the search considered."""

    word: Word
    outcome: str
    """One of "frequent", "infrequent" and "pruned". A pruned candidate is never counted."""
    support: int | None
    """None if it was pruned."""
    working: str
    """How the realization got there, in its own terms."""


class Visit(NamedTuple):
    """One frequent word's extensions."""

    word: Word
    context: str
    """What the realization has at hand."""
    tree: State[int] | None
    """FP-Growth's conditional tree."""
    steps: list[Step]
    letters: list[Letter]
    """The letter that each step adds."""


class Narrator:
    """Describes the states of a realization. This one knows nothing of them but how they print."""

    title = "Your realization"
    idea = "Each line shows the state that a word leads to."
    automaton: State[int] | None = None
    """The PWA, if the realization's states are sets of its states."""

    def __init__(self, realization: Any) -> None:
        self.realization = realization
        self._between = separator(tuple(realization.alphabet))

    def name(self, word: Word) -> str:
        """A word as text: run together, as in the paper, if every item is a single letter."""
        return self._between.join(map(item_text, word)) or "ε"

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        """What is at hand when a word is extended."""
        return self.working(node, node.letter, node.word, node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        """How the state and coefficient of one extension come about."""
        return f"state {printable(shorten(repr(state), 200))}"

    def pruned(self, node: AnyNode, offered: list[Letter]) -> dict[Letter, str]:
        """The candidates that were made and then dropped without counting, with the reason."""
        return {}

    def tree(self, node: AnyNode, children: list[AnyNode]) -> State[int] | None:
        """The tree that a word's extensions are read from, if there is one."""
        return None


class Run(NamedTuple):
    """Where a search stops."""

    min_count: int
    max_len: int
    max_steps: int


class Trace(NamedTuple):
    """A whole run."""

    narrator: Narrator
    visits: list[Visit]

    def steps(self) -> Iterator[Step]:
        """The candidates, in the order of the run."""
        return (step for visit in self.visits for step in visit.steps)


def trace(narrator: Narrator, run: Run) -> Trace:
    """Run Discover-FI on the narrator's realization, and record it."""
    realization, (min_count, max_len, max_steps) = narrator.realization, run
    extensions, offered = realization.extensions, dict[Letter, Any]()

    def noted(node: AnyNode) -> Iterable[tuple[Letter, Any]]:
        """The search gives only the frequent extensions, and a trace shows them all."""
        nonlocal offered
        offered = dict(extensions(node))
        return offered.items()

    vars(realization)["extensions"] = noted
    visits, steps = [], 0
    for node, children in search(realization, reaches(realization, min_count), max_len=max_len):
        if len(node.word) == max_len:
            continue
        pruned = narrator.pruned(node, list(offered))
        if (steps := steps + len(offered) + len(pruned)) > max_steps:
            raise LimitError(
                f"{narrator.title} takes more than max_steps={max_steps:,} steps on this data: "
                "raise the threshold, set max_len, or keep fewer items"
            )
        if offered or pruned:
            visits.append(_visit(narrator, node, children, offered, pruned))
    return Trace(narrator, visits)


def _visit(
    narrator: Narrator,
    node: AnyNode,
    children: list[AnyNode],
    offered: dict[Letter, Any],
    pruned: dict[Letter, str],
) -> Visit:
    realization, kept = narrator.realization, {child.letter for child in children}
    context = narrator.context(node, children)
    steps = [Step(realization.grow(node.word, a), "pruned", None, why) for a, why in pruned.items()]
    for letter, state in offered.items():
        word = realization.grow(node.word, letter)
        outcome = "frequent" if letter in kept else "infrequent"
        support = realization.support(realization.coefficient(state))
        steps.append(Step(word, outcome, support, narrator.working(node, letter, word, state)))
    return Visit(node.word, context, narrator.tree(node, children), steps, [*pruned, *offered])
