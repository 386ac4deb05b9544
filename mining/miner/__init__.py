"""The one miner: any kind of pattern, in any semiring, with any question.

A kind supplies the search. `counting` and `weighted` add what is the same for all kinds: top-k, the
targets that a search cannot decide, and the result. `soundness` checks a caller's tests.
`contrast`, `subgroups`, `uncertain` and `utility` are instances whose weights or tests take some
care.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mining.kinds.kind import Kind
from mining.miner.counting import Read, mine_counted, with_constraint
from mining.question import Question

if TYPE_CHECKING:
    from mining.weights.weighting import Weighting


def mine(
    kind: Kind, question: Question, weighting: Weighting | None = None, read: Read | None = None
) -> Any:
    """The patterns that a question asks for, once it has passed `kind.check`."""
    if weighting is None:
        return mine_counted(kind, with_constraint(question, kind, read), read)
    from mining.miner.weighted import WeightedMiner

    return WeightedMiner(kind, weighting, read).mine(question)
