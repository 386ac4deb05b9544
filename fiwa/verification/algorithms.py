"""The statements about mining (Sections 3.2 and 4.4 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from automata.core.names import word_text
from automata.pwa.prefixial import State, prefixes
from fiwa.api import mine
from fiwa.verification.evidence import Evidence, Part
from fiwa.verification.statement import Refuted, Steps, require, require_terms, statement
from mining.data.alphabet import Words
from mining.data.dataset import Dataset
from mining.discover import discover_fi, search
from mining.kinds.itemsets.realizations.catalogue import realize
from mining.kinds.itemsets.realizations.extend import extend
from mining.kinds.itemsets.realizations.wafi import Wafi
from mining.realization import state_after
from mining.run import reaches
from semiring.instances.basic import COUNTING
from series.words import Letter, Word


@statement("Section 3.2", "F has the terms of S_D that reach s, and no other.", points=[1])
def frequent_polynomial(data: Evidence) -> Steps:
    for part, s in data.thresholds():
        yield part.how_at(s)
        found = mine(part.rows, min_count=s, algorithm="fpgrowth")
        require_terms("F", found.to_polynomial(), part.reaching(s))
        require_terms("the automaton of F", found.to_automaton().to_polynomial(), part.reaching(s))


@statement("Algorithm 1", "Discover-FI on S_D finds each frequent itemset once, with its support.")
def discover_on_polynomial(data: Evidence) -> Steps:
    yield from realizes(data, "polynomial")


@statement(
    "Algorithm 2",
    "Discover-FI on sets of states of the PWA does the same, and over 𝔹 gives the range.",
)
def discover_on_automaton(data: Evidence) -> Steps:
    yield from realizes(data, "wafi")
    occurring = {word: 1 for word in data.small.supports if 0 < len(word) <= 2}
    found = discover_fi(realize(data.small.rows, "boolean"), bool, max_len=2)
    require_terms("the answer over 𝔹", dict(found), occurring)


@statement("Algorithm 3", "Extend takes Q_w to Q_wa, and γ(Q_wa) is the support.", points=[4])
def extension(data: Evidence) -> Steps:
    """By definition, Q_wa is the set of the prefixes that contain w and end in a."""
    yield data.small.how_mined
    run = Run(data.small.rows, data.small.threshold)
    for w, q_w in run.sets.items():
        holding = [q for q, prefix in run.names.items() if set(w) <= set(prefix) and prefix]
        for a, q_wa in extend(q_w, run.letters_after(w), run.rank).items():
            wanted, wa = {q for q in holding if run.names[q][-1] == a}, word_text((*w, a))
            if set(q_wa) != wanted:
                raise Refuted(f"Q_{wa} is {run.show(q_wa)} and not {run.show(wanted)}")
            weight, support = sum(q.weight for q in q_wa), data.small.supports.get((*w, a), 0)
            require(weight == support, f"γ(Q_{wa}) is {weight} and not {support}")


@statement(
    "Proposition 4.13",
    "The sets along a word are disjoint, so space is O(|Q|) and Σ|Q_w| ≤ |F_L||Q|.",
    points=[4, 5],
)
def mining_cost(data: Evidence) -> Steps:
    run = Run(data.small.rows, data.small.threshold)
    leaves = run.sets.keys() - {w[:-1] for w in run.sets if w}
    cost, bound = run.total_size(), len(leaves) * len(run.names)
    yield f"{data.small.how_mined}: Σ|Q_w| = {cost:,}, |F_L||Q| = {bound:,}"
    for w in leaves:
        held = list(chain.from_iterable(run.sets[w[:n]] for n in range(len(w) + 1)))
        require(len(held) == len(set(held)), f"the sets along {word_text(w)} share a state")
    require(cost <= bound, f"{cost:,} > {bound:,}")


def realizes(data: Evidence, *algorithms: str) -> Steps:
    """Check that some realizations have the coefficients of S_D, and mine its frequent terms."""
    for part, s in data.thresholds():
        yield part.how_at(s)
        for algorithm in algorithms:
            _require_mined(part, s, algorithm)
    for algorithm in algorithms:
        _require_stepwise(data.complete, algorithm)


def _require_stepwise(part: Part, algorithm: str) -> None:
    """A search takes shortcuts. Without them, `step` must lead to each word's support too."""
    realization = realize(part.rows, algorithm)
    is_mirrored = realization.grow((0,), 1) == (1, 0)
    supports = {}
    for w in part.supports:
        state = state_after(realization, w[::-1] if is_mirrored else w)
        supports[w] = realization.support(realization.coefficient(state))
    require_terms(f"{algorithm}, a letter at a time,", supports, part.supports)


def _require_mined(part: Part, s: int, algorithm: str) -> None:
    realization = realize(part.rows, algorithm)
    found = list(discover_fi(realization, reaches(realization, s)))
    supports = {word: realization.support(weight) for word, weight in found}
    require_terms(f"the answer of {algorithm}", supports, part.frequent(s))
    require(len(found) == len(supports), f"{algorithm} finds an itemset twice")


class Run:
    """A run of Algorithm 2: the set Q_w of each frequent word, the empty one included."""

    def __init__(self, rows: Iterable[Word], s: int) -> None:
        wafi = Wafi(Words(Dataset(rows)), COUNTING)
        self.rank, self.names = wafi.rank, prefixes(wafi.initial)
        nodes = search(wafi, lambda support: support >= s)
        self.sets = {node.word: wafi.states(node.state) for node, _ in nodes}

    def letters_after(self, word: Word) -> list[Letter]:
        """The letters greater than a word's last."""
        return list(self.rank)[self.rank[word[-1]] + 1 if word else 0 :]

    def total_size(self) -> int:
        """Σ C_w over the frequent itemsets, if C_w is taken to be |Q_w|."""
        return sum(len(q_w) for w, q_w in self.sets.items() if w)

    def extend_as_printed(self, w: Word, a: Letter, *, remove: bool) -> tuple[set[State[int]], int]:
        """Algorithm 3 to the letter: its result R, and how many times it picked a state.

        It is stopped once it has made more picks than there are states.
        """
        p, r, picks = dict.fromkeys(self.sets[w]), set(), 0
        while p and picks <= len(self.names):
            q, picks = next(reversed(p)), picks + 1
            if remove:
                del p[q]
            label = self.rank[self.names[q][-1]] if self.names[q] else -1
            if label == self.rank[a]:
                r.add(q)
            elif label < self.rank[a]:
                p.update(dict.fromkeys(q.successors.values()))
        return r, picks

    def show(self, some: Iterable[State[int]]) -> str:
        """A set of states as text."""
        return f"{{{', '.join(sorted(str(self.names[q]) for q in some))}}}"
