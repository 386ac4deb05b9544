"""A rational expression as text, with no more parentheses than it needs."""

from collections.abc import Iterator
from typing import Any

from series.rational.nodes import (
    Atom,
    Constant,
    Node,
    Pair,
    Product,
    Star,
    Sum,
    Wildcard,
    require_unfoldable,
)
from series.text.printing import MAX_SHOWN, Text

_MAX_SHOWN_PIECES = 10 * MAX_SHOWN


def write_expression(root: Node, spelling: Text[Any]) -> str:
    """The text that the parser reads as the same series, or its beginning if the spelling cuts."""
    if not spelling.cut:
        require_unfoldable(root)
    written: list[str] = []
    pending: list[Iterator[Node | str]] = [iter([root])]
    while pending:
        piece = next(pending[-1], None)
        if piece is None:
            pending.pop()
        elif isinstance(piece, Node):
            pending.append(_pieces(piece, spelling))
        elif spelling.cut and len(written) >= _MAX_SHOWN_PIECES:
            return "".join(written) + spelling.dots
        elif written and written[-1] == " + " and piece.startswith("-"):
            written[-1:] = " - ", piece[1:]
        else:
            touching = written and _would_merge(written[-1][-1:], piece)
            written.append(spelling.times + piece if touching else piece)
    return "".join(written)


def _would_merge(last: str, piece: str) -> bool:
    """Whether a piece would read as part of a name or a number that ends in some character."""
    if piece == ".":
        return last.isdigit()
    is_number = piece[:1] in "0123456789{" and not piece.startswith("{^")  # { starts a fraction.
    return is_number and (last.isalnum() or last == ".")


def _pieces(node: Node, spelling: Text[Any]) -> Iterator[Node | str]:
    semiring = spelling.semiring
    match node:
        case Atom(letter):
            yield spelling.letter(letter)
        case Wildcard(excluded):
            yield spelling.wildcard(excluded)
        case Constant(weight):
            yield spelling.term((), weight)
        case Star(child):
            yield from (child,) if isinstance(child, Atom | Wildcard) else ("(", child, ")")
            yield spelling.star
        case Sum(()) | Product(()):
            yield spelling.term((), semiring.zero if isinstance(node, Sum) else semiring.one)
        case Sum((first, *rest)):
            yield first
            for term in rest:
                yield from (" + ", term)
        case Product(factors):
            yield from _factors(factors, spelling)
        case Pair(kind, (left, right)):
            chained = isinstance(left, Pair) and left.kind == kind
            yield from (left,) if chained else _operand(left, spelling, Sum)
            yield f" {spelling.pairings[kind]} "
            yield from _operand(right, spelling, Sum)


def _factors(factors: tuple[Node, ...], spelling: Text[Any]) -> Iterator[Node | str]:
    """Only the first factor may show a minus sign: after another it would read as a subtraction."""
    first, *rest = factors
    if isinstance(first, Constant) and rest:
        yield spelling.scalar(first.weight) or spelling.term((), first.weight)
    else:
        yield from _operand(first, spelling, Sum)
    for factor in rest:
        yield from _operand(factor, spelling, Product | Sum if _signed(factor, spelling) else Sum)


def _signed(node: Node, spelling: Text[Any]) -> bool:
    while isinstance(node, Product) and node.children:
        node = node.children[0]
    return isinstance(node, Constant) and spelling.scalar(node.weight).startswith("-")


def _operand(node: Node, spelling: Text[Any], looser: Any) -> Iterator[Node | str]:
    """A node inside another, in parentheses if it is of a kind that binds less tightly."""
    if isinstance(node, Constant):
        text = spelling.term((), node.weight)
        yield f"({text})" if text.startswith("-") else spelling.weight(node.weight, alone=False)
    elif node.children and isinstance(node, looser | Pair):
        yield from ("(", node, ")")
    else:
        yield node
