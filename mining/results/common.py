"""What every result of mining can do, whether it holds itemsets, sequences, trees or graphs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from fiwa_runtime.errors import import_extra
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining import options
from mining.data.arrays import ItemsetArrays, concatenate, pack, unpack
from mining.data.dataset import Dataset, as_dataset
from mining.data.naming import Vocabulary, items_named
from mining.display.preview import ROWS, Preview, Previewed, counted, how_many
from mining.options import Lengths
from mining.results.circuit import counting, filtering, listing, ranking, sampling
from mining.results.circuit.structure import Circuit, Term, trie
from mining.results.empty import NO_ITEMS, Explained, Retries, explained, why_empty
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas

    from mining.results.circuit.evaluation import ItemWeights
    from series.polynomial import Polynomial

Pattern = TypeVar("Pattern", bound=Hashable)
R = TypeVar("R", bound="Results[Any]")

BATCH = 8192
"""The number of patterns that iteration lists at a time."""

SHOWN, SHOWN_WIDTH = 3, 200
"""A repr shows so many patterns, and so many characters of each."""

BYTES_PER_PATTERN = 200
"""About what a pattern and its count take as Python objects."""

SHORT = 64
"""If no word is longer than this, `as_arrays` sets aside room as if all were the longest."""


@dataclass(frozen=True)
class Origin:
    """What a result knows about the data that it was mined from."""

    num_transactions: int
    min_count: int
    items: tuple[Letter, ...]
    """Every item of the data, frequent or not."""
    support: Callable[[Word], int] | None
    """Counts a pattern's word in the data. None when the counts are truth values, not supports."""
    all_frequent: Callable[[int], Results[Any]] | None = None
    """Mines all the frequent itemsets up to a length, for rules."""
    threads: int = 1
    """How many threads a pass over the result may use."""
    retries: Retries | None = None
    """Mines again, to say why an answer is empty. None once a result has been cut down."""
    read: Callable[..., Dataset] = as_dataset
    """Reads other data, for rules to be applied to. Only `fiwa` can read files."""


class Contents(NamedTuple):
    """What a result holds, for the rest of fiwa: see `contents`."""

    circuit: Circuit
    items: tuple[Letter, ...]
    """Sorted. The circuit's letters number them."""
    lengths: Lengths
    origin: Origin
    whole: bool
    """Whether the circuit holds every frequent pattern up to `lengths.most`."""
    noun: str


class Kind(NamedTuple):
    """How a counting result spells its patterns, for a weighted one to do the same."""

    noun: str
    commuting: bool
    word: Callable[[Any], Word]
    items_of: Callable[[Letter], tuple[Letter, ...]]
    patterns: Callable[[ItemsetArrays], Iterable[tuple[Any, int]]]
    origin: Origin


class Terms(Explained, Previewed):
    """Patterns that are the terms of a circuit, whatever its counts stand for.

    A subclass says how a pattern is spelt as a word.
    """

    _noun: str
    """What a pattern is called: "itemset", "sequence", "tree" or "graph"."""

    _commuting: bool
    """Whether the order of a word's letters means nothing."""

    _advice: ClassVar[str]
    """What else to do about patterns that are too many to list."""

    def __init__(
        self,
        circuit: Circuit,
        items: tuple[Letter, ...],
        lengths: Lengths,
        data_items: tuple[Letter, ...],
    ) -> None:
        """The circuit's letters number the sorted `items`. The data may have had more."""
        self._circuit, self._items, self._lengths = circuit, items, lengths
        self._data_items, self._vocabulary = data_items, Vocabulary(data_items)

    @abstractmethod
    def _word(self, pattern: Any) -> Word:
        """The spelling of a caller's pattern."""

    def _items_of(self, letter: Letter) -> tuple[Letter, ...]:
        """The items that a pattern holds if it has a letter."""
        return (letter,)

    def count(self) -> int:
        """The exact number of patterns, however large. The empty pattern is left out."""
        return self._count

    def __contains__(self, pattern: Any) -> bool:
        return self._held(pattern) > 0

    def filter(
        self,
        *,
        min_len: int | None = None,
        max_len: int | None = None,
        containing: Iterable[Letter] = (),
        excluding: Iterable[Letter] = (),
    ) -> Self:
        """The patterns of certain lengths that hold all of some items and none of others."""
        return self._filtered(
            self._circuit, options.lengths(min_len, max_len), containing, excluding
        )

    def _filtered(self, circuit: Circuit, wanted: Lengths, containing: Any, excluding: Any) -> Self:
        """`filter`, on a circuit that holds some of these patterns."""
        lengths = self._lengths.within(wanted)
        held, lacked = (items_named(given, self._data_items) for given in (containing, excluding))
        self._vocabulary.check(held + lacked, stacklevel=4)
        if unwanted := self._letters_of(lacked):
            circuit = filtering.without_letters(circuit, unwanted)
        for item in held:
            circuit = filtering.with_any_letter(circuit, self._letters_of([item]))
        return explained(self._holding(circuit, lengths), "none passes the filter")

    def __len__(self) -> int:
        """`count()`, unless so many would not fit in memory: `list` asks this before it starts."""
        check_fits(self, BYTES_PER_PATTERN)
        return self.count()

    def __bool__(self) -> bool:
        return self.count() > 0

    @cached_property
    def _count(self) -> int:
        return counting.count(self._circuit, self._lengths)

    @cached_property
    def _codes(self) -> dict[Letter, int]:
        return {letter: code for code, letter in enumerate(self._items)}

    def _letters_of(self, items: Iterable[Letter]) -> list[int]:
        wanted = set(items)
        letters = enumerate(self._items if wanted else ())
        return [code for code, letter in letters if wanted.intersection(self._items_of(letter))]

    def _batches(self, size: int, letters: int | None = None) -> Iterator[ItemsetArrays]:
        wanted = self._circuit, self._items, self._lengths, self.count(), size
        return listing.batches(*wanted, commuting=self._commuting, letters=letters)

    def _coefficient(self, word: Word) -> int:
        """The count of a word in the circuit; 0 if it is not a term."""
        read = self._circuit.coefficient if self._commuting else self._circuit.count_after
        return read(self._codes.get(letter, -1) for letter in word)

    def _asked(self, pattern: Any, stacklevel: int = 4) -> Word:
        """The spelling of a caller's pattern, with a warning of any item that the data lacks."""
        word = self._word(pattern)
        if rare := [letter for letter in word if letter not in self._codes]:
            self._vocabulary.check(chain.from_iterable(map(self._items_of, rare)), stacklevel)
        return word

    def _held(self, pattern: Any) -> int:
        """The count of a caller's pattern in the circuit; 0 if it is not in this result."""
        word, (least, most) = self._asked(pattern, 5), self._lengths
        return self._coefficient(word) if max(least, 1) <= len(word) <= most else 0

    def _drawn(self, k: int, seed: int | None) -> list[Term]:
        numbers = sampling.distinct_numbers(self.count(), self._how_many_to_list(k), seed)
        terms = sampling.terms_numbered(self._circuit, self._lengths, numbers)
        return [(sorted(x), n) for x, n in terms] if self._commuting else terms

    def _holding(self, circuit: Circuit, lengths: Lengths) -> Self:
        """A result from the same data that holds some of these patterns."""
        result = copy(self)
        vars(result).pop("_count", None)
        result._circuit, result._lengths = circuit, lengths
        return result

    def _how_many_to_list(self, k: int) -> int:
        k = min(whole_number(k, "k", least=0), self.count())
        job = f"listing {how_many(k)} {self._noun}s"
        Budget().check(k * BYTES_PER_PATTERN, job, "ask for fewer")
        return k


class Results(Terms, Generic[Pattern]):
    """The patterns that a miner found. Iterating gives (pattern, count), in a fixed order."""

    _advice = (
        'iterate to stream them, or mine with a higher threshold or target="closed" or "maximal"'
    )

    def __init__(
        self,
        circuit: Circuit,
        items: tuple[Letter, ...],
        lengths: Lengths,
        origin: Origin,
        *,
        whole: bool = False,
    ) -> None:
        super().__init__(circuit, items, lengths, origin.items)
        self._origin, self._whole = origin, whole

    def _patterns(self, words: ItemsetArrays) -> Iterable[tuple[Pattern, int]]:
        """The patterns that some words spell, with their counts."""
        return unpack(words)  # type: ignore[return-value]

    @property
    def min_count(self) -> int:
        """The threshold that was used, as a count."""
        return self._origin.min_count

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of."""
        return self._origin.num_transactions

    def __iter__(self) -> Iterator[tuple[Pattern, int]]:
        return chain.from_iterable(map(self._patterns, self._batches(BATCH)))

    def support(self, pattern: Any) -> int:
        """The count of a pattern, or 0 if it is not frequent.

        A frequent pattern that a target or a filter left out still gets its count.
        """
        word = self._asked(pattern)
        found = self._coefficient(word)
        if found or self._origin.support is None:
            return found
        if self._whole and len(word) <= self._lengths.most:
            return 0
        support = self._origin.support(word)
        return support if support >= self.min_count else 0

    def coefficient(self, pattern: Any) -> int:
        """The count of a pattern, or 0 if it is not in this result."""
        return self._held(pattern)

    def spectrum(self) -> dict[tuple[int, int], int]:
        """{(length, count): how many patterns have them}."""
        from mining.results.circuit.spectrum import spectrum

        return spectrum(self._circuit, self._lengths, self._origin.threads)

    def evaluate(self, semiring: Semiring[K], item_weights: ItemWeights) -> K:
        """The ⊕, over the patterns, of the ⊗ of their items' weights, without listing them.

        The semiring must be commutative. `item_weights` is a mapping, or a function of the item.
        The patterns' counts play no part, and with no pattern the answer is the semiring's 0.
        """
        from mining.results.circuit.evaluation import evaluate

        circuit, items = self._factors()
        return evaluate(circuit, self._lengths, items, semiring, item_weights)

    def top(self, k: int) -> list[tuple[Pattern, int]]:
        """The k most frequent patterns, or all if there are fewer.

        Ties go to the shorter pattern, and then to the first in dictionary order.
        """
        return self._named(self._top(k))

    def sample(self, k: int, *, seed: int | None = None) -> list[tuple[Pattern, int]]:
        """k different patterns drawn uniformly, or all in random order if there are fewer."""
        return self._named(self._drawn(k, seed))

    def to_dict(self) -> dict[Any, int]:
        """{pattern: count}."""
        check_fits(self, BYTES_PER_PATTERN)
        return dict(iter(self))

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the pattern, its `count`, and its `support` as a share of the data."""
        pd = import_extra("pandas", "frames")
        listed = list(self)
        counts = pd.Series([count for _, count in listed], dtype="int64")
        patterns = pd.Series([pattern for pattern, _ in listed], dtype=object)
        share = counts / self.num_transactions
        return pd.DataFrame({self._noun: patterns, "count": counts, "support": share})

    def to_polynomial(self) -> Polynomial[int]:
        """F itself, over ℕ. As in the paper, the empty word has its term when it qualifies."""
        from series.polynomial import Polynomial

        check_fits(self, 2 * BYTES_PER_PATTERN)
        constant = self._coefficient(()) if self._lengths.least == 0 else 0
        return Polynomial(chain([((), constant)], *map(unpack, self._batches(BATCH))), COUNTING)

    def __repr__(self) -> str:
        terms = (f"{pattern!r}: {count}" for pattern, count in self)
        return summary(self, self.count(), self._noun, f" at min_count={self.min_count}", terms)

    def _preview(self) -> Preview:
        held = self._circuit, self._lengths, min(ROWS, self.count())
        top = self._named(
            ranking.most_frequent(*held, commuting=self._commuting, longest_sorted=SHORT)
        )
        if self._origin.support is None:  # its counts are truth values
            found = counted(self.count(), self._noun)
            return Preview(found, [self._noun], [(x,) for x, _ in top], self.count(), "shortest")
        rows = [(n, n / self.num_transactions, pattern) for pattern, n in top]
        least = f"a count of at least {self.min_count:,} out of {self.num_transactions:,}"
        title = f"{counted(self.count(), self._noun)} with {least}"
        header = ["count", "support", self._noun]
        return Preview(title, header, rows, self.count(), why_empty=why_empty(self))

    def _factors(self) -> tuple[Circuit, list[tuple[Letter, ...]]]:
        """The circuit, and for each of its letters the items that it adds to a pattern."""
        return self._circuit, [*map(self._items_of, self._items)]

    def _top(self, k: int) -> list[Term]:
        k = self._how_many_to_list(k)
        return ranking.most_frequent(self._circuit, self._lengths, k, commuting=self._commuting)

    def _holding(self, circuit: Circuit, lengths: Lengths) -> Self:
        result = super()._holding(circuit, lengths)
        result._whole = self._whole and circuit is self._circuit
        result._origin = replace(self._origin, retries=None)
        return result

    def _named(self, terms: list[Term]) -> list[tuple[Pattern, int]]:
        words, counts = [word for word, _ in terms], [count for _, count in terms]
        return list(self._patterns(pack(self._items, words, counts)))


def contents(result: Results[Any]) -> Contents:
    """What a result holds. A function, so that it is no part of a result's public interface."""
    held = result._circuit, result._items, result._lengths, result._origin
    return Contents(*held, result._whole, result._noun)


def kind_of(result: Results[Any]) -> Kind:
    """The kind of a result's patterns. It spells words whose letters are numbered as there."""
    spelling = result._word, result._items_of, result._patterns
    return Kind(result._noun, result._commuting, *spelling, result._origin)


def circuit_of(result: Terms) -> tuple[Circuit, Lengths]:
    """The circuit of any result, a weighted one too, and the lengths of its terms that count."""
    return result._circuit, result._lengths


def only_top(result: R, k: int) -> R:
    """The result that holds the k most frequent patterns, at the threshold that they reach."""
    best = result._top(k)
    top = result._holding(trie(sorted(best)), Lengths())
    top._origin = replace(top._origin, min_count=best[-1][1] if best else top.min_count)
    return top


def with_retries(result: R, retries: Retries) -> R:
    """A miner's result, which can now say why it is empty, or why it has no rules."""
    result._origin = replace(result._origin, retries=retries)
    why = partial(retries.why_no_patterns, result._noun, result.min_count, result._lengths)
    return explained(result, why if result._data_items else NO_ITEMS)


def with_reader(result: R, read: Callable[..., Dataset]) -> R:
    """A miner's result, whose rules can now read other data."""
    result._origin = replace(result._origin, read=read)
    return result


def as_arrays(result: Terms) -> ItemsetArrays:
    """All the words of a result in flat arrays, in the order of its circuit."""
    longest = min(int(counting.depths(result._circuit).longest[-1]), result._lengths.most)
    check_fits(result, 16 + 4 * min(longest, SHORT))
    if longest <= SHORT or not result:
        everything = result._batches(result.count(), result.count() * longest)
        return next(everything, pack(result._items, [], []))
    parts, held, budget = [], 0, Budget()
    for part in result._batches(BATCH):
        parts.append(part)
        held += 3 * part.codes.nbytes  # in parts, renumbered, and joined
        budget.check(held, f"listing such long {result._noun}s", "use batches(), or set max_len")
    return concatenate(parts)


def check_fits(result: Terms, bytes_each: int) -> None:
    """Refuse to list a result whose patterns would not fit in memory."""
    Budget().check(
        result.count() * bytes_each,
        f"listing {how_many(result.count())} {result._noun}s",
        f"use count(), top(), sample() or filter(), {result._advice}",
    )


def summary(result: object, size: int, noun: str, detail: str, entries: Iterable[str]) -> str:
    """The repr of a result: how many things it holds, and the first few of them."""
    first = [x if len(x) <= SHOWN_WIDTH else f"{x[:SHOWN_WIDTH]}…" for x in islice(entries, SHOWN)]
    shown = f": {', '.join(first)}{', …' * (size > SHOWN)}" if first else ""
    if isinstance(result, Explained) and (why := why_empty(result)):
        shown = f": {why}"
    return f"<{type(result).__name__}: {counted(size, noun)}{detail}{shown}>"
