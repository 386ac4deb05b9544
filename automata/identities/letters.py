"""An identity between series in some letters, carried from ℕ to other semirings.

ℕ maps into every semiring, so a proof over ℕ serves for all.
"""

from typing import Any

from automata.core.floats import holds_float
from automata.core.names import letter_text
from automata.identities.identity import Series, Verdict, check_identity, refuted
from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import EXPECTATION
from semiring.instances.numeric import LOG, REAL
from semiring.protocol import Semiring, multiple
from semiring.text.literals import shorten
from series.expression import Expression, root_of
from series.rational.nodes import letters_of


class OnLetters:
    """The verdicts on two series over COUNTING. The options are those of `check_identity`."""

    def __init__(self, left: Series, right: Series, **options: Any) -> None:
        self._sides, self._options = (left, right), options
        self.natural = self._checked(COUNTING)

    def in_semiring(self, semiring: Semiring[Any]) -> Verdict:
        """The verdict once each weight n is read as 1 ⊕ … ⊕ 1."""
        natural = self.natural
        if natural.equal:
            return Verdict(True, f"it holds over ℕ, and so in every semiring: {natural.reason}")
        if natural.word is not None:  # Shorter words agree over ℕ, and so they do here.
            x, y = multiple(natural.left, semiring), multiple(natural.right, semiring)
            # These three round, but they stand for semirings that hold a copy of ℕ.
            if semiring in (REAL, LOG, EXPECTATION) or not semiring.close(x, y):
                return refuted(natural.word, x, y, semiring)
        verdict = natural if semiring == COUNTING else self._checked(semiring)
        rounding = not semiring.idempotent and (not semiring.exact or holds_float(semiring.one))
        if verdict.equal and rounding:
            return Verdict(None, f"they agree once their weights are rounded into {semiring}")
        return verdict

    def _checked(self, semiring: Semiring[Any]) -> Verdict:
        try:
            left, right = (side.map(from_naturals(semiring)) for side in self._sides)
            return check_identity(left, right, **self._options)
        except FiwaError as error:
            return Verdict(None, f"a side has no value: {error}")


def from_naturals(semiring: Semiring[Any]) -> Homomorphism[int, Any]:
    """n ↦ 1 ⊕ … ⊕ 1."""
    return Homomorphism(COUNTING, semiring, lambda n: multiple(n, semiring))


def about_letters(*sides: Series) -> str:
    """The reminder that a verdict is about letters, and not about what they might stand for."""
    letters = letters_of(*(root_of(side) for side in sides if isinstance(side, Expression)))
    if not letters:
        return ""
    *others, last = map(letter_text, letters)
    named = f"{shorten(', '.join(others))} and {last} are letters, not variables"
    return f"note: {named if others else f'{last} is a letter, not a variable'}"
