"""The first choice of a miner: the kind of pattern, with the transactions that hold them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

import numpy as np

from mining.data.arrays import Int64s, ItemsetArrays, pack, slices
from mining.question import ALGORITHMS, Question
from mining.results.counted import Counted
from mining.results.origin import Found, Spelling
from semiring.protocol import Semiring
from series.words import Letter, Word

if TYPE_CHECKING:
    from random import Random

    from mining.data.bits import Bits, Prefixes
    from mining.weights.weighting import Weighting

Definition: TypeAlias = Callable[[list[Word]], list[tuple[int, list[Any]]]]
"""For each of some words: its count, and the term of each row of the data that holds it."""

BITS_AT_ONCE = 2**30
"""The holders of many words are found for so many pairs of a prefix and a transaction at a time."""


class Kind(ABC):
    """Some transactions of one kind. The miner and the results know them by these methods alone.

    A search takes its threshold as a count: see `Question.at`.
    """

    result_type: ClassVar[type[Counted[Any]]]
    """The public class of a result of counting."""
    algorithms: ClassVar[Collection[str]] = ALGORITHMS

    spelling: Spelling
    offsets: Int64s
    """Row t of the data holds no word of more than `offsets[t + 1] - offsets[t]` letters."""

    def __len__(self) -> int:
        """The number of transactions."""
        return len(self.offsets) - 1

    @classmethod
    def check(cls, question: Question, *, weighted: bool = False) -> None:
        """Refuse, before any data is read, what could not be answered."""
        question.check(cls.algorithms, weighted=weighted)

    @abstractmethod
    def highest(self) -> int:
        """A count that no pattern exceeds."""

    def joins(self) -> Word:
        """One of the letters that join an item to the one before it, if a pattern can have any."""
        return ()

    # How patterns grow.

    @abstractmethod
    def counted(self, question: Question) -> Found:
        """The frequent patterns of the question's target, with their counts."""

    def raises_count(self, question: Question) -> bool:
        """Whether `counted` takes top-k, and raises its threshold as it goes."""
        return False

    def needs_floor(self, question: Question) -> bool:
        """Whether a search that raises its bar for top-k should still try high counts first."""
        return False

    @abstractmethod
    def weighted(self, semiring: Semiring[Any], weights: Any, items: Any) -> tuple[Self, Weighting]:
        """A caller's `weights` and `item_weights`, checked, and the data that they line up with."""

    @abstractmethod
    def plain(self, question: Question, weighting: Weighting, reason: str = "") -> Found:
        """The search in a semiring, in plain Python. `reason` is why it could not be compiled.

        For top-k it finds the best patterns and perhaps more. It is only asked for a target that it
        `decides`, and for top-k only if it `raises_bar`.
        """

    @abstractmethod
    def compiled(self, question: Question, weighting: Weighting) -> Found:
        """The same search, compiled; or NotCompilable."""

    def decides(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """Whether the compiled search in a semiring, or the plain one, picks the target itself."""
        return question.target == "all" or (
            question.target != "maximal" and weighting.factors is None
        )

    def raises_bar(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """Whether that search can raise the bar of top-k as it goes."""
        return question.target == "all"

    @abstractmethod
    def in_target(self, words: list[Word], question: Question) -> list[bool]:
        """Which of some words that occur are closed, or else generators, by their holders."""

    # The parts of patterns.

    @abstractmethod
    def parts(self, word: Any) -> Iterable[Word]:
        """The words that lack one letter of a word, and that occur wherever it does."""

    @abstractmethod
    def drawn(self, random: Random, number: int, length: int) -> list[Word]:
        """About so many words of up to some length, from transactions that are drawn at random."""

    @abstractmethod
    def of_patterns(self, patterns: list[Any]) -> Kind:
        """Some patterns as transactions, each of which holds just its own parts."""

    # Which transactions hold a pattern.

    @abstractmethod
    def like(self, data: Any) -> Kind:
        """Other transactions, which hold patterns in the same way. Each has a row of its own."""

    @abstractmethod
    def joined(self, other: Self) -> Kind:
        """These transactions, and then some others."""

    def repeats(self) -> Int64s:
        """For each row, the number of equal transactions that it stands for."""
        return np.ones(len(self), np.int64)

    @abstractmethod
    def count(self, word: Word, question: Question) -> int:
        """The number of transactions that hold any one word."""

    @abstractmethod
    def holders(self, word: Word, question: Question) -> list[Hashable]:
        """Their ids, or their positions if they have none."""

    @abstractmethod
    def mark(self, prefixes: Prefixes, holders: Bits, question: Question) -> None:
        """Fill in the holders of each word of a prefix tree, given those of its root."""

    @abstractmethod
    def definition(self, weighting: Weighting, question: Question) -> Definition:
        """The terms of which any coefficient is the ⊕, found without a search."""

    def holder_bits(self, words: ItemsetArrays, question: Question) -> Iterator[Bits]:
        """The rows that hold each of many words, a batch of words at a time.

        These are the words' coefficients in the powerset semiring. Common prefixes share the work.
        """
        from mining.data.bits import Prefixes, add_members, empty_sets
        from mining.data.prefix_tree import ROOT, PrefixTree

        rows = len(self.offsets) - 1
        for some in slices(words, max(BITS_AT_ONCE // max(rows, 1), 1)):
            tree = PrefixTree(len(some.items))
            nodes, holders = tree.nodes(some), empty_sets(len(tree), rows)
            add_members(holders, ROOT, np.arange(rows))
            self.mark(Prefixes(*tree.arcs(), some.items), holders, question)
            yield holders[nodes]

    def rows_holding(self, words: list[Word], question: Question) -> Iterator[Int64s]:
        """The same for each word in turn, as the rising numbers of the rows."""
        from mining.data.bits import members_of

        codes: dict[Letter, int] = {}
        rows = [[codes.setdefault(letter, len(codes)) for letter in word] for word in words]
        for bits in self.holder_bits(pack(codes, rows, [1] * len(rows)), question):
            yield from map(members_of, bits)
