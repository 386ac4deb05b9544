"""Subgroups, as users see them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mining.data.arrays import ItemsetArrays, in_parts, take_rows
from mining.results.diverse import rank_order
from mining.results.result import BATCH
from mining.results.scoring import Pairs, Scoring, pairs_of
from mining.results.weighted import WeightedPatterns

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class SubgroupScoring(Scoring):
    """A scoring that may have a test of significance. Without one, these fields are None."""

    alpha: float | None
    level: float | None
    num_testable: int | None

    @abstractmethod
    def columns(self, pairs: Pairs) -> dict[str, Any]:
        """The columns of `Subgroups.to_pandas`, as arrays."""


class Subgroups(WeightedPatterns[tuple[Any, ...]]):
    """The patterns in which an outcome stands out: the result of `mine_subgroups`.

    Iterating gives each pattern with its coefficient, the best first. A coefficient is the number
    of transactions that hold the pattern, and the sum of their outcomes.
    """

    _scoring: SubgroupScoring

    @property
    def level(self) -> float | None:
        """With `alpha`, the corrected level: the greatest p that is significant. Else None."""
        return self._scoring.level

    @property
    def num_testable(self) -> int | None:
        """With `alpha`, the number of patterns whose count lets them reach `level`. Else None."""
        return self._scoring.num_testable

    def to_pandas(self) -> pandas.DataFrame:
        """A frame in rank order: the pattern, its `count`, the `mean` outcome and the `score`.

        With `alpha` it also has Fisher's `p`, which is not adjusted, and `log10_p`. A p that
        is too small for a float is 0, but its logarithm is right.
        """
        from mining.results.frames import frame_of

        terms = list(self)
        frame = frame_of(self._noun, "count", [(x, 0) for x, _ in terms], self._origin.items)
        return frame.assign(**self._scoring.columns(pairs_of([k for _, k in terms])))

    def _in_order(self) -> Iterator[ItemsetArrays]:
        rows, order = self._listed()
        return in_parts(take_rows(rows, rank_order(rows, self._ranked(None), order)), BATCH)


def scoring_of(subgroups: Subgroups) -> SubgroupScoring:
    """How some subgroups are ranked. A function, so that it is no part of the public interface."""
    return subgroups._scoring
