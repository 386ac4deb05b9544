"""The page against Section 6.2 of Han, Kamber and Pei, Data Mining: Concepts and Techniques (3rd
edition), whose AllElectronics example is examples/allelectronics.csv."""

from pathlib import Path

import pytest

from fiwa import explain
from tests.teaching.test_page import texts

FILE = Path(__file__).parents[2] / "examples" / "allelectronics.csv"


@pytest.fixture(scope="module")
def html():
    return explain(FILE, min_count=2).to_html()


def rows(within):
    return within.locator("tr:has(td)").evaluate_all(
        "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()))"
    )


def itemset(digits):
    return f"{{{', '.join(f'I{digit}' for digit in digits)}}}"


def table(text):
    return [[itemset(row.split(":")[0]), row.split(":")[1]] for row in text.split()]


def test_the_candidates_and_frequent_itemsets_of_figure_6_2(show, html):
    page = show(html, "view=apriori&step=22")
    assert [rows(each) for each in page.locator(".C-table").all()] == [
        table("1:6 2:7 3:6 4:2 5:2"),
        table("12:4 13:4 14:1 15:2 23:4 24:2 25:2 34:0 35:1 45:0"),
        table("123:2 125:2 135:pruned 234:pruned 235:pruned 245:pruned"),
        table("1235:pruned"),
    ]
    assert [rows(each) for each in page.locator(".L-table").all()] == [
        table("1:6 2:7 3:6 4:2 5:2"),
        table("12:4 13:4 15:2 23:4 24:2 25:2"),
        table("123:2 125:2"),
        [],
    ]
    assert page.text_content(".working").endswith("its subset {I2, I3, I5} is not frequent")
    page.click(".itemset:has(:text-is('I1, I3, I5'))")
    assert texts(page, ".chip.source") == texts(page, "tr.source td:first-child")
    assert texts(page, ".chip.source, .chip.fault") == ["{I1, I3}", "{I1, I5}", "{I3, I5} ✗"]
    page.keyboard.press("6")
    page.locator(".itemset:has(:text-is('I1, I3, I5'))").last.click()
    assert texts(page, ".card:last-child .story p") == [
        "{I1, I3, I5} is never tried",
        "It would come from the pattern base of {I3, I5}, which is not frequent and so has none.",
    ]


def test_the_fp_tree_of_figure_6_7_grows_a_transaction_at_a_time(show, html):
    page = show(html, "view=fpgrowth&step=6")
    assert texts(page, ".entry") == ["I2:7", "I1:6", "I3:6", "I4:2", "I5:2"]
    assert texts(page, ".node") == ["null", "I2:1", "I1:1", "I5:1"]
    page.keyboard.press("ArrowRight")
    assert texts(page, ".headline, .node.lit") == ["Insert T200", "I2:2", "I4:1"]
    page = show(html, "view=fpgrowth&step=14")
    preorder = "null I2:7 I1:4 I3:2 I5:1 I4:1 I5:1 I3:2 I4:1 I1:2 I3:2"
    assert texts(page, ".node") == preorder.split()
    assert page.locator(".node-link").count() == 10
    page.keyboard.press("ArrowRight")
    assert texts(page, ".entry.lit, .node.lit") == ["I5:2", "I5:1", "I5:1"]
    assert page.locator(".node-link.lit").count() == 2


def test_the_pattern_bases_and_conditional_trees_of_table_6_2(show, html):
    assert rows(show(html, "view=fpgrowth&step=99").locator(".suffixes")) == [
        [
            "I5",
            "{I2, I1: 1}, {I2, I1, I3: 1}",
            "⟨I2: 2, I1: 2⟩",
            "{I1, I5: 2}, {I2, I5: 2}, {I2, I1, I5: 2}",
        ],
        ["I4", "{I2: 1}, {I2, I1: 1}", "⟨I2: 2⟩", "{I2, I4: 2}"],
        [
            "I3",
            "{I2: 2}, {I2, I1: 2}, {I1: 2}",
            "⟨I2: 4, I1: 2⟩, ⟨I1: 2⟩",
            "{I1, I3: 4}, {I2, I3: 4}, {I2, I1, I3: 2}",
        ],
        ["I1", "{I2: 4}", "⟨I2: 4⟩", "{I2, I1: 4}"],
    ]


def test_the_result_and_the_six_rules(show, html):
    page = show(html, "view=result")
    itemsets, rules = map(rows, page.locator("table").all())
    assert [name for name, _, closed, _ in itemsets if not closed] == [
        itemset(digits) for digits in ["4", "5", "15", "25"]
    ]
    assert [name for name, *_, maximal in itemsets if maximal] == [
        itemset(digits) for digits in ["24", "123", "125"]
    ]
    book = {"12 5": 50, "15 2": 100, "25 1": 100, "1 25": 33, "2 15": 29, "5 12": 100}
    assert {rule: confidence for rule, confidence, _ in rules} == {
        " → ".join(map(itemset, sides.split())): f"{percent}%" for sides, percent in book.items()
    }
    assert page.text_content(".rule h2") == "{I2, I5} → {I1}"
    for working in ["support = 2 / 9 = 22%", "confidence = 2 / 2", "100% / (6 / 9) = 1.50"]:
        assert working in page.text_content(".rule")


def test_the_text_has_the_same_words():
    assert "\nL3 = {{I1, I2, I3}, {I1, I2, I5}}\n" in str(
        explain(FILE, min_count=2, algorithm="apriori")
    )
    assert "Conditional pattern base of {I5}: {I2, I1: 1}, {I2, I1, I3: 1}\n" in str(
        explain(FILE, min_count=2, algorithm="fpgrowth", order="frequency")
    )
    assert "TID set {T100, T800}\n" in str(explain(FILE, min_count=2, algorithm="eclat"))
