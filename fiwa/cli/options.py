"""The flags that commands share. Each reaches the command under the library's keyword."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Any, TypeAlias

import click

from fiwa.cli import commands
from fiwa.writers.rows import SAVED
from fiwa.writers.same_file import check_apart
from fiwa_runtime.errors import FiwaError
from mining.options import TARGETS
from mining.question import ALGORITHMS

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*decorators: Decorator) -> Decorator:
    """One decorator for several options, which the help lists in this order."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _number(text: str) -> int | float:
    """A count. A share is let through, for the library to say which flag takes it."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    raise click.BadParameter(f"{text!r} is not a whole number.")


thresholds = together(
    click.option(
        "--min-support",
        metavar="X",
        help="Minimum support, as a share of the data: 0.07, 7% or 7/100.",
    ),
    click.option("--min-count", type=_number, metavar="N", help="The minimum as a count instead."),
)
top_k = click.option(
    "--top-k", type=int, metavar="K", help="Only the K most frequent. It needs no threshold."
)
max_len = click.option("--max-len", type=int, metavar="N", help="Leave out longer patterns.")
lengths = together(
    click.option("--min-len", type=int, metavar="N", help="Leave out shorter patterns."),
    max_len,
)
items = together(
    click.option("--containing", multiple=True, metavar="ITEM", help="Patterns must hold this."),
    click.option("--excluding", multiple=True, metavar="ITEM", help="Patterns must not hold this."),
)


def matching(example: str) -> Decorator:
    """--matching."""
    help = f'Patterns must match this, such as "{example}".'
    return click.option("--matching", metavar="EXPRESSION", help=help)


constraints = together(items, matching("'jam' .* 'tea'"))
max_memory = click.option(
    "--max-memory",
    metavar="SIZE",
    help="Memory to use, such as 2GB. By default most of what is free.",
)
resources = together(
    click.option(
        "--threads", type=int, metavar="N", help="Threads to use. By default one for each core."
    ),
    max_memory,
)
count = click.option("--count", is_flag=True, help="Print only how many there are.")

ALSO_READ = "fiwa.also_read"
"""The key under which a context's `meta` lists the files that are read for options."""


def defined(text: str) -> Any:
    """A name as it is, or what FILE.py:NAME or MODULE:NAME defines."""
    import runpy

    place, _, name = text.rpartition(":")
    if not place:
        return text
    try:
        names = runpy.run_path(place) if place.endswith(".py") else vars(import_module(place))
    except Exception as error:
        raise FiwaError(f"cannot load {place!r}: {type(error).__name__}: {error}") from None
    if name not in names:
        raise FiwaError(f"{place!r} does not define {name!r}")
    click.get_current_context().meta.setdefault(ALSO_READ, []).append(names.get("__file__"))
    return names[name]


def output_file(command: Callable[..., Any]) -> Callable[..., Any]:
    """-o. The command runs only if none of the files that it writes is one of those it reads."""

    @wraps(command)
    def guarded(**flags: Any) -> Any:
        context = click.get_current_context()
        given, inputs = context.params, list(context.meta.get(ALSO_READ, ()))
        for argument in context.command.params:
            if isinstance(argument, click.Argument):
                files = given[str(argument.name)]
                inputs += [files] if argument.nargs == 1 else files
        outputs = [given["output"] or given.get("html") or "-", given.get("plot")]
        check_apart(filter(None, inputs), filter(None, outputs))
        return command(**flags)

    help = "Write to this file. A failed run leaves an old one as it was."
    return click.option("-o", "--output", metavar="FILE", help=help)(guarded)


def plot(what: str) -> Decorator:
    """--plot."""
    return click.option("--plot", metavar="FILE", help=f"Also draw {what}, as .png, .svg or .pdf.")


def flag(name: str) -> str:
    """The flag of a keyword."""
    return f"--{name.replace('_', '-')}"


def choice(flag: str, choices: Iterable[str], default: str, help: str) -> Decorator:
    """An option that takes one of some words."""
    kind = commands.Choice(choices)
    return click.option(flag, type=kind, default=default, show_default=True, help=help)


target = choice("--target", TARGETS, "all", "Which frequent patterns to keep.")


def algorithm(names: Iterable[str] = ()) -> Decorator:
    """--algorithm, which takes some names and those that every miner has."""
    every = dict.fromkeys([*names, *ALGORITHMS])
    return choice("--algorithm", every, "auto", "The algorithm; auto is the fastest.")


def answer(formats: Iterable[str], piped: str) -> Decorator:
    """`output` for a command that mines, whose answer can also be saved as it is."""
    return output((*formats, SAVED), piped)


def output(formats: Iterable[str], piped: str) -> Decorator:
    """--output-format and -o, for `fiwa.writers.rows.choose_format` to settle."""
    otherwise = "or a table" if piped == "table" else f"a table in a terminal, or else {piped}"
    default = f"The format. By default what the suffix of -o says, {otherwise}."
    kind = commands.Choice(formats)
    return together(click.option("--output-format", type=kind, help=default), output_file)
