"""Merge the states of a deterministic automaton that have the same future."""

from collections.abc import Hashable

from automata.algorithms.determinize import determinize
from automata.algorithms.push import normalize
from automata.algorithms.trim import acyclic_order
from automata.core.collector import collector_paused
from automata.core.numbered import Table
from automata.core.weights import Keys, cancels
from semiring.protocol import K
from series.words import letter_key


@collector_paused()
def minimize(table: Table[K], push: bool | None, max_states: int) -> Table[K]:
    """The quotient of the deterministic automaton by equality of futures. It may be partial.

    States merge when their final weights, and letter by letter their transition weights, agree.
    Pushing first makes states merge whose futures differ only by a factor; None pushes where
    division undoes ⊗. Linear time when acyclic, else O(m log n) by Hopcroft's algorithm.
    """
    table = determinize(table, max_states)
    if cancels(table) if push is None else push:
        table = normalize(table)
    order = acyclic_order(table)
    return _quotient(table, _refine(table) if order is None else _sign(table, order))


def _sign(table: Table[K], order: list[int]) -> list[int]:
    """Each state's class, from those of its targets, which are known first."""
    key, arcs, final, zero = Keys(table.semiring), table.arcs, table.final, table.semiring.zero
    classes = [0] * len(table)
    signatures: dict[Hashable, int] = {}
    for state in reversed(order):
        future = frozenset([(letter, key(k), classes[q]) for letter, q, k in arcs[state]])
        signature = key(final.get(state, zero)), future
        classes[state] = signatures.setdefault(signature, len(signatures))
    return classes


def _refine(table: Table[K]) -> list[int]:
    """Each state's class, by splitting blocks until each letter and weight lead a block into one.

    Every first block serves as a splitter. Hopcroft leaves one out, which is right only when no
    transition is missing (Valmari and Lehtinen 2008).
    """
    key, zero = Keys(table.semiring), table.semiring.zero
    labels: dict[Hashable, int] = {}
    numbers: dict[Hashable, int] = {}
    entering: list[list[tuple[int, int]]] = [[] for _ in table.arcs]
    classes = []
    for state, row in enumerate(table.arcs):
        leaving = [labels.setdefault((letter, key(k)), len(labels)) for letter, _, k in row]
        for label, target in zip(leaving, table.targets(state), strict=True):
            entering[target].append((label, state))
        signature = key(table.final.get(state, zero)), *sorted(leaving)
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


def _quotient(table: Table[K], classes: list[int]) -> Table[K]:
    """One state for each class, numbered breadth first so that equal results look equal."""
    chosen = list(table.initial)
    numbers = {classes[state]: 0 for state in chosen}
    arcs = []
    for state in chosen:
        row = sorted(table.arcs[state], key=lambda arc: letter_key(arc[0]))
        for _, target, _ in row:
            if numbers.setdefault(classes[target], len(chosen)) == len(chosen):
                chosen.append(target)
        arcs.append([(letter, numbers[classes[q]], weight) for letter, q, weight in row])
    final = {number: table.final[q] for number, q in enumerate(chosen) if q in table.final}
    return Table(table.semiring, dict(enumerate(table.initial.values())), arcs, final)
