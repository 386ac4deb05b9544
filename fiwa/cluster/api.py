"""The two ways to get a result from a cluster: back on the driver, or written by the workers."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiwa.cluster.job import Job
from fiwa.writers.itemsets import write_itemsets
from fiwa.writers.rows import check_listable
from mining import options
from mining.itemsets.miner import Plan, most_frequent
from mining.itemsets.patterns import Patterns
from mining.itemsets.split.letters import Letters, letters_of
from mining.itemsets.split.parts import graft
from mining.options import Share
from mining.results.circuit.structure import Circuit
from mining.results.common import Origin
from mining.top_k import check_top_k
from semiring.errors import FiwaError

if TYPE_CHECKING:
    from distributed import Client


def mine_on_cluster(
    start: Callable[[], Job],
    plan: Plan,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
) -> Patterns:
    """`mine` for the job that `start` makes, which is called once the options are known good."""
    check_plan(plan)
    if top_k is not None:
        k, job = check_top_k(top_k, plan.target, min_support, min_count), start()
        return most_frequent(k, partial(job.mine_at, plan), max(job.supports.values(), default=1))
    options.threshold(1, min_support, min_count)
    job = start()
    return job.mine_at(plan, options.threshold(job.size, min_support, min_count))


def mine_to_parquet(
    data: Any,
    folder: str | os.PathLike[str],
    *,
    client: Client,
    min_support: Share | None = None,
    min_count: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> int:
    """Mine on a cluster, have the workers write the itemsets, and return how many there are.

    No itemset passes through the driver. The folder must be new or empty, on a disk that all the
    workers share. It gets its files, with the columns `itemset`, `count` and `support`, only once
    all are whole. The other arguments are those of `mine`.
    """
    lengths = options.lengths(min_len, max_len)
    plan = Plan(target=target, lengths=lengths, threads=threads, max_memory=max_memory)
    return write_on_cluster(partial(Job, data, client), folder, plan, min_support, min_count)


def write_on_cluster(
    start: Callable[[], Job],
    folder: str | os.PathLike[str],
    plan: Plan,
    min_support: Share | None,
    min_count: int | None,
) -> int:
    """`mine_to_parquet` for the job that `start` makes."""
    check_plan(plan)
    options.threshold(1, min_support, min_count)
    if not isinstance(folder, str | os.PathLike):
        raise FiwaError(f"expected the path of a folder, not a {type(folder).__name__}")
    output = _Output(Path(folder).expanduser().resolve(), plan)
    output.check_is_free()
    job = start()
    letters = letters_of(
        job.supports, job.size, options.threshold(job.size, min_support, min_count)
    )
    try:
        job.run(output.begin)
        for_each_part = job.parts(plan, letters)
        total = sum(for_each_part(output.count_part))
        check_listable(total, "itemsets", "raise the threshold, or set max_len or a target")
        counts = for_each_part(output.write_part)
        return int(job.run(partial(output.finish, letters, counts)))
    except BaseException as error:
        with suppress(FiwaError):
            job.run(output.discard)
        if isinstance(error, OSError):
            raise FiwaError(f"the workers cannot write {folder}: {error}") from error
        raise


def check_plan(plan: Plan) -> None:
    """Refuse what cannot be split by derivative."""
    if plan.algorithm != "auto":
        raise FiwaError('a cluster runs algorithm="auto" only')
    if plan.target == "generators":
        raise FiwaError(
            'a cluster cannot mine target="generators", which compares each itemset with subsets '
            "that other workers hold: mine all, closed or maximal itemsets, or use one machine"
        )


class _Output:
    """A folder of Parquet files, made under another name. Any step may be run twice."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self.draft = folder.with_name(f".{folder.name[:40]}.{os.urandom(6).hex()}.part")

    def check_is_free(self) -> None:
        if self.folder.exists() and (not self.folder.is_dir() or any(self.folder.iterdir())):
            raise FiwaError(f"{self.folder} exists and is not an empty folder: name a new one")

    def begin(self) -> None:
        self.check_is_free()
        self.draft.mkdir(parents=True, exist_ok=True)

    def count_part(self, part: Circuit, _: int, letters: Letters) -> int:
        circuit = graft([part], letters, self.plan.target, constant=False)
        return self._patterns(circuit, letters).count()

    def write_part(self, part: Circuit, number: int, letters: Letters) -> int:
        return self._write(
            graft([part], letters, self.plan.target, constant=False), number, letters
        )

    def finish(self, letters: Letters, counts: list[int]) -> int:
        """Write the itemsets that belong to no part, and give the folder its name."""
        rest = graft([], letters, self.plan.target, constant=True)
        if not self.draft.exists() and self.folder.exists():
            return sum(counts) + self._patterns(rest, letters).count()
        if missing := [n for n, count in enumerate(counts) if count and not self._file(n).exists()]:
            raise FiwaError(f"{self._file(missing[0])} is not on a disk that the workers share")
        total = sum(counts) + self._write(rest, len(counts), letters)
        if not total:
            write_itemsets(self._patterns(rest, letters), self._file(0), "parquet")
        for left_by_a_dead_worker in self.draft.glob(".*"):
            left_by_a_dead_worker.unlink()
        with suppress(FileNotFoundError):
            self.folder.rmdir()
        self.draft.rename(self.folder)
        return total

    def discard(self) -> None:
        shutil.rmtree(self.draft, ignore_errors=True)

    def _write(self, circuit: Circuit, number: int, letters: Letters) -> int:
        if patterns := self._patterns(circuit, letters):
            # Dask cannot stop a running task, so it stops itself once the draft is discarded.
            write_itemsets(patterns, self._file(number), "parquet", wanted=self.draft.exists)
        return patterns.count()

    def _patterns(self, circuit: Circuit, letters: Letters) -> Patterns:
        origin = Origin(letters.size, letters.min_count, letters.items, None, None)
        return Patterns(circuit, letters.items, self.plan.lengths, origin)

    def _file(self, number: int) -> Path:
        return self.draft / f"part-{number:05}.parquet"
