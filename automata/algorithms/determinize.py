"""The weighted subset construction."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, Generic

from automata import compiled
from automata.algorithms.prune import prune
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.algorithms.twins import require_twins
from automata.core import lazy
from automata.core.floats import RangeError, watched
from automata.core.formal import formal, suits_fractions, symbolic
from automata.core.numbered import Arc, Numbered, Outgrown, Vector, either, too_many
from automata.core.numbering import Numbering
from automata.core.weights import Keys, has_inverse, rounds, same, size_in_bits, weights_of
from fiwa_runtime.errors import LimitError
from semiring.instances.carriers import Formulas, Whole
from semiring.instances.numeric import REAL, VITERBI
from semiring.protocol import K, computes_as
from series.terms import collect

MAX_STATES = 100_000
"""The default budget of whatever builds subsets of states in plain Python."""
MAX_GROWTH = 4_096
"""How many bits a weight may gain round cycles before the construction is taken not to end."""
PATIENCE = 200
"""How many subsets are built before the twins test, which a construction that ends sooner skips."""


class Subsets(Generic[K]):
    """The deterministic automaton of an ε-free one, built only as far as it is read.

    A state is a vector: the weights still owed to the original states. With `factor`, what the
    entries have in common is paid on the transition, so proportional vectors are one state.
    Without it every transition weighs 1. `exact` keeps apart floats that differ at all. `prune`
    is given each vector and the length of its word, and may drop entries that can never matter.
    """

    def __init__(
        self,
        wfa: Numbered[K],
        max_states: float | None,
        *,
        factor: bool,
        exact: bool = False,
        prune: Callable[[Vector[K], int], Vector[K]] | None = None,
    ) -> None:
        self.wfa, self._factor = wfa, factor
        self._max_states = MAX_STATES if max_states is None else max_states
        self._key, self._prune = Keys(wfa.semiring, exact=exact), prune
        self.vectors: list[Vector[K]] = []
        self._numbers: Numbering[Hashable] = Numbering()
        self._depths: list[int] = []
        self._arcs: dict[int, list[Arc[K]]] = {}
        self._room: float = math.inf if exact else 0
        self.initial = dict([self._enter(wfa.initial, 0)] if wfa.initial else [])

    def arcs(self, state: int) -> list[Arc[K]]:
        """The transitions of a state, sorted by letter. New targets join `vectors`."""
        if state not in self._arcs:
            steps, depth = self.wfa.steps(self.vectors[state]), self._depths[state] + 1
            self._arcs[state] = [(a, *self._enter(vector, depth)) for a, vector in steps.items()]
        return self._arcs[state]

    def final(self, state: int) -> K:
        """The final weight of a state."""
        return self.wfa.output(self.vectors[state])

    def _enter(self, vector: Vector[K], depth: int) -> tuple[int, K]:
        """The state of a vector, and the weight paid on the way in."""
        semiring, paid = self.wfa.semiring, self.wfa.semiring.one
        vector = self._prune(vector, depth) if self._prune else vector
        if self._factor and not same(common := self._common_factor(vector), paid):
            vector, paid = {q: semiring.divide(k, common) for q, k in vector.items()}, common
        states = sorted(vector)
        key = tuple(states), tuple(self._key(vector[q]) for q in states)
        state = self._numbers[key]
        if state == len(self.vectors):
            self._check_budget(vector, depth)
            self.vectors.append(vector)
            self._depths.append(depth)
        return state, paid

    def _common_factor(self, vector: Vector[Any]) -> Any:
        semiring, first = self.wfa.semiring, vector[min(vector)]
        if computes_as(semiring, Whole):
            return math.gcd(*vector.values()) * (1 if first > 0 else -1)
        if semiring.field:
            if isinstance(first, float):  # Dividing by the largest cannot overflow.
                return max(vector.values(), key=abs)
            if isinstance(semiring, Formulas):
                return next((k for k in vector.values() if has_inverse(k, semiring)), semiring.one)
            return first
        total = semiring.sum(vector.values()) if semiring.has_division else semiring.one
        return semiring.one if semiring.is_zero(total) else total

    def _check_budget(self, vector: Vector[K], depth: int) -> None:
        if len(self.vectors) >= self._max_states:
            raise too_many(f"max_states={self._max_states:,} states")
        if depth > len(self.wfa) and self._room < math.inf:  # This word went round a cycle.
            self._room = self._room or MAX_GROWTH + sum(map(size_in_bits, weights_of(self.wfa)))
            if max(map(size_in_bits, vector.values())) > self._room:
                raise LimitError(
                    f"the subset construction does not seem to end: after {depth:,} letters "
                    f"a weight has grown by more than {MAX_GROWTH:,} bits"
                )


def determinize(wfa: Numbered[Any], max_states: int | None) -> Numbered[Any]:
    """An equivalent deterministic automaton without ε (Mohri 1997), in any semiring.

    The common factor is the sum where the semiring has division, the first entry in a field, the
    gcd in ℕ and ℤ, and otherwise 1. Acyclic automata and finite semirings always end, perhaps with
    exponentially many states; others may not, hence the budget. Deterministic input is trimmed.
    """
    wfa = remove_epsilon(wfa)
    if wfa.is_deterministic():
        return wfa
    cyclic = isinstance(wfa.semiring, Formulas) and not wfa.is_acyclic()
    if cyclic and suits_fractions(list(weights_of(wfa))):  # There the work has a budget too.
        return symbolic(determinize(formal(wfa), max_states))
    forms = partial(_in_lists, wfa, max_states), partial(_in_arrays, wfa, max_states)
    return trim(either(*forms, wfa))


def _fades(wfa: Numbered[Any]) -> bool:
    """Whether the weights are positive floats that multiply, so that a branch can fade away."""
    return wfa.semiring in (REAL, VITERBI) and all(k > 0 for k in weights_of(wfa)) and rounds(wfa)


def _in_arrays(wfa: Numbered[Any], max_states: int | None) -> Numbered[Any]:
    careful = Numbered(watched(wfa.semiring), *wfa.packed)
    tested = False

    def watch(subsets: float) -> None:
        """The twins test is slow beside compiled code, so it waits until the subsets abound."""
        nonlocal tested
        if not tested and subsets > max(MAX_STATES, 4 * len(wfa)):
            tested = True
            require_twins(wfa)

    try:
        return compiled.determinize(careful, wfa, max_states, watch)
    except LimitError:
        if _fades(wfa) and not wfa.is_acyclic():
            raise lazy.NotCompilable("only plain Python drops the branches that fade") from None
        watch(math.inf)
        raise


def _in_lists(wfa: Numbered[Any], max_states: int | None, most: float) -> Numbered[Any]:
    careful = replace(wfa, semiring=watched(wfa.semiring))

    def faded(vector: Vector[Any], depth: int) -> Vector[Any]:
        return prune(careful, vector) if depth > len(wfa) else vector

    subsets = Subsets(careful, max_states, factor=True, prune=faded if _fades(wfa) else None)
    work = 0
    arcs: list[list[Arc[Any]]] = []
    try:
        while len(arcs) < len(subsets.vectors):
            work += len(subsets.vectors[len(arcs)])
            if work > most and len(arcs) >= PATIENCE:
                raise Outgrown
            arcs.append(subsets.arcs(len(arcs)))
            if len(arcs) == PATIENCE:
                require_twins(wfa)
        final = collect(enumerate(map(subsets.final, range(len(arcs)))), wfa.semiring)
    except RangeError as error:
        if wfa.is_acyclic():
            raise
        raise LimitError(f"the subset construction does not seem to end: {error}") from None
    except LimitError:
        if len(arcs) < PATIENCE:
            require_twins(wfa)
        raise
    return Numbered(wfa.semiring, subsets.initial, arcs, final)
