"""The miner in a semiring, and its instances: expected support, utility and contrast."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from fiwa.any_kind import load
from fiwa.api import load_itemsets, mine_itemsets, reader_for
from fiwa.inputs import TIME_OPTIONS, check_reading, formulas_in, load_columns
from fiwa.readers.dispatch import read
from fiwa.readers.numbers import read_numbers
from fiwa.readers.text.source import is_readable
from fiwa.readers.text.weighted import read_uncertain, read_utility
from fiwa_runtime.errors import FiwaError, within_memory
from mining.data.naming import noun_of
from mining.kinds.itemsets.kind import Itemsets
from mining.miner.contrast import mine_against
from mining.miner.uncertain import mine_expected
from mining.miner.utility import mine_by_utility
from mining.options import Share
from mining.question import ALGORITHMS, Question
from mining.results.weighted import WeightedPatterns
from mining.weights.exact import Number, as_probability
from semiring.protocol import K, Semiring, require_semiring

if TYPE_CHECKING:
    from distributed import Client


@within_memory()
def mine_weighted(
    data: Any,
    semiring: Semiring[K],
    *,
    weights: Any = None,
    item_weights: Any = None,
    frequent: Callable[[K], object] | None = None,
    bound: Callable[[K], object] | None = None,
    top_k: int | None = None,
    score: Callable[[K], Any] | None = None,
    ceiling: Callable[[K], Any] | None = None,
    min_support: Share | None = None,
    min_count: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    client: Client | None = None,
    **reading: Any,
) -> WeightedPatterns[K]:
    """`mine` with its semiring by position: the terms of Σ_t w_t Π_{a∈t} (1 + p_{t,a}·a).

    A transaction may also be an {item: p}, which gives its item weights.

    >>> from fiwa import RATIONAL
    >>> baskets = [["tea", "milk"], ["tea"]]
    >>> mine_weighted(baskets, RATIONAL, weights=[1, 3], frequent=lambda total: total >= 2)
    <WeightedPatterns: 1 itemset over Rational: ('tea',): 4>
    """
    require_semiring(semiring)
    return mine_itemsets(mine_weighted, dict(locals()))  # type: ignore[no-any-return]


@within_memory()
def mine_uncertain(
    data: Any,
    *,
    item_weights: Any = None,
    min_support: Share | None = None,
    min_count: Number | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> WeightedPatterns[float]:
    """The itemsets that enough transactions are expected to hold, with that expected count.

    Each transaction is an {item: probability}, or `item_weights` gives the probabilities as in
    `mine`. They are independent. The thresholds are on the expected count, so `min_count` need not
    be a whole number. Without `item_weights`, a file is read by `read_uncertain`, and a frame has a
    column for each item. The other options are those of `mine`.

    >>> list(mine_uncertain([{"a": 0.5, "b": 0.5}, {"a": 1, "b": 0.25}], min_count=0.6))
    [(('a',), 1.5), (('b',), 0.75)]
    """
    arguments = dict(locals())
    question = _checked(Question.of(arguments))
    if formula := formulas_in(arguments).get("item_weights"):
        columns = load_columns(mine_uncertain, data, [formula], reading)
        kind, item_weights = Itemsets(columns.dataset), columns.for_items(formula, as_probability)
    else:
        kind = _with_numbers(mine_uncertain, read_uncertain, arguments)
    return mine_expected(kind, item_weights, question, reader_for(kind))


@within_memory()
def mine_utility(
    data: Any,
    *,
    min_utility: Number | str | None = None,
    top_k: int | None = None,
    item_weights: Any = None,
    min_support: Share | None = None,
    min_count: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> WeightedPatterns[Any]:
    """The itemsets whose utility, over the transactions that hold them, reaches `min_utility`.

    With `top_k`, the best so many of them, or of all whose utility is above 0. The other options
    are those of `mine`.

    Each transaction is an {item: utility}, or `item_weights` gives the utilities as in `mine`;
    those of an item that a list or a table repeats add up. They may be negative. The sums are
    exact: they come back as integers if all the utilities are whole, and else as floats.

    Without `item_weights`, a file is read by `read_utility`, and a frame has a column for each
    item.

    >>> list(mine_utility([{"tea": 4, "milk": 1}, {"tea": 4, "pot": 9}], min_utility=9))
    [(('pot',), 9), (('pot', 'tea'), 13)]
    """
    arguments = dict(locals())
    if min_utility is None and top_k is None:
        check_reading(mine_utility, read, reading, *TIME_OPTIONS)  # One may be misspelt.
        raise FiwaError("pass a threshold, min_utility, or the number of itemsets wanted, top_k")
    Itemsets.check(question := Question.of(arguments), weighted=True)
    if formula := formulas_in(arguments).get("item_weights"):
        columns = load_columns(mine_utility, data, [formula], reading)
        kind, item_weights = Itemsets(columns.dataset), columns.utilities(formula)
    else:
        kind = _with_numbers(mine_utility, read_utility, arguments)
    return mine_by_utility(kind, item_weights, min_utility, question, reader_for(kind))


@within_memory()
def mine_contrast(
    data: Any,
    against: Any,
    *,
    min_growth: Number,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> WeightedPatterns[tuple[int, ...]]:
    """The patterns frequent in `data` whose share of it is `min_growth` times that of `against`.

    A coefficient is the pair of counts, in ℕ × ℕ. With `min_growth=math.inf` the second is 0.
    `top_k` keeps those that grow most, and among equals the most frequent. The other options are
    those of `mine`.

    The patterns are itemsets, unless the data is a `SequenceDataset`, or a list of `Tree`s or of
    `Graph`s. The options of that kind, such as `max_gap` and `embedded`, are then taken too.

    >>> list(mine_contrast([["a", "b"], ["a"]], [["b"]], min_count=1, min_growth=2))
    [(('a',), (2, 0)), (('a', 'b'), (1, 0))]
    """
    question = _checked(Question.of(locals()))
    noun = noun_of(data) or noun_of(against)
    ours, reader = load(mine_contrast, data, reading, noun)
    if "bins" in reading and isinstance(ours, Itemsets):  # `against` gets the edges of `data`.
        reading["bins"] = ours.dataset.bins or reading["bins"]
    theirs, _ = load(mine_contrast, against, reading, noun)
    return mine_against(ours, theirs, min_growth, question, reader)


def _checked(question: Question) -> Question:
    """A question whose threshold is for its miner to check."""
    question.check_algorithm(ALGORITHMS)
    return question


def _with_numbers(
    miner: Callable[..., Any], read_file: Callable[..., Any], arguments: Mapping[str, Any]
) -> Itemsets:
    """Some data whose items have numbers. Without `item_weights`, the file or frame holds them."""
    data, reading = arguments["data"], arguments["reading"]
    reader: Callable[..., Any] = read
    if arguments["item_weights"] is None:
        reader = read_file if is_readable(data) else read_numbers
    check_reading(miner, reader, reading)
    return load_itemsets(data, reading, weighted=True, reader=reader)
