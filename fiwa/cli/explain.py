"""`fiwa explain`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import options
from fiwa.cli import reading as read
from fiwa.cli import sequences as ordered
from fiwa.teaching.explanation import MAX_STEPS, explain
from fiwa.teaching.narrators import NARRATORS, SEQUENCE_NARRATORS
from fiwa.teaching.page import require_few_transactions
from fiwa.writers.destination import check_writable, is_terminal
from fiwa.writers.rows import write_text
from mining.data.alphabet import ORDERS


@click.command("explain")
@click.argument("file")
@options.thresholds
@click.option(
    "--algorithm",
    type=click.Choice([*NARRATORS, *SEQUENCE_NARRATORS]),
    help="By default wafi, the paper's own, or for sequences prefixspan.",
)
@options.choice("--order", ORDERS, "sorted", "The item order.")
@options.max_len
@click.option("--max-steps", default=MAX_STEPS, show_default=True, metavar="N", help="Refuse more.")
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
    html: str | None,
    output: str | None,
    **search: Any,
) -> None:
    """Trace Discover-FI on FILE, step by step, in the terms of one algorithm."""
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
    explanation = explain(data, **search)
    write_text([explanation.to_html() if as_page else f"{explanation}\n"], output)
