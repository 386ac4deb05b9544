"""`fiwa.compare` and `fiwa compare`."""

import csv
import io
import json
import os
import subprocess
import sys
import threading
import time
from collections import Counter
from functools import partial

import psutil
import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main
from fiwa.comparison.answers import Answer
from fiwa.comparison.semirings import NAMES
from semiring.metered import Tallied
from tests.oracles import EXAMPLE, brute_force

D = fiwa.Dataset.from_words(EXAMPLE)

SCRIPT = """
import fiwa

class Rows(fiwa.Realization):
    def __init__(self, data):
        self.rows, self.alphabet = list(data), sorted(data.items)
    def start(self): return self.rows
    def step(self, rows, item): return [row for row in rows if item in row]
    def coefficient(self, rows): return len(rows)
"""


class Scan(fiwa.Realization):
    """The state is the word; each coefficient is a sum with a term for every transaction."""

    def __init__(self, data, semiring=fiwa.COUNTING, order="sorted"):
        self.rows, self.semiring = [set(row) for row in data], semiring
        self.alphabet = sorted(data.items) if isinstance(order, str) else order

    def start(self):
        return frozenset()

    def step(self, itemset, item):
        return itemset | {item}

    def coefficient(self, itemset):
        return self.semiring.sum(int(itemset <= row) for row in self.rows)


class Miscounts(Scan):
    def coefficient(self, itemset):
        print("noise on standard output")
        return super().coefficient(itemset) - (itemset == {"c", "e"})


class Weighs(Scan):
    """Takes weights, and with a `slip` gives each transaction that of its neighbour."""

    def __init__(self, data, semiring, weights, slip=0):
        super().__init__(data, semiring)
        self.weights = weights[slip:] + weights[:slip]

    def coefficient(self, itemset):
        pairs = zip(self.rows, self.weights, strict=True)
        return self.semiring.sum(weight for row, weight in pairs if itemset <= row)


class Adding(fiwa.Semiring):
    """Right, though it does not say that it rounds."""

    zero, one = 0, 1

    def plus(self, x, y):
        return x + y

    def times(self, x, y):
        return x * y


class Nonsense(Adding):
    def plus(self, x, y):
        return x - y + 7

    def times(self, x, y):
        return 42


class WrongWhenLarge(Adding):
    def plus(self, x, y):
        return x + y + (x > 1000 > y > 0)


def fails(how, data):
    if how == "stalls":
        time.sleep(60)
    if how == "exits":
        os._exit(7)
    return {"returns": []}[how]


@pytest.fixture(scope="module")
def sweep():
    return fiwa.compare(D, min_count=[1, 3])


def test_by_default_every_realization_that_suits_runs_and_agrees(sweep):
    names = {"polynomial", "wafi", "apriori", "eclat", "fpgrowth", "declat", "bottleneck"}
    names |= {"auto", "wafi-compiled"}
    assert {run.algorithm for run in sweep if run.min_count == 3} == names
    assert {run.algorithm for run in sweep if run.min_count == 1} == names | {"boolean"}
    assert sweep.agree
    for run in sweep:
        assert (run.status, run.patterns) == ("ok", len(brute_force(D, run.min_count)))
        assert min(run.seconds, run.peak_mb, run.states) > 0


def test_compiled_wafi_mines_the_target_all_alone():
    runs = fiwa.compare(D, min_count=3, algorithms=["eclat", "wafi-compiled"], target="closed")
    assert [(run.code, run.status) for run in runs] == [("plain", "ok"), ("compiled", "unsuited")]


def test_compiled_code_is_named_as_such(sweep):
    assert {run.algorithm for run in sweep if run.code == "compiled"} == {"auto", "wafi-compiled"}
    assert {run.plus for run in sweep if run.code == "compiled"} == {None}
    assert "Compiled code is set against plain Python" in str(sweep)
    assert "boolean left out at 3" in str(sweep)


def test_csv_json_and_frame_hold_the_same_runs_and_the_record(sweep):
    whole, lines = json.loads(sweep.to_json()), list(csv.DictReader(io.StringIO(sweep.to_csv())))
    seconds = [run.seconds for run in sweep]
    assert [run["seconds"] for run in whole["runs"]] == seconds == list(sweep.to_pandas().seconds)
    assert [float(line["seconds"]) for line in lines] == seconds
    assert whole["versions"]["fiwa"] == lines[-1]["fiwa"] == fiwa.__version__
    assert (whole["settings"]["seed"], lines[0]["seed"], whole["data"]["size"]) == (0, "0", 6)


def test_the_plot_of_a_sweep_draws_each_run(sweep, tmp_path):
    figure = sweep.plot(tmp_path / "sweep.png")
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    line = figure.axes[2].lines[names.index("auto (compiled)")]
    assert list(line.get_ydata()) == [run.states for run in sweep if run.algorithm == "auto"]
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(fiwa.FiwaError, match="svg"):
        sweep.plot(tmp_path / "sweep.doc")


def test_a_plot_names_its_data_and_has_no_empty_panel():
    runs = fiwa.compare(D, min_count=[3, 2], algorithms="wafi", title="Table 1")
    figure = runs.plot()
    assert figure.get_suptitle().startswith("Table 1\n6 transactions")
    assert "⊗ operations" not in [axes.get_title() for axes in figure.axes]
    assert all(high >= 10 * low for low, high in (axes.get_ylim() for axes in figure.axes))


def test_the_tallies_are_those_of_a_count_by_hand():
    # No item is in every transaction of a word, so the search tries each of the 7 itemsets once.
    data = fiwa.Dataset.from_words("a b c ab ac bc abc")
    runs = fiwa.compare(data, min_count=1, algorithms=[Scan, "eclat"], orders="sorted")
    scan, eclat = ((run.states, run.extensions, run.plus, run.times) for run in runs)
    assert (scan, eclat) == ((8, 7, 8 * 6, 0), (8, 7, 0, 7))
    assert "ompiled" not in str(runs)


def test_every_semiring_and_order_gives_the_same_answer():
    own = [fiwa.IntegersMod(2), (fiwa.TROPICAL, range(6))]
    runs = fiwa.compare(
        D, min_support="50%", algorithms=["wafi", "eclat"], semirings=[*NAMES, *own]
    )
    assert {(run.status, run.patterns) for run in runs} == {("ok", 19)}
    assert len({run.semiring for run in runs if run.algorithm == "wafi"}) == len(NAMES) + 2
    orders = ["frequency", "rarest", "random", list("edcba")]
    runs = fiwa.compare(D, min_count=3, algorithms=["eclat", Scan], orders=orders, target="closed")
    assert [(run.status, run.patterns) for run in runs] == [("ok", 7)] * 8
    assert len({run.extensions for run in runs if run.algorithm == "Scan"}) > 1


def test_a_false_semiring_is_refused_with_the_law_that_fails():
    with pytest.raises(fiwa.PropertyError, match="0 is neutral: 0 ⊕ x = x fails: at x = 0, 7 ≠ 0"):
        fiwa.compare(D, min_count=3, semirings=Nonsense())
    with pytest.raises(fiwa.PropertyError, match=r"⊕ commutes.*2000"):
        fiwa.compare(D, min_count=3, semirings=[(WrongWhenLarge(), [1, 2, 3, 4, 5, 2000])])


def test_a_wrong_coefficient_disagrees_though_its_count_is_right():
    algorithms = {"wafi": "wafi", "right": Weighs, "slips": partial(Weighs, slip=1)}
    semirings = [(fiwa.TROPICAL, range(6)), (Adding(), [0.1, 0.2, 0.3, 0.7, 1e-3, 1.1]), "powerset"]
    runs = fiwa.compare(D, min_count=3, algorithms=algorithms, semirings=semirings)
    assert [(run.status, run.patterns) for run in runs] == [("ok", 19)] * 6 + [
        ("disagrees", 19)
    ] * 3
    assert (
        list(runs)[6].note
        == "its coefficient for ('b', 'c') is (4, 0), and by definition it is (4, 1)"
    )
    assert not runs.agree


def test_weights_that_cancel_are_no_disagreement():
    weights = [1e8, 0.1, -1e8, 0.2, 0.7, -0.3]
    semirings = [(fiwa.REAL, weights), (Adding(), weights)]
    runs = fiwa.compare(D, min_count=1, algorithms=["wafi", "polynomial"], semirings=semirings)
    assert [run.status for run in runs] == ["ok"] * 4


def test_a_series_costs_the_same_however_it_is_given():
    data = [*D] * 20
    semirings = [
        "tropical",
        fiwa.TROPICAL,
        (fiwa.TROPICAL, [0] * 120),
        (fiwa.TROPICAL, [0.0] * 120),
    ]
    semirings += ["counting", (fiwa.COUNTING, [1] * 120)]
    semirings += [(fiwa.TROPICAL, [5] * 120), (fiwa.COUNTING, [2] * 120)]
    runs = fiwa.compare(data, min_count=60, algorithms="wafi", semirings=semirings)
    assert len({(run.status, run.plus, run.times) for run in runs}) == 1


@pytest.mark.parametrize(
    ("words", "skipped"),
    [("a b c ab ac bc abc " * 2, 0), ("a b c ab ac bc abc " * 2 + "z", 1), ("ab ab b", 1)],
    ids=["no shortcut", "a rare item", "an item in every transaction"],
)
def test_explain_tries_more_extensions_only_for_the_reasons_given(words, skipped):
    data = fiwa.Dataset.from_words(words)
    [run] = runs = fiwa.compare(data, min_count=2, algorithms="wafi", orders="sorted")
    assert len(list(fiwa.explain(data, min_count=2))) == run.extensions + skipped
    assert "explain may try more extensions: a miner drops rare items first" in str(runs)


def test_what_goes_wrong_is_a_row_and_the_rest_go_on():
    broken = {how: partial(fails, how) for how in ("stalls", "exits", "raises", "returns")}
    algorithms = {"wrong": Miscounts, **broken, "boolean": "boolean", "eclat": "eclat"}
    runs = fiwa.compare(D, min_count=[3, 2], algorithms=algorithms, time_limit=1)
    first, second = list(runs)[:7], list(runs)[7:]
    statuses = ["disagrees", "timeout", "error", "error", "error", "unsuited", "ok"]
    assert [run.status for run in first] == statuses
    assert (second[1].status, second[-1].status, runs.agree) == ("skipped", "ok", False)
    causes = ["('c', 'e') is none", "over 1 s", "status 7", "KeyError", "not a Realization"]
    assert all(cause in run.note for cause, run in zip(causes, first, strict=False))
    assert "DISAGREE" in str(runs)
    assert not [child for child in psutil.Process().children() if "serve" in str(child.cmdline())]


def test_a_huge_answer_is_compared_without_listing_it():
    runs = fiwa.compare(
        [range(60)] * 2, min_count=2, algorithms=["eclat", "fpgrowth", "polynomial"]
    )
    assert [run.patterns for run in runs] == [2**60 - 1, 2**60 - 1, None]
    assert "in how many have each length and count" in " ".join(str(runs).split())
    assert Answer({(1, 2): 5}, None).difference(Answer({(1, 2): 4}, None), "eclat")


def test_sequences():
    data = fiwa.SequenceDataset.from_words("ppq prq a(pq)q")
    runs = fiwa.compare(data, min_count=2, max_gap=1)
    expected = fiwa.mine_sequences(data, min_count=2, max_gap=1).count()
    found = {run.algorithm: (run.status, run.patterns) for run in runs}
    assert found == dict.fromkeys(["prefixspan", "spade", "auto"], ("ok", expected))
    assert all(run.plus + run.times for run in runs if run.code == "plain")


def test_a_realization_of_an_unguarded_script_takes_part(tmp_path):
    call = (
        "print(*[(r.algorithm, r.patterns, r.plus) for r in fiwa.compare(D, min_count=3, **how)])"
    )
    given = f"D, how = fiwa.Dataset.from_words({EXAMPLE!r}), dict(algorithms=Rows)"
    (script := tmp_path / "own.py").write_text(f"{SCRIPT}\n{given}\n{call}\n")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (done.stdout, done.stderr) == ("('Rows', 19, None)\n", "")


def test_the_wrapper_keeps_the_semiring_as_it_is():
    tallied = Tallied(fiwa.TROPICAL, tally := Counter())
    assert (tallied.plus(tallied.zero, 3), tallied.product([1, 2, 4])) == (3, 7)
    assert (tallied.idempotent, tallied.parse("1/2"), tally) == (True, 0.5, {"plus": 1, "times": 2})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_count": None}, "exactly one threshold"),
        ({"min_count": []}, "at least one"),
        ({"min_count": 7}, "data of size 6"),
        ({"algorithms": ["spade"]}, "for transactions must be one of"),
        ({"algorithms": [Scan(D)]}, "not an instance"),
        ({"algorithms": [partial(fails, threading.Lock())]}, "cannot be sent"),
        ({"algorithms": "eclat", "semirings": "real"}, "its own semiring"),
        ({"algorithms": "auto", "orders": "sorted"}, "takes an order"),
        ({"semirings": [(fiwa.REAL, [1])]}, "1 entries for 6"),
        ({"semirings": "complex"}, "must be one of"),
        ({"orders": [["a"]]}, "leaves out"),
        ({"time_limit": 0}, "time_limit"),
        ({"max_gap": 1}, "for sequences"),
    ],
)
def test_bad_options_are_named_before_any_run(options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.compare(D, **{"min_count": 2, **options})


def test_the_command_records_its_generator_and_runs_a_class_from_a_file(tmp_path):
    (own := tmp_path / "own.py").write_text(SCRIPT)
    flags = ["compare", "--generate=dense", "--size=30", "--seed=5", "--min-support=0.6"]
    files = ["-o", str(tmp_path / "runs.json"), "--plot", str(tmp_path / "runs.svg")]
    result = CliRunner().invoke(main, [*flags, "--algorithm", f"eclat,{own}:Rows", *files])
    assert result.exit_code == 0, result.stderr
    whole = json.loads((tmp_path / "runs.json").read_text())
    assert [run["algorithm"] for run in whole["runs"] if run["patterns"]] == ["eclat", "Rows"]
    assert whole["data"]["generator"].endswith("seed=5)")
    assert "<svg" in (tmp_path / "runs.svg").read_text()


def test_the_command_fails_if_answers_disagree(tmp_path):
    (own := tmp_path / "own.py").write_text(SCRIPT.replace("len(rows)", "2 * len(rows)"))
    flags = ["compare", "-", "--min-count", "1", "--algorithm", f"{own}:Rows,eclat"]
    result = CliRunner().invoke(main, flags, input="1 2\n2\n")
    assert result.exit_code == 1
    assert "THE ANSWERS DISAGREE" in result.stdout
    assert "Rows disagrees at a count of 1: its count for (1,) is 2" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--min-count 1", "either a FILE"),
        ("- --min-count 1,000", "'000' is not a count"),
        ("- --min-count 1 --algorithm nowhere.py:Rows", "cannot load"),
        ("- --min-count 1 --plot plot.txt", ".png"),
    ],
)
def test_the_command_names_a_wrong_flag(flags, message):
    result = CliRunner().invoke(main, ["compare", *flags.split()], input="1 2\n")
    assert result.exit_code
    assert message in result.stderr
