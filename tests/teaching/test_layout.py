"""The page on a projector and on a phone, in Chromium and in Firefox."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

from fiwa import explain
from tests.teaching.firefox import launched

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"
PROJECTOR, PHONE = (1024, 768), (390, 844)

GROCERIES = {
    "w": "Whole milk", "s": "Sourdough bread", "e": "Free-range eggs", "c": "Cheddar cheese",
    "o": "Orange juice", "g": "Greek yoghurt", "b": "Salted butter", "p": "Peanut butter",
    "t": "Cherry tomatoes", "r": "Basmati rice",
}  # fmt: skip
BASKETS = ["wsecog", "wsbptr", "wecbtg", "seoprg", "wsebot", "cgptrw", "wscbre", "sogbpc"]
LESSONS = {
    "textbook": (EXAMPLES / "allelectronics.csv", 2, "textbook"),
    "paper": (EXAMPLES / "paper.dat", 3, "paper"),
    "baskets": (EXAMPLES / "baskets.csv", 3, "textbook"),
    "real names": ([[GROCERIES[a] for a in basket] for basket in BASKETS], 3, "textbook"),
    "long names": ([["W" * 50, "semi-skimmed milk", "日本茶"], ["W" * 50, "tea"]], 1, "textbook"),
}


@cache
def html(lesson):
    data, min_count, notation = LESSONS[lesson]
    return explain(data, min_count=min_count, notation=notation).to_html()


def check(size, *, scrolls, stride):
    """The script that gives a page's faults at every `stride`th step of every view."""
    asked = {"leastSize": 11 if size == PHONE else 14, "scrolls": scrolls, "stride": stride}
    return f"({(HERE / 'layout.js').read_text('utf-8')})({json.dumps(asked)})"


def faults(show, lesson, size, *, scrolls, stride=11, style="/**/"):
    page = show(html(lesson))
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.add_style_tag(content=style)
    return page.evaluate(check(size, scrolls=scrolls, stride=stride))


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    if (program := shutil.which("firefox-esr")) is None:
        pytest.skip("there is no firefox-esr on PATH")
    with launched(program, tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_phone_shows_each_step_and_nothing_overprints(show, lesson):
    stride = 23 if lesson == "real names" else 11
    assert faults(show, lesson, PHONE, scrolls=True, stride=stride) == []


@pytest.mark.parametrize(
    ("lesson", "size"), [("textbook", PROJECTOR), ("paper", PROJECTOR), ("textbook", (1920, 1080))]
)
def test_the_books_examples_fit_a_projector_and_can_be_read(show, lesson, size):
    assert faults(show, lesson, size, scrolls=False) == []


@pytest.mark.parametrize(("lesson", "stride"), [("baskets", 11), ("real names", 23)])
def test_larger_data_scrolls_to_each_step_and_does_not_shrink(show, lesson, stride):
    assert faults(show, lesson, PROJECTOR, scrolls=True, stride=stride) == []


def test_firefox_lays_the_page_out_as_well(firefox):
    for lesson, size, stride in [
        ("textbook", PROJECTOR, 17),
        ("real names", PROJECTOR, 47),
        ("real names", PHONE, 47),
    ]:
        script = check(size, scrolls=lesson != "textbook", stride=stride)
        assert firefox.evaluate(html(lesson), size, script) == []


def test_the_check_sees_each_fault(show):
    style = """
        .loop { line-height: 0 } .drawing { scale: 0.5 } .lattice { width: 200vw }
        .coefficient { translate: 0 100vh } .term.lit { position: relative; left: -100vw }
    """
    found = " ".join(faults(show, "paper", PROJECTOR, scrolls=False, stride=99, style=style))
    for fault in [" overprints ", " px", " scrolls", "value .* out of view", "term .* out of view"]:
        assert re.search(fault, found)
