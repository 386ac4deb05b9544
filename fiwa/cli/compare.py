"""`fiwa compare`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli import sequences as ordered
from fiwa.comparison.experiment import compare, title_of
from fiwa.comparison.semirings import NAMES
from fiwa.comparison.subjects import ALL_ORDERS
from fiwa.writers.figures import format_of
from fiwa.writers.rows import choose_format, write_text
from fiwa_runtime.errors import FiwaError
from mining.data import synthetic as generators
from mining.data.dataset import Dataset

FORMATS = ("table", "csv", "json")

GENERATORS: dict[str, Callable[[int, int], Dataset]] = {
    "quest": lambda size, seed: generators.generate_quest(size, seed=seed),
    "dense": lambda size, seed: generators.generate_dense(size, seed=seed),
    "exponential": lambda size, _: generators.generate_exponential(size),
}


def _several(*names: str, metavar: str, help: str, convert: Any = str) -> options.Decorator:
    """An option that may be repeated or hold commas. The command gets a list, or None."""

    def split(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
        return [convert(part.strip()) for text in given for part in text.split(",")] or None

    return click.option(*names, multiple=True, metavar=metavar, help=help, callback=split)


def _count(text: str) -> int:
    """A count of a sweep. A 0 in front is refused, since 1,000 would be the two counts 1 and 0."""
    if not (text.isascii() and text.isdigit() and len(text) < 19) or text.startswith("0"):
        raise click.BadParameter(f"{text!r} is not a count from 1 up, written in plain digits.")
    return int(text)


@commands.command(
    "compare", "fiwa compare paper.dat --min-count 3 --algorithm apriori,eclat,fpgrowth"
)
@click.argument("file", required=False)
@_several(
    "--min-support", metavar="X,...", help="Minimum support, as a share; give several for a sweep."
)
@_several("--min-count", metavar="N,...", convert=_count, help="The minimum as a count instead.")
@_several(
    *("--algorithm", "algorithms"),
    metavar="A,...",
    convert=options.defined,
    help="Such as apriori,eclat, or your own as FILE.py:NAME. By default all that suit the data.",
)
@_several(
    *("--semiring", "semirings"),
    metavar="K,...",
    help=f"Semirings, for the algorithms that take one: {', '.join(NAMES)}.",
)
@_several(
    "--order", "orders", metavar="O,...", help=f"Orders of the items: {', '.join(ALL_ORDERS)}."
)
@options.target
@options.max_len
@click.option(
    "--time-limit",
    default=10.0,
    show_default=True,
    metavar="S",
    help="Seconds allowed for each run.",
)
@click.option(
    "--threads", default=1, show_default=True, metavar="N", help="Threads for compiled code."
)
@click.option(
    "--seed", default=0, show_default=True, metavar="N", help="The seed of all that is random."
)
@click.option(
    "--generate", type=commands.Choice(GENERATORS), help="Generate data in place of a FILE."
)
@click.option("--size", type=int, metavar="N", help="How many transactions to generate.")
@ordered.optional
@options.plot("the results")
@options.output(FORMATS, "table")
@read.options
def command(
    file: str | None,
    reading: dict[str, Any],
    generate: str | None,
    size: int | None,
    sequences: bool,
    plot: str | None,
    output_format: str | None,
    output: str | None,
    **experiment: Any,
) -> None:
    """Run several algorithms on FILE, check that they agree, and measure them.

    The status is 1 if answers disagree or an algorithm fails. A run that times out is only a row.
    """
    chosen = choose_format(output_format, output, FORMATS, "table")
    if plot is not None:
        format_of(plot)
    times = ordered.take_times(experiment)
    data: Any
    if file is not None and generate is None and size is None:
        data = ordered.read_either(file, reading, sequences, times)
    elif generate is not None and size is not None and not (file or reading or sequences or times):
        data = GENERATORS[generate](size, experiment["seed"])
    else:
        raise click.UsageError("Pass either a FILE, or --generate and --size.")
    runs = compare(data, title=title_of(file, None), **experiment)
    text = {"table": lambda: f"{runs}\n", "csv": runs.to_csv, "json": runs.to_json}[chosen]()
    write_text([text], output)
    if plot is not None:
        runs.plot(plot)
    for run in runs:
        if run.status in ("disagrees", "error"):
            verb = "disagrees" if run.status == "disagrees" else "failed"
            raise FiwaError(f"{run.algorithm} {verb} at a count of {run.min_count:,}: {run.note}")
