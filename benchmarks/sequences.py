"""Sequences against prefixspan and effspm.

Every sequence miner is given the same Python lists and returns a Python list of all its patterns.
A slow peer is stopped early, which gives a lower bound on the ratio; `--full` lets it finish.
"""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder, speed_up

SEQUENCES = [("SIGN", 146), ("SIGN", 73), ("LEVIATHAN", 117), ("BMS1_spmf", 48)]
EFFSPM = (
    "BTMiner",
    "PrefixProjection",
    "HTMiner",
    "LargeBTMiner",
    "LargePrefixProjection",
    "LargeHTMiner",
)
PREFIXSPAN_LIMIT, EFFSPM_LIMIT = (300, 60) if "--full" in sys.argv else (15, 3)


def lists(path: Path) -> list[list[int]]:
    """A file's sequences of items, numbered from 1 with no holes, as effspm sizes its tables."""
    sequences = fiwa.read_sequences(path, events=False)
    numbers = {item: number for number, item in enumerate(sequences.items, 1)}
    return [[numbers[item] for item in sequence] for sequence in sequences]


def ours(path: Path, min_count: int, threads: int | None) -> Job:
    """fiwa, with its kernels loaded."""
    sequences = lists(path)

    def run() -> list[object]:
        return list(fiwa.mine_sequences(sequences, min_count=min_count, threads=threads))

    run()
    return run, len


def prefixspan(path: Path, min_count: int) -> Job:
    """The package prefixspan."""
    from prefixspan import PrefixSpan

    sequences = lists(path)
    return lambda: PrefixSpan(sequences).frequent(min_count), len


def effspm(path: Path, min_count: int, miner: str) -> Job:
    """One of effspm's miners."""
    import effspm

    run = partial(getattr(effspm, miner), lists(path), min_count, preproc=True)
    return run, lambda result: len(result["patterns"])


def fastest_effspm(path: Path, min_count: int) -> tuple[Measurement, str]:
    """The run of the quickest miner that gives an answer within the limit, and its patterns."""
    best, which = Measurement(None, failure=f"> {EFFSPM_LIMIT} s"), ""
    for miner in EFFSPM:  # some keep state between calls, so each runs once
        limit = best.seconds or EFFSPM_LIMIT
        run = measure(effspm, path, min_count, miner, limit=limit, repeats=1)
        if run.answer and run.seconds is not None and run.seconds < limit:
            best, which = run, f"({run.answer:,} found)"
    return best, which


def sequence_section(folder: Path) -> str:
    """The table of sequences."""
    rows = []
    for name, min_count in SEQUENCES:
        job = folder / f"{name}.txt", min_count
        one, every = (measure(ours, *job, threads, repeats=3) for threads in (1, None))
        if one.answer != every.answer:
            raise SystemExit(f"{name}: fiwa gave {one!r} on one thread, and {every!r} on all")
        plain = measure(prefixspan, *job, limit=PREFIXSPAN_LIMIT, repeats=1)
        compiled, found = fastest_effspm(*job)
        over_plain = checked_speed_up(one, plain, PREFIXSPAN_LIMIT)
        over_compiled = f"{speed_up(one, compiled, EFFSPM_LIMIT)} {found}".strip()
        label = f"{name} at {min_count}"
        rows.append([label, f"{one.answer:,}", every, one, over_plain, over_compiled])
    return table(["Data", "Patterns", "All threads", "One thread", "prefixspan", "effspm"], rows)


def main() -> None:
    """Measure, and publish the section."""
    rows = sequence_section(data_folder() / "sequences")
    publish("sequences", f"{rows}\n\n{machine('numba', 'prefixspan', 'effspm')}")


if __name__ == "__main__":
    main()
