"""Sequential rules, and filters on a pattern's ends, against their definitions."""

import pickle
import warnings
from fractions import Fraction
from random import Random

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import FiwaError, LimitError, SequenceDataset, mine_sequences
from fiwa.cli import main
from tests.sequences import brute

QUERIES = st.sampled_from(
    [
        {"min_count": 1},
        {"min_count": 2, "min_len": 3},
        {"min_count": 1, "max_len": 3},
        {"min_count": 1, "target": "closed"},
        {"min_count": 1, "target": "generators"},
        {"top_k": 12, "min_len": 2},
    ]
)
pytestmark = pytest.mark.filterwarnings("ignore:under limits on gaps")

ENDS = st.lists(brute.EVENTS.filter(bool) | st.sampled_from("abcz"), max_size=3)


@settings(max_examples=200)
@given(brute.timed(), QUERIES, st.sampled_from(["0", "1/2", "2/3", "1"]), st.booleans())
@pytest.mark.filterwarnings("ignore:.*not an item")
def test_rules_equal_their_definition(case, question, confidence, is_narrow):
    sequences, times, limits = case
    found = mine_sequences(SequenceDataset(sequences, times=times), **question, **limits)
    found = found.filter(ending_with="a") if is_narrow else found
    counts, size = brute.patterns(sequences, 1, times=times, **limits), len(sequences)
    cuts = [(p[:at], p[at:], n) for p, n in found for at in range(1, len(p))]
    expected = [
        (x, y, n, n / counts[x], n * size / (counts[x] * counts[y]))
        for x, y, n in cuts
        if Fraction(n, counts[x]) >= Fraction(confidence)
    ]
    assert list(found.rules(min_confidence=confidence)) == expected
    narrowed = found.rules(min_confidence=confidence, min_lift=1, max_consequent=2)
    assert list(narrowed) == [r for r in expected if r[4] >= 1 and brute.length(r[1]) <= 2]


def items_in(side):
    return [item for event in brute.as_events(side) for item in event]


@settings(max_examples=60)
@given(brute.OF_ITEMS | brute.OF_EVENTS, st.sampled_from([None, 1, 2]), st.integers(1, 4))
def test_conditions_ranking_and_pruning(sequences, max_gap, k):
    found = mine_sequences(sequences, min_count=1, max_gap=max_gap, max_len=4)
    if not (rules := found.rules(min_confidence=0)):
        return
    a = items_in(rules[0].antecedent)[0]
    for conditions, test in [
        ({"antecedent": [a]}, lambda x, y: set(x) == {a}),
        ({"consequent_containing": [a]}, lambda x, y: a in y),
        ({"antecedent_excluding": [a], "min_consequent": 2}, lambda x, y: a not in x and y[1:]),
        ({"max_antecedent": 2, "max_consequent": 1}, lambda x, y: not x[2:] and not y[1:]),
    ]:
        expected = [r for r in rules if test(items_in(r.antecedent), items_in(r.consequent))]
        assert list(found.rules(min_confidence=0, **conditions)) == expected
        assert list(rules.filter(**conditions)) == expected
    by_lift = sorted(rules, key=lambda r: (-r.lift, -r.count))
    assert list(found.rules(top_k=k, by="lift")) == by_lift[:k]

    def is_part(short, long):
        short, long = ([*map(set, brute.as_events(x))][::-1] for x in (short, long))
        if max_gap:
            return len(short) <= len(long) and all(map(set.issubset, short, long))
        rest = iter(long)
        return all(any(event <= other for other in rest) for event in short)

    def beats(g, r):
        is_rival = g != r and g.consequent == r.consequent and g.confidence >= r.confidence
        return is_rival and is_part(g.antecedent, r.antecedent)

    general = [r for r in rules if not any(beats(g, r) for g in rules)]
    assert list(found.rules(min_confidence=0, prune=True)) == general
    assert (
        list(found.rules(top_k=k, by="lift", prune=True))
        == [r for r in by_lift if r in general][:k]
    )


@settings(max_examples=100)
@given(brute.timed(), st.sampled_from([None, 1, 2]))
@pytest.mark.filterwarnings("ignore:the data has no item")
def test_predict_and_score_keep_to_the_limits(case, k):
    sequences, times, limits = case
    old = SequenceDataset(sequences[:2], times=times and times[:2])
    rules = mine_sequences(old, min_count=1, max_len=3, **limits).rules(min_confidence=0.5)
    if not sequences:
        return
    new = SequenceDataset(sequences, times=times)
    counts = brute.patterns([brute.as_events(s) for s in sequences], 1, times=times, **limits)
    for before, after in zip(rules, rules.score(new), strict=True):
        x, y = (tuple(map(tuple, brute.as_events(side))) for side in before[:2])
        assert after[:3] == (*before[:2], counts.get(x + y, 0))
        assert x not in counts or after.confidence == after.count / counts[x]
    for n, (sequence, answer) in enumerate(zip(sequences, rules.predict(new, k=k), strict=True)):
        when = times and [*times[n], [0, *times[n]][-1] + (limits.get("min_time_gap") or 0)]
        longer = [*map(tuple, brute.as_events(sequence)), ("~",)]
        held, best = brute.patterns([longer], 1, times=when and [when], **limits), {}
        for rule in rules.sort():
            if (*map(tuple, brute.as_events(rule.antecedent)), ("~",)) in held:
                for item in brute.as_events(rule.consequent)[0]:
                    best.setdefault(item, rule)
        assert answer == list(best.items())[:k]


def test_one_sequence_is_told_from_many():
    def items(answer):
        return [item for item, _ in answer]

    rules = mine_sequences(SequenceDataset.from_words("aba aba"), min_count=2, max_gap=1).rules()
    rules = pickle.loads(pickle.dumps(rules))
    assert items(rules.predict(["a", "b"])) == items(rules.predict("ab")) == ["a"]
    assert [*map(items, rules.predict([["a"], ["a", "z"], []]))] == [["b"], [], []]
    rules = mine_sequences(SequenceDataset.from_words("a(bc) a(bc)"), min_count=2).rules()
    assert items(rules.predict([["a"], ["z"]])) == ["b", "c"]
    assert [*map(items, rules.predict([[["a"]], [["z"]]]))] == [["b", "c"], []]
    with pytest.raises(FiwaError, match="a list of items or events"):
        rules.predict(3)


def test_many_sequences_get_what_each_would_alone():
    random = Random(0)
    sequences = [random.choices("abcde", k=8) for _ in range(300)]
    rules = mine_sequences(sequences, min_count=30, max_gap=2).rules(min_confidence=0.3)
    assert rules.predict(sequences, k=2)[::9] == [rules.predict(s, k=2) for s in sequences[::9]]
    assert list(rules.score(sequences)) == list(rules)


def test_lift_under_a_gap_comes_with_a_warning():
    data = SequenceDataset.from_words("ab ab ba")
    with pytest.warns(UserWarning, match="a lift of 1 does not mean no association") as caught:
        mine_sequences(data, min_count=1, max_gap=1).rules(min_confidence=0)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        mine_sequences(data, min_count=1).rules(min_confidence=0)


def test_the_command_takes_the_conditions():
    def run(flags):
        line = f"sequences - --min-count 1 {flags}".split()
        return CliRunner().invoke(main, line, input="a b c\na b\na c\nb\n")

    assert run("--min-confidence 0.5 --consequent b").stdout.startswith("a -1 ==> b -1 #SUP: 2")
    assert run("--max-rules 1 --sort-by lift").stdout.startswith("a -1 ==> c -1 #SUP: 2")
    assert "a -1 b -1 ==>" in run("--min-confidence 0.5").stdout
    assert "a -1 b -1 ==>" not in run("--min-confidence 0.5 --prune").stdout
    assert "goes with --min-confidence" in run("--prune").stderr
    assert "2×2" in run("--min-confidence 0 --at-most fisher_p=0.1").stderr


def test_the_methods_of_rules():
    found = mine_sequences(SequenceDataset.from_words("abz ab az"), min_count=1)
    rules = found.rules(min_confidence=0.5)
    assert list(rules) == [
        (("a",), ("b",), 2, 2 / 3, 1),
        (("a", "b"), ("z",), 1, 1 / 2, 3 / 4),
        (("a",), ("z",), 2, 2 / 3, 1),
        (("b",), ("z",), 1, 1 / 2, 3 / 4),
    ]
    assert list(rules[rules.measure("lift") < 1]) == [rules[1], rules[-1]]
    assert list(rules.sort("lift")[:2]) == rules.top(2) == [rules[0], rules[2]]
    assert str(rules[1:2]).endswith("a b → z")
    assert sorted(rules.sample(9)) == sorted(rules)
    assert rules.to_pandas()["consequent_support"].tolist() == [2 / 3] * 4
    for ask in (rules.measure, rules.sort, lambda name: rules.to_pandas(measures=name)):
        with pytest.raises(FiwaError, match="a measure of sequential rules"):
            ask("fisher_p")


def test_no_rules_come_with_a_reason():
    data = SequenceDataset.from_words("ab ab a")
    assert "try min_confidence=0.666>" in repr(mine_sequences(data, min_count=1).rules())
    assert "try min_count=2 and min_confidence=0.666>" in repr(
        mine_sequences(data, min_count=3).rules()
    )
    assert "splits into a rule" in repr(mine_sequences([["a"]], min_count=1).rules())


def test_too_many_rules_are_refused():
    with pytest.raises(LimitError):
        mine_sequences([range(60)], min_count=1).rules()
    with pytest.raises(LimitError, match="into rules"):
        mine_sequences([range(15)], min_count=1).rules(max_memory="10MB")


@settings(max_examples=200)
@given(brute.OF_ITEMS | brute.OF_EVENTS, QUERIES, ENDS, ENDS)
@pytest.mark.filterwarnings("ignore:.*not an item")
def test_filters_on_the_ends(sequences, question, first, last):
    def starts(pattern, wanted):
        pairs = zip(brute.as_events(wanted), brute.as_events(pattern), strict=False)
        return len(wanted) <= len(pattern) and all(set(a) <= set(b) for a, b in pairs)

    found = mine_sequences(sequences, **question)
    for head, tail in ((first, []), ([], last), (first[:1], last[:1])):
        kept = found.filter(starting_with=head, ending_with=tail)
        expected = [(p, n) for p, n in found if starts(p, head) and starts(p[::-1], tail[::-1])]
        assert (list(kept), kept.count()) == (expected, len(expected))


def test_the_ends_are_filtered_without_listing():
    found = mine_sequences([range(100)], min_count=1).filter(starting_with=0, ending_with=[97, 99])
    assert found.count() == 2**96
    assert found.support([5]) == 1
