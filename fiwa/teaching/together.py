"""Apriori, Eclat and FP-Growth as one realization, so that one run of the loop drives all three."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from fiwa.teaching.trace import Narrator
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.realization import AnyNode, Node
from series.words import Letter


class Part(NamedTuple):
    """Where one algorithm stands."""

    node: AnyNode
    skipped: str | None = None
    """Why the algorithm, on its own, would not have taken the step that led here."""


Parts: TypeAlias = dict[str, Part]


class Together(ItemsetRealization[Parts, int]):
    """The state after a word is the state of each narrator's realization, by its name.

    The realizations must all add a word's letters in the order of the first. For FP-Growth, whose
    words grow to the left, that takes the reverse item order.
    """

    traversal = "breadth"
    """Apriori prunes by the whole of the level before. The others can go in either order."""

    def __init__(self, narrators: Mapping[str, Narrator]) -> None:
        self.narrators = narrators
        self._parts = {name: narrator.realization for name, narrator in narrators.items()}
        self.alphabet = next(iter(self._parts.values())).alphabet

    def start(self) -> Parts:
        starts = ((name, each, each.start()) for name, each in self._parts.items())
        return {name: Part(Node((), q, each.coefficient(q))) for name, each, q in starts}

    def step(self, state: Parts, letter: Letter) -> Parts:
        return {name: self._follow(name, part.node, letter, {}) for name, part in state.items()}

    def extensions(self, node: Node[Parts, int]) -> Iterator[tuple[Letter, Parts]]:
        """Each algorithm offers its own extensions, and is made to take any that it left out."""
        own = {
            name: replace(
                part.node,
                siblings={a: parts[name].node.state for a, parts in node.siblings.items()},
            )
            for name, part in node.state.items()
        }
        offered = {name: dict(self._parts[name].extensions(own[name])) for name in own}
        for letter in self.letters(node):
            parts = {name: self._follow(name, own[name], letter, offered[name]) for name in own}
            for name in (name for name in own if letter not in offered[name]):
                parts[name] = Part(
                    parts[name].node, self.narrators[name].skipped(own[name], letter)
                )
            yield letter, parts

    def coefficient(self, state: Parts) -> int:
        """The one count that all their coefficients stand for."""
        counts = {self._parts[name].support(part.node.coefficient) for name, part in state.items()}
        (count,) = counts
        return int(count)

    def reject(self, state: Parts) -> None:
        for name, part in state.items():
            self._parts[name].reject(part.node.state)

    def _follow(
        self, name: str, node: AnyNode, letter: Letter, offered: Mapping[Letter, Any]
    ) -> Part:
        each = self._parts[name]
        state = offered[letter] if letter in offered else each.step(node.state, letter)
        return Part(Node(each.grow(node.word, letter), state, each.coefficient(state), letter))
