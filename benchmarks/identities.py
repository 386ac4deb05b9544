"""Placing identities of ten variables among all classes and shipped semirings, and two proofs.

Run `python -m benchmarks.identities`. Loading sympy and z3 is left out of the times.
"""

import random
from collections import Counter
from collections.abc import Callable
from typing import Any

import fiwa
from benchmarks.harness import Job, machine, measure, publish, table

VARIABLES = "abcdefghij"
_RANDOM = random.Random(0)
TERMS = ["".join(_RANDOM.choices(VARIABLES, k=_RANDOM.randint(3, 6))) for _ in range(100)]
SUM = " + ".join(TERMS)
IDENTITIES = {
    "100 terms, in another order": (SUM, " + ".join(reversed(TERMS))),
    "100 terms, each read backwards": (SUM, " + ".join(term[::-1] for term in TERMS)),
    "100 terms, and a multiple of one": (SUM, f"{SUM} + {TERMS[0]}j"),
    "(a + … + j)² = a² + … + j²": (
        f"({' + '.join(VARIABLES)})^2",
        " + ".join(2 * x for x in VARIABLES),
    ),
}


def place(left: str, right: str) -> str:
    """How many verdicts of each kind an identity gets."""
    found = Counter(v.equal for v in fiwa.holds_in(left, right, variables=True).values())
    return f"{found[True]} equal, {found[False]} different, {found[None]} undecided"


def subwords() -> str:
    """The counts of two subwords multiply as the words infiltrate (Chen, Fox and Lyndon)."""

    def count(word: Any) -> Any:
        return fiwa.Expression.parse("(a + b + c)*".join(["", *word, ""]), fiwa.COUNTING)

    u, v = (fiwa.Polynomial.parse(word, fiwa.COUNTING) for word in ("abcab", "bcabc"))
    first, *rest = (k * count(word) for word, k in u.infiltration(v))
    verdict = fiwa.check_identity(count("abcab").hadamard(count("bcabc")), sum(rest, first))
    return repr(verdict).partition(":")[0]


def laws() -> str:
    """The laws of the tropical semiring, for all weights."""
    return str(fiwa.check_laws(fiwa.TROPICAL, prove=True) or "proved")


def job(function: Callable[..., str], *arguments: str) -> Job:
    """A call, once the libraries that it needs are loaded."""
    place("(x + y)^2", "xx + yy")
    return lambda: function(*arguments), str


def main() -> None:
    """Measure and print."""
    jobs: dict[str, tuple[Any, ...]] = {name: (place, *x) for name, x in IDENTITIES.items()}
    jobs["Infiltration of two words of 5 letters"] = (subwords,)
    jobs["The laws of `TROPICAL`"] = (laws,)
    measured = {name: measure(job, *call, repeats=3) for name, call in jobs.items()}
    rows = [(name, found.answer, found) for name, found in measured.items()]
    text = table(["Identity", "Verdicts", "Time"], rows)
    publish("identities", f"{text}\n\n{machine('z3-solver')}")


if __name__ == "__main__":
    main()
