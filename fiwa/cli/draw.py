"""`fiwa draw`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.teaching.figures import FIGURES, FORMATS, MAX_STATES, Figures, render
from fiwa_runtime.destination import check_writable, is_standard, is_terminal, open_output
from mining.data.alphabet import ORDERS

SUFFIXES = {".tex": "tikz", ".gv": "dot"} | {f".{name}": name for name in FORMATS}


@commands.command("draw", "fiwa draw paper.dat --figure minimal --min-count 3 -o minimal.svg")
@click.argument("file")
@options.choice(
    "--figure",
    FIGURES,
    "pwa",
    "The automaton. pwa, the prefixial weighted automaton, is the "
    "prefix tree; the first three are the paper's Figures 1 to 3.",
)
@click.option(
    "--split",
    type=int,
    metavar="N",
    help="For merge: merge the first N transactions with the rest. By default half.",
)
@options.thresholds
@options.choice("--order", ORDERS, "sorted", "The item order.")
@click.option(
    "--max-states",
    default=MAX_STATES,
    show_default=True,
    metavar="N",
    help="Refuse a larger automaton.",
)
@click.option(
    "--output-format",
    type=commands.Choice(FORMATS),
    help="By default what -o's suffix says, or svg.",
)
@options.output_file
@read.options
def command(
    file: str,
    reading: dict[str, Any],
    figure: str,
    split: int | None,
    order: str,
    max_states: int,
    output_format: str | None,
    output: str | None,
    **threshold: Any,
) -> None:
    """Draw an automaton of the transactions in FILE.

    The deterministic and minimal automata accept every itemset that occurs, or with a
    threshold the frequent ones, and weigh each by its count.
    """
    takes_threshold = figure in ("deterministic", "minimal")
    if split is not None and figure != "merge":
        raise click.UsageError("--split is for --figure merge")
    if not takes_threshold and any(value is not None for value in threshold.values()):
        raise click.UsageError("a threshold is for --figure deterministic or minimal")
    image_format = output_format or _format_of(output)
    if image_format == "png" and is_terminal(output):
        raise click.UsageError("a PNG image needs a file: pass -o")
    check_writable(output)
    figures = Figures(read.read_dataset(file, reading), order, max_states)
    arguments = threshold if takes_threshold else {"split": split} if figure == "merge" else {}
    image = render(getattr(figures, figure)(**arguments), image_format)
    with open_output(output) as destination:
        destination.write(image)


def _format_of(output: str | None) -> str:
    suffix = "" if output is None or is_standard(output) else Path(output).suffix.lower()
    if suffix and suffix not in SUFFIXES:
        known = ", ".join(sorted(SUFFIXES))
        raise click.UsageError(f"{suffix} is not one of {known}: change it or pass --output-format")
    return SUFFIXES.get(suffix, "svg")
