"""Series as text, the way the paper writes them and `series.text.parser` reads them."""

import heapq
import re
from collections.abc import Iterable, Mapping
from typing import ClassVar, Generic

from semiring.protocol import K, Semiring
from semiring.text.literals import quote, shorten, write_name
from series.rational.nodes import Pairing
from series.words import Letter, Word, letter_key, word_key

MAX_SHOWN = 100
"""The most terms that `repr` and a notebook show. `str` writes them all."""
MAX_SHOWN_SIZE = 200
"""The most letters of one word, and characters of one weight or name, that they show."""

NUMERAL = r"[0-9]++(?:[./][0-9]++)?"


class Text(Generic[K]):
    """How letters and weights are spelled. `series.text.latex` spells them another way."""

    epsilon, empty, dots, times, star = "ε", "∅", "…", "·", "*"
    any_letter, all_but = ".", "{^%s}"
    pairings: ClassVar[dict[Pairing, str]] = {"Hadamard": "&", "shuffle": ":", "infiltration": "&:"}

    def __init__(self, semiring: Semiring[K], *, cut: bool = False) -> None:
        self.semiring, self.cut = semiring, cut
        zero, self._one = semiring.format(semiring.zero), semiring.format(semiring.one)
        self._neutral = {
            zero: "0" if zero == "0" else self.empty,
            self._one: "1" if self._one == "1" else self.epsilon,
        }

    def letter(self, letter: Letter) -> str:
        """A lone alphabetic character as it is, other text in quotes, the rest in brackets."""
        if not isinstance(letter, str):
            return write_name(letter)
        if len(letter) == 1 and letter.isalpha() and letter != "ε":
            return letter
        return quote(shorten(letter, MAX_SHOWN_SIZE) if self.cut else letter)

    def wildcard(self, excluded: Iterable[Letter]) -> str:
        """Any letter but some."""
        listed = ", ".join(map(self.letter, sorted(excluded, key=letter_key)))
        return self.all_but % listed if listed else self.any_letter

    def numeral(self, text: str, alone: bool) -> str:
        """A weight that is a plain number. `alone` when no word follows."""
        return text if alone or "/" not in text else f"({text})"

    def bracketed(self, weight: K | None, text: str) -> str:
        """Any other weight, given with its text; None if the text is cut short."""
        return quote(text, "<>")

    def more(self, count: int) -> str:
        """What stands for the terms left out."""
        return f"… ({count:,} more)"

    def weight(self, weight: K, alone: bool = True) -> str:
        """A weight as a constant, or, if not `alone`, as a factor."""
        text = self.semiring.format(weight)
        if text in self._neutral:
            return self._neutral[text]
        if self.cut and len(text) > MAX_SHOWN_SIZE:
            return self.bracketed(None, shorten(text, MAX_SHOWN_SIZE))
        if re.fullmatch(NUMERAL, text):
            return self.numeral(text, alone)
        return self.bracketed(weight, text)

    def scalar(self, weight: K) -> str:
        """What stands before a word: nothing for 1, and just a minus sign for -1."""
        sign, size = self._split_sign(weight)
        unit = self.semiring.format(size) == self._one
        return sign if unit else sign + self.weight(size, alone=False)

    def term(self, word: Word, weight: K) -> str:
        """The term kw."""
        if not word:
            sign, size = self._split_sign(weight)
            return sign + self.weight(size)
        shown = word[:MAX_SHOWN_SIZE] if self.cut else word
        letters = "".join(map(self.letter, shown)) + self.dots * (len(shown) < len(word))
        return self.scalar(weight) + letters

    def _split_sign(self, weight: K) -> tuple[str, K]:
        semiring = self.semiring
        if semiring.has_negation and re.fullmatch("-" + NUMERAL, semiring.format(weight)):
            return "-", semiring.negate(weight)
        return "", weight


def write_terms(terms: Mapping[Word, K], spelling: Text[K]) -> str:
    """A polynomial, shorter words first."""
    if not terms:
        return spelling.weight(spelling.semiring.zero)
    shown = _first_words(terms) if spelling.cut else sorted(terms, key=word_key)
    first, *rest = (spelling.term(word, terms[word]) for word in shown)
    if len(shown) < len(terms):
        rest.append(spelling.more(len(terms) - len(shown)))
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)


def _first_words(words: Iterable[Word]) -> list[Word]:
    """The words to show. Comparing lengths first spares most words their costly key."""
    longest = heapq.nsmallest(MAX_SHOWN, map(len, words))[-1]
    return heapq.nsmallest(MAX_SHOWN, (w for w in words if len(w) <= longest), key=word_key)
