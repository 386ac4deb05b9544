"""The statements about polynomials (Sections 3.1, 4 and 4.3 of the paper)."""

from __future__ import annotations

from typing import Any

from automata.core.names import word_text
from fiwa.verification.evidence import GENERIC_ITEMS, Evidence, subsets
from fiwa.verification.statement import Refuted, Steps, require, require_terms, statement
from mining.discover import discover_fi
from mining.kinds.itemsets.paper import (
    prefixial_bar_polynomial,
    prefixial_polynomial,
    subsequence_polynomial,
)
from mining.kinds.itemsets.realizations.catalogue import realize
from semiring.instances.basic import COUNTING
from series.polynomial import Polynomial
from series.words import Word

EVERY_ITEMSET = f"proved by expansion for every itemset over m ≤ {len(GENERIC_ITEMS)} items"


@statement("Definition 3.1", "S_x = (a₁ + 1)…(aₖ + 1) has each subset of x once.")
def itemset_subsequence_polynomial(data: Evidence) -> Steps:
    yield EVERY_ITEMSET
    for x in data.generic.rows:
        once = dict.fromkeys(subsets(x), 1)
        require_terms(f"the product for {word_text(x)}", _bar(x), once)
        require_terms(f"S_{word_text(x)}", subsequence_polynomial([x]), once)


@statement("Definition 3.2", "The coefficient of an itemset in S_D is its support.")
def dataset_subsequence_polynomial(data: Evidence) -> Steps:
    for part in (data.generic, data.small):
        yield part.how
        require_terms("S_D", part.build(subsequence_polynomial), part.supports)


@statement("Proposition 3.3", "A-priori: if w₁ ≼ w₂, then sprt(w₁, D) ≥ sprt(w₂, D).")
def a_priori(data: Evidence) -> Steps:
    """It is enough to drop one letter at a time, since ≥ is transitive."""
    for part in (data.generic, data.small):
        yield part.how
        support = part.build(subsequence_polynomial).coefficient
        for w in part.supports:
            for u in (w[:n] + w[n + 1 :] for n in range(len(w))):
                if not _never_negative(support(u) - support(w)):
                    raise Refuted(
                        f"{word_text(u)} has {support(u)}, {word_text(w)} has {support(w)}"
                    )
    s, frequent = data.small.threshold, data.small.frequent(data.small.threshold)
    yield f"{data.small.how_at(s)}: pruning by it loses no frequent itemset"
    found = discover_fi(realize(data.small.rows, "polynomial"), lambda count: count >= s)
    require_terms("the pruned search", dict(found), frequent)


@statement("Definition 4.1", "P_x has each prefix of x once.")
def itemset_prefixial_polynomial(data: Evidence) -> Steps:
    yield EVERY_ITEMSET
    for x in data.generic.rows:
        once = {x[:n]: 1 for n in range(len(x) + 1)}
        require_terms(f"P_{word_text(x)}", prefixial_polynomial([x]), once)


@statement(
    "Definition 4.2", "P_D counts the transactions that start with a word; its range is Pref(D)."
)
def dataset_prefixial_polynomial(data: Evidence) -> Steps:
    for part in (data.generic, data.long):
        yield part.how
        require_terms("P_D", part.build(prefixial_polynomial), part.prefixes)


@statement("Definition 4.11", "P̄_D = ⟨P_D, ε⟩ + Σ ⟨P_D, ua⟩ ūa.")
def prefixial_bar(data: Evidence) -> Steps:
    for part in (data.generic, data.small):
        yield part.how
        written: dict[Word, Any] = {(): part.prefixes[()]}
        for ua, count in part.prefixes.items():
            for w in ((*v, ua[-1]) for v in subsets(ua[:-1])) if ua else ():
                written[w] = written.get(w, 0) + count
        require_terms("P̄_D", part.build(prefixial_bar_polynomial), written)


@statement("Proposition 4.12", "P̄_D = S_D.")
def prefixial_bar_is_subsequence(data: Evidence) -> Steps:
    """sympy expands Σ n_t Π(a + 1) by itself, in letters that do not commute."""
    import sympy

    generic = data.generic
    yield generic.how
    letters = {a: sympy.Symbol(str(a), commutative=False) for a in generic.rows[-1]}
    products = (sympy.Mul(*(letters[a] + 1 for a in t)) for t in generic.rows)
    s_d = sympy.Add(*(n * t for n, t in zip(generic.weights or (), products, strict=True)))
    difference = sympy.expand(generic.build(prefixial_bar_polynomial).to_sympy() - s_d)
    shortest = min(sympy.Add.make_args(difference), key=lambda term: (len(str(term)), str(term)))
    require(difference == 0, f"P̄_D − S_D has the term {shortest}")
    yield data.small.how
    subsequence = dict(data.small.build(subsequence_polynomial))
    require_terms("P̄_D", data.small.build(prefixial_bar_polynomial), subsequence)


def _bar(word: Word) -> Polynomial[int]:
    product = Polynomial({(): 1}, COUNTING)
    for letter in word:
        product *= Polynomial({(letter,): 1, (): 1}, COUNTING)
    return product


def _never_negative(form: Any) -> bool:
    """Whether a number, or a linear form in multiplicities, has no negative coefficient."""
    return form >= 0 if isinstance(form, int) else min(form.as_coefficients_dict().values()) >= 0
