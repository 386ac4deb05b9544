"""The nodes of a rational expression, and the one way to walk them.

Nodes are immutable and may be shared, so an expression can be far larger than its memory.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from fiwa_runtime.errors import LimitError
from semiring.protocol import Semiring
from series.words import Letter, letter_key

T = TypeVar("T")
Pairing = Literal["Hadamard", "shuffle", "infiltration"]

MAX_NODES = 1_000_000
"""The largest size of an expression that is walked occurrence by occurrence, as printing does."""


class Node:
    """Any node. `size` counts it and all below it, a shared node once for each occurrence."""

    children: tuple[Node, ...]
    size: int

    def __post_init__(self) -> None:
        below = vars(self).setdefault("children", (self.child,) if isinstance(self, Star) else ())
        vars(self)["size"] = 1 + sum(child.size for child in below)

    def over(self, children: Sequence[Node]) -> Node:
        """The same operation on other operands."""
        if isinstance(self, Sum | Product | Pair):
            return replace(self, children=tuple(children))
        return Star(children[0]) if children else self

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of size {self.size}>"


@dataclass(frozen=True, eq=False)
class Atom(Node):
    """The word of one letter."""

    letter: Letter


@dataclass(frozen=True, eq=False)
class Wildcard(Node):
    """The sum of all letters but some. No alphabet is fixed, so the sum has no end."""

    excluded: frozenset[Letter] = frozenset()


@dataclass(frozen=True, eq=False)
class Constant(Node):
    """A weight, as the coefficient of the empty word."""

    weight: Any


@dataclass(frozen=True, eq=False, repr=False)
class Sum(Node):
    """The sum of its children; 0 for none."""

    children: tuple[Node, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Product(Node):
    """The Cauchy product of its children, from left to right; 1 for none."""

    children: tuple[Node, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Star(Node):
    """1 + E + E² + …"""

    child: Node


@dataclass(frozen=True, eq=False, repr=False)
class Pair(Node):
    """The Hadamard, shuffle or infiltration product of its two children."""

    kind: Pairing
    children: tuple[Node, ...]


def paired(kind: Pairing, left: Node, right: Node, semiring: Semiring[Any]) -> Pair:
    """A `Pair`, if ⊗ commutes. Otherwise the product of rational series need not be rational."""
    semiring.require("commutative", f"the {kind} product of expressions")
    return Pair(kind, (left, right))


def has_pair(root: Node) -> bool:
    """Whether an expression uses more than sums, Cauchy products and stars."""
    return fold(root, lambda node, below: isinstance(node, Pair) or any(below))


def letters_of(*roots: Node) -> list[Letter]:
    """The letters that are written in some expressions, sorted. Those of a wildcard count."""
    letters: dict[Letter, None] = {}

    def visit(node: Node, _: list[None]) -> None:
        if isinstance(node, Atom | Wildcard):
            letters.update(
                dict.fromkeys([node.letter] if isinstance(node, Atom) else node.excluded)
            )

    fold(Sum(roots), visit)
    return sorted(letters, key=letter_key)


def same(x: object, y: object) -> bool:
    """Whether two weights are plainly the same value. This proves nothing when it says no."""
    return x is y or (x == y) is True


def join(kind: type[Sum | Product], children: Sequence[Node]) -> Node:
    """A sum or a product of nodes, or the node itself if there is just one."""
    return children[0] if len(children) == 1 else kind(tuple(children))


def fold(
    root: Node,
    visit: Callable[[Node, list[T]], T],
    share: bool = True,
    known: dict[Node, T] | None = None,
) -> T:
    """Call `visit(node, results of its children)` from the leaves up, without recursion.

    A shared node is visited once, or, without `share`, once for each occurrence. `known`
    keeps the results from one call to the next.

    >>> fold(Star(Sum((Atom("a"), Atom("b")))), lambda node, depths: 1 + max(depths, default=0))
    3
    """
    if not share:
        require_unfoldable(root)
    known = {} if known is None else known
    stack: list[tuple[Node, list[T]]] = [(root, [])]
    while True:
        node, results = stack[-1]
        if len(results) < len(node.children):
            child = node.children[len(results)]
            if child in known:
                results.append(known[child])
            else:
                stack.append((child, []))
            continue
        result = visit(*stack.pop())
        if not stack:
            return result
        if share:
            known[node] = result
        stack[-1][1].append(result)


def require_unfoldable(root: Node) -> None:
    """Refuse an expression that is too large to write out."""
    if root.size > MAX_NODES:
        raise LimitError(f"written out, this expression has more than {MAX_NODES:,} nodes")
