"""Discover-FI over every realization, against brute force."""

import time
import tracemalloc
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from mining.data.alphabet import Words
from mining.discover import search
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from tests.oracles import EXAMPLE, brute_force, datasets, subsets

COUNTING_ALGORITHMS = ["polynomial", "wafi", "apriori", "eclat", "fpgrowth", "declat", "bottleneck"]
TARGETS = ["all", "closed", "maximal", "generators"]

orders = st.sampled_from(["given", "sorted", "frequency"]) | st.permutations("abcdefg")
thresholds = st.integers(1, 4)


@pytest.mark.parametrize("algorithm", COUNTING_ALGORITHMS)
@given(datasets, thresholds, orders, st.sampled_from(["depth", "breadth"]))
def test_discover_fi_equals_brute_force(algorithm, rows, min_count, order, traversal):
    realization = fiwa.realize(rows, algorithm, order=order)
    support = realization.support
    found = list(
        fiwa.discover_fi(realization, lambda k: support(k) >= min_count, traversal=traversal)
    )
    assert {frozenset(word): support(k) for word, k in found} == brute_force(rows, min_count)
    assert len(found) == len(brute_force(rows, min_count))
    assert all(list(word) == sorted(word, key=realization.alphabet.index) for word, _ in found)
    if traversal == "breadth":
        assert [len(word) for word, _ in found] == sorted(len(word) for word, _ in found)


@pytest.mark.parametrize("algorithm", [*COUNTING_ALGORITHMS, "auto"])
@given(datasets, thresholds, orders, st.none() | st.integers(1, 3))
def test_every_target_equals_brute_force(algorithm, rows, min_count, order, max_len):
    for target in TARGETS:
        expected = brute_force(rows, min_count, target)
        options = {"target": target, "order": order, "max_len": max_len}
        found = fiwa.mine(rows, min_count=min_count, algorithm=algorithm, **options)
        assert found.to_dict() == {x: n for x, n in expected.items() if len(x) <= (max_len or 7)}
        assert found.count() == len(found.to_dict())


@given(datasets, orders)
def test_boolean_gives_the_range(rows, order):
    found = dict(fiwa.discover_fi(fiwa.realize(rows, "boolean", order=order), bool))
    assert {frozenset(word) for word in found} == brute_force(rows, 1).keys()
    assert all(coefficient is True for coefficient in found.values())
    for target in ("all", "maximal"):
        mined = fiwa.mine(rows, min_count=1, algorithm="boolean", order=order, target=target)
        assert mined.to_dict() == dict.fromkeys(brute_force(rows, 1, target), 1)


@pytest.mark.parametrize("options", [{"min_count": 2}, {"min_count": 1, "target": "closed"}])
def test_boolean_refuses_what_needs_supports(options):
    with pytest.raises(fiwa.FiwaError, match="whether an itemset occurs"):
        fiwa.mine([["a"], ["a"]], algorithm="boolean", **options)


@pytest.mark.parametrize("algorithm", COUNTING_ALGORITHMS)
@given(datasets)
def test_single_steps_give_every_coefficient(algorithm, rows):
    realization = fiwa.realize(rows, algorithm)
    supports = brute_force(rows, 1)
    for itemset in subsets(realization.alphabet[:5]):
        state = realization.start()
        for letter in sorted(itemset, reverse=algorithm == "fpgrowth"):
            state = realization.step(state, letter)
        assert realization.support(realization.coefficient(state)) == supports.get(itemset, 0)


@pytest.mark.parametrize("algorithm", [*COUNTING_ALGORITHMS, "boolean"])
def test_each_realization_computes_through_its_semiring(algorithm, monkeypatch):
    """With one operation of its semiring spoilt, the coefficients change."""
    words = Words(fiwa.Dataset.from_words(EXAMPLE))

    def coefficients():
        return dict(fiwa.discover_fi(REALIZATIONS[algorithm](words), lambda _: True))

    right, kind = coefficients(), type(REALIZATIONS[algorithm](words).semiring)
    if algorithm in ("eclat", "declat", "bottleneck"):
        monkeypatch.setattr(kind, "times", lambda self, x, y: x)
    else:
        monkeypatch.setattr(kind, "plus", lambda self, x, y: self.zero)
        monkeypatch.setattr(kind, "sum", fiwa.Semiring.sum)
    assert coefficients() != right


@pytest.mark.parametrize("algorithm", ["polynomial", "wafi"])
@given(datasets)
def test_any_semiring(algorithm, rows):
    costs = [7 * tid % 5 for tid in range(len(rows))]
    realization = fiwa.realize(rows, algorithm, semiring=fiwa.TROPICAL, weights=costs)
    cheapest = {
        itemset: min(cost for cost, row in zip(costs, rows, strict=True) if itemset <= set(row))
        for itemset in brute_force(rows, 1)
    }
    found = fiwa.discover_fi(realization, lambda cost: cost <= 2)
    assert {frozenset(w): k for w, k in found} == {x: k for x, k in cheapest.items() if k <= 2}


class Scan(fiwa.Realization):
    """A user's own realization, with only the methods that are required."""

    def __init__(self, data):
        self.rows, self.alphabet = [set(row) for row in data], sorted(data.items)

    def start(self):
        return self.rows

    def step(self, rows, item):
        return [row for row in rows if item in row]

    def coefficient(self, rows):
        return len(rows)


@given(datasets, thresholds, st.sampled_from(TARGETS))
def test_a_users_own_realization(rows, min_count, target):
    found = fiwa.mine(rows, min_count=min_count, algorithm=Scan, target=target)
    assert found.to_dict() == brute_force(rows, min_count, target)


def test_the_search_has_no_recursion_limit():
    realization = Scan(fiwa.Dataset([range(3000)]))
    realization.letters = lambda node: [len(node.word)]
    *_, (longest, _) = fiwa.discover_fi(realization, bool)
    assert longest == tuple(range(3000))


def test_wafi_holds_no_more_states_than_the_pwa_has():
    data = fiwa.generate_dense(60, num_items=12)
    realization, path = fiwa.realize(data, "wafi"), {}
    held = []
    for node, children in search(realization, lambda count: count >= 3):
        path = {depth: states for depth, states in path.items() if depth < len(node.word)}
        path[len(node.word)] = children[0].state.before if children else []
        held.append(Counter(id(state) for states in path.values() for state in states))
    assert 10 < max(map(len, held)) <= fiwa.prefixial_automaton(data).num_states
    assert max(max(counter.values(), default=0) for counter in held) == 1


def test_a_depth_first_search_lets_go_of_what_it_has_left():
    realization = fiwa.realize([range(14)], "wafi")
    tracemalloc.start()
    count = sum(1 for _ in fiwa.discover_fi(realization, bool))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 2**14 - 1
    assert peak < 20 * count


def test_polynomial_refuses_at_once_with_the_size():
    with pytest.raises(fiwa.LimitError, match=f"{2**40:,} terms"):
        fiwa.mine([range(40)], min_count=1, algorithm="polynomial")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "ecalt"}, "one of polynomial, wafi"),
        ({"algorithm": "eclat", "order": "ab"}, "order must be one of"),
        ({"algorithm": "eclat", "order": ["a"]}, "leaves out 'b'"),
        ({"algorithm": "eclat", "order": ["a", "b", "a"]}, "'a' is listed twice"),
        ({"algorithm": "eclat", "semiring": fiwa.TROPICAL}, "its own semiring"),
    ],
)
def test_realize_names_a_bad_option(options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.realize([["a", "b"]], **options)


def test_the_memory_budget_sees_large_states():
    """Few words, so that only what their states hold can pass the budget."""
    held = []

    class Heavy(Scan):
        def extensions(self, node):
            held.append(b"x" * 2**23)
            time.sleep(0.01)
            return super().extensions(node)

    rows = [[item for item in range(8) if item != missing] for missing in range(8)]
    with pytest.raises(fiwa.LimitError, match="memory budget of 64 MB"):
        fiwa.mine(rows, min_count=1, algorithm=Heavy, max_memory="64MB")
