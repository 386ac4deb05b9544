"""`fiwa sequences`."""

from __future__ import annotations

from functools import partial
from inspect import signature
from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.report import Report, at_count
from fiwa.cli.rules import condition_flags, take_named, tell_of_tests
from fiwa.readers.events.sequences import LAYOUTS, read_sequences, sequence_reading
from fiwa.readers.events.times import DATE_ORDERS
from fiwa.readers.reading import noted
from fiwa.sequences import mine_sequences
from fiwa.writers.ordered import SEQUENCE_FORMATS, write_sequence_rules, write_sequences
from mining.data.dataset import Dataset
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.realizations.catalogue import REALIZATIONS
from mining.kinds.sequences.rules import MEASURES
from mining.rules.conditions import KEYWORDS
from mining.rules.measures import ADJUSTED

gaps = options.together(
    click.option("--min-gap", type=int, metavar="N", help="Least step from one event to the next."),
    click.option("--max-gap", type=int, metavar="N", help="Greatest step; 1 for adjacent events."),
)

dates = options.together(
    click.option(
        "--date-order", type=commands.Choice(DATE_ORDERS), help="For dates like 01/02/2024."
    ),
    click.option("--time-format", metavar="PATTERN", help="For other times, such as %Y%m%d."),
)

_TIMES = options.together(
    read.repeated("--time", "Puts the rows of a log of sequences in order"),
    click.option("--row-order", is_flag=True, help="Take a log's rows as they come, not by time."),
    dates,
)

optional = options.together(
    click.option("--sequences", is_flag=True, help="FILE holds sequences."), gaps, _TIMES
)
"""For a command that takes transactions or sequences: see `take_times` and `read_either`."""

_ENDS = ("starting_with", "ending_with")
_RULES = {name: name for name in (*KEYWORDS, "correction")} | {
    "max_rules": "top_k",
    "sort_by": "by",
}
"""The keyword of `rules` that each flag stands for."""

_UNSHARED = ("layout", "keep_blank")
"""The flags for reading transactions that do not apply to sequences."""

_READING = options.together(
    read.layout(LAYOUTS),
    read.repeated("--id", "Tells a log's sequences apart"),
    read.repeated("--item", "Holds the items"),
    _TIMES,
    click.option("--events/--no-events", default=None, help="Sequences of events, or of items."),
    read.columns,
    read.table,
)


def _time(flag: str, help: str) -> options.Decorator:
    return click.option(flag, metavar="TIME", help=help)


def _end(flag: str, help: str) -> options.Decorator:
    return click.option(flag, multiple=True, metavar="ITEM", help=help)


@commands.command(
    "sequences",
    "fiwa sequences sequences.spmf --min-count 2 --target maximal",
    "fiwa sequences visits.csv --id visitor --time when --item page\n"
    "--date-order dmy --min-support 50% --max-time-gap 30min",
    "fiwa sequences sequences.spmf --min-count 2 --min-confidence 0.6",
)
@click.argument("file")
@options.thresholds
@options.top_k
@options.target
@options.lengths
@options.constraints
@gaps
@_time("--min-time-gap", "Least time from one event to the next: 5, or 10min for dates.")
@_time("--max-time-gap", "Greatest time from one event to the next.")
@_time("--max-span", "Greatest time from a pattern's first event to its last.")
@_end("--starting-with", "The first event holds this item; repeat for those after it.")
@_end("--ending-with", "The last event holds this item; repeat for the last few, in order.")
@click.option("--min-confidence", metavar="X", help="Write rules, at least this confident.")
@condition_flags
@click.option("--max-rules", type=int, metavar="K", help="Write the K best rules by --sort-by.")
@click.option(
    "--sort-by",
    type=commands.Choice((*MEASURES, ADJUSTED)),
    metavar="MEASURE",
    help="Ranks the rules.",
)
@options.algorithm(REALIZATIONS)
@options.resources
@options.count
@options.answer(SEQUENCE_FORMATS, "spmf")
@_READING
def command(file: str, **flags: Any) -> None:
    """Find the frequent sequences of FILE, or of standard input if FILE is -.

    FILE is in SPMF's format, has a sequence a line, or is an event log: a table of id, time and
    item.
    """
    report = Report.of(flags, SEQUENCE_FORMATS, "spmf")
    reading = {
        name: flags.pop(name) for name in signature(read_sequences).parameters & flags.keys()
    }
    ends = [name for name in _ENDS if flags[name]]
    named_ends = read.take_items(flags, _ENDS)
    given = {name: flags.pop(name) for name in _RULES if name in flags}
    given = {name: x for name, x in given.items() if x is not False and x not in (None, (), {})}
    if ends and flags["top_k"]:
        raise click.UsageError(f"{options.flag(min(ends))} needs a threshold, and not --top-k.")
    if given and not given.keys() & {"min_confidence", "max_rules", "alpha"}:
        raise click.UsageError(f"{options.flag(min(given))} goes with --min-confidence.")
    rules = {_RULES[name]: value for name, value in given.items()}
    sides = take_named(rules)
    wanted = read.take_constraints(flags)
    nothing = mine_sequences([], **flags)  # a wrong flag is reported before a long file is read
    if rules:
        nothing.rules(**rules)
    data = _read_file(file, **reading)
    patterns = mine_sequences(data, **flags, **wanted(data.items))
    if ends:
        patterns = patterns.filter(**named_ends(data.items))
    condition = at_count(patterns.min_count)
    if rules:
        found = patterns.rules(**rules, **sides(data.items), max_memory=flags["max_memory"])
        write = partial(write_sequence_rules, sort_by=(by := rules.get("by")))
        tell_of_tests(found)
        report.give(found, write, "rule", condition, f"best by {by}" if by else "most confident")
    else:
        report.give(patterns, write_sequences, "sequence", condition)


def take_times(flags: dict[str, Any]) -> dict[str, Any]:
    """Take the flags on a log's times out of a command's flags, and give those that are set."""
    names = ("time", "row_order", "date_order", "time_format")
    return {name: value for name in names if (value := flags.pop(name))}


def read_either(
    file: str, reading: dict[str, Any], sequences: bool, times: dict[str, Any]
) -> Dataset | SequenceDataset:
    """The transactions in a file or, with --sequences, its sequences."""
    if not sequences:
        if times:
            raise click.UsageError(f"{options.flag(min(times))} goes with --sequences.")
        return read.read_dataset(file, reading)
    if unsuited := [name for name in reading if name in _UNSHARED]:
        raise click.UsageError(f"{options.flag(unsuited[0])} does not go with --sequences.")
    return _read_file(file, **reading, **times)


def _read_file(file: str, **reading: Any) -> SequenceDataset:
    sequences, notes = sequence_reading(file, **reading)
    sizes = f"{read.counted(len(sequences), 'sequence')}, "
    sizes += read.counted(len(sequences.items), "item")
    how = noted(f"sequences of {'events' if sequences.has_events else 'items'}", notes)
    read.announce(file, how, sizes)
    return sequences
