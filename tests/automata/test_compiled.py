"""Large automata, which are held in arrays and run compiled, agree with small ones.

The random automata here are small all the same: `large()` lowers the size at which fiwa switches.
"""

import math
import pickle
import random
import subprocess
import sys
from collections import namedtuple
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from automata.core.arrays import Arcs, Ends, Weights
from automata.core.arrays.arithmetic import Linked
from automata.core.numbered import Numbered
from automata.weighted import from_numbered, to_numbered
from fiwa import (
    BOOLEAN,
    BOTTLENECK,
    COUNTING,
    INTEGER,
    LOG,
    RATIONAL,
    REAL,
    TROPICAL,
    VITERBI,
    FiwaError,
    LimitError,
    Polynomial,
    Semiring,
    WeightedAutomaton,
)
from fiwa_runtime.jit import Kernel
from tests.automata.samples import MATRICES, POWERSET, WEIGHTS, large, parse, series, words


class Lukasiewicz(Semiring):
    zero, one = 0, 1

    def plus(self, x, y):
        return max(x, y)

    def times(self, x, y):
        return max(0, x + y - 1)


class Cheapest(Semiring):
    """The least cost, and how many paths have it."""

    zero, one = (math.inf, 0), (0, 1)
    commutative = True

    def plus(self, x, y):
        return (x[0], x[1] + y[1]) if x[0] == y[0] else x if x[0] < y[0] else y

    def times(self, x, y):
        return (x[0] + y[0], x[1] * y[1])


CASES = {
    "tropical": (TROPICAL, [0, 1, 2, 5, -1]),
    "tropical floats": (TROPICAL, [0.25, 1.5, 2.0]),
    "counting": (COUNTING, [1, 1, 2, 3]),
    "overflow": (COUNTING, [1, 2**40, 3**39]),
    "big": (COUNTING, [1, 2**70]),
    "integer": (INTEGER, [1, -1, 2]),
    "boolean": (BOOLEAN, [True]),
    "bottleneck": (BOTTLENECK, [1, 2, 5]),
    "real": (REAL, [0.5, 0.25, -0.125]),
    "log": (LOG, [2.0, 3.0, 4.5]),
    "viterbi": (VITERBI, [0.5, 0.25, 1.0]),
    "own": (Cheapest(), [(0, 1), (1, 2), (2, 1)]),
    "matrices": (MATRICES, WEIGHTS[MATRICES]),
    "fractions": (RATIONAL, WEIGHTS[RATIONAL]),
    "sets": (POWERSET, WEIGHTS[POWERSET]),
}
every_case = pytest.mark.parametrize(("semiring", "weights"), CASES.values(), ids=CASES)

SAME_SERIES = {
    "trim": lambda a, b: a.trim(),
    "remove_epsilon": lambda a, b: a.remove_epsilon(),
    "determinize": lambda a, b: a.determinize(max_states=40),
    "push": lambda a, b: a.push(),
    "minimize": lambda a, b: a.minimize(max_states=40),
    "merge": lambda a, b: (a + a).minimize(push=False, max_states=40),
}
OPERATIONS = SAME_SERIES | {
    "sum": lambda a, b: a + b,
    "product": lambda a, b: a * b,
    "star": lambda a, b: a.star(),
    "mirror": lambda a, b: a.mirror(),
    "hadamard": lambda a, b: a.hadamard(b),
    "shuffle": lambda a, b: a.shuffle(b),
    "infiltration": lambda a, b: a.infiltration(b),
    "forward": lambda a, b: a.shortest_distance(),
    "backward": lambda a, b: a.shortest_distance(backward=True),
    "total": lambda a, b: a.total_weight(),
    "weights": lambda a, b: a.weights([*words(3), "c", "ac"]),
    "properties": lambda a, b: (a.alphabet, a.is_deterministic, a.num_transitions),
}


@st.composite
def recipes(draw, weights):
    """What an automaton is built from, with cycles and ε-cycles in half of them."""
    state, weight = st.integers(0, 4), st.sampled_from(weights)
    arc = st.tuples(state, st.sampled_from([*"aabb", None]), state, weight)
    arcs = draw(st.lists(arc, min_size=4, max_size=12))
    if draw(st.booleans()):
        arcs = [(min(p, q), a, max(p, q), k) for p, a, q, k in arcs if p != q]
    initial, final = ({q: draw(weight) for q in (end, draw(state))} for end in (0, 4))
    return arcs, initial, final


def build(semiring, arcs, initial, final):
    return WeightedAutomaton(arcs, semiring, initial=initial, final=final, states=range(5))


def outcome(operation, *operands):
    """An operation's result as plain values, or the type of its error."""
    try:
        result = operation(*operands)
    except FiwaError as error:
        return type(error)
    if not isinstance(result, WeightedAutomaton):
        return result
    moves = {(p, a, q): k for p, a, q, k in result.transitions}
    return set(result.states), dict(result.initial), moves, dict(result.final)


def alike(x, y):
    """Equal and of one type, but for the rounding of floats."""
    if isinstance(x, dict):
        return isinstance(y, dict) and x.keys() == y.keys() and all(alike(x[q], y[q]) for q in x)
    if isinstance(x, tuple | list):
        return type(x) is type(y) and len(x) == len(y) and all(map(alike, x, y))
    if isinstance(x, float) or isinstance(y, float):
        return math.isclose(x, y, rel_tol=1e-9, abs_tol=1e-12)
    return type(x) is type(y) and x == y


@every_case
@settings(max_examples=20)
@given(st.data())
def test_arrays_give_what_lists_give(semiring, weights, data):
    made = [data.draw(recipes(weights)) for _ in range(2)]
    small = [build(semiring, *recipe) for recipe in made]
    wanted = {name: outcome(operation, *small) for name, operation in OPERATIONS.items()}
    with large():
        held = [build(semiring, *recipe) for recipe in made]
        for name, operation in OPERATIONS.items():
            assert alike(outcome(operation, *held), wanted[name]), name


@pytest.mark.parametrize("name", ["tropical", "counting", "boolean", "own", "matrices"])
@given(st.data())
def test_arrays_give_what_the_paths_add_up_to(name, data):
    semiring, weights = CASES[name]
    arcs, initial, final = data.draw(recipes(weights))
    with large():
        a = build(semiring, [arc for arc in arcs if arc[0] < arc[2]], initial, final)
        wanted = series(a)
        assert a.weights(words()) == [wanted.coefficient(word) for word in words()]
        assert a.total_weight() == semiring.sum(k for _, k in wanted)
        for b in (a.trim(), a.remove_epsilon(), a.determinize(), a.minimize()):
            assert series(b) == wanted
        if semiring.commutative:
            assert series(a.hadamard(a)) == wanted.hadamard(wanted)


@pytest.mark.parametrize("name", ["tropical", "counting", "boolean", "bottleneck", "log", "real"])
@given(st.data())
def test_comparison_finds_the_same_first_word(name, data):
    semiring, weights = CASES[name]
    arcs, initial, final = data.draw(recipes(weights))
    arcs = list({(p, a): (p, a, q, k) for p, a, q, k in arcs if a}.values())
    made = [(moves, {0: initial[0]}, final) for moves in (arcs, arcs[1:])]
    a, b = (build(semiring, *recipe) for recipe in made)
    wanted = a.counterexample(b)
    with large():
        a, b = (build(semiring, *recipe) for recipe in made)
        assert a.counterexample(b) == wanted
        assert a.equivalent(a.minimize())


@pytest.mark.parametrize("name", ["tropical", "counting", "bottleneck", "viterbi"])
@given(st.data())
def test_best_words_are_the_same(name, data):
    semiring, weights = CASES[name]
    recipe = data.draw(recipes(weights))

    def best():
        return outcome(lambda: build(semiring, *recipe).best_words(4, max_states=200))

    wanted = best()
    with large():
        assert alike(best(), wanted)


@contextmanager
def without_plain_python():
    """In this context the algorithms that exist twice must run compiled."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("automata.algorithms.closure.Closure.__call__", None)
        patch.setattr("automata.algorithms.determinize.Subsets.arcs", None)
        patch.setattr("automata.algorithms.evaluate.Reader._by_prefix", None)
        patch.setattr("automata.operations.pair.bounded", None)
        yield


def layered(semiring, weights, size=900):
    rng = random.Random(0)
    arcs = [
        (
            p,
            rng.choice([*"abc", None]),
            p // 100 * 100 + rng.randrange(100, 200),
            rng.choice(weights),
        )
        for p in range(size - 100)
        for _ in range(2 + (p % 2))
    ]
    return WeightedAutomaton(arcs, semiring, initial=range(100), final=range(size - 200, size))


@pytest.mark.parametrize("name", ["tropical", "tropical floats", "counting", "log", "real", "own"])
def test_semirings_of_numbers_run_compiled(name):
    semiring, weights = CASES[name]
    weights = (
        [0.5, 0.25] if semiring == REAL else weights
    )  # Of x and -x, either may be factored out.
    a = layered(semiring, weights)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fiwa_runtime.jit.PLAIN_STEPS", 10**9)
        patch.setattr("automata.core.numbered.PLAIN_WORK", math.inf)
        small = layered(semiring, weights)
        wanted = small.total_weight(), small.determinize().num_states, small.weights(words(6))
    with without_plain_python():
        deterministic = a.determinize()
        got = a.total_weight(), deterministic.num_states, a.weights(words(6))
        assert deterministic.equivalent(deterministic.minimize())
        assert a.hadamard(a).num_states > 0
    assert alike(got, wanted)


@pytest.mark.parametrize("weights", [[0, 1, 2], [0.5, 1.5], [0, 0.5]])
def test_a_wheel_has_the_code_for_tropical_weights(weights, monkeypatch):
    asked, linked = [], Kernel.linked
    monkeypatch.setattr(Kernel, "linked", lambda *pair: asked.append(pair) or linked(*pair))
    a = layered(TROPICAL, weights)
    b = (a + a).push().minimize()
    assert b.equivalent(b)
    assert b.best_words(1)[0][1] == b.total_weight() <= min(b.weights(words()))
    wanted = {(kernel, code) for kernel, code in asked if kernel.foreseen}
    assert len(wanted) >= 5
    assert all(code in {make() for make in kernel.foreseen} for kernel, code in wanted)


def test_a_cycle_of_thousands_of_states_is_minimized_and_summed():
    size = 3 * 1_000
    ring = np.arange(size)
    a = WeightedAutomaton.from_arrays(
        ring,
        ["a"] * size,
        (ring + 1) % size,
        [1] * size,
        TROPICAL,
        initial=[0],
        final=ring[::1_000],
    )
    with without_plain_python():
        assert a.minimize().num_states == 1_000
        assert a.shortest_distance() == dict(enumerate(range(size)))
        assert a.shortest_distance(backward=True)[1] == 999


@pytest.mark.parametrize(("semiring", "weights"), [(LOG, [1.5, 2.0, 3.0]), (REAL, [0.25, 0.125])])
def test_small_components_are_summed_by_the_star(semiring, weights):
    rng = random.Random(0)
    arcs = [
        (p, rng.choice(["a", None]), p // 5 * 5 + rng.randrange(7), rng.choice(weights))
        for p in range(40)
        for _ in range(3)
    ]

    def sums():
        a = WeightedAutomaton(arcs, semiring, initial=[0], final=range(30, 42))
        names = "forward", "backward", "remove_epsilon", "weights"
        return [outcome(OPERATIONS[name], a, a) for name in names]

    wanted = sums()
    with large(), without_plain_python():
        assert alike(sums(), wanted)


def test_an_overflow_gives_the_big_integer():
    size = 3_000
    chain = np.arange(size)
    a = WeightedAutomaton.from_arrays(
        chain, chain % 2, chain + 1, np.full(size, 3), COUNTING, initial=[0], final=[size]
    )
    assert a.total_weight() == a.weights([(chain % 2).tolist()])[0] == 3**size
    assert a.hadamard(a).total_weight() == 9**size


def test_weights_keep_their_class_where_zero_has_another():
    tally = namedtuple("tally", "cost paths")
    with large():
        a = WeightedAutomaton([], Cheapest(), initial={0: tally(1, 2)}, final={0: tally(3, 4)})
        assert a.total_weight() == (4, 8)
        assert (a + a).final[1].paths == 4
        assert Weights.of([tally(1, 2)]).layout
        with pytest.raises(FiwaError, match="not every weight"):
            Linked(Cheapest(), Weights.of([tally(1, 2)]))


def test_a_small_automaton_with_a_large_result_passes_the_plain_limit():
    a = parse("(a + b)*a(a + b)^16", BOOLEAN)
    assert a.minimize().num_states == 2**17
    with pytest.raises(LimitError, match="max_states=50,000"):
        a.determinize(max_states=50_000)


def test_states_that_are_not_twins_are_named_in_a_large_automaton():
    loops = [("p", "a", "p", 1), ("q", "a", "q", 2), ("p", "b", 0), ("q", "b", 0)]
    tail = [(n, "c", n + 1) for n in range(2_000)]
    a = WeightedAutomaton(loops + tail, TROPICAL, initial=["p", "q"], final=[2_000])
    with pytest.raises(LimitError, match="p and q are not twins"):
        a.determinize(max_states=10**9)


def test_arrays_are_shared_and_not_copied():
    """As a miner's result is: children first, arcs that weigh 1, and a table of final weights."""
    size = 3_000
    starts = np.maximum(np.arange(size + 1) - 1, 0)
    letters, children = np.zeros(size - 1, np.int32), np.arange(size - 1, dtype=np.int32)
    arcs = Arcs(starts, letters, children, Weights.repeated(RATIONAL.one, size - 1), ("a",))
    places = np.arange(size, dtype=np.int32) % 2
    final = Ends(np.arange(size), Weights.of([Fraction(1, 2), Fraction(1, 3)], places))
    a = from_numbered(Numbered(RATIONAL, {size - 1: RATIONAL.one}, arcs, final))
    assert to_numbered(a.trim()).arcs.targets is children
    assert a.weights(["", "a"]) == [Fraction(1, 3), Fraction(1, 2)]
    assert a.hadamard(a).weight("a") == Fraction(1, 4)
    assert a.minimize(push=False).total_weight() == Fraction(5 * size, 12)


def test_large_work_keeps_to_the_memory_budget(monkeypatch):
    monkeypatch.setattr("fiwa_runtime.memory.available", lambda: 40 * 2**20)
    with pytest.raises(LimitError, match="memory budget"):
        parse("(a + b)*a(a + b)^40", BOOLEAN).determinize()


def test_a_large_automaton_is_pickled_and_drawn():
    a = layered(TROPICAL, [1, 2])
    weight = a.weight("abcab")
    again = pickle.loads(pickle.dumps(a))
    assert (
        again
        == a
        == WeightedAutomaton(
            a.transitions, TROPICAL, initial=a.initial, final=a.final, states=a.states
        )
    )
    assert again.weight("abcab") == weight
    assert f"5 of {a.num_states:,} states" in a.to_dot(max_states=5)


def test_small_automata_load_no_machine_code():
    script = """
import sys, fiwa
a = fiwa.WeightedAutomaton.from_expression(fiwa.Expression.parse("(1a + 2b)*ab", fiwa.TROPICAL))
b = (a * a).hadamard(a.star()).minimize()
assert b.equivalent(b.push()) and b.best_words(2) and "numpy" not in sys.modules
t = fiwa.Transducer([(0, "a", "b", 0), (0, "b", None, 0)], fiwa.TROPICAL, initial=[0], final=[0])
assert t.compose(t).apply(b).total_weight() == b.total_weight()
assert "fiwa_runtime.native.loader" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_from_arrays_is_the_constructor():
    arcs = [(2, 7, 0, 1.5), (0, 9, 1, 2.0), (0, 9, 1, 0.5), (1, 7, 2, math.inf), (0, 7, 0, 3.0)]
    ends = {"initial": [0], "final": {1: 2.0, 3: math.inf}}
    wanted = WeightedAutomaton(arcs, TROPICAL, states=range(4), **ends)
    for form in (list, np.array):
        columns = [form(column) for column in zip(*arcs, strict=True)]
        a = WeightedAutomaton.from_arrays(*columns, TROPICAL, **ends)
        columns[3][0] = 100
        assert (a.states, a.transitions, a.final) == (wanted.states, wanted.transitions, {1: 2.0})
    pairs = WeightedAutomaton.from_arrays(
        [0, 1], ["a", None], [1, 2], np.array([[1, 2], [3, 4]]), Cheapest(), initial=[0], final=[2]
    )
    assert pairs.weight("a") == (4, 8)
    halves = WeightedAutomaton.from_arrays(
        [0], "a", [0], [Fraction(1, 2)], RATIONAL, initial={0}, final=np.array([0, 0])
    )
    assert halves.total_weight() == 2
    assert WeightedAutomaton.from_arrays([], [], [], None, LOG, initial=[], final=[]).states == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"letters": ["a"]}, "2 sources but 1 letters"),
        ({"sources": 3}, "array or a list"),
        ({"sources": np.array([0.0, 1.0])}, "must be integers"),
        ({"targets": ["p", "q"]}, "must be integers"),
        ({"targets": np.array([1, -1])}, "one is -1"),
        ({"targets": [1, 2**40]}, "from 0 to"),
        ({"letters": [["a"], ["b"]]}, "hashable"),
        ({"letters": np.array([1.0, math.nan])}, "NaN"),
        ({"weights": np.array([1.0, math.nan])}, "transition 1: nan"),
        ({"weights": np.array([-math.inf, 1.0])}, "transition 0"),
        ({"weights": [1, "2"]}, "transition 1"),
        ({"final": np.array([True, False])}, "must be integers"),
        ({"final": {1: "x"}}, "final weight"),
        ({"initial": 0}, "in a collection"),
        ({"semiring": "tropical"}, "expected a semiring"),
    ],
)
def test_from_arrays_refuses(change, message):
    good = {"sources": [0, 1], "letters": "ab", "targets": [1, 2], "weights": None}
    good |= {"semiring": TROPICAL, "initial": [0], "final": [2]}
    with pytest.raises(FiwaError, match=message):
        WeightedAutomaton.from_arrays(**good | change)


def test_best_words_by_the_order_of_a_sum_that_picks():
    most, third = Fraction(3, 4), Fraction(1, 3)
    arcs = [(0, "a", 1, most), (1, "b", 2, most), (0, "c", 2, third)]
    a = WeightedAutomaton(arcs, Lukasiewicz(), initial=[0], final=[2])
    assert a.best_words(5) == [(("a", "b"), Fraction(1, 2)), (("c",), third)]
    loop = WeightedAutomaton([(0, "a", 0, most)], Lukasiewicz(), initial=[0], final=[0])
    assert [k for _, k in loop.best_words(9)] == [1, most, Fraction(1, 2), Fraction(1, 4)]

    class Lexicographic(Cheapest):
        zero, one = (math.inf, math.inf), (0, 0)

        def plus(self, x, y):
            return min(x, y)

        def times(self, x, y):
            return (x[0] + y[0], x[1] + y[1])

    arcs = [(0, "a", 0, (1, 5)), (0, "b", 0, (1, 2)), (0, "c", 0, (3, 0))]
    b = WeightedAutomaton(arcs, Lexicographic(), initial=[0], final=[0])
    assert ["".join(word) for word, _ in b.best_words(5)] == ["", "b", "a", "bb", "ab"]
    with pytest.raises(FiwaError, match="picks one"):
        WeightedAutomaton(arcs, Cheapest(), initial=[0], final=[0]).best_words(1)


class Vectors(Semiring):
    zero, one = np.zeros(2), np.ones(2)
    commutative = True

    def plus(self, x, y):
        return x + y

    def times(self, x, y):
        return x * y


class ComparedVectors(Vectors):
    def equal(self, x, y):
        return np.array_equal(x, y)


@pytest.mark.parametrize("size", [contextmanager(lambda: (yield)), large], ids=["lists", "arrays"])
def test_weights_that_are_arrays_work_or_are_refused(size):
    arcs = [(0, "a", 1, np.array([1.0, 2.0])), (0, "a", 2, np.array([3.0, 5.0])), (2, None, 1)]
    with pytest.raises(FiwaError, match=r"np\.array_equal"):
        WeightedAutomaton(arcs, Vectors(), initial=[0], final=[1])
    with size():
        a = WeightedAutomaton(arcs, ComparedVectors(), initial=[0], final=[1])
        for b in (a, a.remove_epsilon(), a.determinize(), a.minimize(), a.mirror()):
            assert b.weight("a").tolist() == b.total_weight().tolist() == [4, 7]
            assert b.equivalent(a)
        assert a.hadamard(a).weight("a").tolist() == [16, 49]
        assert a.counterexample(a + a) == ("a",)
        assert a.minimize() == a.minimize() != a
        assert "digraph" in a.to_dot()


def test_a_series_is_not_taken_for_a_word():
    a = parse("ab + ac", COUNTING)
    letter = Polynomial.parse("a", COUNTING)
    methods = [a.weight, a.left_quotient, a.right_quotient, a.weights, lambda x: a.weights([x])]
    methods.append(fiwa.prefixial_automaton([["a"]]).weight)
    methods.append(fiwa.prefixial_automaton([["a"]]).add)
    for wrong in (letter, fiwa.Expression.parse("a", COUNTING), parse("a", COUNTING)):
        for method in methods:
            with pytest.raises(FiwaError, match=r"series|collection"):
                method(wrong)
