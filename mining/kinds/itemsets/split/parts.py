"""Mining one part from its pieces, and grafting the parts' circuits into one result."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import LimitError
from fiwa_runtime.threads import cores
from mining.data.arrays import Int32s, ItemsetArrays, item_counts, narrowed, offsets_of
from mining.engines.sets.driver import mine_compiled
from mining.engines.sets.letters import Part
from mining.engines.sets.output import MOST_NODES
from mining.kinds.itemsets.split.letters import Letters
from mining.kinds.itemsets.split.pieces import Piece, laid_together
from mining.pwa.automaton import ArrayPWA
from mining.question import Question
from mining.results.circuit.filtering import trim
from mining.results.circuit.joining import root_over
from mining.results.circuit.structure import FREE, Circuit
from mining.results.coefficients import Coefficients


class Mined(NamedTuple):
    """A part's circuit in transit, in the narrowest integers. Its root has an arc for each branch.

    In a semiring, the counts are places in the `table`.
    """

    counts: NDArray[np.integer[Any]]
    degrees: NDArray[np.integer[Any]]
    """For each node, the number of its arcs."""
    letters: NDArray[np.integer[Any]]
    children: Int32s
    table: Coefficients | None = None

    @classmethod
    def of(cls, circuit: Circuit, codes: Int32s, table: Coefficients | None = None) -> Mined:
        """What a search found. `codes` has the result's number for each letter of the circuit."""
        # The engine leaves some spare nodes. Sending them is quicker than finding them, but a
        # table must hold only the coefficients of terms.
        counts, starts, letters, children = circuit if table is None else trim(circuit)
        if table is not None:
            terms = np.flatnonzero(counts)
            table = table._replace(rows=table.rows[counts[terms] - 1])
            counts[terms] = np.arange(1, len(terms) + 1)
        coded = narrowed(codes).take(letters)
        return cls(narrowed(counts), narrowed(np.diff(starts)), coded, children, table)


def mine_part(
    pieces: Sequence[Piece], branches: range, letters: Letters, question: Question
) -> Mined:
    """The itemsets whose last letter is a branch, with their counts."""
    is_whole = all(piece.is_whole for piece in pieces)
    rows = rows_in(pieces, letters) if is_whole else _merged(pieces, branches, letters)
    # The perfect items are added later, and may make a short itemset long enough.
    question = replace(question, threads=question.threads or 1, min_len=None)
    part = Part(list(range(len(rows.items))), branches)
    circuit, used = mine_compiled(rows, question, letters.min_count, part)
    return Mined.of(circuit, letters.codes[np.array(used, np.int64)])


def rows_in(pieces: Sequence[Piece], letters: Letters) -> ItemsetArrays:
    """The words of some pieces as they are. The items are the letters themselves."""
    words = laid_together([piece.words() for piece in pieces])
    return words._replace(items=tuple(range(len(letters.codes))))


def _merged(pieces: Sequence[Piece], branches: range, letters: Letters) -> ItemsetArrays:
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


def graft(parts: Sequence[Mined], letters: Letters, target: str, *, constant: bool) -> Circuit:
    """The sum of some parts. In a semiring, its places are in the parts' tables laid end to end.

    With `constant` it also has the itemsets of no part: those made of perfect items alone.
    """
    # Where each part's nodes, arcs and coefficients go. Its root makes way for the common one.
    nodes = offsets_of([len(part.counts) - 1 for part in parts]).tolist()
    arcs = offsets_of([len(part.letters) - int(part.degrees[-1]) for part in parts]).tolist()
    places = offsets_of([0 if x.table is None else len(x.table.rows) for x in parts]).tolist()
    if nodes[-1] + len(letters.perfect) >= MOST_NODES:
        raise LimitError("the result is too large to bring back: write it with mine_to_parquet")
    top = _root(parts, nodes, letters, target, constant)
    size, degree = nodes[-1] + len(top.counts), arcs[-1] + len(top.letters)
    whole = Circuit(
        np.empty(size, np.int64),
        np.zeros(size + 1, np.int64),
        np.empty(degree, np.int32),
        np.empty(degree, np.int32),
    )

    def copy(n: int) -> None:
        part, (first, last), (start, end) = parts[n], nodes[n : n + 2], arcs[n : n + 2]
        counts, starts = whole.counts[first:last], whole.starts[first + 1 : last + 1]
        counts[:], starts[:] = part.counts[:-1], part.degrees[:-1]
        if places[n]:
            counts += places[n] * (counts > 0)
        starts[:1] += start
        np.cumsum(starts, out=starts)
        whole.letters[start:end] = part.letters[: end - start]
        children = part.children[: end - start]
        np.multiply(children != FREE, np.int32(first), out=whole.children[start:end])
        whole.children[start:end] += children

    with ThreadPoolExecutor(cores()) as pool:  # Most of the time goes to touching fresh memory.
        list(pool.map(copy, range(len(parts))))
    whole.counts[nodes[-1] :], whole.starts[nodes[-1] :] = top.counts, top.starts + arcs[-1]
    whole.letters[arcs[-1] :], whole.children[arcs[-1] :] = top.letters, top.children
    return whole


def _root(
    parts: Sequence[Mined], nodes: list[int], letters: Letters, target: str, constant: bool
) -> Circuit:
    """The last nodes of `graft`, given the number that each part's first node has in it."""
    tops = [np.zeros((2, 0), np.int32)]
    for part, first in zip(parts, nodes, strict=False):
        cut = len(part.letters) - int(part.degrees[-1])
        tops.append(np.stack([part.letters[cut:], part.children[cut:] + first]))
    codes, children = np.concatenate(tops, axis=1)
    letter_of = np.zeros(len(letters.items), np.int64)
    letter_of[letters.codes] = np.arange(len(letters.codes))
    order = np.argsort(-letter_of[codes])  # An itemset is spelt from its last letter.
    has_constant = constant and letters.size >= letters.min_count
    count = letters.size if has_constant and not (target == "maximal" and len(letters.codes)) else 0
    return root_over(
        codes[order], children[order], count, letters.perfect, free=target == "all", first=nodes[-1]
    )
