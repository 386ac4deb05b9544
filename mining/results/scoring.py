"""What the coefficients of subgroups and of contrast patterns mean, to rank and to show them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.typing import NDArray

from mining.data.arrays import Int64s

Pairs: TypeAlias = NDArray[Any]
"""A coefficient of two numbers in each row."""


def pairs_of(coefficients: Any) -> Pairs:
    """A list of tuples, or what `Coefficients.array` makes of them, as a table of numbers."""
    if not len(array := np.asarray(coefficients)):
        return np.empty((0, 2), np.int64)
    if array.dtype.names:
        return structured_to_unstructured(array)
    return np.array(array.tolist()) if array.ndim == 1 else array


@dataclass(frozen=True)
class Scoring(ABC):
    """A saved result stores `name` and then the fields, so neither may change."""

    name: ClassVar[str]

    @abstractmethod
    def is_sound(self, pairs: Pairs) -> bool:
        """Whether the fields and the coefficients of a file are such as a miner gives."""

    @abstractmethod
    def ranks(self, pairs: Pairs) -> Int64s:
        """For each coefficient a number, which rises with its score."""

    @abstractmethod
    def shown(self, pairs: Pairs) -> dict[str, list[Any]]:
        """The columns that are printed and plotted for some coefficients."""

    @abstractmethod
    def title(self, size: int, noun: str) -> str:
        """What stands above so many patterns."""

    def marks(self) -> dict[str, float]:
        """For some of the columns, the value in all the data."""
        return {}
