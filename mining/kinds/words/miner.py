"""The one miner of sequences, trees and graphs, and what it needs to know of each kind."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import partial
from typing import Any, Generic, Self, TypeVar

import numpy as np

from mining.data.arrays import Int64s
from mining.engines.words.growth import Growth
from mining.kinds.words.collect import collect
from mining.options import Lengths
from mining.question import Question
from mining.realization import Realization
from mining.results.common import Origin
from mining.results.words import WordGraph, WordPatterns, as_graph, graph_of
from semiring.compiled.instance import Instance
from series.words import Letter, Word

R = TypeVar("R", bound=WordPatterns[Any])


class Corpus(ABC, Generic[R]):
    """The transactions of one kind, and how the words of that kind grow in them."""

    items: tuple[Letter, ...]
    """The items or labels that occur."""

    offsets: Int64s
    """Transaction t holds no word of more than `offsets[t + 1] - offsets[t]` letters."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @abstractmethod
    def highest(self) -> int:
        """A count that no pattern exceeds."""

    @abstractmethod
    def without_rare(self, min_count: int) -> Self:
        """The same transactions, less what is too rare to be in a frequent pattern."""

    @abstractmethod
    def realization(self, question: Question) -> Realization[Any, Any]:
        """How a word grows, in plain Python."""

    @abstractmethod
    def growth(self) -> Growth | None:
        """The same for the compiled search; None if the data is beyond its limits."""

    @abstractmethod
    def order(self, letter: Any) -> Any:
        """The key that sorts letters, and so patterns."""

    @abstractmethod
    def count(self, word: Word) -> int:
        """The number of transactions that hold any pattern."""

    @abstractmethod
    def parts(self, word: Any) -> Iterable[Word]:
        """The words of a pattern's parts that have one letter less."""

    @abstractmethod
    def condensed(self, frequent: WordGraph, question: Question) -> WordGraph:
        """The target's patterns, given the frequent ones up to the question's `reach`."""

    @abstractmethod
    def result(self, graph: WordGraph, lengths: Lengths, origin: Origin, *, whole: bool) -> R:
        """Some words, as the patterns that they spell."""

    def longest(self) -> int:
        """A length that no pattern exceeds."""
        return int(np.diff(self.offsets).max(initial=0))


def mine_words(corpus: Corpus[R], question: Question) -> R:
    """The patterns that a question asks for."""
    return question.answer(partial(_mine_at, corpus), len(corpus), corpus.highest)


def _mine_at(corpus: Corpus[R], question: Question, min_count: int) -> R:
    origin = Origin(len(corpus), min_count, corpus.items, corpus.count)
    graph, whole = as_graph([]), question.target == "all"
    if min_count <= len(corpus):
        common = corpus.without_rare(min_count)
        graph = _frequent(common, question, min_count)
        graph = graph if whole else common.condensed(graph, question)
    return corpus.result(graph, question.lengths, origin, whole=whole)


def _frequent(corpus: Corpus[Any], question: Question, min_count: int) -> WordGraph:
    max_len = question.reach(corpus.longest())
    if question.compiles(corpus.offsets) and (growth := corpus.growth()):
        from mining.engines.words.driver import mine_compiled

        no_weights = np.empty((len(corpus), 0), np.int64)
        wanted = question, min_count, max_len
        return mine_compiled(growth, corpus.order, *wanted, no_weights, Instance())[0]
    nodes = collect(corpus.realization(question), min_count, max_len, question.budget())
    return graph_of(nodes, corpus.order)
