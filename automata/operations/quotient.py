"""Quotients of an automaton by a word."""

from dataclasses import replace

from automata.algorithms.evaluate import Reader
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core.construct import checked_letter
from automata.core.numbered import Table, collect
from semiring.protocol import K
from series.words import Word


def left_quotient(table: Table[K], word: Word) -> Table[K]:
    """w ↦ ⟨S, word·w⟩: start from the vector reached by the word. Any semiring; O(|word|·|E|)."""
    reader = Reader(table)
    return trim(replace(reader.table, initial=reader.after(word)))


def right_quotient(table: Table[K], word: Word) -> Table[K]:
    """w ↦ ⟨S, w·word⟩: a state's final weight becomes that of the word read from it.

    Any semiring; O(|word|·|E|) after ε-removal.
    """
    table = remove_epsilon(table)
    semiring, final = table.semiring, table.final
    for letter in map(checked_letter, reversed(word)):
        terms = [
            (p, semiring.times(k, final[q]))
            for p, row in enumerate(table.arcs)
            for a, q, k in row
            if a == letter and q in final
        ]
        final = collect(terms, semiring)
    return trim(replace(table, final=final))
