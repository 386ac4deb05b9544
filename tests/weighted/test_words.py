"""Sequences, trees and graphs in any semiring, against the definition."""

import math
import pickle
import random
from collections import defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, INTEGER, REAL, TROPICAL, FiwaError, NotAntiMonotoneError, Tree
from mining.kinds.words.weighted import soundness
from mining.weights import effort
from tests.graphs import brute as matching
from tests.sequences import brute
from tests.trees.test_mining import FORESTS, subtrees


class Kind(NamedTuple):
    mine: object
    data: object
    options: dict
    held: object
    """The patterns that a transaction holds."""
    parts: object
    """The patterns that a pattern contains, itself among them."""
    length: object


def sequences(data, max_gap=None):
    def held(sequence, gap=max_gap):
        found = set(brute.embeddings(sequence, 1, gap))
        return found if data is brute.OF_EVENTS else {sum(pattern, ()) for pattern in found}

    def parts(pattern):
        return held(pattern, max_gap and 1)

    return Kind(fiwa.mine_sequences, data, {"max_gap": max_gap}, held, parts, brute.length)


def trees(embedded):
    def held(tree):
        return set(map(Tree.from_word, subtrees(tree.word, embedded)))

    options = {"embedded": embedded}
    return Kind(fiwa.mine_trees, FORESTS, options, held, held, lambda tree: len(tree.word))


@cache
def subgraphs(graph):
    return {part for part, *_ in matching.subgraphs([graph])}


KINDS = {
    "items": sequences(brute.OF_ITEMS),
    "events": sequences(brute.OF_EVENTS),
    "gaps": sequences(brute.OF_ITEMS, 2),
    "induced": trees(False),
    "embedded": trees(True),
    "graphs": Kind(fiwa.mine_graphs, matching.datasets(4), {}, subgraphs, subgraphs, len),
}
PAIRS = fiwa.ProductSemiring(COUNTING, REAL)
MATRICES = fiwa.MatrixSemiring(COUNTING, 2)
SMALL = st.integers(0, 4)
COMPILED = {
    "counting": (COUNTING, SMALL, lambda c: c >= 3),
    "first": (TROPICAL, SMALL, lambda day: day <= 2),
    "pairs": (PAIRS, st.tuples(SMALL, SMALL.map(lambda n: n / 4)), lambda c: c[0] + c[1] >= 2),
}
SEMIRINGS = COMPILED | {
    "cancelling": (INTEGER, st.integers(-1, 1), None),
    "fractions": (fiwa.RATIONAL, SMALL.map(lambda n: Fraction(n, 3)), lambda c: c >= 1),
    "provenance": (fiwa.PROVENANCE, SMALL.map("t{}".format).map(fiwa.PROVENANCE.variable), None),
    "matrices": (MATRICES, SMALL.map(lambda n: ((n, 1), (0, 2))), lambda c: c[0][0] >= 2),
}
LENGTHS = st.sampled_from([(0, 99), (0, 99), (0, 2), (2, 3), (3, 99)])

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
both_ways = pytest.mark.parametrize("algorithm", ["plain", "compiled"])


def holders_of(kind, data):
    holders = defaultdict(list)
    for number, transaction in enumerate(data):
        for pattern in kind.held(transaction):
            holders[pattern].append(number)
    return holders


def by_definition(kind, data, semiring, weights, frequent, min_count=1, target="all"):
    holders = holders_of(kind, data)
    sums = {x: semiring.sum(weights[t] for t in own) for x, own in holders.items()}
    passing = {x for x in sums if len(holders[x]) >= min_count and (frequent or id)(sums[x])}
    kept = set(passing)
    for larger in passing if target != "all" else ():
        if target == "generators" and len(holders[larger]) == len(data):
            kept.discard(larger)
        for smaller in kind.parts(larger) - {larger}:
            if target == "maximal" or holders[smaller] == holders[larger]:
                kept.discard(larger if target == "generators" else smaller)
    return {x: sums[x] for x in kept if not semiring.is_zero(sums[x])}


def drawn(draw, kind, weight):
    data = draw(kind.data)
    return data, draw(st.lists(weight, min_size=len(data), max_size=len(data)))


@every_kind
@both_ways
@settings(max_examples=40)
@given(st.data(), st.sampled_from([None, 2]), LENGTHS)
def test_equals_the_definition(kind, algorithm, source, min_count, lengths):
    choices = COMPILED if algorithm == "compiled" else SEMIRINGS
    semiring, weight, frequent = choices[source.draw(st.sampled_from(sorted(choices)))]
    target = source.draw(st.sampled_from(["all", "closed", "generators", "maximal"]))
    target = "all" if (target, semiring) == ("maximal", INTEGER) else target
    data, weights = drawn(source.draw, kind, weight)
    found = kind.mine(
        data, semiring=semiring, weights=weights, frequent=frequent, min_count=min_count,
        target=target, min_len=lengths[0], max_len=lengths[1], algorithm=algorithm, **kind.options,
    )  # fmt: skip
    expected = by_definition(kind, data, semiring, weights, frequent, min_count or 1, target)
    wanted = {x: k for x, k in expected.items() if lengths[0] <= kind.length(x) <= lengths[1]}
    assert found.to_dict() == wanted
    assert found.count() == len(wanted)
    assert found.algorithm == algorithm


@every_kind
@settings(max_examples=30)
@given(st.data(), st.integers(1, 8), LENGTHS, st.sampled_from(["all", "all", "closed", "maximal"]))
def test_top_k_is_the_top_of_everything(kind, source, k, lengths, target):
    semiring, weight, frequent = SEMIRINGS[
        source.draw(st.sampled_from(["counting", "first", "cancelling", "fractions"]))
    ]
    if target != "maximal" and source.draw(st.booleans()):
        frequent = None
    data, weights = drawn(source.draw, kind, weight)
    options = kind.options | {
        "semiring": semiring, "weights": weights, "frequent": frequent,
        "target": "all" if (target, semiring) == ("maximal", INTEGER) else target,
        "min_len": lengths[0], "max_len": lengths[1],
    }  # fmt: skip
    everything, sign = list(kind.mine(data, **options)), 1 if semiring == TROPICAL else -1
    best = sorted(everything, key=lambda term: (sign * term[1], kind.length(term[0])))[:k]
    found = kind.mine(data, top_k=k, **options)
    assert found.top(k) == best
    assert list(found) == [term for term in everything if term in best]


@every_kind
@given(st.data(), st.sampled_from(["all", "maximal"]), st.integers(1, 3))
def test_any_test_gives_the_whole_answer_or_a_witness(kind, source, target, least):
    data, weights = drawn(source.draw, kind, st.integers(-2, 4))
    holders, options = holders_of(kind, data), {"semiring": INTEGER, "weights": weights}

    def frequent(total):
        return total >= least

    try:
        found = kind.mine(data, frequent=frequent, target=target, **options, **kind.options)
    except NotAntiMonotoneError as error:
        subset, superset = error.subset, error.superset
        assert subset == () or subset in kind.held(superset)
        assert frequent(sum(weights[t] for t in holders[superset]))
        assert not frequent(sum(weights[t] for t in holders.get(subset, range(len(data)))))
    else:
        assert found.to_dict() == by_definition(kind, data, INTEGER, weights, frequent, 1, target)


@every_kind
@settings(max_examples=10)
@given(st.data())
def test_the_methods_of_a_result(kind, source):
    data, weights = drawn(source.draw, kind, st.integers(1, 4))
    counting = kind.mine(data, min_count=1, **kind.options)
    assert list(kind.mine(data, semiring=COUNTING, **kind.options)) == list(counting)
    found = kind.mine(data, semiring=COUNTING, weights=iter(weights), **kind.options)
    found, terms = pickle.loads(pickle.dumps(found)), list(found)
    assert found.num_transactions == len(data)
    assert dict(found.sample(len(terms), seed=1)) == dict(terms)
    assert list(found.to_pandas().itertuples(index=False, name=None)) == terms
    assert found.to_pandas().columns[0] == counting.to_pandas().columns[0]
    assert found.to_arrays().coefficients.tolist() == [k for _, k in terms]
    assert sum(found.spectrum().values()) == len(terms) == len(found.to_polynomial())
    odd = sorted(terms, key=lambda term: (-(term[1] % 2), kind.length(term[0])))
    assert found.top(3, key=lambda c: c % 2) == odd[:3]
    limits = {"containing": "a", "excluding": "c", "max_len": 3}
    assert found.filter(**limits).to_dict().keys() == counting.filter(**limits).to_dict().keys()
    is_odd = fiwa.Homomorphism(COUNTING, fiwa.IntegersMod(2), lambda c: c % 2)
    assert list(found.map(is_odd)) == [(x, 1) for x, k in terms if k % 2]
    for pattern, k in terms[:5]:
        assert pattern in found
        assert (found.coefficient(pattern), found.support(pattern)) == (
            k,
            counting.support(pattern),
        )


@every_kind
@pytest.mark.parametrize("target", ["closed", "generators"])
@settings(max_examples=6)
@given(st.data())
def test_rounding_does_not_change_a_target(kind, target, source):
    data, weights = drawn(source.draw, kind, st.sampled_from([(1, 0.1), (1, 0.7), (1, 1e16)]))
    options = kind.options | {"min_count": 1, "target": target, "algorithm": "compiled"}
    found = kind.mine(
        data, semiring=PAIRS, weights=weights, frequent=COMPILED["pairs"][2], **options
    )
    passing = by_definition(kind, data, PAIRS, weights, COMPILED["pairs"][2])
    assert found.to_dict().keys() == kind.mine(data, **options).to_dict().keys() & passing.keys()


def test_the_weights_of_a_log_follow_its_ids_as_they_first_appear():
    log = pd.DataFrame({"id": list("zaz"), "time": [5, 1, 6], "item": list("pqp")})
    with pytest.raises(FiwaError, match="indexed by 'id'"):
        fiwa.mine_sequences(log, semiring=COUNTING, weights=log.groupby("id").time.sum())
    weights = log.groupby("id", sort=False).time.sum().to_numpy()
    found = fiwa.mine_sequences(log, semiring=COUNTING, weights=weights)
    assert (found.coefficient("p"), found.coefficient("q")) == (11, 1)


def clicks(size, longest=12):
    draw = random.Random(0)
    return [
        [int(draw.expovariate(0.3)) for _ in range(draw.randint(1, longest))] for _ in range(size)
    ]


def test_threads_and_plain_python_give_the_same_floats():
    data = clicks(600)
    weights = [(n % 3, math.sqrt(n)) for n in range(len(data))]
    options = {"semiring": PAIRS, "weights": weights, "frequent": COMPILED["pairs"][2]}
    runs = [{"algorithm": "spade"}, {"threads": 1}, {"threads": 3}]
    plain, *compiled = (fiwa.mine_sequences(data, min_count=12, **options, **run) for run in runs)
    assert [found.algorithm for found in (plain, *compiled)] == ["plain", "compiled", "compiled"]
    assert list(plain) == list(compiled[0]) == list(compiled[1])
    assert plain.count() > 300


def test_a_sum_that_overflows_is_made_in_plain_python(monkeypatch):
    options = {"semiring": COUNTING, "weights": [2**62] * 3, "frequent": COMPILED["counting"][2]}
    with pytest.raises(FiwaError, match="overflows"):
        fiwa.mine_sequences([["a"]] * 3, algorithm="compiled", **options)
    monkeypatch.setattr(effort, "PLAIN_TERMS", -1)
    monkeypatch.setattr(effort, "LONG_SECONDS", -1)
    with pytest.warns(UserWarning, match="plain Python.*overflows"):
        found = fiwa.mine_sequences([["a"]] * 3, **options)
    assert (list(found), found.algorithm) == ([(("a",), 3 * 2**62)], "plain")


@pytest.mark.parametrize(
    ("semiring", "weight", "frequent"),
    [
        (COUNTING, lambda n: 1, lambda c: c <= 3),
        (COUNTING, lambda n: 1, lambda c: c != 9),
        (INTEGER, lambda n: -300 if n == 7 else 1, lambda c: c >= 5),
        (PAIRS, lambda n: (1, n % 2), lambda c: c[1] >= 0.4 * c[0]),
    ],
)
def test_large_data_is_sampled_for_a_witness(semiring, weight, frequent):
    data = clicks(600)
    with pytest.raises(NotAntiMonotoneError, match="not anti-monotone"):
        fiwa.mine_sequences(
            data, semiring=semiring, weights=map(weight, range(600)), frequent=frequent
        )


def test_a_witness_need_not_be_a_prefix():
    with pytest.raises(NotAntiMonotoneError) as caught:
        fiwa.mine_sequences(
            [["a", "b"], ["b"], []], semiring=INTEGER, weights=[2, -2, 1], frequent=lambda c: c > 0
        )
    assert (caught.value.subset, caught.value.superset) == (("b",), ("a", "b"))


def test_one_doubtful_weight_with_no_witness_gives_a_warning(monkeypatch):
    monkeypatch.setattr(soundness, "MOST_HOLDERS", 1000)
    data, options = [*clicks(9000, 2), []], {"semiring": INTEGER, "algorithm": "plain"}
    with pytest.warns(UserWarning, match="patterns may be lost"):
        fiwa.mine_sequences(data, weights=[1] * 9000 + [-9], frequent=lambda c: c >= 99, **options)
    assert not fiwa.mine_sequences(data, frequent=lambda c: c >= 9999, **options)


def test_top_k_does_not_list_the_ties_of_a_long_transaction():
    first = fiwa.mine_trees(
        [("r", list(range(60))), ("r", [0])], embedded=True, semiring=TROPICAL, weights=[1, 2],
        top_k=70, algorithm="plain",
    )  # fmt: skip
    assert first.spectrum() == {(1, 1): 61, (2, 1): 9}


@pytest.mark.parametrize("target", ["all", "closed", "generators"])
def test_top_k_compiled(target):
    data = clicks(600)
    options = {
        "semiring": COUNTING,
        "weights": [n % 5 for n in range(600)],
        "min_len": 3,
        "target": target,
    }
    found = fiwa.mine_sequences(data, top_k=40, **options)
    assert found.algorithm == "compiled"
    assert found.top(40) == fiwa.mine_sequences(
        data, min_count=8, algorithm="plain", **options
    ).top(40)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, 2]}, "weights needs a semiring"),
        ({"frequent": bool}, "frequent needs a semiring"),
        ({"semiring": "counting"}, "expected a semiring"),
        ({"semiring": COUNTING, "weights": [1]}, "1 entries for 2 (sequences|trees)"),
        (
            {"semiring": COUNTING, "weights": {0: 1, 1: 1}},
            "for each (sequence|tree), not be a dict",
        ),
        ({"semiring": COUNTING, "weights": [1, -1]}, "weights, at index 1"),
        ({"semiring": COUNTING, "frequent": 2}, "frequent is a test"),
        ({"semiring": COUNTING, "min_count": 0}, "min_count"),
        ({"semiring": COUNTING, "top_k": 0}, "top_k"),
        ({"semiring": COUNTING, "algorithm": "eclat"}, "algorithm"),
        ({"semiring": PAIRS, "top_k": 1}, "are not numbers"),
        ({"semiring": INTEGER, "weights": [1, -1], "target": "maximal"}, "coefficient 0"),
        ({"semiring": fiwa.RATIONAL, "algorithm": "compiled"}, "cannot be compiled"),
    ],
)
@pytest.mark.parametrize("mine", [fiwa.mine_sequences, fiwa.mine_trees])
def test_bad_options_are_refused(mine, options, message):
    with pytest.raises(FiwaError, match=message):
        mine([("a", ["b"])] * 2, **options)


def test_what_cannot_be_done_is_refused():
    with pytest.raises(FiwaError, match="try every sequence"):
        fiwa.mine_sequences([range(50), [1]], semiring=INTEGER, weights=[1, -1], top_k=1)
    with pytest.raises(FiwaError, match="not sequences"):
        fiwa.mine_sequences([[1]], semiring=COUNTING).to_spmf()
    assert list(fiwa.mine_sequences([], semiring=COUNTING, frequent=bool, top_k=1)) == []
