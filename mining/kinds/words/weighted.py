"""The coefficients of sequences, trees and graphs, in plain Python.

The coefficient of a pattern is the ⊕ of the weights of the transactions that hold it, ⊗ the weight
of each of its items. Without item weights ⊗ plays no part, so it need not commute.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from hashlib import blake2b
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.kinds.words.realization import WordRealization
from mining.question import Question
from mining.realization import AnyNode
from mining.results.origin import Spelling
from mining.weights.coercion import as_list
from mining.weights.effort import Excuse
from mining.weights.judge import Judge
from mining.weights.narrow import widened_list
from mining.weights.weighting import Weighting
from semiring.protocol import Semiring
from series.words import Letter, Word


def factors_of(items: Any, spelling: Spelling, semiring: Semiring[Any]) -> list[Any]:
    """A caller's `item_weights`, checked: one weight for each item of the data."""
    noun = spelling.noun
    if not (isinstance(items, Mapping) or hasattr(items, "to_dict")):
        raise FiwaError(
            f"for {noun}s, item_weights is one {{item: weight}} for all the data. A pattern can "
            f"occur in a {noun} in several ways and counts once, so weights that differ from one "
            "occurrence of an item to another would give it no one coefficient"
        )
    semiring.require("commutative", "weighing items, which multiply in no fixed order,")
    factors = []
    for item in spelling.items:
        if item not in items:
            raise FiwaError(f"item_weights has no weight for the item {item!r}")
        try:
            factors.append(semiring.coerce(_unboxed(items[item])))
        except FiwaError as error:
            raise FiwaError(f"item_weights, for the item {item!r}: {error}") from None
    return factors


class Terms:
    """The terms and the coefficient of a word, given the transactions that hold it."""

    def __init__(self, spelling: Spelling, weighting: Weighting) -> None:
        self._spelling, self._weighting, self._semiring = spelling, weighting, weighting.semiring
        factors = [] if weighting.factors is None else as_list(weighting.factors)
        self._factors = dict(zip(spelling.items, factors, strict=False))

    def each(self, word: Word, holders: Iterable[int]) -> list[Any]:
        """w_t ⊗ the weights of the word's items, for each holder t."""
        weights = [*map(self._weights.__getitem__, holders)]
        if not self._factors:
            return weights
        factor = self._factor(word)
        return [self._semiring.times(weight, factor) for weight in weights]

    def total(self, word: Word, holders: Iterable[int]) -> Any:
        """The ⊕ of those terms."""
        total = self._weighting.total(map(self._weights.__getitem__, holders))
        return self._semiring.times(total, self._factor(word)) if self._factors else total

    def product(self, items: Iterable[Letter]) -> Any:
        """The ⊗ of the weights of some items."""
        return self._semiring.product([self._factors[item] for item in items])

    def _factor(self, word: Word) -> Any:
        added = self._spelling.items_added
        return self.product(a for n, letter in enumerate(word) for a in added(letter, first=not n))

    @cached_property
    def _weights(self) -> list[Any]:
        return self._weighting.listed()


class Weigher:
    """Gives each word of a plain search its place in a table, and prunes by the question."""

    def __init__(
        self,
        spelling: Spelling,
        realization: WordRealization[Any, Any],
        question: Question,
        weighting: Weighting,
        reason: str,
    ) -> None:
        self._realization, self._excuse = realization, Excuse(reason)
        self._terms, self._judge = Terms(spelling, weighting), Judge(question, weighting.semiring)
        self._by_holders = weighting.factors is None
        self.table: list[Any] = []
        self.is_answer = [False]
        self._known: dict[bytes, int] = {}
        """The places, by a digest of their holders: the holders would take far more memory."""
        self._waiting: dict[AnyNode, int] = {}

    def visit(self, node: AnyNode, children: list[AnyNode]) -> int:
        """A word's place. Its children that cannot lead to an answer are taken off their list."""
        self._excuse.give_if_due()
        place = self._waiting.pop(node) if node.word else self._place(node)
        if node.word and not self._judge.may_improve(len(node.word), self.table[place - 1]):
            children.clear()
        places = {child: self._place(child) for child in children}
        children[:] = [child for child in children if places[child]]
        for child in children:
            self._waiting[child] = places[child]
            if self.is_answer[places[child]]:
                self._judge.offer(len(child.word), self.table[places[child] - 1])
        return place

    def _place(self, node: AnyNode) -> int:
        """0 for a word whose coefficient fails."""
        holders = self._realization.holders(node.state)
        if (digest := self._by_holders and _digest(holders)) in self._known:
            place = self._known[digest]
            return place if self._judge.keeps(self.table[place - 1]) else 0
        coefficient = self._terms.total(node.word, holders)
        if node.word and not self._judge.keeps(coefficient):
            return 0
        self.table.append(coefficient)
        self.is_answer.append(self._judge.selects(coefficient))
        if digest:
            self._known[digest] = len(self.table)
        return len(self.table)


def _digest(holders: Collection[int]) -> bytes:
    return blake2b(np.fromiter(holders, np.int64).tobytes(), digest_size=16).digest()


def _unboxed(weight: Any) -> Any:
    [weight] = widened_list([weight])
    return weight.item() if isinstance(weight, np.generic) else weight
