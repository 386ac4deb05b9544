"""What only a whole process shows: imports, Ctrl-C and the progress bar."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import fiwa
from fiwa_runtime.native.sources import PACKAGES

ROOT = Path(fiwa.__file__).parent.parent

ENDLESS = """
import fiwa
data = fiwa.generate_dense(2000, num_items=120, noise=0.9)
try:
    fiwa.mine(data, min_count=20, target="maximal")
except KeyboardInterrupt:
    print("stopped", fiwa.mine(data, min_support=0.6, threads=2).count() >= 0)
"""


def python(script, cwd=ROOT, **variables):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"} | variables
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def test_small_inputs_load_nothing_heavy():
    script = """
import sys, fiwa
data = fiwa.Dataset.from_words("abde bce abde abce bcd abcde")
for target in "all closed maximal generators".split():
    found = fiwa.mine(data, min_count=2, target=target)
    list(found), found.top(3), found.sample(2), found.filter(containing="a").spectrum()
fiwa.mine([range(200)], min_count=1).count()
assert "fiwa_runtime.native.loader" not in sys.modules
print(sorted({"llvmlite", "numba", "sympy", "networkx", "pandas", "rich"} & sys.modules.keys()))
"""
    assert python(script).stdout == "[]\n"


def test_a_small_run_imports_few_modules():
    script = """
import sys
from fiwa.cli import main
main("mine examples/paper.dat --min-count 3 --count".split(), standalone_mode=False)
print(*sys.modules)
"""
    count, *modules = python(script).stdout.split()
    own = [name for name in modules if name.partition(".")[0] in PACKAGES]
    assert count == "19"
    assert "fiwa.cli.mine" in own
    assert len(own) <= 100, "each module costs every run time: import the new ones where needed"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_run_shows_a_bar_and_answers_ctrl_c():
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [sys.executable, "-c", ENDLESS]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment)
    try:
        shown = b""
        while b"mining" not in shown and select.select([ours], [], [], 180)[0]:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120)[0] == b"stopped True\n"
        assert b"mining" in shown
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)


@pytest.mark.parametrize("name", ["mining", "series", "semiring", "automata"])
def test_a_file_that_shadows_a_package_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('this must not run')")
    assert f"{name}.py hides fiwa's package" in python("import fiwa", tmp_path).stderr
