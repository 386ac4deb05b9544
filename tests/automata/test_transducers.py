"""Transducers, against the sums over their paths and against OpenFst."""

import pickle
from collections import Counter
from contextlib import nullcontext
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fiwa import (
    COUNTING,
    TROPICAL,
    Expression,
    FiwaError,
    Polynomial,
    Transducer,
    WeightedAutomaton,
)
from tests.automata.samples import MATRICES, large

either_form = pytest.mark.parametrize("form", [nullcontext, large], ids=["lists", "arrays"])


@st.composite
def transitions(draw):
    """Those of an acyclic transducer from state 0 to state 3, with many ε."""
    letter, ends = (
        st.sampled_from(["a", "b", None]),
        st.sampled_from(list(combinations(range(4), 2))),
    )
    arcs = draw(
        st.lists(st.tuples(ends, letter, letter, st.integers(1, 3)), min_size=3, max_size=9)
    )
    return [(p, a, x, q, k) for (p, q), a, x, k in arcs]


def build(arcs, semiring=COUNTING):
    return Transducer(arcs, semiring, initial=[0], final=[1, 3])


def one_state(rules, semiring=COUNTING):
    return Transducer([(0, a, x, 0, *k) for a, x, *k in rules], semiring, initial=[0], final=[0])


def relation(transducer):
    """The weight over ℕ of each pair of words, path by path."""
    pairs, paths = Counter(), [(q, "", "", k) for q, k in transducer.initial.items()]
    arcs, final = transducer.transitions, transducer.final
    for state, u, v, weight in paths:
        pairs[u, v] += weight * final.get(state, 0)
        paths += [
            (q, u + (a or ""), v + (x or ""), weight * k) for p, a, x, q, k in arcs if p == state
        ]
    return +pairs


def summed(terms):
    sums = Counter()
    for key, weight in terms:
        sums[key] += weight
    return sums


def terms(automaton):
    return {"".join(word): k for word, k in automaton.to_polynomial()}


@either_form
@given(transitions(), transitions())
def test_composition_counts_each_alignment_once(form, first, second):
    with form():
        t, u = build(first), build(second)
        both = [(x, y, j * k) for x, j in relation(t).items() for y, k in relation(u).items()]
        assert relation(t.compose(u)) == summed(
            ((x[0], y[1]), k) for x, y, k in both if x[1] == y[0]
        )
        assert relation(t * u) == summed(((x[0] + y[0], x[1] + y[1]), k) for x, y, k in both)
        assert relation(t + u) == relation(t) + relation(u)


@either_form
@given(transitions())
def test_one_transducer(form, arcs):
    with form():
        t = build(arcs)
        pairs = relation(t)
        assert relation(t.invert()) == {(v, u): k for (u, v), k in pairs.items()}
        assert relation(t.trim()) == relation(t.remove_epsilon()) == pairs
        assert relation(2 * t * 3) == {pair: 6 * k for pair, k in pairs.items()}
        for place, side in enumerate(("input", "output")):
            assert terms(t.project(side)) == summed((pair[place], k) for pair, k in pairs.items())
        for u, v in [*list(pairs)[:3], ("ab", "c")]:
            assert t.weight(u, v) == pairs[u, v]
            assert terms(t.apply(u)) == {y: k for (x, y), k in pairs.items() if x == u}
        assert relation(Transducer.from_att(t.to_att(), COUNTING)) == pairs
        assert pickle.loads(pickle.dumps(t)) == t != t.project("input")


@given(transitions(), transitions())
def test_composition_is_openfst_s(first, second):
    fst = pytest.importorskip("pywrapfst")
    number = {"a": 1, "b": 2, None: None}

    def compiled(transducer):
        compiler = fst.Compiler()
        compiler.write(transducer.to_att())
        return compiler.compile().arcsort()

    t, u = (
        build([(p, number[a], number[x], q, k) for p, a, x, q, k in arcs], TROPICAL)
        for arcs in (first, second)
    )
    theirs = Transducer.from_att(fst.compose(compiled(t), compiled(u)).print(), TROPICAL)
    ours = t.compose(u)
    inputs = ours.project("input").to_polynomial()
    assert inputs == theirs.project("input").to_polynomial()
    for word, _ in inputs:
        assert ours.apply(word).to_polynomial() == theirs.apply(word).to_polynomial()


def test_edit_distance():
    letters = [*sorted(set("kitten" + "sitting")), None]
    edit = one_state([(a, b, int(a != b)) for a in letters for b in letters if a or b], TROPICAL)
    assert edit.weight("kitten", "sitting") == 3
    assert edit.apply("kit").best_words(1) == [(("k", "i", "t"), 0)]


def test_two_rewritings_in_turn():
    arcs = [(0, "a", "x", 2), (0, "b", "y", 1), (1, None, "y", 2)]
    spell = Transducer(arcs, COUNTING, initial=[0], final=[2]).star()
    count = Transducer([(0, "x", 1, 1), (0, "y", None, 1)], COUNTING, initial=[0], final=[1]).star()
    assert list(spell.compose(count).apply("abab").to_polynomial()) == [((1, 1), 1)]


def test_the_subsequence_polynomial_is_an_image():
    data = ["abde", "bce", "abde", "abce", "bcd", "abcde"]
    skip = one_state([(a, x) for a in "abcde" for x in (a, None)])
    wanted = Counter("".join(u) for w in data for n in range(6) for u in combinations(w, n))
    total = Polynomial([(word, 1) for word in data], COUNTING)
    forms = (
        total,
        WeightedAutomaton.from_polynomial(total),
        Expression.parse("+".join(data), COUNTING),
    )
    for series in forms:
        assert terms(skip.apply(series)) == wanted


def test_a_word_is_read_where_products_do_not_commute():
    x, y = ((1, 1), (0, 1)), ((1, 0), (2, 1))
    t = one_state([("a", "x", x), ("b", None, y)], MATRICES)
    assert t.weight("ab", "x") == t.apply("ab").weight("x") == MATRICES.times(x, y)
    with pytest.raises(FiwaError, match="commutative"):
        t.compose(t)


def test_text_and_drawings():
    t = one_state([("a b", None, 2), (None, 0), ("1", "x:y")], TROPICAL)
    assert Transducer.from_att(t.to_att(), TROPICAL) == t
    assert set(t.to_att_symbols().split()[::2]) == {"<eps>", "<0>", "%31", "a%20b", "x:y"}
    assert "a b:ε/2" in t.to_dot()
    assert r"a b:$\varepsilon$" in t.to_tikz()
    assert repr(t) == "<Transducer over Tropical: 1 state, 3 transitions>"
    with pytest.warns(UserWarning, match="0 was read as a letter"):
        assert Transducer.from_att("0 1 0 x\n1", COUNTING).weight([0], "x") == 1


T = one_state([("a", "b")])


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: build([(0, "a", 1)]), "source, input, output, target"),
        (lambda: build([(0, ["a"], "b", 1)]), "hashable"),
        (lambda: build([(0, "a", "b", 1, -1)]), "not a weight"),
        (lambda: T.compose(T.project("input")), "expected a Transducer"),
        (lambda: T * T.project("input"), "expected a Transducer"),
        (lambda: T.project("input") * T, "WeightedAutomaton"),
        (lambda: T.compose(one_state([], TROPICAL)), "different semirings"),
        (lambda: T.apply(T), "not Transducer"),
        (lambda: T.apply([None]), "None"),
        (lambda: T.weight("a", Polynomial.parse("b", COUNTING)), "not a series"),
        (lambda: T.project("left"), '"input" or "output"'),
        (lambda: Transducer.from_att("0 1 a\n1", COUNTING), "line 1: .* 4 or 5 fields"),
    ],
)
def test_misuse_is_refused(misuse, message):
    with pytest.raises(FiwaError, match=message):
        misuse()
