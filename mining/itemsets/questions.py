"""The questions that the paper's conclusion leaves open: determinization and minimization.

Each function is about S_D or, given a threshold, about the frequent polynomial F.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from automata.algorithms.determinize import MAX_STATES
from automata.core.numbered import Arc, Numbered
from automata.pwa import prefixial
from automata.pwa.prefixial import State, prefixes
from automata.weighted import WeightedAutomaton, from_numbered
from mining.data.alphabet import Order, Words
from mining.data.dataset import Dataset, as_dataset
from mining.itemsets.paper import subsequence_automaton
from mining.itemsets.realizations.extend import extend
from mining.options import Share, threshold, whole_number
from semiring.errors import LimitError
from semiring.instances.basic import COUNTING
from semiring.protocol import K, Semiring, repeat, require_semiring
from series.terms import collect
from series.words import Letter

MAX_REDUCED = 2_000
"""The default budget of `reduced_automaton`, whose time is cubic in the number of states."""


def deterministic_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    max_states: int = MAX_STATES,
) -> WeightedAutomaton[Any]:
    """The automaton whose states are the distinct sets Q_w: that of S_D, or with a threshold of F.

    A state is a frozenset of states of the PWA. Transitions weigh 1, and Q_w weighs the support of
    w, read in `semiring`: over BOOLEAN the automaton recognizes the range. There can be
    exponentially many states, as `generate_exponential` shows, hence the budget.

    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> deterministic_automaton(D).num_states, deterministic_automaton(D, min_count=3).num_states
    (16, 11)
    """
    require_semiring(semiring)
    dataset = as_dataset(data)
    s, words = _threshold(dataset, min_support, min_count), Words(dataset, order)
    return from_numbered(
        _subset_construction(words, s, semiring, whole_number(max_states, "max_states"))
    )


def minimal_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    max_states: int = MAX_STATES,
) -> WeightedAutomaton[Any]:
    """`deterministic_automaton` with one state for each distinct residual.

    Residuals are compared exactly, so that a final weight is still a support. The budget is on the
    deterministic automaton.

    >>> from fiwa import BOOLEAN
    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> minimal_automaton(D).num_states, minimal_automaton(D, semiring=BOOLEAN).num_states
    (15, 6)
    """
    return deterministic_automaton(
        data,
        min_support=min_support,
        min_count=min_count,
        order=order,
        semiring=semiring,
        max_states=max_states,
    ).minimize(push=False)


def reduced_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    order: Order = "sorted",
    max_states: int = MAX_REDUCED,
) -> WeightedAutomaton[Fraction]:
    """The reduced linear form, over ℚ: its number of states is the rank of the Hankel matrix.

    No automaton of the series is smaller, deterministic or not. That of S_D is never larger than
    the PWA, and is found without determinizing. The budget is on the automaton that is reduced:
    the extended one for S_D, the deterministic one for F.

    >>> D = Dataset.from_words("abde bce abde abce bcd abcde")
    >>> reduced_automaton(D).num_states, reduced_automaton(D, min_count=3).num_states
    (8, 6)
    """
    dataset = as_dataset(data)
    if (s := _threshold(dataset, min_support, min_count)) > 1:
        return minimal_automaton(dataset, min_count=s, order=order, max_states=max_states).reduce()
    extended = subsequence_automaton(dataset, order=order)
    if extended.num_states > whole_number(max_states, "max_states"):
        raise _over_budget("extended", max_states)
    return extended.reduce()


def _threshold(dataset: Dataset, min_support: Share | None, min_count: int | None) -> int:
    """With no threshold it is 1, at which F is S_D."""
    if min_support is None and min_count is None:
        return 1
    return threshold(len(dataset), min_support, min_count)


def _subset_construction(
    words: Words, s: int, semiring: Semiring[K], max_states: int
) -> Numbered[K]:
    """Extend each distinct set Q_w once, as the paper's conclusion proposes."""
    if len(words) < s:
        return Numbered(semiring, {}, [], {})
    initial = prefixial.build(words.weighted(COUNTING), COUNTING)
    # A set waits with the letters that A-priori leaves to try after the first word to reach it.
    pending = [(frozenset([initial]), words.alphabet, 0)]
    numbers = {frozenset([initial]): 0}
    arcs: list[list[Arc[K]]] = []
    for subset, letters, first in pending:
        reached = extend(subset, letters[first:], words.rank)
        frequent = tuple(a for a, states in reached.items() if _gamma(states) >= s)
        arcs.append([])
        for place, letter in enumerate(frequent, 1):
            if (target := frozenset(reached[letter])) not in numbers:
                numbers[target] = len(pending)
                pending.append((target, frequent, place))
            arcs[-1].append((letter, numbers[target], semiring.one))
        if len(numbers) > max_states:
            raise _over_budget("deterministic", max_states)
    subsets, names = list(numbers), cache(lambda: prefixes(initial))
    supports = (repeat(semiring.plus, semiring.one, _gamma(q), semiring.zero) for q in subsets)
    final = collect(enumerate(supports), semiring)
    return Numbered(
        semiring, {0: semiring.one}, arcs, final, lambda n: frozenset(map(names().get, subsets[n]))
    )


def _gamma(states: Iterable[State[int]]) -> int:
    return sum(state.weight for state in states)


def _over_budget(kind: str, max_states: int) -> LimitError:
    return LimitError(
        f"the {kind} automaton passes max_states={max_states:,} states: "
        "raise max_states, or use less data or a higher threshold"
    )
