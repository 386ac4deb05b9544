"""The composition of transducers, which feeds what one writes to the other."""

from dataclasses import replace
from typing import Generic

import numpy as np

from automata.algorithms.trim import trim
from automata.compiled.product import UNMATCHED, explore_pairs, weighed
from automata.core.arrays.arcs import NO_LETTER, Arcs, by_letter, numbered_letters
from automata.core.arrays.distinct import distinct
from automata.core.names import EPSILON, label_of
from automata.core.numbered import Numbered, common_semiring, held
from fiwa_runtime.arrays import Int32s, Int64s
from semiring.protocol import K
from series.words import Letter


class Tape:
    """What each arc reads, or what it writes, as a place in an alphabet."""

    def __init__(self, arcs: Arcs[K], side: int) -> None:
        pairs: tuple[tuple[Letter, Letter], ...] = arcs.alphabet  # type: ignore[assignment]
        numbers, alphabet = numbered_letters([*(pair[side] for pair in pairs), EPSILON])
        self.letters: Int32s = numbers.take(arcs.letters)
        self.alphabet = (*alphabet, EPSILON)
        """The letters, with ε last, where NO_LETTER finds it."""
        self.numbers = dict(zip(self.alphabet, [*range(len(alphabet)), NO_LETTER], strict=True))

    def on(self, arcs: Int64s) -> Int32s:
        """The letters of some arcs, with ε for an automaton that stays where it is."""
        letters = np.full(len(arcs), NO_LETTER, np.int32)
        letters[arcs >= 0] = self.letters.take(arcs[arcs >= 0])
        return letters


class Tapes(Generic[K]):
    """A transducer ready to be composed: its arcs are sorted by the letter that they read."""

    def __init__(self, wfa: Numbered[K]) -> None:
        initial, arcs, final = wfa.packed
        read = Tape(arcs, 0)
        arcs = arcs.taken(arcs.starts, by_letter(arcs.starts, read.letters, len(read.alphabet)))
        self.wfa = Numbered(wfa.semiring, initial, arcs, final, wfa.name)
        self.read, self.written = Tape(arcs, 0), Tape(arcs, 1)


def compose(first: Tapes[K], second: Tapes[K]) -> Numbered[K]:
    """(u, w) ↦ Σ_v ⟨T, (u, v)⟩ ⊗ ⟨U, (v, w)⟩, on the accessible pairs of states (Mohri 2009).

    The weights of the two paths interleave, so they must commute. Each way to align the ε that
    the first writes with those that the second reads is one path: see `compiled.product`.
    """
    left, right = first.wfa, second.wfa
    semiring = common_semiring(left, right)
    middle = [second.read.numbers.get(letter, UNMATCHED) for letter in first.written.alphabet]
    letters = np.array(middle, np.int32).take(first.written.letters), second.read.letters
    pairs = explore_pairs(left, right, letters, "the composition")
    read, written = first.read.on(pairs.left), second.written.on(pairs.right)
    places, firsts = distinct(read, written)
    ends = zip(read[firsts].tolist(), written[firsts].tolist(), strict=True)
    labels = [label_of(first.read.alphabet[a], second.written.alphabet[x]) for a, x in ends]
    numbers, alphabet = numbered_letters(labels)
    wfa = weighed(pairs._replace(letters=numbers.take(places)), left, right, alphabet, bars=True)
    return trim(held(replace(wfa, arcs=wfa.packed.arcs.collected(semiring))))
