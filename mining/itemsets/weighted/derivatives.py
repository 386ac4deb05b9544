"""A realization of the weighted series: its left derivatives, on an automaton of suffixes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import chain
from typing import Generic, NamedTuple

from mining.data.alphabet import rarest_first
from mining.realization import Node, Realization
from semiring.protocol import K, Semiring
from series.words import Letter


@dataclass(slots=True, eq=False)
class Suffix(Generic[K]):
    """The series (1 + weight·a) · rest, for the letter a of this rank. None is the series 1."""

    rank: int
    weight: K
    rest: Suffix[K] | None


class Derivative(NamedTuple, Generic[K]):
    """The series Σ weight · suffix, and its constant term."""

    terms: list[tuple[K, Suffix[K] | None]]
    constant: K


class Derivatives(Realization[Derivative[K], K]):
    """The state after w is w⁻¹S: what is left of each transaction that holds w, with its weight.

    Transactions that end alike, weights included, share their suffixes, so each is handled once.
    Rare items come first, which makes the shared ends long. A word that no transaction holds is
    never offered.
    """

    def __init__(
        self, rows: Sequence[Mapping[Letter, K]], weights: Sequence[K], semiring: Semiring[K]
    ) -> None:
        self.semiring = semiring
        self.alphabet = rarest_first(Counter(chain.from_iterable(rows)))
        rank = {item: n for n, item in enumerate(self.alphabet)}
        shared: dict[Hashable, Suffix[K]] = {}
        self._terms: list[tuple[K, Suffix[K] | None]] = []
        for row, weight in zip(rows, weights, strict=True):
            suffix = None
            for item in sorted(row, key=rank.__getitem__, reverse=True):
                if not semiring.is_zero(row[item]):
                    suffix = _share(Suffix(rank[item], row[item], suffix), shared)
            if not semiring.is_zero(weight):
                self._terms.append((weight, suffix))

    def start(self) -> Derivative[K]:
        return self._derivative(self._terms)

    def step(self, state: Derivative[K], letter: Letter) -> Derivative[K]:
        return dict(self._derive(state)).get(letter, self._derivative([]))

    def extensions(self, node: Node[Derivative[K], K]) -> Iterable[tuple[Letter, Derivative[K]]]:
        """Greatest letter first: depth first, every subset of a word is then met before it."""
        return reversed(self._derive(node.state))

    def coefficient(self, state: Derivative[K]) -> K:
        return state.constant

    def _derive(self, state: Derivative[K]) -> list[tuple[Letter, Derivative[K]]]:
        """Every derivative in one pass, by k·(1 + p·a)·rest = k·rest + (k ⊗ p)·a·rest."""
        plus, times = self.semiring.plus, self.semiring.times
        waiting: dict[int, dict[Suffix[K], K]] = {}
        ranks: list[int] = []
        derivatives: list[tuple[Letter, Derivative[K]]] = []
        arriving = state.terms
        while True:
            for k, suffix in arriving:
                if suffix is None:
                    continue
                if (starting := waiting.get(suffix.rank)) is None:
                    waiting[suffix.rank] = {suffix: k}
                    heappush(ranks, suffix.rank)
                else:
                    starting[suffix] = plus(starting[suffix], k) if suffix in starting else k
            if not ranks:
                return derivatives
            rank = heappop(ranks)
            reached = waiting.pop(rank).items()
            taken = [(times(k, suffix.weight), suffix.rest) for suffix, k in reached]
            derivatives.append((self.alphabet[rank], self._derivative(taken)))
            arriving = [(k, suffix.rest) for suffix, k in reached]

    def _derivative(self, terms: list[tuple[K, Suffix[K] | None]]) -> Derivative[K]:
        return Derivative(terms, self.semiring.sum([k for k, _ in terms]))


def _share(suffix: Suffix[K], shared: dict[Hashable, Suffix[K]]) -> Suffix[K]:
    """The first suffix that equals this one. Weights that cannot be hashed must be one object."""
    try:
        return shared.setdefault((suffix.rank, suffix.weight, suffix.rest), suffix)
    except TypeError:
        return shared.setdefault((suffix.rank, suffix.rest, id(suffix.weight), None), suffix)
