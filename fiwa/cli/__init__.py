"""The command line. Each command is the object `command` of the module of its name.

`check` is the one exception: it lives beside `verify`.
"""

from __future__ import annotations

import atexit
import gc
import os
from importlib import import_module
from typing import Any, cast

import click

from fiwa import __version__
from fiwa.cli.commands import Group
from fiwa.cli.messages import one_line_errors

COMMANDS = {
    "mine": "Find frequent itemsets.",
    "rules": "Find association rules.",
    "sequences": "Find frequent sequences.",
    "trees": "Find frequent subtrees.",
    "graphs": "Find frequent subgraphs.",
    "utility": "Find high-utility itemsets.",
    "subgroups": "Find where an outcome stands out in a table.",
    "index": "Keep transactions in a file that can be updated and mined.",
    "compare": "Run several algorithms on the same data and measure them.",
    "semirings": "Ask the same data a question in each of several semirings.",
    "explain": "Show Apriori, Eclat or FP-Growth step by step.",
    "draw": "Draw the prefix tree of some data, and its other automata.",
    "verify": "Check the statements of the paper that fiwa implements.",
    "check": "Prove or refute an identity between two rational expressions.",
}


class _Commands(Group):
    """A group that imports a command only to run it, and ends every failure with one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name == "check":
            return cast(click.Command, import_module("fiwa.cli.verify").check)
        return import_module(f"fiwa.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # As NumPy loads, OpenBLAS takes memory for a thread on each core, and ends the process if
        # it gets none. fiwa has no use for them, and idle they would spin on the cores.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # A run touches most memory once, and a virtual machine can be slow to supply a huge page.
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
        gc.set_threshold(100_000)  # Imports leave no garbage, and collecting costs them 10 ms.
        with one_line_errors(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with one_line_errors(ctx):
            return super().invoke(ctx)


@click.group(
    "fiwa",
    cls=_Commands,
    examples=["fiwa mine baskets.csv --min-support 25%", "fiwa rules --help"],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, message="fiwa %(version)s")
def main() -> None:
    """Frequent patterns through semirings, formal series and weighted automata."""
    atexit.register(gc.freeze)  # or Python's last collections take a tenth of a small run
