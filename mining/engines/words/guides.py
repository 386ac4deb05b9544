"""A question's constraint in the form that the compiled search prunes by."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fiwa_runtime.arrays import Int64s
from mining.data.arrays import NONE, offsets_of
from mining.engines.words.growth import Growth
from mining.engines.words.workspace import Guide
from mining.question import Constraint

if TYPE_CHECKING:
    from automata.operations.ranges import Range

_NOTHING = np.empty(0, np.int64)
_NO_BITS = np.empty((0, 0), np.int64)
NO_GUIDE = Guide(_NOTHING, _NOTHING, _NOTHING, _NOTHING, 0, _NO_BITS)


def guide_of(words: Range, growth: Growth) -> Guide:
    """The automaton of a range, with the kind's numbers for letters."""
    from automata.operations.ranges import OTHER

    arcs, [root] = words.automaton.packed.arcs, words.automaton.initial
    numbers = [NONE if letter is OTHER else growth.number(letter) for letter in arcs.alphabet]
    sources, letters = arcs.sources().astype(np.int64), np.array(numbers, np.int64)[arcs.letters]
    is_other = np.array([letter is OTHER for letter in arcs.alphabet], np.bool_)[arcs.letters]
    others = np.full(len(arcs), NONE)
    others[sources[is_other]] = arcs.targets[is_other]
    # Where any other letter leads on, a named one that has no arc gets an arc to NONE.
    named = np.array([*map(growth.number, words.named if is_other.any() else ())], np.int64)
    ends = np.repeat(sources[is_other], len(named)), np.tile(named, int(is_other.sum()))
    dead_ends = np.stack([*ends, np.full(len(ends[0]), NONE)])
    table = np.hstack([np.stack([sources, letters, arcs.targets]), dead_ends])
    table = table[:, table[1] != NONE]
    sources, letters, children = table[:, np.unique(table[:2], axis=1, return_index=True)[1]].copy()
    starts = offsets_of(np.bincount(sources, minlength=len(arcs)))
    return Guide(starts, letters, children, others, int(root), _NO_BITS)


def barred_by(constraint: Constraint | None, growth: Growth) -> Int64s:
    """`Job.barred`."""
    if constraint is None or not (excluded := set(constraint.excluding)):
        return _NOTHING
    return np.array([not excluded.isdisjoint(items) for items in growth.factors], np.int64)
