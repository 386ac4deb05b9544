"""Standard error: notes, warnings and errors, each on one line and in the command line's terms."""

from __future__ import annotations

import errno
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn, TextIO

import click

from fiwa_runtime.errors import FiwaError, within_memory
from fiwa_runtime.signals import REQUESTS_TO_END, unwinding
from mining.display.spelling import printable

FAILED, MISUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

# The user's own values stand in single quotes, and stay as they are.
_KEYWORD = re.compile(
    r"""(?<!\w)'(?:[^'\\]|\\.)*'
    | (?<![\w/.-]) (?P<name>[a-z]+(?:_[a-z]+)*) (?![\w/]|\.\w)
      (?: =(?P<value>"[^"]*"|\["[^]]*"\]|[\w.%/]*[\w%]|) | (?P<subject>(?=\ must\ )) )?""",
    re.VERBOSE,
)
_MINER = re.compile(r"(?<=pass it to )fiwa\.mine_(utility|sequences|trees|graphs)\b")


def say(message: str) -> None:
    """Write one line to standard error. If that is closed or full, the work goes on without."""
    try:
        click.echo(f"fiwa: {printable(message)}", err=True)
    except OSError:
        _release(sys.stderr)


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
        values = re.findall(r'"[^"]*"', value) if value[0] == "[" else [value]
        return " ".join(f"{spelt} " + re.sub(r'^"([\w.-]+)"$', r"\1", each) for each in values)

    return _MINER.sub(r"`fiwa \1`", _KEYWORD.sub(flag, message))


@contextmanager
def one_line_errors(context: click.Context) -> Iterator[None]:
    """Turn whatever input or the system can cause into one line and an exit status."""

    def tell(message: object, *_: object) -> None:
        say(with_flags(" ".join(str(message).splitlines()), _running(context)))

    def fail(message: object, status: int = FAILED) -> NoReturn:
        _release(sys.stdout)
        tell(f"error: {message}")
        sys.exit(status)

    _stand_in_for_closed_streams()
    try:
        with warnings.catch_warnings(), unwinding(REQUESTS_TO_END, resend=False), within_memory():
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
    except FiwaError as error:
        fail(error)
    except OSError as error:
        if _is_closed_pipe(error):
            _release(sys.stdout)
            sys.exit(PIPE_CLOSED)
        cause = error.strerror or error
        fail(f"{error.filename}: {cause}" if error.filename else cause)


def _options(command: click.Command) -> Iterator[click.Option]:
    yield from (option for option in command.params if isinstance(option, click.Option))
    for part in getattr(command, "commands", {}).values():
        yield from _options(part)


def _running(context: click.Context) -> click.Command:
    group, name = context.command, context.invoked_subcommand
    return (isinstance(group, click.Group) and name and group.get_command(context, name)) or group


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to one as an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)


def _stand_in_for_closed_streams() -> None:
    """Keep notices out of the data when the program starts with a standard stream closed.

    The next file to be opened would get the stream's number, and whatever a library writes to it.
    And `print` takes a standard error of None to mean standard output.
    """
    for descriptor in (1, 2):
        try:
            os.fstat(descriptor)
        except OSError:
            _discard(descriptor)
    if sys.stderr is None:
        sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115


def _release(stream: TextIO | None) -> None:
    """If a stream is broken, keep Python from saying so again as it exits."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            _discard(stream.fileno())


def _discard(descriptor: int) -> None:
    """Send what is written to a descriptor, here or in a child process, nowhere."""
    if (nowhere := os.open(os.devnull, os.O_WRONLY)) != descriptor:
        os.dup2(nowhere, descriptor)
        os.close(nowhere)
    os.set_inheritable(descriptor, True)
