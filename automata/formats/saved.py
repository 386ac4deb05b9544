"""An automaton or a transducer in a result file. Its fields, in `series.saving.record`'s terms:

semiring; alphabet, the distinct labels; names, of the states, unless those are 0, 1, …
degrees               for each state, the number of its transitions, which are listed in order
letters, targets      for each transition. The letter 0 is ε, and n + 1 is alphabet[n].
initial, final        the states that have such a weight
arc_weights, initial_weights, final_weights, and with each its _places: the ith weight is
                      weights[places[i]]
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from automata.core.arrays.arcs import Arcs, numbered_letters
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights
from automata.core.names import EPSILON, Pair, label_of
from automata.core.numbered import Numbered, names_of
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.frame import require
from semiring.protocol import K, Semiring
from series.saving.record import Draft, Record


def to_draft(wfa: Numbered[Any], holds: str) -> Draft:
    """The file of an automaton. States whose names no file can hold are numbered instead."""
    draft, (initial, arcs, final) = Draft(holds), wfa.packed
    draft.put_semiring(wfa.semiring)
    draft.put_lists(alphabet=arcs.alphabet)
    draft.put_columns(degrees=np.diff(arcs.starts), letters=arcs.letters + 1, targets=arcs.targets)
    draft.put_columns(initial=initial.states, final=final.states)
    for name, part in (("arc", arcs), ("initial", initial), ("final", final)):
        table, places = part.weights.used()
        draft.put_weights(f"{name}_weights", table.tolist(), wfa.semiring)
        draft.put_columns(**{f"{name}_places": places})
    if wfa.name is not int:
        try:
            draft.put_lists(names=names_of(wfa))
        except FiwaError as error:
            cause = str(error).partition(". Use")[0].replace("the item", "the name", 1)
            warnings.warn(f"the states are saved as 0, 1, …, since {cause}", stacklevel=3)
    return draft


def from_record(record: Record, semiring: Semiring[K], *, paired: bool) -> Numbered[K]:
    """The inverse of `to_draft`. It checks all that the kernels, which check nothing, rely on."""
    labels = record.distinct("alphabet")
    require(not any(a is EPSILON or a != a for a in labels), "a letter is a missing value")
    if paired:
        are_pairs = all(type(a) is Pair and label_of(*a) is not EPSILON for a in labels)
        require(are_pairs, "a label is not a pair")
    numbers, alphabet = numbered_letters((EPSILON, *labels))
    letters = numbers.take(record.column("letters", len(numbers)))
    size = len(starts := record.starts("degrees", len(letters))) - 1
    targets = record.column("targets", size, len(letters)).astype(np.int32)

    def weights(name: str, length: int) -> Weights[K]:
        table = record.weights(f"{name}_weights", semiring)
        require(not any(map(semiring.is_zero, table)), "it has a weight of 0")
        return Weights.of(
            table, record.column(f"{name}_places", len(table), length).astype(np.int32)
        )

    def ends(name: str) -> Ends[K]:
        states = record.column(name, size)
        require(len(np.unique(states)) == len(states), f"a state is {name} twice")
        return Ends(states, weights(name, len(states)))

    arcs = Arcs(starts, letters, targets, weights("arc", len(letters)), alphabet)
    require(arcs.collected(semiring) is arcs, "a transition is listed twice")
    if "names" not in record:
        return Numbered(semiring, ends("initial"), arcs, ends("final"))
    require(len(names := record.distinct("names")) == size, "it has the wrong number of names")
    return Numbered(semiring, ends("initial"), arcs, ends("final"), names.__getitem__)
