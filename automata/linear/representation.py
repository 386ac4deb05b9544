"""Linear representations: an automaton as a row, a matrix for each letter, and a column."""

from collections.abc import Collection, Mapping
from typing import Any, Generic, NamedTuple

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.construct import checked_letter, construct
from automata.core.numbered import Numbered
from fiwa_runtime.errors import FiwaError, LimitError
from semiring.protocol import K, Semiring
from series.words import Letter

MAX_ENTRIES = 20_000_000
"""The most entries that the matrices of a representation may have together."""


class LinearRepresentation(NamedTuple, Generic[K]):
    """The weight of a₁…aₖ is initial · matrices[a₁] ⋯ matrices[aₖ] · final."""

    initial: tuple[K, ...]
    matrices: dict[Letter, tuple[tuple[K, ...], ...]]
    final: tuple[K, ...]


def to_linear(wfa: Numbered[K]) -> LinearRepresentation[K]:
    """The dense matrices, after removing ε if there is any. O(|A|·|Q|²) time and space."""
    wfa = remove_epsilon(wfa) if wfa.has_epsilon() else wfa
    zero, states, letters = wfa.semiring.zero, range(len(wfa)), wfa.alphabet()
    if (entries := len(letters) * len(wfa) ** 2) > MAX_ENTRIES:
        raise LimitError(
            f"the matrices would have {entries:,} entries, and the limit is {MAX_ENTRIES:,}; "
            "`transitions` lists those that are not 0"
        )
    matrices = {letter: [[zero] * len(wfa) for _ in states] for letter in letters}
    for source, row in enumerate(wfa.arcs):
        for letter, target, weight in row:
            matrices[letter][source][target] = weight
    return LinearRepresentation(
        tuple(wfa.initial.get(state, zero) for state in states),
        {letter: tuple(map(tuple, matrix)) for letter, matrix in matrices.items()},
        tuple(wfa.final.get(state, zero) for state in states),
    )


def from_linear(initial: Any, matrices: Any, final: Any, semiring: Semiring[K]) -> Numbered[K]:
    """The automaton with one state for each coordinate, and a transition for each entry not 0."""
    if not isinstance(matrices, Mapping) or not isinstance(initial, Collection):
        raise FiwaError("expected a row of weights, a dict from letters to matrices, and a column")

    def numbered(values: Any, what: str) -> dict[int, Any]:
        ordered = isinstance(values, Collection) and not isinstance(values, str | Mapping | set)
        if not ordered or len(values) != len(initial):
            raise FiwaError(f"{what} must be a sequence of length {len(initial)}")
        return dict(enumerate(values))

    transitions = (
        (source, checked_letter(letter), target, weight)
        for letter, matrix in matrices.items()
        for source, row in numbered(matrix, f"the matrix of {letter!r}").items()
        for target, weight in numbered(row, f"row {source} of the matrix of {letter!r}").items()
    )
    return construct(transitions, semiring, numbered(initial, "initial"), numbered(final, "final"))
