"""What `save` writes, `fiwa.load` gives back."""

import pickle
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import sympy
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, FiwaError, ParseError, WeightedAutomaton
from fiwa.cli import main
from tests.miner.kinds import KINDS
from tests.saving.examples import DATA, EVENTS, EXAMPLES, ROWS, automaton, seen


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "x.fiwa"

    def saved_and_loaded(thing, **options):
        thing.save(path)
        return fiwa.load(path, **options)

    return saved_and_loaded


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@settings(max_examples=15)
@given(source=st.data())
def test_any_result_comes_back(again, kind, source):
    data, options = source.draw(kind.data), {"min_count": 1, **kind.options}
    options["target"] = source.draw(st.sampled_from(["all", "closed", "maximal", "generators"]))
    options["algorithm"] = source.draw(st.sampled_from(["plain", "compiled"]))
    options |= source.draw(st.sampled_from([{}, {"min_len": 2}, {"max_len": 2}, {"top_k": 3}]))
    if source.draw(st.booleans()):
        options |= {"semiring": COUNTING, "weights": range(1, len(data) + 1)}
    found = kind.mine(data, **options)
    if source.draw(st.booleans()):
        found = found.filter(max_len=3, not_matching=kind.mine(data[:1], min_count=1))
    assert seen(again(again(found)), data) == seen(found, data)


@pytest.mark.parametrize("name", EXAMPLES)
def test_files_of_version_1_open(again, name):
    """The files were written once, and must never be written again."""
    thing, data = EXAMPLES[name](), DATA.get(name)
    stored = fiwa.load(Path(__file__).parent / "version-1" / f"{name}.fiwa")
    assert seen(stored, data) == seen(thing, data) == seen(again(thing), data)
    assert seen(pickle.loads(pickle.dumps(stored)), data) == seen(thing, data)


X = sympy.Symbol("x")
WEIGHTS = [
    (fiwa.COUNTING, 10**30, 2),
    (fiwa.INTEGER, -3, 2**63 - 1),
    (fiwa.BOOLEAN, True, True),
    (fiwa.REAL, 0.1, -1e-300),
    (fiwa.TROPICAL, 1, 0.5),
    (fiwa.SYMBOLIC, X + 1, 1 / X),
    (fiwa.PROVENANCE, fiwa.PROVENANCE.variable("s"), fiwa.PROVENANCE.variable(1)),
    (fiwa.EXPECTATION, (0.5, 1.0), (0.25, 2.0)),
    (fiwa.IntegersMod(7), 3, 6),
    (fiwa.Powerset("xyz"), frozenset("xy"), frozenset("y")),
    (fiwa.ProductSemiring(COUNTING, fiwa.MAX_PLUS), (1, -2.5), (2, 3)),
    (fiwa.MatrixSemiring(fiwa.RATIONAL, 1), ((Fraction(1, 3),),), ((Fraction(2),),)),
    (fiwa.PolynomialSemiring(COUNTING), *(fiwa.Polynomial.parse(x, COUNTING) for x in "uv")),
]


@pytest.mark.parametrize(("semiring", "x", "y"), WEIGHTS, ids=lambda x: str(x)[:12])
def test_the_weights_of_every_semiring_come_back(again, semiring, x, y):
    found = fiwa.mine_weighted([["a", "b"], ["b"]], semiring, weights=[x, y])
    assert (list(again(found)), again(found).semiring) == (list(found), semiring)
    assert [type(k) for _, k in again(found)] == [type(k) for _, k in found]
    A = WeightedAutomaton([(0, "a", 1, x), (1, "a", 1, y)], semiring, initial=[0], final={1: y})
    assert again(A) == A
    assert semiring.equal(again(A).weight("aa"), semiring.product([x, y, y]))


class Span(NamedTuple):
    first: float
    last: float


class Spans(fiwa.Semiring):
    zero, one = Span(float("inf"), -float("inf")), Span(0, 0)

    def plus(self, x, y):
        return Span(min(x.first, y.first), max(x.last, y.last))

    def times(self, x, y):
        return Span(x.first + y.first, x.last + y.last)


class Renamed(Spans):
    pass


def test_a_semiring_of_ones_own_is_passed_again(again):
    found = fiwa.mine_weighted([["a", "b"], ["b"]], Spans(), weights=[Span(1, 1), Span(5, 5)])
    with pytest.raises(FiwaError, match="in Spans, which is your own semiring: pass it"):
        again(found)
    assert again(found, semiring=Spans()).coefficient("b").last == 5
    with pytest.warns(UserWarning, match="saved with weights in Spans") as caught:
        assert list(again(found, semiring=Renamed())) == list(found)
    assert caught[0].filename == __file__
    with pytest.raises(FiwaError, match="has weights in Rational, not in Counting"):
        again(automaton(), semiring=COUNTING)


def test_what_cannot_be_stored_leaves_the_old_file(tmp_path):
    class Things(fiwa.Semiring):
        zero, one = object(), object()
        plus = times = lambda self, x, y: y

    automaton().save(path := tmp_path / "x.fiwa")
    with pytest.raises(FiwaError, match="a format and a parse that undo each other"):
        WeightedAutomaton([], Things(), initial=[0], final=[0]).save(path)
    with pytest.raises(FiwaError, match="the format has no type range"):
        fiwa.mine([[range(2)]], min_count=1).save(path)
    assert (fiwa.load(path), [*tmp_path.iterdir()]) == (automaton(), [path])


def test_states_keep_their_names_or_else_say_so(again):
    D = fiwa.Dataset(ROWS)
    for A in (fiwa.prefixial_automaton(D), S := fiwa.subsequence_automaton(D), S.determinize()):
        assert (again(A), again(A).to_dot()) == (A, A.to_dot())
    odd = WeightedAutomaton([(range(1), "a", 5, 2)], COUNTING, initial=[range(1)], final=[5])
    with pytest.warns(UserWarning, match="saved as 0, 1, …, since the name range"):
        assert again(odd).equivalent(odd)


def test_a_large_automaton_comes_back(again):
    random = np.random.default_rng(0)
    sources, letters, targets = random.integers(0, [[3000], [9], [3000]], (3, 9000))
    parts = sources, letters, targets, random.random(9000), fiwa.TROPICAL
    A = WeightedAutomaton.from_arrays(*parts, initial=[0], final=range(100))
    assert (again(A), again(A).total_weight()) == (A, A.total_weight())


@pytest.mark.parametrize("semiring", [COUNTING, fiwa.RATIONAL, fiwa.REAL])
@pytest.mark.parametrize("scale", [1, 2**70])
def test_weighted_rules_come_back(again, semiring, scale):
    weights = [scale * n for n in (1, 5, 1, 1, 5, 1)]
    rules = fiwa.mine_weighted(ROWS, semiring, weights=weights).rules(min_confidence=0.5)
    assert seen(again(rules), ROWS) == seen(rules, ROWS)


@pytest.mark.parametrize(("miner", "data"), [(fiwa.mine, ROWS), (fiwa.mine_sequences, ROWS)])
def test_what_needs_the_transactions_says_so(again, miner, data):
    found = miner(data, min_count=2, min_len=2)
    assert list(again(found).rules()) == list(found.rules()) != []
    closed = again(miner(data, min_count=2, target="closed"))
    weighted = again(miner(data, min_count=2, semiring=COUNTING))
    for job in (
        closed.rules,
        weighted.rules,
        lambda: closed.support("a"),
        lambda: closed.holders("b"),
    ):
        with pytest.raises(FiwaError, match="this needs the transactions"):
            job()


def test_limits_in_time_and_directions_still_apply(again):
    visits = fiwa.SequenceDataset([["a", "b"], ["a", "b"]], times=[[0, 1], [0, 9]])
    found = fiwa.mine_sequences(visits, min_count=1, min_len=2, max_time_gap=2.5)
    assert again(found).transform(visits).toarray().tolist() == [[1], [0]]
    with pytest.raises(FiwaError, match="are directed, and these graphs are undirected"):
        again(fiwa.mine_graphs(["a -> b"], min_count=1)).transform(["a -- b"])


def test_a_file_has_no_path_and_nothing_that_a_filter_removed(tmp_path):
    (source := tmp_path / "secret.dat").write_text("1 2\n1\n")
    fiwa.mine(source, min_count=1).save(path := tmp_path / "x.fiwa")
    assert b"secret" not in path.read_bytes()
    found = fiwa.mine_weighted([["a"], ["b"]], COUNTING, weights=[10**20, 0xABCDEF * 16**20])
    found.filter(excluding=["b"]).save(path)
    assert b"abcdef" not in path.read_bytes()
    found.save(path)
    assert b"abcdef" in path.read_bytes()


def test_an_index_and_a_result_are_not_taken_for_each_other(tmp_path):
    fiwa.Index(ROWS).save(index := tmp_path / "index.fiwa")
    (found := fiwa.mine(ROWS, min_count=1)).save(result := tmp_path / "result.fiwa")
    with pytest.raises(FiwaError, match="is an index, so it is left alone"):
        found.save(index)
    with pytest.raises(ParseError, match=r"it is a fiwa index, which fiwa\.Index\.load opens"):
        fiwa.load(index)
    with pytest.raises(ParseError, match=r"which fiwa\.load opens"):
        fiwa.Index.load(result)
    for reader in (fiwa.read, fiwa.read_sequences, fiwa.read_trees, fiwa.read_graphs):
        with pytest.raises(ParseError, match="this is a saved result, not data"):
            reader(result)


def run(command):
    return CliRunner().invoke(main, command.split())


def test_the_commands_save_and_take_rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_text("".join(",".join(row) + "\n" for row in ROWS))
    assert run("mine d.csv --layout basket --min-count 2 -o f.fiwa").exit_code == 0
    assert fiwa.load("f.fiwa").to_dict() == fiwa.mine(ROWS, min_count=2).to_dict()
    wanted = "--consequent e --top-k 50 --sort-by lift --output-format csv"
    direct = run(f"rules d.csv --layout basket --min-count 2 {wanted}").stdout
    assert run("rules f.fiwa --min-confidence 0 -o r.fiwa").exit_code == 0
    assert run(f"rules f.fiwa {wanted}").stdout == direct
    assert sorted(run(f"rules r.fiwa {wanted}").stdout.split("\n")) == sorted(direct.split("\n"))
    assert run("rules r.fiwa --top-k 3 --count").stdout == "3\n"
    assert direct.count("\n") > 4
    assert "--min-count is for data" in run("rules f.fiwa --min-count 3").stderr
    assert "cannot go with other files" in run("rules d.csv f.fiwa").stderr
    assert "name one with -o" in run("mine d.csv --min-count 2 --output-format fiwa").stderr
    fiwa.mine_sequences(EVENTS, min_count=3).save("s.fiwa")
    assert "a -1 ==> c -1 #SUP: 3" in run("rules s.fiwa").stdout
    Path("t.txt").write_text("a(b)\n")
    assert run("trees t.txt --min-count 1 -o t.fiwa").exit_code == 0
    assert fiwa.load("t.fiwa").count() == 3
