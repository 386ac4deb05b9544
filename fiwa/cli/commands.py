"""What every command is made of: a help text with examples and headings, and forgiving choices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

import click

from semiring.text.names import respelt

HEADINGS = {
    "What to find": "min-* max-* at-* top-k target containing excluding matching antecedent* "
    "consequent* *-with prune embedded alpha correction outcome positive direction",
    "What to compare": "ask semiring generate size variables commuting",
    "What to show": "figure split notation",
    "How to search": "algorithm order threads max-memory max-states max-steps",
    "Measuring": "time-limit repeats max-operations seed",
    "On a cluster": "scheduler workers parquet-folder",
    "Output": "count output* html plot* measure sort-by shown title table",
    "Reading the data": "layout id item ignore missing bins header keep-blank separator lowercase "
    "skip sheet delimiter encoding sequences events time row-order date-order time-format directed "
    "*-labels item-weights",
}
"""The flags under each heading of a help text. A flag's own name comes before any pattern."""

OTHER = "Other"


def heading_of(option: click.Parameter) -> str:
    """Where the help lists an option."""
    name = max(option.opts, key=len).lstrip("-")
    matches = (
        (pattern != name, heading)
        for heading, patterns in HEADINGS.items()
        for pattern in patterns.split()
        if fnmatchcase(name, pattern)
    )
    return min(matches, default=(True, OTHER))[1]


class Choice(click.Choice[str]):
    """One of some names, in any usual spelling. The help lists them after the option's text."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return super().convert(respelt(value, self.choices), param, ctx)

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return "NAME"

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        refusal = super().get_invalid_choice_message(value, ctx)
        return refusal + _suggestion(str(value), self.choices)


class Command(click.Command):
    """A command whose help has `examples`: lines that run in the folder examples/."""

    def __init__(self, *args: Any, examples: Sequence[str] = (), **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.examples = examples

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples" if self.examples[1:] else "Example"):
            for example in self.examples:  # not wrapped, so that it can be pasted
                formatter.write("  " + example.replace("\n", " \\\n      ") + "\n")
        sections: dict[str, list[tuple[str, str]]] = {name: [] for name in (*HEADINGS, OTHER)}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                sections[heading_of(option)].append((record[0], _with_choices(option, record[1])))
        if isinstance(self, click.Group):
            self.format_commands(ctx, formatter)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl([(flag.ljust(22), text) for flag, text in rows], col_max=22)


class Group(Command, click.Group):
    """Commands under one name. A mistyped one gets a suggestion."""

    command_class = Command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        names = self.list_commands(ctx)
        name = respelt(args[0], names)
        if name not in names and not name.startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {name!r}.{_suggestion(name, names)}")
        return super().resolve_command(ctx, [name, *args[1:]])


def command(name: str, *examples: str, **settings: Any) -> Callable[[Callable[..., Any]], Command]:
    """In place of `click.command`. In an example, a line break continues the command."""
    return click.command(name, cls=Command, examples=examples, **settings)


def _with_choices(option: click.Option, text: str) -> str:
    if not isinstance(option.type, Choice) or option.metavar:
        return text
    own = option.help or ""
    *others, last = option.type.choices
    return f"{own} One of {', '.join(others)} or {last}.{text.removeprefix(own)}".lstrip()


def _suggestion(text: str, names: Iterable[str]) -> str:
    from difflib import get_close_matches

    return "".join(f" Did you mean {name!r}?" for name in get_close_matches(text.lower(), names, 1))
