"""`fiwa rules`."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

import click
from click.core import ParameterSource

from fiwa.api import mine
from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.messages import say
from fiwa.cli.report import Report, at_count
from fiwa.writers.figures import format_of, saved
from fiwa.writers.rules import FORMATS, write_rules
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.frame import SAVED, real_path
from fiwa_runtime.numbers import whole_number
from mining.data.dataset import Dataset
from mining.options import TARGETS
from mining.results.result import Result, contents
from mining.rules.correction import METHODS
from mining.rules.measures import MEASURES, TINY
from mining.rules.plots.kinds import KINDS
from mining.rules.result import BaseRules, Rules, rule_arrays
from semiring.text.names import respelt
from series.words import Word

_SEARCH = ("min_support", "min_count", "target", "min_len", "max_len", "threads")
_ITEM_OPTIONS = [
    side + suffix
    for side in ("antecedent", "consequent")
    for suffix in ("", "_containing", "_excluding")
]
_MEASURE = commands.Choice(MEASURES)


def _side(side: str) -> options.Decorator:
    def item(suffix: str, help: str) -> options.Decorator:
        return click.option(f"--{side}{suffix}", multiple=True, metavar="ITEM", help=help)

    return options.together(
        item("", f"The {side} holds only items so named; may be repeated."),
        item("-containing", f"The {side} must hold this item."),
        item("-excluding", f"The {side} must not hold this item."),
        click.option(f"--min-{side}", type=int, metavar="N", help=f"The {side}'s fewest items."),
        click.option(f"--max-{side}", type=int, metavar="N", help=f"The {side}'s most items."),
    )


def _number(text: str) -> float | Decimal:
    """A bound on a p-value may be too small for a float."""
    return Decimal(text) if 0 <= float(text) < TINY and Decimal(text) else float(text)


def _bound(flag: str, help: str) -> options.Decorator:
    def parse(context: click.Context, option: click.Parameter, texts: Any) -> dict[str, Any]:
        try:
            return {
                respelt(name, MEASURES): _number(x)
                for name, _, x in (text.partition("=") for text in texts)
            }
        except (ValueError, ArithmeticError):
            raise click.BadParameter("write a measure and a number, as in jaccard=0.5.") from None

    return click.option(flag, multiple=True, metavar="MEASURE=X", callback=parse, help=help)


condition_flags = options.together(
    click.option("--min-lift", type=float, metavar="X", help="Leave out rules of lower lift."),
    _bound("--at-least", "A lower bound, such as support=0.01; may be repeated."),
    _bound("--at-most", "An upper bound, such as confidence=0.9; may be repeated."),
    click.option(
        "--alpha", metavar="X", help="Keep the rules that are significant at this level, as 0.05."
    ),
    click.option(
        "--correction",
        type=commands.Choice(METHODS),
        help="How --alpha allows for many tests; holm by default.",
    ),
    _side("antecedent"),
    _side("consequent"),
    click.option(
        "--prune", is_flag=True, help="Drop a rule if a more general one is as confident."
    ),
)
"""The conditions on rules of any kind, but for the confidence."""


def take_named(conditions: dict[str, Any]) -> Callable[[Word], dict[str, Any]]:
    """Take out the conditions that name items. Given the data's items, the answer has them."""
    column = conditions.pop("consequent_column", None)
    column = column and unicodedata.normalize("NFC", column)
    named = read.take_items(conditions, _ITEM_OPTIONS)
    return lambda items: {**named(items), "consequent_column": column}


def tell_of_tests(rules: BaseRules) -> None:
    """Say on standard error how many tests the p-values of some rules are adjusted for, if any."""
    if (correction := rule_arrays(rules).basis.correction) is not None:
        say(f"p-values are {correction}")


@commands.command(
    "rules",
    "fiwa rules baskets.csv --min-count 2 --min-confidence 0.6 --sort-by lift",
    "fiwa rules baskets.csv --min-support 10% --consequent bread -o rules.csv",
    "fiwa rules baskets.csv --min-count 2 --top-k 3 --sort-by lift",
    epilog=f"The measures are {', '.join(MEASURES)}.",
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.thresholds
@click.option(
    "--min-confidence",
    default="0.8",
    show_default=True,
    metavar="X",
    help="Minimum confidence: 0.75, 75% or 3/4.",
)
@condition_flags
@click.option("--consequent-column", metavar="COLUMN", help="The consequent is a value of this.")
@click.option(
    "--top-k", type=int, metavar="K", help="The K best by --sort-by, with no default confidence."
)
@options.choice("--target", TARGETS, "all", "Which of the frequent itemsets are split into rules.")
@options.lengths
@options.resources
@options.count
@click.option(
    "--measure",
    "measures",
    multiple=True,
    type=_MEASURE,
    metavar="MEASURE",
    help="Write this measure too; may be repeated.",
)
@click.option("--sort-by", type=_MEASURE, metavar="MEASURE", help="Write the best rules first.")
@options.answer(FORMATS, "spmf")
@options.plot("the rules")
@options.choice(
    "--plot-kind", KINDS, "scatter", "What --plot draws, coloured by --sort-by or lift."
)
@read.options
def command(
    files: tuple[str, ...],
    reading: dict[str, Any],
    measures: tuple[str, ...],
    sort_by: str | None,
    plot: str | None,
    plot_kind: str,
    **conditions: Any,
) -> None:
    """Find the association rules of one FILE or of several together; - is standard input.

    FILE may also be a result or rules that were saved with -o NAME.fiwa.
    """
    report = Report.of(conditions, FORMATS, "spmf")
    source_of = click.get_current_context().get_parameter_source
    if plot is not None:
        format_of(plot)
    elif source_of("plot_kind") is not ParameterSource.DEFAULT:
        raise click.UsageError("--plot-kind needs --plot FILE.")
    if source_of("min_confidence") is ParameterSource.DEFAULT:
        del conditions["min_confidence"]
    search = {name: conditions.pop(name) for name in _SEARCH}
    named, by = take_named(conditions), sort_by if conditions["top_k"] else None
    if any(map(_is_saved, files)):
        rules, condition = _of_saved(files, [*reading, *search], conditions | {"by": by}, named)
    else:
        search["max_memory"] = conditions["max_memory"]
        mine(Dataset([]), **search).rules(**conditions)  # a wrong flag is reported before reading
        dataset = read.read_datasets(files, reading)
        patterns = mine(dataset, **search)
        rules = patterns.rules(**conditions, **named(dataset.items), by=by)
        condition = at_count(patterns.min_count)
    write: Callable[..., None] = partial(write_rules, measures=measures, sort_by=sort_by)
    if not isinstance(rules, Rules):
        from fiwa.writers.ordered import write_sequence_rules

        if plot or measures:
            raise click.UsageError("--plot and --measure are for the rules of itemsets.")
        write = partial(write_sequence_rules, sort_by=sort_by)
    if plot is not None:  # first, since a reader that closes the pipe ends the command
        saved(rules.plot(plot_kind, by=sort_by or "lift"), plot)
    tell_of_tests(rules)
    report.give(rules, write, "rule", condition, f"best by {sort_by or 'confidence'}")


def _is_saved(file: str) -> bool:
    """Only a regular file is looked into, since a pipe can be read but once."""
    with suppress(OSError, FiwaError):
        if (path := real_path(file)).is_file():
            with path.open("rb") as opened:
                return opened.read(len(SAVED.magic)) == SAVED.magic
    return False


def _of_saved(
    files: tuple[str, ...],
    for_data: list[str],
    conditions: dict[str, Any],
    named: Callable[[Word], dict[str, Any]],
) -> tuple[Any, str]:
    """The rules of a saved result, or some of the saved rules; and the condition that they meet."""
    from fiwa.saved import load

    source_of = click.get_current_context().get_parameter_source
    if len(files) > 1:
        raise click.UsageError("a saved result cannot go with other files.")
    if given := [x for x in for_data if source_of(x) is ParameterSource.COMMANDLINE]:
        raise click.UsageError(f"{options.flag(given[0])} is for data, and this is a saved result.")
    found = load(files[0])
    if isinstance(found, Result):
        items = contents(found).origin.items
        return found.rules(**conditions, **named(items)), at_count(found.min_count)
    if not isinstance(found, BaseRules):
        raise FiwaError(f"{files[0]} holds an automaton, and rules come from patterns")
    if conditions.pop("correction") is not None:
        raise click.UsageError("--correction is for finding rules, and these are saved rules.")
    k, by, _ = map(conditions.pop, ("top_k", "by", "max_memory"))
    rules = found.filter(**conditions, **named(rule_arrays(found).basis.kind.spelling.items))
    if k is not None:
        rules = rules.sort(by or "confidence")[: whole_number(k, "top_k")]
    return rules, "in the file"
