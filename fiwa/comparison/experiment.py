"""`fiwa.compare`: every variant at every threshold, with their answers held against each other."""

from __future__ import annotations

import math
import os
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from importlib.metadata import version
from numbers import Real
from pathlib import Path
from typing import Any

from fiwa import __version__
from fiwa.comparison.answers import Answer
from fiwa.comparison.process import Worker, packed
from fiwa.comparison.report import Comparison
from fiwa.comparison.runs import Run
from fiwa.comparison.subjects import COMPILED, Itemsets, Sequences, Subject
from fiwa.comparison.variants import Variant, listed, variants
from fiwa.readers.dispatch import read
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from fiwa_runtime.progress import progress_bar
from mining import options
from mining.data.alphabet import Order
from mining.data.dataset import Dataset
from mining.data.synthetic import recipe_of
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.gaps import gaps
from mining.options import Share
from mining.question import Algorithm, Question


def compare(
    data: Any,
    *,
    min_support: Share | Iterable[Share] | None = None,
    min_count: int | Iterable[int] | None = None,
    algorithms: Algorithm | Iterable[Algorithm] | Mapping[str, Algorithm] | None = None,
    semirings: Any = None,
    orders: str | Iterable[Order] | None = None,
    target: str = "all",
    max_len: int | None = None,
    min_gap: int | None = None,
    max_gap: int | None = None,
    time_limit: float = 10,
    threads: int = 1,
    seed: int = 0,
    title: str | None = None,
) -> Comparison:
    """Run several realizations on the same data, check that they agree, and measure them.

    Args:
        data: A `SequenceDataset`, or transactions as `mine` takes them.
        min_support: The least share of the data, or a list of them for a sweep.
        min_count: The least count, or a list of them.
        algorithms: Names of realizations, and your own as classes or functions that are given the
            data; a mapping names them. By default, every one that suits the data.
        semirings: Names, semirings, or (semiring, weights) pairs. Each realization that takes
            `semiring` and `weights` runs in each; the others run in their own.
        orders: Item orders: "frequency", "rarest", "sorted", "given", "random", or lists of the
            items. A realization of yours runs in each if it takes `order`.
        target: "all", "closed", "maximal" or "generators".
        max_len: The most items in a pattern.
        min_gap: For sequences, as in `mine_sequences`.
        max_gap: For sequences, as in `mine_sequences`.
        time_limit: The seconds after which a run is stopped, and becomes a row that says so.
        threads: For compiled code. Plain Python has one.
        seed: For the random order, and for the hashing of text, which orders Python's sets.
        title: What the figure calls the data; by default its file or its generator.

    >>> from fiwa import Dataset
    >>> runs = compare(Dataset.from_words("ab abc bc"), min_count=2, algorithms=["eclat", "wafi"])
    >>> runs.agree, [(run.algorithm, run.patterns, run.times) for run in runs]
    (True, [('eclat', 5, 4), ('wafi', 5, 0)])
    """
    if isinstance(time_limit, bool) or not (isinstance(time_limit, Real) and time_limit > 0):
        raise FiwaError(f"time_limit must be a number of seconds above 0, not {time_limit!r}")
    seed = whole_number(seed, "seed", least=0)
    threads = whole_number(threads, "threads")
    question = Question(target=target, max_len=max_len, threads=threads, always_compiled=True)
    subject: Subject
    if isinstance(data, SequenceDataset):
        subject = Sequences(data, question, gaps(min_gap, max_gap))
    elif min_gap is None and max_gap is None:
        subject = Itemsets(read(data), question)
    else:
        raise FiwaError("min_gap and max_gap are for sequences, and this data is transactions")
    thresholds = _thresholds(len(subject.data), min_support, min_count)
    chosen = variants(subject, algorithms, semirings, orders, seed)
    for variant in chosen:
        packed(variant, variant.name)
    with closing(Worker(subject, float(time_limit), seed)) as worker:
        runs = list(_sweep(subject, chosen, thresholds, worker))
    settings = {
        "target": question.target,
        "max_len": None if max_len is None else int(max_len),
        "min_gap": None if min_gap is None else int(min_gap),
        "max_gap": None if max_gap is None else int(max_gap),
        "time_limit": None if math.isinf(time_limit) else float(time_limit),
        "threads": threads,
        "seed": seed,
    }
    metadata = {"data": subject.describe(), "settings": settings, **environment()}
    return Comparison(
        runs, metadata, show_unsuited=algorithms is not None, title=title_of(data, title)
    )


def title_of(data: Any, given: str | None) -> str:
    """What to call some data: the title given, the name of its file, or the call that made it."""
    if given:
        return str(given)
    if isinstance(data, str | os.PathLike):
        return "standard input" if data == "-" else Path(data).name
    return (recipe_of(data) or "") if isinstance(data, Dataset) else ""


def _thresholds(size: int, min_support: Any, min_count: Any) -> list[int]:
    """The counts of a sweep, from the easiest to the hardest."""
    shares, counts = (
        listed(min_support, "min_support", [None]),
        listed(min_count, "min_count", [None]),
    )
    found = {options.threshold(size, share, count) for share in shares for count in counts}
    if max(found) > size:
        raise FiwaError(f"no pattern can have a count of {max(found):,} in data of size {size:,}")
    return sorted(found, reverse=True)


def _sweep(
    subject: Subject, chosen: list[Variant], thresholds: list[int], worker: Worker
) -> Iterator[Run]:
    too_slow: dict[int, int] = {}
    with progress_bar("comparing") as report:
        for step, min_count in enumerate(thresholds):
            rows: list[tuple[Variant, Run, Answer | None]] = []
            for number, variant in enumerate(chosen):
                report(step * len(chosen) + number, len(thresholds) * len(chosen))
                fields: dict[str, Any]
                if objection := subject.objection(str(variant.algorithm), min_count):
                    fields = {"status": "unsuited", "note": objection}
                elif number in too_slow:
                    fields = {"status": "skipped", "note": f"timed out at {too_slow[number]:,}"}
                elif (fields := worker.run(variant, min_count)).get("status") == "timeout":
                    too_slow[number] = min_count
                answer = fields.pop("answer", None)
                code = "compiled" if variant.algorithm in COMPILED else "plain"
                rows.append((variant, Run(min_count, *variant[:3], code, **fields), answer))
            yield from _checked(rows)


def _checked(rows: list[tuple[Variant, Run, Answer | None]]) -> Iterator[Run]:
    """The runs of one threshold, each held against the first of fiwa's own that has counts."""
    finished = [(variant, answer) for variant, _, answer in rows if answer is not None]
    finished.sort(key=lambda row: (row[0].algorithm == "boolean", callable(row[0].algorithm)))
    for variant, run, answer in rows:
        if answer is not None:
            first, expected = finished[0]
            wanted = expected.range() if variant.algorithm == "boolean" else expected
            if witness := answer.difference(wanted, first.name):
                run = replace(run, status="disagrees", note=witness)
        yield run


def environment() -> dict[str, dict[str, Any]]:
    """The versions and the machine, for an experiment's metadata."""
    versions = {"fiwa": __version__, "python": platform.python_version()}
    machine = {"platform": platform.platform(), "cores": os.cpu_count()}
    libraries = {name: version(name) for name in ("numpy", "numba")}
    return {"versions": versions | libraries, "machine": machine}
