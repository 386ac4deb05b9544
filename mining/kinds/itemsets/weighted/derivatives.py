"""A realization of the weighted series: its left derivatives, on an automaton of suffixes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Generic, NamedTuple

import numpy as np

from mining.data.alphabet import rarest_first
from mining.data.arrays import item_counts, row_numbers
from mining.kinds.itemsets.weighted.rows import Series
from mining.realization import Node, Realization
from mining.weights.coercion import as_list, taken
from semiring.protocol import K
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

    def __init__(self, series: Series, items: Iterable[int]) -> None:
        """The letters are some of the numbers of the dataset's items. The others are set to 0."""
        self.semiring = semiring = series.semiring
        arrays = series.dataset.to_arrays()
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
            if series.factors is None or not semiring.is_zero(p):
                suffixes[row] = _share(Suffix(rank, p, suffixes[row]), shared)
        terms = zip(as_list(series.weights), suffixes, strict=True)
        self._terms = [term for term in terms if not semiring.is_zero(term[0])]

    def start(self) -> Derivative[K]:
        return self._derivative(self._terms)

    def step(self, state: Derivative[K], letter: Letter) -> Derivative[K]:
        return dict(self._derive(state)).get(letter, self._derivative([]))

    def extensions(self, node: Node[Derivative[K], K]) -> Iterable[tuple[Letter, Derivative[K]]]:
        """The most frequent letter first, so that the bar of top-k rises soon."""
        return reversed(self._derive(node.state))

    def coefficient(self, state: Derivative[K]) -> K:
        return state.constant

    def _derive(self, state: Derivative[K]) -> list[tuple[Letter, Derivative[K]]]:
        """Every derivative in one pass, by k·(1 + p·a)·rest = k·rest + (k ⊗ p)·a·rest."""
        total, times = self.semiring.sum, self.semiring.times
        waiting: dict[int, dict[Suffix[K], list[K]]] = {}
        ranks: list[int] = []
        derivatives: list[tuple[Letter, Derivative[K]]] = []
        arriving = state.terms
        while True:
            for k, suffix in arriving:
                if suffix is None:
                    continue
                if (starting := waiting.get(suffix.rank)) is None:
                    waiting[suffix.rank] = {suffix: [k]}
                    heappush(ranks, suffix.rank)
                else:
                    starting.setdefault(suffix, []).append(k)
            if not ranks:
                return derivatives
            rank = heappop(ranks)
            # One sum of many weights, since each ⊕ of sets would copy the total.
            reached = [(x, total(ks) if ks[1:] else ks[0]) for x, ks in waiting.pop(rank).items()]
            read = [(times(k, suffix.weight), suffix.rest) for suffix, k in reached]
            derivatives.append((self.alphabet[rank], self._derivative(read)))
            arriving = [(k, suffix.rest) for suffix, k in reached]

    def _derivative(self, terms: list[tuple[K, Suffix[K] | None]]) -> Derivative[K]:
        return Derivative(terms, self.semiring.sum([k for k, _ in terms]))


def _share(suffix: Suffix[K], shared: dict[Hashable, Suffix[K]]) -> Suffix[K]:
    """The first suffix that equals this one. Weights that cannot be hashed must be one object."""
    try:
        return shared.setdefault((suffix.rank, suffix.weight, suffix.rest), suffix)
    except TypeError:
        return shared.setdefault((suffix.rank, suffix.rest, id(suffix.weight), None), suffix)
