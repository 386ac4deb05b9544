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

from fiwa import FiwaError, ReadingWarning, Tree, mine_trees, read_trees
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
        ("7 6 -1 -1\n7 -1", ["7(6)", "7"]),
        ("1 2 -1", ["1(2)"]),
        ("a (3)", ["a(3)"]),
        ("[x](a(b), c)", ["'[x]'(a(b), c)"]),
        ("1 2 3 -1 -1 -1", ["1(2(3))"]),
        ("1 1 4 3 -1 -1 -1\n5", ["1(1(4(3)))", "5"]),
        ("a b -1 c\na b c", ["a(b, c)", "a(b(c))"]),
        ("(S (A x) (B y))", ["S(A(x), B(y))"]),
        (
            "# 1\n( (S\n  (A x)\n\n  (B y)))\n(S z) (3 (2 it))",
            ["S(A(x), B(y))", "S(z)", "3(2(it))"],
        ),
        (
            "(S (, ,) (CD 1,000) ('' '')\n (: ;))",
            ["S(','(','), CD('1,000'), \"''\"(\"''\"), :(;))"],
        ),
        ("((A x) (B y))", ["''(A(x), B(y))"]),
        ("(a:1,b:2)c;", ["c(a, b)"]),
        (
            "[&R] ((a,b)\n:1e-2[x,y],\n'it''s (c)',)\n;(d)7;(8);",
            ["''(''(a, b), \"it's (c)\", '')", "7(d)", "''(8)"],
        ),
        ("a;\n(Homo sapiens, Pan_paniscus)'9';", ["a", "'9'(Homo sapiens, Pan_paniscus)"]),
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
        ("1 2 -1 -1 3", "line 1: -1 goes up past the root"),
        ("1 2 -1 -1\n1 2 6 4 5 -1", "line 2: the line has too few -1s"),
        ("0 5 7 8 -1 9 -1\n1 3 7 8 -1", "line 1: .*(expected|the length)"),
        ("(S (A x))\n(S (A x)\n  (B y)", "line 2: a bracket .* is not closed"),
        ("(S (A x))\n(S (A x)))", r"line 2: '\)' is outside a tree"),
        ("(S\n ())", "line 2: a pair of brackets is empty"),
        ("(a,b)c;\n(a,b)c", "line 2: .*lacks the ';'"),
        ("-1 0", "line 1: "),
        ("(a,b)", "line 1: .*lacks the ';'"),
        ("(a,b)c;\n((a,\nb)c;", r"line 3: expected ',' or '\)'"),
        ("(a:x,b);", "line 1: 'x' is not the length of a branch"),
        ("a(b)\na(b", "line 2: .*not closed"),
    ],
)
def test_errors_name_the_line(text, message):
    with pytest.raises(FiwaError, match=message):
        read_trees(io.StringIO(text))


def spelt(tree, notation):
    label, below = tree.label, [spelt(child, notation) for child in tree.children]
    if notation == "treebank":
        return f"({label}\n {' '.join(below)})"
    if notation == "newick":
        return f"({','.join(below)})" * bool(below) + f"{label}:0.5"
    return " ".join([str(label), *below, "-1"])


@pytest.mark.parametrize(("notation", "end"), [("treebank", ""), ("newick", ";"), ("zaki", "")])
@given(data=st.data())
def test_other_notations_round_trip(notation, end, data):
    labels = st.integers(0, 9) if notation == "zaki" else st.sampled_from(["a", "NP-1", "é"])
    leaves = st.builds(Tree, labels)
    trees = st.recursive(leaves, lambda x: st.builds(Tree, labels, st.lists(x, max_size=3)))
    forest = [Tree(data.draw(labels), [tree]) for tree in data.draw(st.lists(trees, max_size=3))]
    texts = [spelt(tree, notation) + end for tree in forest]
    assert read_trees(io.StringIO("\n".join(texts))) == forest
    assert notation == "zaki" or [*map(as_tree, texts)] == forest


def test_a_deep_tree_in_other_notations():
    for text in ("(a " * 5000 + ")" * 5000, "(" * 4999 + "a" + ")a" * 4999 + ";"):
        assert Tree.parse(text).word == tuple((depth, "a") for depth in range(5000))


@pytest.mark.parametrize(
    ("text", "notice", "trees"),
    [
        ("((a,b)95:1,c)0.8;", "support values", ["''(''(a, b), c)"]),
        ("My trees\na(b)", "line 1: .*pass skip=1", ["My trees", "a(b)"]),
        ("a b\nc", "each line was read as one node", ["a b", "c"]),
    ],
)
def test_what_is_assumed_aloud(text, notice, trees):
    with pytest.warns(ReadingWarning, match=notice):
        assert read_trees(io.StringIO(text)) == [*map(Tree.parse, trees)]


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
