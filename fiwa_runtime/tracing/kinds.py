"""What is known of a number before its value is: the types it may have in Python."""

import math
from enum import Flag, auto
from typing import Any, Literal

import numpy as np

from fiwa_runtime.errors import FiwaError

MachineType = Literal["i1", "i64", "double"]

INT_MIN, INT_MAX = -(2**63), 2**63 - 1
EXACT = 2**53
"""A double holds every integer up to this size."""


class NotCompilable(FiwaError):
    """Only plain Python is sure to give the right answer. The message says why."""


class Kind(Flag):
    """A set of possibilities. INT | INFINITE, for one, is the kind of TROPICAL's whole weights."""

    BOOL = auto()
    INT = auto()
    INFINITE = auto()
    FLOAT = auto()
    NUMPY = auto()
    """It may be NumPy's scalar in place of Python's, for which True + True is True."""

    @property
    def machine_type(self) -> MachineType:
        """What holds such a number. An integer in a double is never larger than EXACT."""
        if self & (Kind.INFINITE | Kind.FLOAT):
            return "double"
        return "i64" if Kind.INT in self else "i1"

    @property
    def may_be_whole(self) -> bool:
        """Whether Python may hold it as an integer, and so compute with it exactly."""
        return bool(self & (Kind.BOOL | Kind.INT))


_KINDS = {
    bool: Kind.BOOL,
    int: Kind.INT,
    float: Kind.FLOAT,
    np.bool_: Kind.BOOL | Kind.NUMPY,
    np.int64: Kind.INT | Kind.NUMPY,
    np.float64: Kind.FLOAT | Kind.NUMPY,
}


def kind_of_type(cls: type) -> Kind:
    """The kind of a type's values. Subclasses and narrower types have arithmetic of their own."""
    if cls not in _KINDS:
        raise NotCompilable(f"a value of type {cls.__name__} is not a bool, an int or a float")
    return _KINDS[cls]


def kind_of_number(number: Any) -> Kind:
    """The kind of one plain number."""
    kind = kind_of_type(type(number))
    return kind ^ Kind.FLOAT | Kind.INFINITE if Kind.FLOAT in kind and math.isinf(number) else kind
