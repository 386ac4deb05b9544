"""A proof of equality that works in every semiring, when two automata are built alike."""

from collections.abc import Hashable

from automata.core.combine import shifted
from automata.core.numbered import Numbered, Vector, collect_arcs, transpose
from automata.core.weights import Keys
from automata.operations.rational import add
from semiring.protocol import K
from series.terms import collect

MAX_WORK = 500_000
"""How many states and transitions one refinement may visit before it gives up."""


def bisimilar(left: Numbered[K], right: Numbered[K]) -> bool:
    """Whether two ε-free automata come to one by merging states, forwards and backwards in turn.

    If so their series are equal; False proves nothing. Merging only adds weights, so ⊗ need not
    commute. O(|Q|·|E|) for each turn (Buchholz 2008).
    """
    idle = 0
    while idle < 2:
        both = add(left, right)
        classes, key = _classes(both), Keys(both.semiring, exact=True)
        ours, theirs = (
            {number: key(k) for number, k in _by_class(start, classes, both).items()}
            for start in (left.initial, shifted(right.initial, len(left)))
        )
        if ours == theirs:
            return True
        size = len(left)
        left, right = _merged(left, classes[:size]), _merged(right, classes[size:])
        idle = idle + 1 if len(left) + len(right) == len(both) else 0
        left, right = transpose(left), transpose(right)
    return False


def merged(wfa: Numbered[K]) -> Numbered[K]:
    """An ε-free automaton with the same series, in which states with like futures are one."""
    return _merged(wfa, _classes(wfa))


def _classes(wfa: Numbered[K]) -> list[int]:
    """Group the states that have one final weight and, by letter, one weight into each class."""
    semiring, key = wfa.semiring, Keys(wfa.semiring, exact=True)
    classes = [0] * len(wfa)
    for _ in range(MAX_WORK // (1 + len(wfa) + sum(map(len, wfa.arcs)))):
        signatures: dict[Hashable, int] = {}
        refined = []
        for state, row in enumerate(wfa.arcs):
            sums = collect_arcs((((a, classes[q]), k) for a, q, k in row), semiring)
            future = frozenset((a, target, key(k)) for a, target, k in sums)
            signature = classes[state], key(wfa.final.get(state, semiring.zero)), future
            refined.append(signatures.setdefault(signature, len(signatures)))
        if refined == classes:
            return classes
        classes = refined
    return list(range(len(wfa)))


def _by_class(vector: Vector[K], classes: list[int], wfa: Numbered[K]) -> Vector[K]:
    return collect(((classes[state], k) for state, k in vector.items()), wfa.semiring)


def _merged(wfa: Numbered[K], classes: list[int]) -> Numbered[K]:
    """The automaton that keeps one state of each class."""
    kept = {number: state for state, number in enumerate(classes)}
    places = {number: place for place, number in enumerate(kept)}
    into = [places[number] for number in classes]
    rows = ((((a, into[q]), k) for a, q, k in wfa.arcs[state]) for state in kept.values())
    return Numbered(
        wfa.semiring,
        _by_class(wfa.initial, into, wfa),
        [collect_arcs(row, wfa.semiring) for row in rows],
        {into[state]: k for state, k in wfa.final.items()},
    )
