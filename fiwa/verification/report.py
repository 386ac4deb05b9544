"""Run every check, in the order of the paper."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from automata.core.collector import collector_paused
from fiwa.readers.dispatch import read
from fiwa.verification import algorithms, care, constructions, foundations, polynomials, unification
from fiwa.verification.evidence import RUNNING_EXAMPLE, Evidence
from fiwa.verification.statement import Finding
from fiwa_runtime.errors import FiwaError

STATEMENTS = (
    foundations.semirings,
    foundations.sum_and_product,
    foundations.weight_of_a_word,
    foundations.itemsets_as_words,
    polynomials.itemset_subsequence_polynomial,
    polynomials.dataset_subsequence_polynomial,
    algorithms.frequent_polynomial,
    polynomials.a_priori,
    algorithms.discover_on_polynomial,
    polynomials.itemset_prefixial_polynomial,
    polynomials.dataset_prefixial_polynomial,
    constructions.pwa_shape,
    constructions.pwa_realizes,
    constructions.merging,
    constructions.merged_size,
    constructions.pwa_size,
    constructions.merging_cost,
    constructions.building_cost,
    constructions.merging_many,
    polynomials.prefixial_bar,
    polynomials.prefixial_bar_is_subsequence,
    constructions.extended_automaton,
    algorithms.discover_on_automaton,
    algorithms.extension,
    algorithms.mining_cost,
    unification.level_wise,
    unification.vertical,
    unification.projection,
    unification.tropical,
    unification.equivalent_automata,
    care.threshold_and_union,
    care.size_of_a_dataset,
    care.merging_shares,
    care.extend_as_printed,
    care.no_lower_bound,
    care.two_tropical_models,
    care.exponential_family,
)


@dataclass(frozen=True, repr=False)
class Verification:
    """The result of `verify`. Iterate for the findings, or look one up by its name."""

    _findings: tuple[Finding, ...]

    @property
    def holds(self) -> bool:
        """Whether every statement holds, as printed or as corrected."""
        return all(finding.holds for finding in self)

    def __bool__(self) -> bool:
        return self.holds

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._findings)

    def __getitem__(self, name: str) -> Finding:
        by_name = {finding.name: finding for finding in self}
        if name not in by_name:
            raise FiwaError(f"there is no statement {name!r}; there are {'; '.join(by_name)}")
        return by_name[name]

    def __repr__(self) -> str:
        return "\n".join([*map(str, self), "", self._summary()])

    def _summary(self) -> str:
        if failed := [finding.name for finding in self if not finding.holds]:
            return f"{len(failed)} of {len(self._findings)} statements fail: {'; '.join(failed)}."
        papers = [finding for finding in self if not finding.caveat]
        corrected = [finding.name for finding in papers if finding.corrected_by]
        return (
            f"{len(corrected)} of the paper's statements hold only as corrected: "
            f"{'; '.join(corrected)}. The other {len(papers) - len(corrected)} hold as printed."
        )


def verify(data: Any = None) -> Verification:
    """Check the paper's statements, and the seven points where it needs care, on some data.

    The data is anything that `read` takes, by default the paper's own example. Identities are also
    proved symbolically, for all datasets over a few items. Of large data a check takes a part, and
    its finding says which.

    >>> print(verify()["Proposition 4.12"])
    holds  Proposition 4.12. P̄_D = S_D.
             proved symbolically for every dataset over m ≤ 6 items (64 multiplicities as symbols)
             checked on all 6 transactions
    """
    dataset = RUNNING_EXAMPLE if data is None else read(data)
    if not any(dataset):
        raise FiwaError("the data holds no item, so there is nothing to check the statements on")
    evidence = Evidence(dataset)
    with collector_paused():
        return Verification(tuple(statement.judge(evidence) for statement in STATEMENTS))
