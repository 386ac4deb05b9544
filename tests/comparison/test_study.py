"""`compare_semirings` and `fiwa semirings`, against brute force, SciPy and pandas."""

import csv
import io
import json
import math
import os
import random
import shlex
from itertools import combinations
from pathlib import Path

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main

pd = pytest.importorskip("pandas")

D = fiwa.Dataset.from_words("abde bce abde abce bcd abcde")
SALES = Path(__file__).parents[2].joinpath("examples", "sales.csv").read_text()
QUESTIONS = {
    "support": {"semiring": fiwa.COUNTING, "frequent": lambda c: c >= 3},
    "first": {"semiring": fiwa.TROPICAL, "weights": range(1, 7), "frequent": lambda c: c <= 2},
    "cheap": {
        "semiring": fiwa.TROPICAL,
        "item_weights": dict(zip("abcde", [5, 1, 2, 7, 3], strict=True)),
        "top_k": 6,
    },
}


def subsets(items):
    return [x for n in range(1, len(items) + 1) for x in combinations(sorted(items), n)]


def holders(itemset):
    return [t for t, row in enumerate(D, 1) if set(itemset) <= set(row)]


def ask(*questions, text=SALES, flags="--id order --item product"):
    asks = [word for question in questions for word in ("--ask", question)]
    line = ["semirings", "-", "--repeats", "1", "--shown", "999", *asks, *shlex.split(flags)]
    return CliRunner().invoke(main, line, input=text, catch_exceptions=False)


def answers(*questions, text=SALES, flags="--id order --item product"):
    """{name: {itemset: what is shown for it}}."""
    done = ask(*questions, text=text, flags=f"{flags} --output-format json")
    assert done.exit_code == 0, done.stderr
    whole = json.loads(done.stdout)
    names, rows = [row["question"] for row in whole["questions"]], whole["itemsets"]
    return {n: {tuple(r["itemset"]): r[n] for r in rows if n in r["answers"]} for n in names}


@pytest.fixture(scope="module")
def study():
    return fiwa.compare_semirings(D, QUESTIONS, shown=99, repeats=3, title="the $paper$")


def test_the_answers_overlaps_and_correlations_are_those_by_definition(study):
    spearman = pytest.importorskip("scipy.stats").spearmanr
    prices = QUESTIONS["cheap"]["item_weights"]
    scores = {
        "support": lambda x: len(holders(x)),
        "first": lambda x: -min(holders(x)),
        "cheap": lambda x: -sum(map(prices.get, x)),
    }
    wanted = {
        "support": {x for x in subsets("abcde") if len(holders(x)) >= 3},
        "first": {x for x in subsets("abcde") if min(holders(x)) <= 2},
        "cheap": set(sorted(subsets("abcde"), key=lambda x: (-scores["cheap"](x), len(x)))[:6]),
    }
    assert {name: {x for x, _ in study[name]} for name in study} == wanted
    pairs = study.to_pandas("pairs")
    assert len(pairs) == 6
    for x, y, overlap, correlation in pairs.itertuples(index=False):
        assert overlap == len(wanted[x] & wanted[y]) / len(wanted[x] | wanted[y])
        columns = ([scores[name](itemset) for itemset in wanted[x]] for name in (x, y))
        assert correlation == pytest.approx(spearman(*columns).statistic)
    rows = list(study.to_pandas().itertuples(index=False))
    assert {row.itemset for row in rows} == set().union(*wanted.values())
    for x, *coefficients, names in rows:
        assert coefficients == [abs(score(x)) for score in scores.values()]
        assert set(names) == {name for name in wanted if x in wanted[name]}


def test_sizes_and_work_are_those_of_a_count_by_hand():
    # Each itemset takes a ⊗. The rows meet at the empty itemset, and at b: in the pass over the
    # items, and in the search.
    questions = {"n": {"semiring": fiwa.COUNTING}, "b": {"semiring": fiwa.BOOLEAN}}
    study = fiwa.compare_semirings([["a", "b"], ["b"]], questions)
    counted, true = study.to_pandas("questions").itertuples()
    assert (counted.itemsets, counted.letters, counted.states, true.states) == (3, 4, 4, 3)
    assert (counted.plus, counted.times, counted.checked) == (3, 3, 3)
    assert 0 < counted.fastest <= counted.seconds <= counted.slowest
    assert study.correlation("n", "b") is None
    stopped = fiwa.compare_semirings([["a", "b"], ["b"]], questions, max_operations=4)
    assert stopped.to_pandas("questions").plus.isna().all()


def test_a_series_costs_the_same_however_it_is_given():
    given = [{}, {"weights": iter([0] * 6)}, {"item_weights": lambda t, item: 0}]
    questions = {str(n): {"semiring": fiwa.TROPICAL, **more} for n, more in enumerate(given)}
    table = fiwa.compare_semirings(map(iter, D), questions).to_pandas("questions")
    assert table[["itemsets", "plus", "times"]].nunique().tolist() == [1, 1, 1]
    assert table.itemsets[0] == 31


def test_answers_too_large_to_list(monkeypatch):
    monkeypatch.setattr("fiwa.comparison.study.experiment.MAX_LISTED", 10)
    study = fiwa.compare_semirings(D, QUESTIONS)
    assert study.overlap("cheap", "support") == 6 / 19
    with pytest.raises(fiwa.LimitError, match="both"):
        study.overlap("first", "support")
    assert json.loads(study.to_json())["pairs"][0]["overlap"] is None


class Capped(fiwa.Semiring):
    """ℕ on its samples, but not past 100."""

    zero, one, commutative = 0, 1, True

    def plus(self, x, y):
        return x + y if max(x, y) < 100 else max(x, y)

    def times(self, x, y):
        return x * y


@pytest.mark.parametrize("weight", [500, 500.1])
def test_a_law_that_fails_on_the_weights_in_use_is_an_error(weight):
    assert fiwa.check_laws(Capped()) is None
    with pytest.raises(fiwa.PropertyError, match=r"question 'own'.* fails: at"):
        fiwa.compare_semirings(D, {"own": {"semiring": Capped(), "weights": [weight] * 6}})


def test_a_wrong_coefficient_is_an_error(monkeypatch):
    twice = fiwa.mine_weighted(D + D, fiwa.COUNTING)
    monkeypatch.setattr("fiwa.comparison.study.inquiry.Inquiry.mine", lambda *_: twice)
    with pytest.raises(fiwa.PropertyError, match="by definition it is"):
        fiwa.compare_semirings(D, {"support": QUESTIONS["support"]})


@pytest.mark.parametrize(
    ("questions", "cause"),
    [
        ({}, "questions must"),
        ({"q": fiwa.COUNTING}, "'q': it must be a dict"),
        ({"q": {"semiring": fiwa.COUNTING, "topk": 3}}, "'q': a key"),
        ({"q": {"semiring": fiwa.COUNTING, "weights": [1]}}, "'q': weights has 1"),
        ({"q": {"semiring": fiwa.COUNTING, "show": 1}}, "functions"),
        ({"answers": {"semiring": fiwa.COUNTING}}, "a column"),
    ],
)
def test_a_wrong_question_is_named(questions, cause):
    with pytest.raises(fiwa.FiwaError, match=cause):
        fiwa.compare_semirings(D, questions)


def test_many_wide_columns_fit_80_and_latex_is_escaped():
    name = "50% off & more_" * 9
    big = {"semiring": fiwa.COUNTING, "weights": [10**14 + 1]}
    study = fiwa.compare_semirings([[name, "[b]"]], {f"q{n}": big for n in range(9)}, repeats=1)
    assert max(map(len, str(study).splitlines())) <= 80
    assert str(study).count("*100,000,000,000,001") == 27
    latex = study.to_latex()
    assert r"50\% off \& more\_" in latex
    assert latex.count(r"\textbf{100,000,000,000,001}") == 27


def test_the_figure_names_its_data_and_has_no_empty_panel(study, tmp_path):
    figure = study.plot(tmp_path / "study.svg")
    assert "paper" in figure.get_suptitle()
    assert len(figure.axes) == 5
    assert figure.axes[-1].get_xlim()[0] == 0
    alone = fiwa.compare_semirings(D, {"support": QUESTIONS["support"]}, max_operations=0)
    assert [axes.get_title()[:4] for axes in alone.plot().axes] == ["Size", "Seco"]


def by_pandas(frame, order, product, time, revenue, longest):
    """For each itemset: its orders, its first time and its revenue."""
    first, found = frame.groupby(order)[time].min(), {}
    for id, row in revenue.groupby([frame[order], frame[product]]).sum().groupby(level=0):
        sales = row.droplevel(0).to_dict()
        for x in (x for n in range(longest) for x in combinations(sorted(sales), n + 1)):
            ids, when, total = found.get(x, ([], "9", 0))
            found[x] = [*ids, id], min(when, first[id][:16]), total + sum(map(sales.get, x))
    return found


@pytest.mark.parametrize("seed", range(3))
def test_weights_follow_their_rows_in_any_order(seed):
    draw = random.Random(seed)
    rows = [
        (
            draw.choice([*"ABCDEFG", None]),
            f"2024-05-0{draw.randint(1, 9)} 10:30",
            draw.choice(["tea", "Tea", "jam", "milk", "pot"]),
            draw.randint(-2, 5),
            draw.randint(0, 400) / 100,
        )
        for _ in range(30)
    ]
    frame = pd.DataFrame(rows, columns=["order", "time", "product", "n", "price"])
    got = answers(
        "ids: powerset min=2",
        "first: tropical weights=min(time) max=2024-05-03",
        "revenue: utility item_weights=sum(n*price) min=9.5",
        "units: integer weights=sum(n) min=9",
        text=frame.to_csv(index=False),
        flags="--id order --item product --lowercase",
    )
    frame["product"] = frame["product"].str.lower()
    found = by_pandas(frame, "order", "product", "time", frame.n * frame.price, 4)
    assert got["ids"] == {x: ids for x, (ids, _, _) in found.items() if len(ids) >= 2}
    assert got["first"] == {x: when for x, (_, when, _) in found.items() if when < "2024-05-03"}
    assert got["revenue"] == {x: round(u, 2) for x, (*_, u) in found.items() if u > 9.495}
    units = {x: frame.n[frame.order.isin(ids)].sum() for x, (ids, _, _) in found.items()}
    assert got["units"] == {x: n for x, n in units.items() if n >= 9}


def test_online_retail():
    path = Path(os.environ.get("FIWA_DATA", "-"), "baskets", "online_retail_2010-12-01.csv")
    if not path.exists():
        pytest.skip("needs FIWA_DATA")
    got = answers(
        "support: counting min=8",
        'first: tropical weights=min(InvoiceDate) max="2010-12-01 08:30"',
        "ids: powerset min=8",
        "revenue: utility item_weights=sum(Quantity*UnitPrice) min=1500",
        text=path.read_text(),
        flags="--id InvoiceNo --item StockCode --max-len 2 --max-operations 0",
    )
    d = pd.read_csv(path, dtype={"InvoiceNo": str})
    found = by_pandas(d, "InvoiceNo", "StockCode", "InvoiceDate", d.Quantity * d.UnitPrice, 2)
    assert got["ids"] == {x: ids for x, (ids, _, _) in found.items() if len(ids) >= 8}
    assert got["support"] == {x: len(ids) for x, ids in got["ids"].items()}
    assert got["first"] == {x: t for x, (_, t, _) in found.items() if t <= "2010-12-01 08:30"}
    assert got["revenue"] == {x: round(u, 2) for x, (*_, u) in found.items() if u >= 1500}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("w,a,b\n2.5,1,1\n4,0,1\n", ""),
        ("w;items\n2,5;a|b\n4;b\n", "--item items"),
        ("id,w,item\n1,2.5,a\n2,4,b\n1,2.5,b\n", "--id id"),
    ],
)
def test_a_weight_is_no_item_in_any_layout(text, flags):
    got = answers("real weights=w", text=text, flags=flags)
    assert got == {"real": {("a",): 2.5, ("a", "b"): 2.5, ("b",): 6.5}}


@pytest.mark.parametrize(
    ("question", "old", "new", "cause"),
    [
        ("tropical weights=time", "", "", "line 8: time differs from that at line 6"),
        ("utility item_weights=price", "", "", "line 8: 'tea' is in this transaction already"),
        ("counting weights=sum(quantity)", "", "", "line 12: quantity: -1 is not a weight"),
        ("real weights=sum(price)", "2.80", "", "line 11, column 'price': the cell is empty"),
        ("real weights=sum(price)", "2.80", "free", "line 11, column 'price': 'free' is not a n"),
        ("real weights=sum(price)", "2.80", "1e999", "too large"),
        ("real weights=sum(quantity)", "jam,1", 'jam,"1,000"', "thousands comma"),
        ("tropical weights=min(time)", "2024-05-", "05/05/0", "not a time"),
        ("real weights=min(time)", "", "", "times go with tropical"),
        ("tropical weights=sum(time)", "", "", "no sum or product"),
        ("tropical item_weights=min(time)", "", "", "only transactions"),
        ("tropical weights=min(time) max=3", "", "", "each weight is a date"),
        ("real weights=cost", "", "", "no column 'cost'"),
        ("powerset weights=price", "", "", "ids"),
        ("utility", "", "", "takes item_weights"),
        ("counting min=many", "", "", "'many' is not a number"),
        ("counting top_k=0", "", "", "top-k must"),
        ("counting min", "", "", "KEY=VALUE"),
        ("counted", "", "", "a semiring"),
        ("", "", "", "NAME: SEMIRING"),
    ],
)
def test_what_cannot_be_lined_up_is_refused(question, old, new, cause):
    done = ask(question, text=SALES.replace(old, new))
    assert (done.exit_code, done.stdout) == (1, "")
    assert cause in done.stderr


def test_other_refusals():
    wide = " ".join(map(str, range(40))) + "\n"
    assert "--max-len 2" in ask("boolean", text=wide, flags="").stderr
    assert "one name" in ask("boolean", "boolean").stderr
    lists = "w;items\n2;a|b\n\n4;b\n"
    assert "only item" in ask("real item_weights=w", text=lists, flags="--item items").stderr
    assert "blank" in ask("real weights=w", text=lists, flags="--item items --keep-blank").stderr


def test_dates_are_never_guessed():
    text, first = (
        "order,day,product,n\n1,01/02/2024,a,3\n2,02/01/2024,a,4\n",
        "tropical weights=day",
    )
    assert "--date-order dmy" in ask(first, text=text).stderr
    for flag in ("--date-order dmy", "--time-format %d/%m/%Y"):
        got = answers(first, "counting weights=n", text=text, flags=f"--id order {flag}")
        assert got == {"tropical": {("a",): "2024-01-02"}, "counting": {("a",): 7}}


def test_a_semiring_from_a_file_and_the_formats(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(
        "import fiwa, math\n"
        "class Gcd(fiwa.Semiring):\n"
        "    zero, one, commutative = 0, 1, True\n"
        "    def plus(self, x, y): return math.gcd(x, y)\n"
        "    def times(self, x, y): return x * y\n"
    )
    text = "order,product,n\n1,a,12\n1,b,2\n2,a,18\n"
    done = ask("own.py:Gcd item_weights=n", text=text, flags="--id order -o out.csv --plot out.png")
    rows = csv.DictReader(io.StringIO(Path("out.csv").read_text()))
    wanted = {'["a", "b"]': 24, '["a"]': math.gcd(12, 18), '["b"]': 2}
    assert (done.exit_code, {row["itemset"]: int(row["Gcd"]) for row in rows}) == (0, wanted)
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    ask("own.py:Gcd", text=text, flags="--id order --item product -o out.tex")
    assert r"\toprule" in Path("out.tex").read_text()
    assert ask("own.py:Gcd", text=text, flags="--id order --item product -o own.py").exit_code == 1
