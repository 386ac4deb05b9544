"""Standard error: notes, warnings and errors, each on one line and in the command line's terms."""

from __future__ import annotations

import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import click

from fiwa.writers.spelling import printable
from semiring.errors import FiwaError

FAILED, MISUSED, INTERRUPTED, PIPE_CLOSED, TERMINATED = 1, 2, 130, 141, 143

# The user's own values stand in single quotes, and stay as they are.
_KEYWORD = re.compile(
    r"""(?<!\w)'(?:[^'\\]|\\.)*'
    | (?<![\w/.-]) (?P<name>[a-z]+(?:_[a-z]+)*) (?![\w/]|\.\w)
      (?: =(?P<value>"[^"]*"|[\w.%/]*[\w%]|) | (?P<subject>(?=\ must\ )) )?""",
    re.VERBOSE,
)


def say(message: str) -> None:
    """Write one line to standard error."""
    click.echo(f"fiwa: {printable(message)}", err=True)


def with_flags(message: str, command: click.Command) -> str:
    """A library's message with a command's flags in place of Python's keywords.

    >>> flags = [click.Option(["--min-count"]), click.Option(["--target"])]
    >>> with_flags('raise min_count, or pass target="closed"', click.Command("", params=flags))
    'raise --min-count, or pass --target closed'
    """
    options = {option.name: option for option in _options(command)}

    def flag(match: re.Match[str]) -> str:
        name, value = match["name"], match["value"]
        is_keyword = name and ("_" in name or value is not None or match["subject"] is not None)
        if not is_keyword or name not in options:
            return match[0]
        option = options[name]
        spelt = max((value == "False" and option.secondary_opts) or option.opts, key=len)
        if not value or option.is_flag:
            return spelt
        return f"{spelt} " + (value[1:-1] if re.fullmatch(r'"[\w.-]+"', value) else value)

    return _KEYWORD.sub(flag, message)


@contextmanager
def one_line_errors(context: click.Context) -> Iterator[None]:
    """Turn whatever input or the system can cause into one line and an exit status."""

    def tell(message: object, *_: object) -> None:
        say(with_flags(" ".join(str(message).splitlines()), _running(context)))

    def fail(message: object, status: int = FAILED) -> NoReturn:
        _release_output()
        tell(f"error: {message}")
        sys.exit(status)

    try:
        with warnings.catch_warnings(), _exit_when_terminated():
            warnings.showwarning = tell  # type: ignore[assignment]
            yield
            if sys.stdout is not None:
                sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "fiwa"
        fail(f"{' '.join(error.format_message().split())} (see '{path} --help')", MISUSED)
    except click.ClickException as error:
        fail(error.format_message(), error.exit_code)
    except (KeyboardInterrupt, click.Abort):
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        _release_output()
        sys.exit(PIPE_CLOSED)
    except FiwaError as error:
        fail(error)
    except OSError as error:
        cause = error.strerror or error
        fail(f"{error.filename}: {cause}" if error.filename else cause)
    except MemoryError:
        fail("out of memory: raise the threshold, or use less data")


def _options(command: click.Command) -> Iterator[click.Option]:
    yield from (option for option in command.params if isinstance(option, click.Option))
    for part in getattr(command, "commands", {}).values():
        yield from _options(part)


def _running(context: click.Context) -> click.Command:
    group, name = context.command, context.invoked_subcommand
    return (isinstance(group, click.Group) and name and group.get_command(context, name)) or group


def _release_output() -> None:
    """If standard output is broken, keep Python from saying so again as it exits."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _exit_when_terminated() -> Iterator[None]:
    """Let SIGTERM unwind the stack as Ctrl-C does, so that no half-written file stays behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
