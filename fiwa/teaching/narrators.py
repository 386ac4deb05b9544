"""Each realization, in its own terms. A narrator reads states and computes none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Container
from typing import Any

from automata.pwa.prefixial import State
from fiwa.teaching.notation import MAX_LISTED, in_preorder, listed
from fiwa.teaching.trace import Narrator, Step
from fiwa.teaching.weighing import Weighing
from mining.display.spelling import printable
from mining.kinds.sequences.letters import events_of, events_text
from mining.realization import AnyNode
from semiring.text.literals import shorten
from series.words import Letter, Word

MAX_STATE = 300
"""The most characters shown of one state of a sequence."""


class _Joining(Narrator):
    """For realizations that try uab only if ua and ub are frequent."""

    def sibling(self, node: AnyNode, letter: Letter) -> str:
        """ub, where the node is ua."""
        return self.name((*node.word[:-1], letter))

    def untried(self, word: Word, frequent: Container[Word]) -> str:
        parents = word[:-1], (*word[:-2], word[-1])
        missing = [self.name(parent) for parent in parents if parent not in frequent]
        passed = self.weighing.passed
        fault = f"neither is {passed}" if missing[1:] else f"{missing[0]} is not {passed}"
        return f"It would come from {' and '.join(map(self.name, parents))}, but {fault}."


class Polynomial(_Joining):
    titles = ("The polynomial", "Algorithm 1")
    ideas = (
        "Add up every subset of every transaction once, as a polynomial S_D. "
        "An itemset's count is its coefficient there.",
        "Expand the polynomial S_D once. The support of a word is its coefficient there.",
    )

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        lookup = self.say("its coefficient in S_D", f"⟨S_D, {self.name(word)}⟩")
        return f"{lookup} = {self.weighing.write(self.realization.coefficient(state))}"


class OnThePwa(_Joining):
    """For realizations whose states are sets of states of the PWA."""

    def __init__(self, realization: Any, weighing: Weighing) -> None:
        super().__init__(realization, weighing)
        (self.initial,) = self.members(realization.start())
        self._states = [state for _, _, state in in_preorder(self.initial, realization.rank)]
        self._numbers = {state: number for number, state in enumerate(self._states)}

    def members(self, state: Any) -> Collection[State[int]]:
        """The states of the PWA that make up one of the realization."""
        return self.realization.states(state)  # type: ignore[no-any-return]

    def numbers(self, state: Any) -> list[int]:
        """Their numbers, as in Figure 1."""
        return sorted(self._numbers[member] for member in self.members(state))

    def q(self, word: Word, state: Any) -> str:
        """Q(w) = {…}."""
        numbers = self.notation.states(self.numbers(state))
        return self.say(f"nodes {numbers}", f"Q({self.name(word)}) = {numbers}")

    def gamma(self, state: Any) -> str:
        """γ = … + … = total."""
        weights = [self._states[number].weight for number in self.numbers(state)]
        total = self.weighing.added(weights, self.realization.coefficient(state))
        return f"{self.say(self.weighing.noun, 'γ')} = {total}"


class Wafi(OnThePwa):
    titles = ("Prefix tree", "The paper's miner")
    ideas = (
        "An itemset leads to the nodes of its last item that lie below all its other items. "
        "Their counts add up to its own.",
        "A word w leads to a set Q(w) of states of the automaton. "
        "Their final weights γ add up to its support.",
    )

    def __init__(self, realization: Any, weighing: Weighing) -> None:
        super().__init__(realization, weighing)
        self.automaton = self.initial

    def context(self, node: AnyNode) -> str:
        return self.q(node.word, node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        return f"{self.q(word, state)}; {self.gamma(state)}"


class Boolean(Wafi):
    titles = ("Occurrence", "The range")
    ideas = (
        "The prefix tree with no counts: an itemset occurs if it leads to any node.",
        "The paper's miner over 𝔹: a word w occurs if its set of states Q(w) is not empty.",
    )

    def gamma(self, state: Any) -> str:
        if state.weight:
            return self.say("it occurs", "γ = ⊤")
        return self.say("it never occurs", "γ = ⊥")


class Apriori(OnThePwa):
    titles = ("Apriori", "Apriori")
    ideas = (
        "Level by level: join frequent itemsets into candidates, prune those with an infrequent "
        "subset, and count the rest.",
        "Level by level: join two frequent words, prune by their subsets, "
        "and count on the determinized automaton.",
    )

    def __init__(self, realization: Any, weighing: Weighing) -> None:
        super().__init__(realization, weighing)
        self.automaton = self.initial if self.notation.is_paper or not self.counts else None
        self._levels: defaultdict[int, list[Word]] = defaultdict(list)

    def members(self, state: Any) -> Collection[State[int]]:
        return state.subset.members  # type: ignore[no-any-return]

    def heading(self, node: AnyNode, children: list[AnyNode]) -> str:
        """Breadth first, a level is complete by the time that its first word is extended."""
        k = len(node.word)
        self._levels[k + 1] += [child.word for child in children]
        return self.say(
            f"C{k + 1}: join L{k} with itself" if k else "C1: every item",
            f"Extend {self.name(node.word)}: level {k + 1}, "
            f"from {self._level(k) if k else 'the items'}",
        )

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        """Textbooks give a count without its working, which needs the PWA."""
        join = [self._join(node, letter)] if node.word else []
        return "; ".join(
            join + ([self.q(word, state), self.gamma(state)] if self.automaton else [])
        )

    def closing(self, steps: list[Step]) -> str:
        return self.say(self._level(len(steps[0].word)), "")

    def pruned(self, node: AnyNode, offered: Container[Letter]) -> dict[Letter, str]:
        letters = (a for a, _ in node.later_siblings() if a not in offered)
        return {a: f"{self._join(node, a)}; {self.skipped(node, a)}" for a in letters}

    def skipped(self, node: AnyNode, letter: Letter) -> str:
        word = (*node.word, letter)
        subsets = (word[:n] + word[n + 1 :] for n in range(len(word)))
        culprit = self.name(next(w for w in subsets if w in node.state.infrequent))
        return f"its subset {culprit} is not {self.weighing.passed}"

    def _join(self, node: AnyNode, letter: Letter) -> str:
        return f"join {self.name(node.word)} and {self.sibling(node, letter)}"

    def _level(self, k: int) -> str:
        level = self._levels[k]
        return f"L{k} = " + (f"{{{listed(map(self.name, level), len(level))}}}" if level else "∅")


class Eclat(_Joining):
    titles = ("Eclat", "Eclat")
    ideas = (
        "Depth first: an itemset's TID set lists the transactions that hold it. "
        "Intersect two to get the next.",
        "Depth first, over sets: a word w leads to its tidset t(w), the transactions that hold it.",
    )

    def context(self, node: AnyNode) -> str:
        return _tidset(self, node.word, node.state)

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        if not node.word:
            return _tidset(self, word, state)
        own, other, both = map(
            self.notation.transactions, (node.state, node.siblings[letter], state)
        )
        names = f"t({self.name(node.word)}) ∩ t({self.sibling(node, letter)}) = "
        return f"{self.say('', names)}{own} ∩ {other} = {both}"


class Declat(_Joining):
    titles = ("dEclat", "dEclat")
    ideas = (
        "An itemset's diffset lists the transactions that its last item lost. "
        "Its count falls by as many.",
        "Over (min, +): a word w leads to its diffset d(w), the transactions that its last letter "
        "lost. Its weight is n − support.",
    )

    def context(self, node: AnyNode) -> str:
        diffset = self.notation.transactions(node.state.diffset)
        return self.say(
            f"diffset {diffset}; count {self.realization.support(node.coefficient)}",
            f"d({self.name(node.word)}) = {diffset}; weight {node.coefficient}",
        )

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        if node.word:
            names = f"d({self.sibling(node, letter)}) − d({self.name(node.word)})"
        else:
            names = f"t(ε) − t({self.name(word)})"
        diffset, lost = self.notation.transactions(state.diffset), len(state.diffset)
        before, after = map(self.realization.support, (node.coefficient, state.weight))
        return self.say(
            f"diffset {diffset}; count = {before} − {lost} = {after}",
            f"d({self.name(word)}) = {names} = {diffset}; "
            f"weight {node.coefficient} + {lost} = {state.weight}",
        )


class Bottleneck(_Joining):
    titles = ("Bottleneck", "The bottleneck model")
    ideas = (
        "An itemset's count is the size of the smallest TID set on the way to it.",
        "Over (max, min): a transition weighs the size of the tidset t(w) that it enters, "
        "and a path its lightest transition.",
    )

    def context(self, node: AnyNode) -> str:
        tidset = _tidset(self, node.word, node.state.tidset)
        return f"{tidset}; {self.say('count', 'weight')} {node.coefficient}"

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        least = f"min({node.coefficient}, {len(state.tidset)}) = {state.weight}"
        return f"{_tidset(self, word, state.tidset)}; {self.say('count =', 'weight')} {least}"


def _tidset(narrator: Narrator, word: Word, tids: Collection[int]) -> str:
    name = narrator.say("TID set", f"t({narrator.name(word)}) =")
    return f"{name} {narrator.notation.transactions(tids)}"


class FPGrowth(Narrator):
    titles = ("FP-Growth", "FP-Growth")
    ideas = (
        "Pack the transactions into an FP-tree. The paths above an item are its conditional "
        "pattern base: mine that in the same way.",
        "Words grow to the left: w leads to the right derivative of S_D by w, "
        "which is its conditional pattern base.",
    )

    def heading(self, node: AnyNode, children: list[AnyNode]) -> str:
        paths, name = self.base(node), self.name(node.word)
        base = listed((self.path(*path) for path in paths), len(paths))
        first = "Count every item" if self.counts else "Weigh every item"
        return self.say(
            f"Conditional pattern base of {name}: {base}" if node.word else first,
            f"Extend {name}: pattern base {base}",
        )

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        counts = [count for path, count in self.base(node) if letter in path]
        total = self.weighing.added(counts, state.constant)
        sums = f"{self.weighing.noun} of {self.notation.item(letter)} in the base = {total}"
        return self.say("", sums) if self.counts and not node.word else sums

    def skipped(self, node: AnyNode, letter: Letter) -> str:
        return f"{self.notation.item(letter)} is on no path of the pattern base"

    def tree(self, node: AnyNode, children: list[AnyNode]) -> State[int] | None:
        """The run builds the tree when it enters the first child. Have it do so now."""
        if children:
            self.realization.base(children[0].state, {child.letter for child in children})
        return node.state.tree  # type: ignore[no-any-return]

    def untried(self, word: Word, frequent: Container[Word]) -> str:
        item, suffix = self.notation.item(word[0]), self.name(word[1:])
        if not word[1:]:
            return "It is in no transaction."
        origin = f"It would come from the pattern base of {suffix}"
        if word[1:] not in frequent:
            return f"{origin}, which is not frequent and so has none."
        if (shorter := (word[0], *word[2:])) not in frequent:
            return f"{origin}, but {item} was dropped before: {self.name(shorter)} is not frequent."
        return f"{origin}, but {item} is on no path there."

    def base(self, node: AnyNode) -> list[tuple[Word, int]]:
        """A word's conditional pattern base. Textbooks leave out the empty path."""
        base, rank = self.realization.base(node.state, node.siblings), self.realization.rank
        shown = [(path, count) for path, count in base if path or self.notation.is_paper]
        return sorted(shown, key=lambda term: [rank[letter] for letter in term[0]])

    def path(self, path: Word, weight: Any) -> str:
        """One path of a base."""
        k = self.weighing.write(weight)
        return self.say(f"{{{self.notation.spell(path)}: {k}}}", f"{self.name(path)}:{k}")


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
    titles, noun = ("PrefixSpan", "PrefixSpan"), "suffixes"
    ideas = (
        "A pattern leads to its projected database: what is left of each sequence after it.",
        "A pattern leads to the left derivative by it: what is left of each sequence after it.",
    )


class Spade(_OnSequences):
    titles, noun = ("SPADE", "SPADE"), "id-list"
    ideas = 2 * ("A pattern leads to its id-list: the places sequence:events at which it can end.",)


SEQUENCE_NARRATORS: dict[str, type[Narrator]] = {"prefixspan": PrefixSpan, "spade": Spade}
