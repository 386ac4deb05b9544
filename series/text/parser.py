r"""The one grammar of polynomials and rational expressions.

sum     = ["-"] pair {("+" | "|" | "-" | "+" "-") pair}
pair    = product {("&" | ":" | "&:") ["-"] product}
product = power {["·"] power}
power   = atom {"*" | "?" | "^" exponent | "^" "+" | "{" [exponent] ["," [exponent]] "}"}
atom    = name | class | "." | numeral | <weight> | "ε" | "∅" | "(" sum ")"
class   = "{" ["^"] name {[","] name} "}"
name    = letter | 'text' | [literal]

Spaces between tokens are ignored. Text takes either quote, and Python's escapes \n, \r, \t, \x, \u
and \U; any other backslash keeps the next character, as it does before <, > or \ in a weight.
"""

from collections.abc import Set
from typing import Any

from fiwa_runtime.errors import FiwaError, LimitError, ParseError
from semiring.protocol import Semiring, require_semiring
from semiring.text.literals import LITERAL, QUOTED, read_exact, read_name, shorten, unquote
from semiring.text.tokens import Tokens
from series.rational.nodes import Atom, Constant, Node, Product, Star, Sum, Wildcard, join, paired
from series.text.printing import NUMERAL, Text
from series.words import Letter

MAX_POWER_NODES = 100_000
"""How many nodes the powers of one text may add to it, all together."""

_WEIGHT = r"(?s:<(?:[^<>\\]|\\.)*+>)"
_REPEAT = r"\{\s*+(?=[0-9,])[0-9]*+\s*+(?:,\s*+[0-9]*+\s*+)?\}"
_AMBIGUOUS = {
    "indexed": ("[A-Za-z][0-9]", "put a name in quotes, as 'a1', or write a product as a·1"),
    "scientific": (f"{NUMERAL}[eE]-[0-9]", "write a weight as <1e-3>, or a difference as 1e - 3"),
    "spaced": (rf"{NUMERAL}\s++[0-9]", "write a number without spaces, or a product as 2·3"),
    "point": (r"\.[0-9]", "write a weight as 0.5, or any letter times a weight as .·5"),
    "python": (r"\*\*\s*+[0-9]", "write a power as a^2, or two stars as (a*)*"),
}
"""What has two readings, neither of which is guessed: its pattern, and the advice."""
_TOKENS = "".join(f"(?P<{kind}>{pattern})|" for kind, (pattern, _) in _AMBIGUOUS.items()) + (
    f"(?P<numeral>{NUMERAL})|(?P<name>{QUOTED}|{LITERAL})|(?P<weight>{_WEIGHT})|(?P<pair>&:)"
    f"|(?P<repeat>{_REPEAT})"
)
_PLUS, _MINUS = ("+", "|"), ("-", "−")
_PAIRINGS = {mark: kind for kind, mark in Text.pairings.items()}


def parse(text: str, semiring: Semiring[Any], *, stars: bool) -> Node:
    """The tree of a text, which may have stars, wildcards and `Pair`s only if `stars`."""
    require_semiring(semiring)
    tokens = Tokens(text, _TOKENS)
    return tokens.whole(_Parser(tokens, semiring, stars).sum)


def power(base: Node, exponent: int, room: int) -> Node:
    """base^exponent as a product, if that adds at most `room` nodes."""
    if base.size * (exponent - 1) > room:
        raise LimitError(f"written out, the powers add more than {MAX_POWER_NODES:,} nodes")
    return Product((base,) * exponent)


class _Parser:
    """Recursive descent: one method for each rule of the grammar."""

    def __init__(self, tokens: Tokens, semiring: Semiring[Any], stars: bool) -> None:
        self.tokens, self.semiring, self.stars = tokens, semiring, stars
        self.room = MAX_POWER_NODES
        self.leaves: dict[str, Node] = {}

    def sum(self) -> Node:
        terms = [self.pair(self.tokens.accept(*_MINUS))]
        while sign := self.tokens.accept(*_PLUS, *_MINUS):
            terms.append(self.pair(self.tokens.accept(*_MINUS) if sign in _PLUS else sign))
        return join(Sum, terms)

    def pair(self, sign: str) -> Node:
        node, mark = self.product(sign), self.tokens.text
        while self.tokens.text in _PAIRINGS:
            if not self.stars:
                raise ParseError(f"{mark} is a product of expressions: use Expression.parse")
            if self.tokens.text != mark:
                raise ParseError(f"{self.tokens.text} after {mark} is ambiguous: add parentheses")
            self.tokens.take()
            right = self.product(self.tokens.accept(*_MINUS))
            node = paired(_PAIRINGS[mark], node, right, self.semiring)
        return node

    def product(self, sign: str) -> Node:
        factors = [self.minus_one(), self.power()] if sign in _MINUS else [self.power()]
        while self.tokens.text not in ("", ")", *_PLUS, *_MINUS, *_PAIRINGS):
            self.tokens.accept("·")
            factors.append(self.power())
        return join(Product, factors)

    def minus_one(self) -> Node:
        if not (self.semiring.has_negation or self.semiring.field):
            raise ParseError(
                f"{self.semiring} has no subtraction; a negative weight is written like <-2>"
            )
        return Constant(self.semiring.negate(self.semiring.one))

    def power(self) -> Node:
        scalar = self.tokens.kind in ("numeral", "weight")
        is_numeral, end = self.tokens.kind == "numeral", self.tokens.start + len(self.tokens.text)
        node = self.atom()
        if is_numeral and self.tokens.text == "." and self.tokens.start == end:
            raise ParseError(
                ". after a number is ambiguous: write a weight as 2.0, or twice any letter as 2·."
            )
        if scalar and self.stars and self.tokens.text == "*":
            raise ParseError(
                "* after a weight is ambiguous: write a product as 2a, or a star as (2)*"
            )
        while self.tokens.text in ("*", "^", "?") or self.tokens.kind == "repeat":
            node = self.repeated(node, *self.bounds())
        return node

    def bounds(self) -> tuple[int, int | None]:
        """How often a postfix operator repeats its operand, at least and at most."""
        least: int
        most: int | None
        if self.tokens.accept("^"):
            if self.tokens.text != "+":
                return (least := self.tokens.exponent()), least
            least, most = 1, None
        elif self.tokens.kind == "repeat":
            numerals = map(str.strip, self.tokens.text[1:-1].split(","))
            numbers = [int(read_exact(n)) if n else None for n in numerals]
            least, most = numbers[0] or 0, numbers[-1]
        else:
            least, most = 0, 1 if self.tokens.text == "?" else None
        if most is None and not self.stars:
            raise ParseError(
                f"{self.tokens.text} is {'the' if self.tokens.text == '*' else 'a'} star, which a "
                "polynomial cannot hold: write a product as 2ab and a power as a^2, or use "
                "Expression.parse"
            )
        if most is not None and most < least:
            raise ParseError(f"in {shorten(self.tokens.text)}, the least is more than the most")
        self.tokens.take()
        return least, most

    def repeated(self, base: Node, least: int, most: int | None) -> Node:
        """The sum of the powers from `least` to `most`, as E^least·(1 + E(1 + E(…)))."""
        # This is refused if the copies of the base are too many.
        node = power(base, least + 1 if most is None else most, self.room)
        if least != most:
            rest: Node = Star(base)
            if most is not None:
                one = Constant(self.semiring.one)
                rest = Sum((one, base))
                for _ in range(most - least - 1):
                    rest = Sum((one, Product((base, rest))))
            node = join(Product, [*[base] * least, rest])
        if least or most not in (1, None):  # E* and E? copy nothing.
            self.room = max(0, self.room - max(0, node.size - base.size - 1))
        return node

    def letter_class(self) -> Node:
        """The sum of the letters up to the next }, or of all the others after a ^."""
        if is_complement := self.tokens.accept("^"):
            self.require_expression("{^…}")
        letters = [self.name()]
        while not self.tokens.accept("}"):
            self.tokens.accept(",")
            letters.append(self.name())
        if is_complement:
            return Wildcard(frozenset(letters))
        return join(Sum, [Atom(letter) for letter in dict.fromkeys(letters)])

    def name(self) -> Letter:
        kind, text = self.tokens.kind, self.tokens.text
        is_leaf = kind in ("name", *_AMBIGUOUS) or text.isalpha()
        if not (is_leaf and isinstance(node := self.leaf(kind, text), Atom)):
            raise self.tokens.expected("a letter of the class, such as a, 'milk' or [7],")
        self.tokens.take()
        return node.letter

    def require_expression(self, mark: str) -> None:
        if not self.stars:
            raise ParseError(f"{mark} stands for endlessly many letters: use Expression.parse")

    def atom(self) -> Node:
        if self.tokens.accept("("):
            return self.tokens.enclosed(self.sum)
        if self.tokens.accept("{"):
            return self.letter_class()
        if self.tokens.text not in self.leaves:
            self.leaves[self.tokens.text] = self.leaf(self.tokens.kind, self.tokens.text)
        return self.leaves[self.tokens.take()]

    def leaf(self, kind: str, text: str) -> Node:
        if kind in _AMBIGUOUS:
            raise ParseError(f"{shorten(text)} is ambiguous: {_AMBIGUOUS[kind][1]}")
        if kind == "numeral":
            return Constant(self.numeral(text))
        if kind == "weight":
            return Constant(self.weight(unquote(text)))
        if kind == "name":
            return Atom(self.named(text))
        if text in ("ε", "∅"):
            return Constant(self.semiring.one if text == "ε" else self.semiring.zero)
        if text == ".":
            self.require_expression(text)
            return Wildcard()
        if text.isalpha():
            return Atom(text)
        if text in ("'", '"', "[", "<"):
            raise ParseError(f"this {text} is never closed")
        raise self.tokens.expected("a letter, a weight or '('")

    def named(self, text: str) -> Letter:
        try:
            return read_name(text)
        except ParseError as error:
            raise ParseError(f"{error}; a class of letters is written as {{a, b}}") from None

    def numeral(self, text: str) -> Any:
        """The weight so written. Where weights are not numbers, 0 and 1 still have a meaning."""
        neutral = {"0": self.semiring.zero, "1": self.semiring.one}
        if isinstance(self.semiring.one, tuple | Set):
            if text in neutral:
                return neutral[text]
            if type(self.semiring).parse is Semiring.parse:
                raise ParseError(f"a weight of {self.semiring} is written between < and >")
        try:
            return self.weight(text)
        except FiwaError:
            if text not in neutral:
                raise
            return neutral[text]

    def weight(self, text: str) -> Any:
        try:
            return self.semiring.parse(text)
        except FiwaError:
            raise
        except ValueError as error:  # A user's own `parse` is often just int or float.
            raise ParseError(f"not a weight of {self.semiring}: {error}") from None
