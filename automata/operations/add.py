"""The sum of two automata."""

from automata.core.numbered import Numbered, common_semiring, shifted
from semiring.protocol import K


def add(left: Numbered[K], right: Numbered[K]) -> Numbered[K]:
    """The two side by side, the left one's states first. Any semiring; linear time."""
    offset = len(left)
    return Numbered(
        common_semiring(left, right),
        left.initial | shifted(right.initial, offset),
        left.arcs + [[(a, q + offset, k) for a, q, k in row] for row in right.arcs],
        left.final | shifted(right.final, offset),
    )
