"""The plots of results say what the results say."""

import pytest

import fiwa
from automata.formats import dot
from mining.display.figures import image

WORDS = fiwa.Dataset.from_words("ab ab ac c bc")


def panels(figure):
    assert image(figure, "png")
    return {axes.get_xlabel(): [bar.get_width() for bar in axes.patches] for axes in figure.axes}


def labels(figure):
    return [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_bars_of_counts_and_weights():
    figure = fiwa.mine(WORDS, min_count=2).plot(k=4, names={"a": "$tea$"})
    assert panels(figure) == {"count": [3, 3, 3, 2]}
    assert labels(figure) == [r"\$tea\$", "b", "c", r"\$tea\$, b"]
    costs = fiwa.mine(WORDS, semiring=fiwa.TROPICAL, weights=[5, 4, 3, 2, 1])
    assert panels(costs.plot(k=4)) == {"coefficient": [1, 1, 1, 3]}
    events = fiwa.mine_sequences([[[0, 1], [0]]], min_count=1, target="maximal")
    assert labels(events.plot(names=["tea", "jam"])) == ["{tea, jam}, {tea}"]


def test_bars_of_subgroups_and_contrast_patterns():
    found = fiwa.mine_subgroups(list(WORDS) * 9, [1, 1, 1, 0, 0] * 9, alpha=0.05)
    frame = found.to_pandas()
    wanted = [frame["score"], frame["count"], frame["mean"], -frame["log10_p"]]
    assert list(panels(found.plot()).values()) == [pytest.approx(list(x)) for x in wanted]
    against = fiwa.Dataset.from_words("a b")
    growth = panels(fiwa.mine_contrast(WORDS, against, min_count=3, min_growth=1).plot())["growth"]
    assert growth[0] > growth[1] == growth[2] == 1.2  # The first is infinite.


@pytest.mark.parametrize("kind", ["tree", "graph"])
def test_a_gallery(kind, monkeypatch):
    drawn, render = [], dot.render
    monkeypatch.setattr(dot, "render", lambda *given: drawn.append(given[0]) or render(*given))
    if kind == "tree":
        found = fiwa.mine_trees(["0(1)", "0(1, 2)"], min_count=1, min_len=2)
    else:
        found = fiwa.mine_graphs(["0 -[5]- 1", "1 -[5]- 0 -[6]- 2"], min_count=1)
    figure = found.plot(k=2, names=["C", "N"], edge_names={5: "double", 6: None})
    assert [axes.get_title() for axes in figure.axes] == ["1. count 2", "2. count 1"]
    assert all(f'label="{name}"' in drawn[0] for name in "CN")
    assert 'label="2"' in drawn[1]
    assert ('label="double"' in drawn[0], 'label="6"' in drawn[1]) == (kind == "graph", False)
    assert panels(found.plot("bars")) == {"count": [2, 1, 1]}


def test_what_cannot_be_plotted():
    assert "too high" in fiwa.mine(WORDS, min_count=5).plot().texts[0].get_text()
    found, P = fiwa.mine(WORDS, min_count=1), fiwa.PROVENANCE
    for options, message in [({"kind": "gallery"}, "trees and graphs"), ({"names": 3}, "mapping")]:
        with pytest.raises(fiwa.FiwaError, match=message):
            found.plot(**options)
    with pytest.raises(fiwa.FiwaError, match="numbers: use map"):
        fiwa.mine(WORDS, semiring=P, weights=map(P.variable, "vwxyz")).plot()
