"""Sequential rules, and filters on a pattern's ends, against their definitions."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import FiwaError, LimitError, SequenceDataset, mine_sequences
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
    assert "no pattern has two events" in repr(mine_sequences(data, min_count=3).rules())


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
