"""The paper's figures, for any small dataset."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from automata.formats import dot, tikz
from automata.formats.picture import Picture, picture
from automata.pwa.paper import PrefixialAutomaton
from automata.weighted import WeightedAutomaton, to_numbered
from fiwa.teaching.notation import Notation
from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.numbers import whole_number
from mining.data.alphabet import Order, Words
from mining.data.dataset import Dataset
from mining.kinds.itemsets.paper import prefixial_automaton, subsequence_automaton
from mining.kinds.itemsets.questions import deterministic_automaton, minimal_automaton
from mining.options import Share
from series.words import Word

A = TypeVar("A", bound=WeightedAutomaton[int])

FIGURES = ("pwa", "merge", "extended", "deterministic", "minimal")
FORMATS = ("svg", "png", "tikz", "dot")

MAX_STATES = 60
TRANSITIONS_PER_STATE = 4
"""By default an automaton is drawn if it has this many states, and this many transitions each."""

SUBSETS_PER_STATE = 20
"""An automaton of up to this many times the limit is still built, to minimize or to measure it."""

DPI = 192


class Figures:
    """The figures of one dataset. Each is a list of panels."""

    def __init__(self, dataset: Dataset, order: Order, max_states: int) -> None:
        self._dataset, self._words = dataset, Words(dataset, order)
        self._max_states = whole_number(max_states, "max_states")

    def pwa(self) -> list[Picture]:
        """Figure 1."""
        self._require_few_prefixes()
        automaton = self._drawable(self._pwa(self._dataset))
        numbers = self._numbers(automaton)
        return [self._panel(automaton, lambda state: str(numbers[state]))]

    def merge(self, split: int | None) -> list[Picture]:
        """Figure 2, where X is the first `split` transactions, by default half, and Y the rest."""
        self._require_few_prefixes()
        rows = list(self._dataset)
        split = len(rows) // 2 if split is None else split
        if not 0 < split < len(rows):
            raise FiwaError(
                f"split must leave a transaction in both X and Y; there are {len(rows):,}"
            )
        x, y = (self._drawable(self._pwa(half)) for half in (rows[:split], rows[split:]))
        p = {state: f"p{number}" for state, number in self._numbers(x).items()}
        q = {state: f"q{number}" for state, number in self._numbers(y).items()}

        def subset(state: Hashable) -> str:
            return f"{{{','.join(names[state] for names in (p, q) if state in names)}}}"

        return [
            self._panel(x, p.__getitem__, "(a) X"),
            self._panel(y, q.__getitem__, "(b) Y"),
            self._panel(x.merge(y), subset, "(c) X and Y merged"),
        ]

    def extended(self) -> list[Picture]:
        """Figure 3(b)."""
        self._require_few_prefixes()
        return [self._panel(subsequence_automaton(self._dataset, order=self._words.alphabet))]

    def deterministic(self, **threshold: Share | None) -> list[Picture]:
        """The sets Q_w, whose members are numbered as in Figure 1."""
        automaton = self._within(deterministic_automaton, self._max_states, threshold)
        numbers = self._numbers(self._pwa(self._dataset))
        paper = Notation("paper", ())
        return [self._panel(automaton, lambda states: paper.states([numbers[q] for q in states]))]

    def minimal(self, **threshold: Share | None) -> list[Picture]:
        """One state for each residual."""
        budget = SUBSETS_PER_STATE * self._max_states
        return [self._panel(self._within(minimal_automaton, budget, threshold))]

    def _require_few_prefixes(self) -> None:
        """Refuse large data from its first transactions, before any automaton is built."""
        budget, prefixes = SUBSETS_PER_STATE * self._max_states, set[Word]()
        for word in self._words:
            prefixes.update(word[:n] for n in range(min(len(word), budget) + 1))
            if len(prefixes) > budget:
                raise self._too_large(f"the PWA has over {budget:,} states")

    def _pwa(self, rows: Iterable[Word]) -> PrefixialAutomaton[int]:
        return prefixial_automaton(rows, order=self._words.alphabet)

    def _numbers(self, pwa: Any) -> dict[Hashable, int]:
        """Depth first, as in Figure 1: the prefixes in dictionary order."""
        prefixes = sorted(pwa.states, key=lambda u: [self._words.rank[a] for a in u])
        return {prefix: number for number, prefix in enumerate(prefixes)}

    def _within(self, build: Callable[..., Any], budget: int, threshold: dict[str, Any]) -> Any:
        items = len(self._words.alphabet)
        if items > TRANSITIONS_PER_STATE * self._max_states and all(
            value is None for value in threshold.values()
        ):
            raise self._too_large(f"it has a transition for each of {items:,} items")
        try:
            return build(self._dataset, order=self._words.alphabet, max_states=budget, **threshold)
        except LimitError:
            raise self._too_large(
                f"the deterministic automaton has over {budget:,} states"
            ) from None

    def _panel(
        self,
        automaton: WeightedAutomaton[int],
        name: Callable[[Any], str] | None = None,
        note: str = "",
    ) -> Picture:
        panel = picture(to_numbered(self._drawable(automaton)), None)
        if name is not None:
            named = [
                node._replace(text=name(automaton.states[node.number])) for node in panel.nodes
            ]
            panel = panel._replace(nodes=named)
        return panel._replace(note=note or panel.note)

    def _drawable(self, automaton: A) -> A:
        states, transitions = automaton.num_states, automaton.num_transitions
        if states > self._max_states or transitions > TRANSITIONS_PER_STATE * self._max_states:
            raise self._too_large(f"it has {states:,} states and {transitions:,} transitions")
        return automaton

    def _too_large(self, size: str) -> LimitError:
        return LimitError(
            f"too large to draw: {size}. Keep fewer transactions or items, give the deterministic "
            f"or minimal figure a higher threshold, or raise max_states from {self._max_states:,}"
        )


def render(panels: list[Picture], image_format: str) -> bytes:
    """A figure in one of FORMATS. TikZ and DOT need no Graphviz."""
    if image_format == "tikz":
        return tikz.to_tikz(*panels).encode()
    source = dot.to_dot(panels[0]) if len(panels) == 1 else _clusters(panels)
    if image_format == "dot":
        return source.encode()
    resolution = f"{{ dpi={DPI}; pad=0.1;" if image_format == "png" else "{"
    return dot.render(source.replace("{", resolution, 1), image_format)


def _clusters(panels: list[Picture]) -> str:
    """One graph with the panels from top to bottom. Graphviz stacks clusters upwards."""
    clusters, states, transitions = [], 0, 0
    for number, panel in enumerate(panels):
        nodes = [node._replace(number=node.number + states) for node in panel.nodes]
        edges = [
            e._replace(
                number=e.number + transitions, source=e.source + states, target=e.target + states
            )
            for e in panel.edges
        ]
        body = dot.to_dot(Picture(nodes, edges, panel.note)).partition("\n")[2]
        clusters.append(f"subgraph cluster_{number} {{\n  peripheries=0; labeljust=l;\n{body}")
        states, transitions = states + len(nodes), transitions + len(edges)
    stacked = "".join(reversed(clusters))
    return f"digraph automata {{\nrankdir=LR; nodesep=0.22; ranksep=0.3;\n{stacked}}}\n"
