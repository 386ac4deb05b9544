"""Decision diagrams: polynomials in sorted words, with equal parts stored once.

These are Minato's zero-suppressed diagrams with counts at the leaves. Two diagrams are the same
polynomial exactly when they are the same object.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeAlias

from mining.options import UNBOUNDED

LEAF = UNBOUNDED
"""The letter of a constant, which is greater than all the others."""


class Diagram:
    """A constant, or `without + letter · after`, where both parts have greater letters only."""

    __slots__ = ("after", "constant", "letter", "longest", "shortest", "without")

    def __init__(self, constant: int) -> None:
        self.letter, self.constant = LEAF, constant
        self.without = self.after = self
        self.shortest, self.longest = (0, 0) if constant else (UNBOUNDED, -1)

    def arcs(self) -> Iterator[tuple[int, Diagram]]:
        """Each first letter of a word, with the left derivative by it."""
        node = self
        while node.letter != LEAF:
            yield node.letter, node.after
            node = node.without


Call: TypeAlias = tuple[Any, ...]
"""An operation and its arguments."""

Steps: TypeAlias = Generator[Call, Diagram, Diagram]
"""An operation under way. Instead of recursing it yields a Call, and is sent the result."""


class Diagrams:
    """A store of diagrams, and the operations on them. `evaluate` runs an operation."""

    def __init__(self, on_call: Callable[[int], None]) -> None:
        """`on_call` hears how many different calls have been made, and may raise to stop."""
        self._on_call = on_call
        self._results: dict[Call, Diagram] = {}
        self._leaves: dict[int, Diagram] = {}
        self._nodes: dict[tuple[int, Diagram, Diagram], Diagram] = {}
        self.zero = self.leaf(0)

    def evaluate(self, *call: Any) -> Diagram:
        """The result of a call such as `(Diagrams.plus, f, g)`, without recursion or repeats."""
        results, stack = self._results, [(call, call[0](self, *call[1:]))]
        result = None
        while stack:
            try:
                inner = stack[-1][1].send(result)
            except StopIteration as end:
                result = results[stack.pop()[0]] = end.value
                self._on_call(len(results))
            else:
                if (result := results.get(inner)) is None:
                    stack.append((inner, inner[0](self, *inner[1:])))
        return results[call]

    def leaf(self, constant: int) -> Diagram:
        """A constant polynomial."""
        if constant not in self._leaves:
            self._leaves[constant] = Diagram(constant)
        return self._leaves[constant]

    def node(self, letter: int, without: Diagram, after: Diagram) -> Diagram:
        """without + letter · after."""
        if after is self.zero:
            return without
        node = self._nodes.get((letter, without, after))
        if node is None:
            node = self._nodes[letter, without, after] = Diagram(without.constant)
            node.letter, node.without, node.after = letter, without, after
            node.shortest = min(without.shortest, after.shortest + 1)
            node.longest = max(without.longest, after.longest + 1)
        return node

    def plus(self, f: Diagram, g: Diagram) -> Steps:
        """f + g."""
        if f is self.zero or g is self.zero:
            return g if f is self.zero else f
        if f.letter > g.letter:
            f, g = g, f
        if f.letter == LEAF:
            return self.leaf(f.constant + g.constant)
        if f.letter < g.letter:
            return self.node(f.letter, (yield Diagrams.plus, f.without, g), f.after)
        without = yield Diagrams.plus, f.without, g.without
        return self.node(f.letter, without, (yield Diagrams.plus, f.after, g.after))

    def insert(self, f: Diagram, letter: int, optional: bool) -> Steps:
        """f with a new letter put in its place in every word: f·a, or f·(1 + a) if `optional`."""
        if letter < f.letter:
            return self.node(letter, f if optional else self.zero, f)
        without = yield Diagrams.insert, f.without, letter, optional
        return self.node(f.letter, without, (yield Diagrams.insert, f.after, letter, optional))

    def window(self, f: Diagram, least: int, most: int) -> Steps:
        """The terms of f whose lengths lie between two bounds, both included."""
        if least > f.longest or most < f.shortest:
            return self.zero
        if least <= f.shortest and f.longest <= most:
            return f
        most = min(most, f.longest)
        without = yield Diagrams.window, f.without, least, most
        after = yield Diagrams.window, f.after, max(least - 1, 0), most - 1
        return self.node(f.letter, without, after)
