"""`fiwa.mine`: whatever the data is and wherever it lies, one call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from fiwa.inputs import (
    TIME_OPTIONS,
    answered,
    asked,
    check_reading,
    formulas_in,
    load_columns,
    needs_reading,
    taking_files,
)
from fiwa.readers.dispatch import ReadAlike, read
from fiwa_runtime.errors import within_memory
from mining.data.alphabet import Order
from mining.data.dataset import labels_of
from mining.data.naming import require_kind
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.patterns import Patterns
from mining.kinds.itemsets.realizations import catalogue
from mining.miner.counting import Read
from mining.options import Share
from mining.question import Algorithm
from semiring.protocol import Semiring

if TYPE_CHECKING:
    from distributed import Client


@within_memory()
def mine(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    semiring: Semiring[Any] | None = None,
    weights: Any = None,
    item_weights: Any = None,
    frequent: Callable[[Any], object] | None = None,
    bound: Callable[[Any], object] | None = None,
    score: Callable[[Any], Any] | None = None,
    ceiling: Callable[[Any], Any] | None = None,
    algorithm: Algorithm = "auto",
    order: Order = "frequency",
    threads: int | None = None,
    max_memory: int | str | None = None,
    client: Client | None = None,
    **reading: Any,
) -> Patterns | Any:
    """The frequent itemsets of some data. The other miners take these options too.

    Args:
        data: A `Dataset`, an `Index`, or anything that `read` takes.
        min_support: The least share of the transactions, taken exactly: 0.07 is 7/100.
        min_count: The least number of transactions.
        top_k: Keep only so many patterns: those that `top` would give first. It needs no threshold.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest items. Lengths filter the answer: they do not change which itemsets
            are closed or maximal.
        max_len: The most items.
        containing: Items that a pattern must hold, all of them.
        excluding: Items that it must not hold.
        matching: An expression or another series that it must be in. These three give what
            `filter` would, but prune the search, and `top_k` is the best of those that pass.
        semiring: With one, the result is a `WeightedPatterns`, and a threshold is optional. The
            coefficient of a pattern is the ⊕, over the transactions t that hold it, of w_t ⊗ the
            p_{t,a} of its items. A pattern whose coefficient is 0 is left out.
        weights: The w_t, one for each transaction; 1 by default. They go by position, or by id if
            they are a mapping or a pandas Series and the data has ids. Text names the columns of a
            table: "price", "quantity*price", or either inside sum(), min() or max() to combine the
            rows of a transaction. A time is a number of seconds, for TROPICAL or MAX_PLUS.
        item_weights: The p_{t,a}; 1 by default. One {item: p} for all the transactions. For
            itemsets also an {item: p} for each transaction, or a list that follows its items as
            they were written, or a function of a transaction's index and an item, or the
            columns of a table that has a row for each item.
        frequent: The test on coefficients; by default all pass. Without a `bound` it must be
            anti-monotone: if a pattern passes, so do its parts.
        bound: An anti-monotone test to prune by, which every frequent pattern passes.
        score: What `top_k` ranks a coefficient by, greatest first. Numbers need none.
        ceiling: The most that a pattern with this coefficient, or any that contains it, can score.
            The search prunes by it as better patterns are found.
        algorithm: "plain" Python; "compiled", or else an error that says why not; or "auto",
            which is compiled where it can be, unless the data is small. For counting, also a
            realization's name, or your own `Realization`, as a class or function that is given the
            dataset.
        order: The item order of a named realization: "frequency", "sorted", "given" or a list of
            the items. It changes the work and the order of iteration, never the answer.
        threads: For the compiled engine; by default one for each core. The output is the same.
        max_memory: The budget of the search, in bytes or as text such as "2GB". By default, most
            of the memory that is available.
        client: A Dask client, to mine on its cluster. `data` may then also be a Dask bag or frame,
            or several files, and `weights` a function of a partition.
        reading: The options of `read`, such as `id=` and `layout=`.

    Raises:
        NotAntiMonotoneError: There is a witness that pruning by a test would lose patterns.

    >>> F = mine([["milk", "bread"], ["milk"], ["tea"]], min_count=2)
    >>> list(F)
    [(('milk',), 2)]
    """
    return mine_itemsets(mine, dict(locals()))


def mine_itemsets(miner: Callable[..., Any], arguments: Mapping[str, Any]) -> Any:
    """The work of `mine`, or of another miner that has its arguments."""
    data, reading = arguments["data"], arguments["reading"]
    formulas = formulas_in(arguments)
    check_reading(miner, read, reading, *TIME_OPTIONS * bool(formulas))
    question = asked(Itemsets, arguments)
    if arguments["client"] is not None:
        from fiwa.cluster.api import mine_on_cluster

        return mine_on_cluster(question, arguments)
    if formulas:
        columns = load_columns(miner, data, formulas.values(), reading)
        kind = Itemsets(columns.dataset)
        arguments = {**arguments, **columns.weights(arguments["semiring"], formulas)[1]}
    else:
        kind = load_itemsets(data, reading, weighted=arguments["semiring"] is not None)
    return answered(kind, question, arguments, reader_for(kind))


def load_itemsets(
    data: Any, reading: Mapping[str, Any], *, weighted: bool, reader: Callable[..., Any] = read
) -> Itemsets:
    """Some data, read if need be. Weights may follow lists as they were written, so those stay."""
    require_kind(data, "itemset")
    if not weighted:
        return Itemsets(reader(data, **reading))
    from mining.kinds.itemsets.weighted.rows import as_written

    return Itemsets(
        *as_written(reader(data, **reading) if reading or needs_reading(data) else data)
    )


def reader_for(kind: Itemsets) -> Read:
    """How a result of some itemsets reads other data."""
    return ReadAlike(labels_of(kind.dataset).how._replace(bins=kind.dataset.bins))


realize = taking_files(catalogue.realize, "itemset", __name__, lambda: read)
