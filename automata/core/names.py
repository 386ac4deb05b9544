"""The names that the paper gives to states, and names and letters as text."""

from typing import Final, NamedTuple, TypeAlias

from semiring.protocol import K
from semiring.text.literals import printable, quote, write_literal
from series.words import Letter, Word, letter_key

EPSILON: Final = None
"""The label of a transition that reads no letter."""

Arc: TypeAlias = tuple[Letter, int, K]
"""A transition as its source sees it: letter, target, weight."""


class Prefix(tuple[Letter, ...]):
    """A state of the PWA. It is a plain tuple of items, except that `str` writes it as a word."""

    __slots__ = ()

    def __str__(self) -> str:
        return word_text(self)


class Bar(NamedTuple):
    """A state of the extended automaton: ū when `last` is empty, and ūa when it is (a,)."""

    barred: Word
    last: Word


class Pair(NamedTuple):
    """The label of a transducer's transition. One of the two letters may be ε."""

    input: Letter
    output: Letter


def label_of(read: Letter, written: Letter) -> Letter:
    """The label of a transition that reads and writes these: ε if both are ε."""
    return EPSILON if read is EPSILON and written is EPSILON else Pair(read, written)


def letters_of(label: Letter) -> tuple[Letter, Letter]:
    """The inverse of `label_of`."""
    return label if isinstance(label, Pair) else (EPSILON, EPSILON)


def letter_text(letter: Letter) -> str:
    """A label as plain text, in quotes only where it could be taken for ε or for nothing."""
    if isinstance(letter, Pair):
        return ":".join(
            quote(a) if isinstance(a, str) and ":" in a else letter_text(a) for a in letter
        )
    if letter is EPSILON:
        return "ε"
    if not isinstance(letter, str):
        return write_literal(letter)
    return quote(letter) if letter in ("ε", "") or letter != letter.strip() else letter


def separator(word: Word) -> str:
    """What stands between a word's letters: nothing if each is one alphabetic character."""
    return "" if all(len(text) == 1 and text.isalpha() for text in map(letter_text, word)) else "·"


def word_text(word: Word) -> str:
    """A word as plain text.

    >>> word_text(("a", "b")), word_text(("milk", 7)), word_text(())
    ('ab', 'milk·7', 'ε')
    """
    return printable(separator(word).join(map(letter_text, word))) or "ε"


def state_text(name: object) -> str:
    """A state's name as plain text.

    >>> state_text((frozenset([Prefix("ab"), Prefix("")]), 3))
    '({ε, ab}, 3)'
    """
    if isinstance(name, Bar):
        return f"bar({word_text(name.barred)}){word_text(name.last) if name.last else ''}"
    if isinstance(name, frozenset):
        return "{" + ", ".join(map(state_text, sorted(name, key=letter_key))) + "}"
    if type(name) is tuple:
        return f"({', '.join(map(state_text, name))})"
    return printable(str(name)) if isinstance(name, str | Prefix) else write_literal(name)
