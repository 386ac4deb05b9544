"""`top` with `max_overlap`, against the rule applied to a list of every pattern."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from mining.results import diverse
from tests.miner.kinds import KINDS, LABELS, holders_of

OVERLAPS = st.sampled_from([0, Fraction(1, 3), 0.5, 0.75, 0.99, 1])


def in_turn(ranked, holders, k, max_overlap):
    """The rule itself. `ranked` has the patterns from the best down."""
    taken = {}
    for pattern in ranked:
        own = set(holders[pattern])
        if all(Fraction(len(own & x), len(own | x)) <= max_overlap for x in taken.values()):
            taken[pattern] = own
    return list(taken)[:k]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("listed", [0, 10**9], ids=["merged", "listed"])
@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
@settings(max_examples=15)
@given(st.data(), st.integers(1, 8), OVERLAPS, st.sampled_from(["all", "all", "closed"]))
def test_it_is_the_rule(kind, listed, algorithm, source, k, max_overlap, target):
    data, options = source.draw(kind.data), {"target": target, "algorithm": algorithm}
    if algorithm == "plain" and source.draw(st.booleans()):
        weights = st.lists(st.integers(1, 3), min_size=len(data), max_size=len(data))
        factors = st.none() | st.fixed_dictionaries(dict.fromkeys(LABELS, st.integers(1, 2)))
        options |= {"weights": source.draw(weights), "item_weights": source.draw(factors)}
        options |= {"semiring": fiwa.COUNTING}
    found = kind.mine(data, min_count=1, **options, **kind.options)
    filters = [{}, {}, {"min_len": 2}, {"min_len": 3}, {"max_len": 2}, {"containing": "b"}]
    filters += [{"not_matching": found.filter(containing="a", max_len=2)}]
    found = found.filter(**source.draw(st.sampled_from(filters)))
    key = source.draw(st.sampled_from([None, lambda c: c % 2, lambda c: -c]))
    terms = sorted(found) if kind.mine is fiwa.mine else list(found)
    ranked = dict(sorted(terms, key=lambda x: (-(key or int)(x[1]), kind.length(x[0]))))
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"LISTED_PER_ARC": listed, "FIRST_BAND": 2, "BATCH": 3}.items():
            patch.setattr(diverse, name, value)
        top = found.top(k, key=key, max_overlap=max_overlap)
    assert top == [(x, ranked[x]) for x in in_turn(ranked, holders_of(kind, data), k, max_overlap)]


@pytest.mark.parametrize("mine", [fiwa.mine, fiwa.mine_sequences])
def test_it_does_not_list_the_result(mine):
    found = mine([list(range(50)), list(range(50)), list(range(25)), [*range(40, 70)]], min_count=1)
    assert found.count() > 2**50
    assert found.top(9, max_overlap=0.7) == [((0,), 3), ((40,), 3), ((25,), 2), ((50,), 1)]
    first, second = found.filter(min_len=20).top(2, max_overlap=0.7)
    assert (first, second) == ((tuple(range(20)), 3), ((*range(19), 25), 2))


def test_a_row_that_stands_for_several_transactions_counts_as_often():
    def taken(counts):
        data = fiwa.Dataset.from_arrays("ab", [0, 2, 3], [0, 1, 0], counts)
        return [x for x, _ in fiwa.mine(data, min_count=1).top(3, max_overlap=0.6)]

    assert taken([3, 2]) == [("a",), ("b",)]
    assert taken([10**12 + 1, 2 * 10**12 // 3]) == [("a",)]


def test_what_is_refused(tmp_path):
    found = fiwa.mine([["a"], ["b"]], min_count=1)
    assert found.top(0, max_overlap=0.5) == []
    for wrong in (-0.1, 50, "half"):
        with pytest.raises(fiwa.FiwaError, match="max_overlap"):
            found.top(2, max_overlap=wrong)
    found.save(tmp_path / "result")
    with pytest.raises(fiwa.FiwaError, match="needs the transactions"):
        fiwa.load(tmp_path / "result").top(2, max_overlap=0.5)


def test_mushroom(data):
    rows = fiwa.read(data / "fimi/mushroom.dat")
    top = fiwa.mine(rows, min_count=407).top(20, max_overlap=0.5)
    ranked = [x for x, _ in fiwa.mine(rows, min_count=top[-1][1]).top(10**5)]
    of_item = {item: set(rows.holders([item])) for item in rows.items}
    holders = {x: set.intersection(*map(of_item.get, x)) for x in ranked}
    assert [x for x, _ in top] == in_turn(ranked, holders, 20, 0.5)
