"""A constraint on itemsets prunes the search by taking entries out of the data.

Every row stays, perhaps empty, and each itemset that meets the constraint keeps its holders.
"""

from __future__ import annotations

import numpy as np

from mining.data.arrays import Int64s, keep_entries, row_numbers
from mining.data.dataset import Dataset
from mining.question import Question
from mining.results.result import Result


def narrowed(dataset: Dataset, question: Question, *, empties: bool) -> tuple[Dataset, Int64s]:
    """The data without what no answer can use, and the numbers of the entries that are left.

    An unwanted item must stay if it could show that an itemset is not closed or not maximal. If
    the search `empties` rows, those go that lack a required item. A generator is told by its
    subsets, which need all their holders.
    """
    assert question.constraint is not None
    rows, (held, lacked, words) = dataset.to_arrays(), question.constraint
    is_kept = np.ones(len(rows.codes), np.bool_)
    if question.target in ("all", "generators"):
        is_wanted = np.array([item not in lacked for item in rows.items], np.bool_)
        if words is not None and not isinstance(words, Result):
            is_wanted &= np.isin(words.codes(rows.items), words.automaton.packed.arcs.letters)
        is_kept &= is_wanted[rows.codes]
    if held and empties and question.target != "generators":
        is_required = np.array([item in held for item in rows.items], np.bool_)
        owners = row_numbers(rows)
        is_kept &= (np.bincount(owners, is_required[rows.codes]) == len(held))[owners]
    return Dataset.from_arrays(*keep_entries(rows, is_kept)), np.flatnonzero(is_kept)
