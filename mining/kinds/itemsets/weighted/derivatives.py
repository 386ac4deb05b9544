"""A realization of the weighted series: its left derivatives, on an automaton of suffixes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Generic, NamedTuple, TypeAlias

import numpy as np

from mining.data.alphabet import rarest_first
from mining.data.arrays import item_counts, row_numbers
from mining.data.dataset import Dataset
from mining.realization import AnyNode, Realization
from mining.weights.coercion import as_list, taken
from mining.weights.weighting import Weighting
from semiring.protocol import K
from series.words import Letter


@dataclass(slots=True, eq=False)
class Suffix(Generic[K]):
    """The series (1 + weight·a) · rest, for the letter a of this rank. None is the series 1."""

    rank: int
    weight: K
    rest: Suffix[K] | None


Term: TypeAlias = tuple[int, K, Suffix[K] | None]
"""So many transactions, their weight so far, and what is left of each."""


class Weighed(NamedTuple, Generic[K]):
    """A coefficient in ℕ × K, as in the engines: so many transactions, and their weight."""

    transactions: int
    weight: K


class Derivative(NamedTuple, Generic[K]):
    """The series Σ weight · suffix, and its constant term."""

    terms: list[Term[K]]
    constant: Weighed[K]


class Derivatives(Realization[Derivative[K], Weighed[K]]):
    """The state after w is w⁻¹S: what is left of each transaction that holds w, with its weight.

    Transactions that end alike, weights included, share their suffixes, so each is handled once.
    Rare items come first, which makes the shared ends long. A word that no transaction holds is
    never offered.
    """

    def __init__(
        self, dataset: Dataset, series: Weighting, items: Iterable[int], *, counted: bool
    ) -> None:
        """The letters are some of the numbers of the dataset's items. The others are set to 0.

        Unless the transactions are to be `counted` exactly, what has the weight 0 is left out.
        """
        self.semiring = semiring = series.semiring
        self._total = series.total if counted else semiring.sum
        arrays = dataset.to_arrays()
        counts = item_counts(arrays).tolist()
        self.alphabet = rarest_first({item: counts[item] for item in items})
        ranks = np.full(len(counts), -1)
        ranks[np.array(self.alphabet, np.int64)] = np.arange(len(self.alphabet))
        entries = np.flatnonzero(ranks[arrays.codes] >= 0)
        rows, ranks = row_numbers(arrays)[entries], ranks[arrays.codes[entries]]
        order = np.argsort(-ranks, kind="stable")
        factors: Iterable[K] = [semiring.one] * len(order)
        if series.factors is not None:
            factors = as_list(taken(series.factors, entries[order]))
        shared: dict[Hashable, Suffix[K]] = {}
        suffixes: list[Suffix[K] | None] = [None] * len(arrays.counts)
        for row, rank, p in zip(rows[order].tolist(), ranks[order].tolist(), factors, strict=True):
            if counted or series.factors is None or not semiring.is_zero(p):
                suffixes[row] = _share(Suffix(rank, p, suffixes[row]), shared)
        terms = zip(arrays.counts.tolist(), series.listed(), suffixes, strict=True)
        self._terms = [term for term in terms if counted or term[1] is not semiring.zero]

    def start(self) -> Derivative[K]:
        return self._derivative(self._terms)

    def step(self, state: Derivative[K], letter: Letter) -> Derivative[K]:
        return dict(self._derive(state)).get(letter, self._derivative([]))

    def extensions(self, node: AnyNode) -> Iterable[tuple[Letter, Derivative[K]]]:
        return self._derive(node.state)

    def coefficient(self, state: Derivative[K]) -> Weighed[K]:
        return state.constant

    def support(self, coefficient: Weighed[K]) -> int:
        return coefficient.transactions

    def _derive(self, state: Derivative[K]) -> list[tuple[Letter, Derivative[K]]]:
        """Every derivative in one pass, by k·(1 + p·a)·rest = k·rest + (k ⊗ p)·a·rest."""
        times = self.semiring.times
        waiting: dict[int, dict[Suffix[K], list[Term[K]]]] = {}
        ranks: list[int] = []
        derivatives: list[tuple[Letter, Derivative[K]]] = []
        arriving = state.terms
        while True:
            for term in arriving:
                if (suffix := term[2]) is None:
                    continue
                if (starting := waiting.get(suffix.rank)) is None:
                    waiting[suffix.rank] = {suffix: [term]}
                    heappush(ranks, suffix.rank)
                else:
                    starting.setdefault(suffix, []).append(term)
            if not ranks:
                return derivatives
            rank, arriving, read = heappop(ranks), [], []
            for suffix, terms in waiting.pop(rank).items():
                n, k = self._sum(terms) if terms[1:] else terms[0][:2]
                arriving.append((n, k, suffix.rest))
                read.append((n, times(k, suffix.weight), suffix.rest))
            derivatives.append((self.alphabet[rank], self._derivative(read)))

    def _derivative(self, terms: list[Term[K]]) -> Derivative[K]:
        return Derivative(terms, self._sum(terms))

    def _sum(self, terms: list[Term[K]]) -> Weighed[K]:
        """One sum of many weights, since each ⊕ of sets would copy the total."""
        return Weighed(sum([n for n, _, _ in terms]), self._total([k for _, k, _ in terms]))


def _share(suffix: Suffix[K], shared: dict[Hashable, Suffix[K]]) -> Suffix[K]:
    """The first suffix that equals this one. Weights that cannot be hashed must be one object."""
    try:
        return shared.setdefault((suffix.rank, suffix.weight, suffix.rest), suffix)
    except TypeError:
        return shared.setdefault((suffix.rank, suffix.rest, id(suffix.weight), None), suffix)
