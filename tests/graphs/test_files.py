"""Reading graphs, and `fiwa graphs`."""

import io
import json
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner

from fiwa import FiwaError, Graph, ReadingWarning, mine_graphs, read_graphs
from fiwa.cli import main

FOLDER = {
    "A": "1, 2 / 2, 1 / 2, 3 / 3, 2 / 4, 5 / 5, 4",
    "graph_indicator": "1 / 1 / 1 / 2 / 2",
    "node_labels": "0 / 1 / 0 / 2 / 0",
    "edge_labels": "7 / 7 / 8 / 8 / 7 / 7",
    "graph_labels": "1 / -1",
}


def text(lines):
    return lines.replace(" / ", "\n")


def parsed(*texts):
    return [*map(Graph.parse, texts)]


def folder(path, **changes):
    for name, lines in (FOLDER | changes).items():
        if lines is not None:
            (path / f"X_{name}.txt").write_text(text(lines))
    return path


def path_with(**attributes):
    graph = nx.path_graph(2)
    for name, value in attributes.items():
        (nx.set_edge_attributes if name == "bond" else nx.set_node_attributes)(graph, value, name)
    return graph


@pytest.mark.parametrize(
    ("lines", "options", "graphs"),
    [
        ("t # 0 / v 0 C / v 1 -1 / e 0 1 2 /  / t # 1 / v 0 N / t # -1", {}, ["C -[2]- -1", "N"]),
        ("# note / t 0 / v 5 a / v 9 b / e 9 5 / e 5 9 / e 5 5", {}, ["b -- a#1 -- #1"]),
        ("t # 0 / v 0 a / v 1 b / e 1 0 x", {"directed": True}, ["b -[x]-> a"]),
        ('t # 0 / v 0 "a b" / v 1 "1" / e 0 1 x', {"edge_label": None}, ["'a b' -- '1'"]),
        ("Title / t # 0 / v 0 a / v 1 b / e 0 1 x", {"skip": 1, "node_label": None}, ["* -[x]- *"]),
        ("t # 0 / v 0 a / x 0 1 2 / t # 1 / v 0 b / x: 1", {}, ["a", "b"]),
        ("", {}, []),
    ],
)
def test_gspan(lines, options, graphs):
    assert read_graphs(io.StringIO(text(lines)), **options) == parsed(*graphs)


def test_a_class_follows_the_number_of_a_graph():
    graphs = read_graphs(io.StringIO(text("t # 0 -1 / t # 1 toxic / t # 2")))
    assert [graph.class_label for graph in graphs] == [-1, "toxic", None]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("v 0 a", "line 1: a graph must start"),
        ("t # 0 / v 0 a / t # -1 / v 1 a", "line 4: a graph must start"),
        ("t # 0 / v 0 a / v 0 b", "line 3: this graph already has a node 0"),
        ("t # 0 / v 0 a / e 0 1 x", "line 3: no `v` line above has the node 1"),
        ("t # 0 / v 0 a / v 1", "line 3: this `v` line has no label"),
        ("t # 0 / v 0 green tea", "line 2: a label is one field"),
        (
            "t # 0 / v 3 a / v 4 a / e 3 4 x / e 3 4 x",
            "line 5: the edge from 3 to 4 is given twice",
        ),
        ("1, 2 / 2, 1", "line 1: expected gSpan's"),
    ],
)
def test_errors_name_the_line(lines, message):
    with pytest.raises(FiwaError, match=message):
        read_graphs(io.StringIO(text(lines)))


def test_a_folder(tmp_path):
    graphs = read_graphs(folder(tmp_path))
    assert graphs == parsed("0 -[7]- 1 -[8]- 0", "2 -[7]- 0")
    assert [graph.class_label for graph in graphs] == [1, -1]
    assert read_graphs(tmp_path, directed=True)[1] == Graph.parse("2#1 -[7]-> 0 -[7]-> #1")


def test_a_folder_that_other_tools_saved(tmp_path):
    changes = {"A": '1.0e+00 2.0e+00 / "2";"1" / ;', "edge_labels": "0, x / 0.0, x"}
    graphs = read_graphs(folder(tmp_path, graph_labels="1.0e+00 / -1.0e+00", **changes))
    assert graphs[0].edges == ((0, 1, (0, "x")),)
    assert [graph.class_label for graph in graphs] == [1, -1]


def test_a_folder_with_no_labels_and_edges_one_way(tmp_path):
    folder(tmp_path, A="1, 2 / 3, 2 / 3, 2", node_labels=None, edge_labels=None, graph_labels=None)
    for directed, first in (True, "* -> * <- *"), (False, "* -- * -- *"):
        with pytest.warns(ReadingWarning, match="repeated edges"):
            assert read_graphs(tmp_path, directed=directed) == parsed(first, "*, *")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": None}, "has 0 files called NAME_A.txt"),
        ({"graph_indicator": None}, "cannot read .*X_graph_indicator.txt"),
        ({"node_labels": "0 / 1"}, "node_labels.txt: there are 2 labels for 5 nodes"),
        ({"A": "1, 2 / 0, 1"}, "A.txt, line 2: expected the numbers of two nodes, from 1 to 5"),
        ({"A": "3, 4 / 4, 3", "edge_labels": None}, "line 1: this edge joins nodes of two graphs"),
        ({"edge_labels": "7 / 7 / 8 / 9 / 7 / 7"}, "line 3: .*pass directed=True"),
    ],
)
def test_a_damaged_folder(tmp_path, changes, message):
    with pytest.raises(FiwaError, match=message):
        read_graphs(folder(tmp_path, **changes))


def test_the_classes_of_mutag(data):
    graphs = read_graphs(data / "graphs" / "MUTAG")
    assert Counter(graph.class_label for graph in graphs) == {1: 125, -1: 63}


def test_graphs_in_memory():
    named = [path_with(atom="C", bond=2)]
    assert read_graphs(named, node_label="atom", edge_label="bond") == parsed("C -[2]- C")
    assert read_graphs(named, node_label=None, edge_label=None) == parsed("* -- *")
    mixed = ["a#1 -> b -> #1", "a -- b"]
    assert mine_graphs(mixed, min_count=2, directed=False).to_dict() == {Graph.parse("a -- b"): 2}
    assert read_graphs(pd.DataFrame({"graph": ["a -- b"]})) == parsed("a -- b")


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ([path_with(atom="C")], {}, r"index 0: no node has .* node_label= one of \['atom'\]"),
        ([path_with()], {"edge_label": "bond"}, "no edge has the attribute 'bond'"),
        ([path_with(label={0: "C"})], {}, "the node 1 lacks the attribute 'label'"),
        ([path_with(label="C"), path_with()], {}, "index 1 has no labels on its nodes"),
        (["a -> b", "a -- b"], {}, "index 1 is undirected"),
        (["a -- b"], {"directed": True}, "index 0 is undirected"),
        ([path_with()], {"node_label": ["a"]}, "must name an attribute"),
        ([], {"directed": "no"}, "must be True, False or None"),
        (path_with(), {}, "a list of graphs, not one"),
        ([[(0, 1)]], {}, "index 0: expected a networkx graph"),
        (io.StringIO(""), {"node_label": "atom"}, "have no names"),
    ],
)
def test_what_is_refused_in_memory(source, options, message):
    with pytest.raises(FiwaError, match=message):
        read_graphs(source, **options)


def test_the_command():
    data = text('t # 0 / v 0 a / v 1 "b c" / v 2 1 / e 1 0 x / e 1 2 y / e 2 2 z')

    def run(*flags):
        return CliRunner().invoke(main, ["graphs", "-", "--min-count", "1", *flags], data).stdout

    assert run("--count") == "6\n"
    edges = ["--max-len", "1", "--output-format", "text", "--no-node-labels"]
    assert sorted(run(*edges).splitlines()) == [
        f"{edge} #SUP: 1" for edge in ("* -[x]- *", "* -[y]- *", "*#1 -[z]- #1")
    ]
    assert sorted(run(*edges, "--no-edge-labels").splitlines()) == [
        "* -- * #SUP: 1",
        "*#1 -- #1 #SUP: 1",
    ]
    largest = ["--directed", "--target", "maximal", "--output-format"]
    shown = "1#1 -[z]-> #1 <-[y]- 'b c' -[x]-> a"
    assert run(*largest, "text") == f"{shown} #SUP: 1\n"
    assert json.loads(run(*largest, "json")) == [{"graph": shown, "count": 1, "support": 1.0}]
    lines = 't # 0 * 1 / v 0 1 / v 1 "b c" / v 2 a / e 0 0 z / e 1 0 y / e 1 2 x / '
    assert run(*largest, "gspan") == text(lines)
    with pytest.warns(ReadingWarning, match="a miner's output"):
        written = read_graphs(io.StringIO(run()))
    assert written == [graph for graph, _ in mine_graphs(io.StringIO(data), min_count=1)]
