"""A result as a formal series: its automaton, and the patterns that another series has or lacks.

A pattern's word is the one that `to_polynomial` gives it. That of an itemset is its sorted items.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from automata.algorithms.determinize import MAX_STATES
from automata.core.graph import search
from automata.core.numbered import Numbered
from automata.operations.ranges import Range, range_of
from automata.weighted import WeightedAutomaton, automaton_of
from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.numbers import whole_number
from mining.data.alphabet import ORDERS, Order, Words
from mining.data.arrays import Int64s
from mining.data.dataset import Dataset
from mining.data.naming import Vocabulary
from mining.options import Lengths, one_of
from mining.results.circuit.automaton import accepted, as_automaton, as_range, of_lengths
from mining.results.circuit.diagram import DROPPED, TooMuchWork, in_order
from mining.results.circuit.structure import Circuit
from mining.results.origin import Origin, Spelling
from semiring.instances.basic import BOOLEAN
from semiring.protocol import K, Semiring
from semiring.text.literals import shorten
from semiring.text.names import respelt
from series.expression import Expression
from series.polynomial import Polynomial
from series.words import Letter, Word, letter_key

DIAGRAMS_PER_STATE = 100
"""The work allowed on itemsets for each state of the budget."""

MOST_NODES = 2**31
"""No depth, and no number of a node, is so great."""

_ADVICE = "raise max_states, or mine with a higher threshold"

_TUPLES = {
    "tree": (2, 1, "the depth and the label of a node, in preorder, such as [(0, 'a')]"),
    "graph": (6, 2, "an edge of its least DFS code"),
}
"""The kinds whose letters are tuples: how long those are, how many numbers they start with, and
what they mean."""


class Terms(NamedTuple):
    """The terms of a result: those of a circuit that have some lengths."""

    circuit: Circuit
    letters: Word
    lengths: Lengths
    spelling: Spelling

    def spelt(self, letters: Word) -> Circuit:
        """The circuit of the itemsets within some letters, which it reads in their order."""
        return in_order(self.circuit, _ranks(self.letters, letters), self.lengths)


def _ranks(letters: Word, order: Word) -> Any:
    ranks = {letter: rank for rank, letter in enumerate(order)}
    return np.array([ranks.get(letter, DROPPED) for letter in letters], np.int32)


def item_order(letters: Word, order: Order, origin: Origin) -> Word:
    """The letters of a result in the order that a caller asks for."""
    if isinstance(order, str):
        order = one_of(respelt(order, ORDERS), ORDERS, "order")
        if order == "sorted":
            return letters
    if not origin.spelling.commuting:
        raise FiwaError(
            f"order is for itemsets: the letters of a {origin.spelling.noun} have theirs"
        )
    ordered: Iterable[Letter] = origin.items
    if not isinstance(order, str):
        ordered = Words(Dataset([letters]), order).alphabet
    elif order == "frequency":
        source: Any = origin.transactions()
        ordered = Words(source.dataset, order).alphabet
    return tuple(filter(set(letters).__contains__, ordered))


def automaton(
    terms: Terms,
    order: Word,
    semiring: Semiring[K],
    weights: Callable[[Int64s], list[K]],
    max_states: int | None,
    patience: int | None = None,
) -> Numbered[K]:
    """The automaton of `Result.to_automaton`. `weights` gives the coefficients at some places.

    However small `max_states` is, the work of `patience` states is allowed, or of the default.
    """
    circuit, letters, lengths, spelling = terms
    max_states = MAX_STATES if max_states is None else whole_number(max_states, "max_states")
    if not spelling.commuting:
        return as_automaton(of_lengths(circuit, letters, lengths), letters, semiring, weights)
    work = DIAGRAMS_PER_STATE * max(max_states, patience or MAX_STATES)
    try:
        circuit = in_order(_merged(circuit, weights), _ranks(letters, order), lengths, work)
    except TooMuchWork:
        raise TooMuchWork(
            f"building the automaton takes more work than max_states={max_states:,} allows: "
            + _ADVICE
        ) from None
    if not circuit.counts.any():
        return Numbered(semiring, {}, [], {})
    if len(circuit.counts) > max_states:
        raise LimitError(f"the automaton passes max_states={max_states:,} states: {_ADVICE}")
    wfa = as_automaton(circuit, order, semiring, weights)
    return replace(wfa.restricted(search(wfa.graph, [circuit.root])[0]), name=int)


def _merged(circuit: Circuit, weights: Callable[[Int64s], list[Any]]) -> Circuit:
    """The circuit in which coefficients that are the same have one place."""
    places, inverse = np.unique(np.append(circuit.counts, 0), return_inverse=True)
    firsts: dict[Hashable, int] = {}
    for number, weight in enumerate(weights(places[1:]), 1):
        try:
            places[number] = firsts.setdefault(weight, places[number])
        except TypeError:  # A weight need not hash, and then it keeps its own place.
            continue
    return circuit._replace(counts=places.take(inverse[:-1]))


def constraint(series: object, spelling: Spelling, letters: Word, vocabulary: Vocabulary) -> Range:
    """The range of an expression or its text, a polynomial or an automaton.

    It is meant for words of some `letters`. It warns of the items that the data lacks.
    """
    text = ""
    if isinstance(series, str):
        text, series = series, Expression.parse(series, BOOLEAN)
    if not isinstance(series, Expression | Polynomial | WeightedAutomaton):
        raise FiwaError(
            "patterns are matched with an expression or its text, a polynomial, an automaton or "
            f"another result, not {shorten(repr(series))}"
        )
    if isinstance(series, Expression):
        _require_expressible(spelling, letters)
    try:
        words = range_of(series if isinstance(series, Expression) else automaton_of(series))
    except LimitError as error:
        raise LimitError(f"cannot match by this series, so try a simpler one: {error}") from None
    named = sorted(words.named, key=letter_key)
    if spelling.noun in _TUPLES:
        size, numbers, meaning = _TUPLES[spelling.noun]
        if odd := [a for a in named if not _is_tuple(a, size, numbers)]:
            raise FiwaError(
                f"a letter of a {spelling.noun} is {meaning}, and {shorten(repr(odd[0]))} is none: "
                "containing= and excluding= take labels"
            )
    _require_quotes(text, named, spelling.items)
    vocabulary.check(dict.fromkeys(chain.from_iterable(map(spelling.items_of, named))))
    return words


def _require_quotes(text: str, named: list[Letter], items: Word) -> None:
    """Refuse an expression that has a row of single letters where it must mean one item."""
    known = set(items)
    has_no_letters = known and not any(isinstance(x, str) and len(x) == 1 for x in known)
    for word in re.findall(r"""'[^']*'|"[^"]*"|([^\W\d_]{2,}\w*)""", text):
        is_spelt = word and word[0] in named and not known.issuperset(word)
        if is_spelt and (word in known or has_no_letters):
            raise FiwaError(
                f"an expression reads {word} as {len(word)} items of one character each: "
                f"put quotes round an item, as in {word!r}"
            )


def _is_tuple(letter: object, size: int, numbers: int) -> bool:
    if not isinstance(letter, tuple) or len(letter) != size:
        return False
    return all(isinstance(n, int) and 0 <= n < MOST_NODES for n in letter[:numbers])


def _require_expressible(spelling: Spelling, letters: Word) -> None:
    """Refuse an expression where it would seem to say what it does not."""
    if spelling.noun == "graph":
        reason = "the order of the edges in a graph's word says nothing about the graph"
    elif spelling.noun == "sequence" and any(spelling.items_of(a) != (a,) for a in letters):
        reason = "some have two items in one event, which its letters cannot say"
    else:
        return
    raise FiwaError(
        f"an expression cannot match these {spelling.noun}s, since {reason}: "
        "use containing= and excluding=, or match with another result"
    )


def range_of_result(terms: Terms, spelling: Spelling, letters: Word) -> Range:
    """The words of a result, as another with some spelling and letters would write them."""
    if terms.spelling.noun != spelling.noun:
        raise FiwaError(f"{spelling.noun}s cannot be matched with {terms.spelling.noun}s")
    if spelling.commuting:
        # Only the range matters, and it has far fewer residuals than the coefficients have.
        marks = terms.circuit._replace(counts=np.minimum(terms.circuit.counts, 1))
        return as_range(terms._replace(circuit=marks).spelt(letters), letters)
    return as_range(of_lengths(*terms[:3]), terms.letters)


def matched(terms: Terms, ranges: list[Range]) -> Circuit:
    """A circuit of the terms whose words are in all of some ranges. Lengths may still apply."""
    circuit = terms.spelt(terms.letters) if terms.spelling.commuting else terms.circuit
    for words in ranges:
        circuit = accepted(circuit, terms.letters, words)
    return circuit
