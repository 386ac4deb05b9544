"""A circuit of itemsets, rewritten so that it reads every itemset in one given order.

The circuit is evaluated, bottom up, in decision diagrams: Minato's zero-suppressed ones, with
counts at the leaves. A diagram is a constant, or `without + letter · after`, where both parts have
greater letters only. Equal polynomials are one diagram, so the outcome has no two nodes alike.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from automata.core.numbering import mixed, slots_for
from fiwa_runtime.arrays import Array, Int32s, Int32Table, Int64s
from fiwa_runtime.errors import LimitError
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from mining.data.arrays import offsets_of
from mining.options import Lengths
from mining.results.circuit.structure import FREE, Circuit

ZERO = 0
"""The diagram with no term."""
NO_LETTER = 2**30
"""The letter of a constant, which is greater than all the others."""
DROPPED = -1
"""In place of a rank: the itemsets that hold this letter are left out."""

RUN = 32
"""So many arcs of a node are added up one by one. Those sums are then added in pairs."""

SPREAD = 2**16
"""A hash code lies within this of the newer operand's number. Most work is on recent diagrams, and
so it stays in a part of the table that the CPU has cached."""

MOST_DIAGRAMS = 2**29
BYTES_PER_DIAGRAM, BYTES_PER_ARC = 48, 32

LETTER, WITHOUT, AFTER, SHORTEST, LONGEST, NEXT = range(6)
"""The columns of a diagram: its parts, the lengths of its terms, and the next in its chain."""

# A call is three numbers. (f, g, a) is f + a·g, or f + g if a is NO_LETTER. The two terms have no
# word in common, and g lacks a. (f, ~least, most) is the terms of f that have those lengths.
RESULT, TOP, SECOND = 3, 4, 5
"""After a call, in the cache, comes its result. On the stack come the `without` part of the result
or else -1, the result's letter, and the call that gives its `after` part."""


class TooMuchWork(LimitError):
    """More diagrams are needed than were allowed."""


class Store(NamedTuple):
    """The diagrams so far, parts before wholes. The first are the constants, from ZERO on."""

    diagrams: Int32Table
    size: Int64s
    """Its one number says how many rows of `diagrams` are in use."""
    slots: Int32s
    """A hash table of the diagrams that are not constants, in chains that end in ZERO."""
    cache: Int32Table
    """A hash table of calls, in which a new one takes the place of an old one."""
    stack: Int32Table


class Job(NamedTuple):
    """A circuit whose letters are ranks and whose counts are diagrams, and its evaluation."""

    circuit: Circuit
    least: int
    most: Int32s
    """For each node, the most letters that a wanted term can take from it; -1 if it has no part."""
    values: Int32s
    """The diagram of each node."""
    sums: Int32s
    """Room for the partial sums of one node."""


def in_order(
    circuit: Circuit, ranks: Int32s, lengths: Lengths, most_diagrams: int = MOST_DIAGRAMS
) -> Circuit:
    """The least deterministic automaton of some terms, with each letter a written `ranks[a]`.

    It is a circuit with no free letter and no useless node, whose letters rise along every path.
    """
    constants, leaves = np.unique(np.append(circuit.counts, 0), return_inverse=True)
    letters, free = ranks.take(circuit.letters), np.flatnonzero(circuit.children == FREE)
    # A node's free letters are put in from the greatest down, so each goes near a diagram's top.
    owners = np.searchsorted(circuit.starts, free, "right")
    letters[free] = letters[free][np.argsort((owners << 32) + letters[free], kind="stable")]
    most = np.full(len(circuit.counts), -1, np.int32)
    most[-1] = min(lengths.most, len(ranks))
    job = Job(
        circuit._replace(counts=leaves[:-1], letters=letters),
        min(lengths.least, len(ranks) + 1),
        most,
        np.zeros(len(most), np.int32),
        np.zeros(2 * len(ranks) // RUN + 2, np.int32),
    )
    diagrams = _evaluated(job, len(constants), len(ranks), min(most_diagrams, MOST_DIAGRAMS))
    return _as_circuit(diagrams[: job.values[-1] + 1], constants)


def _evaluated(job: Job, constants: int, letters: int, most_diagrams: int) -> Int32Table:
    """Fill in the job's values, in a store that doubles whenever it is full."""
    diagrams = np.tile(np.array([NO_LETTER, ZERO, ZERO, 0, 0, ZERO], np.int32), (constants, 1))
    diagrams[ZERO, SHORTEST:NEXT] = NO_LETTER, -1
    size, stack = np.array([constants]), np.zeros((letters + 2, SECOND + 3), np.int32)
    slots = np.zeros(0, np.int32)
    room, done, budget = 32 + 8 * len(job.circuit.letters), 0, Budget()
    while done < len(job.values):
        if len(diagrams) - constants >= most_diagrams:
            raise TooMuchWork("putting the items in order takes too much work: mine fewer itemsets")
        room = min(2 * room, most_diagrams)
        while room > 4 * len(diagrams) and not budget.allows(room * BYTES_PER_DIAGRAM):
            room //= 2  # The first room is a generous guess.
        advice = "mine with a higher threshold"
        budget.check(room * BYTES_PER_DIAGRAM, "putting the items in order", advice)
        diagrams = _longer(diagrams, constants + room)
        slots = _longer(slots, constants + room + SPREAD)
        cache = np.zeros((slots_for(room // 16 + 1), RESULT + 1), np.int32)
        store = Store(diagrams, size, slots, cache, stack)
        done = _evaluate.suited_to(room // 4)(job, store, done)
    return diagrams


def _longer(array: Array, size: int) -> Array:
    longer = np.zeros((size, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer  # type: ignore[return-value]


@Kernel
def _evaluate(job: Job, store: Store, first: int) -> int:
    """Evaluate the nodes from `first` on. Gives the node at which the store was full, if it was."""
    starts, children, diagrams = job.circuit.starts, job.circuit.children, store.diagrams
    root = len(job.values) - 1
    for node in range(root if first == 0 else -1, -1, -1):
        for arc in range(starts[node], starts[node + 1]):
            if children[arc] != FREE and job.circuit.letters[arc] != DROPPED:
                job.most[children[arc]] = max(job.most[children[arc]], job.most[node] - 1)
    for node in range(first, root + 1):
        if job.most[node] >= 0:
            least = job.least if node == root else 0
            job.values[node] = _call(store, _value(job, store, node), ~least, int(job.most[node]))
            if store.size[0] == len(diagrams):
                return node
    return root + 1


def _value(job: Job, store: Store, node: int) -> int:
    """Π(1 + p) · (count + Σ a · child)."""
    starts, letters, children = job.circuit.starts, job.circuit.letters, job.circuit.children
    total, added, runs = int(job.circuit.counts[node]), 0, 0
    for arc in range(starts[node + 1] - 1, starts[node] - 1, -1):
        if children[arc] != FREE and letters[arc] != DROPPED:
            total = _call(store, total, int(job.values[children[arc]]), int(letters[arc]))
            added += 1
            if added % RUN == 0:
                job.sums[runs], total = total, ZERO
                runs += 1
    job.sums[runs] = total
    for n in range(runs):  # In pairs, then pairs of pairs, so that no long sum is rebuilt often.
        total = _call(store, int(job.sums[2 * n]), int(job.sums[2 * n + 1]), NO_LETTER)
        job.sums[runs + 1 + n] = total
    for arc in range(starts[node + 1] - 1, starts[node] - 1, -1):
        if children[arc] == FREE and letters[arc] != DROPPED:
            total = _call(store, total, total, int(letters[arc]))
    return total


def _call(store: Store, f: int, g: int, x: int) -> int:
    """The result of a call, by recursion on the store's stack. ZERO once the store is full."""
    stack, cache, depth = store.stack, store.cache, 0
    while store.size[0] < len(store.diagrams):
        result = _known(store, f, g, x)
        if result < 0:
            f, g, x = _split(store, depth, f, g, x)
            depth += 1
            continue
        while depth and stack[depth - 1, RESULT] >= 0:
            depth -= 1
            if store.size[0] == len(store.diagrams):
                return ZERO
            result = _diagram(store, int(stack[depth, TOP]), int(stack[depth, RESULT]), result)
            row = _code(stack[depth, 0], stack[depth, 1], stack[depth, 2]) & (len(cache) - 1)
            for column in range(RESULT):
                cache[row, column] = stack[depth, column]
            cache[row, RESULT] = result
        if not depth:
            return result
        at = depth - 1
        stack[at, RESULT] = result
        f, g, x = int(stack[at, SECOND]), int(stack[at, SECOND + 1]), int(stack[at, SECOND + 2])
    return ZERO


def _known(store: Store, f: int, g: int, x: int) -> int:
    """The result of a call if it takes no recursion, and else -1."""
    diagrams, cache = store.diagrams, store.cache
    if g == ZERO:
        return f
    if g < 0:
        if ~g > diagrams[f, LONGEST] or x < diagrams[f, SHORTEST]:
            return ZERO
        if ~g <= diagrams[f, SHORTEST] and diagrams[f, LONGEST] <= x:
            return f
    elif x < min(diagrams[f, LETTER], diagrams[g, LETTER]):
        return _diagram(store, x, f, g)
    elif x == NO_LETTER and (f == ZERO or min(diagrams[f, LETTER], diagrams[g, LETTER]) == x):
        return g
    row = _code(f, g, x) & (len(cache) - 1)
    is_cached = cache[row, 0] == f and cache[row, 1] == g and cache[row, 2] == x
    return int(cache[row, RESULT]) if is_cached else -1


def _split(store: Store, depth: int, f: int, g: int, x: int) -> tuple[int, int, int]:
    """Put a call on the stack, split at its least letter. Gives the call of the `without` part."""
    diagrams, stack = store.diagrams, store.stack
    top = int(diagrams[f, LETTER] if g < 0 else min(diagrams[f, LETTER], diagrams[g, LETTER], x))
    f_without, f_after = _parts(diagrams, f, top)
    if g < 0:
        without, after = (f_without, g, x), (f_after, ~max(~g - 1, 0), x - 1)
    elif top == x:
        without, after = (f_without, ZERO, x), (f_after, g, NO_LETTER)
    else:
        g_without, g_after = _parts(diagrams, g, top)
        without, after = (f_without, g_without, x), (f_after, g_after, x)
    stack[depth, 0], stack[depth, 1], stack[depth, 2] = f, g, x
    stack[depth, RESULT], stack[depth, TOP] = -1, top
    stack[depth, SECOND], stack[depth, SECOND + 1], stack[depth, SECOND + 2] = after
    return without


def _parts(diagrams: Int32Table, f: int, letter: int) -> tuple[int, int]:
    """The terms of f without a letter, and those after it. f has no lesser letter."""
    if diagrams[f, LETTER] != letter:
        return f, ZERO
    return int(diagrams[f, WITHOUT]), int(diagrams[f, AFTER])


def _diagram(store: Store, letter: int, without: int, after: int) -> int:
    """without + letter · after. The store must have room for one more."""
    if after == ZERO:
        return without
    diagrams, slot = store.diagrams, _code(without, after, letter)
    f = int(store.slots[slot])
    while f != ZERO:
        is_alike = diagrams[f, WITHOUT] == without and diagrams[f, AFTER] == after
        if is_alike and diagrams[f, LETTER] == letter:
            return f
        f = int(diagrams[f, NEXT])
    f = int(store.size[0])
    diagrams[f, NEXT], store.slots[slot], store.size[0] = store.slots[slot], f, f + 1
    diagrams[f, LETTER], diagrams[f, WITHOUT], diagrams[f, AFTER] = letter, without, after
    diagrams[f, SHORTEST] = min(diagrams[without, SHORTEST], diagrams[after, SHORTEST] + 1)
    diagrams[f, LONGEST] = max(diagrams[without, LONGEST], diagrams[after, LONGEST] + 1)
    return f


def _code(f: int, g: int, x: int) -> int:
    scattered = mixed(mixed(0, (int(f) << 31) + abs(int(g))), x)
    return int(max(f, g)) + (scattered & (SPREAD - 1))


def _as_circuit(diagrams: Int32Table, constants: Int64s) -> Circuit:
    """The automaton of the last diagram. Its states are the derivatives by words."""
    degrees = np.full(len(diagrams), -1, np.int32)
    degrees[-1], nothing = 0, np.zeros(0, np.int32)
    _unfold.suited_to(len(diagrams))(diagrams, degrees, nothing, nothing, nothing)
    is_state = degrees >= 0
    starts = offsets_of(degrees[is_state])
    Budget().check(int(starts[-1]) * BYTES_PER_ARC, "the automaton", "mine with a higher threshold")
    letters, afters = np.empty((2, starts[-1]), np.int32)
    leaves = np.empty(len(starts) - 1, np.int32)
    _unfold.suited_to(len(diagrams))(diagrams, degrees, leaves, letters, afters)
    numbers = np.cumsum(is_state, dtype=np.int32) - 1
    return Circuit(constants.take(leaves), starts, letters.copy(), numbers.take(afters))


@Kernel
def _unfold(
    diagrams: Int32Table, degrees: Int32s, leaves: Int32s, letters: Int32s, afters: Int32s
) -> None:
    """Find the states and count their arcs. Given room, also write their constants and arcs."""
    state, end = len(leaves), len(letters)
    for first in range(len(diagrams) - 1, -1, -1):
        if degrees[first] >= 0:
            f, degree = first, 0
            state, end = state - 1, end - int(degrees[first])
            while diagrams[f, LETTER] != NO_LETTER:
                degrees[diagrams[f, AFTER]] = max(degrees[diagrams[f, AFTER]], 0)
                if len(leaves):
                    letters[end + degree] = diagrams[f, LETTER]
                    afters[end + degree] = diagrams[f, AFTER]
                f, degree = int(diagrams[f, WITHOUT]), degree + 1
            degrees[first] = degree
            if len(leaves):
                leaves[state] = f
