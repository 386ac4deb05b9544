"""Which of two weights is the better."""

from collections.abc import Callable
from functools import cmp_to_key, partial
from itertools import combinations_with_replacement, islice
from numbers import Real
from operator import mul
from typing import Any, Generic

from automata.core.altered import Altered
from automata.core.numbered import Numbered
from automata.core.weights import weights_of
from fiwa_runtime.errors import PropertyError
from semiring.instances.basic import BOOLEAN, BOTTLENECK, TROPICAL
from semiring.instances.carriers import Arithmetic, Formulas
from semiring.instances.numeric import FUZZY, MAX_PLUS, VITERBI
from semiring.protocol import K, Semiring, computes_as, show

MAX_TRIED = 12
"""On how many of an automaton's weights ⊕ is tried, to see whether it picks one of two."""

_PICKING = (TROPICAL, MAX_PLUS, VITERBI, BOTTLENECK, FUZZY, BOOLEAN)
"""The semirings whose ⊕ is known to be the min or the max of numbers."""


class Ranking(Generic[K]):
    """An order of an automaton's weights, in which `key` is least for the best.

    If ⊕ `picks` one of its operands, that one is the better. Otherwise the weights must be ordered
    numbers, none negative under + and ×, and the best lie farthest from 0 toward 1 and beyond.
    """

    def __init__(self, wfa: Numbered[K]) -> None:
        semiring = self._semiring = wfa.semiring
        known = semiring in _PICKING
        self.picks = known or self._seems_to_pick(wfa)
        self.key: Callable[[K], Any] = cmp_to_key(self._compare)
        if self.picks and not known:
            return
        zero: Any = semiring.zero
        is_ordered = semiring.naturally_ordered or computes_as(semiring, Arithmetic)
        if not (isinstance(semiring.one, Real) and is_ordered):
            raise PropertyError(
                "ranking words needs a ⊕ that picks one of its operands, or weights that are "
                f"ordered numbers, not {semiring}"
            )
        if computes_as(semiring, Arithmetic) and any(k < zero for k in weights_of(wfa)):
            raise PropertyError("ranking words needs weights that are not negative")
        self._sign = -1 if zero < semiring.one else 1
        self.key = partial(mul, self._sign)

    def best_path(self) -> Semiring[K]:
        """The semiring in which a sum is its best term."""
        semiring = self._semiring
        if self.picks:
            return semiring if semiring.idempotent else Altered(semiring, better=semiring.plus)
        return Altered(semiring, better=min if self._sign > 0 else max)

    def _seems_to_pick(self, wfa: Numbered[K]) -> bool:
        semiring = self._semiring
        if computes_as(semiring, Arithmetic | Formulas):
            return False
        tried = [semiring.one, *semiring.samples(), *islice(weights_of(wfa), MAX_TRIED)]
        return all(
            self._picked(x, y) is not None for x, y in combinations_with_replacement(tried, 2)
        )

    def _picked(self, x: K, y: K) -> int | None:
        """-1 if x ⊕ y is x, 1 if it is y, 0 if it is both, and None if it is neither."""
        total = self._semiring.plus(x, y)
        is_x, is_y = (bool(self._semiring.equal(total, weight)) for weight in (x, y))
        return is_y - is_x if is_x or is_y else None

    def _compare(self, x: K, y: K) -> int:
        if (order := self._picked(x, y)) is None:
            shown = " or ".join(show(self._semiring, weight) for weight in (x, y))
            raise PropertyError(f"ranking words needs a ⊕ that picks one of {shown}")
        return order
