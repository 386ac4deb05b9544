"""`fiwa.mine_sequences`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from fiwa.inputs import answered, asked, check_reading, formulas_in, is_frame, taking_files
from fiwa.readers.reading import Remembering, carried_over, remembered
from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import within_memory
from mining.data.dataset import HowRead
from mining.data.naming import require_kind
from mining.kinds.sequences.dataset import SequenceDataset, how_read
from mining.kinds.sequences.gaps import gaps
from mining.kinds.sequences.kind import Sequences
from mining.kinds.sequences.patterns import SequencePatterns
from mining.kinds.sequences.realizations import catalogue
from mining.kinds.sequences.times import Amount
from mining.options import Share
from mining.question import Algorithm
from semiring.protocol import Semiring


@within_memory()
def mine_sequences(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    min_gap: int | None = None,
    max_gap: int | None = None,
    min_time_gap: Amount | None = None,
    max_time_gap: Amount | None = None,
    max_span: Amount | None = None,
    semiring: Semiring[Any] | None = None,
    weights: Any = None,
    item_weights: Any = None,
    frequent: Callable[[Any], object] | None = None,
    bound: Callable[[Any], object] | None = None,
    score: Callable[[Any], Any] | None = None,
    ceiling: Callable[[Any], Any] | None = None,
    algorithm: Algorithm = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> SequencePatterns | Any:
    """The frequent subsequences of some sequences. A sequence counts once for each pattern.

    The other options are those of `mine`. A pattern's length is its number of items.

    Args:
        data: Lists of items or of events, a `SequenceDataset`, or anything that
            `read_sequences` takes. The patterns have the same form.
        min_gap: The least difference between the positions of two neighbouring events.
        max_gap: The greatest difference: 1 allows adjacent events only.
        min_time_gap: The least time between two neighbouring events: a number if the times are
            numbers, and otherwise a timedelta or a duration such as "10min" or "1h 30min".
        max_time_gap: The greatest such time.
        max_span: The greatest time from a pattern's first event to its last.
        weights: As in `mine`. Text names columns of the event log, as "sum(price)" does.
        algorithm: "auto" for the fastest; "compiled"; "plain" Python, which is "prefixspan";
            "spade"; or your own `Realization`, as a class or function that is given a
            `SequenceDataset`.
        reading: The options of `read_sequences`, such as `id=` and `time=`.

    >>> list(mine_sequences([["home", "tea", "cart"], ["home", "cart"]], min_count=2, min_len=2))
    [(('home', 'cart'), 2)]
    >>> list(mine_sequences([[["a", "b"], ["c"]], [["a"], ["c"]]], min_count=2, min_len=2))
    [((('a',), ('c',)), 2)]
    """
    arguments = dict(locals())
    if reading:
        check_reading(mine_sequences, _reader(), reading)
    question = asked(Sequences, arguments)
    read = reader_for(data, reading)
    if semiring is not None and (formula := formulas_in(arguments).get("weights")):
        from fiwa.readers.columns import read_sequence_columns

        columns = read_sequence_columns(data, formula, reading)
        arguments |= columns.weights(semiring, {"weights": formula})[1]
        data, reading = columns.dataset, {}
    kind = load_sequences(data, reading, {name: arguments[name] for name in LIMITS})
    return answered(kind, question, arguments, read)


LIMITS = ("min_gap", "max_gap", "min_time_gap", "max_time_gap", "max_span")
"""The options that say which sequences hold a pattern."""


def load_sequences(data: Any, reading: Mapping[str, Any], limits: Mapping[str, Any]) -> Sequences:
    """Some data, read if need be, under some of the `LIMITS`."""
    allowed = gaps(*map(limits.get, LIMITS))
    return Sequences(read_any(data, **reading), allowed)


def read_any(data: Any, /, **reading: Any) -> Any:
    """Sequences in a form that `Sequences` takes."""
    require_kind(data, "sequence")
    is_ready = not reading and isinstance(data, list | tuple | SequenceDataset)
    return data if is_ready else _reader()(data, **reading)


def reader_for(data: Any, reading: Mapping[str, Any]) -> Remembering:
    """How a result of some sequences reads other data."""
    return Remembering(read_alike, remembered(how_read(data), data, reading))


def read_alike(how: HowRead, data: Any, /, **reading: Any) -> Any:
    """Other sequences for a result. A file or a frame gets the options of the mined data.

    Lists get those that spell items, and so does data that is given a layout of its own.
    """
    kept = {} if isinstance(data, SequenceDataset) else carried_over(how, data)
    if "layout" in reading or not (is_readable(data) or is_frame(data)):
        kept = {name: kept[name] for name in ("missing", "lowercase") if name in kept}
    return read_any(data, **kept | reading)


def _reader() -> Callable[..., SequenceDataset]:
    """Loaded on first use, since lists need none."""
    from fiwa.readers.events.sequences import read_sequences

    return read_sequences


realize_sequences = taking_files(catalogue.realize_sequences, "sequence", __name__, _reader)
