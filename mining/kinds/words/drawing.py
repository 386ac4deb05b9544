"""How trees and graphs are drawn."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable

from automata.formats import dot
from fiwa_runtime.errors import MissingExtraError
from series.words import Letter

MAX_SHOWN = 200
"""A notebook draws a pattern of up to this length."""


class Drawn(ABC):
    """A pattern that Graphviz can draw."""

    __slots__ = ()

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def to_dot(self) -> str:
        """A drawing in Graphviz's DOT language."""

    def to_svg(self) -> str:
        """A drawing as an <svg> element. It needs the `draw` extra."""
        return dot.to_svg(self.to_dot())

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg() if len(self) <= MAX_SHOWN else None
        except MissingExtraError:
            return None

    def _dot(self, layout: str, labels: Iterable[Letter], arrows: str, edges: Iterable[str]) -> str:
        """DOT source. `layout` has the whole's attributes, and `arrows` those of every edge."""
        lines = [
            f'digraph "{type(self).__name__.lower()}" {{',
            f"graph [{layout}];",
            'node [shape=box, style=rounded, width=0.4, height=0.3, fontname="Helvetica"];',
            f"edge [{arrows}];",
            *(f"{node} [label={dot.quoted(str(label))}];" for node, label in enumerate(labels)),
            *(f"{edge};" for edge in edges),
        ]
        return "\n  ".join(lines) + "\n}\n"
