"""Every statement holds of the real code, and its check fails on a wrong variant."""

import copy
import inspect
import re
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
from hypothesis import given, settings

import fiwa
from automata.pwa import prefixial
from automata.pwa.merge import merge
from automata.pwa.paper import PrefixialAutomaton
from fiwa import BOOLEAN, COUNTING, Dataset, FiwaError, Polynomial, WeightedAutomaton
from fiwa.verification import algorithms, care, constructions, evidence, polynomials
from fiwa.verification.evidence import RUNNING_EXAMPLE, Evidence
from fiwa.verification.report import STATEMENTS, verify
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations import wafi
from mining.kinds.itemsets.realizations.apriori import Apriori
from mining.kinds.itemsets.realizations.base import ItemsetRealization
from mining.kinds.itemsets.realizations.boolean import Occurrence
from mining.kinds.itemsets.realizations.bottleneck import Narrowest
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from mining.kinds.itemsets.realizations.declat import Declat
from mining.kinds.itemsets.realizations.eclat import Eclat
from mining.kinds.itemsets.realizations.extend import extend
from mining.kinds.itemsets.realizations.fpgrowth import FPGrowth
from tests.oracles import datasets

BY_NAME = {statement.name: statement for statement in STATEMENTS}


@pytest.fixture(scope="module")
def report():
    return verify()


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(evidence, "GENERIC_ITEMS", "abc")
    monkeypatch.setattr(care, "FAMILY", range(2, 4))


def test_everything_holds_of_the_running_example(report):
    assert report.holds
    assert report
    numbers = {finding.name.split()[1] for finding in report if "." in finding.name}
    assert numbers == {f"3.{n}" for n in range(1, 4)} | {f"4.{n}" for n in range(1, 14)}
    assert all(finding.methods for finding in report)
    assert report["Proposition 4.12"].methods[0].startswith("proved symbolically")
    assert "m ≤ 6" in report["Proposition 4.12"].methods[0]


def test_the_last_line_tells_the_corrected_statements_from_the_printed(report):
    last = str(report).splitlines()[-1]
    assert last.startswith("9 of the paper's statements hold only as corrected: Section 3.2; ")
    assert last.endswith("; Section 6. The other 21 hold as printed.")
    assert [finding.name for finding in report if f" {finding.name};" in last] == [
        finding.name for finding in report if finding.corrected_by
    ][:-1]
    assert {point for v in report for point in v.corrected_by} == {
        v.name for v in report if v.caveat
    }
    assert "occurrences. As corrected by Point 2.\n" in str(report["Corollary 4.7"])


def test_each_point_refutes_the_papers_wording(report):
    assert [v.name for v in report if v.caveat] == [f"Point {n}" for n in range(1, 8)]
    assert re.findall(r"\d+", report["Point 2"].caveat) == ["1", "12", "6", "23"]
    assert report["Point 5"].caveat.endswith("|F_M||Q| = 12 and Σ C_wa = 3")


def test_an_unknown_name_and_empty_data_are_refused(report):
    with pytest.raises(FiwaError, match=r"there are .*Definition 3\.1"):
        report["Theorem 1"]
    with pytest.raises(FiwaError, match="no item"):
        verify([[], []])


def test_everything_holds_of_random_data(quick):
    @settings(max_examples=15)
    @given(datasets.filter(any))
    def check(rows):
        assert verify(rows).holds

    check()
    assert verify([[1, "1", ("x", 2)], [1, "ε"], []]).holds


def test_findings_say_what_part_of_large_data_was_used(quick, monkeypatch):
    monkeypatch.setattr(evidence, "MAX_OCCURRENCES", 450)
    monkeypatch.setattr(evidence, "MAX_TRANSACTIONS", 4)
    monkeypatch.setattr(evidence, "MAX_SUBSETS", 64)
    report = verify([range(300)] * 5)
    assert report.holds
    assert report["Lemma 4.4"].methods[-1] == (
        "checked on the first 2 of 5 transactions, each cut to its first 200 items"
    )
    assert report["Proposition 4.12"].methods[-1] == (
        "checked on the first 4 of 5 transactions, cut to the 6 most frequent of their 300 items"
    )


def changed(construction, change):
    """A polynomial of the paper, with its terms changed."""

    def variant(rows, **options):
        right = construction(rows, **options)
        return Polynomial(change(list(right)), right.semiring)

    return variant


def without_the_constant(terms):
    return terms[1:]


def longest_term_doubled(terms):
    return [*terms, terms[-1]]


def longer_weighs_more(terms):
    return [(word, k * 3 ** len(word)) for word, k in terms]


def pwa_of_whole_transactions(rows, **options):
    """Weight where a transaction ends, and not on its prefixes."""
    terms = zip(rows, options.get("weights") or [1] * len(rows), strict=True)
    return WeightedAutomaton.from_polynomial(Polynomial(terms, options.get("semiring", COUNTING)))


def pwa_with_epsilons_only(rows, **options):
    """Figure 3 without duplicating the states, so that paths multiply."""
    pwa = fiwa.prefixial_automaton(rows, **options)
    skips = [(p, None, q, k) for p, _, q, k in pwa.transitions]
    return WeightedAutomaton(
        [*pwa.transitions, *skips], pwa.semiring, initial=[()], final=pwa.final
    )


def tree_of_all_subsets(rows):
    return WeightedAutomaton.from_polynomial(fiwa.subsequence_polynomial(rows))


def pwa_of_pairs(rows):
    """Quadratic in the data."""
    return fiwa.prefixial_automaton([[(a, x, y) for a in x] for x in rows for y in rows])


def copying_merge(left, right, semiring):
    merged = merge(left, right, semiring)
    states = constructions.states(merged)
    copies = {state: copy.copy(state) for state in states}
    for state in copies.values():
        state.successors = {letter: copies[q] for letter, q in state.successors.items()}
    return copies[merged]


def rebuilding(words, semiring):
    words = list(words)
    return [prefixial.build(words[: n + 1], semiring) for n in range(len(words))][-1]


def recounting_merge(left, right, semiring):
    merged = merge(left, right, semiring)
    for state in constructions.states(merged):
        semiring.plus(state.weight, 0)
    return merged


def extend_without_skipping(states, letters, rank):
    states = list(states)
    return {a: [q.successors[a] for q in states if a in q.successors] for a in letters}


def extend_keeping_its_start(states, letters, rank):
    states = list(states)
    return {a: found + states * bool(found) for a, found in extend(states, letters, rank).items()}


def strict_discover(realization, frequent):
    return fiwa.discover_fi(realization, lambda count: frequent(count - 1))


def strict_mine(data, min_count, **options):
    return fiwa.mine(data, min_count=min_count + 1, **options)


def every_state_for_each_word(run):
    return len(run.sets) * len(run.names)


def range_of_the_pwa(data, semiring=COUNTING):
    return fiwa.prefixial_automaton(data, semiring=BOOLEAN).minimize()


def corrupting_merge(left, right, merge=PrefixialAutomaton.merge):
    merged = merge(left, right)
    left._root.weight = merged._root.weight
    return merged


def one_more(method):
    return lambda *args: method(*args) + 1


def with_unit_weights(base):
    return lambda *args: [(word, 1) for word, _ in base(*args)]


def unchanged(self, *_):
    return self


S, P, BAR = fiwa.subsequence_polynomial, fiwa.prefixial_polynomial, fiwa.prefixial_bar_polynomial

WRONG_VARIANTS = [
    ("Section 2", type(fiwa.TROPICAL), "plus", lambda self, x, y: x),
    ("Section 2, series", Polynomial, "__add__", unchanged),
    ("Section 2, series", Polynomial, "__mul__", Polynomial.shuffle),
    ("Section 2, automata", WeightedAutomaton, "weight", one_more(WeightedAutomaton.weight)),
    ("Section 3", Words, "__iter__", lambda self: iter(self.multiplicities())),
    ("Section 3.2", algorithms, "mine", strict_mine),
    ("Proposition 3.3", ItemsetRealization, "letters", lambda self, node: ()),
    ("Lemma 4.4", PrefixialAutomaton, "weight", one_more(PrefixialAutomaton.weight)),
    ("Proposition 4.5", PrefixialAutomaton, "merge", corrupting_merge),
    ("Proposition 4.5", PrefixialAutomaton, "merge", lambda x, y: corrupting_merge(y, x)),
    ("Lemma 4.8", PrefixialAutomaton, "add", unchanged),
    ("Corollary 4.10", fiwa.Index, "__add__", unchanged),
    ("Algorithm 2", Occurrence, "coefficient", lambda self, state: False),
    ("Section 5, level-wise", Apriori, "coefficient", one_more(Apriori.coefficient)),
    ("Section 5, level-wise", Apriori, "traversal", "depth"),
    ("Section 5, vertical", fiwa.Powerset, "times", fiwa.Powerset.plus),
    ("Section 5, vertical", Eclat, "step", lambda self, tids, a: tids | self.tidsets[a]),
    ("Section 5, projection", FPGrowth, "base", with_unit_weights(FPGrowth.base)),
    ("Section 5, projection", Polynomial, "right_derivative", unchanged),
    ("Section 5, projection", Polynomial, "left_derivative", unchanged),
    ("Section 5, tropical", Declat, "support", one_more(Declat.support)),
    ("Section 6", WeightedAutomaton, "reduce", lambda self: self + self),
    ("Definition 3.1", polynomials, "subsequence_polynomial", changed(S, without_the_constant)),
    ("Definition 3.2", polynomials, "subsequence_polynomial", P),
    ("Proposition 3.3", polynomials, "subsequence_polynomial", changed(S, longer_weighs_more)),
    ("Algorithm 1", algorithms, "discover_fi", strict_discover),
    ("Definition 4.1", polynomials, "prefixial_polynomial", S),
    ("Definition 4.2", polynomials, "prefixial_polynomial", changed(P, longest_term_doubled)),
    ("Definition 4.3", constructions, "prefixial_automaton", pwa_with_epsilons_only),
    ("Lemma 4.4", constructions, "prefixial_automaton", pwa_of_whole_transactions),
    ("Proposition 4.5", PrefixialAutomaton, "merge", lambda self, other: self),
    ("Lemma 4.6", PrefixialAutomaton, "merge", lambda x, y: pwa_of_pairs(RUNNING_EXAMPLE)),
    ("Corollary 4.7", constructions, "prefixial_automaton", tree_of_all_subsets),
    ("Lemma 4.8", constructions, "merge", copying_merge),
    ("Proposition 4.9", constructions, "build", rebuilding),
    ("Corollary 4.10", constructions, "merge", recounting_merge),
    ("Corollary 4.10", PrefixialAutomaton, "merge", lambda self, *others: others[0]),
    ("Definition 4.11", polynomials, "prefixial_bar_polynomial", P),
    (
        "Proposition 4.12",
        polynomials,
        "prefixial_bar_polynomial",
        changed(BAR, longest_term_doubled),
    ),
    ("Proposition 4.12", polynomials, "subsequence_polynomial", P),
    ("Figure 3", constructions, "subsequence_automaton", pwa_with_epsilons_only),
    ("Algorithm 2", wafi, "extend", extend_without_skipping),
    ("Algorithm 3", algorithms, "extend", extend_without_skipping),
    ("Proposition 4.13", wafi, "extend", extend_keeping_its_start),
    ("Point 1", care, "mine", strict_mine),
    ("Point 1", Dataset, "__add__", lambda x, y: Dataset(sorted({*x, *y}))),
    ("Point 2", care, "occurrences", len),
    ("Point 3", constructions, "merge", copying_merge),
    ("Point 4", wafi, "extend", extend_keeping_its_start),
    ("Point 5", algorithms.Run, "total_size", every_state_for_each_word),
    ("Point 6", Narrowest.__init__, "__defaults__", (fiwa.TROPICAL,)),
    ("Point 6", care, "BOTTLENECK", fiwa.TROPICAL),
    ("Point 7", care, "minimal_automaton", range_of_the_pwa),
]


def test_each_statement_has_a_wrong_variant():
    assert {name for name, *_ in WRONG_VARIANTS} == set(BY_NAME)


@pytest.mark.parametrize(
    ("name", "owner", "attribute", "variant"), WRONG_VARIANTS, ids=[v[0] for v in WRONG_VARIANTS]
)
def test_a_check_fails_on_a_wrong_variant(name, owner, attribute, variant, quick, monkeypatch):
    assert BY_NAME[name].judge(Evidence(RUNNING_EXAMPLE)).holds
    monkeypatch.setattr(owner, attribute, variant)
    finding = BY_NAME[name].judge(Evidence(RUNNING_EXAMPLE))
    assert not finding.holds
    assert str(finding).startswith(f"FAILS  {name}.")
    assert str(finding).endswith(f"counterexample: {finding.counterexample}")


def test_one_transaction_is_enough_to_notice_a_wrong_realization(quick, monkeypatch):
    monkeypatch.setattr(
        Eclat, "extensions", lambda self, node: [] if node.word else self.tidsets.items()
    )
    assert str(verify([["a"]])).endswith("1 of 37 statements fail: Section 5, vertical.")


def test_every_realization_is_checked(quick):
    checked = realized(calls_of(verify))
    assert {REALIZATIONS[name] for name in checked} == set(REALIZATIONS.values())


def test_the_proof_finds_what_the_data_cannot(monkeypatch):
    def wrong_on_six_items(terms):
        return [(word, k) for word, k in terms if len(word) < 6]

    monkeypatch.setattr(polynomials, "prefixial_bar_polynomial", changed(BAR, wrong_on_six_items))
    finding = BY_NAME["Proposition 4.12"].judge(Evidence(RUNNING_EXAMPLE))
    assert finding.counterexample == "P̄_D − S_D has the term -n_abcdef*a*b*c*d*e*f"


PAGE = Path(__file__).parents[2].joinpath("docs", "paper.md").read_text(encoding="utf-8")
TABLE = PAGE[PAGE.index("| Section 2 |") : PAGE.index("## Checking")]
ROWS = dict(re.findall(r"^\| ([^|]+?) \|(.*)\|$", TABLE, re.MULTILINE))
CODE = re.compile(r"`((?:fiwa|mining|automata|series|semiring)(?:\.\w+)+)")


def test_the_page_on_the_paper_names_real_code_for_every_statement():
    points = re.findall(r"^### (Point \d+):", PAGE, re.MULTILINE)
    assert [*ROWS, *points] == list(BY_NAME)
    for name in CODE.findall(PAGE):
        assert resolve_name(name) is not None


def calls_of(action):
    """The code and the arguments of each call of a Python function that an action makes."""
    calls = []

    def note(frame, event, _):
        if event == "call":
            calls.append((frame.f_code, dict(frame.f_locals)))

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(before)
    return calls


def is_run_by(named, code, arguments):
    """Whether a call is of a function, of any in a module, or of a class's or value's method."""
    named = inspect.unwrap(named.fget if isinstance(named, property) else named)
    if inspect.ismodule(named):
        return code.co_filename == named.__file__
    if inspect.isclass(named):
        return isinstance(arguments.get("self"), named)
    return code is named.__code__ if inspect.isfunction(named) else arguments.get("self") is named


def realized(calls):
    return {names["algorithm"] for code, names in calls if is_run_by(fiwa.realize, code, names)}


@pytest.mark.parametrize("name", ROWS)
def test_a_check_runs_all_the_code_that_the_page_names_for_it(name, quick):
    calls = calls_of(lambda: BY_NAME[name].judge(Evidence(RUNNING_EXAMPLE)))
    named = {text: resolve_name(text) for text in CODE.findall(ROWS[name])}
    assert named
    assert [text for text in named if not any(is_run_by(named[text], *c) for c in calls)] == []
    assert realized(calls) >= set(re.findall(r'`"(\w+)"`', ROWS[name]))
