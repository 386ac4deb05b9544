"""A trace as plain text, in lines that fit a terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.cells import cell_len

from automata.pwa.prefixial import State
from fiwa.teaching.notation import in_preorder, item_text
from fiwa.teaching.trace import Narrator, Step, Visit
from mining.display.terminal import WIDTH, wrapped

MAX_TREE = 40
"""A tree of more states than this is not drawn."""


def lines(
    narrator: Narrator, visits: list[Visit], data: Iterable[str], min_count: int
) -> Iterator[str]:
    """The data, then a paragraph for each heading, then the totals."""
    say = narrator.say
    for line in (f"{narrator.title}. {narrator.idea}", *data):
        yield from wrapped(line)
    yield f"{say('Minimum count:', 's =')} {min_count:,}"
    if narrator.automaton is not None:
        yield ""
        yield say(
            "The prefix tree, with the item, (number) and count of each node:",
            "The automaton, with the letter, (number) and final weight of each state:",
        )
        yield from _tree(narrator, narrator.automaton, numbered=True)
    for heading, group in groupby(visits, lambda visit: visit.heading):
        yield from ("", *wrapped(heading))
        yield from _paragraph(narrator, list(group), min_count)
    outcomes = Counter(step.outcome for visit in visits for step in visit.steps.values())
    totals = (
        f"{outcomes[outcome]:,} {outcome}" for outcome in ("frequent", "infrequent", "pruned")
    )
    yield from ("", f"Candidates: {', '.join(totals)}.")


def comparison(step: Step, min_count: int) -> str:
    """The test that a candidate passed or failed."""
    if step.support is None:
        return ""
    return f"{step.support:,} {'≥' if step.outcome == 'frequent' else '<'} {min_count:,}"


def _paragraph(narrator: Narrator, visits: list[Visit], min_count: int) -> Iterator[str]:
    steps = [step for visit in visits for step in visit.steps.values()]
    rows = [(narrator.name(s.word), comparison(s, min_count), s.outcome) for s in steps]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    margin = sum(widths) + 8
    for (name, test, outcome), step in zip(rows, steps, strict=True):
        padding = " " * (widths[0] - cell_len(name)) if margin <= WIDTH else ""
        verdict = f"  {name}{padding}  {test:>{widths[1]}}  {outcome:{widths[2]}}"
        if margin <= WIDTH // 2:
            yield from wrapped(f"{verdict}  {step.working}", margin)
        else:  # Long names leave no room for the working beside them.
            yield from wrapped(verdict)
            yield from filter(None, wrapped(f"      {step.working}", 6))
    if closing := narrator.closing(steps):
        yield from wrapped(closing)
    if (tree := visits[0].tree) is not None:
        name = "conditional FP-tree" if visits[0].word else "FP-tree"
        yield f"  {narrator.say(name, 'conditional tree')}:"
        yield from _tree(narrator, tree, numbered=False)


def _tree(narrator: Narrator, initial: State[int], *, numbered: bool) -> list[str]:
    """A PWA, with a line for each leaf, or if that is too wide with one for each state."""
    states = in_preorder(initial, narrator.realization.rank)
    if len(states) > MAX_TREE:
        return [f"    ({len(states):,} {narrator.say('nodes', 'states')}, too many to draw)"]
    root = narrator.say("null", "ε")
    labels = [
        f"{item_text(letter) if number else root}{f'({number})' * numbered}:{state.weight}"
        for number, (_, letter, state) in enumerate(states)
    ]
    parents = [parent for parent, _, _ in states]
    drawn = _branches(parents, labels)
    return drawn if max(map(cell_len, drawn)) <= WIDTH else _outline(parents, labels)


def _branches(parents: list[int], labels: list[str]) -> list[str]:
    last_child = {parent: number for number, parent in enumerate(parents)}
    drawn: list[str] = []
    margins: list[str] = []  # What stands to the left of each state's later children.
    for number, (parent, label) in enumerate(zip(parents, labels, strict=True)):
        if parent < 0:
            drawn.append(f"    {label}")
            margins.append(" " * len(drawn[0]))
            continue
        last = last_child[parent] == number
        if parent == number - 1:
            drawn[-1] += f" {'─' if last else '┬'} {label}"
        else:
            drawn.append(f"{margins[parent]} {'└' if last else '├'} {label}")
        margins.append(f"{margins[parent]} {' ' if last else '│'} {' ' * cell_len(label)}")
    return drawn


def _outline(parents: list[int], labels: list[str]) -> list[str]:
    indents = [4]
    for parent in parents[1:]:
        indents.append(indents[parent] + 2)
    return [
        line
        for indent, label in zip(indents, labels, strict=True)
        for line in wrapped(" " * indent + label)
    ]
