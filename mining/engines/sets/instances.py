"""An instance of the engine is a target and a semiring. The kernels are linked to its code."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.engines.sets.targets.hooks import TARGETS
from mining.engines.sets.workspace import Rows
from semiring.compiled import instance

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring


class Instance(instance.Instance):
    """A target, for counting or in a semiring."""

    def __init__(
        self,
        target: str = "all",
        semiring: CompiledSemiring[Any] | None = None,
        *,
        additive: bool = False,
        slack: float = 0,
    ) -> None:
        super().__init__(semiring, additive=additive, slack=slack)
        self.name, self.target = target, TARGETS[target]

    def rows(self, size: int) -> Rows:
        """Room for so many rows, and as many entries."""
        weights = np.empty((size, self.width), np.int64)
        factors = np.empty((size, (self.width - 1) * self.has_factors), np.int64)
        return Rows(np.empty(size, np.int64), weights, np.empty(size, np.uint32), factors)

    def _constants(self) -> dict[str, int]:
        has_test = self.semiring is not None and "frequent" in self.semiring
        return super()._constants() | self.target._asdict() | {"has_test": has_test}


for_every_target = Kernel.with_instances(
    {name: lambda name=name: Instance(name).code for name in TARGETS}
)
"""The decorator of a kernel of the engine. A wheel has its code for counting."""
