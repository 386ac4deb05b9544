"""AT&T text, networkx and drawings."""

import json
import subprocess
import sys
import warnings
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from automata.formats import dot
from automata.identities.identity import check_identity
from automata.pwa.paper import prefixial_automaton, subsequence_automaton
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from mining.kinds.trees.tree import Tree
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL
from semiring.instances.numeric import INTEGER, RATIONAL
from tests.automata.samples import POWERSET, automata, every_semiring, series

from_att = WeightedAutomaton.from_att
AWKWARD = ['say "hi"', "a\\Nb", "<b>x</b>", "R&amp;D", "50%_$#", "{}^~", "back\\", "é", "a--b"]


def star_of(letters, semiring=COUNTING, weight=1):
    moves = [(0, letter, 1, weight) for letter in letters]
    return WeightedAutomaton(moves, semiring, initial=[0], final=[1])


@every_semiring
def test_round_trips(semiring):
    for a in automata(semiring):
        assert WeightedAutomaton.from_networkx(a.to_networkx(), semiring) == a
        for transducer in (False, True):
            assert series(from_att(a.to_att(transducer=transducer), semiring)) == series(a)


@given(st.sets(st.text(max_size=4) | st.integers() | st.sampled_from(["0", "07", "%41", "<0>"])))
def test_text_and_integer_letters_come_back_as_they_were(letters):
    for transducer in (False, True):
        a = star_of([*letters, 1])
        assert from_att(a.to_att(transducer=transducer), COUNTING) == a


@pytest.mark.parametrize(
    ("letter", "semiring", "weight"),
    [
        (5, TROPICAL, 5),
        (5, TROPICAL, 0),
        (-2, INTEGER, -2),
        ("1/2", RATIONAL, Fraction(1, 2)),
        ("{1}", POWERSET, {1}),
    ],
)
def test_our_own_text_never_reads_both_ways(letter, semiring, weight):
    a = star_of([letter], semiring, weight)
    assert from_att(a.to_att(), semiring) == from_att(a.to_att(transducer=True), semiring) == a


def test_text_that_reads_both_ways_needs_to_be_told():
    with pytest.raises(FiwaError, match="transducer=False or transducer=True"):
        from_att("0 1 5 5\n1", TROPICAL)
    assert from_att("0 1 5 5\n1", TROPICAL, transducer=False).weight([5]) == 5
    assert from_att("0 1 5 5\n1", TROPICAL, transducer=True).weight([5]) == 0


def test_text_as_people_save_it():
    text = "\ufeff3  1 a .5 \r\n\r\n1\t2\t<eps>\r2 1e0\n7 Infinity"
    a = from_att(text, TROPICAL)
    assert (a.states, dict(a.initial), a.weight("a")) == ((1, 2, 3, 7), {3: 0}, 1.5)
    assert from_att("\n", TROPICAL).num_states == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 a b 1\n1", "line 1: .*equal labels"),
        ("0 1 a b\n1", "line 1: .*equal labels"),
        ("0 1 a\n\n1 2 b b 3", "line 3: .*3 or 4 fields"),
        ("0 1 a\n1 2 b x", "line 2: 'x' is not a number"),
        ("0 1 a 1,5", "line 1: '1,5'"),
        ("0 1 a nan", "line 1: 'nan'"),
        ("0 1 a 1e999999999", "line 1"),
        ("source target label", "line 1: a state is a number"),
        ("0 -1 a", "line 1: a state"),
        ("9" * 5000, "line 1: a state"),
        ("0 1 %ff", "line 1: .*UTF-8"),
        ("0 1\n0 2", "line 2: state 0 has a final weight"),
        (b"0 1 a", "decode"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_bad_text_is_refused_with_its_line(text, message):
    with pytest.raises(FiwaError, match=message):
        from_att(text, TROPICAL)


def test_letters_that_would_collide_are_refused():
    with pytest.raises(FiwaError, match="would both be"):
        star_of([(1, 2), "(1, 2)"]).to_att()


def test_a_graph_made_by_hand():
    graph = nx.DiGraph([("p", "q", {"label": "a", "cost": 2}), ("q", "p", {"label": None})])
    graph.nodes["p"]["initial"] = graph.nodes["q"]["final"] = True
    a = WeightedAutomaton.from_networkx(graph, TROPICAL, letter="label", weight="cost")
    assert a.weight("aa") == 4
    with pytest.raises(FiwaError, match="no attribute 'letter'"):
        WeightedAutomaton.from_networkx(graph, TROPICAL)
    with pytest.raises(FiwaError, match="DiGraph"):
        WeightedAutomaton.from_networkx(graph.to_undirected(), TROPICAL)


def drawn(svg):
    """The text of each element that has an id."""
    groups = ElementTree.fromstring(svg).iterfind(".//{*}g")
    return {g.get("id"): "".join(t.text for t in g.iterfind("{*}text")) for g in groups}


@pytest.fixture
def graphviz():
    pytest.importorskip("pygraphviz")


@pytest.mark.usefixtures("graphviz")
def test_a_drawing_follows_the_paper_and_numbers_its_parts():
    moves = [("p", "a", "q", 4), ("q", None, "p", 1)]
    a = WeightedAutomaton(moves, COUNTING, initial={"p": 1, "q": 3}, final={"q": 7})
    texts = drawn(a.to_svg())
    assert [texts[f"state-{n}"] for n in (0, 1)] == ["p", "q"]
    assert [texts[f"transition-{n}"] for n in (0, 1)] == ["a/4", "ε/1"]
    assert {"initial-0", "initial-1", "final-1"} <= texts.keys()
    assert sorted(filter(str.isdigit, texts.values())) == ["3", "7"]
    assert dot.render(a.to_dot(), "png").startswith(b"\x89PNG")
    assert r"accepting text={7}" in a.to_tikz()
    assert a.to_tikz().count("controls") >= 2


@pytest.mark.usefixtures("graphviz")
def test_item_names_stay_text():
    a = subsequence_automaton([([item], 1) for item in AWKWARD], COUNTING)
    texts = set(drawn(a.to_svg()).values())
    assert texts >= {*AWKWARD, *(f"{item}/1" for item in AWKWARD)}
    texts = set(drawn(star_of(["ε", "\x00\n", "\ud800", None]).to_svg()).values())
    assert texts >= {"'ε'/1", r"'\x00\n'/1", r"\ud800/1", "ε/1"}


def test_item_names_stay_text_in_tikz():
    source = star_of([r"\input{x}", "50%_$#&", "a--b"]).to_tikz()
    for label in (r"\textbackslash{}input\{x\}/1", r"50\%\_\$\#\&/1", "a-{}-b/1"):
        assert f"{{{label}}}" in source


@pytest.mark.usefixtures("graphviz")
def test_a_large_automaton_is_cut_short():
    large = prefixial_automaton([((n % 50, n), 1) for n in range(5000)], COUNTING)
    assert "30 of 5,051 states, 29 of 5,050 transitions" in large._repr_svg_()
    assert "90 of 500 transitions" in star_of(range(500))._repr_svg_()
    assert large.to_dot().count('id="state-') == 5051
    assert repr(large) == "<PrefixialAutomaton over Counting: 5,051 states, 5,050 transitions>"
    empty = next(automata(BOOLEAN))
    assert "no states" in empty.to_svg()
    assert "no states" in empty.to_tikz()


def test_a_notebook_falls_back_on_text_without_graphviz(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert star_of("a")._repr_svg_() is None
    assert star_of("abc").to_tikz().count("bend right") == 2
    with pytest.raises(FiwaError, match="draw"):
        star_of("a").to_svg()


def modules_after(statement):
    script = f"import json, sys; {statement}; print(json.dumps(list(sys.modules)))"
    return set(json.loads(subprocess.check_output([sys.executable, "-c", script])))


def test_imports_stay_light():
    heavy = {"numpy", "sympy", "networkx", "pygraphviz"}
    assert not modules_after("import automata.pwa.paper, automata.identities.identity") & heavy
    assert "automata.weighted" not in modules_after("import automata.pwa.prefixial")


def test_a_transducer_is_not_taken_for_an_acceptor_in_silence():
    text = "0 1 1 2\n1 2 3 4\n2"
    with pytest.warns(UserWarning, match="transducer=False or transducer=True"):
        assert from_att(text, TROPICAL).weight([1, 3]) == 6
    with pytest.raises(FiwaError, match=r"line 1: .*equal labels"):
        from_att(text, TROPICAL, transducer=True)
    with warnings.catch_warnings(action="error"):
        a = from_att(text, TROPICAL, transducer=False)
        assert from_att(a.to_att(), TROPICAL) == a
        assert from_att("0 1 1 2.5\n1", TROPICAL).weight([1]) == 2.5
        assert from_att("0 1 1 2\n1 2 3\n2", TROPICAL).weight([1, 3]) == 2


@pytest.mark.parametrize(
    "item", ["\x1b[31m", "a\nb", "\0", "\ud800", "\uffff", "\u202e"], ids=ascii
)
def test_no_text_or_drawing_holds_an_unprintable_character(item):
    a, tree = subsequence_automaton([([item], 1)], COUNTING), Tree(item, [item])
    named = WeightedAutomaton([(item, item, 1)], COUNTING, initial=[item], final=[1])
    polynomial, expression = a.to_polynomial(), a.to_expression()
    lines = [str(polynomial), repr(polynomial), str(expression), polynomial._repr_latex_()]
    lines += [str(tree), repr(check_identity(a, a + named)), *map(str, a.states)]
    assert all(line.isprintable() for line in lines)
    for page in (a.to_dot(), a.to_tikz(), a.to_att(), named.to_tikz(), tree.to_dot()):
        assert "".join(page.split()).isprintable()
        assert "a\nb" not in page
    for drawn in (a, named, tree):
        assert ascii(item)[1:-1] in "".join(ElementTree.fromstring(drawn.to_svg()).itertext())
