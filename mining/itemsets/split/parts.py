"""Mining one part from its pieces, and grafting the parts' circuits into one result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from mining.data.arrays import ItemsetArrays, item_counts, offsets_of
from mining.itemsets.engine.driver import mine_compiled, root_nodes
from mining.itemsets.engine.output import MOST_NODES
from mining.itemsets.engine.root import Part
from mining.itemsets.miner import Plan
from mining.itemsets.pwa.automaton import ArrayPWA
from mining.itemsets.split.letters import Letters
from mining.itemsets.split.pieces import Piece
from mining.results.circuit.structure import FREE, Circuit
from mining.runtime.memory import Budget
from semiring.errors import LimitError


def mine_part(pieces: Iterable[Piece], branches: range, letters: Letters, plan: Plan) -> Circuit:
    """The itemsets whose last letter is a branch, below a root with one arc for each branch."""
    rows, budget = _merged(pieces, branches, letters), Budget(plan.max_memory)
    part = Part(list(range(len(rows.items))), branches)
    wanted = (letters.min_count, plan.target, plan.lengths.most)
    circuit, used = mine_compiled(rows, *wanted, budget, plan.threads or 1, part)
    circuit = _without_spare_nodes(circuit)
    return circuit._replace(letters=letters.codes[np.array(used, np.int64)][circuit.letters])


def _without_spare_nodes(circuit: Circuit) -> Circuit:
    """Drop the nodes that no arc leads to. The engine leaves thousands, which need not travel."""
    kept = np.zeros(len(circuit.counts), np.bool_)
    kept[circuit.children] = kept[circuit.root] = True  # FREE, as an index, is the root too
    sizes = np.diff(circuit.starts)
    arcs = np.repeat(kept, sizes)
    numbers = np.cumsum(kept, dtype=np.int32) - 1
    numbers[FREE] = FREE
    children = numbers[circuit.children[arcs]]
    return Circuit(circuit.counts[kept], offsets_of(sizes[kept]), circuit.letters[arcs], children)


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
    parts = parts[::-1]  # an itemset is spelt from its last letter
    nodes = offsets_of([part.root for part in parts])
    if nodes[-1] + len(letters.perfect) >= MOST_NODES:
        raise LimitError("the result is too large to bring back: write it with mine_to_parquet")
    below, arcs = [], [np.zeros((2, 0), np.int32)]
    for part, first in zip(parts, nodes.tolist(), strict=False):
        children = np.where(part.children == FREE, FREE, part.children + first)
        cut = part.starts[part.root]
        below.append(
            Circuit(part.counts[:-1], part.starts[:-1], part.letters[:cut], children[:cut])
        )
        arcs.append(np.stack([part.letters[cut:], children[cut:]]))
    codes, children = np.concatenate(arcs, axis=1)
    has_constant = constant and letters.size >= letters.min_count
    count = letters.size if has_constant and not (target == "maximal" and len(letters.codes)) else 0
    top = root_nodes(letters.perfect, target, count, codes, children, int(nodes[-1]))
    return _joined([*below, top])


def _joined(runs: Sequence[Circuit]) -> Circuit:
    """Runs of nodes, one after the other. Their children are numbered already."""
    return Circuit(
        np.concatenate([run.counts for run in runs]),
        offsets_of(np.concatenate([np.diff(run.starts) for run in runs])),
        np.concatenate([run.letters for run in runs]),
        np.concatenate([run.children for run in runs]),
    )
