"""`fiwa utility`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.report import Report
from fiwa.readers.text.weighted import read_utility
from fiwa.weighted import mine_utility
from fiwa.writers.utility import FORMATS, write_utility


@commands.command("utility", "fiwa utility utilities.txt --min-utility 20")
@click.argument("file")
@click.option("--min-utility", metavar="N", help="Least utility in all the data.")
@click.option("--top-k", type=int, metavar="K", help="Only the K of greatest utility.")
@options.lengths
@options.resources
@options.count
@options.output(FORMATS, "spmf")
@read.text
def command(file: str, skip: int, encoding: str | None, **search: Any) -> None:
    """Find the high-utility itemsets of FILE, or of standard input if FILE is -.

    FILE is in SPMF's format: a line such as 3 1 4:8:1 5 2 has a transaction's items, their total
    utility, and the utility of each. Utilities may be negative.
    """
    report = Report.of(search, FORMATS, "spmf")
    mine_utility([], **search)  # a wrong flag is reported before a long file is read
    data = read_utility(file, skip=skip, encoding=encoding)
    items = read.counted(len(set().union(*data)), "item")
    read.announce(file, "SPMF utilities", f"{read.counted(len(data), 'transaction')}, {items}")
    least = search["min_utility"]
    condition = "with a utility above 0" if least is None else f"with a utility of {least} or more"
    report.give(mine_utility(data, **search), write_utility, "itemset", condition, "best")
