"""The events of one run of Discover-FI, put into words by a narrator as they happen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from automata.pwa.prefixial import State
from fiwa.teaching.notation import Spelling
from fiwa.writers.spelling import printable
from mining.discover import search
from mining.realization import Node, Realization
from semiring.errors import LimitError
from semiring.text.literals import shorten
from series.words import Letter, Word

AnyNode: TypeAlias = Node[Any, Any]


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
        self.spell = Spelling(tuple(realization.alphabet))

    def name(self, word: Word) -> str:
        """A word as text."""
        return self.spell(word)

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        """What is at hand when a word is extended."""
        return self._state(node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        """How the state and coefficient of one extension come about."""
        return self._state(state)

    def pruned(self, node: AnyNode, offered: list[Letter]) -> dict[Letter, str]:
        """The candidates that were made and then dropped without counting, with the reason."""
        return {}

    def tree(self, node: AnyNode, children: list[AnyNode]) -> State[int] | None:
        """The tree that a word's extensions are read from, if there is one."""
        return None

    def _state(self, state: Any) -> str:
        return f"state {printable(shorten(repr(state), 200))}"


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


class _Watched(Realization[Any, Any]):
    """A realization that behaves as another does, and notes the extensions that it offers."""

    def __init__(self, watched: Realization[Any, Any]) -> None:
        self._watched, self.traversal = watched, watched.traversal
        self.offered: dict[Letter, Any] = {}

    def start(self) -> Any:
        return self._watched.start()

    def step(self, state: Any, letter: Letter) -> Any:
        return self._watched.step(state, letter)

    def coefficient(self, state: Any) -> Any:
        return self._watched.coefficient(state)

    def extensions(self, node: AnyNode) -> Iterable[tuple[Letter, Any]]:
        self.offered = dict(self._watched.extensions(node))
        return self.offered.items()

    def grow(self, word: Word, letter: Letter) -> Word:
        return self._watched.grow(word, letter)

    def reject(self, state: Any) -> None:
        self._watched.reject(state)


def trace(narrator: Narrator, run: Run) -> Trace:
    """Run Discover-FI on the narrator's realization, and record it."""
    realization, (min_count, max_len, max_steps) = narrator.realization, run
    watched, visits, steps = _Watched(realization), [], 0
    nodes = search(watched, lambda k: realization.support(k) >= min_count, max_len=max_len)
    for node, children in nodes:
        if len(node.word) == max_len:
            continue
        pruned = narrator.pruned(node, list(watched.offered))
        if (steps := steps + len(watched.offered) + len(pruned)) > max_steps:
            raise LimitError(
                f"{narrator.title} takes more than max_steps={max_steps:,} steps on this data: "
                "raise the threshold, set max_len, or keep fewer items"
            )
        if watched.offered or pruned:
            visits.append(_visit(narrator, node, children, watched.offered, pruned))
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
