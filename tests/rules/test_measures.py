"""The measures, against their definitions in exact fractions and against scipy."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fiwa import mine
from mining.rules.measures import CORRECTED, MEASURES, Counts
from tests.oracles import brute_force, datasets

pytestmark = pytest.mark.filterwarnings("error")


def defined(xy, x, y):
    confidence, leverage = xy / x, xy - x * y
    spread = max(xy * (1 - x), x * (y - xy))
    return {
        "support": xy,
        "confidence": confidence,
        "lift": confidence / y,
        "antecedent_support": x,
        "consequent_support": y,
        "representativity": 1,
        "leverage": leverage,
        "conviction": (1 - y) / (1 - confidence) if confidence < 1 else math.inf,
        "zhangs_metric": leverage / spread if spread else 0,
        "jaccard": xy / (x + y - xy),
        "certainty": (confidence - y) / (1 - y) if y < 1 else 0,
        "kulczynski": (xy / x + xy / y) / 2,
    }


@given(datasets)
def test_each_ratio_is_the_nearest_float_to_its_definition(rows):
    share = {x: Fraction(count, len(rows)) for x, count in brute_force(rows, 1).items()}
    for row in mine(rows, min_count=1, max_len=4).rules(min_confidence=0).to_pandas().itertuples():
        x, y = frozenset(row.antecedent), frozenset(row.consequent)
        for name, value in defined(share[x | y], share[x], share[y]).items():
            assert getattr(row, name) == float(value), name


cells = st.integers(0, 6) | st.integers(0, 3000)


@given(st.lists(st.tuples(cells.filter(bool), cells, cells, cells), min_size=1, max_size=6))
def test_the_statistical_tests_agree_with_scipy(tables):
    a, b, c, d = np.array(tables, float).T
    counts = Counts(a, a + b, a + c, a + b + c + d)
    ours = zip(*(MEASURES[name](counts) for name in ("chi2", "chi2_p", "fisher_p")), strict=True)
    for (a, b, c, d), found in zip(tables, ours, strict=True):
        table = [[a, b], [c, d]]
        pearson = stats.chi2_contingency(table, correction=False)[:2] if c + d and b + d else (0, 1)
        exact = stats.fisher_exact(table, alternative="greater").pvalue
        assert found == pytest.approx((*pearson, exact), rel=1e-8, abs=1e-290)


@pytest.mark.parametrize("both", [59_000, 60_000, 60_001, 61_000])
def test_fisher_on_a_million_transactions(both):
    counts = Counts(np.array([float(both)]), np.array([2e5]), np.array([3e5]), 1e6)
    expected = stats.hypergeom.sf(both - 1, 10**6, 200_000, 300_000)
    assert MEASURES["fisher_p"](counts)[0] == pytest.approx(expected, rel=1e-6)


@given(datasets, st.sampled_from(sorted(MEASURES.keys() - CORRECTED)))
def test_bounds_keep_the_rules_that_lie_on_them(rows, name):
    frequent = mine([*rows, ["a", "b"]], min_count=1, target="closed")
    everything = frequent.rules(min_confidence=0)
    pairs = list(zip(everything, everything.measure(name), strict=True))
    middle = sorted(value for _, value in pairs)[len(pairs) // 2]
    above = frequent.rules(min_confidence=0, at_least={name: middle})
    below = frequent.rules(min_confidence=0, at_most={name: middle})
    assert list(above) == [rule for rule, value in pairs if value >= middle]
    assert list(below) == [rule for rule, value in pairs if value <= middle]
    assert list(frequent.rules(min_confidence=0, min_lift=1.2)) == [
        rule for rule in everything if rule.lift >= 1.2
    ]
