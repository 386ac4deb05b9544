"""The page on a projector and on a phone."""

from pathlib import Path

import pytest

from fiwa import explain

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"
LESSONS = {
    "textbook": (EXAMPLES / "allelectronics.csv", 2, "textbook"),
    "paper": (EXAMPLES / "paper.dat", 3, "paper"),
    "baskets": (EXAMPLES / "baskets.csv", 3, "textbook"),
    "long names": ([["W" * 50, "semi-skimmed milk", "日本茶"], ["W" * 50, "tea"]], 1, "textbook"),
}


def faults(show, lesson, size, *, least, scrolls, stride=11, style="/**/"):
    data, min_count, notation = LESSONS[lesson]
    page = show(explain(data, min_count=min_count, notation=notation).to_html())
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.add_style_tag(content=style)
    asked = {"leastSize": least, "scrolls": scrolls, "stride": stride}
    return page.evaluate((HERE / "layout.js").read_text("utf-8"), asked)


@pytest.mark.parametrize("lesson", LESSONS)
def test_nothing_overprints_on_a_phone(show, lesson):
    assert faults(show, lesson, (390, 2400), least=11, scrolls=True) == []


@pytest.mark.parametrize(
    ("lesson", "size"),
    [("textbook", (1024, 768)), ("paper", (1024, 768)), ("textbook", (1920, 1080))],
)
def test_the_books_examples_fit_a_projector_and_can_be_read(show, lesson, size):
    assert faults(show, lesson, size, least=14, scrolls=False) == []


def test_larger_data_scrolls_and_does_not_shrink(show):
    assert faults(show, "baskets", (1024, 768), least=14, scrolls=True) == []


def test_the_check_sees_each_fault(show):
    style = ".loop { line-height: 0 } .drawing { scale: 0.5 } .lattice { width: 200vw }"
    found = " ".join(
        faults(show, "paper", (1024, 768), least=14, scrolls=False, stride=99, style=style)
    )
    assert all(fault in found for fault in [" overprints ", " px", " scrolls"])
