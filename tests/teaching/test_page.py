"""The page, in headless Chromium."""

import pytest

from fiwa import Dataset, explain
from tests.oracles import EXAMPLE, brute_force, spelt
from tests.teaching.test_explain import Scan

D = Dataset.from_words(EXAMPLE)
PAPER = explain(D, min_count=3, notation="paper").to_html()
AWKWARD = ["</script><b>", "<i id=x>", "a&amp;b", "\"'{0}", "<!--", "ε", "日本"]


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_buttons_and_keys_step_both_ways(show):
    page = show(PAPER, "view=wafi")
    assert page.is_disabled("#back")
    for act, argument, step in [
        (page.click, "#next", 1),
        (page.keyboard.press, "ArrowRight", 2),
        (page.keyboard.press, "PageDown", 3),
        (page.click, "#back", 2),
        (page.keyboard.press, "ArrowLeft", 1),
        (page.keyboard.press, "End", 22),
        (page.keyboard.press, "ArrowRight", 22),
        (page.click, "#first", 0),
        (page.keyboard.press, "ArrowLeft", 0),
        (page.click, "#slider", 11),
        (page.keyboard.press, "ArrowRight", 12),
    ]:
        act(argument)
        assert page.text_content("#position") == f"step {step} of 22"
        assert page.locator(".itemset.frequent, .itemset.infrequent").count() == step


def test_the_lit_states_add_up_to_the_support(show):
    page = show(PAPER, "view=wafi")
    supports = spelt(brute_force(D, 1))
    for _ in range(22):
        page.keyboard.press("ArrowRight")
        word = page.text_content(".candidate")
        assert sum(map(int, texts(page, ".state.lit .final text"))) == supports[word]
        assert set(texts(page, ".state.lit .transition text")) == {word[-1]}
        assert page.locator(".row.lit").count() == supports[word]
    assert texts(page, ".state.lit .number") == ["5", "8"]


def test_three_algorithms_side_by_side_find_the_same(show):
    page = show(explain(D, min_count=3, order={"fpgrowth": "sorted"}, notation="paper").to_html())
    page.click("text=Side by side")
    assert texts(page, "h2") == ["Apriori", "Eclat", "FP-Growth"]
    page.keyboard.press("End")
    for panel in page.locator(".panel").all():
        counts = map(int, texts(panel, ".itemset.frequent .count"))
        found = dict(zip(texts(panel, ".itemset.frequent .name"), counts, strict=True))
        assert found == spelt(brute_force(D, 3))
    page.locator(".itemset", has=page.locator("text='bcd'")).first.click()
    assert [" ".join(text.split()) for text in texts(page, ".headline")] == [
        "bcdpruned",
        "bcd2 < 3 infrequent",
        "bcd is never tried",
    ]
    assert texts(page, ".member.lit") == ["5", "6"]


def test_the_loop_lights_each_line_beside_the_states_and_the_term(show):
    page = show(PAPER)
    assert texts(page, ".semiring") == [
        "Semiring: counts (ℕ, +, ×)",
        "Semiring: TID sets (∪, ∩)",
        "Semiring: counts (ℕ, +, ×)",
    ]
    supports = spelt(brute_force(D, 1))
    assert set(texts(page, ".term")) == {"6ε", *(f"{n}{word}" for word, n in supports.items())}
    lines = []
    for _ in range(5):
        lines += texts(page, ".loop .lit code")
        page.keyboard.press("ArrowRight")
    assert [line[:6] for line in lines] == ["F = {ε", "for ea", "q = st", "k = co", "if tes"]
    page = show(PAPER, "step=68")
    assert texts(page, ".term.lit") == ["3bce"]
    assert texts(page, ".loop .value") == ["w = bc", "a = e", "k = 3", "3 ≥ 3"]
    assert texts(page, ".coefficient .value") == ["1 + 1 + 1 = 3", "a set, of size 3", "3"]
    assert texts(page, ".path .chip") == ["{0}", "{2,9}", "{3,10}", "{5,6,12}"]  # Figure 1
    assert (texts(page, ".member.lit"), texts(page, ".node.lit")) == (["2", "4", "6"], ["e:3"])


def test_the_address_keeps_the_place(show):
    page = show(explain(D, min_count=3).to_html())
    for key in ["2", "End", "ArrowLeft", "ArrowLeft"]:
        page.keyboard.press(key)
    assert page.url.endswith("#view=apriori&step=20&notation=textbook")
    assert page.text_content(".candidate") == "{b, c, e}"
    page.keyboard.press("p")
    assert page.text_content(".candidate") == "bce"
    for key in ["6", "5", "a", "ArrowRight"]:  # An itemset, a step, and an open question.
        page.keyboard.press(key)
        before = page.inner_text("body")
        page.reload()
        assert page.inner_text("body") == before
    page = show(PAPER, "view=constructor&step=-3&itemset=length&notation=x")
    assert page.url.endswith("#view=loop&step=0&notation=paper")


def test_it_asks_before_it_reveals(show):
    page = show(PAPER, "view=apriori&step=18")
    page.check("#ask")
    page.keyboard.press("ArrowRight")
    assert page.text_content(".headline") == "Is bcd frequent, infrequent, or pruned?"
    assert page.locator("tr.pruned, .itemset.pruned, .verdict, .row.lit").count() == 0
    page.get_by_role("button", name="infrequent", exact=True).press("Enter")
    assert texts(page, ".mark, .verdict") == [
        "✗ You chose “infrequent”, but the answer is “pruned”.",
        "pruned",
    ]
    page.keyboard.press("Enter")  # The focus has gone to Next.
    page.keyboard.press("Enter")  # And from there to the first answer.
    assert texts(page, ".mark, .verdict") == ["✓ Right", "3 ≥ 3 frequent"]
    for view in "12345678":
        for key in [view, "Home", "ArrowRight", "ArrowRight", "ArrowRight"]:
            page.keyboard.press(key)
        assert page.text_content(".question .headline").endswith("?")
        assert page.text_content("#position").startswith("step 2 of")
    page = show(PAPER, "view=loop&step=3&ask=open")
    assert texts(page, ".term")[:3] == ["6ε", "?a", "?b"]
    assert texts(page, ".coefficient .value") == []


def test_each_view_keeps_its_step_and_a_question_gives_nothing_away(show):
    page = show(PAPER, "view=apriori&step=21&ask=on")
    page.keyboard.press("4")
    assert page.text_content("#position").startswith("step 0 of")
    for key in ["3", "ArrowRight", "ArrowRight", "2"]:
        page.keyboard.press(key)
    assert page.text_content("#position").startswith("step 21 of")
    page.keyboard.press("3")
    for word in ["acd", "bce"]:  # Eclat never tries the one, and tries the other later.
        page.click(f".itemset:has(:text-is('{word}'))")
        assert page.text_content(".headline") == f"{word} has not been tried so far"
        assert page.text_content("#position") == "step 1 of 22"
        assert page.locator(".itemset.frequent, .itemset.infrequent, .row.lit").count() == 1
    page.keyboard.press("a")
    page.click(".itemset:has(:text-is('acd'))")
    assert page.text_content(".headline") == "acd is never tried"
    assert page.text_content("#position") == "step 1 of 22"


def test_a_level_is_called_empty_only_once_it_is_complete(show):
    html = explain(Dataset.from_words("ac ac bc bc"), min_count=2).to_html()
    page = show(html, "view=apriori&step=4")
    assert texts(page, ".L-table")[1] == "L2countstill being filled"
    page = show(
        explain(Dataset.from_words("a a b b"), min_count=2).to_html(), "view=apriori&step=3"
    )
    assert texts(page, ".L-table")[1] == "L2 = ∅"


def test_every_view_ends_with_a_closing_line(show):
    page = show(PAPER)
    for view in "12345678":
        page.keyboard.press(view)
        assert page.locator(".closing").count() == 0
        page.keyboard.press("End")
        assert (page.locator(".closing").count(), page.text_content("#next")) == (1, "Finished")
    page.keyboard.press("3")
    assert texts(page, ".closing") == [
        "Eclat has finished, with 19 frequent itemsets from 22 candidates."
    ]


def test_a_phone_opens_one_card_at_a_time(show):
    page = show(PAPER, "step=68")
    page.set_viewport_size({"width": 390, "height": 844})
    for card in [0, 2, 1]:
        if card:
            page.click(f"[data-card='{card}']")
        shown = [each.is_visible() for each in page.locator(".card figure").all()]
        assert shown == [n == card for n in range(3)]


def test_a_coefficient_is_told_from_an_item_that_is_a_number(show):
    page = show(explain([[1, 2], [1]], min_count=1, notation="paper").to_html())
    assert texts(page, ".term") == ["2 × ε", "2 × 1", "1 × 2", "1 × 1·2"]


def test_the_keyboard_reaches_an_itemset(show):
    page = show(PAPER, "view=eclat")
    page.focus(".itemset.root")
    for key in ["Tab", "Enter", "Tab", "Space"]:
        page.keyboard.press(key)
    assert page.text_content(".candidate") == "b"
    assert "t(b) = {1,2,3,4,5,6}" in page.text_content("#spoken")


def test_item_names_stay_text(show):
    page = show(explain([AWKWARD[:4], AWKWARD[3:]] * 2, min_count=2, algorithm="declat").to_html())
    assert texts(page, "h2") == ["dEclat"]
    shown = {*AWKWARD, "'ε'"} - {"ε"}
    assert shown <= set(texts(page, ".row span")) & set(texts(page, ".itemset .name"))
    page.keyboard.press("5")
    assert shown <= set(texts(page, ".transition text"))
    for view in "123456789":
        page.keyboard.press(view)
        page.keyboard.press("End")
        assert page.locator("i, #x").count() == 0
    assert page.locator("script").count() == 2


@pytest.mark.parametrize("rows", [[], [[]], [["a"]], [[a] for a in "abcdefghij"]])
def test_data_with_nothing_frequent(show, rows):
    page = show(explain(rows, min_count=2).to_html())
    for view, lattices in zip("12345687", [0, 1, 1, 0, 1, 3, 0, 0], strict=True):
        page.keyboard.press(view)
        page.keyboard.press("End")
        assert page.locator(".itemset.frequent").count() == 0
        assert page.locator(".itemset.infrequent").count() == sum(map(len, rows)) * lattices
    assert "There is no rule" in page.text_content("main")


@pytest.mark.parametrize("algorithm", [Scan, "boolean", "bottleneck", "polynomial"])
def test_another_algorithm_gets_a_view_of_its_own(show, algorithm):
    page = show(explain(D, min_count=1, max_len=2, algorithm=algorithm).to_html())
    page.keyboard.press("End")
    assert page.locator("nav button").count() == 9
    assert page.locator(".itemset.frequent").count() == 15
    page.click(".itemset:has(:text-is('a, b, c'))")
    assert page.text_content(".working") == "It is longer than the maximum length, 2."


def test_in_a_notebook_it_runs_in_a_frame(show):
    frame = show(explain(D, min_count=3, algorithm="wafi")._repr_html_()).frame_locator("iframe")
    frame.locator("#next").click()
    assert frame.locator(".candidate").text_content() == "{a}"
