"""Results and datasets in print, in a notebook and as plots."""

import re
from html.parser import HTMLParser
from itertools import combinations

import pytest
from click.testing import CliRunner
from rich.cells import cell_len

import fiwa
from fiwa import Dataset, FiwaError
from fiwa.cli import main
from mining.display.figures import image

ODD = ["<b>&amp;", "$5 or $\\x{", "\x1b[2J\n\u202e", "茶" * 90, "w" * 500]
KINDS = ["scatter", "matrix", "network"]

SHOWN = {
    "dataset": Dataset,
    "index": fiwa.Index,
    "sequence data": fiwa.SequenceDataset,
    "itemsets": lambda rows: fiwa.mine(rows, min_count=1),
    "rules": lambda rows: fiwa.mine(rows, min_count=1, max_len=2).rules(),
    "weighted": lambda rows: fiwa.mine_weighted(rows, fiwa.COUNTING),
    "unranked": lambda rows: fiwa.mine_weighted(
        rows, fiwa.Powerset(ODD), weights=[frozenset(ODD)] * len(rows), max_len=1
    ),
    "sequences": lambda rows: fiwa.mine_sequences(rows, min_count=1),
    "trees": lambda rows: fiwa.mine_trees([fiwa.Tree(x) for r in rows for x in r], min_count=1),
    "graphs": lambda rows: fiwa.mine_graphs(
        [fiwa.Graph([x, "a"], [(0, 1)]) for row in rows for x in row], min_count=1
    ),
}


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.parametrize("make", SHOWN.values(), ids=SHOWN)
def test_text_stays_text_within_80_columns(make):
    shown = make([ODD[:2], ODD[2:]])
    lines, page = str(shown).split("\n"), Page(shown)
    assert all(line.isprintable() and cell_len(line) <= 80 for line in lines)
    assert page.tags.count("b") == 1  # the title
    assert all(
        part in "".join(texts) for part in ("<b>&amp;", "$5") for texts in (lines, page.texts)
    )
    assert all(text == "$" for text in page.texts if "$" in text)


@pytest.mark.parametrize("make", SHOWN.values(), ids=SHOWN)
def test_nothing_has_a_title_and_no_table(make):
    assert str(make([])).startswith("0 ")
    assert "table" not in Page(make([])).tags


@pytest.mark.parametrize("name", ["dataset", "index", "sequence data", "itemsets", "sequences"])
def test_the_most_frequent_come_first(name):
    shown = SHOWN[name]([[n] * 2 for n in range(12) for _ in range(n + 1)])
    counts = re.findall(r"^ +(\d+) +0\.\d+ +(\d+)$", str(shown), re.MULTILINE)
    assert counts[:5] == [(str(n + 1), str(n)) for n in range(11, 6, -1)]
    assert Page(shown).tags.count("tr") == 11


def test_the_true_size_of_what_cannot_be_listed():
    rows = [range(200), range(3)]
    for result in (fiwa.mine(rows, min_count=1), fiwa.mine_weighted(rows, fiwa.COUNTING)):
        text = "".join(str(result).split())
        assert text.startswith(f"{2**200 - 1:,}itemsets")
        assert "…thesearethe10" in text


def test_long_tied_itemsets_are_cut_short():
    text = str(fiwa.mine([range(1000)], min_count=1).filter(min_len=999))
    assert text.startswith("1,001 itemsets")
    assert text.count("…") == 11


def test_truth_values_are_not_shown_as_supports_nor_huge_numbers_in_full():
    assert "support" not in str(fiwa.mine([[1], [1]], min_count=1, algorithm="boolean"))
    assert "1.00e+300  1" in str(fiwa.mine_weighted([[1]], fiwa.REAL, weights=[1e300]))
    assert len(str(fiwa.mine_weighted([[1]], fiwa.COUNTING, weights=[10**5000]))) < 200


@pytest.fixture(scope="module")
def rules():
    rows = Dataset.from_words("abde bce abde abce bcd abcde af")
    return fiwa.mine(rows, min_count=1).rules(min_confidence=0.1)


def test_rules_come_by_count_unless_an_order_was_asked_for(rules):
    def rows(shown):
        return re.findall(r"\{(.*)\} → \{(.*)\}", str(shown))

    def spelt(listed):
        return [(", ".join(rule.antecedent), ", ".join(rule.consequent)) for rule in listed]

    assert rows(rules) == spelt(sorted(rules, key=lambda r: (-r.count, -r.confidence))[:10])
    assert rows(rules.sort("leverage")[2:]) == spelt(rules.top(12, by="leverage")[2:])
    assert rows(rules[[9, 0]]) == spelt([rules[9], rules[0]])
    assert "min_lift" in str(rules.filter(min_lift=50))


def test_the_bars_are_the_supports():
    figure = Dataset.from_words("ab b bc c").plot(k=2)
    assert [bar.get_width() for bar in figure.axes[0].patches] == [0.75, 0.5]
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["b", "c"]
    assert figure.get_suptitle() == "The 2 most frequent of 3 items"


def test_a_scatter_has_each_rule_at_its_place(rules):
    dots = rules.plot().axes[0].collections[0]
    drawn = zip(*dots.get_offsets().T.tolist(), dots.get_array().tolist(), strict=True)
    assert sorted(drawn) == sorted((r.support, r.confidence, r.lift) for r in rules)


def test_a_matrix_has_every_rule_between_its_rows_and_columns(rules):
    figure = rules.plot("matrix", k=6)
    axes = figure.axes[0]
    rows, columns = (
        [tuple(label.get_text().split(", ")) for label in axis.get_ticklabels()]
        for axis in (axes.yaxis, axes.xaxis)
    )
    dots = axes.collections[0]
    places = [(rows[int(y)], columns[int(x)]) for x, y in dots.get_offsets()]
    wanted = {r[:2]: r.lift for r in rules if r.antecedent in rows and r.consequent in columns}
    assert dict(zip(places, dots.get_array(), strict=True)) == wanted
    assert figure.get_suptitle().startswith(f"{len(wanted)} of {len(rules)} rules")


def test_a_network_has_an_arrow_for_each_item_and_keeps_names_apart(rules):
    figure, best = rules.plot("network", k=8), rules.top(8, by="lift")
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert len(axes.patches) == sum(len(r.antecedent + r.consequent) for r in best)
    assert {text.get_text() for text in axes.texts} == {x for r in best for x in r[0] + r[1]}
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert figure.get_suptitle().startswith(f"The 8 best by lift of {len(rules)} rules")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_plots_of_odd_names_of_undefined_measures_and_of_nothing(kind):
    odd = fiwa.mine([ODD[:2], [ODD[2], ODD[4]]], min_count=1).rules()
    figure = odd.score([ODD[:2], []]).plot(kind, by="conviction")
    assert "Left out: 2 rules with an undefined measure" in figure.get_suptitle()
    assert image(figure, "png").startswith(b"\x89PNG")
    assert image(odd[2:].plot(kind), "svg").startswith(b"<?xml")
    assert odd.filter(min_lift=9).plot(kind).texts[0].get_text().startswith("No rules: min_lift")


@pytest.mark.parametrize(
    "wrong", [{"kind": "pie"}, {"by": "x"}, {"k": 0}, {"kind": "matrix", "k": 999}]
)
def test_wrong_options_of_a_plot(rules, wrong):
    with pytest.raises(FiwaError):
        rules.plot(**wrong)


@pytest.mark.parametrize(
    ("command", "title"),
    [("mine", "2 items"), ("rules", "confidence"), ("rules --plot-kind matrix", "antecedent")],
)
def test_the_flag(tmp_path, command, title):
    line = [*command.split(), "-", "--min-count", "1", "--plot", str(tmp_path / "x.svg")]
    assert "tea" in CliRunner().invoke(main, line, input="tea jam\ntea jam\n").stdout
    assert f"<!-- {title} -->" in (tmp_path / "x.svg").read_text()


def test_a_narrow_last_column_breaks_between_words():
    items = ["gill_attachment=free", "veil_type=partial", "stalk_surface_below_the_ring=smooth"]
    text = str(fiwa.mine([items] * 30 + [["other"]] * 30, min_count=30).rules(alpha=0.05))
    rows = text.splitlines()[3:-1]
    assert max(map(len, rows)) <= 80
    assert {word.strip("{},") for row in rows for word in row.split() if word.islower()} >= {*items}
    assert all(word.strip("{},") in items for row in rows for word in row.split() if "_" in word)
