"""The semirings that a lesson can choose, each with its weights, its test and its wording."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fiwa.teaching.notation import Notation, listed
from mining.options import one_of
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL, Powerset
from semiring.protocol import Semiring
from semiring.text.names import respelt


class Weighing:
    """What each of `size` transactions weighs, and which coefficients the loop keeps.

    This class counts, and each subclass takes another semiring. Every test is anti-monotone, as
    Discover-FI requires: if an itemset fails it, so do its supersets.
    """

    semiring: Semiring[Any] = COUNTING
    title, question = "Counts", "How often does it occur?"
    noun = "count"
    """What a coefficient is called."""
    rule = "Every transaction weighs 1."
    plus, times = "+", "×"
    """⊕ and ⊗, as they are written between two weights."""
    meaning = "Adding the weights counts the transactions."
    passed, failed = "frequent", "infrequent"
    uses_min_count = True

    def __init__(self, size: int, min_count: int, notation: Notation) -> None:
        self.size, self.min_count, self.notation = size, min_count, notation

    def weights(self) -> list[Any]:
        """The weight of each transaction."""
        return [self.semiring.one] * self.size

    def passes(self, k: Any) -> bool:
        """The loop's test of a coefficient."""
        return bool(k >= self.min_count)

    def test(self) -> str:
        """That test, as text."""
        return f"k ≥ {self.min_count:,}"

    def comparison(self, k: Any) -> str:
        """How one coefficient passes or fails the test."""
        return f"{k:,} {'≥' if self.passes(k) else '<'} {self.min_count:,}"

    def write(self, k: Any) -> str:
        """A weight as text."""
        return str(k)

    def added(self, terms: Sequence[Any], total: Any) -> str:
        """A ⊕ with its working, if it has any.

        >>> counts = Weighing(3, 1, Notation("textbook", "ab"))
        >>> counts.added([1, 2], 3), counts.added([3], 3)
        ('1 + 2 = 3', '3')
        """
        return f"{self._sum(terms)} = {self.write(total)}" if terms[1:] else self.write(total)

    def _sum(self, terms: Sequence[Any]) -> str:
        return listed(map(self.write, terms), len(terms), f" {self.plus} ")


class TruthValues(Weighing):
    """A coefficient says whether an itemset is in any transaction."""

    semiring = BOOLEAN
    title, question = "Truth values", "Does it occur at all?"
    noun, rule = "truth value", "Every transaction weighs true."
    plus, times = "or", "and"
    meaning = "One transaction is enough to make an itemset true."
    passed, failed, uses_min_count = "kept", "dropped", False

    def passes(self, k: Any) -> bool:
        return bool(k)

    def test(self) -> str:
        return "k is true"

    def comparison(self, k: Any) -> str:
        return self.write(k)

    def write(self, k: Any) -> str:
        return "true" if k else "false"


class FirstDays(Weighing):
    """The transactions come one a day, and a coefficient is the first day with an itemset."""

    semiring = TROPICAL
    title, question = "Costs", "On which day does it first occur?"
    noun, rule = "first day", "A transaction weighs its day: 1, 2, 3 and so on."
    plus, times = "min", "+"
    meaning = "The least cost is the first day."
    passed, failed, uses_min_count = "kept", "dropped", False

    @property
    def deadline(self) -> int:
        """The last day of the first half of the data."""
        return max(1, self.size // 2)

    def weights(self) -> list[Any]:
        return list(range(1, self.size + 1))

    def passes(self, k: Any) -> bool:
        return bool(k <= self.deadline)

    def test(self) -> str:
        return f"k ≤ {self.deadline}, a day in the first half of the data"

    def comparison(self, k: Any) -> str:
        return f"{self.write(k)} {'≤' if self.passes(k) else '>'} {self.deadline}"

    def write(self, k: Any) -> str:
        return "∞" if k == self.semiring.zero else str(k)

    def _sum(self, terms: Sequence[Any]) -> str:
        return f"min({listed(map(self.write, terms), len(terms))})"


class TidSets(Weighing):
    """A coefficient is the set of the positions of the transactions that hold an itemset."""

    semiring = Powerset(())
    title, question = "TID sets", "In which transactions does it occur?"
    noun, rule = "TID set", "A transaction weighs the set of its own id."
    plus, times = "∪", "∩"
    meaning = "The union lists the transactions, as Eclat does."

    def __init__(self, size: int, min_count: int, notation: Notation) -> None:
        super().__init__(size, min_count, notation)
        self.semiring = Powerset(range(size))

    def weights(self) -> list[Any]:
        return [frozenset({position}) for position in range(self.size)]

    def passes(self, k: Any) -> bool:
        return len(k) >= self.min_count

    def test(self) -> str:
        return f"the size of k ≥ {self.min_count:,}"

    def comparison(self, k: Any) -> str:
        return f"size {len(k):,} {'≥' if self.passes(k) else '<'} {self.min_count:,}"

    def write(self, k: Any) -> str:
        return self.notation.transactions(k)


WEIGHINGS: dict[str, type[Weighing]] = {
    "counting": Weighing,
    "boolean": TruthValues,
    "tropical": FirstDays,
    "powerset": TidSets,
}
"""By the names that `fiwa semirings` gives their semirings."""


def semiring_name(semiring: Any) -> str:
    """The key in WEIGHINGS of a semiring, or of any usual spelling of its name."""
    names = {type(weighing.semiring): name for name, weighing in WEIGHINGS.items()}
    return one_of(names.get(type(semiring), respelt(semiring, WEIGHINGS)), WEIGHINGS, "semiring")
