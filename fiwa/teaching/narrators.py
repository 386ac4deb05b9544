"""Each realization, in its own terms. A narrator reads states and computes none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from automata.pwa.prefixial import State
from fiwa.teaching.notation import MAX_LISTED, in_preorder, item_text, listed, number_set
from fiwa.teaching.trace import Narrator
from fiwa.writers.spelling import printable
from mining.realization import AnyNode
from mining.sequences.letters import events_of, events_text
from semiring.text.literals import shorten
from series.words import Letter, Word

MAX_STATE = 300
"""The most characters shown of one state of a sequence."""


class Polynomial(Narrator):
    title = "Algorithm 1"
    idea = "Expand the polynomial S_D once. The support of a word is its coefficient there."

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        return f"⟨S_D, {self.name(word)}⟩ = {self.realization.coefficient(state)}"


class _OnThePwa(Narrator):
    """For realizations whose states are sets of states of the PWA."""

    def number(self, initial: State[int]) -> None:
        """Give the states the numbers that Figure 1 does."""
        self.automaton, states = initial, in_preorder(initial, self.realization.rank)
        self.numbers = {state: number for number, (_, _, state) in enumerate(states)}

    def q(self, word: Word, states: Collection[State[int]]) -> str:
        """Q(w) = {…}."""
        return f"Q({self.name(word)}) = {number_set([self.numbers[state] for state in states])}"

    def gamma(self, states: Collection[State[int]], total: int) -> str:
        """γ = … + … = total."""
        weights = (str(state.weight) for state in sorted(states, key=self.numbers.__getitem__))
        return (
            f"γ = {listed(weights, len(states), ' + ')} = {total}"
            if len(states) > 1
            else f"γ = {total}"
        )


class Wafi(_OnThePwa):
    title = "The paper's miner"
    idea = (
        "A word w leads to a set Q(w) of states of the automaton. "
        "Their final weights γ add up to its support."
    )

    def __init__(self, realization: Any) -> None:
        super().__init__(realization)
        self.number(realization.initial)

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        return self.q(node.word, self.realization.states(node.state))

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        states = self.realization.states(state)
        return f"{self.q(word, states)}; {self.gamma(states, state.weight)}"


class Boolean(Wafi):
    title = "The range"
    idea = "The paper's miner over 𝔹: a word w occurs if its set of states Q(w) is not empty."

    def gamma(self, states: Collection[State[int]], total: int) -> str:
        return f"γ = {'⊤' if total else '⊥'}"


class Apriori(_OnThePwa):
    title = "Apriori"
    idea = (
        "Level by level: join two frequent words, prune by their subsets, "
        "and count on the determinized automaton."
    )

    def __init__(self, realization: Any) -> None:
        super().__init__(realization)
        self.number(*realization.start().subset.members)
        self._levels: defaultdict[int, list[Word]] = defaultdict(list)

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        """Breadth first, a level is complete by the time that its first word is extended."""
        k, level = len(node.word), self._levels[len(node.word)]
        self._levels[k + 1] += [child.word for child in children]
        known = f"L{k} = {{{listed(map(self.name, level), len(level))}}}"
        return f"level {k + 1}, from {known if k else 'the items'}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        members = state.subset.members
        count = f"{self.q(word, members)}; {self.gamma(members, state.subset.weight)}"
        return f"{self._join(node, letter)}; {count}" if node.word else count

    def pruned(self, node: AnyNode, offered: list[Letter]) -> dict[Letter, str]:
        reasons = {}
        for letter in (a for a, _ in node.later_siblings() if a not in offered):
            word = (*node.word, letter)
            subsets = (word[:n] + word[n + 1 :] for n in range(len(word)))
            culprit = self.name(next(w for w in subsets if w in node.state.infrequent))
            reasons[letter] = f"{self._join(node, letter)}; its subset {culprit} is not frequent"
        return reasons

    def _join(self, node: AnyNode, letter: Letter) -> str:
        return f"join {self.name(node.word)} and {self.name((*node.word[:-1], letter))}"


class Eclat(Narrator):
    title = "Eclat"
    idea = (
        "Depth first, over sets: a word w leads to its tidset t(w), the transactions that hold it."
    )

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        return f"t({self.name(node.word)}) = {number_set(node.state, 1)}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        if not node.word:
            return f"t({self.name(word)}) = {number_set(state, 1)}"
        names = f"t({self.name(node.word)}) ∩ t({self.name((*node.word[:-1], letter))})"
        sets = f"{number_set(node.state, 1)} ∩ {number_set(node.siblings[letter], 1)}"
        return f"{names} = {sets} = {number_set(state, 1)}"


class Declat(Narrator):
    title = "dEclat"
    idea = (
        "Over (min, +): a word w leads to its diffset d(w), the transactions that its last letter "
        "lost. Its weight is n − support."
    )

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        diffset = number_set(node.state.diffset, 1)
        return f"d({self.name(node.word)}) = {diffset}; weight {node.coefficient}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        if node.word:
            names = f"d({self.name((*node.word[:-1], letter))}) − d({self.name(node.word)})"
        else:
            names = f"t(ε) − t({self.name(word)})"
        weight = f"weight {node.coefficient} + {len(state.diffset)} = {state.weight}"
        return f"d({self.name(word)}) = {names} = {number_set(state.diffset, 1)}; {weight}"


class Bottleneck(Narrator):
    title = "The bottleneck model"
    idea = (
        "Over (max, min): a transition weighs the size of the tidset t(w) that it enters, "
        "and a path its lightest transition."
    )

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        return f"{self._tidset(node.word, node.state)}; weight {node.coefficient}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        weight = f"min({node.coefficient}, {len(state.tidset)}) = {state.weight}"
        return f"{self._tidset(word, state)}; weight {weight}"

    def _tidset(self, word: Word, state: Any) -> str:
        return f"t({self.name(word)}) = {number_set(state.tidset, 1)}"


class FPGrowth(Narrator):
    title = "FP-Growth"
    idea = (
        "Words grow to the left: w leads to the right derivative of S_D by w, "
        "which is its conditional pattern base."
    )

    def context(self, node: AnyNode, children: list[AnyNode]) -> str:
        paths = self._paths(node)
        texts = (f"{self.name(path)}:{count}" for path, count in paths)
        return f"pattern base {listed(texts, len(paths))}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        counts = [str(count) for path, count in self._paths(node) if letter in path]
        total = f"{listed(counts, len(counts), ' + ')} = " if counts[1:] else ""
        return f"count of {item_text(letter)} in the base = {total}{state.constant}"

    def tree(self, node: AnyNode, children: list[AnyNode]) -> State[int] | None:
        """The run builds the tree when it enters the first child. Have it do so now."""
        if children:
            self.realization.base(children[0].state, {child.letter for child in children})
        return node.state.tree  # type: ignore[no-any-return]

    def _paths(self, node: AnyNode) -> list[tuple[Word, int]]:
        base: Iterable[tuple[Word, int]] = self.realization.base(node.state, node.siblings)
        rank = self.realization.rank
        return sorted(base, key=lambda term: [rank[letter] for letter in term[0]])


NARRATORS: dict[str, type[Narrator]] = {
    "wafi": Wafi,
    "apriori": Apriori,
    "eclat": Eclat,
    "fpgrowth": FPGrowth,
    "declat": Declat,
    "bottleneck": Bottleneck,
    "boolean": Boolean,
    "polynomial": Polynomial,
}


class _OnSequences(Narrator):
    noun: str

    def name(self, word: Word) -> str:
        return f"⟨{printable(events_text(events_of(word)))}⟩"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        text = self.realization.describe(state._replace(ids=state.ids[:MAX_LISTED]))
        more = " …" * (len(state.ids) > MAX_LISTED)
        return f"{self.noun} {printable(shorten(text + more, MAX_STATE))}"


class PrefixSpan(_OnSequences):
    title, noun = "PrefixSpan", "suffixes"
    idea = "A pattern leads to the left derivative by it: what is left of each sequence after it."


class Spade(_OnSequences):
    title, noun = "SPADE", "id-list"
    idea = "A pattern leads to its id-list: the places sequence:events at which it can end."


SEQUENCE_NARRATORS: dict[str, type[Narrator]] = {"prefixspan": PrefixSpan, "spade": Spade}
