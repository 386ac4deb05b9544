"""The flags for reading data, and the line that says how it was read."""

from __future__ import annotations

import unicodedata
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from fiwa.cli import commands
from fiwa.cli.messages import say, with_flags
from fiwa.cli.options import Decorator, together
from fiwa.readers.dispatch import BATCH, readings
from fiwa.readers.options import LAYOUTS, Options
from fiwa.readers.reading import Reading
from fiwa.readers.text.lines import as_item
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import concatenate
from mining.data.dataset import Dataset
from mining.display.preview import counted as counted
from series.words import Letter


def repeated(flag: str, help: str, metavar: str = "COLUMN") -> Decorator:
    """An option that may be given several times."""
    return click.option(flag, multiple=True, metavar=metavar, help=f"{help}; may be repeated.")


_SKIP = click.option(
    "--skip", type=int, default=0, metavar="N", help="Leave out the first N lines."
)
_ENCODING = click.option(
    "--encoding", metavar="NAME", help="The encoding, if the file is not in UTF-8."
)

text = together(_SKIP, _ENCODING)
"""The keywords that every reader of files has."""

columns = together(
    repeated("--ignore", "A column to leave out"),
    repeated("--missing", "A value that stands for an empty cell", "VALUE"),
    click.option("--header/--no-header", default=None, help="Whether row 1 names the columns."),
)
"""The keywords that say which cells of a table are data."""

table = together(
    click.option("--separator", metavar="TEXT", help="What separates the items in one cell."),
    click.option("--lowercase/--no-lowercase", default=None, help="Put items in lower case."),
    _SKIP,
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option(
        "--delimiter", metavar="CHAR", help="What separates cells: a character, tab or space."
    ),
    _ENCODING,
)
"""The keywords that every reader of tables has."""


def layout(names: Iterable[str]) -> Decorator:
    """--layout."""
    kind = commands.Choice(names)
    return click.option(
        "--layout", type=kind, help="How the file holds its data. Detected if left out."
    )


def _bins(context: click.Context, option: click.Parameter, texts: Any) -> dict[str | None, str]:
    return {column or None: how for column, _, how in (text.rpartition("=") for text in texts)}


_DATASET: Decorator = together(
    layout(LAYOUTS),
    repeated("--id", "The column of transaction ids"),
    repeated("--item", "The column of items"),
    columns,
    click.option(
        "--bins",
        multiple=True,
        metavar="[COLUMN=]HOW",
        callback=_bins,
        help="Turn numbers into ranges: 4 (quantiles), width:4 or edges:18,65; may be repeated.",
    ),
    click.option(
        "--keep-blank/--no-keep-blank",
        default=None,
        help="Whether blank lines are empty transactions. By default they are left out.",
    ),
    table,
)


def options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The flags of `fiwa.read`. The command gets those that are set as one dict, `reading`."""

    @wraps(command)
    def bundled(*args: Any, **flags: Any) -> Any:
        given = {field.name: flags.pop(field.name) for field in fields(Options)}
        reading = {name: given[name] for name in Options.of(**given).given()}
        return command(*args, reading=reading, **flags)

    return _DATASET(bundled)


def read_dataset(file: str, reading: dict[str, Any]) -> Dataset:
    """The transactions in a file, after one line on standard error that says how it was read."""
    return read_whole(file, reading).dataset


def read_whole(file: str, reading: dict[str, Any]) -> Reading:
    """The same, with what they were read from."""
    [whole] = _announced(file, reading, None)
    return whole


def read_datasets(files: Sequence[str], reading: dict[str, Any]) -> Dataset:
    """The transactions in one or more files, with a line for each file."""
    if len(files) == 1:
        return read_dataset(files[0], reading)
    check_once(files)
    first = read_dataset(files[0], reading)
    alike = reading | {"bins": first.bins} if first.bins else reading
    parts = [first.to_arrays(), *(read_dataset(file, alike).to_arrays() for file in files[1:])]
    return Dataset.from_arrays(*concatenate(parts))


def check_once(files: Sequence[str]) -> None:
    """Refuse a second -, which would be read as an empty file."""
    if files.count("-") > 1:
        raise FiwaError("standard input can be read only once")


def stream_datasets(file: str, reading: dict[str, Any]) -> Iterator[Dataset]:
    """The transactions in a file, a batch at a time, and then the line on how it was read."""
    return (part.dataset for part in _announced(file, reading, BATCH))


def _announced(file: str, reading: dict[str, Any], batch: int | None) -> Iterator[Reading]:
    parts = readings(file, Options.of(**reading), batch)
    first, warned, size, blank, items = None, "", 0, 0, set[object]()
    command = click.get_current_context().command
    while True:
        with warnings.catch_warnings(record=True) as caught:
            part = next(parts, None)
        warned += "".join(f"; {with_flags(str(warning.message), command)}" for warning in caught)
        if part is None:
            break
        first, size, blank = first or part, size + len(part.dataset), blank + part.blank
        items.update(part.dataset.items)
        yield part
    how = with_flags(first._replace(blank=blank).how, command) if first else ""
    announce(file, how, f"{counted(size, 'transaction')}, {counted(len(items), 'item')}{warned}")


def announce(file: str, how: str, found: str) -> None:
    """The line on standard error that says how a file was read."""
    say(f"read {'standard input' if file == '-' else file} as {how}: {found}")


def take_items(
    flags: dict[str, Any], names: Iterable[str]
) -> Callable[[Collection[Letter]], dict[str, Any]]:
    """Take out some flags that name items. Given the data's items, the answer has those set."""
    named = {name: texts for name in names if (texts := flags.pop(name, None))}
    return lambda items: {name: [item(text, items) for text in named[name]] for name in named}


def take_constraints(flags: dict[str, Any]) -> Callable[[Collection[Letter]], dict[str, Any]]:
    """Take the constraints out of some flags. Given the data's items, the answer has them."""
    named = take_items(flags, ("containing", "excluding"))
    others = {}
    if (text := flags.pop("matching", None)) is not None:
        from semiring.instances.basic import BOOLEAN
        from series.expression import Expression

        others["matching"] = unicodedata.normalize("NFC", text)
        Expression.parse(others["matching"], BOOLEAN)  # A slip is reported before a file is read.
    return lambda items: others | named(items)


def item(text: str, items: Collection[Letter]) -> Letter:
    """A flag's item as the readers would give it: with composed accents, and in FIMI a number."""
    text = unicodedata.normalize("NFC", text.strip())
    return as_item(text) if text not in items and as_item(text) in items else text
