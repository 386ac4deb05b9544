"""The main claim, that the classic miners all realize S_D, and the outlook (Sections 5 and 6)."""

from __future__ import annotations

from collections.abc import Iterator

from automata.core.names import word_text
from fiwa.verification.algorithms import realizes
from fiwa.verification.evidence import Evidence
from fiwa.verification.statement import Steps, require, require_terms, statement
from mining.discover import discover_fi
from mining.kinds.itemsets.paper import subsequence_polynomial
from mining.kinds.itemsets.questions import (
    deterministic_automaton,
    minimal_automaton,
    reduced_automaton,
)
from mining.kinds.itemsets.realizations.catalogue import realize
from mining.run import reaches
from series.words import Word


@statement("Section 5, level-wise", "Apriori is the determinized automaton of S_D, level by level.")
def level_wise(data: Evidence) -> Steps:
    yield from realizes(data, "apriori")
    lengths = [len(word) for word, _ in _found(data, "apriori")]
    require(lengths == sorted(lengths), "apriori finds an itemset before a shorter one")


@statement("Section 5, vertical", "Eclat is S_D over the powerset of the transactions.")
def vertical(data: Evidence) -> Steps:
    yield from realizes(data, "eclat")
    rows = [set(row) for row in data.small.rows]
    for word, tids in _found(data, "eclat"):
        holders = {tid for tid, row in enumerate(rows) if row.issuperset(word)}
        require(tids == holders, f"eclat has the wrong transactions for {word_text(word)}")


@statement("Section 5, projection", "FP-Growth takes right derivatives of S_D.")
def projection(data: Evidence) -> Steps:
    """The derivative by a is the series of a's conditional database. On the left it is the same."""
    yield from realizes(data, "fpgrowth")
    for part in (data.complete, data.small):
        series = part.build(subsequence_polynomial)
        for a in (word[0] for word in part.supports if len(word) == 1):
            cuts = [(row, row.index(a)) for row in part.rows if a in row]
            before = part.of(row[:n] for row, n in cuts)
            after = part.of(row[n + 1 :] for row, n in cuts)
            require_terms(f"S_D·{a}⁻¹", series.right_derivative(a), before.supports)
            require_terms(f"{a}⁻¹·S_D", series.left_derivative(a), after.supports)


@statement("Section 5, tropical", "Weights on the transitions give the same supports.", points=[6])
def tropical(data: Evidence) -> Steps:
    yield from realizes(data, "bottleneck", "declat")


@statement(
    "Section 6",
    "Determinizing, minimizing and reducing keep the series, but may be exponential.",
    points=[7],
)
def equivalent_automata(data: Evidence) -> Steps:
    for part, s in data.thresholds():
        yield part.how_at(s)
        for construction in (deterministic_automaton, minimal_automaton, reduced_automaton):
            automaton = construction(part.rows, min_count=s)
            require_terms(construction.__name__, automaton.to_polynomial(), part.reaching(s))


def _found(data: Evidence, algorithm: str) -> Iterator[tuple[Word, object]]:
    realization, s = realize(data.small.rows, algorithm), data.small.threshold
    return discover_fi(realization, reaches(realization, s))
