"""Find the k best words."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from typing import Any

from automata.algorithms.determinize import Subsets
from automata.algorithms.distance import distance_to_final
from automata.algorithms.ranking import Ranking
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import acyclic_order, to_final
from automata.core.numbered import Numbered, Vector
from automata.core.weights import cancels
from fiwa_runtime.errors import LimitError
from semiring.instances.carriers import Whole
from semiring.protocol import computes_as
from series.words import Word, letter_key

MAX_LETTERS = 10_000_000
"""The most letters in all the words that one search may queue."""


def best_words(wfa: Numbered[Any], k: int, max_states: int | None) -> list[tuple[Word, Any]]:
    """The k words whose weights come first in their `Ranking`; shorter first on a tie.

    This is A* on the subset construction, built as it goes, leaving each subset at most k times.
    A word counts once with the sum of its paths. With cycles, the sum of all words must exist.
    """
    wfa = remove_epsilon(wfa)
    semiring, ranking = wfa.semiring, Ranking(wfa)
    onward = Numbered(semiring, {}, [], _bounds(wfa, ranking))
    subsets = Subsets(wfa, max_states, factor=cancels(wfa) or computes_as(semiring, Whole))
    heap: list[tuple[Any, ...]] = []
    letters, levels = 0, to_final(wfa)[1]

    def reach(word: Word, state: int, paid: Any) -> None:
        """Queue the word itself, and a bound on all the longer words that begin with it."""
        nonlocal letters
        if (letters := letters + len(word)) > MAX_LETTERS:
            raise LimitError(
                f"the search for {k:,} words passes the limit of {MAX_LETTERS:,} letters; "
                "ask for fewer"
            )
        spelt = tuple(map(letter_key, word))
        # Among equal bounds, the words that can end soonest go first. A final state has level 1.
        least = max(1, int(min(map(levels.__getitem__, subsets.vectors[state]))) - 1)
        for longer, ending in enumerate((wfa, onward)):
            weight = semiring.times(paid, ending.output(subsets.vectors[state]))
            if not semiring.is_zero(weight):
                length = len(word) + (least if longer else 0)
                rank = ranking.key(weight), length, spelt, longer, next(tickets)
                heappush(heap, (rank, longer, word, weight, state, paid))

    tickets = count()
    for state, paid in subsets.initial.items():
        reach((), state, paid)
    found: list[tuple[Word, Any]] = []
    visits: Counter[int] = Counter()
    while heap and len(found) < k:
        _, longer, word, weight, state, paid = heappop(heap)
        if not longer:
            found.append((word, weight))
        elif visits[state] < k:
            visits[state] += 1
            for letter, target, price in subsets.arcs(state):
                reach((*word, letter), target, semiring.times(paid, price))
    return sorted(found, key=lambda term: ranking.key(term[1]))  # Rounding may have swapped two.


def _bounds(wfa: Numbered[Any], ranking: Ranking[Any]) -> Vector[Any]:
    """For each state, a weight that no word of one letter or more, read from it, can beat."""
    if ranking.picks or (wfa.is_acyclic() and wfa.is_deterministic()):
        return distance_to_final(replace(wfa, semiring=ranking.best_path()))
    semiring, order = wfa.semiring, acyclic_order(wfa)
    if order is None:
        return distance_to_final(wfa)
    bounds: dict[int, Any] = {}
    endings = wfa, Numbered(semiring, {}, [], bounds)
    for state in reversed(order):
        vectors = wfa.steps({state: semiring.one}).values()
        weights = [ending.output(vector) for vector in vectors for ending in endings]
        bounds[state] = min(weights, key=ranking.key, default=semiring.zero)
    return bounds
