"""Weights and letters as text: numbers, quoted strings, tuples and sets. Nothing is evaluated."""

import math
import re
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction

from fiwa_runtime.errors import LimitError, ParseError

MAX_DIGITS = 4_000
"""The longest numeral that is read, and the greatest exponent after its `e`."""
MAX_NESTING = 100
"""How deep brackets may nest in any text."""

QUOTED = r"""(?s:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
LITERAL = rf"""\[(?:{QUOTED}|[^]['"])*+\]"""
_NUMBER = r"[-+]?(?:[0-9]++/[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE]([-+]?[0-9]++))?)"
_ESCAPE = r"(?s)\\(?:(x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})|(.))"
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_CONSTANTS = {"True": True, "False": False, "None": None}
_INFINITIES = ("inf", "infinity", "∞")


def shorten(text: str, width: int = 60) -> str:
    """Text cut to the width of a message."""
    return text if len(text) <= width else text[: width - 1] + "…"


def printable(text: str) -> str:
    r"""Text with what a terminal or XML cannot hold spelled out, as \n or \x1b."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quote(text: str, marks: str = "''") -> str:
    """`printable` text between two marks, with a backslash before each mark or backslash in it."""
    inside = "".join("\\" + c if c in marks or c == "\\" else c for c in text)
    return marks[0] + printable(inside) + marks[1]


def unquote(text: str) -> str:
    """The inverse of `quote`. Unprintable characters may also stand as they are."""

    def character(escape: re.Match[str]) -> str:
        return chr(int(escape[1][1:], 16)) if escape[1] else _CONTROLS.get(escape[2], escape[2])

    return re.sub(_ESCAPE, character, text[1:-1])


def stripped(text: str) -> str:
    """Text without the spaces around it. Anything else is refused."""
    if not isinstance(text, str):
        raise ParseError(f"expected text, not {shorten(repr(text))}")
    return text.strip()


def read_exact(text: str) -> Fraction:
    """The exact value of a numeral.

    >>> read_exact("0.07"), read_exact("-2/6")
    (Fraction(7, 100), Fraction(-1, 3))
    """
    numeral = re.fullmatch(_NUMBER, stripped(text))
    if not numeral:
        raise ParseError(f"{shorten(text)!r} is not a number")
    if len(numeral[0]) > MAX_DIGITS or abs(int(numeral[1] or 0)) > MAX_DIGITS:
        raise LimitError(f"the number {shorten(text, 20)} has more than {MAX_DIGITS:,} digits")
    try:
        return Fraction(numeral[0])
    except ZeroDivisionError:
        raise ParseError(f"{shorten(text)!r} divides by zero") from None


def read_number(text: str) -> float | Fraction:
    """A number of the type that its spelling shows.

    >>> [read_number(text) for text in ("3", "1/2", "0.5", "-inf")]
    [3, Fraction(1, 2), 0.5, -inf]
    """
    text = stripped(text)
    if text.lower().removeprefix("-").removeprefix("+") in _INFINITIES:
        return -math.inf if text.startswith("-") else math.inf
    exact = read_exact(text)
    if "/" in text or text.lstrip("+-").isdigit():
        return exact.numerator if exact.denominator == 1 else exact
    if math.isinf(float(text)):
        raise ParseError(f"{shorten(text)} is too large for a float")
    return float(text)


def split_list(text: str, brackets: str) -> list[str]:
    """The entries of a bracketed list, which is cut at its outermost commas.

    >>> split_list("((1, 2), 'a,b')", "()")
    ['(1, 2)', "'a,b'"]
    """
    text = stripped(text)
    if len(text) < 2 or text[0] + text[-1] != brackets:
        raise ParseError(f"expected {brackets[0]}…{brackets[1]} but found {shorten(text)!r}")
    inside, entries, start, depth = text[1:-1], [], 0, 0
    for mark in re.finditer(QUOTED + r"""|[][(){},'"]""", inside):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth >= MAX_NESTING:
            raise LimitError(f"brackets nest more than {MAX_NESTING} deep in {shorten(text)!r}")
        if depth < 0 or mark[0] in ("'", '"'):
            raise ParseError(f"unmatched {mark[0]} in {shorten(text)!r}")
        if mark[0] == "," and depth == 0:
            entries.append(inside[start : mark.start()].strip())
            start = mark.end()
    last = inside[start:].strip()
    return [*entries, last] if last else entries


def read_literal(text: str) -> Hashable:
    """The value that `write_literal` wrote. A set is read as a frozenset.

    >>> read_literal("(1/2, 'a', {3})")
    (Fraction(1, 2), 'a', frozenset({3}))
    """
    text = stripped(text)
    if text.startswith("("):
        return tuple(map(read_literal, split_list(text, "()")))
    if text.startswith("{"):
        return frozenset(map(read_literal, split_list(text, "{}")))
    if re.fullmatch(QUOTED, text):
        return unquote(text)
    return _CONSTANTS[text] if text in _CONSTANTS else read_number(text)


def write_literal(value: object) -> str:
    """A value as text, the same in every process.

    >>> write_literal((Fraction(1, 2), "it's", frozenset({10, 9})))
    "(1/2, 'it\\\\'s', {9, 10})"
    """
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, tuple):
        return f"({', '.join(map(write_literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, frozenset | set):
        return "{" + ", ".join(sorted(map(write_literal, value), key=lambda t: (len(t), t))) + "}"
    if isinstance(value, Fraction):
        below = "" if value.denominator == 1 else "/" + write_literal(value.denominator)
        return write_literal(value.numerator) + below
    # str() refuses integers past 4,300 digits; Decimal does not.
    return str(Decimal(value)) if type(value) is int else printable(str(value))


def write_name(name: Hashable) -> str:
    """A variable or a letter: a plain word as it is, other text in quotes, the rest in brackets.

    >>> print(*map(write_name, ["t1", "whole milk", 7]))
    t1 'whole milk' [7]
    """
    if not isinstance(name, str):
        return f"[{write_literal(name)}]"
    return name if re.fullmatch(r"[^\W\d]\w*", name) else quote(name)


def read_name(text: str) -> Hashable:
    """The inverse of `write_name`."""
    if re.fullmatch(LITERAL, text):
        return read_literal(text[1:-1])
    return unquote(text) if re.fullmatch(QUOTED, text) else text
