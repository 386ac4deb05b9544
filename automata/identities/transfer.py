"""In which semirings an identity holds. ℕ maps into every one, so a proof over ℕ serves for all."""

from collections.abc import Iterator, Mapping
from typing import Any

from automata.algorithms.determinize import MAX_STATES
from automata.core.floats import holds_float
from automata.core.names import letter_text
from automata.identities.identity import Series, Verdict, check_identity, refuted
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import EXPECTATION
from semiring.instances.named import SHIPPED, shipped
from semiring.instances.numeric import LOG, REAL
from semiring.protocol import Semiring, multiple, require_semiring
from semiring.text.literals import shorten
from series.expression import Expression, root_of
from series.polynomial import Polynomial
from series.rational.nodes import letters_of
from series.words import require_length


class Verdicts(Mapping[Semiring[Any], Verdict]):
    """The `Verdict` of any semiring, found when it is looked up. It lists the shipped constants.

    As a condition it says whether the identity holds in every semiring, and raises if that is open.
    """

    def __init__(self, left: Series, right: Series, max_states: int) -> None:
        self._sides, self._max_states = (left, right), max_states
        self._natural = self._checked(COUNTING)

    def __getitem__(self, semiring: Semiring[Any]) -> Verdict:
        require_semiring(semiring)
        natural = self._natural
        if natural.equal:
            return Verdict(True, f"it holds over ℕ, and so in every semiring: {natural.reason}")
        if natural.word is not None:  # Shorter words agree over ℕ, and so they do here.
            x, y = multiple(natural.left, semiring), multiple(natural.right, semiring)
            # These three round, but they stand for semirings that hold a copy of ℕ.
            if semiring in (REAL, LOG, EXPECTATION) or not semiring.close(x, y):
                return refuted(natural.word, x, y, semiring)
        verdict = self._checked(semiring)
        rounding = not semiring.idempotent and (not semiring.exact or holds_float(semiring.one))
        if verdict.equal and rounding:
            return Verdict(None, f"they agree once their weights are rounded into {semiring}")
        return verdict

    def _checked(self, semiring: Semiring[Any]) -> Verdict:
        image = Homomorphism(COUNTING, semiring, lambda n: multiple(n, semiring))
        try:
            left, right = (side.map(image) for side in self._sides)
            return check_identity(left, right, max_states=self._max_states)
        except FiwaError as error:
            return Verdict(None, f"a side has no value: {error}")

    def __contains__(self, semiring: object) -> bool:
        return isinstance(semiring, Semiring)

    def __iter__(self) -> Iterator[Semiring[Any]]:
        return map(shipped, SHIPPED)

    def __len__(self) -> int:
        return len(SHIPPED)

    def __bool__(self) -> bool:
        return bool(self._natural)

    def __repr__(self) -> str:
        note = about_letters(*self._sides)
        if self._natural.equal:
            return f"{self[COUNTING]!r}\n{note}".strip()
        names: dict[str, list[str]] = {}
        for name, verdict in zip(SHIPPED, self.values(), strict=True):
            names.setdefault(repr(verdict), []).append(name)
        groups = (f"{', '.join(group)}\n  {verdict}" for verdict, group in names.items())
        return "\n".join([*groups, note]).strip()


def about_letters(*sides: Series) -> str:
    """The reminder that a verdict is about letters, and not about what they might stand for."""
    letters = letters_of(*(root_of(side) for side in sides if isinstance(side, Expression)))
    if not letters:
        return ""
    *others, last = map(letter_text, letters)
    if not others:
        return f"note: {last} is a letter, not a variable"
    return f"note: {shorten(', '.join(others))} and {last} are letters, not variables"


def holds_in(left: Series | str, right: Series | str, *, max_states: int = MAX_STATES) -> Verdicts:
    """A `Verdict` for each semiring, on two series over COUNTING or their texts.

    A weight n stands for 1 ⊕ … ⊕ 1, so here `1` is the unit of TROPICAL and not the cost 1. Look
    up any semiring, your own too. Where a star diverges, the verdict is undecided and says so.

    >>> from semiring.instances.basic import TROPICAL
    >>> verdicts = holds_in("a*a*", "a*")
    >>> verdicts[TROPICAL].equal, verdicts[COUNTING].word, bool(verdicts)
    (True, ('a',), False)
    """
    require_length(max_states, "max_states")
    return Verdicts(_over_naturals(left), _over_naturals(right), max_states)


def _over_naturals(side: Series | str) -> Series:
    if isinstance(side, str):
        return Expression.parse(side, COUNTING)
    if (
        not isinstance(side, Polynomial | Expression | WeightedAutomaton)
        or side.semiring != COUNTING
    ):
        raise FiwaError(
            f"holds_in takes text, or a series over COUNTING, not {shorten(repr(side))}; "
            "check_identity takes the weights of other semirings"
        )
    return side
