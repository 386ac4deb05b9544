"""The slips that users make get an answer, or a message that names the remedy."""

import io
import re

import pytest
from click.testing import CliRunner

import fiwa
from fiwa import COUNTING, Expression, FiwaError, Polynomial
from fiwa.cli import main

BASKETS = [["bread", "milk"], ["bread", "tea"]]
FILES = {
    "mine": "1 2\n",
    "sequences": "1 -1 2 -1 -2\n",
    "trees": "a(b)\n",
    "graphs": "t # 0\nv 0 a\nv 1 b\nv 2 c\ne 0 1 x\ne 1 2 x\n",
}


def run(command, *flags, text=None):
    words = [command, "-", "--min-count", "1", "--count", *flags]
    return CliRunner().invoke(main, words, input=text or FILES[command])


@pytest.mark.parametrize("command", FILES)
@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_each_command_takes_the_algorithms_of_every_miner(command, algorithm):
    assert run(command, "--algorithm", algorithm).stdout == "3\n"


@pytest.mark.parametrize(
    ("command", "text", "count"), [("mine", "jam tea\n", 1), ("trees", "a(b)\n", 2)]
)
def test_the_expression_in_the_help_matches_something(command, text, count):
    help = " ".join(CliRunner().invoke(main, [command, "--help"]).stdout.split())
    example = re.search(r'match this, such as "(.*?)"', help)[1]
    assert run(command, "--matching", example, text=text).stdout == f"{count}\n"


def test_graphs_offer_no_expression():
    assert "--matching" not in CliRunner().invoke(main, ["graphs", "--help"]).stdout


@pytest.mark.parametrize("miner", [fiwa.mine, fiwa.mine_sequences])
def test_an_item_without_quotes_is_named_once(miner):
    for data, word in ((BASKETS, "bread"), (BASKETS, "bred"), ([["bread", "a"]], "bread")):
        with pytest.raises(FiwaError, match=f"put quotes round an item, as in '{word}'"):
            miner(data, min_count=1).filter(matching=f"{word} .*")
    assert miner([["a", "b", "ab"]], min_count=1, matching="ab").count() == 1
    assert "as in 'jam'" in run("mine", "--matching", "jam .*", text="jam tea\n").stderr


@pytest.mark.parametrize("reader", [fiwa.read, fiwa.read_sequences, fiwa.read_graphs])
def test_trees_in_brackets_are_sent_to_their_miner(reader):
    with pytest.raises(FiwaError, match=r"fiwa\.mine_trees"):
        reader(io.StringIO("a(b, c(d))\na\na(b)\n"))


def test_items_with_brackets_are_not_taken_for_trees():
    text = "tea(green),milk(1l)\ntea(green),jam(fig)\nmilk(1l)\n"
    assert len(fiwa.read(io.StringIO(text)).items) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fiwa.mine_sequences([[1]], min_count=1, times=[[1]]), r"SequenceDataset\(lists"),
        (lambda: fiwa.mine_trees(["a"]), "or pass top_k"),
        (lambda: Expression.parse("(1 + a)*", COUNTING).coefficient("a"), "an infinite sum"),
        (lambda: fiwa.check_identity("a", "a"), "two texts name no semiring"),
        (lambda: fiwa.check_identity("a", 3), "not int"),
        (
            lambda: fiwa.mine_weighted([["a"], ["b"]], COUNTING, frequent=lambda c: c < 2),
            "passes, but the empty pattern",
        ),
    ],
)
def test_an_error_names_the_remedy(call, message):
    with pytest.raises(FiwaError, match=message):
        call()


def test_one_thing_is_singular():
    assert repr(fiwa.Dataset([["a"]])) == "<Dataset: 1 transaction, 1 item>"
    assert repr(fiwa.SequenceDataset([["a"]])) == "<SequenceDataset: 1 sequence of items, 1 item>"
    assert repr(fiwa.Index([["a"]])).startswith("<Index: 1 transaction, 1 item, ")


def test_text_is_read_in_the_semiring_of_the_other_argument():
    star = Expression.parse("a*", fiwa.BOOLEAN)
    assert fiwa.check_identity("a*a*", star).equal
    found = fiwa.mine_sequences([["a", "b"]], min_count=1)
    assert fiwa.check_identity(found, "1 + a + b + ab").equal
    assert found.to_automaton().difference("a .*").weights(["a", "b", "ab"]) == [0, 1, 0]
    square = Polynomial.parse("xx", COUNTING)
    assert square.substitute({"x": "1 + a"}) == Polynomial.parse("1 + 2a + aa", COUNTING)
    assert star.substitute({"a": "b + c*d"}).coefficient("bccd")


def test_no_max_states_is_the_default_budget():
    found = fiwa.mine(BASKETS, min_count=1)
    assert found.to_automaton(max_states=None) == found.to_automaton()
    assert fiwa.check_identity(found, found, max_states=None).equal
    assert fiwa.holds_in("a*a", "aa*", max_states=None)
    assert fiwa.WeightedAutomaton.guess(len, "a", COUNTING, max_states=None).num_states == 2
    for build in (fiwa.deterministic_automaton, fiwa.minimal_automaton, fiwa.reduced_automaton):
        assert build(BASKETS, max_states=None) == build(BASKETS)
