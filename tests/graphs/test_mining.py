"""Frequent subgraphs against brute force, and against the known answers on public data."""

import math

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, FiwaError, Graph, LimitError, mine_graphs, read_graphs
from tests.graphs import brute

ALGORITHMS = ["plain", "compiled"]
MOLECULES = ["C#1 -- C -- N -- #1 -- O", "O -- C -- C -- N", "C -[2]- O"]


def words(found):
    return [(graph.word, count) for graph, count in found]


@given(
    brute.datasets(most=5), st.integers(1, 2), st.sampled_from([(0, 99), (0, 99), (0, 2), (2, 4)])
)
def test_every_target_equals_brute_force(data, min_count, lengths):
    least, most = lengths
    for target, answer in brute.answers(data, min_count).items():
        expected = [(graph, count) for graph, count in answer if least <= len(graph) <= most]
        for algorithm in ALGORITHMS:
            asked = {"target": target, "min_len": least, "max_len": most, "algorithm": algorithm}
            found = mine_graphs(data, min_count=min_count, **asked)
            assert found.count() == len(expected)
            assert dict(words(found)) == dict(words(expected))


@settings(max_examples=25)
@given(brute.datasets(most=9), st.integers(1, 3))
def test_compiled_equals_plain_in_the_same_order(data, threads):
    plain, compiled = (
        mine_graphs(data, min_count=1, algorithm=name, threads=threads) for name in ALGORITHMS
    )
    assert words(compiled) == words(plain)


@pytest.mark.parametrize(("nodes", "known"), [(5, 30), (7, 995)])
def test_a_clique_holds_every_connected_graph(nodes, known):
    atlas = [g for g in nx.graph_atlas_g() if 1 < len(g) <= nodes and nx.is_connected(g)]
    assert mine_graphs([nx.complete_graph(nodes)], min_count=1).count() == len(atlas) == known


def test_a_directed_clique_holds_every_connected_digraph():
    """There are 2, 13, 199 and 9,364 on two to five nodes."""
    assert mine_graphs([nx.complete_graph(5, nx.DiGraph)], min_count=1).count() == 9_578


@given(brute.datasets(), st.data())
def test_support_of_any_graph(data, draw):
    closed = mine_graphs(data, min_count=1, target="closed", max_len=2)
    directed = data[0].directed
    for graph, net, _ in brute.subgraphs([draw.draw(brute.graphs(directed, most=4))]):
        expected = sum(brute.holds(brute.network(other), net) for other in data)
        assert closed.support(graph.to_networkx()) == expected


@given(brute.datasets(), st.sampled_from(["a", "b"]))
def test_filter_and_evaluate_ask_about_the_labels_of_nodes(data, label):
    found, prices = mine_graphs(data, min_count=1), {"a": 2, "b": 3}
    assert words(found.filter(containing=label)) == words(t for t in found if label in t[0].nodes)
    kept = found.filter(excluding=label)
    assert words(kept) == words(t for t in found if label not in t[0].nodes)
    for result in (found, kept, found.filter(containing=label, min_len=2)):
        total = sum(math.prod(map(prices.get, graph.nodes)) for graph, _ in result)
        assert result.evaluate(COUNTING, prices) == total


@given(brute.datasets(), st.integers(1, 9))
def test_top_k(data, k):
    assert mine_graphs(data, top_k=k).top(k) == mine_graphs(data, min_count=1).top(k)


def test_the_methods_of_a_result():
    found = mine_graphs(MOLECULES, min_count=2)
    listed = "C -- C", "C -- N", "C -- O", "N -- C -- C", "O -- C -- C", "O -- C -- C -- N"
    assert found.to_dict() == dict.fromkeys(map(Graph.parse, listed), 2)
    assert "N -- C -- O" not in found
    assert Graph("NC", [(1, 0)]).to_networkx() in found
    assert found.spectrum() == {(1, 2): 3, (2, 2): 2, (3, 2): 1}
    assert dict(found.sample(6, seed=0)) == found.to_dict()
    assert list(found.to_pandas()) == ["graph", "count", "support"]
    assert found.to_polynomial().coefficient(Graph.parse("O -- C").word) == 2
    with pytest.raises(FiwaError, match="no weight for the item 'N'"):
        found.evaluate(COUNTING, {"C": 1, "O": 1})


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("C -> C", "the graphs are undirected"),
        ("C", "have an edge"),
        ("C -- C, N -- O", "must be connected"),
        ("C -- C, N", "must be connected"),
        (7, "expected a networkx graph"),
    ],
)
def test_what_cannot_be_a_pattern_is_not_given_a_count(pattern, message):
    with pytest.raises(FiwaError, match=message):
        mine_graphs(MOLECULES, min_count=2).support(pattern)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_leaves_of_a_star_are_not_permuted(algorithm):
    stars = mine_graphs([nx.star_graph(30)], min_count=1, algorithm=algorithm, max_memory="8MB")
    assert stars.count() == 30
    assert nx.star_graph(25) in stars


def test_a_hub_whose_neighbours_all_differ():
    star = Graph(range(20_000), [(0, leaf) for leaf in range(1, 20_000)])
    assert mine_graphs([star], min_count=1, max_len=1).count() == 19_999


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_embeddings_count_against_the_budget(algorithm):
    with pytest.raises(LimitError, match="memory budget of 4 MB"):
        mine_graphs([nx.complete_graph(12)], min_count=1, algorithm=algorithm, max_memory="4MB")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("data", [[], [nx.Graph()], ["a, b"], ["a -- b", "a -- c"]])
def test_nothing_is_frequent(data, algorithm):
    assert list(mine_graphs(data, min_count=2, algorithm=algorithm, target="closed")) == []


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("Chemical_340", {68: (190, 21_299), 34: (844, 52_309), 17: (3_608, 112_052)}),
        ("Compound_422", {84: (932, 98_657), 42: (15_966, 941_438), 34: (24_402, 1_242_206)}),
        ("MUTAG", {94: (74, 11_659), 56: (638, 48_495), 38: (4_751, 218_967)}),
    ],
)
def test_public_data(data, name, answers):
    graphs = read_graphs(data / "graphs" / name)
    for min_count, answer in answers.items():
        counts = [count for _, count in mine_graphs(graphs, min_count=min_count)]
        assert (len(counts), sum(counts)) == answer


def test_maximal_molecules_by_the_matcher(data):
    graphs = read_graphs(data / "graphs" / "MUTAG")
    nets = {graph: brute.network(graph) for graph, _ in mine_graphs(graphs, min_count=94)}
    expected = {
        graph
        for graph, net in nets.items()
        if not any(len(other) == len(graph) + 1 and brute.holds(nets[other], net) for other in nets)
    }
    assert mine_graphs(graphs, min_count=94, target="maximal").to_dict().keys() == expected


def test_closed_fragments_are_counted_in_each_class_of_mutag(data):
    mutag = read_graphs(data / "graphs" / "MUTAG")
    pairs = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.COUNTING)
    sides = [(1, 0) if graph.class_label == 1 else (0, 1) for graph in mutag]
    found = mine_graphs(mutag, min_count=19, target="closed", semiring=pairs, weights=sides)
    ranked = found.top(found.count(), key=lambda n: n[0] / 125 - n[1] / 63)
    assert [(len(g), n) for g, n in (ranked[0], ranked[-1])] == [(9, (72, 5)), (4, (8, 11))]
    assert ranked[0][0] == Graph([0] * 10, [(n, n + 1, 0) for n in range(9)])
    for fragment, counts in ranked[0], ranked[-1]:
        net = brute.network(fragment)
        classes = [graph.class_label for graph in mutag if brute.holds(brute.network(graph), net)]
        assert counts == (classes.count(1), classes.count(-1))


def test_compiled_code_marks_the_holders_in_every_graph():
    """The search gives a node up by how many graphs are left, so it must know of them all."""
    graphs = [Graph("abcd"[: 2 + n % 3], [(i, i + 1) for i in range(1 + n % 3)]) for n in range(9)]
    found = mine_graphs(graphs, min_count=1, algorithm="compiled")
    nets = [brute.network(graph) for graph in graphs]
    expected = [[brute.holds(net, brute.network(part)) for part, _ in found] for net in nets]
    assert found.transform(graphs).toarray().tolist() == expected
