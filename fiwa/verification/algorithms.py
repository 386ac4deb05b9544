"""The statements about mining (Sections 3.2 and 4.4 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from automata.core.names import word_text
from automata.pwa.prefixial import State, prefixes
from fiwa.verification.evidence import Evidence, Part
from fiwa.verification.statement import Refuted, Steps, require, require_terms, statement
from mining.data.alphabet import Words
from mining.data.dataset import Dataset
from mining.discover import discover_fi, search
from mining.itemsets.realizations.catalogue import realize
from mining.itemsets.realizations.extend import extend
from mining.itemsets.realizations.wafi import Wafi
from semiring.instances.basic import COUNTING
from series.words import Letter, Word


@statement("Algorithm 1", "Discover-FI on S_D finds each frequent itemset once, with its support.")
def discover_on_polynomial(data: Evidence) -> Steps:
    yield data.small.how_mined
    require_mined(data.small, "polynomial")


@statement("Algorithm 2", "Discover-FI on sets of states of the PWA does the same.")
def discover_on_automaton(data: Evidence) -> Steps:
    yield data.small.how_mined
    require_mined(data.small, "wafi")


@statement("Algorithm 3", "Extend takes Q_w to Q_wa, and γ(Q_wa) is the support (see Point 4).")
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
    "The sets along a word are disjoint, so space is O(|Q|) and Σ|Q_w| ≤ |F_L||Q| (see Point 5).",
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


def require_mined(part: Part, algorithm: str) -> None:
    """Fail unless a realization yields the part's frequent itemsets, each once."""
    realization, s = realize(part.rows, algorithm), part.threshold
    found = list(discover_fi(realization, lambda weight: realization.support(weight) >= s))
    supports = {word: realization.support(weight) for word, weight in found}
    require_terms(f"the answer of {algorithm}", supports, part.frequent)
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
