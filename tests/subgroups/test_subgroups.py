"""`mine_subgroups` against brute force and SciPy."""

import math
import pickle
import random
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import fisher_exact

import fiwa
from mining.miner.subgroups import significance
from tests.miner.kinds import KINDS, by_definition, holders_of
from tests.subgroups.test_diverse import OVERLAPS, in_turn

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
TARGETS = st.sampled_from(["all", "all", "closed", "maximal", "generators"])
DIRECTIONS = st.sampled_from(["higher", "lower", "both"])
CLASSES, NUMBERS = st.integers(0, 1), st.integers(2, 30).map(lambda n: Fraction(n, 10))


def measured(measure, held, outcomes):
    """The score, and a fraction that rises with it and is 0 where the mean is the whole's."""
    mean = Fraction(sum(outcomes), len(outcomes))
    shift = Fraction(sum(outcomes[t] for t in held), len(held)) - mean
    variance = sum((y - mean) ** 2 for y in outcomes) / len(outcomes)
    return {
        "wracc": (shift * len(held) / len(outcomes), shift * len(held)),
        "z": (shift * math.sqrt(len(held) / variance), shift * abs(shift) * len(held)),
        "lift": (shift / mean + 1, shift),
        "shift": (shift, shift),
    }[measure]


def ranked_by(kind, data, outcomes, measure, direction, patterns):
    """Those of some patterns that stand out, from the best down."""
    holders, way = holders_of(kind, data), {"higher": 1, "lower": -1}.get(direction)
    merits = {x: measured(measure, holders[x], outcomes)[1] for x in patterns}
    merits = {x: way * merit if way else abs(merit) for x, merit in merits.items()}
    every = [x for x, _ in kind.mine(data, min_count=1, **kind.options)]
    listed = [
        x for x in (sorted(every) if kind.mine is fiwa.mine else every) if merits.get(x, 0) > 0
    ]
    return sorted(listed, key=lambda x: (-merits[x], kind.length(x)))


def drawn(draw, kind, values, copies=1):
    data = draw(kind.data.filter(lambda data: len(data) > 1)) * copies
    outcomes = st.lists(values, min_size=len(data), max_size=len(data))
    return data, draw(outcomes.filter(lambda y: len(set(y)) > 1))


def check_best(kind, source, values, **options):
    data, outcomes = drawn(source.draw, kind, values)
    k, max_overlap = source.draw(st.integers(1, 6)), source.draw(OVERLAPS | st.just(1))
    asked = {"target": source.draw(TARGETS), "min_count": source.draw(st.integers(1, 2))}
    asked |= source.draw(st.sampled_from([{}, {}, {"max_len": 2}, {"min_len": 2}]))
    found = fiwa.mine_subgroups(
        kind.typed(data), [y if values is CLASSES else float(y) for y in outcomes], top_k=k,
        max_overlap=max_overlap, **asked, **options, **kind.options,
    )  # fmt: skip
    measure, holders = options["measure"], holders_of(kind, data)
    patterns = by_definition(kind, data, **asked)
    ranked = ranked_by(kind, data, outcomes, measure, options["direction"], patterns)
    wanted = in_turn(ranked, holders, k, max_overlap)
    sums = [(len(holders[x]), float(sum(outcomes[t] for t in holders[x]))) for x in wanted]
    assert list(found) == found.top(k) == list(zip(wanted, sums, strict=True))
    frame = found.to_pandas()
    assert list(frame.columns[1:]) == ["count", "mean", "score"]
    assert list(frame.iloc[:, 0]) == wanted
    assert list(frame["mean"]) == pytest.approx([total / n for n, total in sums])
    scores = [float(measured(measure, holders[x], outcomes)[0]) for x in wanted]
    assert list(frame["score"]) == pytest.approx(scores)


@every_kind
@pytest.mark.parametrize("measure", ["wracc", "z", "lift", "shift"])
@settings(max_examples=10)
@given(st.data(), st.sampled_from([CLASSES, NUMBERS]), DIRECTIONS)
def test_the_best_subgroups(kind, measure, source, values, direction):
    check_best(kind, source, values, measure=measure, direction=direction, algorithm="plain")


@pytest.mark.parametrize("kind", ["itemsets", "items", "graphs"])
@pytest.mark.parametrize(
    ("values", "measure", "direction"), [(CLASSES, "wracc", "higher"), (NUMBERS, "z", "both")]
)
@settings(max_examples=12)
@given(st.data())
def test_the_best_subgroups_compiled(kind, values, measure, direction, source):
    options = {"measure": measure, "direction": direction, "algorithm": "compiled"}
    check_best(KINDS[kind], source, values, **options)


def test_numbers_that_are_no_short_decimals():
    rng = np.random.default_rng(0)
    rows, y = (
        [np.flatnonzero(rng.random(6) < 0.6).tolist() for _ in range(300)],
        rng.normal(size=300),
    )
    kind, exact = KINDS["itemsets"], [Fraction(value * 1e-20) for value in y]
    found = fiwa.mine_subgroups(rows, y * 1e-20, measure="z", top_k=8).to_pandas()
    wanted = ranked_by(kind, rows, exact, "z", "higher", holders := holders_of(kind, rows))[:8]
    assert list(found["itemset"]) == wanted
    scores = [measured("z", holders[x], exact)[0] for x in wanted]
    assert list(found["score"]) == pytest.approx(scores, rel=1e-9)


def fisher(n, positives, outcomes, direction):
    total, size = sum(outcomes), len(outcomes)
    table = [[positives, n - positives], [total - positives, size - total - n + positives]]
    sides = {"higher": ["greater"], "lower": ["less"], "both": ["greater", "less"]}[direction]
    return len(sides) * min(fisher_exact(table, alternative=side).pvalue for side in sides)


def tarone(counts, outcomes, direction, alpha):
    """The level and the number of testable patterns, from the definition."""
    total, size, least = sum(outcomes), len(outcomes), {}
    for n in set(counts):
        extremes = min(n, total), max(0, n - size + total)
        least[n] = min(fisher(n, positives, outcomes, direction) for positives in extremes)
    for divisor in count(1):
        testable = sum(least[n] <= alpha / divisor * (1 + 1e-10) for n in counts)
        if testable <= divisor:
            return alpha / divisor, testable
    raise AssertionError


@every_kind
@settings(max_examples=10)
@given(st.data(), DIRECTIONS, st.sampled_from([0.05, 0.5]), TARGETS, st.sampled_from([2, 2**24]))
def test_significant_subgroups(kind, source, direction, alpha, target, most_tests):
    rows, classes = drawn(source.draw, kind, CLASSES)
    data, outcomes = rows * 5, classes * 4 + classes[::-1]
    asked = {"target": target, "min_count": source.draw(st.sampled_from([1, 1, 6]))}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(significance, "MOST_TESTS", most_tests)
        found = fiwa.mine_subgroups(
            kind.typed(data), outcomes, alpha=alpha, direction=direction, algorithm="plain",
            **asked, **kind.options,
        )  # fmt: skip
    family, holders = by_definition(kind, data, **asked), holders_of(kind, data)
    level, testable = tarone(list(family.values()), outcomes, direction, alpha)
    assert (found.level, found.num_testable) == (pytest.approx(level), testable)
    cells = {x: (n, sum(outcomes[t] for t in holders[x])) for x, n in family.items()}
    p = {cell: fisher(*cell, outcomes, direction) for cell in set(cells.values())}
    passed = [x for x in family if p[cells[x]] <= level * (1 + 1e-10)]
    wanted = ranked_by(kind, data, outcomes, "wracc", direction, passed)
    assert list(found) == [(x, cells[x]) for x in wanted]
    frame = found.to_pandas()
    assert list(frame["p"]) == pytest.approx([p[cells[x]] for x in wanted], rel=1e-9)
    assert list(10 ** frame["log10_p"]) == pytest.approx(list(frame["p"]))


def noise(seed, size=150):
    rng = random.Random(seed)
    rows = [[item for item in range(9) if rng.random() < 0.45] for _ in range(size)]
    return rows, [rng.random() < 0.4 for _ in rows]


def test_noise_seldom_has_a_significant_subgroup():
    found = [fiwa.mine_subgroups(*noise(seed), alpha=0.05) for seed in range(80)]
    assert sum(map(bool, found)) <= 4
    assert min(result.num_testable for result in found) > 50
    assert "none is significant" in str(next(result for result in found if not result))


def test_a_planted_subgroup_is_significant():
    rows, outcomes = noise(0, 400)
    outcomes = [y or (2 in row and 5 in row) for row, y in zip(rows, outcomes, strict=True)]
    every = fiwa.mine_subgroups(rows, outcomes, alpha="5%")
    ranked = [x for x, _ in every]
    assert ranked[0] == (2, 5)
    holders = {x: every.holders(x) for x in ranked}
    for k in (2, None):
        few = fiwa.mine_subgroups(rows, outcomes, alpha=0.05, top_k=k, max_overlap=0.3)
        assert [x for x, _ in few] == in_turn(ranked, holders, k, 0.3)
        assert (few.level, few.num_testable) == (every.level, every.num_testable)


def test_subgroups_that_tie_in_great_numbers_are_not_listed():
    rows = [range(60), range(60), range(30, 90), [100], [100]]
    found = fiwa.mine_subgroups(rows, [1, 1, 1, 0, 0], top_k=5, max_overlap=0.7)
    assert list(found) == [((30,), (3, 3)), ((0,), (2, 2)), ((60,), (1, 1))]


@pytest.mark.parametrize(
    "options",
    [{"alpha": 0.5}, {"alpha": 1e-30}, {"measure": "lift", "direction": "both", "top_k": 3}],
)
def test_subgroups_keep_their_scores(options, tmp_path):
    rows, outcomes = ["ab", "ab", "ac", "c", "bc"] * 6, [1, 1, 1, 0, 0] * 6
    outcomes = outcomes if "alpha" in options else [y + 0.25 for y in outcomes]
    found = fiwa.mine_subgroups([*map(list, rows)], outcomes, **options)
    found.save(tmp_path / "result")
    for other in fiwa.load(tmp_path / "result"), pickle.loads(pickle.dumps(found)):
        assert (type(other), list(other)) == (fiwa.Subgroups, list(found))
        assert str(found).startswith(str(other))
        assert other.to_pandas().equals(found.to_pandas())
    with pytest.raises(fiwa.FiwaError, match="no share: mine in"):
        found.rules()
    assert list(found.filter(max_len=1)) == [term for term in found if len(term[0]) == 1]
    matrix = found.transform([*map(list, rows)])
    assert matrix.sum(axis=0).tolist() == [n for _, (n, _) in found]


def test_printing_is_in_rank_order():
    found = fiwa.mine_subgroups([["a", "b"], ["b"], ["c"], ["c"]], ["yes", "yes", "no", "no"])
    assert [line.split()[:4] for line in str(found).splitlines()[-3:]] == [
        ["0.2500", "2", "1.0000", "b"],
        ["0.1250", "1", "1.0000", "a"],
        ["0.1250", "1", "1.0000", "a,"],
    ]
    assert "outcome=yes" in found._repr_html_()


def test_contrast_patterns_print_in_rank_order(tmp_path):
    ours, theirs = (
        fiwa.Dataset.from_words("ab ab ac ac"),
        fiwa.Dataset.from_words("a b b b b b d d"),
    )
    found = fiwa.mine_contrast(ours, theirs, min_count=2, min_growth=0.5, max_len=1)
    found.save(tmp_path / "result")
    for result in found, fiwa.load(tmp_path / "result"):
        assert [line.split() for line in str(result).splitlines()[3:]] == [
            ["inf", "2", "0", "c"],
            ["8.0000", "4", "1", "a"],
            ["0.8000", "2", "5", "b"],
        ]
    assert [x for x, _ in found] == [("a",), ("b",), ("c",)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "gain"}, "measure must be one of wracc, z, lift, shift"),
        ({"direction": "up"}, "direction must be one of"),
        ({"alpha": 5}, "alpha must lie between 0 and 1"),
        ({"max_overlap": 2}, "max_overlap is a share"),
        ({"measure": "lift"}, "negative"),
        ({"alpha": 0.05}, "alpha cannot test a number"),
        ({"min_suport": 0.1}, "did you mean min_support="),
        ({"client": object()}, "does not run on a cluster"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.mine_subgroups([["a"], ["b"], ["a"]], [-2, 0.5, 7], **options)


def test_mushrooms(data):
    path = data / "baskets/mushrooms.csv"
    scores = fiwa.mine_subgroups(path, "type", top_k=100, max_len=3).to_pandas()["score"]
    assert (scores[0], scores[99]) == pytest.approx((0.19376765, 0.12203703))
    assert scores.sum() == pytest.approx(13.71547658)
    found = fiwa.mine_subgroups(path, "type", alpha=0.05)
    items = fiwa.read(path, layout="categorical", ignore="type")
    closed = fiwa.mine(items, min_count=found.min_count, target="closed")
    assert 0 < closed.count() - found.num_testable < 10  # Those that nearly every row holds.
    assert found.level == pytest.approx(0.05 / found.num_testable)
    assert "E-1280" in str(found)
