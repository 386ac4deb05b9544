"""`span` over ℚ, done modulo primes so that no number grows. Every answer is exact.

Gauss's method on fractions meets numbers of thousands of digits even when its result is small.
Here it runs on machine words, and the result is lifted to ℚ and then proved there.
"""

import math
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from automata.core.numbered import Numbered, Vector, map_weights
from automata.core.weights import weights_of
from fiwa_runtime.errors import LimitError
from semiring.instances.numeric import INTEGER
from series.words import Letter, Word, word_key

Residues = NDArray[np.int64]


def primes() -> Iterator[int]:
    """The primes below 2²⁶, falling: 2,048 products of two residues add up within 63 bits."""
    divisors = np.arange(2, 2**13 + 1)
    return (n for n in range(2**26 - 1, 2**13, -2) if (n % divisors).all())


def integral(wfa: Numbered[Any]) -> Numbered[int]:
    """Every weight times one common denominator: each word's vector keeps its direction."""
    scale = math.lcm(*{weight.denominator for weight in weights_of(wfa)})
    return map_weights(wfa, lambda k: k.numerator * (scale // k.denominator), INTEGER)


class Echelon:
    """The span modulo one prime, in reduced row echelon form."""

    def __init__(self, wfa: Numbered[int], prime: int) -> None:
        self._wfa, self._prime = wfa, prime
        self._rows: Residues = np.zeros((len(wfa), len(wfa)), np.int64)
        self.pivots: list[int] = []

    def explore(self, max_len: float = math.inf) -> Iterator[tuple[Word, bool]]:
        """As `span.explore`, giving each word and whether its weight is a non-zero residue."""
        wfa, prime = self._wfa, self._prime
        arcs: dict[Letter, list[tuple[int, int, int]]] = {a: [] for a in wfa.alphabet()}
        for source, row in enumerate(wfa.arcs):
            for letter, target, weight in row:
                arcs[letter].append((source, target, weight % prime))
        matrices = {letter: np.array(entries, np.int64).T for letter, entries in arcs.items()}
        final = self._dense(wfa.final)
        queue: deque[tuple[Word, Residues]] = deque([((), self._dense(wfa.initial))])
        while queue:
            word, vector = queue.popleft()
            yield word, bool(vector @ final % prime)
            if len(word) < max_len and self._extend(vector):
                for letter, (sources, targets, weights) in matrices.items():
                    if (terms := vector[sources] * weights % prime).any():
                        sums = np.bincount(targets, terms, len(wfa)).astype(np.int64)
                        queue.append(((*word, letter), sums % prime))

    def rows(self) -> Residues:
        """The rows, by rising pivot."""
        return self._rows[np.argsort(self.pivots)]

    def _dense(self, vector: Vector[int]) -> Residues:
        return np.array([vector.get(q, 0) % self._prime for q in range(len(self._wfa))], np.int64)

    def _extend(self, vector: Residues) -> bool:
        prime, rows = self._prime, self._rows
        coordinates = vector[self.pivots]
        used = np.flatnonzero(coordinates)
        rest = (vector - coordinates[used] @ rows[used]) % prime
        columns = np.flatnonzero(rest)
        if not len(columns):
            return False
        pivot, rank = int(columns[0]), len(self.pivots)
        rest = rest * pow(int(rest[pivot]), -1, prime) % prime
        above = np.flatnonzero(rows[:rank, pivot])
        rows[above] = (rows[above] - np.outer(rows[above, pivot], rest)) % prime
        rows[rank] = rest
        self.pivots.append(pivot)
        return True


def first_word(wfa: Numbered[int]) -> Word | None:
    """The first word whose weight is not 0, shorter words first; None for the zero series.

    A prime may hide a weight but cannot invent one. So once a word is found, primes are tried until
    their product exceeds any weight that a word of that length can have.
    """
    growth = max([1, *(sum(abs(k) for _, _, k in row) for row in wfa.arcs)])
    ends = sum(map(abs, wfa.initial.values())) * sum(map(abs, wfa.final.values()))
    found: list[Word] = []
    product = 1
    for prime in primes():
        words = Echelon(wfa, prime).explore(len(found[0]) if found else math.inf)
        found += islice((word for word, weighs in words if weighs), 1)
        found = sorted(found, key=word_key)[:1]
        if not found and product == 1 and not any(map(wfa.output, span(wfa).values())):
            return None
        product *= prime
        if found and product > ends * growth ** len(found[0]):
            break
    return found[0]


def span(wfa: Numbered[int]) -> dict[int, Vector[Any]]:
    """The reduced row echelon basis, by pivot, of the vectors that words reach.

    Residues are joined by the Chinese remainder theorem and read as fractions. The result is taken
    once it holds μ and is closed under every letter: it then contains the true span, and it cannot
    be larger, since no prime raises a rank.
    """
    pivots: list[int] = []
    lifted: NDArray[Any] = np.zeros(0)
    modulus = joined = 0
    for prime in primes():
        echelon = Echelon(wfa, prime)
        deque(echelon.explore(), maxlen=0)
        found = sorted(echelon.pivots)
        if not joined or (-len(found), found) < (-len(pivots), pivots):  # Earlier primes misled.
            pivots, lifted, modulus, joined = found, echelon.rows(), prime, 1
        elif found == pivots:
            gap = (echelon.rows() - lifted % prime) * pow(modulus, -1, prime) % prime
            lifted, modulus = lifted + modulus * gap.astype(object), modulus * prime
            joined += 1
        if joined.bit_count() == 1:
            rows = _fractions(lifted, modulus)
            if rows is not None and _is_closed(basis := dict(zip(pivots, rows, strict=True)), wfa):
                return basis
    raise LimitError("the numbers in this automaton are too large to compute with")


def _fractions(residues: NDArray[Any], modulus: int) -> list[Vector[Any]] | None:
    """The fractions with small terms that have these residues, if all do (Wang's algorithm)."""
    bound = math.isqrt(modulus // 2)
    rows: list[Any] = [{} for _ in residues]
    for row, column in np.argwhere(residues).tolist():
        previous, above, before, below = modulus, int(residues[row, column]), 0, 1
        while above > bound:
            quotient = previous // above
            previous, above = above, previous - quotient * above
            before, below = below, before - quotient * below
        if abs(below) > bound:
            return None
        rows[row][column] = Fraction(above, below)
    return rows


def _is_closed(basis: dict[int, Vector[Any]], wfa: Numbered[int]) -> bool:
    """Whether the span of the rows holds μ, and each row's image under each letter."""
    scale = math.lcm(*{k.denominator for row in basis.values() for k in row.values()})
    rows = {pivot: {q: int(k * scale) for q, k in row.items()} for pivot, row in basis.items()}

    def holds(vector: Vector[int]) -> bool:
        rest = {state: weight * scale for state, weight in vector.items()}
        for pivot in vector.keys() & rows.keys():
            for state, entry in rows[pivot].items():
                rest[state] = rest.get(state, 0) - vector[pivot] * entry
        return not any(rest.values())

    images = (image for row in rows.values() for image in wfa.steps(row).values())
    return holds(wfa.initial) and all(map(holds, images))
