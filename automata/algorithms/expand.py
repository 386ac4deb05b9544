"""List an automaton's words with their weights, as a polynomial."""

import math
from contextlib import suppress
from typing import Any

from automata.algorithms.determinize import Subsets
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import acyclic_order, ways_out
from automata.core.floats import entrywise, without_floats
from automata.core.numbered import Numbered, map_weights
from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.protocol import K
from series.polynomial import Polynomial, from_terms
from series.terms import MAX_TERMS, term_steps
from series.words import Letter, Word


def expand(wfa: Numbered[K], max_len: float = math.inf) -> Polynomial[K]:
    """The terms of at most `max_len` letters. With no bound, the words must come to an end.

    Any semiring. The words are counted on the subset construction before one is listed, so an
    expansion that is too large is refused at the cost of the subsets, not of the words.
    """
    wfa = remove_epsilon(wfa)
    if max_len == math.inf and acyclic_order(wfa) is None:
        if not _dies_out(wfa):
            raise FiwaError("words can go round a cycle of this automaton; use truncate(max_len)")
        max_len = len(wfa)
    subsets = Subsets(wfa, math.inf, factor=False, exact=True)
    levels = _levels(subsets, max_len)
    terms: list[tuple[Word, K]] = []
    path: list[Letter] = []
    stack: list[tuple[int, Letter, int]] = [(0, None, state) for state in subsets.initial]
    while stack:
        depth, letter, state = stack.pop()
        if depth < len(levels) and state in levels[depth]:
            path[depth:] = [letter]
            if not wfa.semiring.is_zero(levels[depth][state]):
                terms.append((tuple(path[1:]), levels[depth][state]))
            if depth < max_len:
                stack.extend((depth + 1, a, target) for a, target, _ in subsets.arcs(state))
    return from_terms(terms, wfa.semiring)


def _dies_out(wfa: Numbered[Any]) -> bool:
    """Whether the paths of |Q| letters all cancel, as they can over a ring; in exact arithmetic."""
    with suppress(PropertyError):
        wfa = map_weights(wfa, *entrywise(wfa.semiring, without_floats))
    subsets = Subsets(wfa, math.inf, factor=False, exact=True)
    stack = [(0, state) for state in subsets.initial]
    seen = set(stack)
    while stack:
        depth, state = stack.pop()
        if depth == len(wfa):
            return False
        new = {(depth + 1, target) for _, target, _ in subsets.arcs(state)} - seen
        seen |= new
        stack.extend(new)
    return True


def _levels(subsets: Subsets[K], max_len: float) -> list[dict[int, K]]:
    """For each length, the subsets from which a word can end in time, with their final weights."""
    to_go = {state: distance for state, (distance, _) in ways_out(subsets.wfa).items()}
    levels: list[dict[int, K]] = []
    prefixes, terms = dict.fromkeys(subsets.initial, 1), 0
    while prefixes:
        depth, longer, ahead = len(levels), dict[int, int](), 0
        levels.append({})
        for state, count in prefixes.items():
            if depth + min(map(to_go.__getitem__, subsets.vectors[state])) > max_len:
                continue
            weight = levels[depth][state] = subsets.final(state)
            if not subsets.wfa.semiring.is_zero(weight):
                terms += count * term_steps(depth)
            else:
                ahead += count
            if terms + ahead > MAX_TERMS:
                raise LimitError(
                    f"this automaton would expand past the limit of {MAX_TERMS:,} terms, by words "
                    f"of {depth:,} letters; truncate(max_len) and best_words(k) give fewer"
                )
            for _, target, _ in subsets.arcs(state) if depth < max_len else ():
                longer[target] = longer.get(target, 0) + count
        prefixes = longer
    return levels
