"""The events of one run of Discover-FI, put into words by a narrator as they happen."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import Any, NamedTuple

from automata.pwa.prefixial import State
from fiwa.teaching.weighing import Weighing
from fiwa_runtime.errors import LimitError
from mining.discover import search
from mining.display.spelling import printable
from mining.realization import AnyNode
from semiring.text.literals import shorten
from series.words import Letter, Word


class Step(NamedTuple):
    """One candidate that the search considered."""

    word: Word
    outcome: str
    """One of "frequent", "infrequent" and "pruned". A pruned candidate is never counted."""
    support: Any
    """Its count, or its coefficient in the semiring that was chosen; None if it was pruned."""
    working: str
    """How the realization got there, in its own terms."""


class Visit(NamedTuple):
    """One frequent word's extensions."""

    word: Word
    heading: str
    """What the realization has at hand."""
    tree: State[int] | None
    """FP-Growth's conditional tree."""
    steps: dict[Letter, Step]
    """By the letter that each adds."""


class Narrator:
    """Describes the states of a realization. This one knows nothing of them but how they print.

    Every pair of texts is the textbook's wording, then the paper's.
    """

    titles = ("Your realization", "Your realization")
    ideas = (
        "Each step shows the state that a pattern leads to.",
        "Each step shows the state that a word leads to.",
    )
    automaton: State[int] | None = None
    """The PWA, if the working names its states."""

    def __init__(self, realization: Any, weighing: Weighing) -> None:
        self.realization, self.weighing = realization, weighing
        self.notation, self.say = weighing.notation, weighing.notation.say
        self.title, self.idea = self.say(*self.titles), self.say(*self.ideas)
        self.counts = type(weighing) is Weighing
        """Whether the run counts, even if the realization does so in a semiring of its own."""

    def support(self, coefficient: Any) -> Any:
        """What the test is given: the count that a coefficient stands for, or the coefficient."""
        return self.realization.support(coefficient) if self.counts else coefficient

    def name(self, word: Word) -> str:
        """A word as text."""
        return self.notation.word(word)

    def heading(self, node: AnyNode, children: list[AnyNode]) -> str:
        """What stands over a word's extensions. Words in a row may share one."""
        return f"Extend {self.name(node.word)}: {self.context(node)}"

    def context(self, node: AnyNode) -> str:
        """What is at hand when a word is extended."""
        return self.working(node, node.letter, node.word, node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        """How the state and coefficient of one extension come about."""
        return f"state {printable(shorten(repr(state), 200))}"

    def closing(self, steps: list[Step]) -> str:
        """What the steps under one heading come to, if that is worth a line."""
        return ""

    def pruned(self, node: AnyNode, offered: Container[Letter]) -> dict[Letter, str]:
        """The candidates that were made and then dropped without counting, with the reason."""
        return {}

    def skipped(self, node: AnyNode, letter: Letter) -> str:
        """Why the realization does not offer the letter of one of the node's later siblings."""
        return "the realization does not offer it"

    def tree(self, node: AnyNode, children: list[AnyNode]) -> State[int] | None:
        """The tree that a word's extensions are read from, if there is one."""
        return None

    def untried(self, word: Word, frequent: Container[Word]) -> str:
        """Why a run that found these words frequent never made a candidate of this one."""
        return "The realization never offers it."


class Run(NamedTuple):
    """Where a search stops."""

    min_count: int
    max_len: int
    max_steps: int


class Event(NamedTuple):
    """A visit with the realization's own states. Only the page keeps these, as they are large."""

    visit: Visit
    node: AnyNode
    states: dict[Letter, Any]
    """Of the extensions that were counted."""


def watch(narrator: Narrator, run: Run) -> Iterator[Event]:
    """Run Discover-FI on the narrator's realization, and tell of each word that has candidates."""
    realization, (_, max_len, max_steps) = narrator.realization, run
    extensions, offered = realization.extensions, dict[Letter, Any]()

    def noted(node: AnyNode) -> Iterable[tuple[Letter, Any]]:
        """The search gives only the frequent extensions, and a trace shows them all."""
        nonlocal offered
        offered = dict(extensions(node))
        return offered.items()

    def passes(coefficient: Any) -> bool:
        return narrator.weighing.passes(narrator.support(coefficient))

    vars(realization)["extensions"] = noted
    steps = 0
    for node, children in search(realization, passes, max_len=max_len):
        if len(node.word) == max_len:
            continue
        pruned = narrator.pruned(node, offered)
        if (steps := steps + len(offered) + len(pruned)) > max_steps:
            raise LimitError(
                f"{narrator.title} takes more than max_steps={max_steps:,} steps on this data: "
                "raise the threshold, set max_len, or keep fewer items"
            )
        if offered or pruned:
            yield Event(_visit(narrator, node, children, offered, pruned), node, offered)


def _visit(
    narrator: Narrator,
    node: AnyNode,
    children: list[AnyNode],
    offered: dict[Letter, Any],
    pruned: dict[Letter, str],
) -> Visit:
    realization, kept = narrator.realization, {child.letter for child in children}
    heading = narrator.heading(node, children)
    steps = {
        letter: Step(realization.grow(node.word, letter), "pruned", None, why)
        for letter, why in pruned.items()
    }
    for letter, state in offered.items():
        word = realization.grow(node.word, letter)
        outcome = "frequent" if letter in kept else "infrequent"
        support = narrator.support(realization.coefficient(state))
        steps[letter] = Step(word, outcome, support, narrator.working(node, letter, word, state))
    if pruned:  # Put them back among the others, in the order that they were made.
        steps = {letter: steps[letter] for letter, _ in node.later_siblings()}
    return Visit(node.word, heading, narrator.tree(node, children), steps)
