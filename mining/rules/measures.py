"""The measures of a rule X → Y, from its 2×2 table.

Each ratio is a single division of whole numbers, so it is the nearest float to the true value
for up to 9·10^7 transactions, and a rule that lies exactly on a threshold compares equal to it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import MIN_EMIN, Context, Decimal
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import map_distinct

Floats: TypeAlias = NDArray[np.float64]

ROUNDING = 1e-12
"""Sums of floats that differ by less than this share of their size are taken to be equal."""

TABLED_BITS = 18
"""The factorials of numbers with up to so many bits are kept in a table."""


class Counts(NamedTuple):
    """For each rule, the transactions that hold X and Y, that hold X, that hold Y, and in all."""

    xy: Floats
    x: Floats
    y: Floats
    n: Floats | float
    adjust: Callable[[Floats], Floats] | None = None
    """Corrects the logs of p-values for the number of tests, if the rules were found with alpha."""

    @property
    def excess(self) -> Floats:
        """n times the number of transactions that hold X and Y beyond what chance would give."""
        return self.xy * self.n - self.x * self.y


def ratio(above: Floats, below: Floats, undefined: float = 0.0) -> Floats:
    """above / below, with a stated value where `below` is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = above / below
    quotient[below == 0] = undefined
    return quotient


def chi2(t: Counts) -> Floats:
    """Pearson's statistic, without Yates's correction. 0 if a side is in every transaction."""
    return ratio(t.n * t.excess**2, t.x * (t.n - t.x) * t.y * (t.n - t.y))


def log_chi2_p(t: Counts) -> Floats:
    """The log of the chance of so large a χ², of one degree of freedom, under independence."""
    return map_distinct(_log_erfc, np.sqrt(chi2(t) / 2))


def _log_erfc(z: float) -> float:
    """Where erfc would underflow, its asymptotic series has converged to a float's precision."""
    if z < 25:
        return math.log(math.erfc(z))
    series = sum(math.prod(range(1, 2 * n, 2)) * (-2 * z * z) ** -n for n in range(8))
    return math.log(series / (z * math.sqrt(math.pi))) - z * z


def log_fisher_p(t: Counts) -> Floats:
    """Fisher's exact test, one-sided: the log of the chance that X and Y meet this often or more.

    >>> np.exp(log_fisher_p(Counts(np.array([3.0]), np.array([4.0]), np.array([4.0]), 8))) * 70
    array([17.])
    """
    a, b, c, d = t.xy, t.x - t.xy, t.y - t.xy, t.n - t.x - t.y + t.xy
    logs, above = np.zeros(len(a)), t.excess > 0
    logs[above] = _log_tail(np.stack([a, b, c, d])[:, above])
    # At or below the mean it is the other tail whose terms fall: that of X and not Y.
    below = ~above & (a > 0) & (d > 0)
    logs[below] = np.log1p(-_exp(_log_tail(np.stack([b + 1, a - 1, d - 1, c + 1])[:, below])))
    return logs


def _log_tail(cells: Floats) -> Floats:
    """The log of the hypergeometric chance of all tables [[a + i, b − i], [c − i, d + i]]."""
    a, b, c, d = np.ascontiguousarray(cells, np.float64)
    margins = _log_factorials(np.stack([a + b, c + d, a + c, b + d])).sum(axis=0)
    first = margins - _log_factorials(np.stack([a, b, c, d, a + b + c + d])).sum(axis=0)
    sums = np.empty(len(a))
    steps = int(np.sqrt(np.minimum(b, c) + 1).sum()) * 4  # A tail has about so many terms.
    _add_up_tails.suited_to(steps)(a, b, c, d, sums)
    return first + np.log(sums)  # type: ignore[no-any-return]


def _log_factorials(numbers: Floats) -> Floats:
    """log n! for some whole numbers. Unless they are large, a table beats sorting them."""
    if (bits := int(numbers.max(initial=0)).bit_length()) > TABLED_BITS:
        return map_distinct(math.lgamma, numbers + 1)
    return _table_of_log_factorials(bits)[numbers.astype(np.int64)]


@cache
def _table_of_log_factorials(bits: int) -> Floats:
    return np.fromiter(map(math.lgamma, range(1, 2**bits + 1)), np.float64)


@Kernel
def _add_up_tails(a: Floats, b: Floats, c: Floats, d: Floats, sums: Floats) -> None:
    """Set `sums` to the chance of each tail, as a multiple of the chance of its first table."""
    for row in range(len(sums)):
        total, term, i = 1.0, 1.0, 0.0
        while term > 1e-16:
            term *= (b[row] - i) * (c[row] - i) / ((a[row] + i + 1) * (d[row] + i + 1))
            total += term
            i += 1
        sums[row] = total


def log_adjusted_p(t: Counts) -> Floats:
    """The log of Fisher's p-value, corrected for the number of tests."""
    assert t.adjust is not None
    return t.adjust(log_fisher_p(t))


def _exp(logs: Floats) -> Floats:
    with np.errstate(under="ignore"):
        return np.exp(logs)


ADJUSTED = "adjusted_p"

P_VALUES = {"chi2_p": log_chi2_p, "fisher_p": log_fisher_p, ADJUSTED: log_adjusted_p}
"""The p-values, with their natural logarithms, which do not underflow."""


def _p_value(name: str, t: Counts) -> Floats:
    return _exp(P_VALUES[name](t))


def _log10(name: str, t: Counts) -> Floats:
    return P_VALUES[name](t) / math.log(10) + 0.0  # Adding 0 turns −0 into 0.


MEASURES: dict[str, Callable[[Counts], Floats]] = {
    "support": lambda t: t.xy / t.n,
    "confidence": lambda t: ratio(t.xy, t.x),
    "lift": lambda t: ratio(t.xy * t.n, t.x * t.y),
    "antecedent_support": lambda t: t.x / t.n,
    "consequent_support": lambda t: t.y / t.n,
    "representativity": lambda t: np.ones(len(t.xy)),
    "leverage": lambda t: t.excess / (t.n * t.n),
    "conviction": lambda t: ratio(t.x * (t.n - t.y), t.n * np.maximum(t.x - t.xy, 0), math.inf),
    "zhangs_metric": lambda t: ratio(t.excess, np.maximum(t.xy * (t.n - t.x), t.x * (t.y - t.xy))),
    "jaccard": lambda t: ratio(t.xy, t.x + t.y - t.xy),
    "certainty": lambda t: ratio(t.excess, t.x * (t.n - t.y)),
    "kulczynski": lambda t: ratio(t.xy * (t.x + t.y), 2 * t.x * t.y),
    "chi2": chi2,
    **{name: partial(_p_value, name) for name in P_VALUES},
    **{f"log10_{name}": partial(_log10, name) for name in P_VALUES},
}

CHANCES = (*P_VALUES, *(f"log10_{name}" for name in P_VALUES))
"""The measures for which less is better. They are slow, and computed only when asked for."""

TESTS = ("chi2", *CHANCES)
"""The measures that take the data for a sample of n transactions, and so need counts."""

CORRECTED = (ADJUSTED, f"log10_{ADJUSTED}")
"""The measures that only rules found with alpha have."""

TINY = 1e-300
"""A p-value below this is compared and written by way of its logarithm."""


def sign_of(name: str) -> int:
    """1 if more of a measure is better, and −1 if less is."""
    return -1 if name in CHANCES else 1


def measure_or_nan(name: str, t: Counts) -> Floats:
    """A measure, or NaN where it is a share of a side that never occurs, as on other data."""
    values = MEASURES[name](t)
    if name in ("confidence", "conviction", "certainty", "lift", "kulczynski"):
        values[t.x == 0] = math.nan
    if name in ("lift", "kulczynski"):
        values[t.y == 0] = math.nan
    return values


def sort_key(name: str, t: Counts) -> Floats:
    """Numbers that rise with a measure: its values, or for a p-value their logarithms."""
    return P_VALUES[name](t) if name in P_VALUES else measure_or_nan(name, t)


def from_log(log: float, digits: int) -> Decimal:
    """A p-value to so many digits, however far it lies below the floats.

    >>> from_log(-1000, 3)
    Decimal('5.08E-435')
    """
    return Context(digits, Emin=MIN_EMIN).exp(Decimal(log))
