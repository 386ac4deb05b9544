"""Mining one part from its pieces, and grafting the parts' circuits into one result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fiwa_runtime.errors import LimitError
from mining.data.arrays import ItemsetArrays, item_counts
from mining.engines.sets.driver import mine_compiled
from mining.engines.sets.letters import Part
from mining.engines.sets.output import MOST_NODES
from mining.kinds.itemsets.split.letters import Letters
from mining.kinds.itemsets.split.pieces import Piece
from mining.pwa.automaton import ArrayPWA
from mining.question import Question
from mining.results.circuit.filtering import trim
from mining.results.circuit.joining import join
from mining.results.circuit.structure import Circuit


def mine_part(
    pieces: Iterable[Piece], branches: range, letters: Letters, question: Question
) -> Circuit:
    """The itemsets whose last letter is a branch, below a root with one arc for each branch."""
    rows, question = (
        _merged(pieces, branches, letters),
        replace(question, threads=question.threads or 1),
    )
    part = Part(list(range(len(rows.items))), branches)
    circuit, used = mine_compiled(rows, question, letters.min_count, part)
    circuit = trim(circuit)  # The engine leaves thousands of spare nodes, which need not travel.
    return circuit._replace(letters=letters.codes[np.array(used, np.int64)][circuit.letters])


def _merged(pieces: Iterable[Piece], branches: range, letters: Letters) -> ItemsetArrays:
    """The words of the sum of the pieces; and each branch alone, as often as it was not sent."""
    pwa = ArrayPWA(range(len(letters.codes)))
    pwa.add_words(piece.words() for piece in pieces)
    states, alone = pwa.states, np.array(branches, np.int32)
    sent = ItemsetArrays(
        pwa.items, np.arange(len(states.ends)), states.letter[1:], states.final_weights()[1:]
    )
    unsent = (letters.supports - item_counts(sent))[alone]
    pwa.add_words([ItemsetArrays((), np.arange(len(alone) + 1), alone, unsent)])
    return pwa.rows()


def graft(parts: Sequence[Circuit], letters: Letters, target: str, *, constant: bool) -> Circuit:
    """The sum of some parts, given in the order of their branches.

    With `constant` it also has the itemsets of no part: those made of perfect items alone.
    """
    if sum(part.root for part in parts) + len(letters.perfect) >= MOST_NODES:
        raise LimitError("the result is too large to bring back: write it with mine_to_parquet")
    has_constant = constant and letters.size >= letters.min_count
    count = letters.size if has_constant and not (target == "maximal" and len(letters.codes)) else 0
    # An itemset is spelt from its last letter, so the last part comes first.
    return join(parts[::-1], count, letters.perfect, free=target == "all")
