"""Sequential rules: a pattern cut in two between events, as a prefix and then the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_FLOOR, Context
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.memory import Budget
from mining.data.arrays import Int32s, Int64s, ItemsetArrays, as_tuples, offsets_of, with_room
from mining.data.prefix_tree import ROOT, PrefixTree
from mining.display.preview import ROWS, Preview, Previewed, counted, how_many
from mining.kinds.sequences.encoding import as_events
from mining.kinds.sequences.letters import Joined, events_text, item_of
from mining.options import one_of
from mining.results.counted import Counted
from mining.results.empty import Explained, explained, why_empty
from mining.results.result import as_arrays, contents
from mining.rules.arrays import Rule, RuleArrays
from mining.rules.conditions import Conditions
from mining.rules.measures import Floats
from mining.rules.result import Rules, measure_names
from mining.rules.splitting import BYTES_PER_RULE, SPLITS_AT_ONCE, Mask, Splits
from mining.rules.supports import BYTES_PER_NODE
from series.words import Word

if TYPE_CHECKING:
    import pandas

MEASURES = ("support", "confidence", "lift", "antecedent_support", "consequent_support")
"""The others need a 2×2 table, and a sequence may hold both sides of a rule but not the rule."""

BYTES_PER_LETTER = 100
"""About what the search takes for each letter of each pattern, before it has any rule."""

_ADVICE = "raise the thresholds, limit max_len, or filter the patterns first"


class SequenceRules(Explained, Previewed):
    """The result of `SequencePatterns.rules`. It is read as `Rules` is, with five measures.

    They are support, confidence, lift, antecedent_support and consequent_support. The sides of
    each `Rule` have the form of the patterns. Rules come in the order of their patterns.
    """

    def __init__(self, rules: Rules, *, is_arranged: bool = False) -> None:
        self._rules, self._why, self._is_arranged = rules, why_empty(rules), is_arranged

    @property
    def num_transactions(self) -> int:
        """The number of sequences: what a count is a share of."""
        return self._rules.num_transactions

    def count(self) -> int:
        """The number of rules."""
        return self._rules.count()

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules)

    @overload
    def __getitem__(self, which: slice | list[Any] | NDArray[Any]) -> SequenceRules: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, which: SupportsIndex) -> Rule: ...
    def __getitem__(self, which: Any) -> Rule | SequenceRules:
        picked = self._rules[which]
        return SequenceRules(picked, is_arranged=True) if isinstance(picked, Rules) else picked

    def sort(self, by: str = "confidence") -> SequenceRules:
        """The same rules in the order of `top`."""
        return SequenceRules(self._rules.sort(_measure(by)), is_arranged=True)

    def measure(self, name: str) -> Floats:
        """One measure of every rule, in the order of iteration."""
        return self._rules.measure(_measure(name))

    def top(self, k: int, *, by: str = "confidence") -> list[Rule]:
        """The k highest rules by a measure. Counts break ties."""
        return self._rules.top(k, by=_measure(by))

    def sample(self, k: int, *, seed: int | None = None) -> list[Rule]:
        """k different rules drawn uniformly, or all in random order if there are fewer."""
        return self._rules.sample(k, seed=seed)

    def to_pandas(self, *, measures: Iterable[str] | None = None) -> pandas.DataFrame:
        """A frame of the sides, `count` and some measures: by default all."""
        names = MEASURES if measures is None else [*map(_measure, measure_names(measures))]
        return self._rules.to_pandas(measures=names)

    def _preview(self) -> Preview:
        first = self._rules[:ROWS] if self._is_arranged else self.top(ROWS, by="support")
        sides = (" → ".join(events_text(as_events(side)) for side in rule[:2]) for rule in first)
        rows = [
            (r.count, r.support, r.confidence, r.lift, x) for r, x in zip(first, sides, strict=True)
        ]
        header = ["count", "support", "confidence", "lift", "rule"]
        which = "that come first" if self._is_arranged else "most frequent"
        return Preview(counted(len(self), "rule"), header, rows, len(self), which, why_empty(self))

    def __repr__(self) -> str:
        return repr(self._rules).replace("Rules", type(self).__name__, 1)


def find_rules(
    patterns: Counted[Any], wanted: Conditions, budget: Budget, *, has_events: bool
) -> SequenceRules:
    """The work of `SequencePatterns.rules`. The rules' words have a code for each event."""
    words, size = as_arrays(patterns), patterns.num_transactions
    job = f"cutting {how_many(patterns.count())} sequences into rules"
    budget.check(held := len(words.codes) * BYTES_PER_LETTER, job, _ADVICE)
    opens = np.array([not isinstance(a, Joined) for a in words.items], np.bool_)[words.codes]
    events, codes = _events(words, opens)
    event_at, tree = offsets_of(opens), PrefixTree(len(events))
    count_of, counts = _counter(patterns, words), np.zeros(1, np.int64)
    cuts = np.setdiff1d(np.flatnonzero(opens), words.offsets, assume_unique=True)
    found, total, best = [np.empty((3, 0), np.int64)], 0, 0.0
    for done in range(0, len(cuts), SPLITS_AT_ONCE):
        cut = cuts[done : done + SPLITS_AT_ONCE]
        row = np.searchsorted(words.offsets, cut) - 1
        start, end, xy = words.offsets[row], words.offsets[row + 1], words.counts[row]
        x = count_of(start, cut)
        best = max(best, float(np.max(xy / x)))
        kept = (x <= wanted.antecedent_limits(xy, size)) & (
            end - cut <= wanted.consequent.sizes.most
        )
        start, cut, end, xy, x = (column[kept] for column in (start, cut, end, xy, x))
        starts, ends = event_at[np.r_[start, start, cut]], event_at[np.r_[end, cut, end]]
        nodes = tree.follow(np.full(len(starts), ROOT), codes, starts, ends)
        counts = with_room(counts, len(tree), 0)
        counts[nodes] = np.r_[xy, x, count_of(cut, end)]
        splits = nodes.reshape(3, -1)
        found.append(splits[:, wanted.within_bounds(counts, size, Splits(*splits))])
        total += found[-1].shape[1]
        budget.check(held + len(tree) * BYTES_PER_NODE + total * BYTES_PER_RULE, job, _ADVICE)
    elements = events if has_events else tuple(item for (item,) in events)
    rules = Rules(RuleArrays(elements, tree, counts, Splits(*np.hstack(found)), size))
    return SequenceRules(explained(rules, _why_none(best, wanted)))


def _why_none(best_confidence: float, wanted: Conditions) -> str:
    if not best_confidence:
        return "no pattern has two events"
    if best_confidence < float(wanted.min_confidence):
        best = Context(3, ROUND_FLOOR).create_decimal(repr(best_confidence))
        return f"the best confidence is {best}; try min_confidence={best}"
    return "those that are confident enough fail the other conditions"


def _measure(name: str) -> str:
    return one_of(name, MEASURES, "a measure of sequential rules")


def _events(words: ItemsetArrays, opens: Mask) -> tuple[tuple[Word, ...], Int32s]:
    """The distinct events of some words, and the number of each event in turn."""
    tree, bounds = PrefixTree(len(words.items)), np.append(np.flatnonzero(opens), len(opens))
    nodes, (codes,) = tree.distinct(tree.nodes(words._replace(offsets=bounds)))
    spelt = tree.spell(nodes)._replace(items=tuple(map(item_of, words.items)))
    return tuple(as_tuples(spelt)), codes.astype(np.int32)


def _counter(patterns: Counted[Any], words: ItemsetArrays) -> Callable[[Int64s, Int64s], Int64s]:
    """Counts runs of whole events of some words, given their starts and ends.

    Under any limits such a run occurs wherever its pattern does, and so it is frequent.
    """
    held = contents(patterns)
    if not held.whole and held.origin.all_frequent and patterns:
        held = contents(held.origin.all_frequent(max(1, int(np.diff(words.offsets).max()) - 1)))
    circuit, numbers = held.circuit, {letter: n for n, letter in enumerate(held.items)}
    letters = np.array([numbers.get(letter, -1) for letter in words.items], np.int64)[words.codes]
    arcs = circuit.owners() * len(numbers) + circuit.letters

    def count_of(starts: Int64s, ends: Int64s) -> Int64s:
        nodes, at = np.full(len(starts), circuit.root), starts.copy()
        while len(live := np.flatnonzero(at < ends)):
            arc = np.searchsorted(arcs, nodes[live] * len(numbers) + letters[at[live]])
            nodes[live], at[live] = circuit.children[arc], at[live] + 1
        return circuit.counts.take(nodes)

    return count_of
