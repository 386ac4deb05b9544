"""What is mined, itemsets or sequences, behind the few methods that an experiment needs."""

from __future__ import annotations

import hashlib
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from mining.data.alphabet import ORDERS, Order, Words
from mining.data.synthetic import recipe_of
from mining.itemsets import miner
from mining.itemsets.patterns import Patterns
from mining.itemsets.realizations import catalogue
from mining.options import Lengths, one_of
from mining.ordered.question import Question
from mining.realization import Realization
from mining.results.common import Origin, Results
from mining.runtime.memory import Budget
from mining.sequences import catalogue as sequence_catalogue
from mining.sequences.gaps import Gaps
from mining.sequences.miner import SequenceMiner
from semiring.errors import FiwaError
from series.terms import MAX_TERMS

COMPILED = ("auto", miner.COMPILED_WAFI)
ALL_ORDERS = (*ORDERS, "rarest", "random")

Build: TypeAlias = Callable[[Any], Realization[Any, Any]]
"""From the data to a realization."""


class Maker(NamedTuple):
    """A realization's class, and what turns the data into its positional arguments."""

    construct: Callable[..., Realization[Any, Any]]
    arguments: Callable[[Any], tuple[Any, ...]]


@dataclass(frozen=True)
class Subject(ABC):
    """Some data, and the question about it that every run answers at each threshold."""

    data: Any
    target: str
    lengths: Lengths
    threads: int

    kind: ClassVar[str]
    algorithms: ClassVar[Collection[str]]
    has_orders: ClassVar[bool] = False

    @abstractmethod
    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        """How to make one of `algorithms` that is not compiled."""

    @abstractmethod
    def mine(self, build: Build, min_count: int) -> Results[Any]:
        """The answer, by Discover-FI in plain Python."""

    @abstractmethod
    def mine_compiled(self, algorithm: str, min_count: int) -> Results[Any]:
        """The answer by one of COMPILED, however small the data."""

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


@dataclass(frozen=True)
class Itemsets(Subject):
    """A Dataset."""

    kind = "transactions"
    algorithms = miner.ALGORITHMS
    has_orders = True

    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        classes: dict[str, Any] = catalogue.REALIZATIONS | catalogue.OVER_ANY_SEMIRING
        return Maker(classes[algorithm], lambda data: (Words(data, order, min_count),))

    def mine(self, build: Build, min_count: int) -> Patterns:
        return miner.mine_at(self.data, miner.Plan(build, self.target, self.lengths), min_count)

    def mine_compiled(self, algorithm: str, min_count: int) -> Patterns:
        from mining.itemsets.engine.driver import mine_compiled

        wanted = (min_count, self.target, self.lengths.most, Budget(), self.threads)
        in_place = algorithm == miner.COMPILED_WAFI
        circuit, items = mine_compiled(self.data.to_arrays(), *wanted, in_place=in_place)
        origin = Origin(len(self.data), min_count, self.data.items, None)
        return Patterns(circuit, items, self.lengths, origin)

    def arrays(self) -> Collection[Any]:
        return tuple(self.data.to_arrays())

    def objection(self, algorithm: str, min_count: int) -> str:
        if algorithm == "boolean" and (min_count > 1 or self.target not in ("all", "maximal")):
            return "it only tells what occurs: all or maximal itemsets, at a count of 1"
        if algorithm == miner.COMPILED_WAFI and self.target != "all":
            return "it mines the target all alone"
        if algorithm == "polynomial":
            words = Words(self.data, "given", min_count).multiplicities()
            if sum(1 << len(word) for word in words) > MAX_TERMS:
                return f"the polynomial would expand to over {MAX_TERMS:,} terms"
        return ""

    def order(self, order: Any, seed: int) -> Order:
        if not isinstance(order, str):
            return Words(self.data, order).alphabet
        if one_of(order, ALL_ORDERS, "an order") == "rarest":
            return Words(self.data, "frequency").alphabet[::-1]
        if order == "random":
            return random.Random(seed).sample(Words(self.data).alphabet, len(self.data.items))
        return order


@dataclass(frozen=True)
class Sequences(Subject):
    """A SequenceDataset."""

    gaps: Gaps

    kind = "sequences"
    algorithms = tuple(sequence_catalogue.REALIZATIONS)

    def maker(self, algorithm: str, order: Order, min_count: int) -> Maker:
        construct = sequence_catalogue.REALIZATIONS[algorithm]
        return Maker(construct, lambda data: (data._arrays, self.gaps))

    def mine(self, build: Build, min_count: int) -> Results[Any]:
        return self._mine(build, min_count)

    def mine_compiled(self, algorithm: str, min_count: int) -> Results[Any]:
        return self._mine(algorithm, min_count)

    def arrays(self) -> Collection[Any]:
        return tuple(self.data._arrays)

    def _mine(self, algorithm: Build | str, min_count: int) -> Results[Any]:
        question = Question(None, min_count, None, self.target, self.lengths)
        compiled = algorithm in COMPILED
        sequence_miner = SequenceMiner(question, self.gaps, algorithm, self.threads, None, compiled)
        return sequence_miner.mine(self.data._arrays)
