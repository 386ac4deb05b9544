"""The usual instances of the built-in miners. Building a wheel imports this, and compiles them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.dataset import Dataset
from mining.kinds.itemsets.weighted.compiled import instance_of
from mining.kinds.itemsets.weighted.instances import contrast, expected_support
from mining.kinds.itemsets.weighted.utility import additive_instance

_DATA = Dataset([[0]])


def _utility(width: int, ranked: bool) -> str:
    return additive_instance(_DATA, np.ones((1, width), np.int64), (1, 1), 0, ranked=ranked)[1].code


USUAL: list[Callable[[], str]] = [
    lambda: instance_of(*expected_support(_DATA, [0.5], 0.5)).code,
    lambda: instance_of(*contrast(_DATA, _DATA, 1, Fraction(1))).code,
    *(partial(_utility, width, False) for width in (1, 2, 3)),
    partial(_utility, 1, True),
]
"""For utilities: gains alone, with losses, with one limb, and the top k of gains."""

for _kernel in Kernel.declared:
    if "all" in _kernel.instances:
        _kernel.foreseen += USUAL
