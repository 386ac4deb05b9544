"""High-utility itemsets from file to file, against SPMF's EFIM if its jar is at hand."""

from __future__ import annotations

import os
import random
import re
import subprocess
import tempfile
from pathlib import Path

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder

CASES = [
    ("utility/foodmart.txt", 12_000),
    ("utility/foodmart.txt", 5_000),
    ("utility/mushroom_utility_SPMF.txt", 400_000),
    ("utility/mushroom_utility_SPMF.txt", 200_000),
    ("fimi/chess.dat", 450_000),
    ("fimi/chess.dat", 350_000),
    ("fimi/retail.dat", 20_000),
]
PEER_LIMIT = 15


def with_utilities(source: Path, target: Path) -> Path:
    """A FIMI file with a seeded price for each item, times a quantity in each transaction."""
    r, lines = random.Random(0), source.read_text().splitlines()
    prices = {item: r.randint(1, 10) for item in dict.fromkeys(" ".join(lines).split())}
    with target.open("w") as file:
        for items in map(str.split, lines):
            utilities = [prices[item] * r.randint(1, 5) for item in items]
            file.write(f"{' '.join(items)}:{sum(utilities)}:{' '.join(map(str, utilities))}\n")
    return target


def summary(output: Path) -> tuple[int, int]:
    """The number of itemsets in a file of results, and their total utility."""
    utilities = re.findall(r"#UTIL: (\d+)", output.read_text())
    return len(utilities), sum(map(int, utilities))


def ours(path: Path, min_utility: int, output: Path) -> Job:
    """fiwa."""

    def run() -> Path:
        output.write_text(fiwa.mine_utility(path, min_utility=min_utility).to_spmf())
        return output

    run()
    return run, summary


def efim(jar: str, path: Path, min_utility: int, output: Path) -> Measurement:
    """The time that SPMF itself reports, which leaves out the start of Java."""
    command = ["java", "-jar", jar, "run", "EFIM", str(path), str(output), str(min_utility)]
    try:
        report = subprocess.check_output(command, text=True, timeout=PEER_LIMIT)
    except subprocess.TimeoutExpired:
        return Measurement(None, failure=f"> {PEER_LIMIT} s")
    return Measurement(int(re.findall(r"Total time ~: (\d+)", report)[0]) / 1000, summary(output))


def row(path: Path, min_utility: int, scratch: Path, jar: str | None) -> list[object]:
    """One case, with the ratio of the peer's time to ours."""
    if path.suffix == ".dat":
        path = with_utilities(path, scratch / path.name)
    mine = measure(ours, path, min_utility, scratch / "ours")
    if mine.seconds is None:
        raise SystemExit(f"{path.name} at {min_utility}: {mine}")
    cells: list[object] = [f"{path.stem} at {min_utility:,}", mine]
    if jar is None:
        return cells
    peer = efim(jar, path, min_utility, scratch / "theirs")
    return [*cells, checked_speed_up(mine, peer, PEER_LIMIT)]


def main() -> None:
    """Measure each case and publish the table."""
    folder, jar = data_folder(), os.environ.get("FIWA_SPMF")
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(folder / name, least, Path(scratch), jar) for name, least in CASES]
    header = ["Data", "Time", *["Speed-up"] * bool(jar)]
    publish("utility", f"{table(header, rows)}\n\n{machine()}")


if __name__ == "__main__":
    main()
