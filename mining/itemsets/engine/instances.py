"""An instance of the engine is a target and a semiring. The kernels are linked to its code."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import numpy as np

from mining.itemsets.engine.targets.hooks import TARGETS
from mining.itemsets.engine.weights import FAULT, Weights
from mining.itemsets.engine.workspace import Rows
from mining.runtime.arrays import aligned_zeros
from mining.runtime.jit import Kernel

if TYPE_CHECKING:
    from mining.runtime.tracing.compiled import CompiledSemiring

P = ParamSpec("P")
R = TypeVar("R")

_written: dict[Hashable, str] = {}
"""Writing IR takes as long as a short search, and a sweep would write the same each time."""


class Instance:
    """Counting with some target; or all the itemsets in a semiring.

    The semiring may have been traced with the tests "frequent" and "bound", and with the scores
    "score" and "ceiling". A score may fall short of the true one by up to `slack`.
    """

    def __init__(
        self,
        target: str = "all",
        semiring: CompiledSemiring[Any] | None = None,
        *,
        additive: bool = False,
        slack: float = 0,
    ) -> None:
        self._name, self.target, self.semiring = target, TARGETS[target], semiring
        self.width = 1 + (semiring.width if semiring else 0)
        self.is_exact = semiring is None or semiring.exact
        self.has_factors = semiring is not None and "times" in semiring
        self.is_additive = additive
        self.is_ranked = semiring is not None and "score" in semiring
        self.zero = np.array([0, *(semiring.zero if semiring else ())], np.int64)
        own = np.array([-math.inf, slack]).view(np.int64)
        self.K = np.concatenate([own, semiring.parameters if semiring else [0]])

    def zeros(self, size: int) -> Weights:
        """So many weights, each of them 0."""
        weights = aligned_zeros(size, self.width)
        if self.semiring:
            weights[:] = self.zero
        return weights

    def rows(self, size: int) -> Rows:
        """Room for so many rows, and as many entries."""
        weights = np.empty((size, self.width), np.int64)
        factors = np.empty((size, (self.width - 1) * self.has_factors), np.int64)
        return Rows(np.empty(size, np.int64), weights, np.empty(size, np.uint32), factors)

    def of(self, kernel: Kernel[P, R]) -> Callable[P, R]:
        """A kernel's machine code for this instance."""
        return kernel.linked(self.code) if self.semiring else kernel.instance(self._name)

    @cached_property
    def code(self) -> str:
        """The LLVM IR of the functions that `weights` and `targets` declare."""
        from mining.itemsets.engine.linkage import module_of

        flags = ("width", "is_exact", "has_factors", "is_additive", "is_ranked")
        constants = {name: getattr(self, name) for name in flags} | self.target._asdict()
        form = self.semiring and self.semiring.form(), *constants.values()
        if form not in _written:
            _written[form] = module_of(self.semiring, constants)
        return _written[form]

    def check(self) -> None:
        """Refuse to go on once compiled code may have computed what Python would not."""
        if self.K[FAULT]:
            from mining.runtime.tracing.kinds import NotCompilable

            raise NotCompilable(
                "an integer overflows a machine word, or an operation such as a division by 0 fails"
            )


for_every_target = Kernel.with_instances(
    {name: lambda name=name: Instance(name).code for name in TARGETS}
)
"""The decorator of a kernel of the engine. A wheel has its code for counting."""
