"""One run as the scripts take it: its steps, and the states that they draw."""

from __future__ import annotations

from typing import Any

from automata.pwa import prefixial
from automata.pwa.prefixial import State
from fiwa.teaching.narrators import Eclat, FPGrowth, OnThePwa
from fiwa.teaching.notation import MAX_NAME, in_preorder
from fiwa.teaching.page.lattice import Lattice
from fiwa.teaching.text import comparison
from fiwa.teaching.trace import Event, Narrator, Run
from mining.data.alphabet import Words
from semiring.instances.basic import COUNTING, Boolean, Bottleneck, Counting, Powerset, Tropical
from semiring.text.literals import shorten
from series.words import Letter

SEMIRINGS: dict[type, str] = {
    Counting: "counts (ℕ, +, ×)",
    Powerset: "TID sets (∪, ∩)",
    Tropical: "tropical (min, +)",
    Bottleneck: "bottleneck (max, min)",
    Boolean: "truth values (or, and)",
}


def record(
    narrator: Narrator, words: Words, events: list[Event], lattice: Lattice, run: Run
) -> dict[str, Any]:
    """A run. Each of its visits and steps has a state, unless it was pruned."""
    realization = narrator.realization
    whole = {
        "title": narrator.title,
        "idea": narrator.idea,
        "semiring": SEMIRINGS.get(type(getattr(realization, "semiring", None))),
        "traversal": realization.traversal,
        "order": lattice.ranks(realization.alphabet),
        "start": _state(narrator, realization.start()),
        "visits": [_visit(narrator, event, lattice) for event in events],
        "steps": [
            {"visit": number} | _step(narrator, event, letter, lattice)
            for number, event in enumerate(events)
            for letter in event.visit.steps
        ],
        "untried": _untried(narrator, words, events, lattice, run.max_len),
    }
    if isinstance(narrator, OnThePwa):
        whole["tree"] = record_tree(narrator, narrator.initial, lattice)
    if isinstance(narrator, FPGrowth):
        tree = events[0].visit.tree if events else None
        whole["insertions"] = _insertions(words, tree, lattice) if tree else []
    return whole


def _step(narrator: Narrator, event: Event, letter: Letter, lattice: Lattice) -> dict[str, Any]:
    step = event.visit.steps[letter]
    return {
        "itemset": lattice.place(step.word),
        "name": narrator.name(step.word),
        "item": lattice.ranks([letter])[0],
        "sibling": lattice.place((*event.visit.word[:-1], letter)),
        "outcome": step.outcome,
        "count": step.support,
        "test": comparison(narrator, step),
        "working": step.working,
        "state": _state(narrator, event.states[letter]) if letter in event.states else None,
    }


def _state(narrator: Narrator, state: Any) -> dict[str, Any]:
    """A state's coefficient, and its members if it is a set of transactions or of PWA states."""
    if isinstance(narrator, Eclat):
        return {"coefficient": narrator.notation.transactions(state), "members": sorted(state)}
    return {
        "coefficient": shorten(str(narrator.realization.coefficient(state)), MAX_NAME),
        "members": narrator.numbers(state) if isinstance(narrator, OnThePwa) else [],
    }


def _visit(narrator: Narrator, event: Event, lattice: Lattice) -> dict[str, Any]:
    word, heading, tree, _ = event.visit
    visit = {"itemset": lattice.place(word), "name": narrator.name(word), "heading": heading}
    if not isinstance(narrator, FPGrowth):
        return visit
    base = [
        {"name": narrator.path(path, count), "items": lattice.ranks(path), "count": count}
        for path, count in narrator.base(event.node)
    ]
    return visit | {
        "base": base,
        "tree": tree and record_tree(narrator, tree, lattice),
        "branches": _branches(tree, narrator) if tree else [],
    }


def record_tree(narrator: Narrator, initial: State[int], lattice: Lattice) -> list[dict[str, int]]:
    """A PWA's states in preorder. The root's parent and item are -1."""
    return [
        {"parent": parent, "item": lattice.ranks([a])[0] if parent >= 0 else -1, "count": q.weight}
        for parent, a, q in in_preorder(initial, narrator.realization.rank)
    ]


def _branches(initial: State[int], narrator: Narrator) -> list[str]:
    """A tree as Han and Kamber's table has it: ⟨a: 4, b: 2⟩ for each path to a leaf."""
    paths: list[list[str]] = []
    branches = []
    for parent, letter, state in in_preorder(initial, narrator.realization.rank):
        node = f"{narrator.notation.item(letter)}: {state.weight}"
        paths.append([*paths[parent], node] if paths else [])
        if not state.successors:
            branches.append(f"⟨{', '.join(paths[-1])}⟩")
    return branches


def _insertions(words: Words, tree: State[int], lattice: Lattice) -> list[dict[str, Any]]:
    """Each transaction's frequent items, and the count of each node of the FP-tree after it."""
    prefixes = prefixial.prefixes(tree)
    nodes = [prefixes[state] for _, _, state in in_preorder(tree, words.rank)]
    kept = {item for prefix in nodes for item in prefix}
    paths = [tuple(item for item in word if item in kept) for word in words]
    insertions = []
    for number, path in enumerate(paths, 1):
        so_far = prefixial.build(((earlier, 1) for earlier in paths[:number]), COUNTING)
        counts = {prefix: state.weight for state, prefix in prefixial.prefixes(so_far).items()}
        insertions.append(
            {"items": lattice.ranks(path), "counts": [counts.get(node, 0) for node in nodes]}
        )
    return insertions


def _untried(
    narrator: Narrator, words: Words, events: list[Event], lattice: Lattice, max_len: int
) -> list[str | None]:
    """For each itemset of the lattice, why it is never a candidate, or None if it is one."""
    steps = [step for event in events for step in event.visit.steps.values()]
    frequent = {step.word for step in steps if step.outcome == "frequent"}
    tried = {(), *(lattice.spelt(step.word) for step in steps)}

    def reason(itemset: tuple[Letter, ...]) -> str:
        if len(itemset) > max_len:
            return f"It is longer than the maximum length, {max_len}."
        return narrator.untried(tuple(sorted(itemset, key=words.rank.__getitem__)), frequent)

    return [None if itemset in tried else reason(itemset) for itemset in lattice.itemsets]
