import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import COMMANDS, main
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS

ROOT = Path(__file__).parents[2]
PAPER, BASKETS = str(ROOT / "examples/paper.dat"), str(ROOT / "examples/baskets.csv")
MINE = [sys.executable, "-m", "fiwa", "mine"]


def mine(*args, input=None):
    return CliRunner().invoke(main, ["mine", *map(str, args)], input=input, catch_exceptions=False)


def one_row(tmp_path, size):
    (tmp_path / "row.dat").write_text(" ".join(map(str, range(size))))
    return str(tmp_path / "row.dat")


@pytest.mark.parametrize("algorithm", [name for name in REALIZATIONS if name != "boolean"])
def test_the_closed_itemsets_of_the_paper(algorithm):
    result = mine(PAPER, "--min-count", 3, "--target", "closed", "--algorithm", algorithm)
    expected = {"b (6)", "b e (5)", "b c (4)", "b d (4)", "a b e (4)", "b c e (3)", "a b d e (3)"}
    assert set(result.stdout.splitlines()) == expected
    assert result.stderr == f"fiwa: read {PAPER} as FIMI: 6 transactions, 5 items\n"


@pytest.mark.parametrize("share", ["0.07", "7%", "7/100"])
def test_a_share_is_exact(share):
    result = mine("-", "--min-support", share, input="a b\n" * 7 + "c\n" * 93)
    assert sorted(result.stdout.splitlines()) == ["a (7)", "a b (7)", "b (7)", "c (93)"]


def test_several_files_are_one_dataset():
    result = mine(PAPER, "-", "--top-k", 2, input="z e\n\ne\n")
    assert sorted(result.stdout.splitlines()) == ["b (6)", "e (7)"]
    assert "standard input as FIMI (blank lines left out: 1; --keep-blank makes" in result.stderr
    assert "only once" in mine("-", "-", "--top-k", 2, input="a\n").stderr


def test_blank_lines_count_on_request():
    def run(*flags):
        return mine("-", "--min-support", 0.5, *flags, input="a\nb\n\n\n")

    kept, dropped = run("--keep-blank"), run("--no-keep-blank")
    assert (kept.stdout, sorted(dropped.stdout.splitlines())) == ("", ["a (1)", "b (1)"])
    assert "as FIMI: 4 transactions" in kept.stderr
    assert "as FIMI: 2 transactions" in dropped.stderr


def test_a_streamed_file_tells_of_all_its_blank_lines(tmp_path, monkeypatch):
    monkeypatch.setattr("fiwa.cli.reading.BATCH", 1000)
    arguments = ["index", "build", "-", "-o", str(tmp_path / "x.fiwa")]
    result = CliRunner().invoke(main, arguments, input="1 2\n\n" * 100_000)
    assert "blank lines left out: 100,000;" in result.stderr


def test_top_k_and_lengths():
    assert mine(PAPER, "--top-k", 1, "--min-len", 2, "--max-len", 2).stdout == "b e (5)\n"


def test_reading_flags_and_their_one_line():
    text = "Sales\nshop;day;what\n1;1;thé\n1;1;?\n1;2;thé\n".encode("cp1252")
    flags = ["--id", "shop", "--id", "day", "--item", "what", "--missing", "?"]
    result = mine("-", "--min-count", 1, *flags, input=text)
    assert result.stdout == "thé (2)\n"
    [line] = result.stderr.splitlines()
    assert "as a long table (header on line 2): 2 transactions, 1 item; " in line
    assert "--encoding cp1252" in line


def test_boolean_says_what_its_counts_are():
    result = mine(PAPER, "--min-count", 1, "--algorithm", "boolean", "--count")
    assert result.stdout == "31\n"
    assert "truth value" in result.stderr


def test_a_huge_answer_is_counted_and_not_listed(tmp_path):
    path = one_row(tmp_path, 200)
    assert mine(path, "--min-count", 1, "--count").stdout == f"{2**200 - 1}\n"
    refused = mine(path, "--min-count", 1, "-o", tmp_path / "out")
    assert refused.exit_code == 1
    assert f"{2**200 - 1:,} itemsets" in refused.stderr
    assert "--target closed" in refused.stderr
    assert not (tmp_path / "out").exists()


def test_a_count_of_more_digits_than_python_prints(tmp_path):
    digits = mine(one_row(tmp_path, 20_000), "--min-count", 1, "--count").stdout.strip()
    assert (len(digits), int(digits[-9:])) == (6021, pow(2, 20_000, 10**9) - 1)


def test_the_suffix_chooses_the_format(tmp_path):
    assert mine(PAPER, "--min-count", 6, "-o", tmp_path / "out.json").stdout == ""
    written = json.loads((tmp_path / "out.json").read_text())
    assert written == [{"itemset": ["b"], "count": 6, "support": 1.0}]


@pytest.mark.parametrize(
    ("args", "status", "says"),
    [
        ([PAPER], 1, "--min-support, a share of the data such as 0.05, or --min-count"),
        ([PAPER, "--min-support", "2.0"], 1, "--min-support is a share"),
        ([PAPER, "--min-support", "nan"], 1, "--min-support must be a number"),
        ([PAPER, "--min-count", "0.5"], 1, "pass --min-support 0.5"),
        ([PAPER, "--min-count", "many"], 2, "'many' is not a whole number"),
        (
            [PAPER, "--top-k", 2, "--min-len", 3, "--max-len", 2],
            1,
            "--min-len 3 is above --max-len 2",
        ),
        ([PAPER, "--top-k", 2, "--threads", 0], 1, "--threads must be"),
        ([PAPER, "--top-k", 2, "--algorithm", "magic"], 2, "'eclat'"),
        ([PAPER, "--top-k", 2, "--bogus"], 2, "--bogus"),
        ([PAPER, "--top-k", 2, "-o", "absent/out"], 1, "absent/out: No such file"),
        ([PAPER, "--top-k", 2, "-o", "out.ods"], 1, "pass --output-format"),
        ([BASKETS, "--top-k", 2, "--item", "min_count"], 1, "no column 'min_count'"),
        (["a/min_count.csv", "--top-k", 2], 1, "cannot read a/min_count.csv"),
        (["\x1b[2J", "--top-k", 2], 1, "\\u001b[2J"),
        (["-", "--top-k", 2], 1, "--layout basket with --header or --no-header"),
        ([], 2, "FILE"),
    ],
)
def test_an_error_is_one_line(args, status, says):
    result = mine(*args, input="size,hue\nS,red\n")
    [line] = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (status, "")
    assert line.startswith("fiwa: error: ")
    assert says in line


def test_running_out_of_memory(monkeypatch):
    monkeypatch.setattr("fiwa.cli.mine.mine", lambda *_, **__: bytearray(2**62))
    assert mine(PAPER, "--top-k", 1).stderr.startswith("fiwa: error: out of memory")


def test_version_and_help():
    assert CliRunner().invoke(main, ["--version"]).stdout == f"fiwa {fiwa.__version__}\n"
    listing = CliRunner().invoke(main, ["--help"]).stdout
    assert all(f"\n  {name} " in listing for name in COMMANDS)
    assert len(CliRunner().invoke(main, ["dig"]).stderr.splitlines()) == 1


def test_the_same_bytes_for_any_hash_seed_and_nothing_heavy_is_loaded():
    def run(seed):
        env = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPROFILEIMPORTTIME": "1", "LC_ALL": "C"}
        command = [*MINE, BASKETS, "--min-count", "1"]
        return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, check=True)

    first, second = run("1"), run("2")
    assert first.stdout == second.stdout != b""
    loaded = {line.split("|")[-1].strip() for line in first.stderr.decode().splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "pandas", "rich", "sympy", "networkx", "pyarrow", "dask"}


def start(*args, stdout=subprocess.PIPE):
    def default_interrupt():  # a test run in the background inherits SIGINT as ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*MINE, *map(str, args)]
    return subprocess.Popen(
        command, cwd=ROOT, stdout=stdout, stderr=subprocess.PIPE, preexec_fn=default_interrupt
    )


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_ends_quietly(tmp_path, monkeypatch, unbuffered):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    with start(one_row(tmp_path, 14), "--min-count", 1) as process:
        process.stdout.readline()
        process.stdout.close()
        assert len(process.stderr.readlines()) == 1
        assert process.wait() == 141


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_one_line():
    with Path("/dev/full").open("wb") as full, start(PAPER, "--top-k", 3, stdout=full) as process:
        assert process.stderr.readlines()[1:] == [b"fiwa: error: No space left on device\n"]
        assert process.wait() == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_stopping_keeps_the_old_file(tmp_path, stop):
    (output := tmp_path / "out").write_text("old")
    with start(one_row(tmp_path, 23), "--min-count", 1, "-o", output) as process:
        while process.poll() is None and not any(p.stat().st_size for p in tmp_path.glob(".*")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert b"Traceback" not in process.stderr.read()
        assert process.wait() == 128 + stop
    assert output.read_text() == "old"
    assert not list(tmp_path.glob(".*"))


def test_a_terminal_gets_the_top_of_a_table(tmp_path):
    screen, terminal = pty.openpty()
    with start(one_row(tmp_path, 7), "--min-count", 1, stdout=terminal) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"\n") < 102:
            shown += os.read(screen, 4096)
        assert b"the 100 most frequent of 127" in process.stderr.read()
    assert shown.decode().splitlines()[::2][:2] == ["count  support  itemset", "    1   1.0000  0"]
    os.close(screen)
