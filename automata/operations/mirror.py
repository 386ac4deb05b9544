"""Read words backwards."""

from automata.core.numbered import Numbered, transpose
from semiring.protocol import K


def mirror(wfa: Numbered[K]) -> Numbered[K]:
    """The automaton that gives each word the weight of its reverse.

    Reversing a path reverses the product of its weights, so ⊗ must commute.
    """
    wfa.semiring.require("commutative", "the mirror of an automaton")
    return transpose(wfa)
