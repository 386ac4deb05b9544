"""The two series of some sequences, and the automata that realize them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from itertools import combinations
from typing import Any, TypeAlias

from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from mining.data.naming import of_kind
from mining.kinds.sequences.dataset import arrays_of
from mining.kinds.sequences.letters import Joined
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring, require_semiring
from semiring.text.literals import shorten
from series.polynomial import Polynomial
from series.words import Letter, Word

Arc: TypeAlias = tuple[Hashable, Letter, Hashable]


def sequence_automaton(
    data: Iterable[Iterable[Any]],
    *,
    embeddings: bool = False,
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> WeightedAutomaton[Any]:
    """The sum of the sequences' subsequence automata: a word's weight is its support.

    Each is deterministic, so a sequence counts once. With `embeddings` each is instead the product
    of (1 + a) over its items, which has a path for every way of finding the word. A sequence weighs
    1 unless `weights` gives one weight for each. A state's name starts with its sequence's number.

    >>> from fiwa import SequenceDataset
    >>> D = SequenceDataset.from_words("ppq prq")
    >>> sequence_automaton(D).weight("pq"), sequence_automaton(D, embeddings=True).weight("pq")
    (2, 3)
    """
    require_semiring(semiring)
    listed = arrays_of(of_kind(data, "sequence")).sequences()
    if not isinstance(weights, Iterable | None) or isinstance(weights, str | Mapping | Set):
        raise FiwaError(
            f"weights is a list with one for each sequence, not {shorten(repr(weights))}"
        )
    given = [semiring.one] * len(listed) if weights is None else list(weights)
    if len(given) != len(listed):
        raise FiwaError(f"there are {len(given)} weights for {len(listed)} sequences")
    transitions: list[Arc] = []
    final: dict[Hashable, Any] = {}
    for number, events in enumerate(listed):
        arcs = list(_skipping(events) if embeddings else _earliest(events))
        transitions += [((number, p), letter, (number, q)) for p, letter, q in arcs]
        ends = [len(events)] if embeddings else [0, *(q for _, _, q in arcs)]
        final.update(((number, q), semiring.one) for q in ends)
    initial: dict[Hashable, Any] = {(number, 0): weight for number, weight in enumerate(given)}
    return WeightedAutomaton(transitions, semiring, initial=initial, final=final)


def sequence_polynomial(
    data: Iterable[Iterable[Any]],
    *,
    embeddings: bool = False,
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> Polynomial[Any]:
    """The series of `sequence_automaton`, expanded. Refused if too large.

    >>> sequence_polynomial([list("abb")])
    1 + a + b + ab + bb + abb
    >>> sequence_polynomial([list("abb")], embeddings=True)
    1 + a + 2b + 2ab + bb + abb
    """
    automaton = sequence_automaton(data, embeddings=embeddings, semiring=semiring, weights=weights)
    return automaton.to_polynomial()


def _skipping(events: tuple[Word, ...]) -> Iterator[Arc]:
    """Π(1 + a): state n has passed n events, and each event is skipped or read in part."""
    for n, event in enumerate(events):
        yield n, None, n + 1
        if len(event) == 1:
            yield n, event[0], n + 1
            continue
        for item in event:
            yield n, item, (n, item)
            yield (n, item), None, n + 1
        for item, later in combinations(event, 2):
            yield (n, item), Joined(later), (n, later)


def _earliest(events: tuple[Word, ...]) -> Iterator[Arc]:
    """The subsequence automaton: a letter leads to the first place where it can be read.

    State n has passed n events. While the last event of the word can still grow, the state also
    holds its last item and the events that it fits.
    """

    def name(item: Letter, fits: tuple[int, ...]) -> Hashable:
        return (fits, item) if any(events[n][-1] != item for n in fits) else fits[0] + 1

    pending: list[tuple[Hashable, Letter, tuple[int, ...]]] = [(0, None, ())]
    seen: set[Hashable] = set()
    for state, last, fits in pending:
        found: dict[tuple[Letter, Letter], list[int]] = {}
        for n in range(fits[0] + 1 if fits else 0, len(events)):
            for item in events[n]:
                found.setdefault((item, item), []).append(n)
        for n in fits:
            for item in events[n][events[n].index(last) + 1 :]:
                found.setdefault((Joined(item), item), []).append(n)
        for (letter, item), places in found.items():
            yield state, letter, (target := name(item, tuple(places)))
            if target not in seen:
                seen.add(target)
                pending.append((target, item, tuple(places)))
