"""`fiwa subgroups`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

from fiwa.cases import observe
from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.messages import say, with_flags
from fiwa.cli.report import Report
from fiwa.subgroups import USUAL_NUMBER, Inquiry, mine_subgroups
from fiwa.writers import figures
from fiwa.writers.subgroups import FORMATS, write_subgroups
from mining.miner.subgroups.standing import DIRECTIONS, MEASURES
from mining.options import TARGETS
from mining.question import ALGORITHMS
from mining.results.subgroups import scoring_of


@commands.command(
    "subgroups",
    "fiwa subgroups customers.csv --outcome left --top-k 5 --max-overlap 0.5",
    "fiwa subgroups customers.csv --outcome left --alpha 0.05 -o significant.csv",
)
@click.argument("file")
@click.option("--outcome", required=True, metavar="COLUMN", help="A column of classes or numbers.")
@click.option(
    "--positive",
    metavar="VALUE",
    help="The class to set against the rest. Of two, by default the one that sorts last.",
)
@options.choice("--measure", MEASURES, "wracc", "What ranks the subgroups.")
@options.choice(
    "--direction", DIRECTIONS, "higher", "How their mean is to differ from the whole's."
)
@click.option(
    "--top-k",
    type=int,
    metavar="K",
    help=f"Only the K best. By default {USUAL_NUMBER}, or with --alpha all.",
)
@click.option(
    "--max-overlap",
    metavar="X",
    help="Skip a subgroup if its Jaccard index with a better one is above X, such as 0.5.",
)
@click.option(
    "--alpha",
    metavar="X",
    help="Only significant subgroups, with a chance of at most X that any of them is false.",
)
@options.thresholds
@click.option(
    "--target",
    type=commands.Choice(TARGETS),
    help="Which patterns to try. By default all, or with --alpha the closed ones.",
)
@options.lengths
@options.constraints
@options.algorithm(ALGORITHMS)
@options.resources
@options.count
@options.answer(FORMATS, "table")
@options.plot("the best subgroups")
@read.options
def command(
    file: str, outcome: str, plot: str | None, reading: dict[str, Any], **search: Any
) -> None:
    """Find where an outcome stands out in the table FILE, or in standard input if FILE is -.

    Each other column gives items such as town=Bath, and a column of numbers is cut at its
    quartiles, unless --layout or --bins says otherwise.
    """
    if plot is not None:
        figures.format_of(plot)
    report = Report.of(search, FORMATS, "table")
    named, inquiry = read.take_constraints(search), Inquiry.of(search)
    asked = {"positive": search["positive"], "needs_class": inquiry.alpha is not None}
    observed = observe(mine_subgroups, file, outcome, reading, **asked)
    assert observed.reading is not None
    how = with_flags(observed.reading.how, click.get_current_context().command)
    items = observed.kind.spelling.items
    sizes = f"{read.counted(len(observed.kind), 'transaction')}, {read.counted(len(items), 'item')}"
    read.announce(file, how, sizes)
    found = inquiry._replace(question=replace(inquiry.question, **named(items))).answer(observed)
    say(scoring_of(found).title(found.count(), "itemset"))
    if plot is not None:
        figures.saved(found.plot(), plot)
    report.give(found, write_subgroups, "subgroup", "that stand out", "best")
