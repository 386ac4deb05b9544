"""No command writes over what it reads."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import COMMANDS, main

DATA = "1 2 3\n1 2\n1\n"
NEEDS = {"semirings": "--ask counting", "utility": "--min-utility 1", "draw": "", "verify": ""}
NEEDS |= {"subgroups": "--outcome 1"}


@pytest.fixture(autouse=True)
def unchanged_folder(tmp_path, monkeypatch):
    def contents():
        return {path: path.read_bytes() for path in files}

    monkeypatch.chdir(tmp_path)
    Path("d/2025").mkdir(parents=True)
    for name in ("x.dat", "y.dat", "x.svg", "d/2025/z.dat"):
        Path(name).write_text(DATA)
    Path("own.py").write_text("Rows = list\n")
    fiwa.Index("x.dat").save("x.fiwa")
    Path("soft").symlink_to("x.dat")
    Path("here").symlink_to(".")
    Path("d/link").symlink_to("../y.dat")
    Path("hard").hardlink_to("x.dat")
    files = [path for path in tmp_path.glob("*") if path.is_file()] + [Path("d/2025/z.dat")]
    before = contents()
    yield
    assert contents() == before


def refused(line):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    return result.exit_code == 1 and "is the same file as" in result.stderr


@pytest.mark.parametrize("command", sorted(COMMANDS.keys() - {"index", "check"}))
def test_every_command(command):
    assert refused(f"{command} x.dat {NEEDS.get(command, '--min-count 1')} -o x.dat")


@pytest.mark.parametrize(
    "other", ["./x.dat", "d/../x.dat", "here/x.dat", "soft", "hard", "{}/x.dat"]
)
def test_any_path(other, tmp_path):
    assert refused(f"mine x.dat --min-count 1 -o {other.format(tmp_path)}")
    assert refused(f"mine y.dat {other.format(tmp_path)} --min-count 1 -o x.dat")


@pytest.mark.parametrize(
    "line",
    [
        "explain x.dat --min-count 1 --html x.dat",
        "compare x.svg --min-count 1 --plot x.svg",
        "compare x.dat --min-count 1 --algorithm own.py:Rows -o own.py",
        "mine d --workers 1 --min-count 1 -o d/2025/z.dat",
        "mine d --workers 1 --min-count 1 -o y.dat",
        "mine *.dat --workers 1 --min-count 1 -o y.dat",
        "mine ~/x.dat --min-count 1 -o x.dat",
        "mine x.fiwa --min-count 1 -o x.fiwa",
        "index build y.dat x.fiwa -o x.fiwa",
        "index add x.fiwa y.dat here/x.fiwa",
        "index remove x.fiwa x.fiwa",
    ],
)
def test_other_inputs_and_outputs(line, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert refused(line)


@pytest.mark.parametrize(
    "line",
    [
        "mine - --min-count 1 -o x.dat <x.dat",
        "mine /dev/stdin --min-count 1 -o soft <x.dat",
        "mine x.dat --min-count 1 >>hard",
        "mine x.dat --min-count 1 -o /dev/fd/3 3>>x.dat",
        "index info x.fiwa >>x.fiwa",
    ],
)
def test_redirections(line):
    environment = os.environ | {"PYTHONPATH": str(Path(fiwa.__file__).parents[1])}
    command = f"'{sys.executable}' -m fiwa {line}"
    done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
    assert (done.returncode, "is the same file as" in done.stderr) == (1, True)


def test_two_outputs_cannot_share_a_file():
    line = "compare x.dat --min-count 1 -o new.svg --plot here/new.svg"
    assert "is another output too" in CliRunner().invoke(main, line.split()).stderr


@pytest.mark.parametrize("line", [f"{os.devnull} -o {os.devnull}", "x.dat -o d/copy"])
def test_a_device_or_a_copy_is_not_the_input(line):
    Path("d/copy").write_text(DATA)
    assert CliRunner().invoke(main, f"mine --min-count 1 {line}".split()).exit_code == 0
