"""A change of semiring, on the page and in the text, against brute force."""

from itertools import combinations
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import Dataset, FiwaError, SequenceDataset, explain
from tests.teaching.test_content import content, small
from tests.teaching.test_page import texts
from tests.teaching.test_textbook import FILE

SEMIRINGS = ["counting", "boolean", "tropical", "powerset"]


def truth(rows, s, semiring, itemset):
    """An itemset's coefficient, that as the paper's notation writes it, and whether it passes."""
    holders = [n for n, row in enumerate(rows) if {*itemset} <= {*row}]
    day = holders[0] + 1 if holders else inf
    tids = f"{{{','.join(str(n + 1) for n in holders)}}}" if holders else "∅"
    return {
        "counting": (len(holders), str(len(holders)), len(holders) >= s),
        "boolean": (bool(holders), str(bool(holders)).lower(), bool(holders)),
        "tropical": (day, str(day) if holders else "∞", day <= max(1, len(rows) // 2)),
        "powerset": (frozenset(holders), tids, len(holders) >= s),
    }[semiring]


def answer(rows, s, semiring, max_len=5):
    itemsets = ("".join(each) for k in range(1, max_len + 1) for each in combinations("abcde", k))
    return {itemset for itemset in itemsets if truth(rows, s, semiring, itemset)[2]}


@settings(max_examples=40)
@given(small, st.integers(1, 3), st.sampled_from([1, 2, None]))
def test_the_page_has_each_semirings_polynomial_and_answer(rows, s, max_len):
    recorded = content(Dataset(rows), min_count=s, max_len=max_len)["semirings"]
    names = [itemset["name"].strip("ε") for itemset in recorded["itemsets"]]
    assert list(recorded["choices"]) == SEMIRINGS
    for semiring, choice in recorded["choices"].items():
        terms = dict(zip(names, choice["terms"], strict=True))
        wanted = answer(rows, s, semiring, max_len or 5)
        assert {name for name in terms if terms[name]["outcome"] == "frequent"} == wanted
        for name, term in terms.items():
            assert term["coefficient"] == truth(rows, s, semiring, name)[1]
            assert term["working"].split(" = ")[-1] == term["coefficient"]
            is_tried = len(name) < 2 or {name[:-1], name[:-2] + name[-1]} <= wanted
            assert (term["untried"] is None) == is_tried


@settings(max_examples=25)
@given(small, st.integers(1, 3))
def test_the_text_takes_each_semiring_through_each_algorithm(rows, s):
    for semiring in SEMIRINGS:
        for algorithm in ["wafi", "apriori", "fpgrowth", "polynomial"]:
            steps = explain(Dataset(rows), min_count=s, semiring=semiring, algorithm=algorithm)
            found = {"".join(step.word) for step in steps if step.outcome == "frequent"}
            assert found == answer(rows, s, semiring)
            for word, outcome, k, _ in steps:
                assert k == (None if outcome == "pruned" else truth(rows, s, semiring, word)[0])
            assert f"Candidates: {len(found)} " in str(steps)


def test_a_semiring_is_given_by_name_or_as_itself():
    given = [fiwa.COUNTING, fiwa.BOOLEAN, fiwa.TROPICAL, fiwa.Powerset(range(9))]
    for name, semiring in zip(SEMIRINGS, given, strict=True):
        by_name = explain(FILE, min_count=2, semiring=name.title())
        assert str(explain(FILE, min_count=2, semiring=semiring)) == str(by_name)
    assert str(explain(FILE, min_count=2, semiring="counting")) == str(explain(FILE, min_count=2))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FILE, {"semiring": fiwa.VITERBI}, "one of counting, boolean, tropical, powerset"),
        (FILE, {"semiring": "tropical", "algorithm": "declat"}, "declat computes in its own"),
        (SequenceDataset.from_words("ab"), {"semiring": "tropical"}, "sequences only counts"),
    ],
)
def test_what_cannot_take_a_semiring_is_refused(data, options, message):
    with pytest.raises(FiwaError, match=message):
        explain(data, min_count=1, **options)


def test_an_index_has_a_page_but_no_days_of_its_own():
    index = fiwa.Index([["a"], ["b"], ["a", "b"], ["a"]])
    assert content(index, min_count=1)["semirings"]["choices"]["tropical"]["weights"] == [*"1234"]
    assert [step.support for step in explain(index, semiring="boolean")] == [True] * 3
    with pytest.raises(FiwaError, match="no order"):
        explain(index, semiring="tropical")


def test_long_transactions_shorten_the_itemsets_and_are_not_refused():
    recorded = content([range(9), range(9, 18)], min_count=2)["semirings"]
    assert (recorded["longest"], len(recorded["itemsets"])) == (2, 1 + 18 + 153)


def test_a_change_keeps_the_loop_the_data_and_the_step_and_changes_the_rest(show):
    page = show(explain(FILE, min_count=2, semiring="counting").to_html(), "step=7")
    kept, changed = set(), []
    for _ in SEMIRINGS:
        kept.add(tuple(texts(page, ".loop code, .row p, .candidate, #position")))
        working = page.text_content(".story .working").partition(" is k = ")[2]
        changed.append((texts(page, ".row .weight")[4], working, page.text_content(".verdict")))
        page.keyboard.press("s")
    assert len(kept) == 1
    assert changed == [
        ("1", "1 + 1 + 1 + 1 = 4.", "4 ≥ 2: frequent"),
        ("true", "true or true or true or true = true.", "true: kept"),
        ("5", "min(5, 7, 8, 9) = 5.", "5 > 4: dropped"),
        (
            "{T500}",
            "{T500} ∪ {T700} ∪ {T800} ∪ {T900} = {T500, T700, T800, T900}.",
            "size 4 ≥ 2: frequent",
        ),
    ]
    page.click("[data-semiring=tropical]")
    page.reload()
    assert texts(page, ".of-polynomial .term.lit") == ["5 {I1, I3}"]
    assert texts(page, ".term.gained") == ["4 {I1, I4}", "4 {I1, I2, I4}"]
    assert texts(page, ".chip.lost") == ["{I1, I3}", "{I1, I2, I3}"]
    page.keyboard.press("a")
    assert texts(page, ".of-polynomial .term")[7:9] == ["5 {I1, I3}", "? {I1, I4}"]
    assert len(texts(page, ".of-answer .term")) == 6
