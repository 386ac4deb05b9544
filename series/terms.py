"""Streams of terms (word, weight): checking, collecting and interleaving them, within a limit."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.numbers import repeat
from semiring.metered import Meter
from semiring.protocol import K, L, Semiring, sums_at_once
from semiring.text.literals import shorten
from series.words import Word, as_word

MAX_TERMS = 2_000_000
"""The most terms that one expansion may form, counted before like terms are collected."""
MAX_STEPS = 2_000_000
"""The steps that a star, a power, a shuffle or a truncation may take: about one a term."""


def checked_terms(terms: Iterable[Any], semiring: Semiring[K]) -> Iterator[tuple[Word, K]]:
    """A caller's (word, weight) pairs, as words and weights of the semiring."""
    if isinstance(terms, str) or not isinstance(terms, Iterable):
        shown = shorten(repr(terms))
        raise FiwaError(f"expected (word, weight) pairs, not {shown}; Polynomial.parse reads text")
    for term in terms:
        if not isinstance(term, tuple | list) or len(term) != 2:
            raise FiwaError(f"expected a (word, weight) pair, not {shorten(repr(term))}")
        word = as_word(term[0])
        try:
            weight = semiring.coerce(term[1])
        except FiwaError as error:
            raise FiwaError(f"at the word {shorten(repr(term[0]))}: {error}") from None
        yield word, weight


def collect(terms: Iterable[tuple[L, K]], semiring: Semiring[K] | Meter[K]) -> dict[L, K]:
    """Add up the weights that have the same word, or state, and drop those that come to 0."""
    plus, is_zero = semiring.plus, semiring.is_zero
    sums: dict[L, K] = {}
    if not isinstance(semiring, Meter) and sums_at_once(semiring):
        groups: dict[L, list[K]] = {}
        for word, weight in terms:
            groups.setdefault(word, []).append(weight)
        sums = {word: semiring.sum(ks) if len(ks) > 1 else ks[0] for word, ks in groups.items()}
    else:
        for word, weight in terms:
            sums[word] = plus(sums[word], weight) if word in sums else weight
    for word in [word for word, weight in sums.items() if is_zero(weight)]:
        del sums[word]
    return sums


def require_room(terms: int, what: str) -> None:
    """Refuse an expansion into more than MAX_TERMS terms, giving its size."""
    if terms > MAX_TERMS:
        size = f"{terms:,}" if terms < 10**18 else f"at least 2^{terms.bit_length() - 1}"
        raise LimitError(f"{what} would expand to {size} terms; the limit is {MAX_TERMS:,}")


def term_steps(length: int) -> int:
    """What it costs to form a term whose word has this length."""
    return 1 + length // 24


def interleave(
    pairs: Iterable[tuple[Word, K, Word, K]], semiring: Semiring[K], *, merge: bool
) -> Iterator[tuple[Word, K]]:
    """The terms of xu ⧢ yv for each (u, x, v, y). With `merge`, those of the infiltration."""
    meter = Meter(semiring, MAX_STEPS)
    for u, x, v, y in pairs:
        # After i letters of u, row[j] counts the interleavings of u[:i] and v[:j].
        row = [Counter([v[:j]]) for j in range(len(v) + 1)]
        for i, a in enumerate(u):
            above, row = row, [Counter([u[: i + 1]])]
            for j, b in enumerate(v):
                cell = Counter({(*w, a): n for w, n in above[j + 1].items()})
                cell.update({(*w, b): n for w, n in row[j].items()})
                if merge and a == b:
                    cell.update({(*w, a): n for w, n in above[j].items()})
                row.append(cell)
                meter.charge(len(cell) * term_steps(i + j))
        weight = semiring.times(x, y)
        for word, count in row[-1].items():
            yield word, repeat(semiring.plus, weight, count, semiring.zero)
