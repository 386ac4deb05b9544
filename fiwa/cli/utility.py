"""`fiwa utility`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.report import Report
from fiwa.readers.columns import Columns, Formula, set_apart
from fiwa.readers.text.weighted import read_utility
from fiwa.weighted import mine_utility
from fiwa.writers.utility import FORMATS, write_utility
from mining.question import ALGORITHMS
from series.words import Letter


@commands.command(
    "utility",
    "fiwa utility utilities.txt --min-utility 20",
    "fiwa utility sales.csv --id order --item product\n--item-weights 'quantity*price' --top-k 5",
)
@click.argument("file")
@click.option("--min-utility", metavar="N", help="Least utility in all the data.")
@click.option("--top-k", type=int, metavar="K", help="Only the K of greatest utility.")
@options.thresholds
@options.target
@options.lengths
@options.constraints
@options.algorithm(ALGORITHMS)
@options.resources
@options.count
@options.answer(FORMATS, "spmf")
@click.option(
    "--item-weights",
    metavar="COLUMNS",
    help="The utility of a table's row: a column, or a product such as 'quantity*price'.",
)
@read.options
def command(file: str, item_weights: str | None, reading: dict[str, Any], **search: Any) -> None:
    """Find the high-utility itemsets of FILE, or of standard input if FILE is -.

    With --item-weights, FILE is a table with a row for each item of an order, and the rows of an
    item that an order repeats add up. Otherwise it is in SPMF's format: a line such as
    3 1 4:8:1 5 2 has a transaction's items, their total utility, and the utility of each.
    Utilities may be negative.
    """
    report = Report.of(search, FORMATS, "spmf")
    named = read.take_constraints(search)
    mine_utility([], **search)  # a wrong flag is reported before a long file is read
    if item_weights is None:
        rows = _read_spmf(file, reading)
        found = mine_utility(rows, **search, **named(set[Letter]().union(*rows)))
    else:
        formula = Formula.parse(item_weights)
        whole = read.read_whole(file, set_apart(reading, [formula]))
        utilities = Columns(whole, bool(reading.get("lowercase")), None, None).utilities(formula)
        search |= named(whole.dataset.items)
        found = mine_utility(whole.dataset, item_weights=utilities, **search)
    least = search["min_utility"]
    condition = "with a utility above 0" if least is None else f"with a utility of {least} or more"
    report.give(found, write_utility, "itemset", condition, "best")


def _read_spmf(file: str, reading: dict[str, Any]) -> list[dict[Letter, float]]:
    if for_tables := [name for name in reading if name not in ("skip", "encoding")]:
        raise click.UsageError(
            f"{options.flag(for_tables[0])} is for a table, which needs --item-weights to name "
            "the columns of its utilities."
        )
    data = read_utility(file, **reading)
    items = read.counted(len(set().union(*data)), "item")
    read.announce(file, "SPMF utilities", f"{read.counted(len(data), 'transaction')}, {items}")
    return data
