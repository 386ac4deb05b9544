"""Redundant sequential rules: X → Y adds nothing if a part of X gives Y with as much confidence.

A part is a subsequence. Under a greatest gap Y has to follow closely, so there the events of a part
lie in the last events of X, one by one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mining.data.arrays import as_tuples
from mining.kinds.sequences.letters import events_of
from mining.rules.arrays import RuleArrays
from mining.rules.redundancy import Confidences
from mining.rules.splitting import Mask
from series.words import Letter, Word


class _Antecedents:
    """A prefix tree of antecedents, read from the last event backwards."""

    def __init__(self) -> None:
        self.rule: int | None = None
        self._children: dict[Letter, dict[Word, _Antecedents]] = {}
        """By an event's first item, and then by the event."""

    def add(self, events: tuple[Word, ...], rule: int) -> None:
        node = self
        for event in events:
            node = node._children.setdefault(event[0], {}).setdefault(event, _Antecedents())
        node.rule = rule

    def parts_of(self, events: tuple[Word, ...], *, unbroken: bool) -> Iterator[int]:
        """The rules whose antecedents are parts of one. Each event takes its first match."""
        sets, stack = [*map(set, events)], [(self, 0)]
        while stack:
            node, start = stack.pop()
            if node.rule is not None:
                yield node.rule
            matched = set()
            for at in range(start, min(start + 1, len(events)) if unbroken else len(events)):
                for item in events[at]:
                    for event, child in node._children.get(item, {}).items():
                        if event not in matched and sets[at].issuperset(event):
                            matched.add(event)
                            stack.append((child, at + 1))


def not_redundant(rules: RuleArrays, *, unbroken: bool) -> Mask:
    """Which rules are more confident than each of the rules that generalise them.

    Rules are taken by rising size of antecedent, and compared with those kept so far: whatever
    beats a dropped rule beats all that it would have beaten.
    """
    nodes, (places,) = rules.tree.distinct(rules.splits.antecedents)
    words, confidences = rules.words(nodes), Confidences(rules.counts, rules.splits)
    backwards = [events_of(word)[::-1] for word in as_tuples(words)]
    kept: dict[int, _Antecedents] = defaultdict(_Antecedents)
    verdict = np.zeros(rules.size, np.bool_)
    for rule in np.argsort(np.diff(words.offsets)[places], kind="stable").tolist():
        events, rivals = backwards[places[rule]], kept[rules.splits.consequents[rule]]
        if not any(confidences.reach(n, rule) for n in rivals.parts_of(events, unbroken=unbroken)):
            rivals.add(events, rule)
            verdict[rule] = True
    return verdict
