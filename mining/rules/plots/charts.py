"""Rules as a scatter and as a matrix. Colour is the measure that ranks them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s
from mining.display.figures import abridged, inches, literal, new_figure
from mining.display.preview import counted
from mining.rules.arrays import RuleArrays
from mining.rules.measures import Floats, sign_of
from series.words import Word

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FONT_SIZE = 9

MOST_POINTS = 50_000
"""Of more rules than this, a scatter shows the best and a sample of the rest."""

NAMED = 5
"""So many of the best rules are spelt out below a scatter."""

SIDES = 20
"""The rows and columns of a matrix, unless others are asked for."""

LARGEST_DOT = 190
"""The area, in square points, of the dot of the most frequent rule."""


def scatter(ranked: RuleArrays, by: str, k: int | None) -> tuple[Figure, str]:
    """Confidence against support for the first k rules, and what to say of them."""
    rules, which = ranked.pick(slice(k)), the_best(k, ranked.size, by)
    if rules.size > MOST_POINTS:
        rest = np.random.default_rng(0).choice(rules.size - NAMED, MOST_POINTS - NAMED, False)
        rules = rules.pick(np.append(range(NAMED), NAMED + np.sort(rest)))
        which += f": the best {NAMED} and a random {len(rest):,} are drawn"
    support, confidence, values = rules.measured(["support", "confidence", by])
    figure = new_figure(8, 6)
    axes: Any = figure.subplots()
    style = {"s": np.clip(1200 / rules.size**0.5, 5, 50), "rasterized": rules.size > 2000}
    dots(axes, support[::-1], confidence[::-1], values[::-1], by, **style)  # the best on top
    axes.set(xlabel="support", ylabel="confidence")
    if support.max() > 10 * support.min() > 0:
        axes.set(xscale="log", xlabel="support (logarithmic)")
        _plain_ticks(axes.xaxis, support.min(), support.max())
    axes.grid(alpha=0.25)
    places: dict[tuple[float, ...], list[int]] = {}  # rules that lie close together share a label
    best, lines = rules.pick(slice(NAMED)), []
    axes.autoscale_view()
    for n, (x, y) in enumerate(zip(*best.sides(), strict=True)):
        at = (axes.transScale + axes.transLimits).transform((support[n], confidence[n]))
        near = (place for place in places if np.abs(at - place).max() < 0.05)
        places.setdefault(next(near, tuple(at)), []).append(n)
        right = side(y, 50)
        lines.append(f"{n + 1}.  {side(x, 104 - len(right))} → {right}  ({by} {values[n]:.3g})")
    for numbers in places.values():
        axes.scatter(support[numbers], confidence[numbers], 70, "none", edgecolors="black")
        text, at = (
            ", ".join(str(n + 1) for n in numbers),
            (support[numbers[0]], confidence[numbers[0]]),
        )
        box = {"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85}
        axes.annotate(text, at, (5, 7), textcoords="offset points", fontsize=FONT_SIZE, bbox=box)
    figure.supxlabel("\n".join(lines), x=0.02, ha="left", fontsize=FONT_SIZE)
    figure.set_figwidth(max(8, 0.5 + 1.04 * inches(lines, FONT_SIZE)))
    if (points := len(np.unique(support + 1j * confidence))) < rules.size:
        which += f"\nEqual ones hide each other: {counted(points, 'point')}, with the best on top"
    return figure, which


def matrix(ranked: RuleArrays, by: str, k: int | None) -> tuple[Figure, str]:
    """All the rules between the first k antecedents and consequents, and what to say of them."""
    rules = _among_first(ranked, ranked.splits.antecedents, k or SIDES)
    rules = _among_first(rules, rules.splits.consequents, k or SIDES)
    lefts, rights = map(dict.fromkeys, rules.sides())
    rows, columns = _positions(rules.splits.antecedents), _positions(rules.splits.consequents)
    names = [side(x, 66) for x in lefts], [side(y, 48) for y in rights]
    left, below = (inches(some, FONT_SIZE) for some in names)
    width, height = 2.2 + left + 0.27 * len(rights), 1.5 + 0.7 * below + 0.25 * len(lefts)
    figure = new_figure(max(width, 7), max(height, 3.5))
    axes: Any = figure.subplots()
    support, values = rules.measured(["support", by])
    dots(axes, columns, rows, values, by, s=areas(support), zorder=2)
    axes.set_yticks(range(len(lefts)), names[0], fontsize=FONT_SIZE)
    axes.set_xticks(range(len(rights)), names[1], fontsize=FONT_SIZE, rotation=45, ha="right")
    axes.set(xlim=(-0.7, len(rights) - 0.3), ylim=(len(lefts) - 0.3, -0.7))
    axes.set(xlabel="consequent", ylabel="antecedent")
    axes.grid(alpha=0.25)
    for label in axes.get_xticklabels():
        label.set_rotation_mode("anchor")
    which = counted(ranked.size, "rule")
    if rules.size < ranked.size:
        which = f"{rules.size:,} of {which}: rows and columns are chosen by {by}"
    return figure, f"{which}\n{area_key(support)}"


def dots(axes: Any, x: Any, y: Any, values: Floats, by: str, key: Any = None, **style: Any) -> None:
    """Points that are darker the better their values are, with a key. Infinity is off the scale."""
    from matplotlib import colormaps, colors

    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 1)
    shades = colormaps["YlOrRd"](np.linspace(0.2, 1, 256))[:: sign_of(by)]
    norm = colors.LogNorm if high > 10 * low > 0 else colors.Normalize
    scale = {"cmap": colors.ListedColormap(shades), "norm": norm(low, high)}
    drawn = axes.scatter(x, y, c=values.clip(low, high), linewidths=0, **scale, **style)
    beyond = "max" if np.isposinf(values).any() else "neither"
    bar = axes.figure.colorbar(drawn, key, axes, label=by, extend=beyond, shrink=0.7, aspect=25)
    _plain_ticks(bar.ax.yaxis, low, high)


def areas(support: Floats) -> Floats:
    """The sizes of the rules' dots. None is too small to show its colour."""
    return np.maximum(LARGEST_DOT * support / (support.max() or 1), 18)


def area_key(support: Floats) -> str:
    """What the size of a dot means."""
    if support.min() == support.max():
        return f"Each has the support {support[0]:.2g}"
    return f"A larger dot has more support, from {support.min():.2g} to {support.max():.2g}"


def the_best(k: int | None, size: int, by: str) -> str:
    """Which rules are drawn, when they are the first k."""
    rules = counted(size, "rule")
    return rules if k is None or k >= size else f"The {k:,} best by {by} of {rules}"


def side(items: Word, most: int) -> str:
    """A side of a rule in about so many characters, with the number of items left out."""
    shown = items[: max(1, most // 16)]
    lengths, each = [len(str(item)) for item in shown], most
    while sum(min(length, each) + 2 for length in lengths) > most + 2:
        each -= 1
    more = [f"+{len(items) - len(shown)} more"] * (len(shown) < len(items))
    return literal(", ".join([*(abridged(item, each) for item in shown), *more]))


def _plain_ticks(axis: Any, low: float, high: float) -> None:
    """On a short logarithmic axis, 2, 5 and 10 are easier to read than powers of ten."""
    if axis.get_scale() == "log" and high < 1000 * low:
        axis.get_major_locator().set_params(subs=(1, 2, 5))
        axis.set(major_formatter="{x:g}", minor_formatter="")


def _among_first(rules: RuleArrays, nodes: NDArray[Any], k: int) -> RuleArrays:
    return rules.pick(_positions(nodes) < k)


def _positions(nodes: NDArray[Any]) -> Int64s:
    """For each node, how many distinct ones come before its first occurrence."""
    _, first, which = np.unique(nodes, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[which]
