"""Results as series: their automata, and one result without another.

Run `python -m benchmarks.results [CHECKOUT]`, with FIWA_DATA set. Given a checkout of another
version of fiwa, it times that version's `to_automaton` too.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder

LIMIT = 60
MAX_STATES = 10**7
HALF, HALF_COUNT = 4062, 400

_IN_ANOTHER_VERSION = f"""
import sys, time, fiwa
found = fiwa.mine(sys.argv[1], min_count=int(sys.argv[2]))
start = time.perf_counter()
states = found.to_automaton(max_states={MAX_STATES}).num_states
print(time.perf_counter() - start, states)
"""


def _states(automaton: Any) -> int:
    return int(automaton.num_states)


def to_automaton(path: Path, count: int) -> Job:
    """The automaton of a result that is already mined."""
    fiwa.mine(path, min_count=10 * count, max_len=2).to_automaton()
    found = fiwa.mine(path, min_count=count)
    return lambda: found.to_automaton(max_states=MAX_STATES), _states


def in_another_version(checkout: str, path: Path, count: int) -> Measurement:
    """The same in a process that imports fiwa from a checkout."""
    command = [sys.executable, "-c", _IN_ANOTHER_VERSION, str(path.resolve()), str(count)]
    folder = str(Path(checkout).resolve())
    printed = subprocess.check_output(command, cwd=folder, env=os.environ | {"PYTHONPATH": folder})
    seconds, states = printed.split()
    return Measurement(float(seconds), int(states))


def minimal(path: Path) -> Job:
    """From the transactions to the minimal automaton of all their subsets."""
    dataset = fiwa.read(path)
    fiwa.minimal_automaton(dataset, min_support=0.2)
    return lambda: fiwa.minimal_automaton(dataset, max_states=MAX_STATES), _states


def _halves(path: Path) -> tuple[list[Any], list[Any]]:
    rows = list(fiwa.read(path))
    return rows[:HALF], rows[HALF:]


def difference(path: Path) -> Job:
    """Mine both halves, and count what is frequent in the first alone."""
    halves = _halves(path)

    def run() -> int:
        first, second = (fiwa.mine(half, min_count=HALF_COUNT) for half in halves)
        return first.filter(not_matching=second).count()

    run()
    return run, int


def difference_by_pyfim(path: Path) -> Job:
    """The same with sets of itemsets. Without an empty row, pyfim drops what every row holds."""
    import fim

    halves = [[*half, ()] for half in _halves(path)]

    def run() -> int:
        first, second = (fim.fpgrowth(half, supp=-HALF_COUNT, report="a") for half in halves)
        others = {frozenset(itemset) for itemset, _ in second}
        return len([term for term in first if frozenset(term[0]) not in others])

    return run, int


def constrained(path: Path) -> Job:
    """Mining all of SIGN at this count would never end."""
    data = fiwa.read_sequences(path)
    return lambda: fiwa.mine_sequences(data, min_count=7, matching="[17] . [253]").count(), int


def main() -> None:
    """Measure and print."""
    folder, checkouts = data_folder() / "fimi", [x for x in sys.argv[1:] if x != "--write"]
    rows: list[tuple[object, ...]] = []

    def add(job: str, unit: str, ours: Measurement, peer: str, theirs: Measurement | None) -> None:
        beside = (
            (f"{peer}: {theirs}", checked_speed_up(ours, theirs, LIMIT)) if theirs else ("", "")
        )
        rows.append((job, f"{ours.answer:,} {unit}", ours, f"{ours.peak_mb:,.0f} MB", *beside))

    for name, count in (("chess", 1598), ("retail", 9)):
        path = folder / f"{name}.dat"
        ours = measure(to_automaton, path, count, limit=LIMIT, repeats=3)
        theirs = in_another_version(checkouts[0], path, count) if checkouts else None
        add(f"`to_automaton`: {name} at {count:,}", "states", ours, "the other version", theirs)
    path = folder / "mushroom.dat"
    ours = measure(minimal, path, limit=LIMIT, repeats=1)
    add("`minimal_automaton`: mushroom at 1", "states", ours, "", None)
    ours, theirs = (measure(job, path, limit=LIMIT) for job in (difference, difference_by_pyfim))
    add("Half of mushroom at 400, without the other", "itemsets", ours, "pyfim and sets", theirs)
    ours = measure(constrained, data_folder() / "sequences" / "SIGN.txt", limit=LIMIT)
    add("SIGN at 7, matching `[17] . [253]`", "sequences", ours, "", None)
    text = table(["Job", "Answer", "fiwa", "Peak memory", "Peer", "Speed-up"], rows)
    publish("results", f"{text}\n\n{machine('pyfim')}")


if __name__ == "__main__":
    main()
