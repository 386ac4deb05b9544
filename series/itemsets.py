"""The polynomials of a dataset (Sections 3.1 and 4 of the paper).

A dataset is given as (word, weight) pairs: each transaction with its items in order, and what it
counts for. That is 1 over ℕ, and the set of its own identifier over 2^T.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations

from semiring.protocol import K, Semiring
from series.polynomial import Polynomial, from_terms
from series.terms import require_room
from series.words import Letter, Word

Words = Iterable[tuple[Iterable[Letter], K]]


def subsequences(word: Word) -> Iterator[Word]:
    """The 2^k terms of w̄ = (a₁ + 1)(a₂ + 1)…(aₖ + 1)."""
    return chain.from_iterable(combinations(word, k) for k in range(len(word) + 1))


def subsequence_polynomial(words: Words[K], semiring: Semiring[K]) -> Polynomial[K]:
    """S_D = Σ t̄ over the transactions t. The coefficient of an itemset is its support.

    >>> from semiring.instances.basic import COUNTING
    >>> subsequence_polynomial([("abc", 1), ("ab", 1)], COUNTING)
    2 + 2a + 2b + c + 2ab + ac + bc + abc
    """
    dataset = _expandable(words, semiring, "the subsequence polynomial")
    return from_terms(((u, k) for t, k in dataset for u in subsequences(t)), semiring)


def prefixial_polynomial(words: Words[K], semiring: Semiring[K]) -> Polynomial[K]:
    """P_D, the sum of all the prefixes of all the transactions.

    >>> from semiring.instances.basic import COUNTING
    >>> prefixial_polynomial([("abc", 1), ("ab", 1)], COUNTING)
    2 + 2a + 2ab + abc
    """
    dataset = Polynomial(words, semiring)
    require_room(sum(len(t) + 1 for t in dataset.range()), "the prefixial polynomial")
    return from_terms(((t[:n], k) for t, k in dataset for n in range(len(t) + 1)), semiring)


def prefixial_bar_polynomial(words: Words[K], semiring: Semiring[K]) -> Polynomial[K]:
    """P̄_D = ⟨P_D, ε⟩ + Σ ⟨P_D, ua⟩ ūa, which the paper proves equal to S_D.

    >>> from semiring.instances.basic import COUNTING
    >>> prefixial_bar_polynomial([("abc", 1), ("ab", 1)], COUNTING)
    2 + 2a + 2b + c + 2ab + ac + bc + abc
    """
    dataset = _expandable(words, semiring, "the prefixial-bar polynomial")
    prefixial = prefixial_polynomial(dataset, semiring)
    barred = (((*v, ua[-1]), k) for ua, k in prefixial if ua for v in subsequences(ua[:-1]))
    return from_terms(chain([((), prefixial.coefficient(()))], barred), semiring)


def _expandable(words: Words[K], semiring: Semiring[K], what: str) -> Polynomial[K]:
    """The distinct transactions with their weights, unless Σ 2^|t| over them passes the limit."""
    dataset = Polynomial(words, semiring)
    require_room(sum(1 << len(t) for t in dataset.range()), what)
    return dataset
