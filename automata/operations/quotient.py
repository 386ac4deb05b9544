"""Quotients of an automaton by a word."""

from dataclasses import replace

from automata.algorithms.evaluate import Reader
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core.construct import checked_letter
from automata.core.numbered import Numbered
from semiring.protocol import K
from series.terms import collect
from series.words import Word


def left_quotient(wfa: Numbered[K], word: Word) -> Numbered[K]:
    """w ↦ ⟨S, word·w⟩: start from the vector reached by the word. Any semiring; O(|word|·|E|)."""
    reader = Reader(wfa)
    return trim(replace(reader.wfa, initial=reader.after(word)))


def right_quotient(wfa: Numbered[K], word: Word) -> Numbered[K]:
    """w ↦ ⟨S, w·word⟩: a state's final weight becomes that of the word read from it.

    Any semiring; O(|word|·|E|) after ε-removal.
    """
    wfa = remove_epsilon(wfa)
    semiring, final = wfa.semiring, wfa.final
    for letter in map(checked_letter, reversed(word)):
        terms = [
            (p, semiring.times(k, final[q]))
            for p, row in enumerate(wfa.arcs)
            for a, q, k in row
            if a == letter and q in final
        ]
        final = collect(terms, semiring)
    return trim(replace(wfa, final=final))
