"""The usual instances of the built-in miners. Building a wheel imports this, and compiles them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.dataset import Dataset
from mining.engines.sets.instances import Instance
from mining.miner.contrast import contrast
from mining.miner.subgroups.outcome import Outcome
from mining.miner.subgroups.standing import Standing
from mining.miner.uncertain import expecting
from mining.miner.utility import additive_instance
from mining.question import Question
from mining.weights.weighting import Weighting, traced
from semiring.instances.numeric import REAL

_DATA = Dataset([[0]])


def _utility(width: int, ranked: bool) -> str:
    return additive_instance(_DATA, np.ones((1, width), np.int64), (1, 1), 0, ranked=ranked).code


def _subgroups() -> str:
    """The best subgroups for a class, by the default measure."""
    outcome = Outcome(np.arange(2), 1.0, "", True)
    ranking = Standing.of(outcome, "wracc", "higher").ranking(outcome, 1)
    return _code(outcome.weighting(), Question(**ranking))


def _code(weighting: Weighting, question: Question) -> str:
    return Instance("all", traced(weighting, question)).code


USUAL: list[Callable[[], str]] = [
    lambda: _code(Weighting(REAL, np.ones(1), [0.5]), expecting(Question(), 0.5)),
    lambda: _code(*contrast(np.ones(2, np.int64), 1, 1, Fraction(1), Question())),
    _subgroups,
    *(partial(_utility, width, False) for width in (1, 2, 3)),
    partial(_utility, 1, True),
]
"""For utilities: gains alone, with losses, with one limb, and the top k of gains."""

for _kernel in Kernel.declared:
    if "all" in _kernel.instances:
        _kernel.foreseen += USUAL
