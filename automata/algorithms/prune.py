"""Drop the entries of a vector of floats that can never again show in a word's weight."""

from typing import Any

from automata.core.numbered import Numbered, Vector

NEGLIGIBLE = 1e-30
"""So far below the last digit of a float that dropping it at every letter adds up to nothing."""


def prune(wfa: Numbered[Any], vector: Vector[Any]) -> Vector[Any]:
    """The vector without the entries that the largest dwarfs now, and after any word.

    For an ε-free automaton whose weights are positive numbers that multiply along a path.
    """
    top = max(vector, key=vector.__getitem__)
    least = NEGLIGIBLE * vector[top]
    return {q: k for q, k in vector.items() if k >= least or not _outweighs(wfa, top, q)}


def _outweighs(wfa: Numbered[Any], heavy: int, light: int) -> bool:
    """Whether one path from `heavy` keeps up with all those from `light`. False proves nothing."""
    one, pending, seen = wfa.semiring.one, [(heavy, light)], {(heavy, light)}
    for p, q in pending:
        if wfa.final.get(p, 0) < wfa.final.get(q, 0):
            return False
        for letter, theirs in wfa.steps({q: one}).items():
            ours = wfa.step({p: one}, letter)
            best = max(ours, key=ours.__getitem__, default=None)
            if best is None or ours[best] < wfa.semiring.sum(theirs.values()):
                return False
            pending += [(best, target) for target in theirs if (best, target) not in seen]
            seen.update((best, target) for target in theirs)
    return True
