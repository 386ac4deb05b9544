"""What is mined, itemsets or sequences, behind the few methods that an experiment needs."""

from __future__ import annotations

import hashlib
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import ORDERS, Order, Words
from mining.data.synthetic import recipe_of
from mining.kinds.itemsets import kind as itemsets
from mining.kinds.itemsets.realizations import catalogue
from mining.kinds.kind import Kind
from mining.kinds.sequences import kind as sequences
from mining.kinds.sequences.dataset import SequenceDataset, arrays_of
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.realizations import catalogue as sequence_catalogue
from mining.miner import mine
from mining.options import UNBOUNDED, one_of
from mining.question import Algorithm, Question
from mining.realization import Realization
from mining.results.counted import Counted
from semiring.text.names import respelt
from series.terms import MAX_TERMS

COMPILED = ("auto", itemsets.COMPILED_WAFI)
ALL_ORDERS = (*ORDERS, "rarest", "random")


class Maker(NamedTuple):
    """A realization's class, and what turns the data into its positional arguments."""

    construct: Callable[..., Realization[Any, Any]]
    arguments: Callable[[Any], tuple[Any, ...]]


@dataclass(frozen=True)
class Subject(ABC):
    """Some data, and the question about it that every run answers at each threshold."""

    data: Any
    question: Question

    kind: ClassVar[str]
    algorithms: ClassVar[Collection[str]]
    has_orders: ClassVar[bool] = False

    @abstractmethod
    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        """How to make one of `algorithms` that is not compiled."""

    def mine(self, algorithm: Algorithm, min_count: int) -> Counted[Any]:
        """The answer: in plain Python, or by one of COMPILED however small the data."""
        return self.answer(replace(self.question, min_count=min_count, algorithm=algorithm))

    @abstractmethod
    def answer(self, question: Question) -> Counted[Any]:
        """The patterns that a question asks for."""

    @abstractmethod
    def arrays(self) -> Collection[Any]:
        """The items and the arrays that make up the data."""

    def objection(self, algorithm: str, min_count: int) -> str:
        """Why an algorithm does not suit the question, if it does not."""
        return ""

    def order(self, order: Any, seed: int) -> Order:
        """An order that a user names or lists, as `maker` takes it."""
        raise FiwaError(f"orders are for itemsets: the items of {self.kind} have their own")

    def describe(self) -> dict[str, Any]:
        """What identifies the data."""
        digest = hashlib.sha256()
        for part in self.arrays():
            digest.update(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode())
        sizes = {"size": len(self.data), "items": len(self.data.items)}
        made = {"generator": recipe_of(self.data), "sha256": digest.hexdigest()}
        return {"kind": self.kind, **sizes, **made}


def describe(kind: Kind) -> dict[str, Any]:
    """What identifies the transactions of any kind."""
    if isinstance(kind, itemsets.Itemsets):
        return Itemsets(kind.dataset, Question()).describe()
    if isinstance(kind, sequences.Sequences):
        return Sequences(SequenceDataset(kind.arrays), Question(), kind.gaps).describe()
    whole = (kind.excerpt(t, UNBOUNDED, random.Random(0)) for t in range(len(kind)))  # type: ignore[attr-defined]
    digest = hashlib.sha256(ascii([*whole]).encode()).hexdigest()
    sizes = {"size": len(kind), "items": len(kind.spelling.items)}
    return {"kind": f"{kind.spelling.noun}s", **sizes, "generator": None, "sha256": digest}


@dataclass(frozen=True)
class Itemsets(Subject):
    """A Dataset."""

    kind = "transactions"
    algorithms = itemsets.ALGORITHMS
    has_orders = True

    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        construct = catalogue.REALIZATIONS[algorithm]
        return Maker(construct, lambda data: (Words(data, order, min_count),))

    def answer(self, question: Question) -> Counted[Any]:
        return mine(itemsets.Itemsets(self.data), question)  # type: ignore[no-any-return]

    def arrays(self) -> Collection[Any]:
        return tuple(self.data.to_arrays())

    def objection(self, algorithm: str, min_count: int) -> str:
        if algorithm == "boolean" and (
            min_count > 1 or self.question.target not in ("all", "maximal")
        ):
            return "it only tells what occurs: all or maximal itemsets, at a count of 1"
        if algorithm == itemsets.COMPILED_WAFI and self.question.target != "all":
            return "it mines the target all alone"
        if algorithm == "polynomial":
            words = Words(self.data, "given", min_count).multiplicities()
            if sum(1 << len(word) for word in words) > MAX_TERMS:
                return f"the polynomial would expand to over {MAX_TERMS:,} terms"
        return ""

    def order(self, order: Any, seed: int) -> Order:
        if not isinstance(order, str):
            return Words(self.data, order).alphabet
        name = one_of(respelt(order, ALL_ORDERS), ALL_ORDERS, "an order")
        if name == "rarest":
            return Words(self.data, "frequency").alphabet[::-1]
        if name == "random":
            return random.Random(seed).sample(Words(self.data).alphabet, len(self.data.items))
        return name


@dataclass(frozen=True)
class Sequences(Subject):
    """A SequenceDataset."""

    gaps: Gaps

    kind = "sequences"
    algorithms = tuple(sequence_catalogue.REALIZATIONS)

    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        construct = sequence_catalogue.REALIZATIONS[algorithm]
        return Maker(construct, lambda data: (arrays_of(data), self.gaps))

    def answer(self, question: Question) -> Counted[Any]:
        return mine(sequences.Sequences(self.data, self.gaps), question)  # type: ignore[no-any-return]

    def arrays(self) -> Collection[Any]:
        return tuple(arrays_of(self.data))
