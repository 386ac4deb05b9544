"""How every command that mines gives its answer: as a count, a screenful or a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any, NamedTuple

import click

from fiwa.cli.messages import say, with_flags
from fiwa.writers.rows import SAVED, choose_format, write_text
from mining.display.preview import how_many
from mining.results.empty import why_empty

SHOWN = 100
"""The most rows that a terminal gets unless a format or a number is asked for."""


class Report(NamedTuple):
    """What --count, --output-format, -o and --top-k ask for."""

    output: str | None
    output_format: str
    only_count: bool
    in_full: bool

    @classmethod
    def of(cls, flags: dict[str, Any], formats: Collection[str], piped: str) -> Report:
        """Take the flags for output out of a command's flags, and check them before the work."""
        count, named, output = map(flags.pop, ("count", "output_format", "output"))
        chosen = choose_format(piped if count else named, output, (*formats, SAVED), piped)
        return cls(output, chosen, count, bool(named or flags.get("top_k")))

    def give(
        self,
        found: Any,
        write: Callable[..., None],
        noun: str,
        condition: str,
        ranking: str = "most frequent",
    ) -> None:
        """Write the answer. A table that was not asked for is cut short, and says so.

        An empty answer says why on standard error, wherever it is written.
        """
        total = found.count()
        if self.output_format == "xlsx":
            from fiwa.writers.workbook import check_sheet_holds

            check_sheet_holds(total, f"{noun}s")
        if self.only_count:
            write_text([f"{Decimal(total):f}\n"], self.output)  # str() has a limit on digits
        elif self.output_format == SAVED:
            found.save(self.output)
        elif self.in_full or self.output_format != "table":
            write(found, self.output, self.output_format)
        elif total:
            write(found, self.output, "table", most=SHOWN)
            if total > SHOWN:
                whole = f"{how_many(total)} {noun}s {condition}"
                advice = "for all, pass --output-format or -o"
                say(f"these are the {SHOWN} {ranking} of {whole}; {advice}")
        if not total:
            why = _in_flags(why_empty(found))
            say(f"there is no such {noun}{f': {why}' if why else f' {condition}'}")


def _in_flags(reason: str) -> str:
    """A reason with flags for its keywords, so that the advice can be pasted."""
    reason = re.sub(r'at_(least|most)=\{"(\w+)": (\S+)\}', r"--at-\1 \2=\3", reason)
    cause, verb, settings = reason.partition("; try ")
    command = click.get_current_context().command
    return with_flags(cause + verb + settings.replace(" and ", " "), command)


def at_count(min_count: int) -> str:
    """The condition of a frequent pattern."""
    return f"with a count of {min_count:,} or more"
