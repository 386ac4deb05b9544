"""The rules of weighted results, against sums over the transactions in exact arithmetic."""

import math
import pickle
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, INTEGER, RATIONAL, REAL, Dataset, FiwaError

WORDS = st.lists(st.text("abcd", max_size=4), min_size=1, max_size=6)
UNITS = st.sampled_from(
    [
        (COUNTING, 1),
        (COUNTING, 10**400),
        (INTEGER, 3),
        (RATIONAL, Fraction(1, 7)),
        (REAL, Fraction(1, 10)),
        (REAL, Fraction(1, 10**200)),
    ]
)
TARGETS = st.sampled_from(["all", "closed", "maximal"])
CONFIDENCES = st.sampled_from([0, Fraction(1, 2), Fraction(2, 3), 1])


def is_subsequence(pattern, row):
    rest = iter(row)
    return all(item in rest for item in pattern)


def splits(itemset):
    for size in range(1, len(itemset)):
        for x in combinations(itemset, size):
            yield x, tuple(item for item in itemset if item not in x)


def cuts(sequence):
    return [(sequence[:at], sequence[at:]) for at in range(1, len(sequence))]


def check(found, sides, weigh, least):
    expected = {
        (x, y): (c, weigh(p) / weigh(()), c * weigh(()) / weigh(y))
        for p, _ in found
        for x, y in sides(p)
        if weigh(p) and (c := weigh(p) / weigh(x)) >= least
    }
    rules = found.rules(min_confidence=least)
    assert sorted(rule[:2] for rule in rules) == sorted(expected)
    for rule in rules:
        wanted = [*map(float, expected[rule[:2]])]
        assert [rule.confidence, rule.support, rule.lift] == pytest.approx(wanted, rel=1e-11, abs=0)
        assert (rule.confidence == 1) == (wanted[0] == 1)
    lifted = {rule[:2] for rule in found.rules(min_confidence=least, min_lift=1)}
    assert lifted == {rule for rule, (_, _, lift) in expected.items() if lift >= 1}
    best = found.rules(min_confidence=least, top_k=2, by="lift").measure("lift")
    assert best == pytest.approx(sorted(rules.measure("lift"))[::-1][:2])
    if sides is splits:
        general = {
            (x, y)
            for (x, y), (c, *_) in expected.items()
            if not any(
                b == y and set(a) < set(x) and d >= c for (a, b), (d, *_) in expected.items()
            )
        }
        assert {rule[:2] for rule in found.rules(min_confidence=least, prune=True)} == general
    assert "rule" in str(rules)


@settings(max_examples=200)
@given(WORDS, UNITS, TARGETS, CONFIDENCES, st.booleans(), st.booleans(), st.data())
def test_against_brute_force(words, unit, target, least, is_ordered, has_factors, data):
    semiring, unit = unit
    rows = [list(word) if is_ordered else sorted(set(word)) for word in words]
    weights = [unit * data.draw(st.integers(0, 4)) for _ in rows]
    half = Fraction(1, 2) if has_factors and semiring in (RATIONAL, REAL) else 1
    factors = {"a": half, "b": 1, "c": half**2, "d": 1}
    own = float if semiring == REAL else lambda x: x
    found = (fiwa.mine_sequences if is_ordered else fiwa.mine)(
        rows,
        semiring=semiring,
        weights=[*map(own, weights)],
        item_weights={a: own(p) for a, p in factors.items()} if has_factors else None,
        min_count=1,
        target=target,
    )

    def weigh(pattern):
        held = (w for w, row in zip(weights, rows, strict=True) if is_subsequence(pattern, row))
        return Fraction(sum(held)) * math.prod(map(factors.get, pattern))

    check(found, cuts if is_ordered else splits, weigh, least)


CHANCES = st.sampled_from([Fraction(1, 10), Fraction(7, 10), 1])


@settings(max_examples=60)
@given(
    st.lists(st.dictionaries(st.sampled_from("abcd"), CHANCES), min_size=1, max_size=6),
    CONFIDENCES,
    st.sampled_from([None, 3]),
)
def test_expected_supports(rows, least, min_len):
    def weigh(itemset):
        return Fraction(sum(math.prod(row.get(a, 0) for a in itemset) for row in rows))

    floats = [{a: float(p) for a, p in row.items()} for row in rows]
    check(fiwa.mine_uncertain(floats, min_count=0.05, min_len=min_len), splits, weigh, least)


@pytest.mark.parametrize("miner", [fiwa.mine, fiwa.mine_sequences])
def test_whole_weights_are_copies_of_transactions(miner):
    rows = [[a for a in range(8) if n >> a & 1] for n in range(200)]
    weights = [n % 4 + 1 for n in range(200)]
    copies = [row for row, n in zip(rows, weights, strict=True) for _ in range(n)]
    asked = {"min_count": 1, "min_len": 3, "max_len": 3}
    weighted = miner(rows, semiring=COUNTING, weights=weights, **asked).rules(min_confidence=0.2)
    counted = miner(copies, **asked).rules(min_confidence=0.2)
    assert len(weighted) > 50
    assert sorted(weighted) == sorted(counted) == sorted(weighted.score(copies))
    if miner is fiwa.mine:
        assert sorted(weighted.measure("fisher_p")) == sorted(counted.measure("fisher_p"))


def test_the_closed_itemsets_of_the_paper_with_weights():
    data, weights = Dataset.from_words("abde bce abde abce bcd abcde"), [1, 5, 1, 1, 5, 1]
    found = fiwa.mine_weighted(
        data, COUNTING, weights=weights, frequent=lambda c: c >= 7, target="closed"
    )
    rules = pickle.loads(pickle.dumps(found.rules(antecedent="b", consequent="c")))
    assert list(rules) == [(("b",), ("c",), 12, 12 / 14, 1)]
    assert (rules[0].support, rules.num_transactions) == (12 / 14, 6)
    assert rules.predict(["b"]) == [("c", rules[0])]
    assert "try min_lift=" in repr(found.rules(min_lift=9))


def test_ratios_that_mean_nothing_are_refused():
    data = Dataset.from_words("ab ab a")
    real = fiwa.mine_weighted(data, REAL, weights=[0.5, 1, 2])
    double = fiwa.Homomorphism(COUNTING, COUNTING, lambda n: n)
    for found, reason in [
        (fiwa.mine_weighted(data, fiwa.TROPICAL, weights=[1, 2, 3]), "no share: mine in"),
        (
            fiwa.mine_contrast(data, Dataset.from_words("c"), min_count=1, min_growth=2),
            "no share: mine in",
        ),
        (fiwa.mine_weighted(data, INTEGER, weights=[1, -2, 3]), "negative"),
        (fiwa.mine_weighted(data, COUNTING, item_weights={"a": 2, "b": 1}), "item weights"),
        (fiwa.mine_utility([{"a": 1, "b": 1}], min_utility=1), "utility"),
        (fiwa.mine(data, min_count=1).map(double), "after map"),
        (fiwa.mine_weighted(data, COUNTING).map(double), "after map"),
    ]:
        with pytest.raises(FiwaError, match=reason):
            found.rules()
    for ask in (
        lambda: real.rules(by="chi2"),
        lambda: real.rules(at_most={"fisher_p": 0.1}),
        lambda: real.rules().measure("chi2_p"),
    ):
        with pytest.raises(FiwaError, match="needs numbers of transactions"):
            ask()
    assert "chi2" not in real.rules().to_pandas()
    assert real.rules().score(data).measure("fisher_p").tolist() == [1]
