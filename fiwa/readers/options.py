"""The options of `fiwa.read`, checked."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from fiwa.readers.binning import Bins, as_bins
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining.data.encoding import as_itemset
from mining.options import one_of
from semiring.text.names import respelt

LAYOUTS = ("fimi", "basket", "long", "onehot", "categorical")

Names: TypeAlias = Hashable | Iterable[Hashable]
"""One name or value, or a list of them."""

FOR_TEXT = ("encoding", "skip", "missing", "keep_blank", "lowercase")
"""The options that apply to lines of text, with no need of cells."""

FOR_FILES = ("encoding", "skip", "keep_blank", "sheet", "delimiter")
"""The options that do not apply to data in memory."""


@dataclass(frozen=True)
class Options:
    """How to read. `fiwa.read` describes each field; whatever is left unset is worked out."""

    layout: str | None = None
    id: tuple[Hashable, ...] = ()
    item: tuple[Hashable, ...] = ()
    ignore: tuple[Hashable, ...] = ()
    missing: tuple[Hashable, ...] = ()
    header: bool | None = None
    keep_blank: bool | None = None
    skip: int = 0
    sheet: str | None = None
    delimiter: str | None = None
    separator: str | None = None
    encoding: str | None = None
    lowercase: bool | None = None
    bins: Bins = ()

    @classmethod
    def of(cls, **given: Any) -> Options:
        """The options that a caller's keywords stand for."""
        given = {name: value for name, value in given.items() if value is not None}
        for name in given.keys() & {"id", "item", "ignore", "missing"}:
            several = isinstance(given[name], Iterable) and not isinstance(given[name], str)
            given[name] = as_itemset(given[name] if several else [given[name]])
        given["bins"] = as_bins(given.get("bins", {}))
        given["layout"] = respelt(given.get("layout"), LAYOUTS)
        return cls(**given)

    def __post_init__(self) -> None:
        if self.layout is not None:
            one_of(self.layout, LAYOUTS, "layout")
        if self.bins and self.layout not in (None, "categorical"):
            raise FiwaError(f'bins= gives column=value items, which layout="{self.layout}" has not')
        if self.header is not None and not isinstance(self.header, bool):
            raise FiwaError(
                f"header must be True or False, not {self.header!r}: skip=N leaves out N lines"
            )
        for name in ("keep_blank", "lowercase"):
            if not isinstance(value := getattr(self, name), bool | None):
                raise FiwaError(f"{name} must be True or False, not {value!r}")
        if self.separator is not None and not (isinstance(self.separator, str) and self.separator):
            raise FiwaError(f'separator must be text such as ";", not {self.separator!r}')
        object.__setattr__(self, "skip", whole_number(self.skip, "skip", least=0))

    def given(self, *besides: str) -> list[str]:
        """The names of the options that are set, apart from some."""
        changed = (field for field in fields(self) if getattr(self, field.name) != field.default)
        return [field.name for field in changed if field.name not in besides]

    def refuse_all_but(self, allowed: Iterable[str], what: str) -> None:
        """An error if an option is set that would have no effect."""
        if unused := self.given(*allowed):
            raise FiwaError(f"{unused[0]}= does not apply to {what}")


def spelt(option: str, columns: Iterable[Hashable]) -> str:
    """An option that names columns, as advice gives it.

    >>> spelt("id", ["day"]), spelt("ignore", "12")
    ('id="day"', 'ignore=["1", "2"]')
    """
    names = [f'"{name}"' if isinstance(name, str) else repr(name) for name in columns]
    return f"{option}={names[0]}" if len(names) == 1 else f"{option}=[{', '.join(names)}]"
