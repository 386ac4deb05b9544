"""`fiwa index`."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.messages import say
from fiwa.index import files
from fiwa.index.index import Index
from fiwa.writers.rows import write_text
from fiwa.writers.same_file import check_apart
from fiwa_runtime.frame import INDEX, real_path
from mining.data.dataset import Dataset

_BUILD = "fiwa index build baskets.csv -o shop.fiwa"

_index = click.argument("path", metavar="INDEX")
_sources = click.argument("sources", metavar="FILE...", nargs=-1, required=True)
_output = click.option(
    "-o",
    "--output",
    metavar="INDEX",
    required=True,
    help="The index to write. A failed run leaves an old one as it was.",
)


@click.group(
    "index", cls=commands.Group, examples=[_BUILD, "fiwa mine shop.fiwa --min-support 25%"]
)
def command() -> None:
    """Keep transactions in a prefix tree on disk, to be updated, and mined by `fiwa mine INDEX`.

    A FILE is read as by `fiwa mine`; - is standard input. Commands that change one index at the
    same time take turns, and a command that fails changes nothing.
    """


@command.command(examples=[_BUILD])
@_sources
@_output
@read.options
def build(sources: Sequence[str], output: str, reading: dict[str, Any]) -> None:
    """Make an index of the transactions in some files."""
    with _turn(output, sources):
        index = Index(_batches(sources, reading))
        index.save(output)
    _report(output, index)


@command.command(examples=["fiwa index add shop.fiwa baskets.csv"])
@_index
@_sources
@read.options
def add(path: str, sources: Sequence[str], reading: dict[str, Any]) -> None:
    """Add the transactions in some files."""
    files.check_is_index(path)
    with _turn(path, sources), Index.edit(path) as index:
        before = index.items
        index.add(_batches(sources, reading))
        _check_spelling(before, index.items)
    _report(path, index)


@command.command(examples=["fiwa index remove shop.fiwa baskets.csv"])
@_index
@_sources
@read.options
def remove(path: str, sources: Sequence[str], reading: dict[str, Any]) -> None:
    """Forget the transactions in some files. All of them must be in the index."""
    files.check_is_index(path)
    with _turn(path, sources), Index.edit(path) as index:
        index.remove(_batches(sources, reading))
    _report(path, index)


@command.command(examples=["fiwa index merge shop.fiwa shop.fiwa -o twice.fiwa"])
@click.argument("paths", metavar="INDEX...", nargs=-1, required=True)
@_output
def merge(paths: Sequence[str], output: str) -> None:
    """Add up indexes, whatever their item orders. The output may be one of them."""
    with _turn(output):
        total = Index.load(paths[0])
        for path in paths[1:]:
            total += Index.load(path)
        _check_spelling((), total.items)
        total.save(output)
    _report(output, total)


@command.command(examples=["fiwa index info shop.fiwa"])
@_index
@options.choice("--output-format", ["table", "json"], "table", "How to print them.")
def info(path: str, output_format: str) -> None:
    """Check an index, and print its sizes."""
    check_apart([path], ["-"])
    index = Index.load(path)
    facts = {
        "transactions": len(index),
        "items": len(index.items),
        "states": index.num_states,
        "bytes": real_path(path).stat().st_size,
        "version": INDEX.version,
    }
    lines = (f"{name:<14}{number}" for name, number in facts.items())
    write_text([json.dumps(facts) if output_format == "json" else "\n".join(lines), "\n"], None)


def _turn(path: str, sources: Sequence[str] = ()) -> AbstractContextManager[None]:
    files.stored_checksum(path)  # a wrong name is reported before a long file is read
    check_apart(sources, [str(real_path(path))])  # a * may take in the index itself
    return files.locked(path, lambda: say(f"waiting for another writer of {path}"))


def _batches(sources: Sequence[str], reading: dict[str, Any]) -> Iterator[Dataset]:
    """The files a batch at a time, with a line for each on how it was read."""
    read.check_once(sources)
    for source in sources:
        yield from read.stream_datasets(source, reading)


def _check_spelling(before: Sequence[object], after: Sequence[object]) -> None:
    """FIMI files have numbers and CSV files text, so one item can come to be there twice."""
    texts, known = {item for item in after if isinstance(item, str)}, set(before)
    for number in after:
        is_twice = type(number) is int and abs(number) < 2**63 and str(number) in texts
        if is_twice and not known >= {number, str(number)}:
            say(f"the number {number} and the text '{number}' are two items in this index")
            return


def _report(path: str, index: Index) -> None:
    sizes = (len(index), "transaction"), (len(index.items), "item"), (index.num_states, "state")
    say(f"{path} holds {', '.join(read.counted(*size) for size in sizes)}")
