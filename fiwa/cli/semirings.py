"""`fiwa semirings`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.sequences import dates
from fiwa.comparison.experiment import title_of
from fiwa.comparison.study.asking import SEMIRINGS, Ask
from fiwa.comparison.study.experiment import about, compare_semirings
from fiwa.comparison.study.report import TABLES
from fiwa.readers.columns import Columns, set_apart
from fiwa.readers.events.times import check_time_options
from fiwa.writers.figures import format_of
from fiwa.writers.rows import choose_format, write_text

FORMATS = ("table", "csv", "json", "latex")


def _asks(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[Ask]:
    asks = [Ask.parse(text, options.defined) for text in given]
    if len({ask.name for ask in asks}) < len(asks):
        raise click.BadParameter("two questions have one name: start each with 'NAME: '.")
    return asks


def _whole(flag: str, default: int, help: str, least: int = 1) -> options.Decorator:
    kind = click.IntRange(least)
    return click.option(flag, type=kind, default=default, show_default=True, metavar="N", help=help)


@commands.command(
    "semirings",
    "fiwa semirings sales.csv --id order --item product\n"
    "--ask 'support: counting min=2'\n"
    "--ask 'first: tropical weights=min(time) top_k=5'\n"
    "--ask 'revenue: utility item_weights=sum(quantity*price) min=10'",
    epilog=f"SEMIRING is one of {', '.join(SEMIRINGS)}, or FILE.py:NAME.",
)
@click.argument("file")
@click.option("--ask", "asks", multiple=True, required=True, callback=_asks, metavar="QUESTION",
              help="A question; may be repeated.")  # fmt: skip
@_whole("--top-k", 20, "Keep the N best, where a question does not say what to keep.")
@options.lengths
@_whole("--shown", 5, "How many of each answer's best itemsets to list.")
@_whole("--repeats", 5, "Timed runs of each question.")
@_whole("--max-operations", 1_000_000, "Give up counting operations after so many.", least=0)
@_whole("--threads", 1, "Threads for compiled code.")
@_whole("--seed", 0, "The seed of the samples of large answers.", least=0)
@click.option("--title", metavar="TEXT", help="What the output calls the data.")
@options.plot("the results")
@options.choice("--table", TABLES, "itemsets", "The table to write as CSV.")
@options.output(FORMATS, "table")
@dates
@read.options
def command(file: str, reading: dict[str, Any], asks: list[Ask], **flags: Any) -> None:
    """Ask FILE a question in each of several semirings, and compare the answers.

    A question is 'NAME: SEMIRING KEY=VALUE ...'. weights= and item_weights= name a column, or a
    product of columns; sum(), min() or max() joins the rows of a transaction, or of an item that it
    repeats. min=, max=, top_k=, min_len= and max_len= choose the answer.
    """
    output, plot, table = map(flags.pop, ("output", "plot", "table"))
    chosen = choose_format(flags.pop("output_format"), output, FORMATS, "table")
    if plot is not None:
        format_of(plot)
    check_time_options(*(times := (flags.pop("date_order"), flags.pop("time_format"))))
    reading = set_apart(reading, [formula for ask in asks for formula in ask.formulas.values()])
    columns = Columns(read.read_whole(file, reading), bool(reading.get("lowercase")), *times)
    top_k, lengths = flags.pop("top_k"), {key: flags.pop(key) for key in ("min_len", "max_len")}
    questions = {}
    for ask in asks:
        with about(ask.name):
            questions[ask.name] = ask.question(columns, top_k, lengths)
    flags["title"] = title_of(file, flags["title"])
    study = compare_semirings(columns.dataset, questions, **flags)
    writers = {"csv": lambda: study.to_csv(table), "json": study.to_json, "latex": study.to_latex}
    write_text([writers.get(chosen, lambda: f"{study}\n")()], output)
    if plot is not None:
        study.plot(plot)
