"""Sequential rules, as users see them: X → Y means X, and then Y."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError, within_memory
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int64s, ItemsetArrays
from mining.kinds.sequences.continuing import as_sequences, next_items
from mining.kinds.sequences.cutting import cut_sequences
from mining.kinds.sequences.encoding import as_events
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.generality import not_redundant
from mining.kinds.sequences.letters import events_text
from mining.results.origin import Origin
from mining.results.result import Result, contents
from mining.rules.applying import Prediction
from mining.rules.arrays import RuleArrays, RuleKind
from mining.rules.find import find_rules
from mining.rules.measures import CORRECTED
from mining.rules.result import BaseRules
from mining.rules.splitting import Mask
from series.words import Word

MEASURES = ("support", "confidence", "lift", "antecedent_support", "consequent_support")
"""The others need a 2×2 table, and a sequence may hold both sides of a rule but not the rule."""


class SequenceRuleKind(RuleKind):
    """The rules of sequences under some limits on gaps and times."""

    def __init__(self, origin: Origin) -> None:
        super().__init__(origin.spelling)
        self.means = origin.means
        self.limits: Any = origin.like([])
        """`Sequences` with the limits, but without the data, which rules need not keep alive."""

    def patterns(self, words: ItemsetArrays) -> list[Word]:
        return [pattern for pattern, _ in self.spelling.patterns(words)]

    def refusal(self, measure: str) -> str:
        return (measure not in (*MEASURES, *CORRECTED)) * (
            f"{measure} is not a measure of sequential rules: it needs a 2×2 table, and a sequence "
            f"may hold both sides in the wrong order; there are {', '.join(MEASURES)}"
        )

    def not_redundant(self, rules: RuleArrays) -> Mask:
        return not_redundant(rules, unbroken=self.limits.gaps.bounded)


class SequenceRules(BaseRules):
    """The result of `SequencePatterns.rules`. It is used as `Rules` is, with five measures.

    They are support, confidence, lift, antecedent_support and consequent_support, and `alpha` adds
    `adjusted_p`. The sides of each `Rule` have the form of the patterns. Rules come in the order
    of their patterns.
    """

    @within_memory()
    def predict(
        self, sequences: Any, *, k: int | None = None, by: str = "confidence", **reading: Any
    ) -> list[Prediction] | list[list[Prediction]]:
        """What may come next in a sequence: [(item, the best rule for it)], best first.

        A rule applies if the sequence holds its antecedent so that, under the limits on gaps and
        times, a next event could follow it. It offers the items of its consequent's first event.

        Args:
            sequences: One sequence, in the form of the patterns. Or many, as anything that
                `mine_sequences` takes, for a list of answers.
            k: The most items for a sequence; by default all.
            by: The measure that ranks the rules, as in `top`.
            reading: The options of `read_sequences`.

        >>> from fiwa import SequenceDataset, mine_sequences
        >>> R = mine_sequences(SequenceDataset.from_words("abc abc"), min_count=2).rules()
        >>> [item for item, rule in R.predict(["a", "z"])]
        ['b', 'c']
        """
        rules, kind = self._arrays.best(None, by), self._kind
        most = len(rules.items) if k is None else whole_number(k, "k", least=0)
        data, is_one = as_sequences(sequences, kind.spelling, self._read, reading)
        answers = next_items(rules, kind.limits.like(data), most, kind.means)
        return answers[0] if is_one else answers

    @property
    def _kind(self) -> SequenceRuleKind:
        kind = self._arrays.basis.kind
        assert isinstance(kind, SequenceRuleKind)
        return kind

    def _count_in(self, data: Any, words: ItemsetArrays) -> tuple[Int64s, int, Word]:
        source = self._kind.limits.like(data)
        holders = source.holder_bits(words, self._kind.means) if len(source) else ()
        counts = [np.bitwise_count(bits).sum(axis=1, dtype=np.int64) for bits in holders]
        counted = np.concatenate(counts) if counts else np.zeros(len(words.counts), np.int64)
        return counted, len(source), source.spelling.items

    def _text(self, side: Word) -> str:
        return events_text(as_events(side))


def sequence_rules(patterns: Result[Any, Any], options: Mapping[str, Any]) -> SequenceRules:
    """The work of `rules`, for sequences.

    `alpha` tests whether holding X is independent of holding Y. Only the sequences that hold the
    rule are taken to hold both, so a p-value is never below that of the true 2×2 table.
    """
    kind = SequenceRuleKind(contents(patterns).origin)
    has_limits = kind.limits.gaps != Gaps()
    if has_limits and options["alpha"] is not None:
        raise FiwaError(
            "alpha does not apply under limits on gaps or times: the consequent has to follow "
            "within the limits, but its support is taken anywhere in a sequence, so it does not "
            "say how often the rule would hold by chance"
        )
    rules = find_rules(patterns, options, kind, cut_sequences, SequenceRules)
    if rules and has_limits:
        warnings.warn(
            "under limits on gaps or times, a lift of 1 does not mean no association: the "
            "consequent has to follow within the limits, but its support is taken anywhere in a "
            "sequence, so even a strong rule may have a lift below 1",
            stacklevel=5,
        )
    return rules
