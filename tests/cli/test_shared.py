"""What the commands have in common."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from fiwa.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
LOG = f"{EXAMPLES}/visits.csv --sequences --min-count 3 --id visitor --time when --item page"

MINERS = {
    "mine - --min-count": "1 2 3\n",
    "rules - --min-count": "1 2 3\n",
    "sequences - --min-count": "1 2 3\n",
    "trees - --min-count": "a(b, c)\n",
    "graphs - --min-count": "t # 0\nv 0 a\nv 1 b\nv 2 c\ne 0 1\ne 1 2\n",
    "utility - --min-utility": "1 2 3:3:1 1 1\n",
}


def run(line, input=None):
    return CliRunner().invoke(main, line.split(), input=input, catch_exceptions=False)


@pytest.mark.parametrize("command", MINERS)
def test_a_terminal_gets_a_screenful_unless_more_is_asked_for(command, monkeypatch):
    monkeypatch.setattr("fiwa.writers.rows.is_terminal", lambda output: True)
    monkeypatch.setattr("fiwa.cli.report.SHOWN", 2)
    total = int(run(f"{command} 1 --count", MINERS[command]).stdout)
    short = run(f"{command} 1", MINERS[command])
    assert len(short.stdout.splitlines()) == 2 + 2
    assert f" of {total} " in short.stderr
    whole = run(f"{command} 1 --output-format table", MINERS[command])
    assert len(whole.stdout.splitlines()) == 2 + total
    assert "there is no such" in run(f"{command} 9", MINERS[command]).stderr


def test_explain_has_the_flag_that_its_error_names():
    assert "pass --date-order dmy" in run(f"explain {LOG}").stderr
    assert "cart" in run(f"explain {LOG} --date-order dmy").stdout
    assert "--row-order goes with" in run("explain - --min-count 1 --row-order").stderr


def test_no_text_goes_into_a_parquet_file(tmp_path):
    result = run(f"compare - --min-count 1 -o {tmp_path}/runs.parquet", "a\n")
    assert ".parquet files are not written" in result.stderr
