"""The paper's polynomials and automata, for a dataset.

Each function takes the item `order` ("sorted", "frequency", "given" or a list of the items) and a
`semiring`. A transaction weighs 1 unless `weights` gives one weight for each.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from automata.pwa import paper as automata
from automata.pwa.paper import PrefixialAutomaton
from automata.weighted import WeightedAutomaton
from mining.data.alphabet import Order, Words
from mining.data.dataset import as_dataset
from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring
from series import itemsets as polynomials
from series.polynomial import Polynomial
from series.words import Letter


def subsequence_polynomial(
    data: Iterable[Iterable[Letter]],
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> Polynomial[Any]:
    """S_D, whose coefficient at an itemset is its support. Refused if too large to expand.

    >>> from fiwa import Dataset
    >>> subsequence_polynomial(Dataset.from_words("abc ab"))
    2 + 2a + 2b + c + 2ab + ac + bc + abc
    """
    words = Words(as_dataset(data), order)
    return polynomials.subsequence_polynomial(words.weighted(semiring, weights), semiring)


def prefixial_polynomial(
    data: Iterable[Iterable[Letter]],
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> Polynomial[Any]:
    """P_D, the sum of the prefixes of the transactions.

    >>> from fiwa import Dataset
    >>> prefixial_polynomial(Dataset.from_words("abc ab"))
    2 + 2a + 2ab + abc
    """
    words = Words(as_dataset(data), order)
    return polynomials.prefixial_polynomial(words.weighted(semiring, weights), semiring)


def prefixial_bar_polynomial(
    data: Iterable[Iterable[Letter]],
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> Polynomial[Any]:
    """P̄_D, which is computed from P_D and equals S_D.

    >>> from fiwa import Dataset
    >>> prefixial_bar_polynomial(Dataset.from_words("abc ab")).coefficient("b")
    2
    """
    words = Words(as_dataset(data), order)
    return polynomials.prefixial_bar_polynomial(words.weighted(semiring, weights), semiring)


def prefixial_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> PrefixialAutomaton[Any]:
    """The PWA, which realizes P_D (Figure 1). It can `add` a transaction and `merge` others.

    >>> from fiwa import Dataset
    >>> prefixial_automaton(Dataset.from_words("abc ab")).num_states
    4
    """
    words = Words(as_dataset(data), order)
    alphabet = words.alphabet if isinstance(order, str) else order
    return automata.prefixial_automaton(words.weighted(semiring, weights), semiring, order=alphabet)


def subsequence_automaton(
    data: Iterable[Iterable[Letter]],
    *,
    order: Order = "sorted",
    semiring: Semiring[Any] = COUNTING,
    weights: Iterable[Any] | None = None,
) -> WeightedAutomaton[Any]:
    """The extended automaton, which realizes S_D with ε-transitions (Figure 3).

    >>> from fiwa import Dataset
    >>> subsequence_automaton(Dataset.from_words("abc ab")).weight("ac")
    1
    """
    words = Words(as_dataset(data), order)
    return automata.subsequence_automaton(words.weighted(semiring, weights), semiring)
