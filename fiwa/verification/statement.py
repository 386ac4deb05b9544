"""A statement, how it is checked, and the finding on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from automata.core.names import word_text
from fiwa.verification.evidence import Evidence
from series.polynomial import Polynomial
from series.words import Word, word_key


@dataclass(frozen=True)
class Finding:
    """What became of one statement."""

    name: str
    """Its name in the paper, such as "Lemma 4.4"; or "Point 5", where the paper needs care."""
    claim: str
    """What was checked."""
    methods: tuple[str, ...]
    """How. If the claim fails, the last method is the one that found it out."""
    counterexample: str | None
    """Where the claim fails; None if it holds."""
    caveat: str | None
    """A counterexample to the paper's own wording, where the claim corrects it."""
    corrected_by: tuple[str, ...] = ()
    """The points, such as "Point 2", by which the claim differs from the one printed."""

    @property
    def holds(self) -> bool:
        """Whether no counterexample to the claim was found."""
        return self.counterexample is None

    def __str__(self) -> str:
        details = list(self.methods)
        if self.caveat:
            details.append(f"counterexample to the paper's wording: {self.caveat}")
        if self.counterexample:
            details.append(f"counterexample: {self.counterexample}")
        heading = f"{'holds' if self.holds else 'FAILS'}  {self.name}. {self.claim}"
        if self.corrected_by:
            heading += f" As corrected by {' and '.join(self.corrected_by)}."
        return "\n         ".join([heading, *details])


class Caveat(NamedTuple):
    """A counterexample to the paper's wording."""

    text: str


class Refuted(Exception):
    """A check has found a counterexample, which is the message."""


Steps: TypeAlias = Iterator[str | Caveat]
"""A check under way. It yields each method before applying it, and raises Refuted to fail."""


class Statement(NamedTuple):
    """A claim with its check."""

    name: str
    claim: str
    check: Callable[[Evidence], Steps]
    corrected_by: tuple[str, ...]

    def judge(self, evidence: Evidence) -> Finding:
        """Run the check."""
        methods, caveat, counterexample = [], None, None
        try:
            for step in self.check(evidence):
                if isinstance(step, Caveat):
                    caveat = step.text
                else:
                    methods.append(step)
        except Refuted as refutation:
            counterexample = str(refutation)
        return Finding(
            self.name, self.claim, tuple(methods), counterexample, caveat, self.corrected_by
        )


def statement(
    name: str, claim: str, points: Iterable[int] = ()
) -> Callable[[Callable[[Evidence], Steps]], Statement]:
    """A decorator that makes a function the check of a claim, as some `points` correct it."""
    return lambda check: Statement(name, claim, check, tuple(f"Point {n}" for n in points))


def require(condition: object, counterexample: str) -> None:
    """Fail the check unless the condition holds."""
    if not condition:
        raise Refuted(counterexample)


def require_terms(
    name: str, found: Polynomial[Any] | Mapping[Word, Any], wanted: Mapping[Word, Any]
) -> None:
    """Fail the check at the shortest word whose coefficient is not the one wanted.

    Symbolic coefficients are linear forms, which sympy keeps in a normal form.
    """
    if isinstance(found, Polynomial):
        found = {word: found.coefficient(word) for word in found.range()}
    if wrong := [w for w in found.keys() | wanted.keys() if found.get(w, 0) != wanted.get(w, 0)]:
        w = min(wrong, key=word_key)
        raise Refuted(f"at {word_text(w)}, {name} has {found.get(w, 0)} and not {wanted.get(w, 0)}")
