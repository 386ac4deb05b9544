"""An empty answer says which threshold emptied it, and its advice gives something."""

import pickle
import re
from random import Random

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa.cli import main
from mining.results import empty

BASKETS = "1 2 3\n1 2\n1\n1 4\n2\n4\n3\n"
GRAPH = "t # 0\nv 0 a\nv 1 b\ne 0 1\n"


def advice(result):
    """The keywords that the repr of an empty result advises, or None."""
    _, verb, settings = repr(result).removesuffix(">").partition("; try ")
    return eval(f"dict({settings.replace(' and ', ', ')})") if verb else None


@pytest.mark.parametrize(
    ("command", "flags", "blamed", "text"),
    [
        ("mine", "--min-count 9", "--min-count 9", BASKETS),
        ("mine", "--min-support 90% --min-len 2", "--min-support 90%", BASKETS),
        ("mine", "--min-count 1 --min-len 5", "--min-len 5", BASKETS),
        ("mine", "--min-count 9 --min-len 5", "--min-len 5", BASKETS),
        ("mine", "--top-k 2 --min-len 5", "--min-len 5", BASKETS),
        ("mine", "--min-count 1 --target maximal --max-len 1", "--max-len 1", BASKETS),
        ("rules", "--min-count 2", "--min-confidence 0.8", BASKETS),
        ("rules", "--min-support 0.5", "--min-support 0.5", BASKETS),
        ("rules", "--min-count 2 --consequent 3", "--min-count 2", BASKETS),
        ("rules", "--min-count 1 --min-lift 9", "--min-lift 9", BASKETS),
        ("rules", "--min-count 2 --min-lift 9", "--min-confidence 0.8 and --min-lift 9", BASKETS),
        ("rules", "--min-count 1 --at-most fisher_p=1e-9", "--at-most fisher_p=1e-09", BASKETS),
        ("rules", "--min-count 1 --at-most conviction=2", "--at-most conviction=2", "1 2\n"),
        ("rules", "--min-count 1 --max-len 1", "--max-len 1", BASKETS),
        ("rules", "--min-count 2 --max-len 1", "--max-len 1", BASKETS),
        ("rules", "--min-count 1 --min-len 4", "--min-len 4", BASKETS),
        ("sequences", "--min-support 0.9", "--min-support 0.9", BASKETS),
        ("trees", "--min-count 3", "--min-count 3", "a(b)\na(c)\n"),
        ("graphs", "--min-count 3", "--min-count 3", GRAPH),
        ("utility", "--min-utility 99", "--min-utility 99", "1 2:0.3:0.1 0.2\n"),
        ("utility", "--min-utility 99 --max-len 1", "--min-utility 99", "1 2:7:3 4\n"),
    ],
)
def test_a_pipe_is_told_why_and_the_advice_works(command, flags, blamed, text):
    def run(line):
        return CliRunner().invoke(main, line.split(), input=text, catch_exceptions=False)

    none = run(f"{command} - {flags}")
    assert (none.exit_code, none.stdout) == (0, "")
    reason, settings = re.search(r"no such \w+: (.*); try (.*)", none.stderr).groups()
    assert reason.startswith(blamed)
    assert reason in run(f"{command} - {flags} --count").stderr
    assert run(f"{command} - {flags} {settings}").stdout


def test_the_repr_says_why():
    found = fiwa.mine(fiwa.Dataset.from_words("ab ab a a"), min_count=2)
    rules = pickle.loads(pickle.dumps(found.rules(consequent="b")))
    assert "min_confidence=0.8 removed them all, since the best confidence is 0.5" in repr(rules)
    assert advice(found.rules(min_confidence=0).filter(min_lift=2)) == {"min_lift": 1}
    assert "meets min_antecedent" in repr(found.rules(min_antecedent=2))
    assert "filter" in repr(found.filter(min_len=3))
    assert "no items" in repr(fiwa.mine([[]], min_count=1))
    sequences = fiwa.mine_sequences([["a"], ["b"]], min_count=2)
    assert advice(pickle.loads(pickle.dumps(sequences))) == {"min_count": 1}
    rows = [{"a": 0.5, "b": 0.5}, {"a": 0.2}, {}]
    assert advice(fiwa.mine_uncertain(rows, min_count=2, min_len=2)) == {"min_count": 0.25}
    assert fiwa.mine_uncertain(rows, **advice(fiwa.mine_uncertain(rows, min_support=1)))


@settings(max_examples=80)
@given(
    st.lists(st.sets(st.sampled_from("abcd")), max_size=8),
    st.fixed_dictionaries(
        {
            "min_support": st.sampled_from([0.1, 0.4, 1]),
            "target": st.sampled_from(["all", "closed", "maximal", "generators"]),
        },
        optional={"min_len": st.just(2), "max_len": st.just(2)},
    ),
    st.fixed_dictionaries(
        {}, optional={"min_lift": st.just(2), "at_least": st.just({"leverage": 0.2})}
    ),
)
def test_any_advice_gives_something(rows, mining, conditions):
    found = fiwa.mine(rows, **mining)
    if settings := advice(found):
        assert fiwa.mine(rows, **mining | settings)
    if settings := advice(found.rules(**conditions)):
        names = settings.keys() & {"min_support", "min_len", "max_len"}
        mining |= {name: settings.pop(name) for name in names}
        assert fiwa.mine(rows, **mining).rules(**conditions | settings)


def test_groceries_at_one_percent_blames_the_confidence(data):
    found = fiwa.mine(data / "baskets/groceries.csv", min_support="1%")
    assert advice(found.rules()) == {"min_confidence": 0.586}


def reads():
    """Random reads share a vast number of subsequences. The last read shares nothing."""
    random = Random(0)
    return [random.choices("ACGT", k=300) for _ in range(20)] + [["N"]]


def test_the_commonest_pattern_is_found_without_the_long_ones():
    assert advice(fiwa.mine_sequences(reads(), min_support=1)) == {"min_support": 0.95}
    assert advice(fiwa.mine_sequences(reads(), min_count=21, min_len=3)) == {"min_count": 20}


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_a_search_that_would_not_end_gives_a_reason_without_a_value(monkeypatch, algorithm):
    monkeypatch.setattr(empty, "PATIENCE_SECONDS", 0.2)
    monkeypatch.setattr(empty, "PATIENCE_BYTES", 2**50)
    found = fiwa.mine_sequences(reads(), min_count=21, target="maximal", algorithm=algorithm)
    assert repr(found).endswith("none has a count of 21 or more>")


@pytest.mark.parametrize("limit", ["PATIENCE_SECONDS", "PATIENCE_BYTES"])
def test_all_advice_keeps_to_its_allowance(monkeypatch, limit):
    monkeypatch.setattr(empty, limit, -1)
    rows = [{"a": 0.5, "b": 0.5}, {"a": 0.2}]
    for found in (
        fiwa.mine([["a", "b"], ["a"]], min_count=1).rules(min_lift=9),
        fiwa.mine_uncertain(rows, min_count=2),
        fiwa.mine_utility(rows, min_utility=9),
    ):
        assert repr(found).endswith("would take a long search>")
    assert fiwa.mine([["a"]], min_count=1)
