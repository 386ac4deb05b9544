"""What the paper builds on: semirings, series, automata and datasets (Sections 2 and 3)."""

from __future__ import annotations

from collections import Counter
from itertools import product
from math import prod

from automata.weighted import WeightedAutomaton
from fiwa.verification.evidence import Evidence
from fiwa.verification.statement import Steps, require, require_terms, statement
from mining.data.alphabet import Words
from mining.data.dataset import Dataset
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL, Powerset
from semiring.laws import check_laws
from series.polynomial import Polynomial
from series.words import Word


@statement("Section 2", "ℕ, 𝔹, (min, +), (max, min) and the powerset obey the semiring laws.")
def semirings(data: Evidence) -> Steps:
    yield "computed on every triple of some sample weights"
    for semiring in (COUNTING, BOOLEAN, TROPICAL, BOTTLENECK, Powerset(range(3))):
        failure = check_laws(semiring)
        require(failure is None, f"in {semiring}, {failure}")


@statement(
    "Section 2, series", "⟨S + T, w⟩ = ⟨S, w⟩ + ⟨T, w⟩, and ⟨ST, w⟩ = Σ ⟨S, u⟩⟨T, v⟩, uv = w."
)
def sum_and_product(data: Evidence) -> Steps:
    yield f"{data.complete.how}, for S = S_D and T = P_D"
    s, t = data.complete.supports, data.complete.prefixes
    cauchy: Counter[Word] = Counter()
    for u, v in product(s, t):
        cauchy[u + v] += s[u] * t[v]
    left, right = Polynomial(s, COUNTING), Polynomial(t, COUNTING)
    require_terms("S + T", left + right, Counter(s) + Counter(t))
    require_terms("ST", left * right, cauchy)


@statement("Section 2, automata", "A word weighs the sum, over its paths, of μ·λ…λ·γ.")
def weight_of_a_word(data: Evidence) -> Steps:
    yield "computed on 2 states with all 8 transitions, for each word of up to 3 letters"
    states, initial, final = (0, 1), {0: 2, 1: 3}, {0: 5, 1: 7}
    weights = {arc: n for n, arc in enumerate(product(states, "ab", states), 1)}
    transitions = [(*arc, k) for arc, k in weights.items()]
    automaton = WeightedAutomaton(transitions, COUNTING, initial=initial, final=final)
    wanted: Counter[Word] = Counter()
    for n in range(4):
        for w, path in product(product("ab", repeat=n), product(states, repeat=n + 1)):
            along = prod(weights[arc] for arc in zip(path, w, path[1:], strict=False))
            wanted[w] += initial[path[0]] * along * final[path[-1]]
    require_terms("the automaton", {w: automaton.weight(w) for w in wanted}, wanted)


@statement("Section 3", "An itemset is the word that has each of its items once, in order.")
def itemsets_as_words(data: Evidence) -> Steps:
    yield data.long.how
    jumbled = Dataset([(*row[::-1], *row[:1]) for row in data.long.rows])
    require_terms("D", Counter(Words(jumbled)), Counter(data.long.rows))
