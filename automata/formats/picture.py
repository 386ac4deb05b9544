"""What a drawing of an automaton shows, whatever its format."""

from typing import NamedTuple

from automata.algorithms.trim import reachable
from automata.core.names import Bar, letter_text, separator, state_text, word_text
from automata.core.numbered import EPSILON, Numbered
from semiring.protocol import K
from semiring.text.literals import printable
from series.words import Letter

TRANSITIONS_PER_STATE = 3
"""A drawing cut to n states shows at most this many times n transitions."""
MAX_LABEL = 40
"""The most characters shown of one name, letter or weight."""


class Node(NamedTuple):
    """A state. `number` is its place in `states`, and a line goes over the `barred` text.

    `initial` and `final` label its arrows, and are None where there is no arrow.
    """

    number: int
    barred: str
    text: str
    initial: str | None
    final: str | None
    dotted: bool


class Edge(NamedTuple):
    """A transition, or all the loops of a state. `number` is the first's place in `transitions`."""

    number: int
    source: int
    target: int
    labels: list[tuple[str, str]]
    dotted: bool


class Picture(NamedTuple):
    """The states, breadth first, their transitions, and a note of what was left out."""

    nodes: list[Node]
    edges: list[Edge]
    note: str


def picture(wfa: Numbered[K], max_states: int | None) -> Picture:
    """The states nearest the initial ones, with the conventions of the paper's figures.

    An initial weight stands on an arrow into its state, unless it is 1. A final weight stands at
    the end of an arrow out of it. What the extended automaton adds to the PWA is dotted.
    """
    near = reachable(wfa)
    shown = [*dict.fromkeys([*near, *range(len(wfa))])][:max_states]
    nodes = {state: _node(wfa, state) for state in shown}
    arcs, total = _arcs(wfa, nodes, max_states), wfa.num_arcs()
    edges: dict[tuple[str, int], Edge] = {}
    for number, p, q, letter, weight in arcs:
        dotted = nodes[q].dotted or (letter is EPSILON and bool(nodes[q].barred))
        key = ("loops", p) if p == q else ("transition", number)
        text = _label(wfa.semiring.format(weight))
        edge = edges.setdefault(key, Edge(number, p, q, [], dotted))
        edge.labels.append((_label(letter_text(letter)), f"({text})" if "/" in text else text))
    note = "" if len(wfa) else "no states"
    if len(nodes) < len(wfa) or len(arcs) < total:
        note = f"{len(nodes):,} of {len(wfa):,} states, {len(arcs):,} of {total:,} transitions"
    return Picture(list(nodes.values()), list(edges.values()), note)


def _arcs(
    wfa: Numbered[K], shown: dict[int, Node], max_states: int | None
) -> list[tuple[int, int, int, Letter, K]]:
    """The transitions to draw: number, source, target, letter and weight."""
    firsts = wfa.graph.starts
    arcs = [
        (int(firsts[p]) + place, p, q, letter, weight)
        for p in shown
        for place, (letter, q, weight) in enumerate(wfa.arcs[p])
        if q in shown
    ]
    if max_states is not None and len(arcs) > TRANSITIONS_PER_STATE * max_states:
        # Keep one way into each state before any other transition.
        entries = {arc[2]: arc[0] for arc in reversed(arcs)}
        arcs.sort(key=lambda arc: entries[arc[2]] != arc[0])
        del arcs[TRANSITIONS_PER_STATE * max_states :]
    return arcs


def _node(wfa: Numbered[K], state: int) -> Node:
    semiring, name = wfa.semiring, wfa.name(state)
    initial, final = (
        _label(semiring.format(ends[state])) if state in ends else None
        for ends in (wfa.initial, wfa.final)
    )
    if initial == semiring.format(semiring.one):
        initial = ""
    if not isinstance(name, Bar):
        return Node(state, "", _label(state_text(name)), initial, final, dotted=False)
    last = separator(name.barred + name.last) + word_text(name.last) if name.last else ""
    return Node(state, _label(word_text(name.barred)), _label(last), initial, final, bool(last))


def _label(text: str) -> str:
    """Text that fits, with anything unprintable spelled out."""
    if len(text) > MAX_LABEL:
        text = text[: MAX_LABEL // 2 - 1] + "…" + text[-MAX_LABEL // 2 :]
    return printable(text)
