"""The seven points where the paper needs care.

Each claim is the reading that holds. Its check also computes a counterexample to the wording.
"""

from __future__ import annotations

from automata.core.names import word_text
from fiwa.api import mine
from fiwa.verification.algorithms import Run, realizes
from fiwa.verification.constructions import cost_of_merging, occurrences
from fiwa.verification.evidence import RUNNING_EXAMPLE, Evidence
from fiwa.verification.statement import Caveat, Steps, require, require_terms, statement
from mining.data.dataset import Dataset
from mining.data.synthetic import generate_exponential
from mining.kinds.itemsets.paper import prefixial_automaton
from mining.kinds.itemsets.questions import deterministic_automaton, minimal_automaton
from semiring.instances.basic import BOOLEAN, BOTTLENECK, TROPICAL
from series.words import Word

FAMILY = range(2, 11)
"""The members of the exponential family that are counted."""

WIDE = 1000
"""The size of the large automaton that Point 3 merges into."""


@statement("Point 1", "Frequent means support ≥ s, and X ∪ Y is the multiset sum.")
def threshold_and_union(data: Evidence) -> Steps:
    part, s = data.small, data.small.threshold
    yield part.how_mined
    require_terms("F", dict(mine(part.rows, min_count=s, algorithm="wafi")), part.frequent(s))
    twice = mine(Dataset(part.rows) + Dataset(part.rows), min_count=2 * s, algorithm="wafi")
    require_terms("F of D ∪ D", dict(twice), {w: 2 * n for w, n in part.frequent(s).items()})
    reach, exceed = (mine(RUNNING_EXAMPLE, min_count=s).count() for s in (3, 4))
    yield Caveat(f'in Table 1 with s = 3, {reach} itemsets reach s and only {exceed} "exceed" it')


@statement("Point 2", "|P_D| ≤ |D| needs |D| to count item occurrences, not transactions.")
def size_of_a_dataset(data: Evidence) -> Steps:
    yield "computed on Table 1; Corollary 4.7 checks the bound on the data"
    size = prefixial_automaton(RUNNING_EXAMPLE).num_transitions
    n, items = len(RUNNING_EXAMPLE), occurrences(RUNNING_EXAMPLE)
    counts = f"Table 1 has {size} transitions, for {n} transactions and {items} occurrences"
    require(n < size <= items, counts)
    yield Caveat(counts)


@statement("Point 3", "Merging in O(min) needs the larger automaton to be shared, not copied.")
def merging_shares(data: Evidence) -> Steps:
    yield f"computed on a PWA of 1 transition and one of {WIDE:,}, in both orders"
    x: list[Word] = [(0,)]
    y: list[Word] = [tuple(range(WIDE))]
    shared = max(cost_of_merging(x, y), cost_of_merging(y, x))
    copied = prefixial_automaton(x + y).num_states
    require(shared <= 2, f"the merge makes {shared:,} new states or additions")
    yield Caveat(f"the subset construction builds all {copied:,} states, and sharing only {shared}")


@statement("Point 4", "Algorithm 3 must remove the state it picks, and pays for those it passes.")
def extend_as_printed(data: Evidence) -> Steps:
    run = Run(data.small.rows, data.small.threshold)
    calls = {w: run.extend_as_printed(w[:-1], w[-1], remove=True) for w in run.sets if w}
    picks = sum(picks for _, picks in calls.values())
    yield f"{data.small.how_mined}: it picks {picks:,} states to return {run.total_size():,}"
    for w, (found, _) in calls.items():
        require(found == set(run.sets[w]), f"for {word_text(w)} it returns {run.show(found)}")
    chain = Run([tuple("abcde")], 1)
    found, picks = chain.extend_as_printed((), "e", remove=True)
    endless = chain.extend_as_printed((), "e", remove=False)[1] > len(chain.names)
    require(endless and picks > len(found), "on D = {abcde} it ends as printed, or passes no state")
    yield Caveat(
        f"on D = {{abcde}}, Extend({{ε}}, ε, e) as printed never empties P; "
        f"mended, it picks {picks} states for |Q_e| = {len(found)}"
    )


@statement("Point 5", "With C_wa = |Q_wa|, |F_M||Q| is no lower bound on Σ C_wa.")
def no_lower_bound(data: Evidence) -> Steps:
    yield "computed on D = {a, b, c}"
    bound, cost = _lower_bound([("a",), ("b",), ("c",)], 1)
    counts = f"D = {{a, b, c}} and s = 1 give |F_M||Q| = {bound} and Σ C_wa = {cost}"
    require(bound > cost, counts)
    bound, cost = _lower_bound(data.small.rows, data.small.threshold)
    where = data.small.how_mined.replace("checked", "for comparison,", 1)
    yield f"{where}: |F_M||Q| = {bound:,}, Σ C_wa = {cost:,}"
    yield Caveat(counts)


@statement(
    "Point 6",
    'The "tropical" model is over (max, min). Over (min, +), weigh the drops in support instead.',
)
def two_tropical_models(data: Evidence) -> Steps:
    yield from realizes(data, "bottleneck", "declat")
    support = mine(RUNNING_EXAMPLE, min_count=1).support
    path = [support("b"), support("bc")]
    least, total = BOTTLENECK.product(path), TROPICAL.product(path)
    counts = f"in Table 1 the path b/{path[0]}, c/{path[1]} weighs {total} over (min, +)"
    require(least == path[1] != total, f"{counts} and {least} over (max, min)")
    yield Caveat(f"{counts}, but bc has the support {least}")


@statement(
    "Point 7",
    "For tᵢ = {aⱼ : j ≠ i} ∪ {bᵢ}, the PWA has m(m+3)/2 states, the subset construction "
    "2^m + m − 1, and the minimal automaton 2^m, even over 𝔹.",
)
def exponential_family(data: Evidence) -> Steps:
    yield f"computed for m = {FAMILY[0]} to {FAMILY[-1]}"
    for m in FAMILY:
        family = generate_exponential(m)
        automata = (
            prefixial_automaton(family),
            deterministic_automaton(family),
            minimal_automaton(family),
            minimal_automaton(family, semiring=BOOLEAN),
        )
        sizes = [automaton.num_states for automaton in automata]
        wanted = [m * (m + 3) // 2, 2**m + m - 1, 2**m, 2**m]
        require(sizes == wanted, f"at m = {m} they have {sizes} states")
    yield Caveat(
        f"the conclusion expects no exponential growth, but at m = {m} the PWA has {sizes[0]} "
        f"states and no deterministic automaton has fewer than {sizes[-1]:,}"
    )


def _lower_bound(rows: list[Word], s: int) -> tuple[int, int]:
    """|F_M||Q| and Σ C_wa."""
    run, maximal = Run(rows, s), mine(rows, min_count=s, target="maximal", algorithm="wafi")
    return maximal.count() * len(run.names), run.total_size()
