"""What `bins=` asks for, and the edges that it gives to a column of numbers.

Edges cut the whole line: n of them make n + 1 bins, each closed on the left. So a number outside
the data that chose the edges still has a bin.
"""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError

MOST_BINS = 10_000

Edges: TypeAlias = tuple[float, ...]


class Binning(NamedTuple):
    """How to bin a column: into `number` bins by "quantile" or "width", or at given "edges"."""

    method: str
    number: int = 0
    edges: Edges = ()

    @classmethod
    def of(cls, given: Any) -> Binning:
        """What a number, a list or text asks for.

        >>> Binning.of("width:3").number, Binning.of("18,65").edges
        (3, (18.0, 65.0))
        """
        text = str(given) if isinstance(given, str | Integral) else ""
        if counted := re.fullmatch(r"(?:(quantile|width)s?:)?(\d{1,9})", text):
            if not 2 <= int(counted[2]) <= MOST_BINS:
                raise FiwaError(f"bins must number from 2 to {MOST_BINS:,}, not {counted[2]}")
            return cls(counted[1] or "quantile", int(counted[2]))
        is_list = text.startswith("edges:") or "," in text
        parts = filter(None, text.removeprefix("edges:").split(",")) if is_list else given
        if isinstance(parts, Iterable) and not isinstance(parts, str | bytes | Mapping):
            with suppress(TypeError, ValueError, OverflowError):
                edges = [*map(float, parts)]
                if all(a < b for a, b in pairwise(edges)) and not any(map(math.isnan, edges)):
                    return cls("edges", edges=tuple(filter(math.isfinite, edges)))
        raise FiwaError(
            'bins must be a number of quantiles such as 4, of equal widths such as "width:4", '
            f'or rising edges such as "edges:18,65", not {given!r:.60}'
        )

    def edges_for(self, numbers: NDArray[np.float64]) -> Edges:
        """The edges for a column that holds some numbers. Ties may leave fewer bins than asked."""
        values, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
        if self.method == "edges" or len(values) < 2:
            return self.edges
        shares = np.arange(1, self.number) / self.number
        if self.method == "width":
            low, high = float(values[0]), float(values[-1])
            digits = 2 - math.floor(math.log10(high / self.number - low / self.number or 1))
            edges = [round(low * (1 - share) + high * share, digits) for share in shares.tolist()]
        else:  # Equal numbers stay together, so each edge goes in the gap nearest to its quantile.
            below = np.cumsum(counts)[:-1]
            gaps = np.searchsorted((below[:-1] + below[1:]) / 2, shares * counts.sum())
            edges = values[gaps + 1].tolist()
        return tuple(dict.fromkeys(edges))


Bins: TypeAlias = tuple[tuple[Hashable, Binning], ...]
"""Columns with their binnings. None stands for every other column of numbers."""


def as_bins(given: Any) -> Bins:
    """The option `bins`, checked."""
    by_column = given if isinstance(given, Mapping) else {None: given}
    return tuple((column, Binning.of(how)) for column, how in by_column.items())


def require_edges(bins: Bins) -> None:
    """Refuse bins that would differ from one part of some data to the next."""
    if any(column is None or binning.method != "edges" for column, binning in bins):
        raise FiwaError(
            "each part of this data would get bins of its own: give each column its edges, which "
            "`fiwa mine` prints and `Dataset.bins` holds"
        )


def ranges(edges: Edges) -> list[str]:
    """The names of the bins.

    >>> ranges((18.0, 64.5))
    ['(-inf,18)', '[18,64.5)', '[64.5,inf)']
    """
    ends = pairwise(["-inf", *map(spelt_edge, edges), "inf"])
    return [f"{'[' if n else '('}{low},{high})" for n, (low, high) in enumerate(ends)]


def spelt_edge(edge: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(edge + 0.0).removesuffix(".0")
