"""The correction for many tests, against brute force and SciPy, and on noise."""

import io
import json
import math
import pickle
from collections import Counter
from functools import cache
from itertools import combinations, product
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import false_discovery_control, fisher_exact

import fiwa
from fiwa import FiwaError, LimitError, mine, mine_sequences
from fiwa.cli import main
from mining.rules import correction, family
from tests.oracles import brute_force

METHODS = st.sampled_from(["holm", "bh"])
TIMES = st.sampled_from([1, 2, 15, 40])


def repeated(rows):
    """Rows that recur make small p-values. The first has every item, so that any can be named."""
    runs = st.lists(st.tuples(rows, TIMES), min_size=2, max_size=6)
    return runs.map(lambda runs: [list("abcde")] + [list(x) for x, n in runs for _ in range(n)])


def shapes_of(side):
    some = st.sets(st.sampled_from("abcde"), min_size=1, max_size=1).map(sorted)
    return {
        side: st.sets(st.sampled_from("abcde"), min_size=2).map(sorted),
        f"{side}_containing": some,
        f"{side}_excluding": some,
        f"min_{side}": st.just(2),
        f"max_{side}": st.just(2),
    }


SHAPES = st.lists(
    st.one_of(
        st.tuples(st.just(name), values)
        for name, values in (shapes_of("antecedent") | shapes_of("consequent")).items()
    ),
    max_size=3,
).map(dict)
LENGTHS = st.sampled_from([{}, {"max_len": 2}, {"max_len": 3}, {"min_len": 3, "max_len": 4}])


def fits(x, y, shape, lengths):
    return lengths.get("min_len", 0) <= len(x) + len(y) <= lengths.get("max_len", 99) and all(
        set(shape.get(f"{name}_containing", ())) <= set(side) <= set(shape.get(name, side))
        and set(side).isdisjoint(shape.get(f"{name}_excluding", ()))
        and shape.get(f"min_{name}", 1) <= len(side) <= shape.get(f"max_{name}", 99)
        for name, side in (("antecedent", x), ("consequent", y))
    )


@cache
def fisher(xy, x, y, n):
    if n - x - y + xy < 0:
        return 1.0
    return fisher_exact([[xy, x - xy], [y - xy, n - x - y + xy]], alternative="greater").pvalue


def adjusted(p_values, method):
    if method == "bh":
        return dict(zip(p_values, false_discovery_control([*p_values.values()]), strict=True))
    found, highest = {}, 0
    for rank, rule in enumerate(sorted(p_values, key=p_values.get)):
        found[rule] = highest = max(highest, min(1, (len(p_values) - rank) * p_values[rule]))
    return found


def by_sides(rules, side=frozenset):
    pairs = zip(rules, rules.measure("adjusted_p").tolist(), strict=True)
    return {(side(x), side(y)): p for (x, y, *_), p in pairs}


def check(found, tried, mined, method, shape, side):
    """`tried` has the p-value of each rule of the family, and `mined` the rules of the result."""
    rules = found.rules(alpha=1, correction=method, min_confidence=0, **shape)
    expected = adjusted(tried, method) if tried else {}
    assert rules.num_tests == len(tried)
    assert by_sides(rules, side) == pytest.approx({x: expected[x] for x in mined}, rel=1e-9, abs=0)
    # Whatever else drops rules changes neither the family nor the ranks.
    others = {"alpha": 0.0437, "min_confidence": 0.6, "min_lift": 1.1, "prune": True}
    few = found.rules(correction=method, **others, **shape)
    assert few.num_tests == len(tried)
    assert by_sides(few, side) == by_sides(rules.filter(**others), side)
    significant = found.rules(alpha=0.0437, correction=method, min_confidence=0, **shape)
    assert by_sides(significant, side).keys() == {x for x in mined if expected[x] <= 0.0437}
    best = found.rules(alpha=1, correction=method, top_k=2, by="adjusted_p", **shape)
    assert best.measure("adjusted_p").tolist() == sorted(rules.measure("adjusted_p"))[:2]


@settings(max_examples=150)
@given(
    repeated(st.sets(st.sampled_from("abcde")).map(sorted)),
    st.sampled_from([1, 3]),
    st.sampled_from(["all", "all", "closed", "maximal"]),
    LENGTHS,
    SHAPES,
    METHODS,
    st.sampled_from([0, 10**9]),
)
def test_itemsets_against_brute_force(rows, count, target, lengths, shape, method, arcs):
    found = mine(rows, min_count=count, target=target, **lengths)
    counts, held = brute_force(rows, count), found.to_dict()
    pairs = [(x, y) for x, y in product(counts, counts) if not x & y and fits(x, y, shape, lengths)]
    mined = [(x, y) for x, y in pairs if x | y in held]
    tried = dict.fromkeys(pairs, 1.0)
    tried |= {(x, y): fisher(counts[x | y], counts[x], counts[y], len(rows)) for x, y in mined}
    # Either way of counting the family is taken, and the tally is merged often.
    with patch.object(family, "ARCS_PER_SIDE", arcs), patch.object(correction, "VALUES_AT_ONCE", 2):
        check(found, tried, mined, method, shape, frozenset)


@settings(max_examples=60)
@given(
    repeated(st.text("abc", min_size=1, max_size=4)),
    st.sampled_from([2, 3]),
    st.sampled_from(["all", "closed"]),
    LENGTHS,
    SHAPES,
    METHODS,
)
def test_sequences_against_brute_force(rows, count, target, lengths, shape, method):
    found = mine_sequences(rows, min_count=count, target=target, **lengths)
    parts = (x for row in rows for n in range(len(row)) for x in set(combinations(row, n + 1)))
    counts = {x: n for x, n in Counter(parts).items() if n >= count}
    pairs, held = [x for x in product(counts, counts) if fits(*x, shape, lengths)], found.to_dict()
    mined = [(x, y) for x, y in pairs if x + y in held]
    tried = dict.fromkeys(pairs, 1.0)
    tried |= {(x, y): fisher(counts[x + y], counts[x], counts[y], len(rows)) for x, y in mined}
    check(found, tried, mined, method, shape, tuple)


def test_the_length_of_a_sequence_of_events_is_its_items():
    found = mine_sequences([[["a", "b"], ["c"]]] * 2, min_count=2, max_len=3)
    # The sides are a, b and c, and three of two items: ab, a then c, and b then c.
    assert found.rules(alpha=1).num_tests == 3 * 3 + 2 * 3 * 3
    assert found.rules(alpha=1, consequent_containing="b").num_tests == 6 + 2 * 3


def noise(seed, rows, items, density):
    return np.random.default_rng(seed).random((rows, items)) < density


def baskets(matrix):
    return [np.flatnonzero(row).tolist() for row in matrix]


@pytest.mark.parametrize("method", ["holm", "bh"])
@pytest.mark.parametrize(
    ("size", "mining"),
    [
        ((300, 10, 0.4), {"min_count": 15}),
        ((500, 60, 0.03), {"min_count": 4}),  # Every pair that is mined here has a small p-value.
        ((500, 60, 0.03), {"min_count": 4, "target": "maximal"}),
        ((500, 60, 0.03), {"top_k": 3, "min_len": 2}),
    ],
)
def test_noise_seldom_has_a_significant_rule(size, mining, method):
    results = [mine(baskets(noise(seed, *size)), **mining) for seed in range(40)]
    assert sum(bool(x.rules(min_confidence=0, at_most={"fisher_p": 0.01})) for x in results) > 30
    assert sum(bool(x.rules(min_confidence=0, alpha=0.05, correction=method)) for x in results) <= 4


@cache
def planted():
    matrix = noise(0, 600, 10, 0.3)
    matrix[:, 1] |= matrix[:, 0] & noise(1, 600, 1, 0.8)[:, 0]
    return baskets(matrix)


def test_a_planted_rule_is_found():
    rules = mine(planted(), min_count=10).rules(alpha=0.05, min_confidence=0, max_consequent=1)
    assert [rule[:2] for rule in rules.filter(max_antecedent=1)] == [((1,), (0,)), ((0,), (1,))]
    assert all({0, 1} <= {*x, *y} and y in ((0,), (1,)) for x, y, *_ in rules)


def test_sequences_of_noise_and_a_planted_rule():
    def rules(rows):
        return mine_sequences(rows, min_count=8).rules(alpha=0.05, min_confidence=0)

    runs = [np.random.default_rng(seed).integers(12, size=(200, 4)).tolist() for seed in range(20)]
    assert not any(map(rules, runs))
    found = rules([[*row, 20] if 0 in row else row for row in runs[0]])
    assert found.top(1, by="adjusted_p")[0][:2] == ((0,), (20,))


def test_whole_weights_are_copies_of_transactions():
    rows, weights = [["a", "b"], ["a"], ["c"], ["b", "c"]], [30, 2, 25, 3]
    copies = [row for row, n in zip(rows, weights, strict=True) for _ in range(n)]
    weighted = mine(rows, semiring=fiwa.COUNTING, weights=weights, min_count=1).rules(alpha=0.05)
    assert by_sides(weighted) == by_sides(mine(copies, min_count=1).rules(alpha=0.05)) != {}


def test_a_family_too_large_to_list():
    rows = [[*range(80), "y"]] * 200 + [["z"]] * 200
    found = mine(rows, min_count=2, target="closed")
    [p] = (rules := found.rules(alpha=0.05, consequent="y")).measure("adjusted_p")
    assert rules.num_tests == 2**80  # The itemsets of numbers, less the empty one, and z.
    assert p == pytest.approx(2**80 / math.comb(400, 200), rel=1e-9, abs=0)
    with pytest.raises(LimitError, match="max_len"):
        found.rules(alpha=0.05)


def test_adjusted_p_values_below_the_floats():
    rules = mine([["a", "b"]] * 2000 + [["c"]] * 2000, min_count=1, max_len=2).rules(alpha=1e-300)
    expected = math.log10(6) - math.log10(math.comb(4000, 2000))
    assert rules.measure("log10_adjusted_p") == pytest.approx([expected] * 2, rel=1e-12)
    assert f"{10 ** (expected % 1):.2f}E{math.floor(expected)}" in str(rules)


@pytest.mark.parametrize("miner", [mine, mine_sequences])
@pytest.mark.parametrize(("method", "name"), [("holm", "Holm"), ("bh", "Benjamini–Hochberg")])
def test_the_correction_stays_with_the_rules(tmp_path, miner, method, name):
    found = miner(planted(), min_count=10)
    rules = found.rules(alpha=0.05, correction=method, min_confidence=0, by="adjusted_p")
    expected = by_sides(rules)
    rules[1:].save(path := tmp_path / "rules.fiwa")
    kept = rules.filter(min_lift=1.5), rules.sort("lift")[:3], pickle.loads(pickle.dumps(rules))
    for some in (*kept, fiwa.load(path)):
        assert some
        assert by_sides(some).items() <= expected.items()
        assert f"adjusted for {rules.num_tests:,} tests ({name})" in str(some)
        frame = pd.read_parquet(io.BytesIO(some.to_pandas().to_parquet()))
        assert frame["adjusted_p"].tolist() == some.measure("adjusted_p").tolist()
        assert frame.attrs == {"correction": method, "num_tests": rules.num_tests}
    rules[:0].save(path)
    assert fiwa.load(path).num_tests == rules.num_tests
    found.save(path)
    again = fiwa.load(path).rules(alpha=0.05, correction=method, min_confidence=0)
    assert by_sides(again) == expected
    # On other data the rules have other p-values, which no search has adjusted.
    scored = rules.score(planted()[:100])
    assert scored.num_tests is None
    assert "adjusted" not in str(scored)


@pytest.mark.parametrize(
    "fault",
    [
        {"method": "other"},
        {"num_tests": -1},
        {"adjusted": np.array([0.0])},
        {"adjusted": np.array([-1.0, 1.0])},
        {"plain": np.array([-math.inf, 0.0])},
    ],
)
def test_a_file_with_a_wrong_correction_is_refused(tmp_path, fault):
    rules, path = mine([["a", "b"], ["c"]], min_count=1).rules(alpha=1), tmp_path / "rules.fiwa"
    right = correction.Correction("holm", 2, np.array([-2.0, 0.0]), np.array([-1.0, 0.0]))
    with patch.object(correction.Correction, "only", return_value=right._replace(**fault)):
        rules.save(path)
    with pytest.raises(FiwaError, match="is not a valid result file"):
        fiwa.load(path)


def test_no_other_level_is_advised():
    found = mine([["a", "b"]] * 3 + [["c"]] * 3, min_count=1, max_len=2)
    reason = "0 rules: none is significant at alpha=0.05, since the best adjusted_p is 0.3>"
    assert repr(found.rules(alpha=0.05)).endswith(reason)
    assert repr(found.rules(alpha=1).filter(alpha="5%")).endswith(reason)
    assert repr(found.rules(alpha=0.5, min_lift=3)).endswith("try min_lift=2>")
    # Only c and d have the lift, and only a and b are significant.
    mixed = mine([["a", "b"]] * 20 + [["e"]] * 19 + [["c", "d"]], min_count=1, max_len=2)
    assert repr(mixed.rules(alpha=0.05, min_lift=3)).endswith("try min_lift=2>")
    assert "splits into a rule" in repr(mine([["a", "b"]], min_count=2).rules(alpha=0.05))


def test_refusals():
    rows = [["a", "b"], ["c"]]
    found, real = (
        mine(rows, min_count=1),
        mine(rows, semiring=fiwa.REAL, weights=[0.5, 1.0], min_count=1),
    )
    for reason, ask in [
        ("pass 0.05 for 5%", lambda: found.rules(alpha=5)),
        ("above 0", lambda: found.rules(alpha=0)),
        ("must be a number", lambda: found.rules(alpha=math.nan)),
        ("one of holm, bh", lambda: found.rules(alpha=0.05, correction="fdr")),
        ("pass alpha=0.05", lambda: found.rules(correction="bh")),
        ("pass alpha when", lambda: found.rules().filter(alpha=0.05)),
        ("pass alpha when", lambda: found.rules(by="adjusted_p")),
        ("numbers of transactions", lambda: real.rules(alpha=0.05)),
        ("gaps or times", lambda: mine_sequences(rows, min_count=1, max_gap=1).rules(alpha=0.05)),
    ]:
        with pytest.raises(FiwaError, match=reason):
            ask()


def run(line):
    text = "\n".join(" ".join(map(str, row)) for row in planted() if row)
    return CliRunner().invoke(main, line.split(), input=text)


def test_the_commands(tmp_path):
    rows = [row for row in planted() if row]
    rules = mine(rows, min_count=10).rules(alpha=0.01, correction="bh")
    line = "rules - --min-count 10 --alpha 1% --correction bh"
    done = run(f"{line} --output-format json")
    written = [row["adjusted_p"] for row in json.loads(done.stdout)]
    assert sorted(written) == sorted(rules.measure("adjusted_p")) != []
    assert f"adjusted for {rules.num_tests:,} tests" in done.stderr
    assert "#ADJUSTED_P: " in run(line).stdout
    run(f"{line} -o {tmp_path}/r.fiwa")
    stricter = run(f"rules {tmp_path}/r.fiwa --alpha 1e-9 --count").stdout
    assert 0 < int(stricter) == len(rules.filter(alpha=1e-9)) < len(rules)
    assert "saved rules" in run(f"rules {tmp_path}/r.fiwa --alpha 0.01 --correction holm").stderr
    ordered = mine_sequences(rows, min_count=10).rules(alpha=0.01)
    assert 0 < int(run("sequences - --min-count 10 --alpha 0.01 --count").stdout) == len(ordered)
    done = run("sequences - --min-count 10 --alpha 0.01 --output-format json")
    written = [row["adjusted_p"] for row in json.loads(done.stdout)]
    assert written == ordered.measure("adjusted_p").tolist()
