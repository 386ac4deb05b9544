"""Whole processes, as a user starts them: `fiwa mine --count` against a three-line pyfim script.

python -m benchmarks.shell [--write] [--env FOLDER]

The checkout is installed with pip, beside pyfim, in a new virtual environment. With `--env` that
environment is kept, and a later run measures what was installed there without installing again.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import time
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DOCS, duration, machine, public_data, publish, table
from benchmarks.workloads import Workload

PYFIM = """import sys, fim
rows = [line.split() for line in open(sys.argv[1])] + [[]]
print(int(sum(fim.{}(rows, supp=-int(sys.argv[2]), report="#").values())))
"""
"""Without the empty transaction, pyfim leaves out the itemsets that every transaction holds."""

PUBLIC = {"chess": 1598, "retail": 9, "T10I4D100K": 10, "connect": 13512}
REPEATS = 7


def timed(command: list[object], folder: Path) -> tuple[float, str]:
    """The seconds that a command takes, with an empty cache of kernels, and what it prints."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["FIWA_CACHE"] = str(folder / "cache")
    start = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), cwd=folder, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start, done.stdout.strip()


def cases(folder: Path) -> list[tuple[Path, int]]:
    """Files with their thresholds: public ones, or generated stand-ins."""
    if data := public_data():
        return [(data.resolve() / "fimi" / f"{name}.dat", n) for name, n in PUBLIC.items()]
    made = [(folder / "dense.dat", 400), (folder / "sparse.dat", 20)]
    for path, min_count in made:
        rows = Workload(path.stem, min_count, False, {}).lists()[:-1]
        path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return made


def row(path: Path, min_count: int, scripts: Path, folder: Path) -> list[object]:
    """The commands take turns, so that a slow spell of the machine falls on all of them."""
    ours = [scripts / "fiwa", "mine", path, "--min-count", min_count, "--count"]
    peers = [
        [scripts / "python", "-c", PYFIM.format(name), path, min_count]
        for name in ("fpgrowth", "eclat")
    ]
    rounds = [[timed(command, folder) for command in (ours, *peers)] for _ in range(REPEATS)]
    if len(answers := {answer for runs in rounds for _, answer in runs}) > 1:
        raise SystemExit(f"the counts for {path.name} differ: {answers}")
    (first, *later), *others = zip(
        *([seconds for seconds, _ in runs] for runs in rounds), strict=True
    )
    best, peer = min(later), min(map(min, others))
    name = f"{path.stem} at {min_count:,}"
    return [name, duration(first), duration(best), f"{peer / best:.2g}×"]


def install(scripts: Path, folder: Path) -> str:
    """Make the environment that has these scripts. Returns a sentence on how long fiwa took."""
    venv.create(scripts.parent, with_pip=True)
    timed([scripts / "pip", "install", "pyfim"], folder)
    seconds, _ = timed([scripts / "pip", "install", DOCS.parent], folder)
    return f"`pip install .` took {seconds:.0f} s. "


def main() -> None:
    """The paper's example comes last, so that the very first run is a large one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--env", type=Path, metavar="FOLDER")
    kept = parser.parse_args().env
    with TemporaryDirectory() as name:
        folder = Path(name)
        scripts = (kept or folder / "env").resolve() / ("Scripts" if os.name == "nt" else "bin")
        note = "" if shutil.which("fiwa", path=scripts) else install(scripts, folder)
        files = [*cases(folder), (DOCS.parent / "examples" / "paper.dat", 3)]
        rows = [row(path, min_count, scripts, folder) for path, min_count in files]
        if (folder / "cache").exists():
            raise SystemExit("the installed fiwa compiled a kernel")
    header = ["Data", "First run", "Best later run", "Speed-up"]
    note += machine("llvmlite", "pyfim")
    publish("shell", f"{table(header, rows)}\n\n{note}")


if __name__ == "__main__":
    main()
