"""The range of a series, which is the set of words that do not weigh 0, and what is done by it.

To keep the words of one series that another has, a Hadamard product will not do: it multiplies the
weights. So the other's range is taken as a deterministic automaton over the Booleans.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from automata.algorithms.determinize import Subsets, determinize
from automata.algorithms.expressions import derived_terms, from_expression
from automata.algorithms.minimize import minimize
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.simulation import MAX_SIMULATED, without_simulated
from automata.algorithms.trim import trim
from automata.compiled.product import UNMATCHED, explore_pairs
from automata.core.arrays.arcs import NO_LETTER, Arcs, starts_of
from automata.core.arrays.arithmetic import Mask
from automata.core.arrays.ends import Ends
from automata.core.construct import checked_letter
from automata.core.numbered import Numbered, map_weights
from automata.core.weights import weights_of
from fiwa_runtime.arrays import Int32s
from fiwa_runtime.errors import LimitError
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL
from semiring.instances.numeric import FUZZY, INTEGER, LOG, MAX_PLUS, RATIONAL, REAL, VITERBI
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import K
from series.expression import Expression, root_of
from series.rational.nodes import letters_of
from series.rational.wildcards import has_wildcard, over_alphabet
from series.words import Letter

OTHER = object()
"""The letter that stands for all those which a `Range` does not name."""

_POSITIVE = (BOOLEAN, COUNTING, TROPICAL, MAX_PLUS, LOG, VITERBI, BOTTLENECK, FUZZY, PROVENANCE)
"""In these, no sum and no product of weights other than 0 is 0."""


class Range(NamedTuple):
    """The words that a deterministic automaton accepts or, if `complemented`, all the others.

    A word that meets a missing transition is not accepted. So a search for the words of a range
    that is not complemented may stop there.
    """

    automaton: Numbered[bool]
    """It has one initial state, and its arcs are in arrays and sorted."""
    named: frozenset[Letter]
    """Any other letter is read as OTHER."""
    complemented: bool = False

    @staticmethod
    def of(automaton: Numbered[bool], named: Iterable[Letter]) -> Range:
        """The words of any deterministic automaton."""
        initial, arcs, final = (
            automaton if automaton.initial else Numbered(BOOLEAN, {0: True}, [[]], {})
        ).packed
        return Range(Numbered(BOOLEAN, initial, arcs.sorted(), final), frozenset(named))

    def __invert__(self) -> Range:
        return self._replace(complemented=not self.complemented)

    def codes(self, letters: Sequence[Letter]) -> Int32s:
        """The number that each of some letters has on the automaton's arcs, or UNMATCHED."""
        codes = {letter: code for code, letter in enumerate(self.automaton.packed.arcs.alphabet)}
        read = (letter if letter in self.named else OTHER for letter in letters)
        return np.array([codes.get(letter, UNMATCHED) for letter in read], np.int32)


def range_of(series: Numbered[Any] | Expression[Any], max_states: int | None = None) -> Range:
    """The range of a series, or a LimitError. Where weights cancel, it need not be regular."""
    if isinstance(series, Expression):
        named = letters_of(root_of(series))
        # A wildcard is a state for each letter in the standard automaton, and one derived term.
        build = derived_terms if has_wildcard(root_of(series)) else from_expression
        wfa = build(over_alphabet(root_of(series), [*named, OTHER]), series.semiring)
    else:
        named, wfa = series.alphabet(), series
    wfa = remove_epsilon(wfa)
    if not _every_path_counts(wfa):
        try:
            wfa = _without_cancelling(wfa, max_states)
        except LimitError as error:
            raise LimitError(
                f"weights of {wfa.semiring} can cancel, so finding which words weigh 0 needs a "
                f"deterministic automaton, and {error}"
            ) from None
    paths = map_weights(wfa, lambda _: True, BOOLEAN)
    is_written = isinstance(series, Expression)
    if is_written and paths.num_arcs() <= MAX_SIMULATED and not paths.is_deterministic():
        paths = _explored(Subsets(paths, max_states, factor=False, prune=without_simulated(paths)))
    return Range.of(minimize(paths, False, max_states), named)


def _every_path_counts(wfa: Numbered[Any]) -> bool:
    """Whether it is plain that a word weighs 0 only if it has no path."""
    if wfa.semiring in (INTEGER, RATIONAL, REAL):
        return all(weight > 0 for weight in weights_of(wfa))
    return wfa.semiring in _POSITIVE


def _without_cancelling(wfa: Numbered[K], max_states: int | None) -> Numbered[K]:
    """An automaton of the same series in which each word has one path, which does not weigh 0."""
    semiring = wfa.semiring
    if semiring.field or semiring == INTEGER:
        return determinize(wfa, max_states)
    if wfa.is_deterministic():
        on_the_way = weights_of(replace(wfa, final={}))
        if all(semiring.equal(weight, semiring.one) for weight in on_the_way):
            return wfa
    # A product may be 0, so all weight is kept in the states, and the transitions weigh 1.
    return _explored(Subsets(wfa, max_states, factor=False, exact=True))


def _explored(subsets: Subsets[K]) -> Numbered[K]:
    semiring = subsets.wfa.semiring
    arcs = [subsets.arcs(state) for state, _ in enumerate(subsets.vectors)]
    finals = enumerate(map(subsets.final, range(len(arcs))))
    final = {state: weight for state, weight in finals if not semiring.is_zero(weight)}
    return Numbered(semiring, subsets.initial, arcs, final)


class Restricted(NamedTuple):
    """Copies of an automaton's states, which also know where a `Range` is. They are not trim."""

    arcs: Arcs[Any]
    origins: Int32s
    """The state that each one copies. The first copy the initial states, in their order."""
    is_within: Mask
    """Whether the words that lead to each one are in the range."""


def restricted(wfa: Numbered[Any], words: Range) -> Restricted:
    """The product of an automaton and a range, in time linear in its size. No weight is read."""
    arcs, (_, others, final) = wfa.packed.arcs, words.automaton.packed
    letters = np.append(words.codes(arcs.alphabet), np.int32(NO_LETTER)).take(arcs.letters)
    pairs = explore_pairs(wfa, words.automaton, (letters, others.letters), "matching")
    origins, states = (part.astype(np.int32) for part in np.divmod(pairs.keys >> 1, len(others)))
    is_accepted = final.find(states) >= 0
    if not words.complemented:
        return Restricted(arcs.taken(pairs.starts, pairs.left, pairs.targets), origins, is_accepted)
    # An arc that the range's automaton cannot follow leads into a copy of the whole automaton.
    size, origins = len(origins), np.append(origins, np.arange(len(arcs), dtype=np.int32))
    degrees = np.diff(arcs.starts).take(origins)
    starts = starts_of(degrees)
    shifts = arcs.starts.take(origins) - starts[:-1]
    copied = np.repeat(shifts, degrees) + np.arange(starts[-1])
    targets = arcs.targets.take(copied) + np.int32(size)
    targets[pairs.left - np.repeat(shifts[:size], np.diff(pairs.starts))] = pairs.targets
    is_within = np.append(~is_accepted, np.ones(len(arcs), np.bool_))
    return Restricted(arcs.taken(starts, copied, targets), origins, is_within)


def within(wfa: Numbered[K], words: Range) -> Numbered[K]:
    """The terms of a series whose words are in a range, with their weights. Any semiring."""
    if not wfa.initial:
        return Numbered(wfa.semiring, {}, [], {})
    (initial, _, final), (arcs, origins, is_within) = wfa.packed, restricted(wfa, words)
    ends = final.at(origins)
    ends = ends.reweighted(ends.weights, is_within.take(ends.states))
    starts = Ends(np.arange(len(initial)), initial.weights)
    return replace(trim(Numbered(wfa.semiring, starts, arcs, ends)), name=int)


def complement(wfa: Numbered[K], alphabet: Iterable[Letter], max_states: int | None) -> Numbered[K]:
    """The deterministic automaton in which the words over an alphabet weigh 1 if they weighed 0."""
    one = wfa.semiring.one
    loops = [(checked_letter(letter), 0, one) for letter in dict.fromkeys(alphabet)]
    return within(Numbered(wfa.semiring, {0: one}, [loops], {0: one}), ~range_of(wfa, max_states))
