"""The engine in many semirings, against plain Python and the definition.

Each distinct semiring and test has to be linked once, so there are few of them.
"""

import math
import pickle
import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from mining.engines.sets import output, root, worker
from mining.engines.sets.search import search
from mining.miner import shipped
from mining.weights import effort

SEEDS = st.integers(0, 10**6)
PAIRS = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.COUNTING)


class Summary(NamedTuple):
    size: float
    total: float
    squares: float


class Moments(fiwa.Semiring):
    zero, one = Summary(0.0, 0.0, 0.0), Summary(1.0, 0.0, 0.0)
    commutative, exact = True, False

    def plus(self, x, y):
        return Summary(x.size + y.size, x.total + y.total, x.squares + y.squares)

    def times(self, x, y):
        total = x.size * y.total + x.total * y.size
        squares = x.size * y.squares + 2 * x.total * y.total + x.squares * y.size
        return Summary(x.size * y.size, total, squares)


def at_least(least):
    return lambda c: c >= least


def whole(low, high):
    return lambda r, *_: r.randint(low, high)


def share(r, *_):
    return r.random()


def observed(r):
    return Summary(1.0, x := r.random(), x * x)


def transactions(r):
    """Rows over a few items, or past 64 or 128; some items are in every row, or in half."""
    items, size = range(r.choice([7, 12, 90, 150])), r.choice([0, 4, 40, 250])
    always = [1000] * (r.random() < 0.3)
    return [
        r.sample(items, r.randint(0, 6)) + always + [1001] * r.randint(0, 1) for _ in range(size)
    ]


def by_definition(rows, semiring, weights=None, factors=None):
    terms = defaultdict(list)
    for t, row in enumerate(rows):
        for x in (x for n in range(len(row)) for x in combinations(sorted(row), n + 1)):
            own = [factors[t][a] for a in x] if factors else []
            terms[x].append(semiring.product([weights[t] if weights else semiring.one, *own]))
    return {x: semiring.sum(ks) for x, ks in sorted(terms.items())}


def best(terms, k, score):
    return sorted(terms.items(), key=lambda term: (-score(term[1]), len(term[0]), term[0]))[:k]


@pytest.fixture(autouse=True)
def _small_buffers_and_no_exhaustive_check(monkeypatch):
    monkeypatch.setattr(effort, "EXHAUSTIVE_TERMS", -1)
    monkeypatch.setattr(worker, "FIRST_ROWS", 64)
    monkeypatch.setattr(output, "LARGE", 0)
    monkeypatch.setattr(output, "SMALL", 512)


CASES = {
    "counting": (fiwa.COUNTING, whole(0, 5), None, {"frequent": at_least(4)}),
    "first day": (fiwa.TROPICAL, whole(0, 50), None, {"frequent": lambda c: c <= 20}),
    "real": (fiwa.REAL, share, None, {"frequent": at_least(0.9)}),
    "both weights": (fiwa.REAL, share, share, {"frequent": at_least(0.05)}),
    "prices": (fiwa.TROPICAL, None, lambda _, a: a % 4 + 1, {"frequent": lambda c: c <= 7}),
    "zero divisors": (fiwa.IntegersMod(6), whole(0, 5), whole(0, 5), {}),
    "moments": (
        *(Moments(), observed, None),
        {
            "frequent": lambda c: c.size >= 2 and c.total > 0.5 * c.size,
            "bound": lambda c: c.size >= 2,
        },
    ),
    "product": (
        fiwa.ProductSemiring(fiwa.BOOLEAN, fiwa.LOG, fiwa.BOTTLENECK),
        lambda r: (r.random() < 0.7, r.random(), r.randint(0, 9)),
        None,
        {"bound": lambda c: c[0] and c[2] >= 3},
    ),
}


@pytest.mark.parametrize("case", CASES)
@settings(max_examples=12)
@given(SEEDS, st.sampled_from([None, None, 2, 3]), st.sampled_from([None, 2]))
def test_compiled_plain_and_the_definition_agree(case, seed, max_len, min_len):
    (semiring, weight, factor, tests), r = CASES[case], random.Random(seed)
    rows = [*transactions(r), [0]]
    weights = weight and [weight(r) for _ in rows]
    factors = factor and [{a: factor(r, a) for a in row} for row in rows]
    test = tests.get("frequent") or tests.get("bound") or (lambda c: c != semiring.zero)
    wanted = {
        x: k
        for x, k in by_definition(rows, semiring, weights, factors).items()
        if test(k) and (min_len or 1) <= len(x) <= (max_len or 99)
    }
    how = dict(weights=weights, item_weights=factors, min_len=min_len, max_len=max_len, **tests)
    one, three, slow = (
        fiwa.mine_weighted(rows, semiring, algorithm=algorithm, threads=threads, **how)
        for algorithm, threads in [("compiled", 1), ("compiled", 3), ("plain", 1)]
    )
    assert (one.algorithm, slow.algorithm) == ("compiled", "plain")
    assert list(one) == list(three) == list(pickle.loads(pickle.dumps(one)))
    assert all(map(np.array_equal, one.to_arrays(), three.to_arrays()))
    for found in (one, slow):
        assert [x for x, _ in found] == list(wanted)
        assert all(semiring.close(k, wanted[x]) and type(k) is type(wanted[x]) for x, k in found)


@pytest.mark.parametrize("algorithm", ["compiled", "plain"])
@settings(max_examples=20)
@given(SEEDS, st.sampled_from([1, 3, 20, 10**4]), st.sampled_from([(1, 9), (1, 2), (2, 3), (3, 9)]))
def test_top_k(algorithm, seed, k, lengths):
    r = random.Random(seed)
    rows = [*transactions(r), [0]]
    how = {"top_k": k, "algorithm": algorithm, "threads": 3}
    how |= {"min_len": lengths[0], "max_len": lengths[1]}

    def check(semiring, weights, factors, rank, **ranking):
        terms = by_definition(rows, semiring, weights, factors)
        terms = {x: c for x, c in terms.items() if lengths[0] <= len(x) <= lengths[1]}
        found = fiwa.mine_weighted(
            rows, semiring, weights=weights, item_weights=factors, **ranking, **how
        )
        assert found.top(k) == best(terms, k, rank)
        assert list(found) == sorted(best(terms, k, rank))

    def lead(c):
        return 3 * c[1] - c[0]

    classes = [(1, r.randint(0, 1)) for _ in rows]
    check(PAIRS, classes, None, lead, score=lead, ceiling=lambda c: 2 * c[1])
    check(fiwa.TROPICAL, None, [{a: r.randint(0, 5) for a in x} for x in rows], lambda c: -c)
    check(fiwa.REAL, [r.randint(1, 9) / 8 for _ in rows], None, float)


def of_target(terms, counts, target):
    """Some terms' itemsets of a target, given the counts of all itemsets, the empty one too."""
    pairs = [(x, part) for x in counts if x for part in combinations(x, len(x) - 1)]
    if target == "maximal":
        out = {part for x, part in pairs if x in terms}
    else:
        out = {part if target == "closed" else x for x, part in pairs if counts[x] == counts[part]}
    return {x: k for x, k in terms.items() if x not in out}


@pytest.mark.parametrize(
    ("target", "test", "k"),
    [
        ("maximal", None, None),
        ("maximal", at_least(5), None),
        ("closed", None, 7),
        ("generators", None, 7),
    ],
)
@settings(max_examples=25)
@given(SEEDS, st.sampled_from([0, 10**6]), st.sampled_from([(1, 9), (1, 3), (3, 9), (4, 4)]))
def test_the_search_decides_targets(target, test, k, seed, sparsest, lengths):
    """With a test some weights are 0. `sparsest` picks lists or the dense form."""
    r = random.Random(seed)
    rows, least = [*transactions(r), [0, 1000]], r.randint(1, 3)
    weights = [r.randint(0 if test else 1, 4) for _ in rows]
    counts = by_definition(rows, fiwa.COUNTING) | {(): len(rows)}
    terms = by_definition(rows, fiwa.COUNTING, weights)
    terms = {x: c for x, c in terms.items() if counts[x] >= least and (not test or test(c))}
    terms = of_target(terms, counts, target)
    terms = {x: c for x, c in terms.items() if lengths[0] <= len(x) <= lengths[1]}
    how = {"semiring": fiwa.COUNTING, "weights": weights, "frequent": test, "min_count": least}
    how |= {"target": target, "top_k": k, "min_len": lengths[0], "max_len": lengths[1]}
    for algorithm in ("compiled", "plain"):
        with mock.patch.object(root, "SPARSEST", sparsest):
            found = fiwa.mine(rows, algorithm=algorithm, threads=3, **how)
        assert list(found) == sorted(best(terms, k, int))


@pytest.mark.parametrize("how", [{"min_count": 1}, {"frequent": at_least(2)}])
def test_maximal_itemsets_in_a_semiring_are_not_found_among_the_closed(how):
    """There are 2^100 closed itemsets here."""
    rows = [[item for item in range(100) if item != missing] for missing in range(101)]
    found = fiwa.mine(rows, semiring=fiwa.COUNTING, weights=[2] * 101, target="maximal", **how)
    assert list(found) == [(tuple(range(100)), 2)]


def test_top_k_assumes_no_ceiling_that_could_be_wrong():
    found = fiwa.mine_weighted(
        [["a", "b"], ["a"], ["b"], ["c"]], fiwa.INTEGER, weights=[5, -9, -9, 1], top_k=1
    )
    assert list(found) == [(("a", "b"), 5)]
    found = fiwa.mine_weighted([{"a": 2, "b": 2}, {"c": 3}], fiwa.COUNTING, top_k=1)
    assert list(found) == [(("a", "b"), 4)]


UTILITIES = {
    "gains": whole(0, 9),
    "losses": whole(-9, 9),
    "fine": lambda r: 0.1 * r.randint(-3, 9),
    "large": lambda r: r.choice([1, 1, 1, -(10**9)]) * (2**55 + r.randint(0, 3)),
}


@pytest.mark.parametrize("kind", UTILITIES)
@settings(max_examples=10)
@given(SEEDS, st.sampled_from([1, 5, 60]), st.sampled_from([(1, 9), (1, 9), (2, 3)]))
def test_utility(kind, seed, k, lengths):
    r = random.Random(seed)
    rows = [{a: UTILITIES[kind](r) for a in row} for row in transactions(r)]
    exact = defaultdict(int)
    for row in rows:
        own = {a: Fraction(str(u)) if kind == "fine" else u for a, u in sorted(row.items())}
        for x in (x for n in range(lengths[0], lengths[1] + 1) for x in combinations(own, n)):
            exact[x] += sum(map(own.get, x))
    top = [term for term in best(exact, k, lambda u: u) if term[1] > 0]
    least, shown = top[-1][1] if top else 1, float if kind == "fine" else int
    wanted = sorted((x, shown(u)) for x, u in exact.items() if u >= least)
    how = {"min_len": lengths[0], "max_len": lengths[1], "threads": 3}
    for plain_terms in (-1, math.inf):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(effort, "PLAIN_TERMS", plain_terms)
            assert list(fiwa.mine_utility(rows, min_utility=least, **how)) == wanted
            if kind in ("gains", "fine"):
                found = fiwa.mine_utility(rows, top_k=k, **how)
                assert found.top(k) == [(x, shown(u)) for x, u in top]


@settings(max_examples=10)
@given(SEEDS, st.sampled_from([0.5, 1, 1.5, math.pi, 1 + Fraction(1, 10**30), math.inf]))
def test_contrast(seed, growth):
    r = random.Random(seed)
    ours, theirs = transactions(r), transactions(r)
    against = by_definition(theirs, fiwa.COUNTING)
    wanted = [
        (x, (n, m))
        for x, n in by_definition(ours, fiwa.COUNTING).items()
        if n >= 2
        if not (m := against.get(x, 0)) or Fraction(n * len(theirs), m * len(ours)) >= growth
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "PLAIN_TERMS", -1)
        found = fiwa.mine_contrast(ours, theirs, min_count=2, min_growth=growth)
    assert (list(found), found.algorithm) == (wanted, "compiled")


DENSE = fiwa.generate_dense(400, num_items=14, density=0.6)


def test_a_sweep_is_neither_stale_nor_compiled_again():
    least, counts, linked = 0, [], set()

    def test(c):
        return c >= least

    for least in (60, 90, 200):  # noqa: B007
        found = fiwa.mine_weighted(DENSE, fiwa.COUNTING, frequent=test)
        counts.append((found.algorithm, found.count()))
        linked.add(len(search._linked))
    assert counts == [("compiled", fiwa.mine(DENSE, min_count=n).count()) for n in (60, 90, 200)]
    assert len(linked) == 1


@pytest.mark.parametrize(
    ("semiring", "weight", "test", "reason"),
    [
        (fiwa.COUNTING, 2**61, at_least(2**62), "overflows"),
        (fiwa.COUNTING, 2**70, at_least(2**71), "more than 64 bits"),
        (fiwa.RATIONAL, Fraction(1, 3), at_least(0.5), "Fraction"),
        (fiwa.COUNTING, 50, lambda c: len(str(c)) > 2, "frequent cannot be compiled"),
    ],
)
def test_what_cannot_be_compiled_runs_plain(semiring, weight, test, reason, monkeypatch):
    monkeypatch.setattr(effort, "PLAIN_TERMS", -1)
    monkeypatch.setattr(effort, "LONG_SECONDS", -1)
    rows, how = [["a", "b"]] * 5 + [["a", "c"]], {"weights": [weight] * 6, "frequent": test}
    with pytest.warns(UserWarning, match=reason) as notices:
        found = fiwa.mine_weighted(rows, semiring, **how)
    assert (found.algorithm, len(notices)) == ("plain", 1)
    assert list(found) == [(("a",), 6 * weight), (("a", "b"), 5 * weight), (("b",), 5 * weight)]
    with pytest.raises(fiwa.FiwaError, match=reason):
        fiwa.mine_weighted(rows, semiring, algorithm="compiled", **how)


@pytest.mark.parametrize("algorithm", ["compiled", "plain"])
def test_a_sample_catches_unsound_criteria(algorithm):
    def witness(semiring, **how):
        with pytest.raises(fiwa.NotAntiMonotoneError) as caught:
            fiwa.mine_weighted(DENSE, semiring, algorithm=algorithm, **how)
        return caught.value.subset, caught.value.superset

    # Every item fails alone, so that the search finds nothing: all the witnesses are pruned.
    subset, superset = witness(
        fiwa.REAL, item_weights=dict.fromkeys(DENSE.items, 10.0), frequent=at_least(4001.0)
    )
    assert {*subset} < {*superset}
    subset, superset = witness(
        PAIRS,
        weights=[(1, t % 2) for t in range(400)],
        top_k=9,
        score=lambda c: 3 * c[1] - c[0],
        ceiling=lambda c: 0 * c[1],
    )
    assert {*subset} <= {*superset}


def test_a_huge_answer_is_not_listed():
    rows = [range(60), range(50), range(40, 70)]
    found = fiwa.mine_weighted(rows, fiwa.TROPICAL, weights=[5, 3, 40], frequent=lambda c: c <= 9)
    assert (found.count(), found.coefficient([1, 55]), found.support([45])) == (2**60 - 1, 5, 3)
    assert found.top(2) == [((0,), 3), ((1,), 3)]
    assert found.top(1, key=lambda c: c) == [((50,), 5)]
    assert found.filter(containing=[55], max_len=2).count() == 60
    assert all(found.coefficient(x) == k for x, k in found.sample(5, seed=1))
    assert found.spectrum()[2, 3] == math.comb(50, 2)
    assert "1,152,921,504,606,846,975 itemsets" in repr(found)
    for listing in (list, len, type(found).to_dict, type(found).to_arrays, type(found).to_spmf):
        with pytest.raises(fiwa.LimitError, match="top"):
            listing(found)


@pytest.mark.parametrize("algorithm", ["compiled", "plain"])
@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda x: np.array(x, np.uint8)])
def test_arrays_in_and_out(algorithm, form):
    data = fiwa.Dataset.from_arrays("abc", [0, 2, 4], [0, 1, 1, 2], [2, 1])
    how = {"frequent": at_least(2), "algorithm": algorithm}
    found = fiwa.mine_weighted(data, fiwa.COUNTING, weights=form([200, 100, 1]), **how)
    arrays = found.to_arrays()
    itemsets = [
        "".join(arrays.items[n] for n in x) for x in np.split(arrays.codes, arrays.offsets[1:-1])
    ]
    assert dict(zip(itemsets, arrays.coefficients, strict=True)) == {"a": 300, "ab": 300, "b": 301}
    assert arrays.coefficients.dtype == np.int64
    assert list(fiwa.mine_weighted(data, fiwa.COUNTING, **how)) == sorted(
        fiwa.mine(data, min_count=2)
    )


def test_the_best_subgroups_of_mushrooms(data):
    table = [set(row) for row in fiwa.read(data / "baskets/mushrooms.csv", layout="categorical")]
    positive = [int("type=p" in row) for row in table]
    size, rate = len(table), sum(positive) / len(table)

    def wracc(c):
        return (c[1] - c[0] * rate) / size

    found = fiwa.mine_weighted(
        [row - {"type=p", "type=e"} for row in table],
        PAIRS,
        weights=[(1, p) for p in positive],
        top_k=100,
        max_len=3,
        score=wracc,
        ceiling=lambda c: c[1] * (1 - rate) / size,
    )
    scores = [wracc(c) for _, c in found.top(100)]
    assert (scores[0], scores[-1], sum(scores)) == pytest.approx(
        (0.19376765, 0.12203703, 13.71547658)
    )


def test_the_utilities_of_mushroom(data):
    rows = fiwa.read_utility(data / "utility/mushroom_utility_SPMF.txt")
    found = fiwa.mine_utility(rows, min_utility=200_000)
    assert (found.count(), found.algorithm) == (92_656, "compiled")
    assert fiwa.mine_utility(rows, top_k=500).top(500) == found.top(500)


def test_a_wheel_has_the_instances_that_the_built_in_miners_use(monkeypatch):
    used = set()
    monkeypatch.setattr(search, "linked", lambda ir, link=search.linked: used.add(ir) or link(ir))
    for utility, how in [(3, {}), (-3, {}), (0.1 * 3, {}), (3, {"top_k": 5})]:
        prices = {item: utility if item % 2 else 7 for item in DENSE.items}
        fiwa.mine_utility(DENSE, item_weights=prices, min_utility=2000, **how)
    fiwa.mine_uncertain(DENSE, item_weights=dict.fromkeys(DENSE.items, 0.9), min_count=100)
    fiwa.mine_contrast(DENSE, DENSE, min_count=100, min_growth=1.5)
    fiwa.mine_subgroups(
        DENSE, [t % 3 == 0 for t in range(len(DENSE))], max_len=3, algorithm="compiled"
    )
    assert used == {make_ir() for make_ir in search.foreseen} == {make() for make in shipped.USUAL}


def test_extreme_utilities_stay_exact():
    rows = [dict.fromkeys(range(40), 1), {0: 2**80, 50: 1}, {1: -(2**200)}]
    found = fiwa.mine_utility(rows, min_utility=41, max_memory="100MB")
    assert list(found) == [((0,), 2**80 + 1), ((0, 50), 2**80 + 1)]
    fine = [{a: Fraction(1, 3**800 + a) for a in range(17)}]
    found = fiwa.mine_utility(fine, min_utility=1)
    assert (found.algorithm, found.count()) == ("plain", 0)
