"""Every algorithm, target and limit against brute force, and compiled against plain."""

import random
import subprocess
import sys
from collections import Counter
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import FiwaError, LimitError, SequenceDataset, mine_sequences
from fiwa_runtime import jit
from mining.engines.words import driver, worker, workspace
from tests.sequences import brute

DATA = brute.OF_ITEMS | brute.OF_EVENTS
TARGETS = ["all", "closed", "maximal", "generators"]
HAN = SequenceDataset.from_words("a(abc)(ac)d(cf) (ad)c(bc)(ae) (ef)(ab)(df)cb eg(af)cbc")


@pytest.fixture(scope="module", params=["prefixspan", "spade", "compiled"])
def mine(request):
    def run(sequences, **options):
        if request.param != "compiled":
            return mine_sequences(sequences, algorithm=request.param, **options)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("mining.question.Question.compiles", lambda question, offsets: True)
            return mine_sequences(sequences, **options)

    return run


def random_sequences(seed, size, longest, items, widest=None):
    draw = random.Random(seed)

    def element():
        event = draw.sample(range(items), draw.randint(1, widest or 1))
        return event if widest else event[0]

    return [[element() for _ in range(draw.randint(0, longest))] for _ in range(size)]


@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=60)
@given(DATA, st.integers(1, 3), brute.GAPS, st.sampled_from([(0, 99), (0, 99), (0, 2), (2, 3)]))
def test_equals_brute_force_in_dictionary_order(mine, target, sequences, count, gaps, lengths):
    expected = brute.patterns(sequences, count, target, *gaps)
    wanted = sorted(p for p in expected.items() if lengths[0] <= brute.length(p[0]) <= lengths[1])
    limits = dict(zip(("min_gap", "max_gap", "min_len", "max_len"), gaps + lengths, strict=True))
    found = mine(sequences, min_count=count, target=target, **limits)
    assert list(found) == wanted
    assert found.count() == len(wanted)


@given(DATA, st.sampled_from(TARGETS), brute.GAPS, st.integers(0, 12))
def test_the_methods_of_a_result(sequences, target, gaps, k):
    limits = {"min_gap": gaps[0], "max_gap": gaps[1], "algorithm": "prefixspan"}
    found = mine_sequences(sequences, min_count=2, target=target, **limits)
    expected = brute.patterns(sequences, 2, target, *gaps)
    assert found.to_dict() == expected
    assert found.spectrum() == Counter((brute.length(p), n) for p, n in expected.items())
    ranked = sorted(expected.items(), key=lambda term: (-term[1], brute.length(term[0]), term[0]))
    assert found.top(k) == ranked[:k]
    assert sorted(found.sample(10**6, seed=k)) == sorted(expected.items())
    assert dict(found.filter(min_len=2)) == {p: n for p, n in ranked if brute.length(p) > 1}
    for pattern, count in list(brute.patterns(sequences, 1, "all", *gaps).items())[:30]:
        assert found.support(pattern) == (count if count >= 2 else 0)
        assert (pattern in found) == (pattern in expected)


@given(DATA, st.sampled_from(TARGETS), *[st.sets(st.sampled_from("abcz"), max_size=2)] * 2)
def test_filters_on_items(mine, sequences, target, containing, excluding):
    found = mine(sequences, min_count=1, target=target)
    some = found.filter(containing=containing, excluding=excluding)
    items = {p: {a for event in brute.as_events(p) for a in event} for p, _ in found}
    expected = [t for t in found if containing <= items[t[0]] and not excluding & items[t[0]]]
    assert (list(some), some.count()) == (expected, len(expected))
    for pattern, count in list(found)[:20]:
        assert some.support(pattern) == count
        assert (pattern in some) == ((pattern, count) in expected)


def test_a_target_that_needs_too_much_memory_is_refused_before_its_pass():
    sequences, asked = [range(17)], {"min_count": 1, "max_memory": "30MB", "algorithm": "plain"}
    assert mine_sequences(sequences, **asked).count() > 50_000
    with pytest.raises(LimitError, match=r"listing .* closed ones are found, needs more"):
        mine_sequences(sequences, target="closed", **asked)


@given(DATA, st.integers(1, 9), st.sampled_from(["all", "closed"]), st.integers(1, 2))
def test_top_k(mine, sequences, k, target, min_len):
    terms = brute.patterns(sequences, 1, target).items()
    ranked = sorted((-n, brute.length(p), p) for p, n in terms if brute.length(p) >= min_len)
    found = mine(sequences, top_k=k, target=target, min_len=min_len)
    assert list(found) == sorted((p, -n) for n, _, p in ranked[:k])


@pytest.mark.parametrize("widest", [None, 3])
@pytest.mark.parametrize("limits", [{}, {"max_gap": 2}, {"min_gap": 2}, {"max_len": 3}])
def test_slices_growth_threads_and_forgetting_change_nothing(monkeypatch, widest, limits):
    sequences = random_sequences(1, 40, 9, 8, widest) if widest else random_sequences(1, 90, 12, 5)
    plain = list(mine_sequences(sequences, min_count=5, algorithm="prefixspan", **limits))
    assert len(plain) > 30
    monkeypatch.setattr(jit, "PLAIN_STEPS", 0)
    monkeypatch.setattr(driver, "SLICE", 50)
    monkeypatch.setattr(worker, "FIRST_NODES", 1)
    monkeypatch.setattr("mining.run.MAX_REMEMBERED", 2000)
    for threads in (1, 2, 5):
        assert list(mine_sequences(sequences, min_count=5, threads=threads, **limits)) == plain
    assert list(mine_sequences(sequences, min_count=5, algorithm="spade", **limits)) == plain


def test_states_that_collide_are_told_apart(monkeypatch):
    """With one slot in the table, only the comparison of positions separates states."""
    sequences = random_sequences(2, 30, 9, 4)
    monkeypatch.setattr(jit, "PLAIN_STEPS", 0)
    monkeypatch.setattr(worker, "Memo", lambda heads, log: workspace.Memo(heads[:1], log))
    plain = mine_sequences(sequences, min_count=2, algorithm="prefixspan")
    assert list(mine_sequences(sequences, min_count=2)) == list(plain)


def test_the_example_of_the_prefixspan_paper(mine):
    found = mine(HAN, min_count=2)
    assert (found.count(), found.support("a(bc)a"), found.support("(ba)dc")) == (53, 2, 2)
    assert found.support("g") == found.support("z") == found.support([("a", "z")]) == 0
    assert found.to_polynomial().coefficient(("a", fiwa.Joined("b"))) == 2


def test_gaps(mine):
    sequences = SequenceDataset.from_words("ppq prq")
    assert mine(sequences, min_count=1).support("pq") == 2
    assert mine(sequences, min_count=1, max_gap=1).support("pq") == 1


def test_a_gap_limit_breaks_the_subset_property(mine):
    found = mine(SequenceDataset.from_words("xabc xabc"), min_count=2, max_gap=1)
    assert "xabc" in found
    assert "xac" not in found


def test_a_rare_item_keeps_its_place(mine):
    assert "ab" not in mine(SequenceDataset.from_words("axb ayb"), min_count=2, max_gap=1)


def test_deep_patterns(mine):
    found = mine([["a"] * 1500] * 2, min_count=2)
    assert [(len(pattern), count) for pattern, count in found] == [(n + 1, 2) for n in range(1500)]


def test_a_huge_answer_is_counted_and_not_listed(mine):
    found = mine([range(66)], min_count=1)
    assert found.count() == 2**66 - 1
    assert found.filter(min_len=30, max_len=30).count() == comb(66, 30)
    assert all(list(pattern) == sorted(pattern) for pattern, _ in found.sample(3, seed=0))
    with pytest.raises(LimitError):
        list(found)


@pytest.mark.parametrize("target", ["closed", "maximal"])
def test_a_huge_answer_is_condensed(mine, target):
    assert list(mine([range(40)] * 2, min_count=2, target=target)) == [(tuple(range(40)), 2)]


def test_thresholds_are_exact(mine):
    assert ("a", "b") in mine([["a", "b"]] * 7 + [["c"]] * 93, min_support=0.07)


@pytest.mark.parametrize("sequences", [[], [[]], [[], [[]]], [["a"], ["b"]]])
def test_nothing_is_frequent(mine, sequences):
    found = mine(sequences, min_count=2)
    assert (list(found), found.top(3), found.sample(3), found.spectrum()) == ([], [], [], {})
    assert list(found.to_pandas().columns) == ["sequence", "count", "support"]


def test_the_memory_budget(mine):
    with pytest.raises(LimitError, match="memory budget"):
        mine(random_sequences(3, 20, 40, 6), min_count=2, max_memory="400KB")


def test_a_realization_of_ones_own():
    class Runs(fiwa.Realization):
        """Only patterns that repeat one item. Its states say nothing about which."""

        def __init__(self, sequences):
            self.alphabet, self.tallies = sequences.items, list(map(Counter, sequences))

        def start(self):
            return []

        def step(self, state, letter):
            return [*state, letter]

        def letters(self, node):
            return node.word[:1] or self.alphabet

        def coefficient(self, state):
            return sum(not state or tally[state[0]] >= len(state) for tally in self.tallies)

    found = mine_sequences(SequenceDataset.from_words("abab aab"), min_count=2, algorithm=Runs)
    assert list(found) == [(("a",), 2), (("a", "a"), 2), (("b",), 2)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one threshold"),
        ({"min_support": 2.0}, "at most 1"),
        ({"top_k": 3, "target": "maximal"}, "depends on the threshold"),
        ({"min_count": 1, "max_gap": 0}, "pass 1 for adjacent"),
        ({"min_count": 1, "min_gap": 3, "max_gap": 2}, "leaves no gap"),
        ({"min_count": 1, "algorithm": "eclat"}, "prefixspan, spade, auto"),
        ({"min_count": 1, "target": "rare"}, "target must be"),
        ({"min_count": 1, "threads": 0}, "threads must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(FiwaError, match=message):
        mine_sequences(HAN, **options)


def test_a_small_job_does_not_load_numba():
    code = (
        "import sys, fiwa; list(fiwa.mine_sequences([list('abcab')] * 9, min_count=2));"
        "list(fiwa.mine_trees(['a(b, c)'], min_count=1)); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize(
    ("name", "min_count", "answer"),
    [
        ("SIGN", 146, 9718),
        ("SIGN", 73, 110417),
        ("LEVIATHAN", 117, 33387),
        ("BMS1_spmf", 48, 10286),
    ],
)
def test_public_data(data, name, min_count, answer):
    found = mine_sequences(data / "sequences" / f"{name}.txt", min_count=min_count)
    assert found.count() == len(found.to_dict()) == answer


@pytest.mark.parametrize("target", ["closed", "maximal"])
@pytest.mark.parametrize("seed", range(4))
def test_targets_over_many_items(target, seed):
    draw = random.Random(seed)
    events = [draw.sample(range(30), draw.randint(1, 2)) for _ in range(6)]
    sequences = [[tuple(sorted(e)) for e in events if draw.random() < 0.9] for _ in range(3)]
    found = mine_sequences(sequences, min_count=2, target=target, algorithm="prefixspan")
    assert found.to_dict() == brute.patterns(sequences, 2, target)


def test_an_algorithm_or_weights_of_the_wrong_kind():
    with pytest.raises(FiwaError, match="must give a Realization, not a list"):
        mine_sequences([[1, 2]], min_count=1, algorithm=list)
    for weights in (3, {0: 5}):
        with pytest.raises(FiwaError, match="one for each sequence"):
            fiwa.sequence_polynomial([[1]], weights=weights)
