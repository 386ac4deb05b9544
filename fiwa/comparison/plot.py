"""An experiment as a figure: a panel for each measure."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING, Any

from fiwa.comparison.runs import Run, label
from fiwa.comparison.sampling import evenly
from fiwa.writers.figures import saved
from mining.display.figures import literal, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PANELS = {
    "seconds": "time (s)",
    "peak_mb": "peak memory (MB)",
    "states": "states",
    "extensions": "extensions tried",
    "plus": "⊕ operations",
    "times": "⊗ operations",
}
_MARKERS = "osDvP*h"


def plot(
    runs: list[Run], title: str, time_limit: float | None, path: str | os.PathLike[str] | None
) -> Figure:
    """The figure of some runs, saved if there is a path."""
    figure = new_figure()
    series: dict[str, list[Run]] = {}
    for run in runs:
        name = label(run, runs) + " (compiled)" * (run.code == "compiled")
        name += " (disagrees)" * any(r.status == "disagrees" and _same(r, run) for r in runs)
        series.setdefault(literal(name), []).append(run)
    thresholds = sorted({run.min_count for run in runs})
    if len(thresholds) > 1:
        _lines(figure, series, thresholds, time_limit)
    else:
        _bars(figure, {name: run for name, (run,) in series.items()})
        title += "".join(f"; min_count {count:,}" for count in thresholds)
    figure.suptitle(f"{title}\nplain Python unless marked compiled")
    return saved(figure, path)


def _panels(figure: Figure, runs: list[Run], *, sharey: bool) -> dict[str, Any]:
    """Axes for the time, and for each other measure that some run has any of."""
    kept = [m for m in PANELS if m == "seconds" or any(getattr(run, m) for run in runs)]
    rows = 1 + (len(kept) > 3)
    grid = figure.subplots(rows, math.ceil(len(kept) / rows), sharey=sharey, squeeze=False).flat
    for axes, measure in zip(grid[:], kept, strict=False):
        axes.set_title(PANELS[measure])
    for axes in grid[len(kept) :]:
        axes.remove()
    return dict(zip(kept, grid[:], strict=False))


def _bars(figure: Figure, runs: dict[str, Run]) -> None:
    figure.set_size_inches(12, 2 + 0.55 * len(runs))
    for measure, axes in _panels(figure, list(runs.values()), sharey=True).items():
        values = [getattr(run, measure) for run in runs.values()]
        colours = ["C1" if run.code == "compiled" else "C0" for run in runs.values()]
        axes.barh(range(len(runs)), [float(value or 0) for value in values], color=colours)
        axes.set(xlim=(0, 1.3 * max(filter(None, values), default=1)), xticks=[])
        axes.set_yticks(range(len(runs)), list(runs))
        axes.set_ylim(len(runs) - 0.5, -0.5)
        for row, (run, value) in enumerate(zip(runs.values(), values, strict=True)):
            missing = "not measured" if run.status in ("ok", "disagrees") else run.status
            text = missing if value is None else _number(value)
            axes.text(value or 0, row, f" {text}", va="center", fontsize=9)


def _lines(
    figure: Figure, series: dict[str, list[Run]], thresholds: list[int], time_limit: float | None
) -> None:
    figure.set_size_inches(13, max(7, 1 + 0.25 * len(series)))
    panels = _panels(figure, [run for runs in series.values() for run in runs], sharey=False)
    margin = (thresholds[-1] / thresholds[0]) ** 0.06
    for measure, axes in panels.items():
        axes.set(xscale="log", xlim=(thresholds[-1] * margin, thresholds[0] / margin))
        for number, runs in enumerate(series.values()):
            values = [getattr(run, measure) or math.nan for run in runs]
            axes.plot([run.min_count for run in runs], values, **_style(number, runs[0]))
        if any(getattr(run, measure) for runs in series.values() for run in runs):
            axes.set_yscale("log")
            top = max(getattr(run, measure) or 0 for runs in series.values() for run in runs)
            axes.update_datalim([(thresholds[0], top / 10)])  # a narrow range would magnify noise
            axes.autoscale(axis="y")
        ticks = evenly(thresholds, 6)
        axes.set_xticks(ticks, [f"{count:,}" for count in ticks], rotation=45)
        axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)
    handles, names = list(panels["seconds"].lines), list(series)
    for number, runs in enumerate(series.values()):
        if time_limit and (stopped := [run.min_count for run in runs if run.status == "timeout"]):
            panels["seconds"].plot(stopped, [time_limit], "x", color=f"C{number}", markersize=9)
    if len(panels["seconds"].lines) > len(handles):
        handles += [panels["seconds"].axhline(time_limit, color="grey", linestyle=":")]
        names += ["time limit (× stopped)"]
    figure.supxlabel("min_count (logarithmic scales, which leave out counts of 0)")
    figure.legend(handles, names, loc="outside right center")


def _style(number: int, run: Run) -> dict[str, Any]:
    line = "--" if run.code == "compiled" else "-"
    marker = _MARKERS[number % len(_MARKERS)]
    return {"color": f"C{number}", "linestyle": line, "marker": marker, "fillstyle": "none"}


def _same(one: Run, other: Run) -> bool:
    return all(getattr(one, n) == getattr(other, n) for n in ("algorithm", "semiring", "order"))


def _number(value: float) -> str:
    return f"{value:,.0f}" if isinstance(value, int) or value >= 100 else f"{value:.3g}"
