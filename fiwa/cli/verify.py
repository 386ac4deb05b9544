"""The commands that look for proofs: `fiwa verify` and `fiwa check`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import click

from automata.algorithms.determinize import MAX_STATES
from automata.identities.identity import check_identity
from automata.identities.letters import about_letters
from automata.identities.transfer import holds_in
from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.messages import FAILED, say
from fiwa.verification.report import verify
from fiwa.writers.rows import write_text
from fiwa_runtime.destination import check_writable
from mining.display.spelling import printable
from mining.display.terminal import wrapped
from semiring.instances.basic import COUNTING
from semiring.instances.named import SHIPPED, shipped
from series.expression import Expression


@commands.command("verify", "fiwa verify baskets.csv")
@click.argument("file", required=False)
@options.output_file
@read.options
def command(file: str | None, reading: dict[str, Any], output: str | None) -> None:
    """Check the paper's statements on FILE, or on the paper's own example.

    The exit status is 1 if a statement fails.
    """
    check_writable(output)
    if file is None and reading:
        raise click.UsageError("the flags for reading need a FILE")
    if file is None:
        say("with no FILE, the data is Table 1 of the paper")
    report = verify(None if file is None else read.read_dataset(file, reading))
    write_text(_fitted(str(report)), output)
    if not report.holds:
        raise SystemExit(FAILED)


@commands.command(
    "check",
    "fiwa check '(a+b)*' 'a*(ba*)*'",
    "fiwa check 'a*a*' 'a*' --semiring tropical",
    "fiwa check '(x+y)^2' 'x^2+xy+yx+y^2' --variables",
    "fiwa check '(1+a)(1+b)' '(1+b)(1+a)' --commuting",
)
@click.argument("left")
@click.argument("right")
@click.option(
    "--semiring",
    type=commands.Choice(SHIPPED),
    help="Check in this semiring alone, and read the weights as its own, unless with --variables.",
)
@click.option("--variables", is_flag=True, help="Read each letter as any element of the semiring.")
@click.option("--commuting", is_flag=True, help="Let the letters commute, as items do.")
@click.option(
    "--max-states",
    type=int,
    default=MAX_STATES,
    show_default=True,
    metavar="N",
    help="Give up when determinizing takes more than N states.",
)
def check(left: str, right: str, semiring: str | None, variables: bool, **asked: Any) -> None:
    """Say in which semirings LEFT = RIGHT holds, for two rational expressions.

    Weights are natural numbers, and 2 means 1 + 1 in each semiring. Put -- before an expression
    that starts with a minus sign. The exit status is 0 only for a proof: one for every semiring,
    or with --semiring one for that.
    """
    if variables and asked["commuting"]:
        raise click.UsageError("--variables already has a verdict for commutative semirings")
    if semiring is None:
        verdicts = holds_in(left, right, variables=variables, **asked)
        answer, proved = repr(verdicts), verdicts["all" if variables else COUNTING].equal
    elif variables:
        verdict = holds_in(left, right, variables=True, **asked)[shipped(semiring)]
        answer, proved = repr(verdict), verdict.equal
    else:
        weights = shipped(semiring)
        one, unit, *sides = (Expression.parse(text, weights) for text in ("1", "ε", left, right))
        if one != unit and any(map(str.isdigit, left + right)):
            say(f"numerals are weights of {semiring}, whose unit is written ε and not 1")
        verdict = check_identity(*sides, **asked)
        answer, proved = f"{verdict!r}\n{about_letters(*sides)}".strip(), verdict.equal
    write_text(_fitted(answer), None)
    if not proved:
        raise SystemExit(FAILED)


def _fitted(text: str) -> Iterator[str]:
    """Lines that fit a terminal. A long one goes on below its own start, after any verdict."""
    for line in map(printable, text.split("\n")):
        start = re.match(r" +|\w+(?:  |: )", line)
        indent = start.end() + 2 * line.startswith(" ") if start else 0
        yield from (f"{part}\n" for part in wrapped(line, indent))
