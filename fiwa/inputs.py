"""How a miner takes a file or a frame in place of its data, with its reader's options."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from fiwa.readers.dispatch import read
from fiwa.readers.text.source import is_readable
from fiwa_runtime.errors import FiwaError, within_memory
from mining.data.dataset import Stored

F = TypeVar("F", bound=Callable[..., Any])


def check_reading(
    miner: Callable[..., Any], reader: Callable[..., Any], reading: Mapping[str, Any]
) -> None:
    """Refuse a keyword that is an option of neither a miner nor its reader."""
    _, *known = inspect.signature(reader).parameters
    if unknown := [name for name in reading if name not in known]:
        from fiwa.keywords import advice

        raise FiwaError(
            f"{unknown[0]}= is not an option of {miner.__name__}, "
            f"nor of its reader {reader.__name__}: {advice(unknown[0], miner, reader)}"
        )


def is_frame(data: object) -> bool:
    """Whether data is a table or a matrix of some library. A lazy frame has no shape."""
    return hasattr(type(data), "columns") or len(getattr(data, "shape", ())) == 2


def needs_reading(data: object) -> bool:
    """Whether data is a file, a frame or an index."""
    return is_readable(data) or is_frame(data) or isinstance(data, Stored)


def taking_files(
    miner: F,
    module: str,
    reader: Callable[[Any, Mapping[str, Any]], Callable[..., Any]] | None = None,
) -> F:
    """A miner of data in memory as one of `module` that reads its `data` first, and its `against`.

    `reader` chooses how, given the data and the miner's own arguments; by default with `read`.
    Lists are passed as they were written, since weights may follow their order.
    """
    signature = inspect.signature(miner)

    @wraps(miner)
    @within_memory()
    def reading_miner(*args: Any, **keywords: Any) -> Any:
        reading = {k: keywords.pop(k) for k in [*keywords] if k not in signature.parameters}
        given = signature.bind_partial(*args, **keywords).arguments
        for name in [name for name in ("data", "against") if name in given]:
            data = given[name]
            if reading or needs_reading(data):
                chosen = read if reader is None else reader(data, given)
                check_reading(miner, chosen, reading)
                given[name] = chosen(data, **reading)
                if "bins" in reading:  # `against` gets the edges of `data`
                    reading["bins"] = given[name].bins or reading["bins"]
        return miner(**given)

    rest = inspect.Parameter("reading", inspect.Parameter.VAR_KEYWORD)
    wider = signature.replace(parameters=[*signature.parameters.values(), rest])
    reading_miner.__module__, vars(reading_miner)["__signature__"] = module, wider
    return cast("F", reading_miner)
