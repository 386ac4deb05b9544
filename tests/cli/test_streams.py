"""Standard streams that are closed or broken."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main

ROOT = Path(fiwa.__file__).parents[1]
MINE = "mine examples/paper.dat --min-count 3 --count"

NOISY = """
import os, sys
from fiwa.cli import main, report

def write_text(pieces, output):
    def noisily():
        print("noise", file=sys.stderr)
        os.write(2, b"noise"), os.write(1, b"noise")
        yield from pieces
    plain(noisily(), output)

plain, report.write_text = report.write_text, write_text
main()
"""

PRINTING = """
import fiwa

def printing(data):
    print("noise", flush=True)
    return fiwa.realize(data, "eclat")

print([run.patterns for run in fiwa.compare([["a", "b"]], min_count=1, algorithms=printing)])
"""


def python(line, *arguments):
    command = ["sh", "-c", f'exec "$0" {line}', sys.executable, *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full", "2</dev/null", "<&- 2>&-"])
def test_the_answer_needs_no_standard_error(redirection):
    assert python(f"-m fiwa {MINE} {redirection}") == (0, "19\n", "")
    assert python(f"-m fiwa mine --no-such-flag {redirection}") == (2, "", "")


def test_no_notice_goes_into_a_file_that_is_opened_in_a_streams_place(tmp_path):
    assert python(f'-c "$1" {MINE} -o "$2" >&- 2>&-', NOISY, tmp_path / "out")[0] == 0
    assert (tmp_path / "out").read_text() == "19\n"


def test_an_experiment_needs_no_standard_error():
    assert python('-c "$1" 2>&-', PRINTING)[:2] == (0, "[3]\n")


@pytest.mark.parametrize(
    ("line", "stream"),
    [
        ("mine - --min-count 1 <&-", "input"),
        (f"{MINE} >&-", "output"),
        ("index info tests/index/version-1.fiwa >&-", "output"),
    ],
)
def test_a_closed_stream_that_is_needed_is_an_error(line, stream):
    status, _, said = python(f"-m fiwa {line}")
    assert (status, said.splitlines()[-1]) == (1, f"fiwa: error: standard {stream} is closed")


@pytest.mark.parametrize(
    ("platform", "file", "status"), [("win32", None, 141), ("win32", "a?", 1), ("linux", None, 1)]
)
def test_on_windows_an_invalid_write_is_a_closed_pipe(platform, file, status, monkeypatch):
    def write_text(*_):
        monkeypatch.setattr(sys, "platform", platform)
        raise OSError(errno.EINVAL, "Invalid argument", file)

    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("fiwa.cli.report.write_text", write_text)
    assert CliRunner().invoke(main, MINE.split()).exit_code == status
