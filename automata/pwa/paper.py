"""The paper's two automata: the PWA, which realizes P_D, and its extension, which realizes S_D."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from automata.core.construct import checked, checked_letter
from automata.core.names import Bar, Prefix
from automata.core.numbered import EPSILON, Arc, Numbered
from automata.pwa.merge import merge_all
from automata.pwa.prefixial import State, build, walk
from automata.weighted import WeightedAutomaton, from_numbered, to_numbered
from fiwa_runtime.errors import FiwaError
from semiring.protocol import K, Semiring, mixed_semirings
from series.terms import collect
from series.words import Letter, Word, as_word, is_series, letter_key


class PrefixialAutomaton(WeightedAutomaton[K]):
    """The PWA of a dataset. A state is a prefix u of a transaction, and γ(u) = ⟨P_D, u⟩.

    `add` and `merge` return new automata that share their states with the old ones.

    >>> from semiring.instances.basic import COUNTING
    >>> X = prefixial_automaton([("ab", 1), ("ac", 1)], COUNTING)
    >>> X.merge(X).add(["c", "a"]).weight("ac"), X.weight("ac")
    (3, 1)
    """

    def __init__(self, root: State[K], semiring: Semiring[K], ranks: Mapping[Letter, int]) -> None:
        """`ranks` gives the items' places in the order; items without one follow, sorted."""
        self._root, self._semiring, self._ranks = root, semiring, ranks

    @cached_property
    def _wfa(self) -> Numbered[K]:  # type: ignore[override]
        one = self._semiring.one
        parents, letters, states = zip(*walk(self._root, self._key), strict=True)
        arcs: list[list[Arc[K]]] = [[] for _ in states]
        for state in range(1, len(states)):
            arcs[parents[state]].append((checked_letter(letters[state]), state, one))
        final = collect(enumerate(state.weight for state in states), self._semiring)
        return Numbered(self._semiring, {0: one}, arcs, final, partial(_prefix, parents, letters))

    def _key(self, item: Letter) -> tuple[int, Any]:
        return self._ranks.get(item, len(self._ranks)), letter_key(item)

    @property
    def semiring(self) -> Semiring[K]:
        """The semiring of the weights."""
        return self._semiring

    def weight(self, word: Iterable[Letter]) -> K:
        """⟨P_D, w⟩, in O(|w|) time."""
        state = self._root
        for letter in as_word(word):
            if checked_letter(letter) not in state.successors:
                return self._semiring.zero
            state = state.successors[letter]
        return state.weight

    def add(
        self, transaction: Iterable[Letter], *, weight: K | None = None
    ) -> PrefixialAutomaton[K]:
        """The PWA with one more transaction, at a cost that follows the transaction's length.

        Its items may come in any order. Its weight is 1 unless given.
        """
        if is_series(transaction):
            raise FiwaError("a transaction is a collection of items, not a series")
        if isinstance(transaction, str | bytes) or not isinstance(transaction, Iterable):
            raise FiwaError(f"a transaction is a collection of items, such as [{transaction!r}]")
        try:
            word = sorted(dict.fromkeys(map(checked_letter, transaction)), key=self._key)
        except TypeError as error:
            raise FiwaError(f"the items of {transaction!r} must be hashable") from error
        semiring = self._semiring
        k = semiring.one if weight is None else checked(weight, semiring, "transaction", word)
        return self.merge(PrefixialAutomaton(build([(word, k)], semiring), semiring, self._ranks))

    def merge(self, *others: PrefixialAutomaton[K]) -> PrefixialAutomaton[K]:
        """The PWA of all the datasets together. Two merge in the time of the smaller one."""
        for other in others:
            if not isinstance(other, PrefixialAutomaton):
                raise FiwaError(
                    "only prefixial automata merge; + gives the sum of any two automata"
                )
            if other._semiring != self._semiring:
                raise mixed_semirings(self._semiring, other._semiring)
            if other._ranks is not self._ranks and other._ranks != self._ranks:
                raise FiwaError("these PWAs order their items differently; build both in one order")
        roots = [self._root, *(other._root for other in others)]
        return PrefixialAutomaton(merge_all(roots, self._semiring), self._semiring, self._ranks)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling the linked states would recurse once for each item of the longest transaction.
        return _linked, (self._wfa, self._ranks)


def _linked(wfa: Numbered[K], ranks: Mapping[Letter, int]) -> PrefixialAutomaton[K]:
    states = [State(wfa.final.get(q, wfa.semiring.zero), {}) for q in range(len(wfa))]
    for state, row in zip(states, wfa.arcs, strict=True):
        state.successors = {letter: states[target] for letter, target, _ in row}
    return PrefixialAutomaton(states[0], wfa.semiring, ranks)


def _prefix(parents: Sequence[int], letters: Sequence[Letter], state: int) -> Word:
    backwards = []
    while state:
        backwards.append(letters[state])
        state = parents[state]
    return Prefix(reversed(backwards))


def prefixial_automaton(
    words: Iterable[tuple[Iterable[Letter], K]],
    semiring: Semiring[K],
    *,
    order: Iterable[Letter] = (),
) -> PrefixialAutomaton[K]:
    """The PWA of some pairs (word, weight), in one pass.

    `order` lists the items in the order that the words follow, if that is not the sorted one.
    """
    items = list(order)
    ranks = {} if items == sorted(items, key=letter_key) else {a: i for i, a in enumerate(items)}
    return PrefixialAutomaton(build(words, semiring), semiring, ranks)


def subsequence_automaton(
    words: Iterable[tuple[Iterable[Letter], K]], semiring: Semiring[K]
) -> WeightedAutomaton[K]:
    """The extended automaton of Figure 3, which realizes S_D, in O(|D|) time.

    Each transition u → ua of the PWA becomes three: from ū to the barred state of ua by a and by
    ε, and by a to a new state ūa, which takes over the final weight. A subsequence thus has one
    path to each place where its last letter stands.

    >>> from semiring.instances.basic import COUNTING
    >>> A = subsequence_automaton([("abc", 1), ("ab", 1)], COUNTING)
    >>> A.num_states, A.num_transitions, A.weight("b"), A.weight("ac")
    (7, 9, 2, 1)
    """
    pwa = to_numbered(prefixial_automaton(words, semiring))
    twin = len(pwa) - 1  # The PWA's state ua gives the barred state q, and ūa as q + twin.
    arcs: list[list[Arc[K]]] = [
        [arc for a, q, one in row for arc in ((a, q, one), (EPSILON, q, one), (a, q + twin, one))]
        for row in pwa.arcs
    ]
    arcs.extend([] for _ in range(twin))
    final = {q + twin if q else q: weight for q, weight in pwa.final.items()}
    name = partial(_bar, pwa.name, twin)
    return from_numbered(Numbered(semiring, pwa.initial, arcs, final, name))


def _bar(prefix: Any, twin: int, state: int) -> Bar:
    if state <= twin:
        return Bar(prefix(state), ())
    word = prefix(state - twin)
    return Bar(word[:-1], word[-1:])
