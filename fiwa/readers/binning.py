"""What `bins=` asks for, and the edges that it gives to a column of numbers.

Edges cut the whole line: n of them make n + 1 bins, each closed on the left. So a number outside
the data that chose the edges still has a bin.

Numbers are floats, except those that a float would round, such as times in nanoseconds. Beside
those, a float stands for the decimal that it prints as.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError

MOST_BINS = 10_000

Edges: TypeAlias = tuple[Any, ...]
"""Rising numbers, as `unrounded` gives them."""


def unrounded(number: Any) -> Any:
    """A number or its text as a float; or as an int or a Decimal, if a float would lose digits.

    >>> unrounded("0.5"), unrounded("5%"), unrounded("1700000000000000050")
    (0.5, 0.05, 1700000000000000050)
    """
    if type(number) is float:
        return number
    if isinstance(number, str):
        text = _hundredth(number[:-1]) if number.endswith("%") else number
    elif isinstance(number, np.floating):
        return float(str(number))  # a float32 stands for what it prints as too
    elif isinstance(number, int | Decimal | np.integer) and math.isfinite(number):
        text = str(number if isinstance(number, Decimal) else int(number))
    else:
        return float(number)
    near = float(text)
    if len(text) <= sys.float_info.dig or text == repr(near) or not 0 < abs(near) < math.inf:
        return near
    if (exact := Decimal(text)) == Decimal(repr(near)):
        return near
    # Programs write floats with spare digits, such as 0.29999999999999999 for 0.3.
    size = len(exact.as_tuple().digits)
    is_padded = "e" in text.lower() or (size <= 17 and "." in text)
    if is_padded and exact == Decimal(f"{near:.{size - 1}e}"):
        return near
    return int(exact) if exact == int(exact) else exact


def _hundredth(text: str) -> str:
    """A numeral divided by 100, with every digit kept; ValueError if it is none."""
    if not math.isfinite(float(text)):
        return text
    sign, digits, exponent = Decimal(text).as_tuple()
    return str(Decimal((sign, digits, int(exponent) - 2)))


def comparable(numbers: Sequence[Any]) -> NDArray[Any]:
    """An array of what `unrounded` gave: of floats if they all are, and otherwise of Decimals."""
    if set(map(type, numbers)) <= {float}:
        return np.array(numbers, np.float64)
    return np.array([Decimal(repr(x) if isinstance(x, float) else x) for x in numbers], object)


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
                edges = [*map(unrounded, parts)]
                rising = (a < b for a, b in pairwise(comparable(edges)))
                if not any(map(math.isnan, edges)) and all(rising):
                    return cls("edges", edges=tuple(filter(math.isfinite, edges)))
        raise FiwaError(
            'bins must be a number of quantiles such as 4, of equal widths such as "width:4", '
            f'or rising edges such as "edges:18,65", not {given!r:.60}'
        )

    def edges_for(self, numbers: NDArray[Any]) -> Edges:
        """The edges for a column that holds some numbers. Ties may leave fewer bins than asked."""
        values, counts = np.unique(numbers[np.isfinite(numbers.astype(float))], return_counts=True)
        if self.method == "edges" or len(values) < 2:
            return self.edges
        shares = np.arange(1, self.number) / self.number
        if self.method == "width" and values.dtype == object:
            with localcontext(prec=1000):
                step = (values[-1] - values[0]) / self.number
                digits = 2 - step.adjusted()
                edges = [round(values[0] + n * step, digits) for n in range(1, self.number)]
                edges = [f"{edge.normalize():f}" for edge in edges]
        elif self.method == "width":
            low, high = float(values[0]), float(values[-1])
            digits = 2 - math.floor(math.log10(high / self.number - low / self.number or 1))
            edges = [round(low * (1 - share) + high * share, digits) for share in shares.tolist()]
        else:  # Equal numbers stay together, so each edge goes in the gap nearest to its quantile.
            below = np.cumsum(counts)[:-1]
            gaps = np.searchsorted((below[:-1] + below[1:]) / 2, shares * counts.sum())
            edges = values[gaps + 1].tolist()
        return tuple(dict.fromkeys(map(unrounded, edges)))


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


def spelt_edge(edge: Any) -> str:
    """The shortest text that reads back as the same number."""
    return repr(edge + 0.0).removesuffix(".0") if isinstance(edge, float) else str(edge)
