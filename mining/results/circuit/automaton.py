"""From a circuit to the automaton of the same polynomial, without listing its terms.

A circuit reads an itemset in whatever order the search found its letters, and an automaton reads
it sorted. So the circuit is evaluated again, bottom up, in decision diagrams.
"""

from __future__ import annotations

from collections.abc import Sequence

from automata.algorithms.determinize import MAX_STATES
from automata.core.numbered import Arc, Numbered
from automata.core.numbering import Numbering
from automata.weighted import WeightedAutomaton, from_numbered
from fiwa_runtime.errors import LimitError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.options import Lengths
from mining.results.circuit.counting import depths
from mining.results.circuit.diagram import Diagram, Diagrams, Steps
from mining.results.circuit.structure import FREE, Circuit
from semiring.instances.basic import COUNTING
from series.words import Letter

CALLS_PER_STATE = 40
"""The work allowed on diagrams for each state of the budget, or of the default if that is more."""

BYTES_PER_CALL = 250
BYTES_PER_TRANSITION = 80

_ADVICE = "raise max_states, or mine with a higher threshold"


def to_automaton(
    circuit: Circuit, items: Sequence[Letter], lengths: Lengths, max_states: int
) -> WeightedAutomaton[int]:
    """The deterministic automaton of a circuit's terms of these lengths.

    Its transitions weigh 1, and its states are the polynomial's distinct non-zero residuals, so no
    automaton of that kind is smaller. The circuit's letters number `items`, which are sorted.
    """
    max_states = whole_number(max_states, "max_states")
    store = _Evaluation(circuit, max_states)
    polynomial = store.evaluate(_Evaluation.below, circuit.root, lengths.most)
    polynomial = store.evaluate(Diagrams.window, polynomial, *lengths)
    if polynomial is store.zero:
        return from_numbered(Numbered(COUNTING, {}, [], {}))
    return from_numbered(_residuals(polynomial, items, max_states))


class _Evaluation(Diagrams):
    """The diagrams of one circuit's nodes."""

    def __init__(self, circuit: Circuit, max_states: int) -> None:
        super().__init__(self._check_budget)
        self._circuit, self._max_states, self._memory = circuit, max_states, Budget()
        self._longest = depths(circuit).longest

    def below(self, node: int, most: int) -> Steps:
        """Π(1 + p) · (count + Σ a · child), up to words of `most` letters."""
        arcs = self._circuit.arcs(node) if most else []
        terms = [self.leaf(int(self._circuit.counts[node]))]
        for letter, child in arcs:
            if child != FREE and self._longest[child] >= 0:
                after = yield _Evaluation.below, child, min(most - 1, int(self._longest[child]))
                terms.append((yield Diagrams.insert, after, letter, False))
        for n in range(len(terms) - 1):  # in pairs, then pairs of pairs: no long sum is rebuilt
            terms.append((yield Diagrams.plus, terms[2 * n], terms[2 * n + 1]))
        total = terms[-1]
        for letter in sorted((a for a, child in arcs if child == FREE), reverse=True):
            total = yield Diagrams.insert, total, letter, True
        return (yield Diagrams.window, total, 0, most)

    def _check_budget(self, calls: int) -> None:
        if calls % 4096:
            return
        if calls > CALLS_PER_STATE * max(self._max_states, MAX_STATES):
            raise LimitError(
                f"building the automaton takes more work than max_states={self._max_states:,} "
                f"allows: {_ADVICE}"
            )
        self._memory.check(calls * BYTES_PER_CALL, "the automaton", "mine with a higher threshold")


def _residuals(polynomial: Diagram, items: Sequence[Letter], max_states: int) -> Numbered[int]:
    """One state for each derivative by a word, breadth first."""
    number = Numbering([polynomial])
    arcs: list[list[Arc[int]]] = []
    memory, size = Budget(), 0
    for state in number.found:
        arcs.append([(items[letter], number[after], 1) for letter, after in state.arcs()])
        if len(number) > max_states:
            raise LimitError(f"the automaton passes max_states={max_states:,} states: {_ADVICE}")
        size += BYTES_PER_TRANSITION * len(arcs[-1])
        memory.check(size, "the automaton", "mine with a higher threshold")
    final = {place: state.constant for state, place in number.items() if state.constant}
    return Numbered(COUNTING, {0: 1}, arcs, final)
