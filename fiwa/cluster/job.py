"""A run on a cluster: count the items, count the pairs, send the pieces, mine the parts."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import cycle, pairwise
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np

from fiwa.cluster import notices
from fiwa.cluster.memory import within_worker_memory
from fiwa.cluster.remote import Remote
from fiwa.cluster.sources import Partition, Value, check_one_layout, is_frame, partitions_of
from fiwa.cluster.weights import Weigher, summary_of
from fiwa.readers.dispatch import ReadAlike
from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.progress import progress_bar
from mining.data.arrays import Int64s
from mining.data.dataset import HowRead
from mining.kinds.itemsets.split.letters import (
    Letters,
    in_letters,
    letters_of,
    supports_in,
    words_of,
)
from mining.kinds.itemsets.split.pairs import (
    WHOLE_LETTERS,
    Split,
    balanced_split,
    count_pairs,
    dealt,
)
from mining.kinds.itemsets.split.parts import Mined, graft, mine_part
from mining.kinds.itemsets.split.pieces import Piece, pieces_of, whole_piece
from mining.kinds.itemsets.split.weighted import joined, mine_part_in, table_of
from mining.miner import mine
from mining.question import Question
from mining.results.origin import Found
from mining.weights.coercion import Values
from mining.weights.weighting import Weighting
from semiring.protocol import Semiring
from series.words import Letter

AT_A_TIME = 16
"""The partitions whose item counts the driver fetches together."""

GROWTH = 5
"""The driver needs at most about so many times the bytes in which the mined parts travel."""


class _Census(NamedTuple):
    size: int
    supports: Counter[Letter]
    layout: str
    notices: tuple[str, ...]
    lengths: dict[int, int]
    weights: Values


class Job:
    """Data that lies in partitions on the workers. The driver knows only its items' supports."""

    def __init__(
        self,
        data: Any,
        client: Any,
        reading: Mapping[str, Any] | None = None,
        weigher: Weigher | None = None,
    ) -> None:
        if not isinstance(client, import_extra("distributed", "dask").Client):
            raise FiwaError(f"client must be a distributed.Client, not a {type(client).__name__}")
        self._client = client
        spelling = {"lowercase": True} if (reading or {}).get("lowercase") else {}
        self._read = ReadAlike(HowRead(spelling))
        self.size, self.supports, self.layouts = 0, Counter[Letter](), set[str]()
        self.lengths = Counter[int]()
        """In a semiring, the number of rows of each length."""
        self.weighting = None if weigher is None else Weighting(weigher.semiring, [])
        """The semiring, if there is one, and the `summary_of` all the weights."""
        warned: dict[str, None] = {}
        with self._running():
            self._partitions = partitions_of(data, client, reading or {}, weigher)
            censuses = self._map(_census, self._partitions)
            for start in range(0, len(censuses), AT_A_TIME):
                for census in client.gather(censuses[start : start + AT_A_TIME]):
                    self.size += census.size
                    self.supports.update(census.supports)
                    self.layouts.update([census.layout] if census.supports else [])
                    self._note_weights(census)
                    warned.update(dict.fromkeys(census.notices))
        notices.repeat(warned)
        if is_frame(data):
            check_one_layout(self.layouts)

    def _note_weights(self, census: _Census) -> None:
        if (known := self.weighting) is not None:
            more = known._replace(weights=joined([known.weights, census.weights]))
            self.weighting = known._replace(weights=summary_of(more))
            self.lengths.update(census.lengths)

    def __getstate__(self) -> dict[str, Any]:
        """A result can be pickled, and then no longer reaches the cluster."""
        return {**vars(self), "_client": None, "_partitions": []}

    def mine(self, question: Question) -> Any:
        """The itemsets that a question asks for."""
        return mine(Remote(self), question, self.weighting, self._read)

    def found(self, question: Question) -> Found:
        """The itemsets that reach a count, grafted together on the driver."""
        counts, question = self.weighting is None, replace(question, constraint=None)
        letters = letters_of(self.supports, self.size, question.least_count, perfect=counts)
        with self._running():
            self._wait(futures := self._parts(question, letters))
            sizes = self._client.nbytes([future.key for future in futures], summary=False)
            advice = (
                "raise the threshold"
                + ", or have the workers write it with mine_to_parquet" * counts
            )
            question.budget().check(
                GROWTH * sum(sizes.values()), "bringing the result back", advice
            )
            parts = self._client.gather(futures)
        circuit = graft(parts, letters, question.target, constant=counts)
        if counts:
            return Found(circuit, letters.items, None, "compiled")
        return Found(circuit, letters.items, table_of(parts), str(question.algorithm))

    def on_partitions(self, function: Callable[[Partition], Any]) -> list[Any]:
        """The result of a function for each partition, worked out where that lies."""
        with self._running():
            return list(self._client.gather(self._map(function, self._partitions)))

    def run(self, function: Callable[[], Any]) -> Any:
        """The result of a function, on some worker."""
        with self._running():
            return self._submit(function).result()

    def parts(
        self, question: Question, letters: Letters
    ) -> Callable[[Callable[..., Any]], list[Any]]:
        """Mine the parts, and give a function that visits them where they lie.

        It takes `visit`, and returns the results of `visit(part, number, letters)`.
        """
        with self._running():
            parts, shared = self._parts(question, letters), self._submit(Value(letters))

        def for_each(visit: Callable[..., Any]) -> list[Any]:
            with self._running():
                futures = [self._submit(visit, part, n, shared) for n, part in enumerate(parts)]
                self._wait(futures)
                return list(self._client.gather(futures))

        return for_each

    def _parts(self, question: Question, letters: Letters) -> list[Any]:
        """The futures of the mined parts."""
        if not len(letters.codes):
            return []
        # The client sends tasks in batches, and a question between two tasks would part them.
        holders = self._client.who_has(self._partitions)
        workers = [*Counter(self._client.nthreads()).elements()]  # each once for each thread
        submit, shared = self._submit, self._submit(Value(letters))
        homes = [_preferring(holders.get(partition.key)) for partition in self._partitions]

        def at_home(futures: list[Any], function: Callable[..., Any], *more: Any) -> list[Any]:
            """Told nothing, Dask may send a partition to where a small shared input is."""
            return [
                self._client.submit(function, future, *more, key=_staying_key(), **place)
                for future, place in zip(futures, homes, strict=True)
            ]

        semiring = None if self.weighting is None else self.weighting.semiring
        threads = max(1, len(workers))
        if letters.supports.sum() <= WHOLE_LETTERS:
            whole = at_home(self._partitions, _whole, shared)
            # Left to itself, Dask may queue all the parts on the worker that has the data.
            places = cycle([_preferring([worker]) for worker in workers] or [{}])
            shares = [(branches, whole, next(places)) for branches in dealt(letters, threads)]
        else:
            words = at_home(self._partitions, _words, shared)
            pairs = self._sum(at_home(words, _pairs, shared))
            split = submit(balanced_split, pairs, shared, threads)
            bounds = submit(getattr, split, "bounds").result().tolist()
            sent = at_home(words, _pieces, split, question.target != "all")
            shares = [
                (range(*ends), self._map(operator.getitem, sent, [part] * len(sent)), {})
                for part, ends in enumerate(pairwise(bounds))
            ]
        return [
            self._client.submit(
                partial(_mine, semiring, question, branches),
                shared,
                pieces,
                pure=False,
                priority=part,  # on dense data the last parts take longest, so they start first
                **place,
            )
            for part, (branches, pieces, place) in enumerate(shares)
        ]

    def _wait(self, futures: Sequence[Any]) -> None:
        """Wait for some tasks with a progress bar. The first error ends the wait."""
        from distributed import as_completed

        with progress_bar("mining") as report:
            for done, future in enumerate(as_completed(futures, loop=self._client.loop), 1):
                if future.status != "finished":
                    future.result()
                report(done, len(futures))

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


def _staying_key() -> str:
    """Dask never hands a task with this prefix to an idle worker, which would copy its input."""
    return f"split-stage-{uuid4().hex}"


def _preferring(workers: Sequence[str] | None) -> dict[str, Any]:
    """The keywords that place a task on some workers, or on any other once those have died."""
    return {"workers": workers, "allow_other_workers": True} if workers else {}


def _census(partition: Partition) -> _Census:
    rows, layout, warned, weighting = partition
    census = _Census(int(rows.counts.sum()), supports_in(rows), layout, warned, {}, [])
    if weighting is None:
        return census
    lengths = dict(enumerate(np.bincount(np.diff(rows.offsets)).tolist()))
    return census._replace(lengths=lengths, weights=summary_of(weighting))


def _words(partition: Partition, letters: Letters) -> Partition:
    return partition._replace(rows=words_of(partition.rows, letters))


def _whole(partition: Partition, letters: Letters) -> Piece:
    return whole_piece(in_letters(partition.rows, letters), partition.weighting)


def _pairs(words: Partition, letters: Letters) -> Int64s:
    return count_pairs(words.rows, letters)


def _pieces(words: Partition, split: Split, both_ways: bool) -> list[Piece]:
    return pieces_of(words.rows, split, both_ways, words.weighting)


@within_worker_memory()
def _mine(
    semiring: Semiring[Any] | None,
    question: Question,
    branches: range,
    letters: Letters,
    pieces: list[Piece],
) -> Mined:
    if semiring is None:
        return mine_part(pieces, branches, letters, question)
    return mine_part_in(semiring, pieces, branches, letters, question)
