"""Identities whose letters are variables, against evaluation in small finite semirings."""

import operator
import random
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache, reduce
from itertools import product

import numpy as np
import pytest

import fiwa
from fiwa import (
    BOOLEAN,
    COUNTING,
    LOG,
    RATIONAL,
    REAL,
    TROPICAL,
    VITERBI,
    Expression,
    FiwaError,
    IntegersMod,
    MatrixSemiring,
    Polynomial,
    PolynomialSemiring,
    Semiring,
    UndecidedError,
    WeightedAutomaton,
    check_identity,
    holds_in,
)

CLASSES = ["all", "commutative", "idempotent", "commutative idempotent", "kleene", "lattice"]
SERIES = PolynomialSemiring(COUNTING)


def variables(left, right):
    return holds_in(left, right, variables=True)


def semiring(zero, one, plus, times, **more):
    methods = {"plus": lambda _, x, y: plus(x, y), "times": lambda _, x, y: times(x, y)}
    return type("Mine", (Semiring,), {"zero": zero, "one": one, **methods, **more})()


def finite(weights, zero, one, plus, times):
    """A semiring that declares nothing, and whose star is the sum of the powers if that settles."""

    def star(k, x):
        total = power = one
        for _ in range(8):
            power = times(power, x)
            total, before = plus(total, power), total
        if before != total or plus(one, times(x, total)) != total:
            raise FiwaError("no star")
        return total

    return semiring(zero, one, plus, times, star=star, __iter__=lambda _: iter(weights))


def triangular(plus):
    """The upper triangular 2 × 2 matrices of 0s and 1s, as their three entries."""

    def times(x, y):
        return x[0] & y[0], plus(x[0] & y[1], x[1] & y[2]), x[2] & y[2]

    weights = list(product((0, 1), repeat=3))
    return finite(weights, (0, 0, 0), (1, 0, 1), lambda x, y: tuple(map(plus, x, y)), times)


def sumset(x, y):
    return frozenset(min(a + b, 2) for a in x for b in y)


SUBSETS = [frozenset(i for i in range(3) if bits >> i & 1) for bits in range(8)]
MEMBERS = {
    triangular(operator.xor): CLASSES[:1],
    finite(range(3), 0, 1, lambda x, y: (x + y) % 3, lambda x, y: x * y % 3): CLASSES[:2],
    finite(range(4), 0, 1, lambda x, y: min(x + y, 3), lambda x, y: min(x * y, 3)): CLASSES[:2],
    triangular(operator.or_): ["all", "idempotent", "kleene"],
    finite(SUBSETS, SUBSETS[0], SUBSETS[1], operator.or_, sumset): CLASSES[:5],
    finite(range(4), 3, 0, min, lambda x, y: min(x + y, 3)): CLASSES[:5],
    finite(range(3), 0, 2, max, min): CLASSES,
}


def random_tree(rng, depth, operators):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice("xxxyyy1120")
    sign = rng.choice(operators)
    return sign, *(random_tree(rng, depth - 1, operators) for _ in range(1 + (sign != "*")))


def text(tree):
    if isinstance(tree, str):
        return tree
    parts = [f"({text(part)})" for part in tree[1:]]
    return parts[0] + "*" if tree[0] == "*" else tree[0].join(parts)


def value(tree, k, named):
    """None where a star does not exist."""
    if isinstance(tree, str):
        return named[tree] if tree in "xy" else reduce(k.plus, [k.one] * int(tree), k.zero)
    parts = [value(part, k, named) for part in tree[1:]]
    try:
        return None if None in parts else {"+": k.plus, "·": k.times, "*": k.star}[tree[0]](*parts)
    except FiwaError:
        return None


@cache
def table(tree, k):
    return tuple(value(tree, k, {"x": x, "y": y}) for x, y in product(k, repeat=2))


def obeys(left, right, k):
    pairs = zip(table(left, k), table(right, k), strict=True)
    return all(x == y or None in (x, y) for x, y in pairs)


def identities(count, operators, seed):
    """Pairs of trees that agree in some member, so that many hold in some class."""
    rng = random.Random(seed)
    trees = list(dict.fromkeys(random_tree(rng, 3, operators) for _ in range(300)))
    alike = {}
    for tree, k in product(trees, MEMBERS):
        alike.setdefault((k, table(tree, k)), []).append(tree)
    groups = [group for group in alike.values() if len(group) > 1]
    pairs = {}
    while len(pairs) < count:
        pairs[tuple(rng.sample(rng.choice(groups), 2))] = None
    return list(pairs)


def assert_refutes(verdict, left, right):
    k = verdict.semiring
    if isinstance(k, PolynomialSemiring):
        sides = (Expression.parse(text(t), COUNTING) for t in (left, right))
        image = fiwa.Homomorphism(COUNTING, k.base, lambda n: k.base.sum([k.base.one] * n))
        found = [e.map(image).substitute(verdict.values).coefficient(verdict.word) for e in sides]
    else:
        found = [value(tree, k, verdict.values) for tree in (left, right)]
    assert k.close(found[0], verdict.left) if not k.exact else found[0] == verdict.left
    assert None not in found
    assert found[0] != found[1]


@pytest.mark.parametrize(("count", "operators"), [(1700, "+·"), (300, "++··*")])
def test_no_class_obeys_what_a_member_breaks(count, operators):
    seen = Counter()
    for left, right in identities(count, operators, 0):
        verdicts = variables(text(left), text(right))
        for name in CLASSES:
            verdict = verdicts[name]
            seen[name, verdict.equal] += 1
            if verdict.equal:
                assert all(obeys(left, right, k) for k in MEMBERS if name in MEMBERS[k])
            elif verdict.equal is False:
                assert_refutes(verdict, left, right)
                assert verdict.semiring.commutative or "commutative" not in name
                assert verdict.semiring.idempotent or name in CLASSES[:2]
            else:
                assert "*" in operators
                assert name not in ("kleene", "lattice")
    assert min(seen[pair] for pair in product(CLASSES[4:], (True, False))) > 10
    assert "*" in operators or min(seen[pair] for pair in product(CLASSES, (True, False))) > 10


def test_a_finite_semiring_is_decided_as_brute_force_does():
    for left, right in identities(40, "++··*", 1):
        verdicts = variables(text(left), text(right))
        for k in MEMBERS:
            exists = any(None not in p for p in zip(table(left, k), table(right, k), strict=True))
            assert verdicts[k].equal is (obeys(left, right, k) if exists else None)


def test_no_shipped_semiring_obeys_what_its_samples_break():
    outcomes = Counter()
    for left, right in identities(25, "++··*", 2) + identities(25, "+·", 2):
        verdicts = variables(text(left), text(right))
        for k in (COUNTING, RATIONAL, TROPICAL, VITERBI, fiwa.FUZZY, IntegersMod(4)):
            verdict = verdicts[k]
            outcomes[verdict.equal] += 1
            if verdict.equal is False:
                assert_refutes(verdict, left, right)
            for x, y in product(k.samples(), repeat=2) if verdict.equal else ():
                sides = [value(tree, k, {"x": x, "y": y}) for tree in (left, right)]
                assert None in sides or sides[0] == sides[1]
    assert min(outcomes[True], outcomes[False]) > 50


@pytest.mark.parametrize(
    ("left", "right", "holding", "failing"),
    [
        (
            "(x+y)^2",
            "x^2+y^2",
            [TROPICAL, IntegersMod(2), "lattice"],
            [COUNTING, "commutative idempotent"],
        ),
        ("x+xy", "x", [VITERBI, "lattice"], [TROPICAL]),
        ("xy", "yx", ["commutative", LOG], ["all", MatrixSemiring(BOOLEAN, 2), SERIES]),
        ("(x+y)*", "x*(yx*)*", ["kleene", TROPICAL, REAL, MatrixSemiring(TROPICAL, 3)], []),
        ("x*x*", "x*", ["kleene"], [RATIONAL, "all", SERIES]),
        ("x:y", "xy+yx", [], [SERIES, "all"]),
        ("x^40 + y^20", "x^40 + y^20 + x^21y^10", [VITERBI], [TROPICAL]),
        ("x^41 + y^37", "x^41 + y^37 + x^20y^18", [], [VITERBI]),
        ("2x", "0", [PolynomialSemiring(IntegersMod(2))], ["lattice"]),
        ("x^7", "x", [IntegersMod(42)], [IntegersMod(49)]),
    ],
)
def test_known_identities(left, right, holding, failing):
    pytest.importorskip("z3")
    verdicts = variables(left, right)
    assert [verdicts[k].equal for k in holding] == [True] * len(holding)
    assert [verdicts[k].equal for k in failing] == [False] * len(failing)


def test_a_refutation_has_the_plainest_values():
    assert variables("(x+y)^2", "x^2+y^2")[COUNTING].values == {"x": 1, "y": 1}
    assert variables("x+xy", "x")[TROPICAL].values["y"] == -1
    assert variables("x*x*", "x*")[RATIONAL].values == {"x": Fraction(1, 2)}
    assert str(variables("x:y", "xy+yx")[SERIES].values) == "{'x': ab, 'y': c}"


def test_what_is_not_proved_is_undecided():
    assert variables("x:y", "y:x")[SERIES].equal is None
    assert variables("x&x", "x")[SERIES].equal is False  # It holds for letters.
    assert variables("x:y", "y:x")[COUNTING].equal is None
    assert "both sides exist" in variables("(1+x)*", "x")[COUNTING].reason
    assert variables(str(10**20), str(10**20 + 1))[REAL].equal is None
    with pytest.raises(UndecidedError):
        bool(variables("(xy)*x", "x(yx)*"))


def test_a_users_semiring_is_not_judged_by_its_samples():
    pytest.importorskip("z3")
    times = lambda x, y: max(0, x + y - 1)  # noqa: E731
    lukasiewicz = semiring(0, 1, max, times, samples=lambda _: [Fraction(1, 2)])
    assert variables("x + xy", "x")[lukasiewicz].equal is True  # Although y = 2 breaks it.
    assert variables("xx", "xxx")[lukasiewicz].equal is False  # Although 0, ½ and 1 obey it.
    parity = semiring(0, 1, lambda x, y: (x + y) % 2, lambda x, y: x * y % 2)
    assert variables("xx", "x")[parity].equal is None  # The solver's x = ½ obeys no laws.


def test_rounding_refutes_nothing():
    floats = semiring(-float("inf"), 0.0, max, operator.add, samples=lambda _: [0.1, 0.2, 0.7])
    assert variables("x(yz)(yz)", "(zy)(zx)y")[floats].equal is not False
    assert variables("x + xy", "x")[floats].equal is False
    samples = [0.1 + 0.7j, 0.3 - 0.2j, 1 / 3 + 1j]
    plane = semiring(0j, 1 + 0j, operator.add, operator.mul, exact=False, samples=lambda _: samples)
    assert variables("(x + y)^3", "x^3 + 3xxy + 3xyy + y^3")[plane].equal is None


def test_weights_may_be_arrays():
    more = {"equal": lambda _, x, y: np.array_equal(x, y), "format": lambda _, x: str(x.tolist())}
    more["samples"] = lambda _: [np.eye(2, k=k, dtype=int) for k in (1, -1)]
    k = semiring(np.zeros((2, 2), int), np.eye(2, dtype=int), np.add, np.matmul, **more)
    assert fiwa.check_laws(k) is None
    assert variables("xy", "yx")[k].equal is False


def test_ten_variables_and_a_hundred_terms():
    rng = random.Random(0)
    terms = ["".join(rng.choices("abcdefghij", k=rng.randint(3, 6))) for _ in range(100)]
    backwards = [term[::-1] for term in terms]
    verdicts = variables("+".join(terms), "+".join(backwards + backwards[:1]))
    assert [verdicts[name].equal for name in CLASSES] == [False] * 3 + [True, False, True]


def test_past_a_limit_the_verdict_is_undecided(monkeypatch):
    monkeypatch.setattr("automata.identities.variables.MAX_STEPS", 1000)
    verdict = variables("(a+b+c)^9(d+e)", "d(a+b+c)^9 + e(a+b+c)^9")["commutative"]
    assert (verdict.equal, "the limit is 1,000" in verdict.reason) == (None, True)


def test_printing_places_the_identity():
    pytest.importorskip("z3")
    headings = [line for line in repr(variables("x + xy", "x")).splitlines() if line[0] != " "]
    assert headings[:4] == [
        "holds in the class 'lattice'",
        "holds in viterbi",
        "fails in the class 'commutative idempotent'",
        "fails in the class 'kleene'",
    ]
    assert "fails in tropical" in headings
    assert repr(variables("x(y + 1)", "xy + x")).count("\n") == 1


def test_any_kind_of_series_has_variables():
    automaton = WeightedAutomaton.from_expression(Expression.parse("xy", COUNTING))
    verdicts = variables(automaton, Polynomial.parse("yx", COUNTING))
    assert (verdicts["commutative"].equal, bool(verdicts)) == (True, False)
    assert list(verdicts)[:7] == [*CLASSES, COUNTING]


def test_misuse_is_refused():
    with pytest.raises(FiwaError, match="one of the classes 'all', "):
        variables("x", "y")["ring"]
    with pytest.raises(FiwaError, match="needs variables=True"):
        holds_in("x", "y")["lattice"]
    with pytest.raises(FiwaError, match="commutative"):
        holds_in("x", "y", variables=True, commuting=True)


def test_without_the_solver_an_open_verdict_names_it():
    script = """
import sys; sys.modules["z3"] = None
import fiwa
verdicts = fiwa.holds_in("(x+y)^2", "x^2+y^2", variables=True)
print(verdicts["lattice"].equal, verdicts[fiwa.COUNTING].equal, verdicts[fiwa.TROPICAL])
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.startswith("True False undecided")
    assert "[prove]" in output


def test_verdicts_as_latex(tmp_path):
    square, shuffle = variables("(x+y)^2", "xx+yy"), variables("x:y", "xy+yx")
    a, b = (Expression.parse(text, COUNTING) for text in ("a*a*", "a*"))
    automaton = WeightedAutomaton.from_polynomial(Polynomial.parse("2 + 'a_b'", COUNTING))
    assert check_identity(b, b).to_latex() == "a^{*} = a^{*}"
    assert r"\neq" in square[COUNTING].to_latex()
    assert "left side is 4" in square[COUNTING]._repr_latex_()
    assert "holds in the class" in square._repr_latex_()
    shown = [square, square[COUNTING], shuffle[SERIES], shuffle[COUNTING], holds_in(a, b)]
    shown += [check_identity(a, b), check_identity(automaton, automaton.truncate(0) + 1)]
    if shutil.which("pdflatex"):
        body = "\n".join(rf"\[{verdict.to_latex()}\]" for verdict in shown)
        page = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}"
        (tmp_path / "page.tex").write_text(page + r"\end{document}", "utf-8")
        subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, check=True)
