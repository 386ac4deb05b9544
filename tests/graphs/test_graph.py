"""`Graph`: equality, words, text, networkx and drawings."""

import pickle
from itertools import combinations, product
from random import Random
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import FiwaError, Graph, LimitError
from mining.kinds.graphs import effort
from tests.graphs import brute

GRAPHS = st.booleans().flatmap(lambda directed: brute.graphs(directed, most=8))
LABELS = st.none() | st.integers(-2, 2) | st.text("a1-<>[]#*,'\"\\ \n", max_size=3)


def shuffled(graph, random):
    places = random.sample(range(len(graph.nodes)), len(graph.nodes))
    number = {node: n for n, node in enumerate(places)}
    edges = [(number[u], number[v], label) for u, v, label in graph.edges]
    random.shuffle(edges)
    return Graph([graph.nodes[n] for n in places], edges, directed=graph.directed)


@given(GRAPHS, st.randoms())
def test_the_numbers_of_the_nodes_mean_nothing(graph, random):
    other = shuffled(graph, random)
    assert (graph, hash(graph)) == (other, hash(other))
    if graph.edges and nx.is_weakly_connected(brute.network(graph)):
        assert graph.word == other.word
        assert len(graph.word) == len(graph.edges)


@settings(max_examples=20)
@given(brute.datasets(most=4))
def test_graphs_are_equal_only_if_isomorphic(data):
    parts = data + [part for part, _, _ in brute.subgraphs(data)]
    for x in parts[:8]:
        for y in parts:
            assert (x == y) == brute.isomorphic(brute.network(x), brute.network(y))


def test_graphs_that_look_alike_from_every_node():
    ring, triangles = nx.cycle_graph(6), nx.disjoint_union(*[nx.cycle_graph(3)] * 2)
    assert Graph.from_networkx(ring) != Graph.from_networkx(triangles)
    assert Graph.parse("a#1 -> b -> #1") != Graph.parse("a -- b")


def test_a_large_symmetric_graph_is_compared_without_its_word():
    tree = nx.balanced_tree(3, 4)
    other = nx.Graph(list(tree.edges)[::-1])
    assert len({Graph.from_networkx(tree), Graph.from_networkx(other)}) == 1


def shape(network):
    return Graph.from_networkx(network, node_label=None, edge_label=None)


def on_a_torus(steps):
    """The graph on ℤ₄ × ℤ₄ with an edge for each step from each node."""
    nodes = product(range(4), repeat=2)
    return nx.Graph(((x, y), ((x + i) % 4, (y + j) % 4)) for x, y in nodes for i, j in steps)


def under_a_hub(parts):
    network = nx.disjoint_union_all(parts)
    network.add_edges_from([("hub", node) for node in network])
    return shape(network)


@pytest.mark.parametrize(("degree", "size"), [(2, 9), (3, 8), (3, 10), (4, 8)])
def test_small_regular_graphs_compare_as_in_networkx(degree, size):
    networks = [nx.random_regular_graph(degree, size, seed=seed) for seed in range(12)]
    answers = {(shape(x) == shape(y), nx.is_isomorphic(x, y)) for x, y in combinations(networks, 2)}
    assert answers == {(True, True), (False, False)}


@pytest.mark.parametrize("size", [200, 3000])
def test_large_regular_graphs(size):
    x, y = (nx.random_regular_graph(3, size, seed=seed) for seed in (1, 3))
    assert sum(nx.triangles(x).values()) != sum(nx.triangles(y).values())
    assert shape(x) == shuffled(shape(x), Random(0))
    assert shape(x) != shape(y)


def test_many_strongly_regular_parts():
    rook = on_a_torus([(0, 1), (0, 2), (1, 0), (2, 0)])
    shrikhande = on_a_torus([(0, 1), (1, 0), (1, 1)])
    graph = under_a_hub([rook, shrikhande] * 10)
    assert graph == shuffled(graph, Random(0))
    assert graph != under_a_hub([rook, shrikhande] * 9 + [rook, rook])


@pytest.mark.parametrize(
    "network", [nx.complete_graph(20), nx.complete_bipartite_graph(9, 12), nx.balanced_tree(3, 3)]
)
def test_the_word_of_a_very_symmetric_graph(network):
    graph = shape(network)
    assert graph.word == shuffled(graph, Random(0)).word
    assert Graph(graph.nodes, [letter[:2] for letter in graph.word]) == graph


def test_a_search_that_takes_too_long_stops(monkeypatch):
    monkeypatch.setattr(effort, "STEPS", 10_000)
    monkeypatch.setattr(effort, "STEPS_PER_ARC", 0)
    x, y = (shape(nx.random_regular_graph(3, 200, seed=seed)) for seed in (1, 3))
    with pytest.raises(LimitError, match=r"comparing two graphs .* 10,000 steps"):
        assert x != y
    with pytest.raises(LimitError, match="finding the word"):
        assert x.word


def test_labels_with_no_order_of_their_own():
    x, y = object(), object()
    assert Graph([x, y], [(0, 1)]).word == Graph([y, x], [(0, 1)]).word


@settings(max_examples=100)
@given(GRAPHS, st.lists(LABELS, min_size=4, max_size=4, unique=True))
def test_round_trips(graph, labels):
    name = dict(zip("abxy", labels, strict=True))
    edges = [(u, v, name[label]) for u, v, label in graph.edges]
    graph = Graph(map(name.get, graph.nodes), edges, directed=graph.directed, class_label=1)
    assert Graph.parse(str(graph)) == graph
    networkx = Graph.from_networkx(graph.to_networkx())
    for copy in (eval(repr(graph)), networkx, pickle.loads(pickle.dumps(graph))):
        assert (copy, copy.class_label, copy.directed) == (graph, 1, graph.directed)


def test_text():
    for text in ("a#1 -- b -[-1]- * -- #1, 'x y'", "a -> b#1 <-[x]- c, #1 -> #1", ""):
        assert str(Graph.parse(text)) == text
    assert Graph.parse("a--b-[1]-2") == Graph(["a", "b", 2], [(0, 1), (1, 2, 1)])
    assert Graph.parse("a<-b-->c") == Graph("abc", [(1, 0), (1, 2)], directed=True)


@pytest.mark.parametrize(
    ("text", "kind"),
    [("a -- b", nx.Graph), ("a#1 -> b -> #1", nx.DiGraph), ("a#1 -- b -[2]- #1", nx.MultiGraph)],
)
def test_to_networkx(text, kind):
    graph = Graph.parse(text).to_networkx()
    assert type(graph) is kind
    assert dict(graph.nodes(data="label")) == {0: "a", 1: "b"}
    assert graph.size() == len(Graph.parse(text))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph("ab", [(0, 2)]), "not an edge"),
        (lambda: Graph("ab", [("a", "b")]), "not an edge"),
        (lambda: Graph("ab", [0, 1]), "not an edge"),
        (lambda: Graph("ab", [(0, 1), (0, 1)]), "from 0 to 1 is given twice"),
        (lambda: Graph([[1]]), "cannot be a label"),
        (lambda: Graph("ab", [(0, 1, float("nan"))]), "missing value"),
        (lambda: Graph({0: "a"}), "a list of labels"),
        (lambda: Graph(nx.path_graph(2)), "use Graph.from_networkx"),
        (lambda: Graph.from_networkx(nx.MultiGraph(["pq", "qp"])), "'p' to 'q' is given twice"),
        (lambda: Graph.parse("a -- #1"), "a tag that was given before at column 6"),
        (lambda: Graph.parse("a#1 -- b#1"), "column 8"),
        (lambda: Graph.parse("a -- b -> c"), "-- on every edge"),
        (lambda: Graph.parse("a <-> b"), "column 3"),
        (lambda: Graph.parse("a b"), "an edge or a comma"),
        (lambda: Graph.parse("a --"), "expected a label"),
    ],
)
def test_what_is_not_a_graph(make, message):
    with pytest.raises(FiwaError, match=message):
        make()


def test_a_drawing_has_the_labels_and_the_arrows():
    labels = ["z", 'a "<b>" & \\N']
    for directed in (False, True):
        svg = ElementTree.fromstring(Graph(labels, [(0, 1, 7)], directed=directed)._repr_svg_())
        assert {text.text for text in svg.findall(".//{*}text")} == {*labels, "7"}
        assert len(svg.findall(".//{*}g[@class='edge']/{*}polygon")) == directed
