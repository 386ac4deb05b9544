"""Identities across semirings: `holds_in`, the transfer in `check_identity`, and `fiwa check`."""

import random

import pytest
from click.testing import CliRunner

import fiwa
from automata.identities.identity import check_identity
from automata.identities.transfer import holds_in
from automata.weighted import WeightedAutomaton
from fiwa.cli import main
from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL
from semiring.instances.constructions import ProductSemiring
from semiring.instances.numeric import LOG, MAX_PLUS, RATIONAL, REAL, VITERBI, IntegersMod
from semiring.protocol import Semiring, UndecidedError
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from series.polynomial_semiring import PolynomialSemiring
from tests.automata.samples import MATRICES, POWERSET, pairs, series
from tests.automata.test_identity import check, first_difference

WORDS = PolynomialSemiring(COUNTING)


class Naturals(Semiring):
    """A user's semiring, of which nothing is known."""

    zero, one = 0, 1

    def plus(self, x, y):
        return x + y

    def times(self, x, y):
        return x * y


def test_a_proof_over_the_naturals_serves_everywhere():
    verdicts = holds_in("(a+b)*", "a*(ba*)*")
    assert verdicts
    assert set(verdicts) == {k for n in fiwa.__all__ if isinstance(k := getattr(fiwa, n), Semiring)}
    for semiring in (*verdicts, MATRICES, Naturals()):
        assert verdicts[semiring].equal is True
        assert "every semiring" in verdicts[semiring].reason
    assert holds_in("1 + aa*", "a*")[TROPICAL]  # The unit, and not the cost 1.
    assert holds_in("a* : a*", "(2a)*")
    assert holds_in("a* &: a*", "(3a)*")


def test_each_semiring_has_its_own_verdict_as_brute_force_finds():
    outcomes = set()
    for a, b in pairs(COUNTING, 6, size=2):
        for left, right in ((a, b), (a + a, a), (a + b + b, a), (a * b + a, a * b * 3 + a)):
            verdicts = holds_in(left, right)
            for k in (COUNTING, RATIONAL, BOOLEAN, TROPICAL, IntegersMod(2), POWERSET, MATRICES):
                image = Homomorphism(COUNTING, k, lambda n, k=k: k.sum([k.one] * n))
                sides, verdict = (left.map(image), right.map(image)), verdicts[k]
                word = verdict.word
                assert word == first_difference(*sides, 4 if verdict.equal else len(word))
                if word is not None:
                    found = [series(side, len(word)).coefficient(word) for side in sides]
                    assert found == [verdict.left, verdict.right]
                outcomes.add((verdict.equal, bool(verdicts)))
    assert outcomes == {(True, True), (True, False), (False, False)}


def test_a_star_of_a_constant_is_not_transferred():
    verdicts = holds_in("(1 + a)*", "a*")
    assert [verdicts[k].equal for k in (BOOLEAN, TROPICAL)] == [True, True]
    for semiring in (COUNTING, RATIONAL, REAL, LOG, SYMBOLIC):
        assert verdicts[semiring].equal is None
        assert "no value" in verdicts[semiring].reason
    with pytest.raises(UndecidedError):
        bool(verdicts)
    assert holds_in("(1)*", "(1)*")[COUNTING].equal is None
    assert holds_in("(2 + a)*", "a*")[IntegersMod(2)]


def test_rounding_proves_nothing():
    verdicts = holds_in(f"{10**20}a", f"{10**20 + 1}a")
    assert [verdicts[k].word for k in (REAL, LOG, fiwa.EXPECTATION)] == [("a",)] * 3
    assert verdicts[ProductSemiring(REAL, BOOLEAN)].equal is None
    assert verdicts[VITERBI].equal is True
    assert holds_in("9" * 400 + "a", "a")[REAL].word == ("a",)


def test_misuse_is_refused():
    for side in (Expression.parse("a", TROPICAL), 1, None):
        with pytest.raises(FiwaError, match="over COUNTING"):
            holds_in(side, "a")
    with pytest.raises(FiwaError, match="expected a semiring"):
        holds_in("a", "a")["tropical"]
    with pytest.raises(FiwaError, match="max_states"):
        holds_in("a", "a", max_states=-1)


@pytest.mark.parametrize(
    ("left", "right", "semiring"),
    [
        ("a + b", "b + a", LOG),
        ("(0.3a + 0.7b)*", "(0.3a)*(0.7b(0.3a)*)*", LOG),
        ("(0.3a)*(0.7a)*", "(0.7a)*(0.3a)*", LOG),
        ("(1a + 2b)* : (3a)*", "(1a + 2b + 3a)*", LOG),
        ("a*a*", "(1 + 2a + aa)(aa)*(aa)*", Naturals()),
        ("(<x>a)*(<x>a)*", "(1 + <x>a)^2(<xx>aa)*(<xx>aa)*", WORDS),
        ("(<x + y>a)*(<x + y>a)*", "(1 + <x>a + <y>a)^2((<x + y>a)^2)*((<x + y>a)^2)*", WORDS),
        ("(a<x>)*(<x>a)*", "(1 + <x>a)^2(<x>aa<x>)*(<x>aa<x>)*", WORDS),
    ],
    ids=str,
)
def test_check_identity_transfers_a_proof(left, right, semiring):
    assert check(left, right, semiring, max_states=30).equal is True


@pytest.mark.parametrize(
    ("left", "right", "semiring"),
    [
        ("a^9(<x>a)*(<y>a)*", "a^9(<y>a)*(<x>a)*", WORDS),  # Weights that do not commute.
        ("a^9(2a)*", "a^9(1a + 1a)*", LOG),  # Costs that are not sums of 1s.
        ("(1a)*(b^20 + 2c^20)", "(1a)*(b^20 + 1c^20 + 1c^20)", TROPICAL),
        ("(1)*(2 + 1a)*b^9", "(2 + 1a)*b^9", LOG),
    ],
    ids=str,
)
def test_no_proof_is_transferred_where_it_does_not_hold(left, right, semiring, monkeypatch):
    assert check(left, right, semiring).equal is False

    def give_up(*_):
        raise UndecidedError("left to the transfer")

    monkeypatch.setattr("automata.identities.identity._in_their_semiring", give_up)
    assert check(left, right, semiring, max_states=100).equal is None


@pytest.mark.parametrize("texts", [("1", "x", "2 + xx"), ("1", "x", "y", "x + yx")])
def test_polynomial_weights_as_brute_force_finds(texts):
    outcomes = set()
    for a, b in pairs(WORDS, 12, size=2, weights=list(map(WORDS.parse, texts)), epsilon=False):
        for left, right in ((a, b), (a * b, b * a), (a * (a + b), a * a + a * b)):
            verdict = check_identity(left, right, max_states=40)
            depth = 3 if verdict.word is None else len(verdict.word)
            assert verdict.word == first_difference(left, right, depth)
            outcomes.add(verdict.equal)
    assert outcomes >= {True, False}


def test_a_branch_that_is_never_better_is_settled():
    assert check("(1a)* + (2a)*", "(1a)*", TROPICAL).equal is True
    assert check("(1a)* + (2a)*", "(2a)*", MAX_PLUS).equal is True
    assert check("(0.5a)* + (0.25a)*", "(0.5a)*", VITERBI).equal is True
    assert check("(1a + 2b)*c + (3a + 2b)*c", "(1a + 2b)*c", TROPICAL).equal is True
    assert check("(1a)* + (2a)*", "(2a)*", TROPICAL).word == ("a",)
    assert check("(1a)*(ε + 30b) + (2a)*b", "(1a)*(ε + 30b)", TROPICAL).word == ("b",)


@pytest.mark.parametrize("semiring", [TROPICAL, MAX_PLUS], ids=str)
def test_dropping_branches_changes_no_verdict(semiring):
    rng, proved = random.Random(1), 0
    for a, _ in pairs(semiring, 60, size=3, weights=[0, 1, 2], epsilon=False):
        moves = [(*move, k + rng.choice([-1, 0, 1, 1, 1])) for *move, k in a.transitions]
        both = a + WeightedAutomaton(moves, semiring, initial=a.initial, final=a.final)
        verdict = check_identity(both, a, max_states=60)
        depth = 5 if verdict.word is None else len(verdict.word)
        assert verdict.equal is None or verdict.word == first_difference(both, a, depth)
        proved += verdict.equal is True and "finitely many" in verdict.reason
    assert proved > 3


def test_signed_cycles_must_converge_absolutely_among_symbols_too():
    def cycles(k):
        moves = [(0, None, 0, k), (0, None, 1, k), (1, None, 0, -k), (1, None, 1, -k)]
        moves.append((1, "a", 2, SYMBOLIC.parse("x")))
        return WeightedAutomaton(moves, SYMBOLIC, initial=[0], final=[2])

    small, large = cycles(SYMBOLIC.parse("1/4")), cycles(SYMBOLIC.parse("1/2"))
    assert check_identity(small, Expression.parse("<x/4>a", SYMBOLIC))
    for ask in (lambda: large.weight("a"), lambda: check_identity(large, large)):
        with pytest.raises(FiwaError, match="have no sum"):
            ask()


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["(a+b)*", "a*(ba*)*"], 0, "every semiring"),
        (["a*a*", "a*"], 1, "different: the coefficient of a is 2 on the left"),
        (["x:y", "xy+yx"], 0, "x and y are letters, not variables"),
        (["x:y", "xy+yx", "--semiring", "boolean"], 0, "x and y are letters, not variables"),
        (["x:y", "xy+yx", "--variables"], 1, "at x = ab, y = c"),
        (["x(y+1)", "xy+x", "--variables"], 0, "holds in the class 'all'"),
        (["xy", "yx", "--variables"], 1, "holds in the class 'commutative'"),
        (["x+1", "1", "--variables", "--semiring", "fuzzy"], 0, "equal"),
        (["x+1", "1", "--variables", "--semiring", "tropical"], 1, "at x = -1"),
        (["ab", "ba", "--commuting"], 0, "every semiring"),
        (["<-1>ab", "b<-1>a", "--commuting", "--semiring", "tropical"], 0, "equal"),
        (["ab", "ba", "--commuting", "--variables"], 2, "commutative semirings"),
        (["(1+a)*", "a*"], 1, "undecided"),
        (["a*a*", "a*", "--semiring", "boolean"], 0, "equal"),
        (["(1a)*+(2a)*", "(1a)*", "--semiring", "TROPICAL"], 0, "whose unit is written ε"),
        (["(1a)*", "(1a)*+70a*", "--semiring", "tropical", "--max-states", "9"], 1, "undecided"),
        (["--semiring", "integer", "--", "-a", "a-2a"], 0, "equal"),
        (["(a", "a"], 1, "error: expected ')'"),
        (["a", "a", "--semiring", "nope"], 2, "max_plus"),
    ],
)
def test_the_command_succeeds_only_with_a_proof(arguments, status, text):
    result = CliRunner().invoke(main, ["check", *arguments])
    assert (result.exit_code, text in result.output) == (status, True), result.output
