"""Looking for a witness that pruning loses itemsets: among them all, or in a seeded sample."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations, count
from random import Random
from typing import Any, TypeAlias

from mining.data.arrays import ItemsetArrays
from mining.engines.sets.workspace import MASK_BITS
from mining.kinds.itemsets.weighted.rows import Series
from mining.options import Lengths
from mining.results.circuit.structure import FREE, Circuit
from mining.weights.coefficients import Found
from mining.weights.criteria import Criteria, NotAntiMonotoneError
from semiring.protocol import TOLERANCE, show
from series.words import Word, letter_key

Itemset: TypeAlias = frozenset[int]
"""Numbers of the dataset's items."""

Definition: TypeAlias = Callable[[list[Itemset]], list[Any]]
"""Gives the coefficients of some itemsets, which have at most MASK_BITS items in all."""

FEWEST_PROBES, MOST_PROBES = 48, 1024
"""The itemsets in a sample. Each takes a pass over the rows, so a longer search gets more."""

LEAST_EFFORT, ROWS_PER_PROBE = 600_000, 8000
"""In rows visited: what any sample may cost, and what Python adds for each itemset."""


class Examiner:
    """Holds the criteria to what they promise, on itemsets whose coefficients it has learnt."""

    def __init__(self, series: Series, criteria: Criteria[Any], lengths: Lengths) -> None:
        self._semiring, self._criteria, self._lengths = series.semiring, criteria, lengths
        self._data = series.dataset.to_arrays()
        self._known: dict[Itemset, Any] = {}

    def check_all(self, coefficients: Mapping[Itemset, Any]) -> None:
        """Check every itemset that occurs, shortest first, against those with one item fewer."""
        self._known.update(coefficients)
        for itemset in sorted(filter(None, coefficients), key=len):
            if self._criteria.wants(coefficients[itemset]):
                self._check_tests(itemset, [itemset - {item} for item in sorted(itemset)])
            if self._criteria.ceiling is not None and self._is_answer(itemset):
                self._check_ceiling(itemset, _subsets(itemset))

    def check_sample(
        self,
        found: Found,
        definition: Definition,
        effort: int,
        suspects: Iterable[list[Itemset]] = (),
    ) -> None:
        """Check some answers, and some small itemsets from the data, against their subsets.

        The second kind can lie in a pruned branch. Only an itemset that belongs in the answer is a
        witness. `effort` is the number of rows that may be visited. `suspects` are more families.
        """
        probes = (effort + LEAST_EFFORT) // (len(self._data.counts) + ROWS_PER_PROBE)
        families = [*suspects, *self._families(found, min(max(probes, FEWEST_PROBES), MOST_PROBES))]
        self._learn(families, definition)
        below: defaultdict[Itemset, set[Itemset]] = defaultdict(set)
        for family in families:
            for itemset in filter(None, family):
                below[itemset].update(subset for subset in family if subset < itemset)
        for itemset in sorted(below, key=len):
            # A test may fail to give a verdict on what the search never showed it.
            with suppress(ArithmeticError):
                if self._is_answer(itemset):
                    subsets = sorted(below[itemset], key=len, reverse=True)
                    self._check_tests(itemset, subsets)
                    self._check_ceiling(itemset, [itemset, *subsets])

    def _learn(self, families: list[list[Itemset]], definition: Definition) -> None:
        batches: list[set[Itemset]] = [set()]
        items: set[int] = set()
        for family in families:
            if len(items := items | family[-1]) > MASK_BITS:
                items = set(family[-1])
                batches.append(set())
            batches[-1].update(family)
        for batch in batches:
            new = list(batch - self._known.keys())
            self._known.update(zip(new, definition(new), strict=True))

    def _families(self, found: Found, probes: int) -> Iterator[list[Itemset]]:
        """Itemsets from the answer and the data in turn, each last in a list of some subsets."""
        random, longest = Random(0), min(self._lengths.most, MASK_BITS)
        number = dict(zip(self._data.items, count()))
        from_answer = True
        while probes > 0 and len(self._data.codes):
            if from_answer:
                items = [number[found.items[letter]] for letter in _walk(found.circuit, random)]
            else:
                items = _from_a_row(self._data, max(3, self._lengths.least), random)
            items = random.sample(items, min(len(items), longest))
            subsets = [[], items[:1], items[:2], items[-1:], items[1:], items[:-1], items]
            family = sorted(dict.fromkeys(map(frozenset, subsets)), key=len)
            probes, from_answer = probes - max(len(family) - 1, 1), not from_answer
            yield family

    def _is_answer(self, itemset: Itemset) -> bool:
        k, (least, most) = self._known[itemset], self._lengths
        if not least <= len(itemset) <= most or self._semiring.is_zero(k):
            return False
        return self._criteria.selects(k)

    def _check_tests(self, itemset: Itemset, subsets: Iterable[Itemset]) -> None:
        """An itemset has passed a test. It must pass the one that prunes, as must its subsets."""
        criteria, semiring, k = self._criteria, self._semiring, self._known[itemset]
        if not criteria.keeps(k):
            message = f"the bound is not sound: {self._show(itemset)} is frequent and fails it"
            raise self._error(message, itemset, itemset)
        for subset in subsets:
            missed = self._known.setdefault(subset, semiring.zero)
            if not (criteria.keeps(missed) or (not semiring.exact and semiring.close(missed, k))):
                message = (
                    f"{'bound' if criteria.bound else 'frequent'} is not anti-monotone: "
                    f"{self._show(itemset)} passes, but its subset {self._show(subset)} fails; "
                    "pass as bound= an anti-monotone test that every frequent itemset passes"
                )
                raise self._error(message, subset, itemset)

    def _check_ceiling(self, itemset: Itemset, subsets: Iterable[Itemset]) -> None:
        if self._criteria.score is None or self._criteria.ceiling is None:
            return
        score = self._criteria.score(self._known[itemset])
        for subset in filter(None, subsets):
            ceiling = self._criteria.ceiling(self._known.setdefault(subset, self._semiring.zero))
            if ceiling < score and not _is_rounding(ceiling, score):
                message = (
                    f"the ceiling is not sound: it is {ceiling} for {self._show(subset)}, "
                    f"but {self._show(itemset)} scores {score}"
                )
                raise self._error(message, subset, itemset)

    def _word(self, itemset: Itemset) -> Word:
        return tuple(sorted(map(self._data.items.__getitem__, itemset), key=letter_key))

    def _show(self, itemset: Itemset) -> str:
        items = ", ".join(map(repr, self._word(itemset)))
        return f"{{{items}}} with coefficient {show(self._semiring, self._known[itemset])}"

    def _error(self, message: str, subset: Itemset, superset: Itemset) -> NotAntiMonotoneError:
        error = NotAntiMonotoneError(message)
        error.subset, error.superset = self._word(subset), self._word(superset)
        return error


def _walk(circuit: Circuit, random: Random) -> list[int]:
    """The letters along a random path from the root. A free letter ends it."""
    node, letters = circuit.root, []
    while (start := circuit.starts[node]) < (end := circuit.starts[node + 1]):
        arc = random.randrange(start, end)
        letters.append(int(circuit.letters[arc]))
        if (node := circuit.children[arc]) == FREE:
            break
    return letters


def _from_a_row(data: ItemsetArrays, size: int, random: Random) -> list[int]:
    row = random.randrange(len(data.counts))
    items = data.codes[data.offsets[row] : data.offsets[row + 1]].tolist()
    return random.sample(items, min(size, len(items)))


def _subsets(itemset: Itemset) -> Iterator[Itemset]:
    sizes = range(len(itemset), 0, -1)
    return (frozenset(x) for size in sizes for x in combinations(sorted(itemset), size))


def _is_rounding(x: Any, y: Any) -> bool:
    is_float = isinstance(x, float) or isinstance(y, float)
    return is_float and math.isclose(x, y, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
