"""Tests on coefficients, floats and overflow, mostly for sequences. See also tests/miner."""

import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, INTEGER, REAL, TROPICAL, FiwaError, NotAntiMonotoneError
from mining.weights import effort
from tests.miner.kinds import KINDS, by_definition, holders_of

PAIRS = fiwa.ProductSemiring(COUNTING, REAL)


def pair_passes(c):
    return c[0] + c[1] >= 2


every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def drawn(draw, kind, weight):
    data = draw(kind.data)
    return data, draw(st.lists(weight, min_size=len(data), max_size=len(data)))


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
        assert subset == () or subset in kind.parts(superset)
        assert frequent(sum(weights[t] for t in holders[superset]))
        assert not frequent(sum(weights[t] for t in holders.get(subset, range(len(data)))))
    else:
        assert dict(found) == by_definition(kind, data, target=target, frequent=frequent, **options)


@every_kind
@pytest.mark.parametrize("target", ["closed", "generators"])
@settings(max_examples=6)
@given(st.data())
def test_rounding_does_not_change_a_target(kind, target, source):
    data, weights = drawn(source.draw, kind, st.sampled_from([(1, 0.1), (1, 0.7), (1, 1e16)]))
    options = kind.options | {"min_count": 1, "target": target, "algorithm": "compiled"}
    found = kind.mine(data, semiring=PAIRS, weights=weights, frequent=pair_passes, **options)
    passing = by_definition(kind, data, semiring=PAIRS, weights=weights, frequent=pair_passes)
    assert dict(found).keys() == dict(kind.mine(data, **options)).keys() & passing.keys()


def clicks(size, longest=12):
    draw = random.Random(0)
    return [
        [int(draw.expovariate(0.3)) for _ in range(draw.randint(1, longest))] for _ in range(size)
    ]


def test_threads_and_plain_python_give_the_same_floats():
    data = clicks(600)
    weights = [(n % 3, math.sqrt(n)) for n in range(len(data))]
    options = {"semiring": PAIRS, "weights": weights, "frequent": pair_passes}
    runs = [{"algorithm": "spade"}, {"threads": 1}, {"threads": 3}]
    plain, *compiled = (fiwa.mine_sequences(data, min_count=12, **options, **run) for run in runs)
    assert [found.algorithm for found in (plain, *compiled)] == ["plain", "compiled", "compiled"]
    assert list(plain) == list(compiled[0]) == list(compiled[1])
    assert plain.count() > 300


def test_a_sum_that_overflows_is_made_in_plain_python(monkeypatch):
    options = {"semiring": COUNTING, "weights": [2**62] * 3, "frequent": lambda c: c >= 3}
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


def test_one_doubtful_weight_with_no_witness_gives_a_warning():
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
