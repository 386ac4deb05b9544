"""A result as a series: its automaton, and filters by other series, against listing and `re`."""

import re
import warnings
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from automata.weighted import to_numbered
from fiwa import COUNTING, INTEGER, Dataset, Expression, FiwaError, Polynomial, SequenceDataset
from mining.data.naming import UnknownItemWarning
from mining.results.result import contents
from tests.miner.kinds import KINDS
from tests.series.regexes import REGEXES

pytestmark = pytest.mark.filterwarnings("ignore::mining.data.naming.UnknownItemWarning")
every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)

WINDOWS = st.sampled_from([(None, None), (None, None), (1, None), (None, 2), (2, 3), (3, None)])
WEIGHTS = {
    None: None,
    fiwa.TROPICAL: st.integers(0, 3),
    INTEGER: st.integers(-1, 1),
    fiwa.RATIONAL: st.integers(1, 3).map(lambda n: Fraction(n, 2)),
    fiwa.MatrixSemiring(COUNTING, 2): st.integers(0, 2).map(lambda n: ((n, 1), (0, 2))),
}


@st.composite
def results(draw, kind):
    data, semiring = draw(kind.data), draw(st.sampled_from(list(WEIGHTS)))
    options = {"target": draw(st.sampled_from(["all", "all", "closed"])), **kind.options}
    if semiring:
        options |= {"semiring": semiring, "weights": [draw(WEIGHTS[semiring]) for _ in data]}
    least, most = draw(WINDOWS)
    found = kind.mine(data, min_count=draw(st.integers(1, 2)), algorithm="plain", **options)
    return found.filter(min_len=least, max_len=most)


@every_kind
@settings(max_examples=20)
@given(st.data())
def test_the_automaton_has_the_terms(kind, data):
    F = data.draw(results(kind))
    A = F.to_automaton()
    assert A.is_deterministic
    assert A.to_polynomial() == F.to_polynomial()


@every_kind
@settings(max_examples=20)
@given(st.data())
def test_one_result_with_or_without_another(kind, data):
    F, G = data.draw(results(kind)), data.draw(results(kind))
    ours, theirs = dict(iter(F)), dict(iter(G))
    if getattr(F, "has_events", 0) != getattr(G, "has_events", 0):
        theirs = {x for x in ours if x in G}
    for X in (G, G.to_automaton(), G.to_polynomial()):
        both, only = F.filter(matching=X), F.filter(not_matching=X)
        assert dict(iter(both)) == {x: k for x, k in ours.items() if x in theirs}
        assert dict(iter(only)) == {x: k for x, k in ours.items() if x not in theirs}
        assert both.count() + only.count() == F.count()
        assert all(only.coefficient(x) == k for x, k in only)
        assert both.to_polynomial() + only.to_polynomial() == F.to_polynomial()


@pytest.mark.parametrize("name", ["itemsets", "items"])
@given(st.data(), REGEXES, REGEXES)
def test_expressions_match_as_re_does(name, data, wanted, unwanted):
    F = data.draw(results(KINDS[name]))
    kept = {x: k for x, k in F if re.fullmatch(wanted[1], "".join(x))}
    assert dict(iter(F.filter(matching=wanted[0]))) == kept
    kept = {x: k for x, k in kept.items() if not re.fullmatch(unwanted[1], "".join(x))}
    assert dict(iter(F.filter(matching=wanted[0], not_matching=unwanted[0]))) == kept


@given(results(KINDS["itemsets"]), st.permutations("abcde"))
def test_itemsets_in_any_order_have_a_state_for_each_residual(F, order):
    terms = {tuple(sorted(x, key=order.index)): k for x, k in F.to_polynomial()}
    P, A = Polynomial(terms, F.semiring), F.to_automaton(order=order)
    assert A.to_polynomial() == P
    assert A.num_states == len({P.left_quotient(w[:n]) for w in terms for n in range(len(w) + 1)})


def test_named_orders():
    F = fiwa.mine([["c", "a"], ["c", "a", "b"], ["b", "c"], ["b"], ["b"]], min_count=1)
    for order, word in {"sorted": "abc", "frequency": "bca", "given": "cab"}.items():
        assert F.to_automaton(order=order).weight(word) == 1
    with pytest.raises(FiwaError, match="leaves out 'c'"):
        F.to_automaton(order=["a", "b"])
    with pytest.raises(FiwaError, match="order must be"):
        F.to_automaton(order="best")
    with pytest.raises(FiwaError, match="order is for itemsets"):
        fiwa.mine_sequences([["a"]], min_count=1).to_automaton(order="frequency")


@pytest.fixture(scope="module")
def rows():
    random = Random(1)
    return [random.sample(range(90), 9) for _ in range(150)]


@pytest.mark.parametrize("mine", [fiwa.mine, fiwa.mine_sequences])
def test_results_large_enough_to_be_compiled(mine, rows):
    F, G = mine(rows[:100], min_count=1, max_len=3), mine(rows[50:], min_count=2)
    ours, theirs = dict(iter(F)), dict(iter(G))
    assert F.to_automaton().to_polynomial() == F.to_polynomial()
    only = F.filter(not_matching=G)
    assert dict(iter(only)) == {x: k for x, k in ours.items() if x not in theirs}
    assert [k for _, k in only.top(5)] == sorted((k for _, k in only), reverse=True)[:5]
    assert dict(iter(F.filter(matching=". [40] .*"))) == {
        x: k for x, k in ours.items() if x[1:2] == (40,)
    }


def test_a_result_of_words_shares_its_arrays(rows):
    F = fiwa.mine_sequences(rows, min_count=1)
    circuit, arcs = contents(F).circuit, to_numbered(F.to_automaton(max_states=1)).arcs
    for ours, theirs in zip(circuit[1:], (arcs.starts, arcs.letters, arcs.targets), strict=True):
        assert np.shares_memory(ours, theirs)


def test_nothing_is_listed():
    F, G = fiwa.mine([range(100)], min_count=1), fiwa.mine([range(1, 120)], min_count=1)
    assert F.filter(not_matching=G).count() == 2**99
    assert F.filter(matching="[3] .* [50]").count() == 2**46


def test_a_wide_gap_takes_few_states():
    F = fiwa.mine_sequences([["a", *["x"] * 45, "b"]], min_count=1)
    assert F.filter(matching=".* a .{,40} b .*").count() == 41


def test_small_cases():
    F = fiwa.mine_sequences(SequenceDataset.from_words("abcb acb bab"), min_count=2)
    for ambiguous in ("a.*b", "a.*.*b", Expression.parse("3a.*.*b", COUNTING)):
        assert F.filter(matching=ambiguous).to_dict() == {("a", "b"): 3, ("a", "c", "b"): 2}
    new, old = (
        fiwa.mine(Dataset.from_words(x), min_count=2) for x in ("abde bce abde", "abce bcd abcde")
    )
    only = new.filter(not_matching=old)
    assert {"".join(x): k for x, k in only} == dict.fromkeys(
        ["ad", "de", "abd", "ade", "bde", "abde"], 2
    )
    assert only.support("ab") == 2
    assert "in sorted order" in repr(new.filter(matching="ba"))
    assert {(rule.antecedent, rule.consequent) for rule in only.rules(min_confidence=1)} == {
        (rule.antecedent, rule.consequent)
        for rule in new.rules(min_confidence=1)
        if (*rule.antecedent, *rule.consequent) not in old
    }


def test_weights_that_cancel_do_not_match():
    F = fiwa.mine_sequences([list("aaab")], min_count=1)

    def kept(text, semiring):
        return {"".join(x) for x, _ in F.filter(matching=Expression.parse(text, semiring))}

    assert kept(".* - a*b", INTEGER) == {"a", "aa", "aaa"}
    assert kept("(2a)*", fiwa.IntegersMod(4)) == {"a"}
    assert kept("a*a*", fiwa.IntegersMod(2)) == {"aa"}
    with pytest.raises(fiwa.LimitError, match="can cancel"):
        kept("(2a + b)* - (a + 2b)*", INTEGER)


def test_a_result_is_taken_for_a_series():
    D = Dataset.from_words("ab abc")
    F, G = fiwa.mine(D, min_count=1), fiwa.mine(D, min_count=2)
    P = Polynomial.parse("3a + c", COUNTING)
    assert fiwa.check_identity(F, fiwa.subsequence_polynomial(D))
    assert fiwa.check_identity(F, G).word == ("c",)
    assert fiwa.holds_in(G, "2(1 + a)(1 + b)")
    for X in (P, Expression.from_polynomial(P)):
        assert X.hadamard(G).to_polynomial() == Polynomial.parse("6a", COUNTING)
        assert (X * G).to_polynomial() == P * G.to_polynomial()
        assert (X + F).to_polynomial() == P + F.to_polynomial()


def test_an_unknown_item_warns_at_the_callers_line():
    F = fiwa.mine_sequences([["home", "cart"], ["home", "rare"], ["home", "cart"]], min_count=2)
    for X in ("'hoem' .*", "{^'hoem'}", Polynomial({("hoem",): 1}, COUNTING)):
        with pytest.warns(UnknownItemWarning, match="did you mean 'home'") as caught:
            F.filter(not_matching=X)
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert not F.filter(matching="'rare'")
        assert not F.filter(matching=fiwa.mine_sequences([["other"]], min_count=1))


def test_the_letters_of_trees_events_and_graphs():
    trees = fiwa.mine_trees(["a(b(c), c)"], min_count=1)
    rooted = trees.filter(matching="[(0, 'a')] .* [(2, 'c')]")
    assert [x for x, _ in rooted] == [fiwa.Tree.from_word([(0, "a"), (1, "b"), (2, "c")])]
    events = fiwa.mine_sequences([[["a", "b"], ["c"]]], min_count=1)
    singles = fiwa.mine_sequences([[["a"], ["c"]]], min_count=1)
    assert singles.filter(matching="a.").to_dict() == {(("a",), ("c",)): 1}
    graphs = fiwa.mine_graphs(["a -- b"], min_count=1)
    for F, X, reason in [
        (trees, "a.*", "the depth and the label"),
        (events, "a.*", "in one event"),
        (graphs, ".", "order of the edges"),
        (graphs, Polynomial.parse("a", COUNTING), "DFS code"),
        (graphs, trees, "graphs cannot be matched with trees"),
        (trees, ["a"], "an expression or its text"),
    ]:
        with pytest.raises(FiwaError, match=reason):
            F.filter(matching=X)


def test_public_data(data):
    mushroom = list(fiwa.read(data / "fimi" / "mushroom.dat"))
    F, G = (fiwa.mine(half, min_count=400) for half in (mushroom[:4062], mushroom[4062:]))
    assert F.filter(matching=G).count() == 9_645
    assert sum(k * n for (_, k), n in F.filter(not_matching=G).spectrum().items()) == 881_534_524
    assert fiwa.minimal_automaton(mushroom, min_count=813).num_states == 5_965
