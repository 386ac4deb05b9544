"""The one result of mining: any kind of pattern, with coefficients in any semiring.

`counted` and `weighted` say how the coefficients are kept and shown, and a `Spelling` what the
words mean. The functions after the class give the rest of fiwa what is no part of its interface.
"""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from fiwa_runtime.errors import FiwaError, within_memory
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining import options
from mining.data.arrays import ItemsetArrays, concatenate, pack, unpack
from mining.data.naming import Vocabulary
from mining.display.preview import Previewed, counted, how_many
from mining.options import Lengths, Share
from mining.question import Constraint
from mining.results.circuit import counting
from mining.results.circuit.structure import Circuit, Term, trie
from mining.results.empty import Explained, explained, why_empty
from mining.results.origin import Found, Origin, Spelling
from semiring.protocol import K, L, Semiring
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure
    from scipy.sparse import csr_array

    from automata.operations.ranges import Range
    from automata.weighted import WeightedAutomaton
    from mining.data.alphabet import Order
    from mining.results.circuit.evaluation import ItemWeights
    from mining.results.series import Terms
    from semiring.homomorphism import Homomorphism
    from series.polynomial import Polynomial
    from series.saving.record import Draft

Pattern = TypeVar("Pattern", bound=Hashable)
R = TypeVar("R", bound="Result[Any, Any]")

BATCH = 8192
"""The number of patterns that iteration lists at a time."""

SHOWN, SHOWN_WIDTH = 3, 200
"""A repr shows so many patterns, and so many characters of each."""

BYTES_PER_PATTERN = 200
"""About what a pattern and its count take as Python objects."""

SHORT = 64
"""If no word is longer than this, `as_arrays` sets aside room as if all were the longest."""


class Default(float):
    """A default that can be told from the same number when it is passed."""


_USUAL_CONFIDENCE = Default(0.8)


class Result(Explained, Previewed, Generic[Pattern, K]):
    """Patterns with their coefficients, held as the terms of a circuit."""

    _advice: ClassVar[str]
    """What else to do about patterns that are too many to list."""

    def __init__(self, found: Found, lengths: Lengths, origin: Origin) -> None:
        self._circuit, self._letters, self._algorithm = (
            found.circuit,
            found.letters,
            found.algorithm,
        )
        self._lengths, self._origin, self._spelling = lengths, origin, origin.spelling
        self._noun, self._commuting = self._spelling.noun, self._spelling.commuting
        self._vocabulary = Vocabulary(origin.items)

    @property
    @abstractmethod
    def semiring(self) -> Semiring[K]:
        """The semiring of the coefficients."""

    @property
    def min_count(self) -> int:
        """The threshold that was used, as a count."""
        return self._origin.min_count

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of."""
        return self._origin.num_transactions

    @property
    def algorithm(self) -> str:
        """How the search ran: "plain" or "compiled"."""
        return self._algorithm

    def count(self) -> int:
        """The exact number of patterns, however large. The empty pattern is left out."""
        return self._count

    def __len__(self) -> int:
        """`count()`, unless so many would not fit in memory: `list` asks this before it starts."""
        check_fits(self, BYTES_PER_PATTERN)
        return self.count()

    def __bool__(self) -> bool:
        return self.count() > 0

    def __iter__(self) -> Iterator[tuple[Pattern, K]]:
        return chain.from_iterable(map(self._terms, self._in_order()))

    def __contains__(self, pattern: Any) -> bool:
        return self._held(pattern) > 0

    def coefficient(self, pattern: Any) -> K:
        """The coefficient of a pattern, or the semiring's 0 if it is not in this result."""
        place = self._held(pattern)
        return self._coefficients([place])[0] if place else self.semiring.zero

    def holders(self, pattern: Any) -> list[Hashable]:
        """The ids of the transactions that hold a pattern, whether or not it is in this result.

        They come in the order of the data. Where the data has no ids, they are positions, from 0.
        """
        return self._origin.transactions().holders(self._asked(pattern), self._origin.means)

    @within_memory()
    def transform(self, data: Any, **reading: Any) -> csr_array:
        """Which transactions of some data hold which patterns, as a sparse matrix of 0 and 1.

        It has a row for each transaction, and a column for each pattern, in the order of iteration.
        `data` is whatever the miner takes, with its reader's options, and the same limits on gaps
        apply. It needs SciPy, from the `frames` extra.
        """
        from mining.results.matrix import holder_matrix

        check_fits(self, BYTES_PER_PATTERN // 2, self._origin.means.budget())
        source = self._origin.like(self._origin.read(data, **reading))
        return holder_matrix(source, self._in_order, self.count(), self._origin.means)

    def filter(
        self,
        *,
        min_len: int | None = None,
        max_len: int | None = None,
        containing: Iterable[Letter] = (),
        excluding: Iterable[Letter] = (),
        starting_with: Any = (),
        ending_with: Any = (),
        matching: Any = None,
        not_matching: Any = None,
    ) -> Self:
        """The patterns of certain lengths that hold all of some items and none of others.

        For sequences, `starting_with` and `ending_with` take an item or a pattern. The first
        events, or the last, must include its events one by one, with none between.

        `matching` keeps the patterns whose coefficient in another series is not 0, and
        `not_matching` the rest. That is an expression or its text, a polynomial, an automaton or a
        result of the same kind. Itemsets are read in sorted order. No coefficient changes.

        >>> from fiwa import mine_sequences
        >>> F = mine_sequences([["home", "tea", "cart"]], min_count=1)
        >>> list(F.filter(starting_with="home", ending_with=["tea", "cart"]))
        [(('home', 'tea', 'cart'), 1)]
        >>> list(F.filter(matching="'home' .*", not_matching=".* 'cart'"))
        [(('home',), 1), (('home', 'tea'), 1)]
        """
        circuit, lengths = self._circuit, self._lengths.within(options.lengths(min_len, max_len))
        for end, first in ((starting_with, True), (ending_with, False)):
            is_item = isinstance(end, bytes) or not isinstance(end, Iterable)
            is_given = not (isinstance(end, tuple | list) and not end)
            if is_given and (word := self._asked([end] if is_item else end)):
                circuit = self._spelling.with_end(circuit, self._letters, word, first=first)
        held, lacked = map(self._spelling.named, (containing, excluding))
        self._vocabulary.check(held + lacked)
        ranges = [] if matching is None else [self._range(matching)]
        ranges += [] if not_matching is None else [~self._range(not_matching)]
        kept = self._holding(circuit, lengths)._meeting(held, lacked, ranges)
        return explained(kept, "none passes the filter" + self._order_note(matching))

    @within_memory()
    def top(
        self, k: int, *, key: Callable[[K], Any] | None = None, max_overlap: Share | None = None
    ) -> list[tuple[Pattern, K]]:
        """The k patterns whose coefficients have the greatest `key`, or all if there are fewer.

        Ties go to the shorter pattern, and then to the first in dictionary order.

        Numbers need no key: the greatest come first, or the least where 0 is +∞, as for costs.
        Nor do subgroups, contrast patterns and the result of `top_k`, which go by their score.

        With `max_overlap`, a pattern is skipped if it overlaps by more than that with one that was
        taken before it. The overlap of two patterns is the Jaccard index of their holders: the
        transactions that hold both, as a share of those that hold either.

        >>> from fiwa import Dataset, mine
        >>> F = mine(Dataset.from_words("ab ab ab c c"), min_count=1)
        >>> F.top(2), F.top(2, max_overlap=0.5)
        ([(('a',), 3), (('b',), 3)], [(('a',), 3), (('c',), 2)])
        """
        if key is not None and not callable(key):
            raise FiwaError(f"key is a function of a coefficient, such as len, not {key!r}")
        return list(self._terms(self._best(k, key, max_overlap)))

    def plot(
        self,
        kind: str | None = None,
        *,
        k: int = 12,
        names: Any = None,
        edge_names: Any = None,
    ) -> Figure:
        """A matplotlib figure of the k best patterns. It needs the `draw` extra.

        Args:
            kind: "bars" for their numbers, or "gallery" for drawings side by side. A gallery is
                for trees and graphs, and is their default.
            k: The number of patterns.
            names: What to write for items or labels: a mapping, or a list if they are 0, 1, ….
            edge_names: The same for the labels of a graph's edges. None stands for no label.
        """
        from mining.display.figures import how_many_to_draw
        from mining.display.patterns import naming, plot

        name, edge_name = naming(names, "names"), naming(edge_names, "edge_names")
        terms, preview = self._leading(how_many_to_draw(k)), self._preview()
        patterns = [self._spelling.renamed(x, name, edge_name) for x, _ in terms]
        columns = self._columns([coefficient for _, coefficient in terms])
        return plot(kind, preview, patterns, columns, self._marks())

    def sample(self, k: int, *, seed: int | None = None) -> list[tuple[Pattern, K]]:
        """k different patterns drawn uniformly, or all in random order if there are fewer."""
        from mining.results.circuit.sampling import distinct_numbers

        numbers = distinct_numbers(self.count(), self._how_many_to_list(k), seed)
        return list(self._terms(self._numbered(numbers)))

    @abstractmethod
    def spectrum(self) -> dict[tuple[int, K], int]:
        """{(length, coefficient): how many patterns have them}."""

    def evaluate(self, semiring: Semiring[L], item_weights: ItemWeights) -> L:
        """The ⊕, over the patterns, of the ⊗ of their items' weights, without listing them.

        The semiring must be commutative. `item_weights` is a mapping, or a function of the item.
        The patterns' own coefficients play no part, and with no pattern the answer is 0.
        """
        from mining.results.circuit.evaluation import evaluate

        circuit, added = self._circuit, self._spelling.items_added
        items = [added(letter, first=False) for letter in self._letters]
        if (firsts := [added(letter, first=True) for letter in self._letters]) != items:
            # The root's arcs get letters of their own, since a first letter adds other items.
            codes = circuit.letters.copy()
            codes[circuit.starts[circuit.root] :] += len(items)
            circuit, items = circuit._replace(letters=codes), items + firsts
        return evaluate(circuit, self._lengths, items, semiring, item_weights)

    @abstractmethod
    def map(self, homomorphism: Homomorphism[K, L]) -> Result[Pattern, L]:
        """The same patterns with the images of their coefficients. Those that become 0 go."""

    @within_memory()
    def rules(
        self,
        *,
        min_confidence: Share = _USUAL_CONFIDENCE,
        min_lift: float | None = None,
        at_least: Mapping[str, float] | None = None,
        at_most: Mapping[str, float] | None = None,
        alpha: Share | None = None,
        correction: str | None = None,
        antecedent: Iterable[Letter] | None = None,
        consequent: Iterable[Letter] | None = None,
        antecedent_containing: Iterable[Letter] = (),
        consequent_containing: Iterable[Letter] = (),
        antecedent_excluding: Iterable[Letter] = (),
        consequent_excluding: Iterable[Letter] = (),
        min_antecedent: int | None = None,
        max_antecedent: int | None = None,
        min_consequent: int | None = None,
        max_consequent: int | None = None,
        consequent_column: str | None = None,
        prune: bool = False,
        top_k: int | None = None,
        by: str | None = None,
        max_memory: int | str | None = None,
    ) -> Any:
        """The rules X → Y that split an itemset in two, or cut a sequence between two events.

        The supports of X and Y are those of the data, even if the result does not hold X and Y.
        For a weighted result they are coefficients, as shares of that of the empty pattern.

        Args:
            min_confidence: The least support(X ∪ Y) / support(X), from 0 to 1, taken exactly.
                With `top_k` there is none unless it is passed.
            min_lift: The least lift.
            at_least: The least values of other measures, such as `{"leverage": 0.01}`.
            at_most: The greatest values of measures, such as `{"fisher_p": 0.05}`.
            alpha: Keep the rules whose `adjusted_p` is at most this. That is Fisher's p-value,
                corrected for every pair of frequent sides that the conditions on sides allow.
            correction: What `alpha` bounds. With "holm", the default, it is the chance of any
                false rule, and with "bh" (Benjamini and Hochberg) their expected share.
            antecedent: The only items that X may hold.
            consequent: The only items that Y may hold.
            antecedent_containing: Items that X must hold, all of them.
            consequent_containing: Items that Y must hold, all of them.
            antecedent_excluding: Items that X must not hold.
            consequent_excluding: Items that Y must not hold.
            min_antecedent: The fewest items in X.
            max_antecedent: The most items in X.
            min_consequent: The fewest items in Y.
            max_consequent: The most items in Y.
            consequent_column: For a table, the column of which Y is any one value.
            prune: Drop X → Y if another of the rules, X′ → Y with X′ ⊂ X, is at least as confident.
            top_k: Keep only so many of the best rules, best first, without holding the others.
            by: The measure that ranks the rules. For `top_k` it is confidence by default.
            max_memory: The budget, as for `mine`.

        >>> from fiwa import Dataset, mine
        >>> F = mine(Dataset.from_words("ae ae a be ab"), min_count=2)
        >>> F.rules(min_confidence=0.5, consequent=["e"])
        <Rules: 1 rule: ('a',) → ('e',)>
        """
        options = dict(locals())
        del options["self"]
        if (measure := getattr(self, "_measure", None)) and measure.column == "utility":
            raise FiwaError(
                "a rule's confidence is a ratio of two coefficients, and a utility grows with each "
                "item, so that is no share: take the rules of mine or mine_weighted"
            )
        return self._spelling.rules(self, options)

    def batches(self, size: int = 65536) -> Iterator[ItemsetArrays]:
        """What `to_arrays` gives, up to `size` patterns at a time."""
        return map(self._as_arrays, self._batches(whole_number(size, "size")))

    def to_arrays(self) -> ItemsetArrays:
        """All the patterns and their coefficients in flat NumPy arrays.

        They come in the order of iteration, except that weighted itemsets are not sorted. For
        trees, graphs and sequences of events, the `items` are the letters of their words.
        """
        return self._as_arrays(as_arrays(self))

    def to_dict(self) -> dict[Any, K]:
        """{pattern: coefficient}, where an itemset is a frozenset."""
        check_fits(self, BYTES_PER_PATTERN * (4 if self._commuting else 1))
        return {frozenset(x): k for x, k in self} if self._commuting else dict(iter(self))  # type: ignore[call-overload]

    @abstractmethod
    def to_pandas(self) -> pandas.DataFrame:
        """A frame with a row for each pattern, which Parquet accepts."""

    def to_polynomial(self) -> Polynomial[K]:
        """The words of the patterns as the terms of a polynomial.

        As in the paper, a result of counting has the empty word's term when that qualifies.
        """
        from mining.data.arrays import as_tuples
        from series.polynomial import Polynomial

        check_fits(self, 2 * BYTES_PER_PATTERN)
        parts = (
            zip(as_tuples(x), self._coefficients(x.counts), strict=True) for x in self._in_order()
        )
        return Polynomial(chain([((), self._constant())], *parts), self.semiring)

    @within_memory()
    def to_automaton(
        self, *, order: Order = "sorted", max_states: int | None = 100_000
    ) -> WeightedAutomaton[K]:
        """The deterministic automaton of `to_polynomial()`, built without listing the patterns.

        Its transitions weigh 1, and its final weights are the coefficients. For itemsets it has one
        state for each residual. Other results are automata already, and share their arrays with it.

        Args:
            order: How itemsets are spelt: "sorted", "frequency" (the commonest item first), "given"
                (as the data has them), or the items from first to last.
            max_states: The most states that may be built for itemsets.

        >>> from fiwa import mine
        >>> A = mine([["tea", "jam"], ["tea"]], min_count=1).to_automaton(order="frequency")
        >>> A.weight(["tea", "jam"]), A.weight(["jam", "tea"])
        (1, 0)
        """
        from automata.weighted import from_numbered
        from mining.results.series import automaton, item_order

        letters = item_order(self._letters, order, self._origin)
        terms = self._as_terms()
        return from_numbered(
            automaton(terms, letters, self.semiring, self._coefficients, max_states)
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `fiwa.load` opens, in this version of fiwa and in every later one.

        It holds the patterns, compressed as they are, and no transactions.
        """
        from mining.results.saved import put_terms
        from series.saving.record import Draft

        draft = Draft("patterns")
        draft.put(algorithm=self._algorithm)
        put_terms(draft, self._put_coefficients(draft), self._letters, self._lengths, self._origin)
        draft.save(path)

    def _as_terms(self) -> Terms:
        from mining.results.series import Terms

        lacks_constant = self.semiring.is_zero(self._constant())
        lengths = self._lengths.within(Lengths(least=int(lacks_constant)))
        return Terms(self._circuit, self._letters, lengths, self._spelling)

    def _range(self, series: object) -> Range:
        return range_for(series, self._spelling, self._letters, self._vocabulary)

    def _order_note(self, matching: object) -> str:
        """The end of the reason why nothing matches a series, which may have expected any order."""
        is_read = self._commuting and not isinstance(matching, Result | None)
        return ", which reads the items of an itemset in sorted order" * is_read

    def _meeting(self, held: Word, lacked: Word, ranges: list[Range]) -> Self:
        """The patterns that hold some items, lack others, and are in all of some ranges."""
        from mining.results.circuit import filtering

        circuit = self._circuit
        if unwanted := self._letters_of(lacked):
            circuit = filtering.without_letters(circuit, unwanted)
        for item in held:
            circuit = filtering.with_any_letter(circuit, self._letters_of([item]))
        if ranges:
            from mining.results.series import matched

            circuit = matched(self._holding(circuit, self._lengths)._as_terms(), ranges)
        return self._holding(circuit, self._lengths)

    # What a subclass says about its coefficients. A *place* is what the circuit has for a count.

    @abstractmethod
    def _coefficients(self, places: Any) -> list[K]:
        """The coefficients at some places."""

    @abstractmethod
    def _terms(self, words: ItemsetArrays) -> Iterable[tuple[Pattern, K]]:
        """The patterns and the coefficients of some words and their places."""

    @abstractmethod
    def _top(self, k: int, key: Callable[[K], Any] | None, overlap: float | None) -> ItemsetArrays:
        """The words and places of `top`. Unless `overlap` is a limit, there must be k of them."""

    @abstractmethod
    def _columns(self, coefficients: list[K]) -> dict[str, list[Any]]:
        """What a plot says of some coefficients, with a name for each kind of number."""

    def _leading(self, k: int) -> list[tuple[Pattern, K]]:
        """The k patterns that are printed or plotted: the best, if they can be ranked."""
        return self.top(k)

    def _marks(self) -> dict[str, float]:
        """For some of those columns, the value in all the data."""
        return {}

    @abstractmethod
    def _put_coefficients(self, draft: Draft) -> Circuit:
        """Say in a file what the places mean. Returns the circuit to store."""

    def _as_arrays(self, words: ItemsetArrays) -> ItemsetArrays:
        """Some words with their coefficients instead of their places."""
        return words

    def _constant(self) -> K:
        """The coefficient of the empty word."""
        return self.semiring.zero

    def _in_order(self) -> Iterator[ItemsetArrays]:
        """The words in the order of iteration, a batch at a time."""
        return self._batches(BATCH)

    def _numbered(self, numbers: list[int]) -> ItemsetArrays:
        """The words that have some numbers, in a fixed numbering of them all."""
        from mining.results.circuit.sampling import terms_numbered

        terms = terms_numbered(self._circuit, self._lengths, numbers)
        return self._packed([(sorted(x), n) for x, n in terms] if self._commuting else terms)

    # The circuit.

    @cached_property
    def _count(self) -> int:
        return counting.count(self._circuit, self._lengths)

    @cached_property
    def _codes(self) -> dict[Letter, int]:
        return {letter: code for code, letter in enumerate(self._letters)}

    def _letters_of(self, items: Iterable[Letter]) -> list[int]:
        wanted, items_of = set(items), self._spelling.items_of
        letters = enumerate(self._letters if wanted else ())
        return [code for code, letter in letters if wanted.intersection(items_of(letter))]

    def _batches(self, size: int, letters: int | None = None) -> Iterator[ItemsetArrays]:
        from mining.results.circuit import listing

        wanted = self._circuit, self._letters, self._lengths, self.count(), size
        return listing.batches(*wanted, commuting=self._commuting, letters=letters)

    def _packed(self, terms: list[Term]) -> ItemsetArrays:
        return pack(self._letters, [word for word, _ in terms], [place for _, place in terms])

    def _place(self, word: Word) -> int:
        """The place of a word in the circuit; 0 if it is not a term."""
        read = self._circuit.coefficient if self._commuting else self._circuit.count_after
        return read(self._codes.get(letter, -1) for letter in word)

    def _asked(self, pattern: Any) -> Word:
        """The word of a caller's pattern, with a warning of any item that the data lacks."""
        word = self._spelling.word(pattern)
        if rare := [letter for letter in word if letter not in self._codes]:
            items = chain.from_iterable(map(self._spelling.items_of, rare))
            self._vocabulary.check(items)
        return word

    def _held(self, pattern: Any) -> int:
        """The place of a caller's pattern; 0 if it is not in this result."""
        word, (least, most) = self._asked(pattern), self._lengths
        return self._place(word) if max(least, 1) <= len(word) <= most else 0

    def _holding(self, circuit: Circuit, lengths: Lengths) -> Self:
        """A result from the same data that holds some of these patterns."""
        result = copy(self)
        vars(result).pop("_count", None)
        result._circuit, result._lengths = circuit, lengths
        result._origin = replace(self._origin, retries=None)
        return result

    def _best(
        self, k: int, key: Callable[[K], Any] | None, max_overlap: Share | None
    ) -> ItemsetArrays:
        """`_top` for a caller's arguments. Few patterns may be diverse, so then any k is fine."""
        if (overlap := options.overlap(max_overlap)) is None or not whole_number(k, "k", least=0):
            return self._top(self._how_many_to_list(k), key, None)
        return self._top(k, key, overlap)

    def _how_many_to_list(self, k: int) -> int:
        k = min(whole_number(k, "k", least=0), self.count())
        job = f"listing {how_many(k)} {self._noun}s"
        Budget().check(k * BYTES_PER_PATTERN, job, "ask for fewer")
        return k


class Contents(NamedTuple):
    """What a result holds, for the rest of fiwa: see `contents`."""

    circuit: Circuit
    items: tuple[Letter, ...]
    """The sorted letters, which the circuit's letters number."""
    lengths: Lengths
    origin: Origin
    whole: bool
    """Whether the circuit holds the count of every frequent pattern up to `lengths.most`."""
    noun: str


def contents(result: Result[Any, Any]) -> Contents:
    """What a result holds. A function, so that it is no part of a result's public interface."""
    held = result._circuit, result._letters, result._lengths, result._origin
    return Contents(*held, getattr(result, "_whole", False), result._noun)


def range_for(series: object, spelling: Spelling, letters: Word, vocabulary: Vocabulary) -> Range:
    """The words whose coefficient in a caller's series is not 0, for patterns of some letters."""
    from mining.results.series import constraint, range_of_result

    if isinstance(series, Result):
        return range_of_result(series._as_terms(), spelling, letters)
    return constraint(series, spelling, letters, vocabulary)


def constrained(result: R, constraint: Constraint | None) -> R:
    """Those of the patterns that a search found which meet the question's constraint."""
    if constraint is None:
        return result
    held, lacked, words = constraint
    words = result._range(words) if isinstance(words, Result) else words
    kept = result._meeting(held, lacked, [] if words is None else [words])
    note = result._order_note(constraint.matching)
    return explained(kept, f"none that is frequent meets the constraint{note}")


def only_top(result: R, k: int, max_overlap: Share | None = None) -> R:
    """The result that holds the patterns of `top`."""
    best = result._best(k, None, max_overlap)
    words = unpack(best._replace(items=tuple(range(len(best.items)))))
    return result._holding(trie(sorted(words)), Lengths())  # type: ignore[arg-type]


def as_arrays(result: Result[Any, Any]) -> ItemsetArrays:
    """All the words of a result in flat arrays, in the order of its circuit."""
    longest = min(int(counting.depths(result._circuit).longest[-1]), result._lengths.most)
    check_fits(result, 16 + 4 * min(longest, SHORT))
    if longest <= SHORT or not result:
        everything = result._batches(result.count(), result.count() * longest)
        return next(everything, pack(result._letters, [], []))
    parts, held, budget = [], 0, Budget()
    for part in result._batches(BATCH):
        parts.append(part)
        held += 3 * part.codes.nbytes  # in parts, renumbered, and joined
        budget.check(held, f"listing such long {result._noun}s", "use batches(), or set max_len")
    return concatenate(parts)


def check_fits(result: Result[Any, Any], bytes_each: int, budget: Budget | None = None) -> None:
    """Refuse to list a result whose patterns would not fit in memory."""
    (budget or Budget()).check(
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
