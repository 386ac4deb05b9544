"""`containing`, `excluding` and `matching` give what mining and then filtering gives."""

import re

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, UnknownItemWarning
from fiwa.cli import main
from tests.miner.kinds import KINDS, LABELS, by_definition

pytestmark = pytest.mark.filterwarnings("ignore::fiwa.UnknownItemWarning")

ITEMS = st.lists(st.sampled_from(LABELS[:4]), max_size=2, unique=True)
EXPRESSIONS = {
    "a.*": "a.*",
    ".*b": ".*b",
    "..": "..",
    "{^a}*": "[^a]*",
    "{^b}c?{^a,c}*": "[^b]c?[^ac]*",
    "(a|b)(b|c)*": "(a|b)(b|c)*",
    "ab + c": "ab|c",
}
TARGETS = st.sampled_from(["all", "closed", "maximal", "generators"])


def constraints(draw, name, data):
    """Some options, and the test on a pattern that they stand for."""
    kind, held, lacked = KINDS[name], draw(ITEMS), draw(ITEMS)[:1]
    options, matches = {"containing": held, "excluding": lacked}, lambda _: True
    if draw(st.booleans()):
        if name in ("itemsets", "items", "gaps") and draw(st.integers(0, 3)):
            options = {"matching": (text := draw(st.sampled_from(list(EXPRESSIONS))))}
            return options, lambda x: re.fullmatch(EXPRESSIONS[text], "".join(x))
        options["matching"] = kind.mine(data[:1], min_count=1, **kind.options)
        matches = kind.held(data[0]).__contains__
    return (
        options,
        lambda x: (
            matches(x) and {*kind.items(x)} & {*held, *lacked} == {*held} - {*lacked} == {*held}
        ),
    )


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("weighted", [False, True], ids=["counted", "weighted"])
@settings(max_examples=60)
@given(st.data(), TARGETS, st.integers(1, 2), st.sampled_from(["compiled", "compiled", "plain"]))
def test_against_brute_force(name, weighted, source, target, min_count, algorithm):
    kind = KINDS[name]
    data, asked = source.draw(kind.data), {"min_count": min_count, "target": target}
    if weighted:
        asked |= {"semiring": COUNTING, "weights": list(range(1, len(data) + 1))}
        asked |= source.draw(st.sampled_from([{}, {"frequent": lambda c: c >= 3}]))
    options, passes = constraints(source.draw, name, data)
    wanted = {x: k for x, k in by_definition(kind, data, **asked).items() if passes(x)}
    options |= asked | kind.options | {"algorithm": algorithm}
    assert dict(kind.mine(data, **options)) == wanted
    best = kind.mine(data, top_k=2, **options)
    assert sorted(dict(best).values()) == sorted(wanted.values())[-2:]
    assert dict(best).items() <= wanted.items()


ROWS = st.lists(st.dictionaries(st.sampled_from(LABELS), st.integers(1, 4)), min_size=1, max_size=6)
OTHERS = {
    "utility": lambda rows, **more: fiwa.mine_utility(rows, min_utility=4, **more),
    "uncertain": lambda rows, **more: fiwa.mine_uncertain(
        [{a: n / 4 for a, n in row.items()} for row in rows], min_count=0.4, **more
    ),
    "contrast": lambda rows, **more: fiwa.mine_contrast(
        [*map(list, rows)], [["a", "b"], ["c"]], min_growth=1, min_count=1, **more
    ),
}


@pytest.mark.parametrize("miner", OTHERS.values(), ids=OTHERS)
@settings(max_examples=40)
@given(st.data(), ROWS, TARGETS)
def test_the_other_miners(miner, source, rows, target):
    options, passes = constraints(source.draw, "itemsets", [*map(list, rows)])
    wanted = {x: k for x, k in miner(rows, target=target, algorithm="plain") if passes(x)}
    assert dict(miner(rows, target=target, algorithm="compiled", **options)) == wanted
    best = dict(miner(rows, target=target, algorithm="compiled", top_k=2, **options))
    assert (len(best), best.items() <= wanted.items()) == (min(2, len(wanted)), True)


@pytest.mark.parametrize("target", ["all", "closed"])
def test_the_search_of_words_is_pruned(target):
    """Every subset of the numbers is a closed sequence, and those would not fit in the budget."""
    data = [["x", *(n for n in range(40) if n != left_out), "y"] for left_out in range(40)]
    data += [["x", "y"], ["z", "y"]]
    options = {"min_count": 2, "max_memory": "50MB", "target": target, "threads": 1}
    with pytest.raises(fiwa.LimitError):
        fiwa.mine_sequences(data, **options)
    assert dict(fiwa.mine_sequences(data, matching="x y^+", **options)) == {("x", "y"): 41}
    assert dict(fiwa.mine_sequences(data, excluding=range(40), **options))[("x", "y")] == 41
    assert not fiwa.mine_sequences(data, containing="z", **options)


def test_the_result_knows_that_it_is_not_whole():
    rows = [["a", "b"], ["a", "b"], ["a"], ["a"], ["c"], ["c"]]
    for miner in (fiwa.mine, fiwa.mine_sequences):
        found = miner(rows, min_count=2, containing="b", excluding="c", algorithm="compiled")
        assert (found.support("a"), found.support("c"), found.num_transactions) == (4, 2, 6)
        assert found.rules(min_confidence=0, antecedent=["a"])[0].confidence == 0.5


@pytest.mark.parametrize("option", ["containing", "excluding", "matching"])
@pytest.mark.parametrize("miner", [fiwa.mine, fiwa.mine_sequences])
def test_an_item_that_the_data_lacks(miner, option):
    with pytest.warns(UnknownItemWarning, match="did you mean 'tea'") as caught:
        found = miner(
            [["tea"]], min_count=1, **{option: "'Tae'" if option == "matching" else "Tae"}
        )
    assert [warning.filename for warning in caught] == [__file__]
    assert ("meets the constraint" in repr(found)) == (option != "excluding")


def test_an_expression_on_trees():
    trees = ["a(b, c)", "b(a)"]
    found = fiwa.mine_trees(trees, min_count=1, matching="[(0, 'a')] .^+", algorithm="compiled")
    assert [str(tree) for tree, _ in found] == ["a(b)", "a(b, c)", "a(c)"]
    with pytest.raises(fiwa.FiwaError, match="a letter of a tree is the depth"):
        fiwa.mine_trees(trees, min_count=1, matching="[('a', 'a')]", algorithm="compiled")


@pytest.mark.parametrize(
    ("command", "text", "flags", "count"),
    [
        ("mine", "1 2 3\n", "--containing 1 --excluding 3", 2),
        ("sequences", "1 -1 2 -1 3 -1 -2\n", "--matching [1].", 2),
        ("trees", "a(b, c)\n", "--containing b --excluding c", 2),
        ("graphs", "t # 0\nv 0 1\nv 1 2\nv 2 3\ne 0 1 0\ne 1 2 0\n", "--containing 3", 2),
        ("utility", "1 2:3:1 2\n", "--min-utility 1 --containing 2", 2),
    ],
)
def test_the_commands(command, text, flags, count):
    arguments = f"{command} - --min-count 1 --count {flags}".split()
    done = CliRunner().invoke(main, arguments, input=text)
    assert (done.stdout, "not an item" in done.stderr) == (f"{count}\n", False)


def test_the_published_answer(data):
    found = fiwa.mine_sequences(data / "sequences/SIGN.txt", min_count=7, matching="[17] . [253]")
    assert (found.count(), sum(count for _, count in found)) == (189, 20651)
