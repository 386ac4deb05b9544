"""In which semirings an identity holds, with its letters as letters or as variables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias, cast

from automata.algorithms.determinize import MAX_STATES
from automata.identities import display
from automata.identities.commuting import as_expression
from automata.identities.identity import Mined, Series, Verdict, has_wildcards, require_commutable
from automata.identities.letters import OnLetters, about_letters
from automata.identities.variables import CLASSES, OnVariables, classes_of
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import COUNTING
from semiring.instances.named import SHIPPED, shipped
from semiring.protocol import Semiring, require_semiring
from semiring.text.literals import shorten
from series.expression import Expression
from series.polynomial import Polynomial
from series.text.escaping import naming_engine
from series.words import as_series, require_length

Key: TypeAlias = Semiring[Any] | str

_HEADINGS = {True: "holds in", False: "fails in", None: "undecided in"}


class Verdicts(Mapping[Key, Verdict]):
    """The `Verdict` of any semiring, found when it is looked up. It lists the shipped constants.

    With variables it also has, and lists first, the names of the classes of semirings.
    As a condition it says whether the identity holds in every semiring, and raises if that is open.
    """

    def __init__(self, left: Series, right: Series, judge: OnLetters | OnVariables) -> None:
        self._sides, self._judge = (left, right), judge
        self._classes = list(CLASSES) if isinstance(judge, OnVariables) else []
        self._known: dict[str, Verdict] = {}

    def __getitem__(self, key: Key) -> Verdict:
        if isinstance(key, str) and isinstance(self._judge, OnVariables):
            if key not in CLASSES:
                raise FiwaError(
                    f"expected a semiring, or one of the classes {', '.join(map(repr, CLASSES))}, "
                    f"not {shorten(repr(key))}"
                )
            return replace(self._judge.in_class(key), _sides=self._sides)
        if key in list(CLASSES):
            raise FiwaError(f"expected a semiring: the class {key!r} needs variables=True")
        require_semiring(key)
        return replace(self._judge.in_semiring(cast(Semiring[Any], key)), _sides=self._sides)

    def __contains__(self, key: object) -> bool:
        return isinstance(key, Semiring) or key in self._classes

    def __iter__(self) -> Iterator[Key]:
        return chain(self._classes, map(shipped, SHIPPED))

    def __len__(self) -> int:
        return len(self._classes) + len(SHIPPED)

    def __bool__(self) -> bool:
        return bool(self._named("all" if self._classes else "counting"))

    def __repr__(self) -> str:
        note = "" if self._classes else about_letters(*self._sides)
        if not self._classes and self._named("counting").equal:
            return f"{self._named('counting')!r}\n{note}".strip()
        groups: dict[tuple[bool | None, str], list[str]] = {}
        for name in self._telling():
            verdict = self._named(name)
            text = verdict.reason if self._classes else repr(verdict)
            groups.setdefault((verdict.equal, text), []).append(name)
        lines: list[str] = []
        for (equal, text), names in groups.items():
            lines += self._listed(equal, names) if self._classes else ", ".join(names), f"  {text}"
        return "\n".join([*lines, note]).strip()

    def to_latex(self) -> str:
        """The identity above the places where it holds and fails, for math mode."""
        outcomes: dict[bool | None, list[str]] = {}
        for name in self._telling():
            outcomes.setdefault(self._named(name).equal, []).append(name)
        lines = (self._listed(*outcome).replace("'", "") for outcome in outcomes.items())
        return naming_engine(display.stacked(display.equation(self._sides, True), lines))

    def _repr_latex_(self) -> str:
        return f"${display.stacked(display.equation(self._sides, True), repr(self).splitlines())}$"

    def _named(self, name: str) -> Verdict:
        """The verdict of a class or a shipped semiring, which is found only once."""
        if name not in self._known:
            self._known[name] = self[name if name in CLASSES else shipped(name)]
        return self._known[name]

    def _listed(self, equal: bool | None, names: list[str]) -> str:
        classes = [name for name in names if name in CLASSES]
        places = [f"the class{'es' * (len(classes) > 1)} {', '.join(map(repr, classes))}"]
        places = places * bool(classes) + [name for name in names if name not in CLASSES]
        return f"{_HEADINGS[equal]} {', '.join(places)}"

    def _telling(self) -> list[str]:
        """The names whose verdicts do not follow from the others', with proofs first.

        Those are the widest classes that obey the identity, the narrowest that break it, the
        classes that are left open, and the semirings that lie in no class that obeys it.
        """
        if not self._classes:
            return list(SHIPPED)
        holding = {name for name in CLASSES if self._named(name).equal}
        implied = {name for name, known in CLASSES.items() if holding & {*known.wider}}
        for name, known in CLASSES.items():
            implied.update(known.wider if self._named(name).equal is False else ())
        names = [name for name in CLASSES if name not in implied]
        if "all" not in holding:
            names += (name for name in SHIPPED if not holding & {*classes_of(shipped(name))})
        return sorted(names, key=lambda name: list(_HEADINGS).index(self._named(name).equal))


def holds_in(
    left: Series | Mined | str,
    right: Series | Mined | str,
    *,
    variables: bool = False,
    commuting: bool = False,
    max_states: int | None = MAX_STATES,
) -> Verdicts:
    """A `Verdict` for each semiring, on two series over COUNTING or their texts.

    A weight n stands for 1 ⊕ … ⊕ 1, so here `1` is the unit of TROPICAL and not the cost 1. Look
    up any semiring, your own too. Where a star diverges, the verdict is undecided and says so.
    With `commuting`, the order of the letters in a word does not count.

    >>> from semiring.instances.basic import TROPICAL
    >>> verdicts = holds_in("a*a*", "a*")
    >>> verdicts[TROPICAL].equal, verdicts[COUNTING].word, bool(verdicts)
    (True, ('a',), False)

    With `variables`, each letter is any weight at which both sides exist. You can then also look
    up the classes "all", "commutative", "idempotent", "commutative idempotent", "kleene" (Kleene
    algebras) and "lattice" (bounded distributive lattices). A class is refuted in one of its
    members, which is the verdict's `semiring`. A difference that rounding could explain refutes
    nothing. If a semiring's `coerce` accepts anything, any numbers that obey its laws are weights.

    >>> verdicts = holds_in("(x + y)^2", "x^2 + y^2", variables=True)
    >>> verdicts["lattice"].equal, verdicts[COUNTING].values
    (True, {'x': 1, 'y': 1})
    """
    require_length(max_states := MAX_STATES if max_states is None else max_states, "max_states")
    sides = _over_naturals(as_series(left)), _over_naturals(as_series(right))
    if variables and commuting:
        raise FiwaError('variables commute if the semiring does: look up the class "commutative"')
    if variables and has_wildcards(*sides):
        raise FiwaError(". and {^…} stand for letters, so they mean nothing with variables=True")
    if variables:
        return Verdicts(
            *sides, OnVariables(as_expression(sides[0]), as_expression(sides[1]), max_states)
        )
    if commuting:
        require_commutable(*sides)
    return Verdicts(*sides, OnLetters(*sides, commuting=commuting, max_states=max_states))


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
