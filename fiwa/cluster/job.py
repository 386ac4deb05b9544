"""A run on a cluster: count the items, count the pairs, send the pieces, mine the parts."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple
from uuid import uuid4

from fiwa.cluster import notices
from fiwa.cluster.memory import within_worker_memory
from fiwa.cluster.sources import Partition, Value, check_one_layout, is_frame, partitions_of
from fiwa.readers.dispatch import read
from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.progress import progress_bar
from mining.data.arrays import ItemsetArrays
from mining.data.dataset import Dataset, count_in
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.patterns import ItemsetSpelling, Patterns
from mining.kinds.itemsets.split.letters import Letters, letters_of, supports_in, words_of
from mining.kinds.itemsets.split.pairs import balanced_split, count_pairs
from mining.kinds.itemsets.split.parts import graft, mine_part
from mining.kinds.itemsets.split.pieces import Piece, pieces_of
from mining.miner import mine
from mining.question import Question
from mining.results.circuit.structure import Circuit
from mining.results.origin import Found
from series.words import Letter, Word

AT_A_TIME = 16
"""The partitions whose item counts the driver fetches together."""


class _Census(NamedTuple):
    size: int
    supports: Counter[Letter]
    layout: str
    notices: tuple[str, ...]


class Job:
    """Data that lies in partitions on the workers. The driver knows only its items' supports."""

    def __init__(self, data: Any, client: Any, reading: Mapping[str, Any] | None = None) -> None:
        if not isinstance(client, import_extra("distributed", "dask").Client):
            raise FiwaError(f"client must be a distributed.Client, not a {type(client).__name__}")
        self._client = client
        self.size, self.supports, self.layouts = 0, Counter[Letter](), set[str]()
        warned: dict[str, None] = {}
        with self._running():
            self._partitions = partitions_of(data, client, reading or {})
            censuses = self._map(_census, self._partitions)
            for start in range(0, len(censuses), AT_A_TIME):
                for census in client.gather(censuses[start : start + AT_A_TIME]):
                    self.size += census.size
                    self.supports.update(census.supports)
                    self.layouts.update([census.layout] if census.supports else [])
                    warned.update(dict.fromkeys(census.notices))
        notices.repeat(warned)
        if is_frame(data):
            check_one_layout(self.layouts)

    def __getstate__(self) -> dict[str, Any]:
        """A result can be pickled, and then no longer reaches the cluster."""
        return {**vars(self), "_client": None, "_partitions": []}

    def mine(self, question: Question) -> Patterns:
        """The itemsets that a question asks for."""
        return mine(_Remote(self), question, None, read)  # type: ignore[no-any-return]

    def found(self, question: Question) -> Found:
        """The itemsets that reach a count, grafted together on the driver."""
        letters = letters_of(self.supports, self.size, question.least_count)
        with self._running():
            parts = self._parts(question, letters)
            sizes = self._results(self._map(_bytes_of, parts))
            advice = "raise the threshold, or have the workers write it with mine_to_parquet"
            question.budget().check(3 * sum(sizes), "bringing the result back", advice)
            circuit = graft(self._client.gather(parts), letters, question.target, constant=True)
        return Found(circuit, letters.items, None, "compiled")

    def run(self, function: Callable[[], Any]) -> Any:
        """The result of a function, on some worker."""
        with self._running():
            return self._submit(function).result()

    def parts(
        self, question: Question, letters: Letters
    ) -> Callable[[Callable[..., Any]], list[Any]]:
        """Mine the parts, and give a function that visits them where they lie.

        It takes `visit`, and returns the results of `visit(circuit, number, letters)`.
        """
        with self._running():
            parts, shared = self._parts(question, letters), self._submit(Value(letters))

        def for_each(visit: Callable[..., Any]) -> list[Any]:
            with self._running():
                return self._results(
                    [self._submit(visit, p, n, shared) for n, p in enumerate(parts)]
                )

        return for_each

    def _parts(self, question: Question, letters: Letters) -> list[Any]:
        """The futures of the parts' circuits."""
        if not len(letters.codes):
            return []
        submit, shared = self._submit, self._submit(Value(letters))
        holders = self._client.who_has(self._partitions)
        homes = [_preferring(holders.get(partition.key)) for partition in self._partitions]

        def at_home(futures: list[Any], function: Callable[..., Any], *more: Any) -> list[Any]:
            """Told nothing, Dask may send a partition to where a small shared input is."""
            return [
                self._client.submit(function, future, *more, key=_staying_key(), **place)
                for future, place in zip(futures, homes, strict=True)
            ]

        words = at_home(self._partitions, _words, shared)
        threads = max(1, sum(self._client.nthreads().values()))
        pairs = self._sum(at_home(words, count_pairs, shared))
        split = submit(balanced_split, pairs, shared, threads)
        bounds = submit(getattr, split, "bounds").result().tolist()
        sent = at_home(words, pieces_of, split, question.target != "all")
        return [
            self._client.submit(
                partial(_mine, question, range(*branches)),
                shared,
                self._map(operator.getitem, sent, [part] * len(sent)),
                pure=False,
                priority=part,  # on dense data the last parts take longest, so they start first
            )
            for part, branches in enumerate(pairwise(bounds))
        ]

    def _results(self, futures: Sequence[Any]) -> list[Any]:
        """Wait for some tasks with a progress bar. The first error ends the wait."""
        from distributed import as_completed

        with progress_bar("mining") as report:
            for done, future in enumerate(as_completed(futures, loop=self._client.loop), 1):
                if future.status != "finished":
                    future.result()
                report(done, len(futures))
        return list(self._client.gather(futures))

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, pure=False)

    def _map(self, function: Callable[..., Any], futures: list[Any], *more: Any) -> list[Any]:
        """A task for each future, which runs where that future's data is."""
        keys = [_staying_key() for _ in futures]
        return list(self._client.map(function, futures, *more, key=keys))

    def _sum(self, futures: list[Any]) -> Any:
        if len(futures) == 1:
            return futures[0]
        half = len(futures) // 2
        return self._submit(operator.add, self._sum(futures[:half]), self._sum(futures[half:]))

    def support(self, itemset: Word) -> int:
        """The count of one itemset, by a scan of every partition."""
        with self._running():
            return sum(self._client.gather(self._map(partial(_count, itemset), self._partitions)))

    @contextmanager
    def _running(self) -> Iterator[None]:
        from distributed import KilledWorker

        if self._client is None or self._client.status != "running":
            raise FiwaError("this needs the data on the cluster, and the client is closed")
        try:
            yield
        except KilledWorker:
            raise FiwaError(
                "each worker that ran one of the tasks died, most likely for want of memory: "
                "use smaller partitions, a higher threshold or larger workers"
            ) from None
        except CancelledError as error:
            raise FiwaError(f"the cluster dropped the work or its data: {error}") from None


class _Remote(Itemsets):
    """The transactions of a job, as a kind. What needs them in one place is refused."""

    def __init__(self, job: Job) -> None:
        self._job, self.spelling = job, ItemsetSpelling(tuple(job.supports))

    @property
    def dataset(self) -> Dataset:  # type: ignore[override]
        raise FiwaError(
            "this needs the transactions in one place, and they are on the cluster: read them "
            "with fiwa.read, and pass them to transform or ask for their holders"
        )

    def __len__(self) -> int:
        return self._job.size

    def highest(self) -> int:
        return max(self._job.supports.values(), default=1)

    def counted(self, question: Question) -> Found:
        return self._job.found(question)

    def count(self, word: Word, question: Question) -> int:
        return self._job.support(word)


def _staying_key() -> str:
    """Dask never hands a task with this prefix to an idle worker, which would copy its input."""
    return f"split-stage-{uuid4().hex}"


def _preferring(workers: Sequence[str] | None) -> dict[str, Any]:
    """The keywords that place a task on some workers, or on any other once those have died."""
    return {"workers": workers, "allow_other_workers": True} if workers else {}


def _census(partition: Partition) -> _Census:
    rows = partition.rows
    return _Census(int(rows.counts.sum()), supports_in(rows), partition.layout, partition.notices)


def _words(partition: Partition, letters: Letters) -> ItemsetArrays:
    return words_of(partition.rows, letters)


@within_worker_memory()
def _mine(question: Question, branches: range, letters: Letters, pieces: list[Piece]) -> Circuit:
    return mine_part(pieces, branches, letters, question)


def _bytes_of(circuit: Circuit) -> int:
    return sum(array.nbytes for array in circuit)


def _count(itemset: Word, partition: Partition) -> int:
    return count_in(Dataset.from_arrays(*partition.rows), itemset)
