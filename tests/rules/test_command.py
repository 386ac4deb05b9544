"""`fiwa rules`, and its output formats."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main
from fiwa.writers import rows

NUMBERS = "1 2\n1 2\n1 2\n1\n3\n"
NAMES = [["=1+1", "café, noir", '100% "x"'], ["=1+1", "café, noir"], ["=1+1", "\x1b[2J"]]


@pytest.fixture
def run(tmp_path):
    def invoke(*flags, text=NUMBERS, name="data.dat", status=0):
        (tmp_path / name).write_text(text, "utf-8")
        arguments = ["rules", str(tmp_path / name), "--min-count", "1", *map(str, flags)]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return invoke


def test_spmf_is_what_a_pipe_gets(run):
    result = run("--min-confidence", "75%")
    assert sorted(result.stdout.splitlines()) == [
        "1 ==> 2 #SUP: 3 #CONF: 0.75",
        "2 ==> 1 #SUP: 3 #CONF: 1.0",
    ]
    assert "5 transactions, 3 items" in result.stderr
    assert run("--measure", "lift").stdout == "2 ==> 1 #SUP: 3 #CONF: 1.0 #LIFT: 1.25\n"


@pytest.mark.parametrize(
    ("flags", "number"),
    [
        ("", 12),
        ("--consequent 1 --consequent 2", 7),
        ("--antecedent-containing 3 --max-consequent 1", 4),
        ("--consequent-excluding 3 --min-antecedent 2", 2),
        ("--target maximal", 6),
        ("--max-len 2", 6),
        ("--min-lift 1.1", 6),
        ("--at-most lift=1 --at-least support=0.5", 2),
        ("--prune", 9),
    ],
)
def test_conditions(run, flags, number):
    result = run("--min-confidence", 0, "--count", *flags.split(), text="1 2 3\n1 2\n1\n")
    assert result.stdout == f"{number}\n"


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet"])
@pytest.mark.parametrize("baskets", [NAMES, [[1, 2], [1]]])
def test_files_hold_what_the_library_finds(run, tmp_path, suffix, baskets):
    path = tmp_path / f"rules.{suffix}"
    flags = "--min-confidence", 0, "--measure", "fisher_p", "-o", path
    run(*flags, text=json.dumps(baskets), name="data.json")
    rules = fiwa.mine(baskets, min_count=1).rules(min_confidence=0)
    expected = rules.to_pandas().assign(fisher_p=rules.measure("fisher_p"))
    if suffix == "json":
        found = pd.DataFrame(json.loads(path.read_text("utf-8"))).fillna(float("inf"))
    else:
        found = getattr(pd, f"read_{suffix}")(path)
    for side in ("antecedent", "consequent"):
        found[side] = [tuple(json.loads(x) if suffix == "csv" else x) for x in found[side]]
    pd.testing.assert_frame_equal(found, expected)


def test_no_rules_still_make_a_file(run, tmp_path):
    assert run("--min-lift", 9).stdout == ""
    assert json.loads(run("--min-lift", 9, "--output-format", "json").stdout) == []
    for suffix in ("csv", "parquet"):
        run("--min-lift", 9, "-o", tmp_path / f"none.{suffix}")
        found = getattr(pd, f"read_{suffix}")(tmp_path / f"none.{suffix}")
        assert (len(found), *found.columns[:3]) == (0, "antecedent", "consequent", "count")


def test_names_stay_text_and_can_be_chosen(run):
    given = {"text": json.dumps(NAMES), "name": "data.json"}
    assert "\x1b" not in run("--output-format", "table", **given).stdout
    chosen = run("--antecedent", "cafe\u0301, noir", **given)
    assert chosen.stdout == '"café, noir" ==> =1+1 #SUP: 2 #CONF: 1.0\n'


def test_a_terminal_gets_the_best_rules(run, monkeypatch):
    monkeypatch.setattr(rows, "is_terminal", lambda output: True)
    monkeypatch.setattr("fiwa.cli.report.SHOWN", 1)
    result = run("--min-confidence", 0.5, "--sort-by", "antecedent_support")
    header, _, only = result.stdout.splitlines()
    assert header.split() == [
        "count",
        "support",
        "confidence",
        "lift",
        "antecedent_support",
        "rule",
    ]
    assert only.split() == ["3", "0.6000", "0.7500", "1.2500", "0.8000", "1", "→", "2"]
    assert "1 best by antecedent_support of 2 rules" in result.stderr
    assert "no such rule: --min-lift 9 removed them all" in run("--min-lift", 9).stderr


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--min-confidence 80", 1, "--min-confidence is from 0 to 1"),
        ("--at-least lift", 2, "a measure and a number"),
        ("--at-least lfit=1", 1, "a measure in --at-least must be one of"),
        ("--max-consequent 0", 1, "--max-consequent must be a whole number"),
    ],
)
def test_a_wrong_flag_is_one_line_before_any_reading(run, flags, status, message):
    (line,) = run(*flags.split(), status=status).stderr.splitlines()
    assert message in line


def test_refusals_after_reading(run):
    assert "'9', which is not an item" in run("--consequent", 9, status=1).stderr
    wide = " ".join(map(str, range(200)))
    assert "--max-consequent" in run("--target", "closed", text=wide, status=1).stderr


def test_the_k_best_for_a_column(run):
    text = "sky,go\nsun,yes\nsun,no\nsun,yes\nrain,no\n"
    flags = "--layout categorical --consequent-column go --top-k 2 --sort-by lift"
    assert run(*flags.split(), text=text, name="days.csv").stdout.splitlines() == [
        "sky=rain ==> go=no #SUP: 1 #CONF: 1.0",
        "sky=sun ==> go=yes #SUP: 2 #CONF: 0.6666666666666666",
    ]
