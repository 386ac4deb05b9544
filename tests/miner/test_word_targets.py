"""The compiled targets of sequences, trees and graphs: against plain Python, and known answers.

Each kind's own tests hold plain Python to brute force. The data here is larger, and its
transactions are variations of one another, which is what makes a search prune and share.
"""

from fractions import Fraction
from itertools import accumulate
from random import Random

import pytest

import fiwa
from fiwa import Graph, mine_graphs, mine_sequences, mine_trees
from mining.engines.words import driver, worker
from mining.weights import effort
from tests.trees.test_mining import random_tree

TARGETS = ["closed", "maximal", "generators"]


def sequences(draw):
    widest = draw.choice([1, 1, 2, 3])
    items = range(draw.randint(widest, 5))

    def element():
        return draw.sample(items, draw.randint(1, widest)) if widest > 1 else draw.choice(items)

    model = [element() for _ in range(draw.randint(2, 9 if widest == 1 else 4))]
    data = [
        [e if draw.random() < 0.75 else element() for e in model if draw.random() < 0.85]
        for _ in range(draw.randint(1, 5))
    ]
    times = [list(accumulate(draw.randint(0, 2) for _ in each)) for each in data]
    least = {"min_gap": 2, "min_time_gap": 1}
    limits = {name: gap for name, gap in least.items() if draw.random() < 0.2}
    steps, ticks = limits.get("min_gap", 1), limits.get("min_time_gap", 0)
    for name, low, spread in (
        ("max_gap", steps, 2),
        ("max_time_gap", ticks, 4),
        ("max_span", ticks, 6),
    ):
        if draw.random() < 0.3:
            limits[name] = low + draw.randint(0, spread)
    return mine_sequences, fiwa.SequenceDataset(data, times=times), limits


def many_sequences(draw):
    """More than a mask has bits, so that tables start below the root. Few repeat an item."""
    model, repeats = range(draw.randint(4, 8)), draw.choice([0, 0.05, 0.5])
    data = []
    for _ in range(draw.randint(60, 110)):
        items = sorted(model, key=lambda item: item + draw.gauss(0, 0.6))
        while draw.random() < repeats:
            items.insert(draw.randrange(len(items)), draw.choice(model))
        data.append([item for item in items if draw.random() < 0.7])
    return mine_sequences, data, {"min_count": draw.choice([1, 2, 5, 12])}


def trees(draw):
    data = [random_tree(draw, 7, draw.randint(1, 2)) for _ in range(draw.randint(1, 5))]
    return mine_trees, data + data[: draw.randint(0, 2)], {"embedded": draw.random() < 0.4}


def graphs(draw):
    nodes = draw.choices(range(draw.randint(1, 3)), k=draw.randint(3, 7))
    directed, has_loops, links = draw.random() < 0.3, draw.random() < 0.2, draw.randint(1, 2)

    def edge():
        ends = (draw.choices if has_loops else draw.sample)(range(len(nodes)), k=2)
        return *(ends if directed else sorted(ends)), draw.randrange(links)

    model = [edge() for _ in range(draw.randint(2, 6))]
    edges = ({e if draw.random() < 0.75 else edge() for e in model} for _ in range(3))
    return mine_graphs, [Graph(nodes, sorted(each), directed=directed) for each in edges], {}


def check(kind, seed, patch, *, weighted=False):
    """One random question, with random threads, slices and room, for every target."""
    draw = Random(seed)
    mine, data, asked = kind(draw)
    asked = {"min_count": draw.randint(1, 3)} | asked
    asked |= {"min_len": draw.choice([None, None, None, 2])}
    asked |= {"max_len": draw.choice([None, None, None, 2, 4])}
    if weighted:
        weights = draw.choices(range(4), k=len(data))
        asked |= {"semiring": fiwa.COUNTING, "weights": weights, "frequent": lambda c: c >= 3}
    patch.setattr(driver, "SLICE", draw.choice([2**23, 2**23, 300]))
    patch.setattr(worker, "FIRST_RIVALS", draw.choice([1, 256]))
    patch.setattr(worker, "FIRST_LOG", 2**12)
    for target in ["all", *TARGETS]:
        k = draw.randint(1, 12) if target == "all" or draw.random() < 0.25 else None
        options = asked | {"target": target, "top_k": k, "threads": draw.choice([1, 1, 3])}
        plain, compiled = (mine(data, algorithm=x, **options) for x in ("plain", "compiled"))
        assert list(compiled) == list(plain), (seed, options)
        assert compiled.to_polynomial() == plain.to_polynomial(), (seed, options)
        assert compiled.min_count == plain.min_count, (seed, options)


@pytest.mark.parametrize(
    ("kind", "cases"), [(sequences, 150), (many_sequences, 12), (trees, 60), (graphs, 40)]
)
def test_compiled_equals_plain(monkeypatch, kind, cases):
    for seed in range(cases):
        check(kind, seed, monkeypatch)


@pytest.mark.parametrize("kind", [trees, graphs])
def test_compiled_equals_plain_in_a_semiring(monkeypatch, kind):
    for seed in range(25):
        check(kind, seed, monkeypatch, weighted=True)


@pytest.mark.parametrize("target", ["closed", "maximal"])
def test_equal_states_are_shared_only_if_no_rival_tells_them_apart(target):
    """After a and b the states are equal. But xa is frequent, and rules out a's branch in part."""
    tail = [n for pair in range(0, 12, 2) for n in (pair, pair + 1)]
    swapped = [n ^ 1 for n in tail]
    for x, a, b in (20, 21, 22), (22, 21, 20):
        data = [[x, a, b, 30, *tail], [b, x, a, 30, *swapped], [a, b, 30, 99], [b, a, 30, 98]]
        found = [
            mine_sequences(data, min_count=2, target=target, algorithm=name, threads=1)
            for name in ("plain", "compiled")
        ]
        assert list(found[0]) == list(found[1])


@pytest.mark.parametrize("target", ["closed", "maximal"])
def test_a_rival_that_a_full_table_has_dropped_is_found_by_a_poll(target):
    """The items of a fill the table of x, and only those of b rule xy out."""
    a, b, x, y = range(300), range(300, 600), 600, 601
    found = mine_sequences([[*a, *b, x, y], [*a, x], [*b, x, y], [x]], min_count=2, target=target)
    assert dict(found) == {(*a, x): 2, (*b, x, y): 2} | ({(x,): 4} if target == "closed" else {})


@pytest.mark.parametrize("target", ["all", "closed"])
def test_a_graph_with_more_nodes_than_a_mask_has_bits(target):
    """A path of 70 nodes, which at its far end has a ring, and two leaves that hang alike."""
    nodes = [*range(70), 70, 70]
    edges = [*((n, n + 1) for n in range(69)), (67, 69), (66, 70), (66, 71), (2, 68)]
    data = [Graph(nodes, edges), Graph(nodes, edges[:-1])]
    plain, compiled = (
        mine_graphs(data, min_count=2, target=target, algorithm=x) for x in ("plain", "compiled")
    )
    assert compiled.to_polynomial() == plain.to_polynomial()


def test_an_edge_of_a_ring_prunes_nothing():
    """Every a -- b has an edge from a to a c, but in one graph the path from b needs that c."""
    ring = Graph("abdc", [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 3, 0)])
    path = Graph("abdcc", [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 4, 0)])
    found = mine_graphs([ring, path], min_count=2, target="closed", algorithm="compiled")
    assert Graph("abdc", [(0, 1, 1), (1, 2, 1), (2, 3, 1)]) in found
    assert found.count() == 2


@pytest.mark.parametrize(
    ("limits", "weights"),
    [({}, None), ({"max_len": 25}, None), ({"max_gap": 2}, None), ({}, [Fraction(1, 3)] * 3)],
)
def test_the_parts_of_a_long_sequence_are_not_listed(limits, weights):
    data = [range(50), range(50), [99]]
    asked = limits | {"min_count": 2, "weights": weights, "semiring": weights and fiwa.RATIONAL}
    # Under the gap, a closed pattern goes from 0 to 49 by steps of 1 and 2: a Fibonacci number.
    closed = 12_586_269_025 if "max_gap" in limits else 0 if limits else 1
    counts = [mine_sequences(data, target=target, **asked).count() for target in TARGETS]
    assert counts == [closed, closed, 50]


@pytest.mark.parametrize(("kind", "cases"), [(sequences, 60), (trees, 30)])
def test_plain_weights_are_sifted_by_compiled_code(monkeypatch, kind, cases):
    monkeypatch.setattr(effort, "PLAIN_TERMS", -1)
    for seed in range(cases):
        mine, data, asked = kind(Random(seed))
        asked |= {"semiring": fiwa.RATIONAL, "weights": [Fraction(1, 3)] * len(data)}
        asked |= {"frequent": lambda c: c > Fraction(1, 2)}
        for target in TARGETS:
            plain = mine(data, target=target, algorithm="plain", **asked)
            assert list(mine(data, target=target, **asked)) == list(plain), (seed, target)


def test_the_best_closed_part_of_a_long_sequence():
    found = mine_sequences([range(50)] * 2, semiring=fiwa.COUNTING, top_k=1, target="closed")
    assert list(found) == [(tuple(range(50)), 2)]


def test_very_many_closed_sequences_stay_compressed():
    data = [range(80), [n ^ 1 for n in range(80)]]
    assert mine_sequences(data, min_count=2, target="closed").count() == 2**40


def test_the_parts_of_a_large_star_are_not_listed():
    star = Graph(range(31), [(0, leaf) for leaf in range(1, 31)])
    assert list(mine_graphs([star] * 2, min_count=2, target="closed")) == [(star, 2)]


@pytest.mark.parametrize(
    ("name", "min_count", "target", "number", "total"),
    [
        ("sequences/BMS1_spmf.txt", 36, "closed", 64_762, 2_936_194),
        ("sequences/BMS1_spmf.txt", 30, "closed", 127_131, 4_978_382),
        ("sequences/SIGN.txt", 73, "closed", 109_743, 11_115_511),
        ("sequences/LEVIATHAN.txt", 117, "closed", 32_655, None),
        ("sequences/LEVIATHAN.txt", 117, "maximal", 17_124, None),
        ("trees/cslogs_us304.asc", 10, "closed", 8_149, None),
        ("trees/cslogs_us304.asc", 10, "maximal", 1_352, None),
        ("graphs/Compound_422", 26, "all", 111_611, 3_758_889),
        ("graphs/Compound_422", 26, "closed", 1_326, 75_550),
        ("graphs/Chemical_340", 17, "closed", 975, 39_051),
    ],
)
def test_public_data(data, name, min_count, target, number, total):
    mine = getattr(fiwa, f"mine_{name.partition('/')[0]}")
    counts = mine(data / name, min_count=min_count, target=target).to_arrays().counts
    assert len(counts) == number
    assert total in (None, counts.sum())
