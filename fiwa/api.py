"""`fiwa.mine`: whatever the data is and wherever it lies, one call."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from fiwa.inputs import check_reading, is_frame, taking_files
from fiwa.readers.binning import as_bins, require_edges
from fiwa.readers.dispatch import read
from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import within_memory
from mining.data.alphabet import Order
from mining.data.dataset import Dataset
from mining.kinds.itemsets.miner import check_question, mine_dataset
from mining.kinds.itemsets.patterns import Patterns
from mining.kinds.itemsets.realizations import catalogue
from mining.options import Share
from mining.question import Algorithm, Question
from mining.results.common import with_reader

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
    algorithm: Algorithm = "auto",
    order: Order = "frequency",
    threads: int | None = None,
    max_memory: int | str | None = None,
    client: Client | None = None,
    **reading: Any,
) -> Patterns:
    """The frequent itemsets of some data.

    Args:
        data: A `Dataset`, an `Index`, or anything that `read` takes.
        min_support: The least share of the transactions, taken exactly: 0.07 is 7/100.
        min_count: The least number of transactions.
        top_k: In place of a threshold: the number of most frequent itemsets wanted.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest items. Lengths filter the answer: they do not change which itemsets
            are closed or maximal.
        max_len: The most items.
        algorithm: "auto" for the fastest; a realization's name; or your own `Realization`, as a
            class or function that is given the dataset.
        order: The item order of a named realization: "frequency", "sorted", "given" or a list of
            the items. It changes the work and the order of iteration, never the answer.
        threads: For the compiled engine; by default one for each core. The output is the same.
        max_memory: The budget of the search, in bytes or as text such as "2GB". By default, most
            of the memory that is available.
        client: A Dask client, to mine on its cluster. `data` may then also be a Dask bag or frame,
            or several files.
        reading: The options of `read`, such as `id=` and `layout=`.

    >>> F = mine([["milk", "bread"], ["milk"], ["tea"]], min_count=2)
    >>> list(F)
    [(('milk',), 2)]
    """
    check_reading(mine, read, reading)
    question = Question(
        min_support=min_support, min_count=min_count, top_k=top_k, target=target, min_len=min_len,
        max_len=max_len, algorithm=algorithm, order=order, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    check_question(question)
    if client is not None:
        from fiwa.cluster.api import check_for_cluster
        from fiwa.cluster.job import Job

        check_for_cluster(question)
        return with_reader(Job(data, client, reading).mine(question), read)
    dataset = read(data, **reading)
    return with_reader(mine_dataset(dataset, question), partial(_read_alike, dataset.bins))


def _read_alike(bins: dict[Any, list[float]], data: Any, /, **reading: Any) -> Dataset:
    """Other data for some rules. A table gets the bins of their own, or its items would differ."""
    is_table = is_readable(data) or is_frame(data) or reading
    if bins and is_table and reading.get("layout") in (None, "categorical"):
        require_edges(as_bins(reading.setdefault("bins", bins)))
    return read(data, **reading)


realize = taking_files(catalogue.realize, __name__)
