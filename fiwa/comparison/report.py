"""The rows of an experiment, as a table, CSV, JSON, a frame or a plot."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import asdict, astuple, fields
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from fiwa.comparison.answers import MAX_LISTED
from fiwa.comparison.runs import Run, label
from fiwa.writers.rows import csv_cell
from fiwa_runtime.errors import import_extra
from mining.display.spelling import printable
from mining.display.terminal import table_blocks, wrapped

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


COLUMNS = tuple(field.name for field in fields(Run))

_SHORTCUTS = {
    "transactions": "a miner drops rare items first, and does not branch on an item that is in all "
    "of a word's transactions",
    "sequences": "a miner drops rare items first, and extends words that reach one state only once",
}
"""Why `explain`, which tries every word as the paper does, counts other extensions."""


class Comparison:
    """The result of `compare`. It prints as a table, and iterating gives each `Run`."""

    def __init__(
        self,
        runs: Iterable[Run],
        metadata: dict[str, dict[str, Any]],
        *,
        show_unsuited: bool,
        title: str = "",
    ) -> None:
        self._all, self._metadata, self._name = list(runs), metadata, title
        self._runs = [run for run in self._all if show_unsuited or run.status != "unsuited"]

    @property
    def agree(self) -> bool:
        """Whether, at each threshold, all the runs that finished gave the same answer.

        It is false too if a coefficient was not the one that the definition gives.
        """
        return all(run.status != "disagrees" for run in self)

    @property
    def metadata(self) -> dict[str, dict[str, Any]]:
        """What it takes to repeat the experiment: its data, settings, versions and machine."""
        return deepcopy(self._metadata)

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    def __len__(self) -> int:
        return len(self._runs)

    def to_csv(self) -> str:
        """A line for each run, which repeats the metadata so that it can be pooled with others."""
        shared = {key: value for part in self._metadata.values() for key, value in part.items()}
        rows = [(*COLUMNS, *shared), *((*astuple(run), *shared.values()) for run in self)]
        return "".join(",".join(map(csv_cell, row)) + "\n" for row in rows)

    def to_json(self) -> str:
        """An object with `agree`, the parts of `metadata`, and the `runs`."""
        whole = {"agree": self.agree, **self._metadata, "runs": [*map(asdict, self)]}
        return json.dumps(whole, indent=2) + "\n"

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with a row for each run, and the metadata in its `attrs`."""
        frame = import_extra("pandas", "frames").DataFrame(map(astuple, self), columns=COLUMNS)
        frame.attrs.update(self.metadata)
        return frame

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """A panel for each measure: bars at one threshold, lines over a sweep.

        With a `path` it is also saved, as PNG, SVG or PDF by the suffix.
        """
        from fiwa.comparison.plot import plot
        from mining.display.figures import literal

        title = "\n".join([*wrap(literal(self._name), 110), self._title()])
        return plot(self._runs, title, self._metadata["settings"]["time_limit"], path)

    def __repr__(self) -> str:
        columns = {
            {"plus": "⊕", "times": "⊗"}.get(name, name): [getattr(run, name) for run in self]
            for name in COLUMNS[:-1]
        }
        shared = [  # said once, above the table
            f"{name} {columns.pop(name)[0]}"
            for name in ("min_count", "semiring", "order", "code", "status")
            if len(set(columns[name])) == 1 and columns[name][0]
        ]
        keys: list[str] = [name for name in ("min_count", "algorithm") if name in columns]
        for name in ("semiring", "order"):
            settings = {(run.algorithm, getattr(run, name)) for run in self}
            keys += [name] * (len(settings) > len(set(columns["algorithm"])))
        above = _fitted(filter(None, [self._title(), "; ".join(shared)]))
        below = _fitted([self._verdict(), *self._remarks()])
        return "\n".join([above, "", *table_blocks(columns, keys), below])

    def _title(self) -> str:
        data, target = self._metadata["data"], self._metadata["settings"]["target"]
        return f"{data['size']:,} {data['kind']}, {data['items']:,} items; target {target}"

    def _verdict(self) -> str:
        if not self.agree:
            return "THE ANSWERS DISAGREE."
        finished = Counter(run.min_count for run in self if run.patterns is not None)
        alone = dict.fromkeys(f"{run.min_count:,}" for run in self if finished[run.min_count] < 2)
        if max(finished.values(), default=0) < 2:
            return "No answer was checked: that takes two runs that finish."
        verdict = "The answers agree"
        if any((run.patterns or 0) > MAX_LISTED for run in self):
            verdict += f" (past {MAX_LISTED:,} patterns, in how many have each length and count)"
        if alone:
            verdict += f"; fewer than two runs finished at {' and '.join(alone)}"
        return f"{verdict}."

    def _remarks(self) -> Iterator[str]:
        if len({run.code for run in self}) > 1:
            yield "Compiled code is set against plain Python: times compare only within each."
        if any(run.extensions for run in self):
            yield f"explain may try more extensions: {_SHORTCUTS[self._metadata['data']['kind']]}."
        thresholds: dict[tuple[str, str], dict[str, None]] = {}
        for run in self._all:
            if run.note and run.status != "skipped":
                left_out = run.status == "unsuited"
                who = f"{run.algorithm} left out" if left_out else label(run, self._runs)
                thresholds.setdefault((who, run.note), {})[f"{run.min_count:,}"] = None
        for (who, note), counts in thresholds.items():
            yield f"{who} at {' and '.join(counts)}: {note}."


def _fitted(lines: Iterable[str]) -> str:
    return "\n".join(part for line in lines for part in wrapped(printable(line), 2))
