"""Figures 1 to 3, and the costs of building and merging PWAs."""

import pickle
import tracemalloc
from collections import Counter
from functools import reduce
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from automata.core.names import Bar
from automata.core.overlay import updated
from automata.pwa.paper import prefixial_automaton, subsequence_automaton
from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import BOOLEAN, COUNTING, Counting, Powerset
from series.itemsets import subsequence_polynomial

EXAMPLE = ["abde", "bce", "abde", "abce", "bcd", "abcde"]
datasets = st.lists(st.sets(st.sampled_from("abcde")).map(sorted), max_size=7)


def pwa(words, semiring=COUNTING, **options):
    return prefixial_automaton(((word, 1) for word in words), semiring, **options)


def spelled(weights):
    return {"".join(word): weight for word, weight in weights.items()}


def test_figure_1():
    automaton = pwa(EXAMPLE)
    assert (automaton.num_states, automaton.num_transitions) == (13, 12)
    assert automaton.initial == {(): 1}
    assert spelled(automaton.final) == {
        "": 6, "a": 4, "b": 2, "ab": 4, "bc": 2, "abc": 2, "abd": 2,
        "bcd": 1, "bce": 1, "abcd": 1, "abce": 1, "abde": 2, "abcde": 1,
    }  # fmt: skip
    assert all(q == (*p, a) and k == 1 for p, a, q, k in automaton.transitions)


def test_figure_2():
    x, y = pwa(["ab", "ac"]), pwa(["ac", "ad", "e"])
    merged = x.merge(y)
    assert (merged.num_states, merged.num_transitions) == (6, 5)
    assert spelled(merged.final) == {"": 5, "a": 4, "e": 1, "ab": 1, "ac": 2, "ad": 1}
    assert spelled(x.final) == {"": 2, "a": 2, "ab": 1, "ac": 1}
    assert spelled(y.final) == {"": 3, "a": 2, "e": 1, "ac": 1, "ad": 1}


def test_figure_3():
    def bar(barred, last=""):
        return Bar(tuple(barred), tuple(last))

    assert spelled(pwa(["abc", "ab"]).final) == {"": 2, "a": 2, "ab": 2, "abc": 1}
    extended = subsequence_automaton([("abc", 1), ("ab", 1)], COUNTING)
    assert (extended.num_states, extended.num_transitions) == (7, 9)
    assert extended.initial == {bar(""): 1}
    assert extended.final == {bar(""): 2, bar("", "a"): 2, bar("a", "b"): 2, bar("ab", "c"): 1}
    assert set(extended.transitions) == {
        transition
        for u, a in [("", "a"), ("a", "b"), ("ab", "c")]
        for transition in [
            (bar(u), a, bar(u + a), 1),
            (bar(u), None, bar(u + a), 1),
            (bar(u), a, bar(u, a), 1),
        ]
    }


@given(datasets)
def test_the_pwa_counts_prefixes(dataset):
    prefixes = Counter(tuple(t[:n]) for t in dataset for n in range(len(t) + 1))
    automaton = pwa(dataset)
    assert dict(iter(automaton.to_polynomial())) == prefixes
    assert all(automaton.weight(word) == count for word, count in prefixes.items())
    assert automaton.weight("ba") == 0


@given(datasets)
def test_the_extended_automaton_gives_supports_and_tidsets(dataset):
    tidsets = Powerset(range(len(dataset)))
    counting = subsequence_automaton(((t, 1) for t in dataset), COUNTING)
    vertical = subsequence_automaton(((t, frozenset([i])) for i, t in enumerate(dataset)), tidsets)
    for word in (w for n in range(6) for w in combinations("abcde", n)):
        tids = {i for i, t in enumerate(dataset) if set(word) <= set(t)}
        assert (counting.weight(word), vertical.weight(word)) == (len(tids), tids)
    assert counting.weight("ba") == 0


@given(st.lists(datasets, min_size=1, max_size=4))
def test_every_construction_gives_the_same_automaton(parts):
    dataset = [t for part in parts for t in part]
    first, *others = map(pwa, parts)
    one_by_one = reduce(lambda automaton, t: automaton.add(t[::-1] + t), dataset, pwa([]))
    for automaton in (first.merge(*others), one_by_one):
        assert automaton.transitions == pwa(dataset).transitions
        assert automaton.final == pwa(dataset).final


def test_a_transaction_is_put_in_the_automaton_s_order():
    automaton = pwa(["ca"], order="ca").add(["z", "a", "b", "c"], weight=5)
    assert (automaton.weight("ca"), automaton.weight("cabz")) == (6, 5)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda a: a.add("milk"), "collection of items"),
        (lambda a: a.add([["x"]]), "hashable"),
        (lambda a: a.add([None]), "None"),
        (lambda a: a.merge(pwa(["ba"], order="ba")), "order"),
        (lambda a: a.merge(prefixial_automaton([], BOOLEAN)), "different semirings"),
        (lambda a: a.merge(a.trim()), "only prefixial"),
    ],
)
def test_misuse_is_refused(misuse, message):
    with pytest.raises(FiwaError, match=message):
        misuse(pwa(["ab"]))


@pytest.fixture
def tally():
    """The counting semiring, and a list that gains an entry at each addition."""
    calls = []

    class Tally(Counting):
        def plus(self, x, y):
            calls.append(None)
            return x + y

    return Tally(), calls


def test_building_adds_at_most_once_for_each_item_and_transaction(tally):
    semiring, calls = tally
    words = list(combinations(range(12), 5))
    pwa(words, semiring)
    assert len(words) <= len(calls) <= 6 * len(words)


def test_merging_adds_once_for_each_common_state(tally):
    semiring, calls = tally
    large, small = pwa(combinations(range(12), 5), semiring), pwa([(0, 1, 99)], semiring)
    for left, right in [(large, small), (small, large)]:
        calls.clear()
        left.merge(right)
        assert len(calls) == 3


def test_merging_k_automata_costs_the_sum_of_their_sizes(tally):
    semiring, calls = tally
    parts = [pwa([word], semiring) for word in combinations(range(10), 4)]
    calls.clear()
    merged = parts[0].merge(*parts[1:])
    assert len(calls) <= 5 * len(parts)
    assert merged.weight([0]) == 84


def test_a_wide_state_is_not_copied():
    wide = pwa([("hub", item) for item in range(20_000)])  # Its dict alone takes over 500 kB.
    for item in range(0, 40_000, 40):
        wide = wide.merge(pwa([("hub", item)]))
    small = pwa([("hub", 7), ("hub", -1)])
    tracemalloc.start()
    results = [wide.merge(small), small.merge(wide)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20_000
    for merged in results:
        assert [merged.weight(("hub", item)) for item in (7, -1, 40, 41)] == [2, 1, 2, 1]
        assert merged.num_states == 2 + 20_000 + 500 + 1
    assert wide.weight(("hub", 7)) == 1


def test_an_overlay_is_a_dict_at_every_version():
    colliding = [n * (2**61 - 1) for n in range(1, 40)]
    versions = [(dict.fromkeys(range(100), 0),) * 2]
    for step, key in enumerate([*range(-300, 300, 3), *colliding, *"abc", 3, "a"]):
        overlay, plain = versions[-1]
        versions.append((updated(overlay, {key: step}), plain | {key: step}))
    for overlay, plain in versions:
        assert (dict(overlay), len(overlay), len(list(overlay))) == (plain, len(plain), len(plain))


def test_no_recursion_limit():
    word = range(5000)
    deep = pwa([word])
    merged = pickle.loads(pickle.dumps(deep.merge(deep).add(word)))
    assert (merged.weight(word), merged.num_states) == (3, 5001)
    assert subsequence_automaton([(word, 2)], COUNTING).weight([3, 4999]) == 2


def test_tidsets_are_added_up_in_linear_time():
    copied = Counter()

    class Copying(Powerset):
        def plus(self, x, y):
            return self.sum((x, y))

        def sum(self, weights):
            weights = list(weights)
            copied["tids"] += sum(map(len, weights))
            return super().sum(weights)

    n = 512
    tids, rows = Copying(range(n)), [((-1, row), frozenset({row})) for row in range(n)]
    pwa, singles = prefixial_automaton(rows, tids), [prefixial_automaton([r], tids) for r in rows]
    for work, copies in [
        (lambda: prefixial_automaton(rows, tids).weight([-1]), 2),
        (lambda: subsequence_polynomial(rows, tids).coefficient([-1]), 2),
        (pwa.total_weight, 3),
        (lambda: pwa.shortest_distance(backward=True)[()], 4),
        (lambda: pwa.mirror().total_weight(), 6),
        (lambda: singles[0].merge(*singles[1:]).weight([-1]), 2 * 9),  # By halves, 9 deep.
    ]:
        copied.clear()
        assert work() == tids.one
        assert copied["tids"] <= copies * n
