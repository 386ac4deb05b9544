"""Counting, ranking, sampling and printing results whose patterns are very long."""

import random
from collections import Counter
from itertools import combinations, islice
from math import comb

import pytest

import fiwa
from fiwa_runtime import jit
from mining.options import Lengths
from mining.results.circuit import counting, ranking, sampling
from mining.results.circuit.structure import trie


def ranked(terms):
    return sorted(terms, key=lambda term: (-term[1], len(term[0]), term[0]))


def small_results(seed):
    """Results with free letters, with shared nodes and with gaps in their lengths."""
    draw = random.Random(seed)
    rows = [draw.sample(range(12), draw.randint(2, 9)) for _ in range(draw.randint(1, 7))]
    words = [draw.choices("abc", k=draw.randint(1, 8)) for _ in range(3)]
    least = draw.randint(0, 5)
    lengths = {"min_len": least or None, "max_len": draw.choice([None, least + 1, least + 3])}
    for target in ("all", "closed"):
        yield fiwa.mine(rows, min_count=1, target=target).filter(**lengths)
    yield fiwa.mine_sequences(words, min_count=1).filter(**lengths)


@pytest.mark.parametrize("compiled", [False, True])
def test_the_ways_for_long_patterns_agree_with_listing(monkeypatch, compiled):
    monkeypatch.setattr(jit, "worth_compiling", lambda steps: compiled)
    monkeypatch.setattr(ranking, "SPARE_LETTERS", 0)
    monkeypatch.setattr(counting, "WIDE", 0)
    for seed in range(25):
        for found in small_results(seed):
            terms = ranked(found)
            assert found.count() == len(terms)
            for k in (1, 4, len(terms) // 2):
                assert found.top(k) == terms[:k]
            assert ranked(found.sample(len(terms), seed=seed)) == terms


def test_the_numbering_without_lengths_names_each_pattern_once(monkeypatch):
    monkeypatch.setattr(jit, "worth_compiling", lambda steps: False)
    for module, name in ((counting, "WIDE"), (counting, "CAP"), (sampling, "MOST_CELLS")):
        monkeypatch.setattr(module, name, 0)
    for seed in range(25):
        for found in small_results(seed):
            assert ranked(found.sample(found.count(), seed=seed)) == ranked(found)


def test_a_seed_keeps_its_sample():
    found = fiwa.mine([range(70), range(5, 80)], min_count=1, min_len=3)
    assert [(len(x), sum(x)) for x, _ in found.sample(3, seed=1)] == [
        (32, 1309),
        (45, 1981),
        (43, 1708),
    ]


@pytest.mark.parametrize(("least", "most"), [(1, 1000), (500, 1000), (590, 600), (999, 999)])
def test_one_transaction_of_a_thousand_items(least, most):
    found = fiwa.mine([range(1000)], min_count=1, min_len=least, max_len=most)
    assert found.count() == sum(comb(1000, n) for n in range(least, most + 1))
    assert found.top(10) == [(x, 1) for x in islice(combinations(range(1000), least), 10)]
    drawn = dict(found.sample(10, seed=0))
    assert len(drawn) == 10
    assert all(least <= len(set(x)) == len(x) <= most for x in drawn)


def test_a_thousand_tied_itemsets_of_length_999():
    """Each has a path of its own, as in a result of closed or maximal itemsets."""
    rows = [(*range(n), *range(n + 1, 1000)) for n in range(1000)]
    circuit = trie(sorted((row, 1) for row in rows))
    top = ranking.most_frequent(circuit, Lengths(), 10, commuting=True)
    assert top == [(row, 1) for row in sorted(rows)[:10]]
    drawn = sampling.terms_numbered(circuit, Lengths(), [0, 500, 999])
    assert [tuple(x) for x, _ in drawn] == [sorted(rows)[n] for n in (0, 500, 999)]


def test_long_ties_in_overlapping_transactions():
    rows = [sorted(random.Random(n).sample(range(700), 590)) for n in range(4)]
    found = fiwa.mine(rows, min_count=1).filter(min_len=550)
    first = sorted(x for row in rows for x in islice(combinations(row, 550), 10))
    assert found.top(10) == [(x, 1) for x in first[:10]]
    drawn = [set(x) for x, _ in found.sample(40, seed=0)]
    holders = Counter(n for x in drawn for n, row in enumerate(rows) if x.issubset(row))
    assert (holders.total(), len(holders)) == (40, 4)


def test_two_sequences_of_twenty_thousand_equal_letters():
    found = fiwa.mine_sequences([["a"] * 20_000] * 2, min_count=2)
    assert found.count() == 20_000
    assert "20,000 sequences" in repr(found)
    longer = found.filter(min_len=10_001)
    assert str(longer).startswith("10,000 sequences")
    assert longer.top(2) == [(("a",) * 10_001, 2), (("a",) * 10_002, 2)]
    lengths = [len(x) - 1 for x, _ in found.sample(3, seed=0)]
    assert lengths == sampling.distinct_numbers(20_000, 3, 0)


def test_a_sample_of_very_many_long_sequences():
    found = fiwa.mine_sequences([["a", "b"] * 5000], min_count=1)
    drawn = dict(found.sample(3, seed=0))
    assert len(drawn) == 3
    assert all(x in found and len(x) > 5000 for x in drawn)
