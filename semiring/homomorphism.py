"""Maps between semirings that keep 0, 1, ⊕ and ⊗."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from fiwa_runtime.errors import FiwaError
from semiring.laws import Counterexample, Law, first_failure, sample_weights
from semiring.protocol import K, L, Semiring, require_semiring
from semiring.text.literals import shorten


@dataclass(frozen=True, repr=False)
class Homomorphism(Generic[K, L]):
    """A function from one semiring to another, claimed to keep 0, 1, ⊕ and ⊗.

    Call it on a weight, or give it to the `map` of a polynomial or an automaton. `check` tests
    the claim, on `samples` if the source's own do not suit the function.

    >>> from semiring.instances.basic import BOOLEAN, COUNTING, Powerset
    >>> Homomorphism(COUNTING, BOOLEAN, bool).check() is None
    True
    >>> print(Homomorphism(Powerset({1, 2}), COUNTING, len).check())
    h(x ⊕ y) = h(x) ⊕ h(y) fails: at x = {1, 2}, y = {1, 2}, 2 ≠ 4
    """

    source: Semiring[K]
    target: Semiring[L]
    function: Callable[[K], L]
    samples: Sequence[K] | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        require_semiring(self.source)
        require_semiring(self.target)
        if not callable(self.function):
            raise FiwaError(f"a homomorphism needs a function, not {shorten(repr(self.function))}")

    def __call__(self, weight: K) -> L:
        return self.target.coerce(self.function(self.source.coerce(weight)))

    def check(self, *, samples: Iterable[K] | None = None) -> Counterexample | None:
        """The first law that fails, or None if all hold on every pair of sample weights."""
        h, k, m = self, self.source, self.target
        laws: list[Law] = [
            ("h(0) = 0", lambda: (h(k.zero), m.zero)),
            ("h(x ⊕ y) = h(x) ⊕ h(y)", lambda x, y: (h(k.plus(x, y)), m.plus(h(x), h(y)))),
            ("h(x ⊗ y) = h(x) ⊗ h(y)", lambda x, y: (h(k.times(x, y)), m.times(h(x), h(y)))),
            ("h(1) = 1", lambda: (h(k.one), m.one)),
        ]
        weights = sample_weights(k, self.samples if samples is None else samples)
        return first_failure(laws, weights, k, m)

    def __repr__(self) -> str:
        return f"Homomorphism({self.source} → {self.target})"


def require_source(homomorphism: object, semiring: Semiring[Any]) -> None:
    """Refuse anything but a homomorphism that starts from this semiring."""
    if not isinstance(homomorphism, Homomorphism):
        raise FiwaError("map takes a Homomorphism(source, target, function)")
    if homomorphism.source != semiring:
        raise FiwaError(f"{homomorphism} does not apply to weights of {semiring}")
