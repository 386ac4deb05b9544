"""K⟨A⟩ is itself a semiring (Section 2 of the paper)."""

from collections.abc import Iterable, Sequence
from typing import Any, Generic

from semiring.protocol import K, Semiring, cost, require_semiring
from series.polynomial import Polynomial, as_polynomial, from_terms, terms_of
from series.terms import term_steps


class PolynomialSemiring(Semiring[Polynomial[K]], Generic[K]):
    """Polynomials over a base semiring as weights. Letters do not commute, so ⊗ does not.

    >>> from semiring.instances.basic import COUNTING
    >>> words = PolynomialSemiring(COUNTING)
    >>> Polynomial.parse("<x + y>a <x>b", words)
    <xx + yx>ab
    """

    def __init__(self, base: Semiring[K]) -> None:
        require_semiring(base)
        self.base = base
        self.zero, self.one = Polynomial({}, base), Polynomial({(): base.one}, base)
        self.idempotent, self.zero_sum_free = base.idempotent, base.zero_sum_free
        self.naturally_ordered, self.has_negation = base.naturally_ordered, base.has_negation
        self.exact = base.exact

    def plus(self, x: Polynomial[K], y: Polynomial[K]) -> Polynomial[K]:
        return x + y

    def times(self, x: Polynomial[K], y: Polynomial[K]) -> Polynomial[K]:
        return x * y

    def sum(self, weights: Iterable[Polynomial[K]]) -> Polynomial[K]:
        return from_terms((term for p in weights for term in terms_of(p).items()), self.base)

    def star(self, x: Polynomial[K]) -> Polynomial[K]:
        """Only a constant has a star that is a polynomial."""
        return x.star(0) if x.range() <= {()} else super().star(x)

    def negate(self, x: Polynomial[K]) -> Polynomial[K]:
        return -x

    def is_zero(self, x: Polynomial[K]) -> bool:
        return not x

    def close(self, x: Polynomial[K], y: Polynomial[K]) -> bool:
        words = x.range() | y.range()
        return all(self.base.close(x.coefficient(w), y.coefficient(w)) for w in words)

    def coerce(self, value: Any) -> Polynomial[K]:
        return as_polynomial(value, self.base)

    def parse(self, text: str) -> Polynomial[K]:
        return Polynomial.parse(text, self.base)

    def format(self, weight: Polynomial[K]) -> str:
        return str(weight)

    def samples(self) -> Sequence[Polynomial[K]]:
        one, (*_, k, m) = self.base.one, (self.base.one, *self.base.samples())
        mixed = ({"x": one}, {"y": k}, {"": m, "x": k}, {"xy": m, "y": one})
        return [self.zero, self.one, *(Polynomial(terms, self.base) for terms in mixed)]

    def _cost(self, x: Polynomial[K], y: Polynomial[K]) -> int:
        sides = terms_of(x), terms_of(y)
        left, right = (sum(term_steps(len(word)) for word in terms) for terms in sides)
        dearest = max((cost(self.base, k, k) for terms in sides for k in terms.values()), default=0)
        return 8 + left * right * (1 + dearest)

    def __repr__(self) -> str:
        return f"PolynomialSemiring({self.base})"
