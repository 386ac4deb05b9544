"""From some rules and a kind of plot to a figure whose title says what it leaves out."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fiwa_runtime.numbers import whole_number
from mining.display.figures import blank, how_many_to_draw
from mining.display.preview import counted
from mining.options import one_of
from mining.rules.arrays import RuleArrays
from mining.rules.plots.charts import matrix, scatter
from mining.rules.plots.network import network

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = {kind.__name__: kind for kind in (scatter, matrix, network)}


def plot(rules: RuleArrays, kind: str, by: str, k: int | None, why_empty: str) -> Figure:
    """See `Rules.plot`."""
    kind, by = one_of(kind, KINDS, "kind"), rules.basis.measure(by)
    if k is not None:
        k = whole_number(k, "k") if kind == "scatter" else how_many_to_draw(k)
    if not rules.size:
        return blank(f"No rules: {why_empty}".removesuffix(": "))
    ranked = rules.pick(~np.isnan(rules.measured(["confidence", by])).any(axis=0)).best(None, by)
    unmeasured = f"Left out: {counted(rules.size - ranked.size, 'rule')} with an undefined measure"
    if not ranked.size:
        return blank(unmeasured)
    figure, title = KINDS[kind](ranked, by, k)
    figure.suptitle(title + f"\n{unmeasured}" * (ranked.size < rules.size), fontsize=11)
    return figure
