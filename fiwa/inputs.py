"""What the public miners share: checking their arguments, and reading their data."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import FiwaError, within_memory
from mining.data.dataset import Stored
from mining.data.naming import noun_of, of_kind
from mining.kinds.kind import Kind
from mining.miner import mine
from mining.miner.counting import Read
from mining.question import FUNCTIONS, Question
from semiring.protocol import require_semiring

if TYPE_CHECKING:
    from fiwa.readers.columns import Columns, Formula

F = TypeVar("F", bound=Callable[..., Any])

WEIGHTS = ("weights", "item_weights")

TIME_OPTIONS = ("date_order", "time_format")
"""The options of `read_sequences` that also say how to read a column of times as weights."""


def check_reading(
    miner: Callable[..., Any], reader: Callable[..., Any], reading: Mapping[str, Any], *besides: str
) -> None:
    """Refuse a keyword that is an option of neither a miner nor its reader."""
    if not reading:
        return
    _, *known = inspect.signature(reader).parameters
    if "client" in reading:
        from fiwa.keywords import no_cluster

        raise FiwaError(no_cluster(miner))
    if unknown := [name for name in reading if name not in (*known, *besides)]:
        from fiwa.keywords import advice

        raise FiwaError(
            f"{unknown[0]}= is not an option of {miner.__name__}, "
            f"nor of its reader {reader.__name__}: {advice(unknown[0], miner, reader)}"
        )


def asked(kind: type[Kind], arguments: Mapping[str, Any]) -> Question:
    """The question in a miner's arguments. It is checked now, before any data is read."""
    question, semiring = Question.of(arguments), arguments.get("semiring")
    if semiring is not None:
        require_semiring(semiring)
    for name in () if semiring is not None else (*WEIGHTS, *FUNCTIONS):
        if arguments.get(name) is not None:
            raise FiwaError(f"{name} needs a semiring=, such as COUNTING or REAL")
    kind.check(question, weighted=semiring is not None)
    return question


def answered(kind: Kind, question: Question, arguments: Mapping[str, Any], read: Read) -> Any:
    """The answer for some data, weighted as a miner's arguments say. `read` reads other data."""
    if (semiring := arguments.get("semiring")) is None:
        return mine(kind, question, None, read)
    kind, weighting = kind.weighted(semiring, arguments["weights"], arguments["item_weights"])
    return mine(kind, question, weighting, read)


def formulas_in(arguments: Mapping[str, Any]) -> dict[str, Formula]:
    """Those of `weights` and `item_weights` that are text, and so name a table's columns."""
    texts = {name: text for name in WEIGHTS if isinstance(text := arguments.get(name), str)}
    if not texts:
        return {}
    from fiwa.readers.columns import Formula

    return {name: Formula.parse(text) for name, text in texts.items()}


def load_columns(
    miner: Callable[..., Any], data: Any, formulas: Iterable[Formula], reading: Mapping[str, Any]
) -> Columns:
    """A table of transactions, with the columns that some formulas name kept for weights."""
    from fiwa.readers.columns import NO_COLUMNS, Columns, set_apart
    from fiwa.readers.dispatch import read, readings
    from fiwa.readers.options import Options
    from fiwa.readers.reading import warn

    check_reading(miner, read, reading, *TIME_OPTIONS)
    if noun_of(data) == "itemset":
        raise FiwaError(f"{NO_COLUMNS}: pass the file or the frame itself")
    options, times = without_times(set_apart(reading, formulas))
    [whole] = readings(data, Options.of(**options), None)
    if whole.blank:
        warn(f"blank lines left out: {whole.blank:,}; keep_blank=False does so with no warning")
    return Columns(whole, bool(options.get("lowercase")), *times)


def without_times(reading: Mapping[str, Any]) -> tuple[dict[str, Any], tuple[Any, ...]]:
    """The options for `read`, and the checked values of the `TIME_OPTIONS`."""
    from fiwa.readers.events.times import check_time_options

    rest = dict(reading)
    check_time_options(*(times := tuple(rest.pop(name, None) for name in TIME_OPTIONS)))
    return rest, times


def is_frame(data: object) -> bool:
    """Whether data is a table or a matrix of some library. A lazy frame has no shape."""
    return hasattr(type(data), "columns") or len(getattr(data, "shape", ())) == 2


def needs_reading(data: object) -> bool:
    """Whether data is a file, a frame or an index."""
    return is_readable(data) or is_frame(data) or isinstance(data, Stored)


def taking_files(
    function: F, noun: str, module: str, reader: Callable[[], Callable[..., Any]]
) -> F:
    """A function of data in memory, as one of `module` that first reads it with `reader()`.

    `noun` is the kind of pattern that it is for.
    """
    signature = inspect.signature(function)

    @wraps(function)
    @within_memory()
    def reading_first(*args: Any, **keywords: Any) -> Any:
        reading = {k: keywords.pop(k) for k in [*keywords] if k not in signature.parameters}
        given = signature.bind(*args, **keywords).arguments
        if reading or needs_reading(given["data"]):
            check_reading(function, reader(), reading)
            given["data"] = reader()(given["data"], **reading)
        given["data"] = of_kind(given["data"], noun)
        return function(**given)

    rest = inspect.Parameter("reading", inspect.Parameter.VAR_KEYWORD)
    wider = signature.replace(parameters=[*signature.parameters.values(), rest])
    reading_first.__module__, vars(reading_first)["__signature__"] = module, wider
    return cast("F", reading_first)
