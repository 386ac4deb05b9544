"""A trace as plain text, in lines that fit a terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.cells import cell_len

from automata.pwa.prefixial import State
from fiwa.teaching.notation import in_preorder
from fiwa.teaching.trace import Narrator, Step, Visit
from mining.display.terminal import WIDTH, wrapped

MAX_TREE = 40
"""A tree of more states than this is not drawn."""


def lines(narrator: Narrator, visits: list[Visit], data: Iterable[str]) -> Iterator[str]:
    """The data, then a paragraph for each heading, then the totals."""
    say, weighing = narrator.say, narrator.weighing
    if narrator.counts:
        idea, test = narrator.idea, f"{say('Minimum count:', 's =')} {weighing.min_count:,}"
    else:
        idea = (
            f"An itemset's coefficient k is its {weighing.noun}: ⊕ is {weighing.plus}, and ⊗ is "
            f"{weighing.times}. {weighing.rule} {weighing.meaning}"
        )
        test = f"Test: {weighing.test()}"
    for line in (f"{narrator.title}. {idea}", *data, test):
        yield from wrapped(line)
    if narrator.automaton is not None:
        yield ""
        yield say(
            f"The prefix tree, with the item, (number) and {weighing.noun} of each node:",
            "The automaton, with the letter, (number) and final weight of each state:",
        )
        yield from _tree(narrator, narrator.automaton, numbered=True)
    for heading, group in groupby(visits, lambda visit: visit.heading):
        yield from ("", *wrapped(heading))
        yield from _paragraph(narrator, list(group))
    outcomes = Counter(step.outcome for visit in visits for step in visit.steps.values())
    totals = (f"{outcomes[outcome]:,} {word}" for outcome, word in _verdicts(narrator).items())
    yield from ("", f"Candidates: {', '.join(totals)}.")


def comparison(narrator: Narrator, step: Step) -> str:
    """The test that a candidate passed or failed."""
    return "" if step.outcome == "pruned" else narrator.weighing.comparison(step.support)


def _verdicts(narrator: Narrator) -> dict[str, str]:
    """The word for each outcome. Only a test of counts can call an itemset frequent."""
    weighing = narrator.weighing
    return {"frequent": weighing.passed, "infrequent": weighing.failed, "pruned": "pruned"}


def _paragraph(narrator: Narrator, visits: list[Visit]) -> Iterator[str]:
    steps = [step for visit in visits for step in visit.steps.values()]
    verdicts = _verdicts(narrator)
    rows = [(narrator.name(s.word), comparison(narrator, s), verdicts[s.outcome]) for s in steps]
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
    root, item, write = narrator.say("null", "ε"), narrator.notation.item, narrator.weighing.write
    labels = [
        f"{item(letter) if number else root}{f'({number})' * numbered}:{write(state.weight)}"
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
