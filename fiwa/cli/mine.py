"""`fiwa mine`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.api import mine
from fiwa.cli import cluster as clusters
from fiwa.cli import options
from fiwa.cli import reading as read
from fiwa.cli.messages import say
from fiwa.cli.report import Report, at_count
from fiwa.writers import itemsets
from mining.data.alphabet import ORDERS
from mining.data.dataset import Dataset
from mining.itemsets.miner import ALGORITHMS


@click.command("mine")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.thresholds
@options.top_k
@options.target
@options.lengths
@options.algorithm(ALGORITHMS)
@options.choice("--order", ORDERS, "frequency", "The item order; it changes only the work.")
@options.resources
@options.count
@options.output(itemsets.FORMATS, "fimi")
@clusters.options
@read.options
def command(
    files: tuple[str, ...],
    cluster: clusters.Cluster | None,
    reading: dict[str, Any],
    **search: Any,
) -> None:
    """Find the frequent itemsets of one FILE or of several together; - is standard input."""
    report = Report.of(search, itemsets.FORMATS, "fimi")
    mine(Dataset([]), **search)  # a wrong flag is reported before a long file is read
    if cluster is None:
        patterns = mine(read.read_datasets(files, reading), **search)
    elif (found := cluster.mine(files, reading, **search)) is None:
        return  # the workers have written it
    else:
        patterns = found
    if search["algorithm"] == "boolean":
        say("with --algorithm boolean a count is a truth value: 1 says that the itemset occurs")
    report.give(patterns, itemsets.write_itemsets, "itemset", at_count(patterns.min_count))
