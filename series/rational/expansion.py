"""From a rational expression to its terms, or to those up to a length, on a budget."""

import sys
from functools import reduce
from itertools import chain, product
from typing import Generic

from fiwa_runtime.numbers import repeat
from semiring.metered import Meter
from semiring.protocol import K, cost
from series.rational.nodes import Atom, Constant, Node, Star, Sum, Wildcard, fold
from series.rational.wildcards import no_alphabet
from series.terms import collect, term_steps
from series.words import Word

Terms = dict[Word, K]


def expand(root: Node, meter: Meter[K], max_len: int = sys.maxsize) -> Terms[K]:
    """The terms of at most `max_len` letters. Check their weights: a float may have overflowed."""
    return fold(root, Expansion(meter, max_len).visit)


class Expansion(Generic[K]):
    """The rational operations on series that are cut after `max_len` letters."""

    def __init__(self, meter: Meter[K], max_len: int = sys.maxsize) -> None:
        self.meter, self.semiring, self.max_len = meter, meter.semiring, max_len

    def visit(self, node: Node, parts: list[Terms[K]]) -> Terms[K]:
        """The terms of a node, given those of its children."""
        match node:
            case Atom(letter):
                return {(letter,): self.semiring.one} if self.max_len else {}
            case Wildcard():
                raise no_alphabet("listing the terms of an expression")
            case Constant(weight):
                return collect([((), weight)], self.meter)
            case Sum():
                return self.sum(parts)
            case Star():
                return self.star(parts[0])
        return self.product(parts)

    def sum(self, parts: list[Terms[K]]) -> Terms[K]:
        """⟨S + T, w⟩ = ⟨S, w⟩ ⊕ ⟨T, w⟩."""
        self.meter.charge(sum(map(len, parts)))
        return collect((term for part in parts for term in part.items()), self.meter)

    def product(self, parts: list[Terms[K]]) -> Terms[K]:
        """By halves, so that a product that is too large is found out while it is still cheap."""
        if all(part is parts[0] for part in parts):
            return self.power(parts[0] if parts else {}, len(parts))
        if all(len(part) == 1 for part in parts):
            return self._monomial([term for part in parts for term in part.items()])
        half = len(parts) // 2
        return self.times(self.product(parts[:half]), self.product(parts[half:]))

    def power(self, terms: Terms[K], exponent: int) -> Terms[K]:
        """By repeated squaring."""
        one: Terms[K] = {(): self.semiring.one}
        return repeat(self.times, terms, exponent, one)

    def times(self, left: Terms[K], right: Terms[K]) -> Terms[K]:
        """⟨ST, w⟩ = Σ ⟨S, u⟩ ⊗ ⟨T, v⟩ over uv = w."""
        lefts, rights = _by_length(left).items(), _by_length(right).items()
        self.meter.charge(len(lefts) * len(rights) // 8)
        pairs = [(us, vs, i + j) for i, us in lefts for j, vs in rights if i + j <= self.max_len]
        return self._concatenate(pairs)

    def star(self, terms: Terms[K]) -> Terms[K]:
        """With c the constant term and Q the rest, S* = c* + c*·Q·S*: one length at a time."""
        constant = terms.get((), self.semiring.zero)
        self.meter.charge(cost(self.semiring, constant, constant))
        layers: list[Terms[K]] = [{(): self.semiring.star(constant)}]
        steps = _by_length(self.times(layers[0], {w: k for w, k in terms.items() if w})).items()
        for n in range(1, self.max_len + 1 if steps else 0):
            self.meter.charge(len(steps))
            layers.append(self._concatenate([(us, layers[n - i], n) for i, us in steps if i <= n]))
        return self.sum(layers)

    def _monomial(self, factors: list[tuple[Word, K]]) -> Terms[K]:
        """The product of single terms, which is most of a text that is already expanded."""
        words, weights = zip(*factors, strict=True)
        length = sum(map(len, words))
        if length > self.max_len:
            return {}
        self.meter.charge(term_steps(length))
        return collect([(tuple(chain(*words)), reduce(self.meter.times, weights))], self.meter)

    def _concatenate(self, pairs: list[tuple[Terms[K], Terms[K], int]]) -> Terms[K]:
        """Σ UV for each (U, V, length of the words of UV), paid for before any of it is done."""
        self.meter.charge(sum(len(u) * len(v) * term_steps(n) for u, v, n in pairs))
        times, terms = self.meter.times, (product(us.items(), vs.items()) for us, vs, _ in pairs)
        return collect(((u + v, times(x, y)) for (u, x), (v, y) in chain(*terms)), self.meter)


def _by_length(terms: Terms[K]) -> dict[int, Terms[K]]:
    layers: dict[int, Terms[K]] = {}
    for word, weight in terms.items():
        layers.setdefault(len(word), {})[word] = weight
    return layers
