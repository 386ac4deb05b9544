"""Merge the states of a deterministic automaton that have the same future."""

from collections.abc import Hashable
from contextlib import suppress

from automata.algorithms.determinize import determinize
from automata.algorithms.push import normalize
from automata.algorithms.trim import acyclic_order
from automata.core.collector import collector_paused
from automata.core.floats import RangeError
from automata.core.numbered import Numbered
from automata.core.weights import Keys, cancels
from semiring.protocol import K, UndecidedError
from series.words import letter_key


@collector_paused()
def minimize(wfa: Numbered[K], push: bool | None, max_states: int) -> Numbered[K]:
    """The quotient of the deterministic automaton by equality of futures. It may be partial.

    States merge when their final weights, and letter by letter their transition weights, agree.
    Pushing first makes states merge whose futures differ only by a factor; None pushes where
    division undoes ⊗. Linear time when acyclic, else O(m log n) by Hopcroft's algorithm.
    """
    wfa = determinize(wfa, max_states)
    if push:
        wfa = normalize(wfa)
    elif push is None and cancels(wfa):
        with suppress(RangeError, UndecidedError):  # A float or a formula forbids the division.
            wfa = normalize(wfa)
    order = acyclic_order(wfa)
    return _quotient(wfa, _refine(wfa) if order is None else _sign(wfa, order))


def _sign(wfa: Numbered[K], order: list[int]) -> list[int]:
    """Each state's class, from those of its targets, which are known first."""
    key, arcs, final, zero = Keys(wfa.semiring), wfa.arcs, wfa.final, wfa.semiring.zero
    classes = [0] * len(wfa)
    signatures: dict[Hashable, int] = {}
    for state in reversed(order):
        future = frozenset([(letter, key(k), classes[q]) for letter, q, k in arcs[state]])
        signature = key(final.get(state, zero)), future
        classes[state] = signatures.setdefault(signature, len(signatures))
    return classes


def _refine(wfa: Numbered[K]) -> list[int]:
    """Each state's class, by splitting blocks until each letter and weight lead a block into one.

    Every first block serves as a splitter. Hopcroft leaves one out, which is right only when no
    transition is missing (Valmari and Lehtinen 2008).
    """
    key, zero = Keys(wfa.semiring), wfa.semiring.zero
    labels: dict[Hashable, int] = {}
    numbers: dict[Hashable, int] = {}
    entering: list[list[tuple[int, int]]] = [[] for _ in wfa.arcs]
    classes = []
    for state, row in enumerate(wfa.arcs):
        leaving = [labels.setdefault((letter, key(k)), len(labels)) for letter, _, k in row]
        for label, target in zip(leaving, wfa.targets(state), strict=True):
            entering[target].append((label, state))
        signature = key(wfa.final.get(state, zero)), *sorted(leaving)
        classes.append(numbers.setdefault(signature, len(numbers)))
    blocks: list[set[int]] = [set() for _ in numbers]
    for state, number in enumerate(classes):
        blocks[number].add(state)
    splitters = list(range(len(blocks)))
    while splitters:
        parts: dict[tuple[int, int], list[int]] = {}
        for target in blocks[splitters.pop()]:
            for label, state in entering[target]:
                parts.setdefault((label, classes[state]), []).append(state)
        for (_, number), states in parts.items():
            if len(states) < len(blocks[number]):
                splitters.extend(_split(states, blocks, classes))
    return classes


def _split(states: list[int], blocks: list[set[int]], classes: list[int]) -> range:
    """Part these states from the rest of their blocks. Gives the new blocks: the smaller halves."""
    parts: dict[int, set[int]] = {}
    for state in states:
        parts.setdefault(classes[state], set()).add(state)
    first = len(blocks)
    for number, part in parts.items():
        if len(part) < len(blocks[number]):
            smaller = part if 2 * len(part) <= len(blocks[number]) else blocks[number] - part
            blocks[number] -= smaller
            for state in smaller:
                classes[state] = len(blocks)
            blocks.append(smaller)
    return range(first, len(blocks))


def _quotient(wfa: Numbered[K], classes: list[int]) -> Numbered[K]:
    """One state for each class, numbered breadth first so that equal results look equal."""
    chosen = list(wfa.initial)
    numbers = {classes[state]: 0 for state in chosen}
    arcs = []
    for state in chosen:
        row = sorted(wfa.arcs[state], key=lambda arc: letter_key(arc[0]))
        for _, target, _ in row:
            if numbers.setdefault(classes[target], len(chosen)) == len(chosen):
                chosen.append(target)
        arcs.append([(letter, numbers[classes[q]], weight) for letter, q, weight in row])
    final = {number: wfa.final[q] for number, q in enumerate(chosen) if q in wfa.final}
    return Numbered(wfa.semiring, dict(enumerate(wfa.initial.values())), arcs, final)
