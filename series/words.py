"""Letters, words, and the one order in which letters are sorted."""

import sys
from collections.abc import Hashable, Iterable
from numbers import Integral, Real
from typing import Any, TypeAlias

from fiwa_runtime.errors import FiwaError
from semiring.text.literals import shorten

Letter: TypeAlias = Hashable
Word: TypeAlias = tuple[Letter, ...]


def letter_key(letter: Letter) -> tuple[Any, ...]:
    """A sort key under which any two letters compare, the same way in every process.

    Numbers come first, by value, then text, then everything else by type.

    >>> sorted(["b", 10, "1", 2, ("a", 1)], key=letter_key)
    [2, 10, '1', 'b', ('a', 1)]
    """
    if isinstance(letter, str):
        return (1, letter)
    if isinstance(letter, int | Real):
        return (0, letter)
    if isinstance(letter, tuple):
        return (2, tuple(map(letter_key, letter)))
    if isinstance(letter, frozenset):
        return (3, sorted(map(letter_key, letter)))
    kind = type(letter)
    # The default repr holds an address. Such letters tie, and a stable sort leaves them as given.
    return (4, kind.__qualname__, "" if kind.__repr__ is object.__repr__ else repr(letter))


def word_key(word: Word) -> tuple[Any, ...]:
    """The order in which the paper lists terms: shorter words first, then letter by letter."""
    return (len(word), *map(letter_key, word))


def as_word(letters: Iterable[Letter]) -> Word:
    """A caller's sequence of letters as a word. The letters of a string are its characters."""
    if isinstance(letters, set | frozenset) and len(letters) > 1:
        raise FiwaError("a word is a sequence, and a set has no order: sort its letters")
    if is_series(letters):  # Its terms would pass for letters.
        raise FiwaError(
            f"expected a word, such as 'ab' or ['milk', 'tea'], not a series "
            f"({type(letters).__name__}): give its words one at a time"
        )
    try:
        word = tuple(letters)
        hash(word)
    except TypeError:
        shown = shorten(repr(letters))
        raise FiwaError(f"a word is a sequence of hashable letters, not {shown}") from None
    return word


def one_letter(letter: Letter) -> Word:
    """A caller's letter as a word. A series is hashable too, but is never meant as a letter."""
    if is_series(letter):
        raise FiwaError(f"expected a letter, such as 'a', not a series ({type(letter).__name__})")
    return as_word((letter,))


def as_series(value: Any) -> Any:
    """A miner's result as its automaton, however large that is, and anything else as it is."""
    return value.to_automaton(max_states=sys.maxsize) if hasattr(value, "to_automaton") else value


def is_series(value: object) -> bool:
    """Whether this is a polynomial, an expression, an automaton or a miner's result."""
    return hasattr(value, "coefficient") or hasattr(value, "semiring")


def require_length(value: object, name: str = "max_len") -> None:
    """Refuse anything but an integer from 0 up."""
    if not isinstance(value, Integral) or value < 0:
        raise FiwaError(f"{name} must be an integer from 0 up, not {shorten(repr(value))}")
