"""`fiwa explain`."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli import sequences as ordered
from fiwa.teaching.explanation import MAX_STEPS, explain
from fiwa.teaching.narrators import NARRATORS, SEQUENCE_NARRATORS
from fiwa.teaching.notation import NOTATIONS
from fiwa.teaching.page.room import require_few_transactions
from fiwa.teaching.weighing import WEIGHINGS
from fiwa.writers.rows import write_text
from fiwa_runtime.destination import check_writable, is_terminal
from mining.data.alphabet import ORDERS, Order
from mining.data.encoding import sorted_codes
from semiring.text.names import respelt
from series.words import Letter


class _AnyOrder(click.types.StringParamType):
    """Any text beside the choices, since only the data can tell whether it lists items."""

    name, choices = "order", ORDERS


@commands.command(
    "explain",
    "fiwa explain allelectronics.csv --min-count 2 --algorithm apriori",
    "fiwa explain allelectronics.csv --semiring tropical",
    "fiwa explain allelectronics.csv --min-count 2 --html lesson.html",
)
@click.argument("file")
@options.thresholds
@click.option(
    "--algorithm",
    type=commands.Choice([*NARRATORS, *SEQUENCE_NARRATORS]),
    help="By default wafi, the paper's weighted-automaton miner, or for sequences prefixspan.",
)
@click.option(
    "--semiring",
    type=commands.Choice(WEIGHINGS),
    help="Find each itemset's count, whether it occurs, its first day (a day for each "
    "transaction), or its TID set. The second and third need no threshold.",
)
@click.option(
    "--order",
    type=_AnyOrder(),
    multiple=True,
    help="The item order: sorted, frequency, given, or the first items, as in I2,I1,I3. "
    "Write fpgrowth=ORDER for one algorithm. By default sorted, but frequency for the page's "
    "FP-Growth.",
)
@options.choice("--notation", NOTATIONS, "textbook", "Whose words and symbols to use.")
@options.max_len
@click.option(
    "--max-steps", default=MAX_STEPS, show_default=True, metavar="N", help="Refuse a longer trace."
)
@ordered.optional
@click.option(
    "--html",
    is_flag=False,
    flag_value="",
    metavar="[PAGE]",
    help="Write a page to step through in a browser: to PAGE, -o or standard output.",
)
@options.output_file
@read.options
def command(
    file: str,
    reading: dict[str, Any],
    sequences: bool,
    order: tuple[str, ...],
    html: str | None,
    output: str | None,
    **search: Any,
) -> None:
    """Show step by step how an algorithm mines FILE, as text or as a page for a browser."""
    if html and output:
        raise click.UsageError("name the page once: after --html or after -o")
    output = html or output
    as_page = html is not None or (output or "").lower().endswith((".html", ".htm"))
    if as_page and is_terminal(output):
        raise click.UsageError("the page needs a file, as in --html steps.html")
    check_writable(output)
    sequences = sequences or search["algorithm"] in SEQUENCE_NARRATORS
    data = ordered.read_either(file, reading, sequences, ordered.take_times(search))
    if as_page and not sequences:
        require_few_transactions(len(data))
    explanation = explain(data, order=_orders(order, data.items), **search)
    write_text([explanation.to_html() if as_page else f"{explanation}\n"], output)


def _orders(texts: Iterable[str], items: tuple[Letter, ...]) -> dict[str, Order]:
    """Each ALGORITHM=ORDER, over any ORDER that is for all."""
    general: dict[str, Order] = {}
    particular: dict[str, Order] = {}
    for text in texts:
        name, equals, rest = text.partition("=")
        if equals and (name := respelt(name, NARRATORS)) in NARRATORS:
            particular[name] = _order(rest, items)
        else:
            general = dict.fromkeys(NARRATORS, _order(text, items))
    return general | particular


def _order(text: str, items: tuple[Letter, ...]) -> Order:
    """A named order, or the items listed and then the rest, sorted."""
    if text in ORDERS:
        return text
    rest = {str(items[code]): items[code] for code in sorted_codes(items)}
    if text not in rest and (named := respelt(text, ORDERS)) in ORDERS:
        return named
    first = []
    for name in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) or [""]:
        if name not in rest:
            fault = "is listed twice" if name in map(str, items) else "is not an item of the data"
            raise click.UsageError(
                f"--order takes {', '.join(ORDERS)} or a list of items, each perhaps after "
                f"ALGORITHM=, and {name!r} {fault}"
            )
        first.append(rest.pop(name))
    return [*first, *rest.values()]
