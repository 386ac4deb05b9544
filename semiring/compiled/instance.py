"""A semiring as compiled code. A kernel that calls `operations` is linked to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import numpy as np

from fiwa_runtime.arrays import aligned_zeros
from fiwa_runtime.jit import Kernel
from semiring.compiled.operations import FAULT, Weights

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring

P = ParamSpec("P")
R = TypeVar("R")

_written: dict[Hashable, str] = {}
"""Writing IR takes as long as a short search, and a sweep would write the same each time."""


class Instance:
    """Counting, or counting beside a semiring.

    The semiring may have been traced with the tests "frequent" and "bound", and with the scores
    "score" and "ceiling". A score may fall short of the true one by up to `slack`.
    """

    name = "counting"
    """What a wheel calls a kernel's code when there is no semiring."""

    def __init__(
        self,
        semiring: CompiledSemiring[Any] | None = None,
        *,
        additive: bool = False,
        slack: float = 0,
    ) -> None:
        self.semiring = semiring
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

    def of(self, kernel: Kernel[P, R]) -> Callable[P, R]:
        """A kernel's machine code for this instance."""
        return kernel.linked(self.code) if self.semiring else kernel.instance(self.name)

    @cached_property
    def code(self) -> str:
        """The LLVM IR of the functions that `operations` declares, and of the constants."""
        from semiring.compiled.linkage import module_of

        constants = self._constants()
        form = self.semiring and self.semiring.form(), *constants.items()
        if form not in _written:
            _written[form] = module_of(self.semiring, constants)
        return _written[form]

    def check(self) -> None:
        """Refuse to go on once compiled code may have computed what Python would not."""
        if self.K[FAULT]:
            from fiwa_runtime.tracing.kinds import NotCompilable

            raise NotCompilable(
                "an integer overflows a machine word, an operation such as a division by 0 fails, "
                "a weight is NaN, or a test is too close to call in floats"
            )

    def _constants(self) -> dict[str, int]:
        """The value of each external function that takes no arguments."""
        flags = ("width", "is_exact", "has_factors", "is_additive", "is_ranked")
        return {name: getattr(self, name) for name in flags}


in_any_semiring = Kernel.with_instances({Instance.name: lambda: Instance().code})
"""The decorator of a kernel that calls `operations`. A wheel has its code for counting."""
