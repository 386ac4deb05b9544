"""Two free semirings, in which an identity holds just if it does in all of their class."""

from collections.abc import Iterable
from typing import TypeAlias

from semiring.protocol import Semiring

Monomials: TypeAlias = frozenset[tuple[str, ...]]
"""Each monomial is its variables, sorted, and as often as they occur."""


class BooleanPolynomials(Semiring[Monomials]):
    """𝔹[X], the finite sets of monomials: the free commutative idempotent semiring."""

    zero: Monomials = frozenset()
    one: Monomials = frozenset({()})
    commutative = idempotent = zero_sum_free = naturally_ordered = True

    def variable(self, name: str) -> Monomials:
        """The polynomial that is one variable."""
        return frozenset({(name,)})

    def plus(self, x: Monomials, y: Monomials) -> Monomials:
        return x | y

    def times(self, x: Monomials, y: Monomials) -> Monomials:
        return frozenset(tuple(sorted(u + v)) for u in x for v in y)

    def sum(self, weights: Iterable[Monomials]) -> Monomials:
        return self.zero.union(*weights)

    def format(self, weight: Monomials) -> str:
        return " + ".join("".join(u) or "1" for u in sorted(sorted(weight), key=len)) or "0"

    def _cost(self, x: Monomials, y: Monomials) -> int:
        return len(x) * len(y) * (4 + max(map(len, x | y), default=0) // 8)


class FreeLattice(Semiring[frozenset[int]]):
    """The free bounded distributive lattice. A term is a set of variables, as the bits of an int.

    A term absorbs any term that holds it, so a weight keeps only the least. Every star is 1.
    """

    zero: frozenset[int] = frozenset()
    one = frozenset({0})

    def plus(self, x: frozenset[int], y: frozenset[int]) -> frozenset[int]:
        return _least(x | y)

    def times(self, x: frozenset[int], y: frozenset[int]) -> frozenset[int]:
        return _least({u | v for u in x for v in y})

    def _cost(self, x: frozenset[int], y: frozenset[int]) -> int:
        pairs = len(x) * len(y)
        return pairs + pairs**2 // 64


def _least(terms: Iterable[int]) -> frozenset[int]:
    kept: list[int] = []
    for term in sorted(terms):  # A subset is the smaller number, so it comes first.
        if all(term & other != other for other in kept):
            kept.append(term)
    return frozenset(kept)
