"""What a cluster can be asked, and a result that its workers write themselves."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiwa.cluster.job import Job
from fiwa.cluster.weights import NO_ITEM_WEIGHTS, Weigher
from fiwa.inputs import check_reading, without_times
from fiwa.readers.dispatch import read
from fiwa.writers.itemsets import write_itemsets
from fiwa.writers.rows import check_listable
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.signals import unwinding
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.patterns import ItemsetSpelling, Patterns
from mining.kinds.itemsets.split.letters import Letters, letters_of
from mining.kinds.itemsets.split.parts import Mined, graft
from mining.options import Share
from mining.question import Question
from mining.results.origin import Found, Origin

if TYPE_CHECKING:
    from distributed import Client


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
    **reading: Any,
) -> int:
    """Mine on a cluster, have the workers write the itemsets, and return how many there are.

    No itemset passes through the driver. The folder must be new or empty, on a disk that all the
    workers share. It gets its files, with the columns `itemset`, `count` and `support`, only once
    all are whole. The other arguments are those of `mine`, but it takes no `top_k`, no constraints
    (`containing`, `excluding` or `matching`) and no `semiring`.
    """
    check_reading(mine_to_parquet, read, reading)
    question = Question(
        min_support=min_support, min_count=min_count, target=target, min_len=min_len,
        max_len=max_len, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    check_for_cluster(question)
    return write_on_cluster(partial(Job, data, client, reading), folder, question)


@unwinding()
def write_on_cluster(
    start: Callable[[], Job], folder: str | os.PathLike[str], question: Question
) -> int:
    """`mine_to_parquet` for the job that `start` makes, once the folder is known to be free."""
    if not isinstance(folder, str | os.PathLike):
        raise FiwaError(f"expected the path of a folder, not a {type(folder).__name__}")
    output = _Output(Path(folder).expanduser().resolve(), question)
    output.check_is_free()
    job = start()
    letters = letters_of(job.supports, job.size, question.threshold(job.size))
    try:
        job.run(output.begin)
        for_each_part = job.parts(question, letters)
        counts = for_each_part(output.count_part)
        check_listable(sum(counts), "itemsets", "raise the threshold, or set max_len or a target")
        for_each_part(output.write_part)
        return int(job.run(partial(output.finish, letters, counts)))
    except BaseException as error:
        with suppress(FiwaError):
            job.run(output.discard)
        if isinstance(error, OSError):
            raise FiwaError(f"the workers cannot write {folder}: {error}") from error
        raise


def mine_on_cluster(question: Question, arguments: Mapping[str, Any]) -> Any:
    """The work of `mine` when it is given a client."""
    semiring, reading, weigher = arguments["semiring"], arguments["reading"], None
    check_for_cluster(question, weighted=semiring is not None)
    if arguments["item_weights"] is not None:
        raise FiwaError(NO_ITEM_WEIGHTS)
    if semiring is not None:
        reading, times = without_times(reading)
        weigher = Weigher(semiring, arguments["weights"], times)
    return Job(arguments["data"], arguments["client"], reading, weigher).mine(question)


def check_for_cluster(question: Question, *, weighted: bool = False) -> None:
    """Refuse what cannot be split by derivative."""
    Itemsets.check(question, weighted=weighted)
    if question.algorithm != "auto" and not weighted:
        raise FiwaError('a cluster runs algorithm="auto" only, when it counts')
    if question.target == "generators":
        raise FiwaError(
            'a cluster cannot mine target="generators", which compares each itemset with subsets '
            "that other workers hold: mine all, closed or maximal itemsets, or use one machine"
        )


class _Output:
    """A folder of Parquet files, made under another name. Any step may be run twice."""

    def __init__(self, folder: Path, question: Question) -> None:
        self.folder, self.question = folder, question
        self.draft = folder.with_name(f".{folder.name[:40]}.{os.urandom(6).hex()}.part")

    def check_is_free(self) -> None:
        if self.folder.exists() and (not self.folder.is_dir() or any(self.folder.iterdir())):
            raise FiwaError(f"{self.folder} exists and is not an empty folder: name a new one")

    def begin(self) -> None:
        self.check_is_free()
        self.draft.mkdir(parents=True, exist_ok=True)

    def count_part(self, part: Mined, _: int, letters: Letters) -> int:
        return self._patterns([part], letters).count()

    def write_part(self, part: Mined, number: int, letters: Letters) -> None:
        self._write(self._patterns([part], letters), number)

    def finish(self, letters: Letters, counts: list[int]) -> int:
        """Write the itemsets that belong to no part, and give the folder its name."""
        rest = self._patterns([], letters)
        total = sum(counts) + rest.count()
        if not self.draft.exists() and self.folder.exists():
            return total
        if missing := [n for n, count in enumerate(counts) if count and not self._file(n).exists()]:
            raise FiwaError(f"{self._file(missing[0])} is not on a disk that the workers share")
        self._write(rest, len(counts))
        if not total:
            write_itemsets(rest, self._file(0), "parquet")
        for left_by_a_dead_worker in self.draft.glob(".*"):
            left_by_a_dead_worker.unlink()
        with suppress(FileNotFoundError):
            self.folder.rmdir()
        self.draft.rename(self.folder)
        return total

    def discard(self) -> None:
        shutil.rmtree(self.draft, ignore_errors=True)

    def _write(self, patterns: Patterns, number: int) -> None:
        if patterns:
            # Dask cannot stop a running task, so it stops itself once the draft is discarded.
            write_itemsets(patterns, self._file(number), "parquet", wanted=self.draft.exists)

    def _patterns(self, parts: list[Mined], letters: Letters) -> Patterns:
        """The itemsets of some parts or, given none, those that belong to no part."""
        circuit = graft(parts, letters, self.question.target, constant=not parts)
        origin = Origin(ItemsetSpelling(letters.items), letters.size, letters.min_count)
        return Patterns(Found(circuit, letters.items), self.question.lengths, origin)

    def _file(self, number: int) -> Path:
        return self.draft / f"part-{number:05}.parquet"
