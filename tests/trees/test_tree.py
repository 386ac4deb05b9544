"""Trees in all their forms: nested values, text, networkx, drawings, files and the command."""

import io
import json
import pickle
from xml.etree import ElementTree

import networkx as nx
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from fiwa import FiwaError, Tree, mine_trees, read_trees
from fiwa.cli import main
from mining.kinds.trees.tree import as_tree

LABELS = st.integers(-99, 99) | st.text(" a1(),'\"\\\n-é", max_size=4)
TREES = st.recursive(
    st.builds(Tree, LABELS), lambda trees: st.builds(Tree, LABELS, st.lists(trees, max_size=3))
)
EXAMPLE = Tree.from_word([(0, "a"), (1, "b"), (1, "c"), (2, "d")])


@given(TREES)
def test_round_trips(tree):
    assert Tree.parse(str(tree)) == eval(repr(tree)) == Tree(*tree.to_nested()) == tree
    assert Tree.from_networkx(tree.to_networkx()) == Tree(tree.label, tree.children) == tree
    assert Tree.from_word(tree.word) == pickle.loads(pickle.dumps(tree)) == tree


@pytest.mark.parametrize(
    "value",
    [
        ("a", ["b", ("c", ["d"])]),
        ("a", [("b", []), ("c", [("d", [])])]),
        ["a", [["b", []], ["c", ["d"]]]],
        ("a", "b", ("c", "d")),
        ("a", [Tree("b"), Tree("c", ["d"])]),
        " a ( b,c(d) ) ",
        nx.DiGraph([("c", "d"), ("a", "b"), ("a", "c")]),
        nx.Graph([("b", "a"), ("a", "c"), ("d", "c")], root="a"),
    ],
)
def test_the_forms_of_one_tree(value):
    assert as_tree(value) == EXAMPLE


def test_order_matters():
    assert Tree.parse("a(b, c)") != Tree.parse("a(c, b)")


def test_a_deep_tree_needs_no_recursion():
    tree = Tree.from_word((depth, depth % 2) for depth in range(3000))
    assert Tree.parse(str(tree)) == as_tree(tree.to_nested()) == as_tree(tree.to_networkx()) == tree
    assert repr(tree).count("[") == tree.outline().count("\n") == 2999
    assert mine_trees([tree], min_count=1, max_len=3).count() == 6


def cyclic():
    node = ("a", [])
    node[1].append(node)
    return node


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: as_tree(cyclic()), "its own descendants"),
        (lambda: Tree("a", "bc"), "must be a list"),
        (lambda: Tree(["a"]), "cannot be a label"),
        (lambda: Tree.parse("a(b,,c)"), "a label at column 5"),
        (lambda: Tree.parse("a(b)(c)"), "the end of the tree at column 5"),
        (lambda: Tree.parse("a, b"), "the end of the tree"),
        (lambda: Tree.parse("'a"), "a label at column 1"),
        (lambda: Tree.from_word([(0, "a"), (2, "b")]), "node 1 must have a depth from 1 to 1"),
        (lambda: Tree.from_word([]), "at least one node"),
        (lambda: as_tree(nx.cycle_graph(3)), "not a tree"),
        (lambda: as_tree(nx.path_graph(3)), "needs a root"),
        (lambda: as_tree(nx.DiGraph([(1, 0), (2, 0)])), "lead away from the root"),
    ],
)
def test_what_is_not_a_tree(make, message):
    with pytest.raises(FiwaError, match=message):
        make()


def test_a_drawing_keeps_the_order_and_the_labels():
    labels = ["z", 'a "<b>" & \\N', "m"]
    texts = ElementTree.fromstring(Tree("root", labels).to_svg()).findall(".//{*}text")
    placed = sorted((float(text.get("y")), float(text.get("x")), text.text) for text in texts)
    assert [label for _, _, label in placed] == ["root", *labels]


@pytest.mark.parametrize(
    ("text", "trees"),
    [
        ("0 0 7 1 2 -1 3 4 -1 -1\r\n\n1 1 1 5", ["1(2, 3(4))", "5"]),
        ("1 1 1 5 0 7 8 -1 -1\n0 2 2 1 9\n", ["0(7(8))", "9"]),
        ("spam 1 1 3 a b -1", ["a(b)"]),
        ("1 1 4 3 2 -1 -1", ["3(2)"]),
        ("0 0 2 1 2", ["1(2)"]),
        ("# two trees\na(green tea, 2)\nb", ["a(green tea, 2)", "b"]),
        ("", []),
    ],
)
def test_reading(text, trees):
    assert read_trees(io.StringIO(text)) == list(map(Tree.parse, trees))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0 1 5\n1 1 5 1 2 -1", "line 2: the length is 5, but 3 fields follow"),
        ("0 0 3 1 -1 2", "line 1: -1 goes up past the root"),
        ("Title\n0 0 1 5", "line 1: expected id, id"),
        ("1 2 -1", "line 1: "),
        ("a(b)\na(b", "line 2: .*not closed"),
    ],
)
def test_errors_name_the_line(text, message):
    with pytest.raises(FiwaError, match=message):
        read_trees(io.StringIO(text))


def test_the_command():
    def run(*flags):
        arguments = ["trees", "-", "--min-count", "2", *flags]
        return CliRunner().invoke(main, arguments, input="a(b(c), d)\na(x(b(c)), d)").stdout

    assert run("--count") == "6\n"
    assert run("--target", "maximal") == "a(d) #SUP: 2\nb(c) #SUP: 2\n"
    largest = ["--embedded", "--min-len", "4", "--output-format"]
    assert run(*largest, "zaki") == "a b c -1 -1 d - 2\n"
    assert json.loads(run(*largest, "json")) == [{"tree": "a(b(c), d)", "count": 2, "support": 1.0}]
    assert run(*largest, "table").endswith("  a(b(c), d)\n")
