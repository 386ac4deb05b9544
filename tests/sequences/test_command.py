"""`fiwa sequences`."""

import csv
import io
import json

import pandas as pd
import pytest
from click.testing import CliRunner

from fiwa.cli import main

SPMF = "1 -1 2 3 -1 -2\n1 -1 4 -1 2 3 -1 -2\n"
LONGEST = ["--min-count", "2", "--target", "maximal"]


def run(*flags, text=SPMF):
    return CliRunner().invoke(main, ["sequences", "-", *map(str, flags)], input=text)


def test_spmf_is_written_by_default():
    result = run(*LONGEST)
    assert result.stdout == "1 -1 2 3 -1 #SUP: 2\n"
    assert (
        result.stderr == "fiwa: read standard input as sequences of events: 2 sequences, 4 items\n"
    )


@pytest.mark.parametrize(
    ("flags", "count"),
    [
        (["--min-support", "100%"], 7),
        (["--min-count", 2, "--max-gap", 1, "--algorithm", "spade"], 4),
        (["--min-count", 2, "--min-len", 2, "--max-len", 2], 3),
        (["--top-k", 5], 5),
    ],
)
def test_count(flags, count):
    assert run(*flags, "--count").stdout == f"{count}\n"


def test_the_other_formats(tmp_path):
    [record] = json.loads(run(*LONGEST, "--output-format", "json").stdout)
    assert record == {"sequence": [[1], [2, 3]], "count": 2, "support": 1.0}
    [row] = csv.DictReader(io.StringIO(run(*LONGEST, "--output-format", "csv").stdout))
    assert json.loads(row["sequence"]) == record["sequence"]
    assert run(*LONGEST, "--output-format", "table").stdout.endswith("  1 (2 3)\n")
    run(*LONGEST, "-o", tmp_path / "out.parquet")
    [events] = pd.read_parquet(tmp_path / "out.parquet")["sequence"]
    assert [list(event) for event in events] == [["1"], ["2", "3"]]


def test_an_item_cannot_pass_for_a_mark_or_for_two_items():
    result = run("--min-count", 1, "--min-len", 2, "--layout", "lines", text="green tea,-1")
    assert result.stdout == '"green tea" -1 "-1" -1 #SUP: 1\n'


def test_an_ambiguous_date_names_the_flag():
    log = "id,time,item\n1,01/02/2024,a\n1,02/01/2024,b\n"
    result = run("--min-count", 1, text=log)
    assert result.exit_code == 1
    assert "line 2" in result.stderr
    assert "--date-order dmy or --date-order mdy" in result.stderr
    result = run("--min-count", 1, "--min-len", 2, "--date-order", "dmy", text=log)
    assert result.stdout == "b -1 a -1 #SUP: 1\n"


def test_an_endless_answer_is_counted_but_not_written():
    text = " ".join(map(str, range(40)))
    assert run("--min-count", 1, "--count", text=text).stdout == f"{2**40 - 1}\n"
    assert "too many to write" in run("--min-count", 1, text=text).stderr


def test_a_terminal_gets_a_screenful(monkeypatch):
    monkeypatch.setattr("fiwa.writers.rows.is_terminal", lambda output: True)
    result = run("--min-count", 1, text="a b c d e f g h")
    assert len(result.stdout.splitlines()) == 102
    assert "100 most frequent of 255 sequences" in result.stderr


TIMED = "<0> 1 -1 <5> 2 3 -1 <9> 4 -1 -2\n<0> 1 -1 <500> 2 3 -1 -2\n"


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("--max-time-gap 10 --starting-with 1 --ending-with 2 --max-len 2", ["1 -1 2 -1 #SUP: 1"]),
        ("--min-time-gap 6 --ending-with 4", ["1 -1 4 -1 #SUP: 1", "4 -1 #SUP: 1"]),
        ("--max-span 4.5 --ending-with 3 --ending-with 4 --max-len 2", ["3 -1 4 -1 #SUP: 1"]),
        ("--min-confidence 1 --min-len 3", ["1 -1 ==> 2 3 -1 #SUP: 2 #CONF: 1.0 #LIFT: 1.0"]),
    ],
)
def test_times_ends_and_rules(flags, lines):
    assert run("--min-count", 1, *flags.split(), text=TIMED).stdout.splitlines() == lines


def test_rules_in_other_formats():
    flags = [*LONGEST, "--min-confidence", "50%", "--output-format"]
    assert "1 → (2 3)" in run(*flags, "table").stdout
    numbers = {"count": 2, "support": 1, "confidence": 1, "lift": 1}
    sides = {"antecedent": [[1]], "consequent": [[2, 3]]}
    assert json.loads(run(*flags, "json").stdout) == [sides | numbers]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--min-count 1 --max-span 10min", "--max-span is a duration"),
        ("--min-count 1 --min-lift 1", "goes with --min-confidence"),
        ("--top-k 1 --ending-with 4", "needs a threshold"),
    ],
)
def test_times_ends_and_rules_that_are_refused(flags, message):
    result = run(*flags.split(), text=TIMED)
    assert result.exit_code
    assert message in result.stderr
