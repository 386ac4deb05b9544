"""The questions that the paper's conclusion leaves open: determinization and minimization.

Each function is about S_D or, given a threshold, about the frequent polynomial F.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from automata.algorithms.determinize import MAX_STATES
from automata.core.collector import collector_paused
from automata.core.numbered import Arc, Numbered, map_weights
from automata.pwa import prefixial
from automata.pwa.prefixial import State, prefixes
from automata.weighted import WeightedAutomaton, from_numbered
from fiwa_runtime.errors import LimitError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import repeat, whole_number
from mining.data.alphabet import Order, Words
from mining.data.dataset import Dataset, as_dataset
from mining.discover import search
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.paper import subsequence_automaton
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.kinds.itemsets.realizations.extend import extend
from mining.options import Lengths, Share, threshold
from mining.question import Question
from mining.realization import Node
from mining.results.circuit.diagram import TooMuchWork
from mining.results.series import Terms, automaton
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring, multiple, require_semiring
from series.terms import collect
from series.words import Letter, Word

Subset: TypeAlias = frozenset[State[int]]

LEAST_MEMORY, BYTES_PER_STATE = 2**24, 1_000
"""What `minimal_automaton` lets the miner take: so much, and more for each state of its budget."""
PATIENCE = 1_000
"""It lets the items be put in order with the work of so many states, if its budget is less."""

MAX_REDUCED = 2_000
"""The default budget of `reduced_automaton`, whose time is cubic in the number of states."""


def deterministic_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    max_states: int | None = MAX_STATES,
) -> WeightedAutomaton[Any]:
    """The automaton whose states are the distinct sets Q_w: that of S_D, or with a threshold of F.

    A state is a frozenset of states of the PWA. Transitions weigh 1, and Q_w weighs the support of
    w, read in `semiring`: over BOOLEAN the automaton recognizes the range. There can be
    exponentially many states, as `generate_exponential` shows, hence the budget.

    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> deterministic_automaton(D).num_states, deterministic_automaton(D, min_count=3).num_states
    (16, 11)
    """
    require_semiring(semiring)
    dataset = as_dataset(data)
    s, words = _threshold(dataset, min_support, min_count), Words(dataset, order)
    return from_numbered(_subset_construction(words, s, semiring, _budget(max_states)))


def minimal_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    max_states: int | None = MAX_STATES,
) -> WeightedAutomaton[Any]:
    """`deterministic_automaton` with one state for each distinct residual.

    Residuals are compared exactly, so that a final weight is still a support. It is found from the
    compressed result of mining, without listing the itemsets or the sets Q_w.

    >>> from fiwa import BOOLEAN
    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> minimal_automaton(D).num_states, minimal_automaton(D, semiring=BOOLEAN).num_states
    (15, 6)
    """
    require_semiring(semiring)
    dataset, max_states = as_dataset(data), _budget(max_states)
    s, words = _threshold(dataset, min_support, min_count), Words(dataset, order)
    if (counting := _by_mining(dataset, s, words.alphabet, max_states)) is None:
        counting = _subset_construction(words, s, COUNTING, max_states)
    supports = map_weights(counting, lambda count: multiple(count, semiring), semiring)
    return from_numbered(supports).minimize(push=False)


def _by_mining(dataset: Dataset, s: int, order: Word, max_states: int) -> Numbered[int] | None:
    """The minimal automaton of F by way of the miner, or None if that is more work than allowed.

    The miner takes the items in an order of its own, in which F may be exponentially larger.
    """
    kind = Itemsets(dataset)
    memory = LEAST_MEMORY + BYTES_PER_STATE * max_states
    try:
        found = kind.counted(
            Question(min_count=s, max_memory=memory if Budget().allows(memory) else None)
        )
    except LimitError:
        return None
    terms = Terms(found.circuit, found.letters, Lengths(), kind.spelling)
    try:
        return automaton(terms, order, COUNTING, np.ndarray.tolist, max_states, PATIENCE)
    except TooMuchWork:
        return None


def reduced_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    max_states: int | None = MAX_REDUCED,
) -> WeightedAutomaton[Fraction]:
    """The reduced linear form, over ℚ: its number of states is the rank of the Hankel matrix.

    No automaton of the series is smaller, deterministic or not. That of S_D is never larger than
    the PWA, and is found without determinizing. The budget is on the automaton that is reduced:
    the extended one for S_D, the minimal one for F.

    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> reduced_automaton(D).num_states, reduced_automaton(D, min_count=3).num_states
    (8, 6)
    """
    dataset, max_states = as_dataset(data), _budget(max_states, MAX_REDUCED)
    if (s := _threshold(dataset, min_support, min_count)) > 1:
        return minimal_automaton(dataset, min_count=s, order=order, max_states=max_states).reduce()
    extended = subsequence_automaton(dataset, order=order)
    if extended.num_states > max_states:
        raise _over_budget("extended", max_states)
    return extended.reduce()


def _threshold(dataset: Dataset, min_support: Share | None, min_count: int | None) -> int:
    """With no threshold it is 1, at which F is S_D."""
    if min_support is None and min_count is None:
        return 1
    return threshold(len(dataset), min_support, min_count)


class _Subsets(ItemsetRealization[Subset, int]):
    """The state after w is Q_w."""

    traversal = "breadth"

    def __init__(self, words: Words) -> None:
        super().__init__(words, COUNTING)
        self.initial = prefixial.build(words.weighted(COUNTING), COUNTING)
        self.waiting = {self.start(): (self.alphabet, 0)}
        """For each set yet to be extended, some letters and where those worth trying start."""

    def start(self) -> Subset:
        return frozenset([self.initial])

    def step(self, state: Subset, letter: Letter) -> Subset:
        return frozenset(extend(state, [letter], self.rank)[letter])

    def coefficient(self, state: Subset) -> int:
        return sum([member.weight for member in state])

    def extensions(self, node: Node[Subset, int]) -> Iterable[tuple[Letter, Subset]]:
        letters, first = self.waiting.pop(node.state)
        reached = extend(node.state, letters[first:], self.rank)
        return [(letter, frozenset(states)) for letter, states in reached.items() if states]


@collector_paused()
def _subset_construction(
    words: Words, s: int, semiring: Semiring[K], max_states: int
) -> Numbered[K]:
    """Extend each distinct set Q_w once, as the paper's conclusion proposes."""
    if len(words) < s:
        return Numbered(semiring, {}, [], {})
    machine = _Subsets(words)
    numbers, counts = {machine.start(): 0}, [len(words)]
    arcs: list[list[Arc[K]]] = []
    for _, children in search(machine, lambda support: support >= s):
        # A letter that leads to a known set is still worth trying after the letters before it.
        letters, new = [child.letter for child in children], []
        for place, child in enumerate(children, 1):
            if child.state not in numbers:
                numbers[child.state], machine.waiting[child.state] = len(numbers), (letters, place)
                counts.append(child.coefficient)
                new.append(child)
        arcs.append([(child.letter, numbers[child.state], semiring.one) for child in children])
        children[:] = new
        if len(numbers) > max_states:
            raise _over_budget("deterministic", max_states)
    subsets, names = list(numbers), cache(lambda: prefixes(machine.initial))
    supports = (repeat(semiring.plus, semiring.one, count, semiring.zero) for count in counts)
    final = collect(enumerate(supports), semiring)
    return Numbered(
        semiring, {0: semiring.one}, arcs, final, lambda n: frozenset(map(names().get, subsets[n]))
    )


def _budget(max_states: int | None, default: int = MAX_STATES) -> int:
    return default if max_states is None else whole_number(max_states, "max_states")


def _over_budget(kind: str, max_states: int) -> LimitError:
    return LimitError(
        f"the {kind} automaton passes max_states={max_states:,} states: "
        "raise max_states, or use less data or a higher threshold"
    )
