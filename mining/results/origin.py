"""Where a result comes from: what a search found, in which data, and how its words are spelt."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, Self

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s, ItemsetArrays, unpack
from mining.data.dataset import as_dataset
from mining.data.naming import items_named
from mining.options import UNBOUNDED
from mining.question import Question
from mining.results.circuit.structure import Circuit
from mining.results.empty import Retries
from series.words import Letter, Word

if TYPE_CHECKING:
    from mining.data.bits import Bits
    from mining.results.coefficients import Coefficients
    from mining.weights.weighting import Weighting

Naming = Callable[[Letter], Letter]


class Found(NamedTuple):
    """The outcome of a search. The circuit's letters number `letters`, which are sorted."""

    circuit: Circuit
    letters: tuple[Letter, ...]
    table: Coefficients | None = None
    """With a table, the circuit's counts are places in it. Without one, they are counts."""
    algorithm: str = "plain"
    define: Callable[[list[Word]], list[tuple[int, Any]]] | None = None
    """Compiled code that gives the count and the coefficient of any words, if there is some."""


class Spelling(ABC):
    """How the patterns of one kind are written as words. It needs no transactions."""

    noun: ClassVar[str]
    """What a pattern is called: "itemset", "sequence", "tree" or "graph"."""
    commuting: ClassVar[bool] = False
    """Whether the order of a word's letters means nothing."""
    reading: Mapping[str, Any] = {}
    """The options that the data was read with. A caller's patterns are read with them too."""

    def __init__(self, items: tuple[Letter, ...]) -> None:
        self.items = items
        """Every item or label of the data, frequent or not."""

    def as_read(self, read: object) -> Self:
        """The same spelling, with the options that the reader of a result remembers."""
        alike = copy(self)
        alike.reading = read.how.options if hasattr(read, "how") else {}
        return alike

    def named(self, given: Any) -> Word:
        """The distinct items that a caller names, in lower case if the data was put in it."""
        items = items_named(given, self.items)
        if not self.reading.get("lowercase"):
            return items
        lowered = (x.lower() if isinstance(x, str) and x not in self.items else x for x in items)
        return tuple(dict.fromkeys(lowered))

    @abstractmethod
    def word(self, pattern: Any) -> Word:
        """The word of a pattern, in any form that a caller may give it."""

    def patterns(self, words: ItemsetArrays) -> Iterable[tuple[Any, int]]:
        """The pattern that each of some words spells, with the word's count."""
        return unpack(words)

    def renamed(self, pattern: Any, name: Naming, edge_name: Naming) -> Any:
        """A pattern with other names for its items, and for the labels of a graph's edges."""
        return tuple(map(name, pattern))

    def items_of(self, letter: Any) -> tuple[Letter, ...]:
        """The items that a pattern holds if its word has a letter."""
        return (letter,)

    def items_added(self, letter: Any, *, first: bool) -> tuple[Letter, ...]:
        """The items that a letter adds to a pattern, each as often as it does."""
        return self.items_of(letter)

    def levels(self, letter: Any) -> tuple[int, int, int] | None:
        """Where a letter may stand in a word, to check a file by; None if it is no letter.

        A word starts at level 0. These are the least and the greatest level at which the letter may
        come, and the level after it.
        """
        return 0, UNBOUNDED, 1

    def with_end(self, circuit: Circuit, letters: Word, end: Word, *, first: bool) -> Circuit:
        """The patterns of a circuit that start with some word, or else that end with it."""
        raise FiwaError(
            f"starting_with and ending_with are for sequences: {self.noun}s have no first item "
            "and no last"
        )

    def rules(self, result: Any, options: Mapping[str, Any]) -> Any:
        """The rules of a result, given the arguments of its `rules`."""
        raise FiwaError(
            f"a rule cuts a pattern in two, and the two halves of a {self.noun} do not determine "
            "it: there are rules of itemsets and of sequences only"
        )


class Source(Protocol):
    """What a result asks of the transactions that it was mined from. Every `Kind` is one."""

    def __len__(self) -> int: ...

    def count(self, word: Word, question: Question) -> int: ...

    def holders(self, word: Word, question: Question) -> list[Hashable]: ...

    def holder_bits(self, words: ItemsetArrays, question: Question) -> Iterator[Bits]: ...

    def repeats(self) -> Int64s: ...

    def like(self, data: Any) -> Source: ...

    def definition(
        self, weighting: Weighting, question: Question
    ) -> Callable[[list[Word]], list[tuple[int, list[Any]]]]: ...


@dataclass(frozen=True)
class Origin:
    """What a result knows about the data that it was mined from."""

    spelling: Spelling
    num_transactions: int
    min_count: int
    source: Source | None = None
    """None for a result that has been parted from its transactions."""
    means: Question = Question()  # noqa: RUF009
    """The threads and the memory that a pass over the result or the data may use."""
    weighting: Weighting | None = None
    recount: Callable[[int, int], Any] | None = None
    """Counts all the patterns of the data that reach a count, up to a length."""
    retries: Retries | None = None
    """Mines again, to say why an answer is empty. None once a result has been cut down."""
    read: Callable[..., Any] = as_dataset
    """Reads other data as this was read. Only the package `fiwa` can read files."""
    has_counts: bool = True
    """False if the counts are truth values, as those of the boolean realization are."""
    blank: Source | None = None
    """Without a source: no transactions, but its limits, by which other data holds patterns."""

    @property
    def items(self) -> tuple[Letter, ...]:
        """Every item of the data, frequent or not."""
        return self.spelling.items

    @property
    def all_frequent(self) -> Callable[[int], Any] | None:
        """Counts all the frequent patterns up to a length, for rules. Top-k raises `min_count`."""
        return None if self.recount is None else partial(self.recount, self.min_count)

    def like(self, data: Any) -> Source:
        """Other transactions, which hold patterns as these did."""
        return (self.transactions() if self.blank is None else self.blank).like(data)

    def transactions(self) -> Source:
        """The source; an error if there is none."""
        if self.source is None:
            raise FiwaError(
                "this needs the transactions, which a result from a file or a cluster does not "
                "hold: mine the data again"
            )
        return self.source
