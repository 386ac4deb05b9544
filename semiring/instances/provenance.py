"""Provenance polynomials ℕ[T], of which every commutative semiring's answer is an image."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import islice
from typing import Any

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import repeat
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, COUNTING, Powerset, Subset
from semiring.metered import Meter
from semiring.protocol import L, Semiring, require_semiring
from semiring.text.literals import LITERAL, QUOTED, read_name, shorten, write_literal, write_name
from semiring.text.tokens import Tokens

Monomial = frozenset[tuple[Hashable, int]]
"""Variables, each with its exponent."""

_TOKENS = rf"(?P<count>[0-9]++)|(?P<name>\w++|{QUOTED}|{LITERAL})"


class Monomials(frozenset[tuple[Monomial, int]]):
    """An element of ℕ[T]: monomials, each with its count."""

    __slots__ = ()

    def __repr__(self) -> str:
        return PROVENANCE.format(self)


class Provenance(Semiring[Monomials]):
    """(ℕ[T], +, ×, 0, 1). With a variable for each transaction, a support lists its witnesses.

    >>> t1, t2 = PROVENANCE.variable("t1"), PROVENANCE.variable("t2")
    >>> weight = PROVENANCE.sum([t1, t1, PROVENANCE.times(t1, t2)])
    >>> weight, PROVENANCE.to_counting()(weight)
    (2*t1 + t1*t2, 3)
    """

    zero, one = Monomials(), Monomials({(frozenset(), 1)})
    commutative = zero_sum_free = naturally_ordered = True

    def variable(self, name: Hashable) -> Monomials:
        """The polynomial that is one variable. Its name is any hashable value."""
        return Monomials({(frozenset({(name, 1)}), 1)})

    def plus(self, x: Monomials, y: Monomials) -> Monomials:
        return self.sum((x, y))

    def sum(self, weights: Iterable[Monomials]) -> Monomials:
        return Monomials(_tally(term for weight in weights for term in weight))

    def times(self, x: Monomials, y: Monomials) -> Monomials:
        if x is self.one or y is self.one:
            return y if x is self.one else x
        products = ((frozenset(_tally((*u, *v))), m * n) for u, m in x for v, n in y)
        return Monomials(_tally(products))

    def evaluation(
        self, target: Semiring[L], values: Mapping[Any, L] | Callable[[Any], L]
    ) -> Homomorphism[Monomials, L]:
        """The one homomorphism into a commutative semiring that gives the variables these values.

        >>> from semiring.instances.basic import TROPICAL
        >>> PROVENANCE.evaluation(TROPICAL, {"s": 5, "t": 2})(PROVENANCE.parse("s + t^2"))
        4
        """
        require_semiring(target)
        target.require("commutative", "evaluating provenance")
        if callable(values):
            return Homomorphism(self, target, lambda x: _evaluate(x, target, values))
        if not isinstance(values, Mapping):
            raise FiwaError("give the values of the variables as a mapping or a function")
        known = dict(values)

        def value(name: Hashable) -> L:
            if name not in known:
                raise FiwaError(f"the variable {shorten(write_name(name))} has no value")
            return known[name]

        samples = self._samples_in(islice(known, 3))
        return Homomorphism(self, target, lambda x: _evaluate(x, target, value), samples=samples)

    def to_counting(self) -> Homomorphism[Monomials, int]:
        """Onto ℕ, by t ↦ 1: the support."""
        return self.evaluation(COUNTING, lambda _: 1)

    def to_boolean(self) -> Homomorphism[Monomials, bool]:
        """Onto 𝔹, by t ↦ ⊤: whether the itemset occurs."""
        return self.evaluation(BOOLEAN, lambda _: True)

    def to_powerset(self, universe: Iterable[Hashable]) -> Homomorphism[Monomials, Subset]:
        """Onto 2^T, by t ↦ {t}: the tidset."""
        target = Powerset(universe)
        names = sorted(target.one, key=write_literal)
        return self.evaluation(target, {name: frozenset({name}) for name in names})

    def coerce(self, value: Any) -> Monomials:
        if isinstance(value, Monomials):
            return value
        if value in COUNTING:
            return Monomials({(frozenset(), int(value))} if value else ())
        raise self._refuse(value, "made by its `variable` and `parse`")

    def parse(self, text: str) -> Monomials:
        """Read a sum of monomials, such as `2*s*t^2 + [7] + 1`, where [7] is the variable 7."""
        tokens = Tokens(text, _TOKENS)
        meter = Meter.for_text(self, text)

        def factor() -> Monomials:
            if tokens.kind == "count":
                return self.coerce(COUNTING.parse(tokens.take()))
            if tokens.kind != "name":
                raise tokens.expected("a variable or a count")
            name = read_name(tokens.take())
            exponent = tokens.exponent() if tokens.accept("^") else 1
            return Monomials({(frozenset({(name, exponent)} if exponent else ()), 1)})

        def monomial() -> Monomials:
            return reduce(meter.times, tokens.separated("*", factor))

        return tokens.whole(lambda: self.sum(tokens.separated("+", monomial)))

    def format(self, weight: Monomials) -> str:
        def term(monomial: list[tuple[Hashable, int]], count: int) -> str:
            powers = [write_name(t) + f"^{write_literal(e)}" * (e > 1) for t, e in monomial]
            return "*".join([write_literal(count)] * (count > 1 or not powers) + powers)

        return " + ".join(term(*pair) for pair in _in_order(weight)) or "0"

    def samples(self) -> Sequence[Monomials]:
        return self._samples_in((1, 2, "t"))

    def _samples_in(self, names: Iterable[Hashable]) -> list[Monomials]:
        variables = [self.variable(name) for name in names]
        total = self.sum([self.one, *variables[:2]])
        mixed = self.sum([self.product(variables[:2]), *variables[-1:] * 2])
        return [self.zero, self.one, *variables, total, mixed, self.times(total, total)]

    def _cost(self, x: Monomials, y: Monomials) -> int:
        left, right = (sum(1 + len(u) + n.bit_length() // 256 for u, n in p) for p in (x, y))
        return 8 + 2 * left * right


def _tally(pairs: Iterable[tuple[L, int]]) -> Iterable[tuple[L, int]]:
    totals: dict[L, int] = {}
    for key, count in pairs:
        totals[key] = totals.get(key, 0) + count
    return totals.items()


def _in_order(weight: Monomials) -> list[tuple[list[tuple[Hashable, int]], int]]:
    """The terms by degree and then by name (t2 before t10), the same in every process."""

    def key(power: tuple[Hashable, int]) -> tuple[int, str, int]:
        name = write_name(power[0])
        return len(name), name, -power[1]

    terms = [(sorted(monomial, key=key), count) for monomial, count in weight]
    return sorted(terms, key=lambda term: (sum(e for _, e in term[0]), list(map(key, term[0]))))


def _evaluate(weight: Monomials, target: Semiring[L], value: Callable[[Any], L]) -> L:
    def term(monomial: list[tuple[Hashable, int]], count: int) -> L:
        powers = (repeat(target.times, target.coerce(value(t)), e, target.one) for t, e in monomial)
        return repeat(target.plus, target.product(powers), count, target.zero)

    return target.sum(term(*pair) for pair in _in_order(weight))


PROVENANCE = Provenance()
