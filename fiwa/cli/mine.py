"""`fiwa mine`."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import click

from fiwa.api import mine
from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.messages import say
from fiwa.cli.reading import counted
from fiwa.cli.report import Report, at_count
from fiwa.writers import itemsets
from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import ORDERS
from mining.data.dataset import Dataset
from mining.kinds.itemsets.kind import ALGORITHMS
from mining.kinds.itemsets.patterns import Patterns
from mining.question import Question
from mining.results.empty import why_empty


@commands.command(
    "mine",
    "fiwa mine baskets.csv --min-support 25%",
    "fiwa mine sales.csv --id order --item product --top-k 5 -o itemsets.csv",
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.thresholds
@options.top_k
@options.target
@options.lengths
@options.constraints
@options.algorithm(ALGORITHMS)
@options.choice(
    "--order", ORDERS, "frequency", "The order of the items. It changes the work, never the answer."
)
@options.resources
@options.count
@options.answer(itemsets.FORMATS, "fimi")
@options.plot("the most frequent items")
@click.option("--scheduler", metavar="ADDRESS", help="Mine on this Dask cluster.")
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Mine on a local Dask cluster of N processes.",
)
@click.option(
    "--parquet-folder",
    metavar="FOLDER",
    help="Have the workers write the itemsets here, as Parquet.",
)
@read.options
def command(
    files: tuple[str, ...],
    scheduler: str | None,
    workers: int | None,
    parquet_folder: str | None,
    plot: str | None,
    reading: dict[str, Any],
    **search: Any,
) -> None:
    """Find the frequent itemsets of one FILE or of several together; - is standard input."""
    cluster = workers if scheduler is None else scheduler
    if scheduler is not None and workers is not None:
        raise click.UsageError("pass --scheduler or --workers, not both.")
    if parquet_folder is not None:
        if cluster is None:
            raise click.UsageError("--parquet-folder needs --scheduler or --workers.")
        for name in ("top_k", "count", "output", "output_format"):
            if search[name]:
                raise click.UsageError(f"--parquet-folder cannot go with {options.flag(name)}.")
    if plot is not None:
        from fiwa.writers.figures import format_of

        if cluster is not None:
            raise click.UsageError("--plot cannot go with --scheduler or --workers.")
        format_of(plot)
    report = Report.of(search, itemsets.FORMATS, "fimi")
    named = read.take_constraints(search)
    mine(Dataset([]), **search)  # a wrong flag is reported before a long file is read
    patterns: Patterns | None
    if cluster is None:
        dataset = read.read_datasets(files, reading)
        if plot is not None:
            from fiwa.writers.figures import saved

            saved(dataset.plot(), plot)
        patterns = mine(dataset, **search, **named(dataset.items))
    else:
        patterns = _on_cluster(cluster, files, reading, Question(**search), named, parquet_folder)
    if patterns is None:
        return  # the workers have written it
    if search["algorithm"] == "boolean":
        say("with --algorithm boolean a count is a truth value: 1 says that the itemset occurs")
    report.give(patterns, itemsets.write_itemsets, "itemset", at_count(patterns.min_count))


def _on_cluster(
    cluster: str | int,
    files: Any,
    reading: dict[str, Any],
    question: Question,
    named: Callable[[Collection[Any]], dict[str, Any]],
    folder: str | None,
) -> Patterns | None:
    """Mine at a scheduler's address or on so many workers. Only this loads Dask."""
    from fiwa.cluster import api, connect
    from fiwa.cluster.job import Job

    def start() -> Job:
        if not client.nthreads():
            say("the scheduler has no workers: waiting for one")
        job = Job(files, client, reading)
        sizes = f"{counted(job.size, 'transaction')}, {counted(len(job.supports), 'item')}"
        layouts = sorted(job.layouts) or ["no items"]
        say(f"the workers read {' and '.join(layouts[:3])}{' …' * (len(layouts) > 3)}: {sizes}")
        return job

    if "-" in files:
        raise FiwaError("workers cannot read standard input: pass files")
    if folder is not None and (given := named(())):
        raise click.UsageError(f"{options.flag(min(given))} needs the result in one place: use -o.")
    api.check_for_cluster(question)
    connected: Any = connect.remote_client if isinstance(cluster, str) else connect.local_client
    with connected(cluster) as client:
        if folder is None:
            job = start()
            patterns: Patterns = job.mine(replace(question, **named(job.supports)))
            why_empty(patterns)  # while the workers are there to find out
            return patterns
        total = api.write_on_cluster(start, folder, question)
    say(f"wrote {counted(total, 'itemset')} to {folder}")
    return None
