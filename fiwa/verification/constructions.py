"""The statements about building automata (Sections 4.1 to 4.3 of the paper).

A bound in O(·) is checked as an inequality on counts: of additions, and of states that are made.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import reduce

from automata.core.names import word_text
from automata.pwa.merge import merge
from automata.pwa.paper import PrefixialAutomaton
from automata.pwa.prefixial import State, build, states
from automata.weighted import WeightedAutomaton
from fiwa.index.index import Index
from fiwa.verification.evidence import Evidence, Part
from fiwa.verification.statement import Steps, require, require_terms, statement
from mining.data.dataset import Dataset
from mining.kinds.itemsets.paper import prefixial_automaton, subsequence_automaton
from semiring.instances.basic import COUNTING
from semiring.metered import Tallied
from series.words import Word, letter_key

PIECES = 8
"""The k of Corollary 4.10."""


@statement("Definition 4.3", "The PWA has a state for each prefix, and ua follows u by a/1.")
def pwa_shape(data: Evidence) -> Steps:
    yield data.long.how
    _require_pwa("the PWA", prefixial_automaton(data.long.rows), data.long)


@statement("Lemma 4.4", "The PWA realizes P_D.")
def pwa_realizes(data: Evidence) -> Steps:
    for part in (data.generic, data.long):
        yield part.how
        pwa = part.build(prefixial_automaton)
        require_terms("the PWA", pwa.to_polynomial(), part.prefixes)
    words = {*data.small.supports, *data.long.rows}
    weights = {word: data.long.prefixes.get(word, 0) for word in words}
    require_terms("the PWA, word by word,", {word: pwa.weight(word) for word in words}, weights)


@statement(
    "Proposition 4.5", "Merging the PWAs of X and Y gives the PWA of X ∪ Y, and changes neither."
)
def merging(data: Evidence) -> Steps:
    for part in (data.complete, data.long):
        yield f"{part.how}, split in two"
        for x, y in part.splits():
            left, right = prefixial_automaton(x), prefixial_automaton(y)
            _require_pwa("the merge", left.merge(right), part)
            if part is data.complete:
                _require_pwa("X's PWA, once merged,", left, part.of(x))
                _require_pwa("Y's PWA, once merged,", right, part.of(y))


@statement("Lemma 4.6", "|P_X∪Y| ≤ |P_X| + |P_Y|, in transitions.")
def merged_size(data: Evidence) -> Steps:
    yield f"{data.long.how}, split in two"
    for halves in data.long.splits():
        left, right = map(prefixial_automaton, halves)
        both, x, y = (pwa.num_transitions for pwa in (left.merge(right), left, right))
        require(both <= x + y, f"{both} > {x} + {y}, with the first {len(halves[0])} in X")


@statement("Corollary 4.7", "|P_D| ≤ |D|, where |D| counts item occurrences.", points=[2])
def pwa_size(data: Evidence) -> Steps:
    size, bound = prefixial_automaton(data.long.rows).num_transitions, occurrences(data.long.rows)
    yield f"{data.long.how}: {size:,} transitions, {bound:,} occurrences"
    require(size <= bound, f"{size:,} > {bound:,}")


@statement("Lemma 4.8", "Two PWAs merge in O(min(|P_X|, |P_Y|)) time.", points=[3])
def merging_cost(data: Evidence) -> Steps:
    yield f"{data.long.how}, split in two: at most min + 1 additions and new states"
    for x, y in data.long.splits():
        cost, bound = cost_of_merging(x, y), min(len(states(pwa_of(half))) for half in (x, y))
        require(cost <= bound, f"{cost:,} > {bound:,}, with the first {len(x):,} in X")
    for part in (data.complete, data.small):
        yield f"{part.how}, added one at a time"
        grown = reduce(PrefixialAutomaton.add, part.rows, prefixial_automaton([]))
        _require_pwa("the PWA that they are added to", grown, part)


@statement("Proposition 4.9", "The PWA is built in O(|D|) time and space.", points=[2])
def building_cost(data: Evidence) -> Steps:
    rows, semiring = data.long.rows, Tallied(COUNTING, tally := Counter[str]())
    yield f"{data.long.how}: an addition or a new state at most for each item and transaction"
    made = len(states(build(((row, 1) for row in rows), semiring))) - 1
    cost, bound = tally.total() + made, occurrences(rows) + len(rows)
    require(cost <= bound, f"{cost:,} additions and states > {bound:,}")
    size = prefixial_automaton(rows).num_transitions
    require(size == made, f"the PWA has {size:,} transitions, and {made:,} were counted")


@statement("Corollary 4.10", "k PWAs merge in O(|X₁| + … + |Xₖ|) time and space.", points=[2])
def merging_many(data: Evidence) -> Steps:
    rows, semiring = data.long.rows, Tallied(COUNTING, tally := Counter[str]())
    k = min(PIECES, len(rows))
    yield f"{data.long.how}, with k = {k}: at most Σ|Xᵢ| + k additions"
    reduce(lambda x, y: merge(x, y, semiring), (pwa_of(rows[n::k]) for n in range(k)))
    cost, bound = tally.total(), occurrences(rows) + k
    require(cost <= bound, f"{cost:,} additions > {bound:,}")
    first, *others = (prefixial_automaton(rows[n::k]) for n in range(k))
    _require_pwa("the merge", first.merge(*others), data.long)
    yield f"{data.small.how}, as a sum of indexes"
    total = sum((Index(Dataset(data.small.rows[n::k])) for n in range(k)), Index())
    held = Counter(tuple(sorted(row, key=letter_key)) for row in total)
    require_terms("the sum of the indexes", held, Counter(data.small.rows))


@statement("Figure 3", "The extended automaton realizes S_D.")
def extended_automaton(data: Evidence) -> Steps:
    for part in (data.generic, data.small):
        yield part.how
        extended = part.build(subsequence_automaton)
        require_terms("the extended automaton", extended.to_polynomial(), part.supports)


def occurrences(rows: Iterable[Word]) -> int:
    """|D|, as the paper's bounds need it."""
    return sum(map(len, rows))


def pwa_of(rows: Iterable[Word]) -> State[int]:
    """The initial state of a PWA."""
    return build(((row, 1) for row in rows), COUNTING)


def cost_of_merging(x: list[Word], y: list[Word]) -> int:
    """The additions that a merge makes or the states that it creates, whichever are more."""
    left, right, semiring = pwa_of(x), pwa_of(y), Tallied(COUNTING, tally := Counter[str]())
    old = {*states(left), *states(right)}
    new = set(states(merge(left, right, semiring))) - old
    return max(len(new), tally.total())


def _require_pwa(name: str, automaton: WeightedAutomaton[int], part: Part) -> None:
    """Fail unless the automaton is the one that Definition 4.3 gives for the part."""
    require(automaton.initial == {(): 1}, f"{name} starts from {dict(automaton.initial)}")
    require_terms(f"γ of {name}", automaton.final, part.prefixes)  # type: ignore[arg-type]
    wanted = {(ua[:-1], ua[-1], ua, 1) for ua in part.prefixes if ua}
    if wrong := wanted.symmetric_difference(automaton.transitions):
        u, a, _, _ = min(wrong, key=str)
        require(False, f"{name} is wrong from the state {u} by {word_text((a,))}")
    size = automaton.num_states
    require(
        size == len(part.prefixes), f"{name} has {size} states for {len(part.prefixes)} prefixes"
    )
