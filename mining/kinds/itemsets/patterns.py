"""The frequent polynomial F (Section 3.2 of the paper), as users see it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fiwa_runtime.errors import within_memory
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import ItemsetArrays
from mining.data.naming import items_named
from mining.options import Share
from mining.results.common import (
    BYTES_PER_PATTERN,
    Results,
    as_arrays,
    check_fits,
)
from series.words import Letter, Word

if TYPE_CHECKING:
    from automata.weighted import WeightedAutomaton
    from mining.rules.result import Rules


class _Default(float):
    """A default that can be told from the same number when it is passed."""


_USUAL_CONFIDENCE = _Default(0.8)


class Patterns(Results[Word]):
    """Frequent itemsets with their counts, held compressed: the result of `mine`.

    Iterating gives each itemset as a sorted tuple, with its count. Only iteration and the `to_`
    methods list them; everything else works on trillions.

    >>> from fiwa import Dataset, mine
    >>> F = mine(Dataset.from_words("abde bce abde abce bcd abcde"), min_count=3)
    >>> F.count(), F.support(["b", "c"]), F.top(2)
    (19, 4, [(('b',), 6), (('e',), 5)])
    """

    _noun = "itemset"
    _commuting = True

    def batches(self, size: int = 65536) -> Iterator[ItemsetArrays]:
        """The itemsets in the order of iteration, as arrays of up to `size` at a time."""
        return self._batches(whole_number(size, "size"))

    def to_dict(self) -> dict[frozenset[Letter], int]:
        """{frozenset: count}."""
        check_fits(self, 4 * BYTES_PER_PATTERN)
        return {frozenset(itemset): count for itemset, count in self}

    def to_arrays(self) -> ItemsetArrays:
        """All the itemsets in flat NumPy arrays, in the order of iteration."""
        return as_arrays(self)

    def to_automaton(self, *, max_states: int = 100_000) -> WeightedAutomaton[int]:
        """The automaton of `to_polynomial()`, built without listing: a state for each residual."""
        from mining.results.circuit.automaton import to_automaton

        return to_automaton(self._circuit, self._items, self._lengths, max_states)

    @within_memory()
    def rules(
        self,
        *,
        min_confidence: Share = _USUAL_CONFIDENCE,
        min_lift: float | None = None,
        at_least: Mapping[str, float] | None = None,
        at_most: Mapping[str, float] | None = None,
        antecedent: Iterable[Letter] | None = None,
        consequent: Iterable[Letter] | None = None,
        antecedent_containing: Iterable[Letter] = (),
        consequent_containing: Iterable[Letter] = (),
        antecedent_excluding: Iterable[Letter] = (),
        consequent_excluding: Iterable[Letter] = (),
        min_antecedent: int | None = None,
        max_antecedent: int | None = None,
        min_consequent: int | None = None,
        max_consequent: int | None = None,
        consequent_column: str | None = None,
        prune: bool = False,
        top_k: int | None = None,
        by: str | None = None,
        max_memory: int | str | None = None,
    ) -> Rules:
        """The association rules X → Y that split an itemset of this result in two.

        The supports of X and Y are those of the data, even if the result does not hold X and Y.

        Args:
            min_confidence: The least support(X ∪ Y) / support(X), from 0 to 1, taken exactly.
                With `top_k` there is none unless it is passed.
            min_lift: The least lift.
            at_least: The least values of other measures, such as `{"leverage": 0.01}`.
            at_most: The greatest values of measures, such as `{"fisher_p": 0.05}`.
            antecedent: The only items that X may hold.
            consequent: The only items that Y may hold.
            antecedent_containing: Items that X must hold, all of them.
            consequent_containing: Items that Y must hold, all of them.
            antecedent_excluding: Items that X must not hold.
            consequent_excluding: Items that Y must not hold.
            min_antecedent: The fewest items in X.
            max_antecedent: The most items in X.
            min_consequent: The fewest items in Y.
            max_consequent: The most items in Y.
            consequent_column: For a table, the column of which Y is any one value.
            prune: Drop X → Y if another of the rules, X′ → Y with X′ ⊂ X, is at least as confident.
            top_k: Keep only so many of the best rules, best first, without holding the others.
            by: The measure that ranks the rules. For `top_k` it is confidence by default.
            max_memory: The budget, as for `mine`.

        >>> from fiwa import Dataset, mine
        >>> F = mine(Dataset.from_words("ae ae a be ab"), min_count=2)
        >>> F.rules(min_confidence=0.5, consequent=["e"])
        <Rules: 1 rule: ('a',) → ('e',)>
        """
        arguments = dict(locals())
        from mining.rules.conditions import KEYWORDS, Conditions
        from mining.rules.find import find_rules

        if top_k is not None and isinstance(min_confidence, _Default):
            arguments["min_confidence"] = 0
        wanted = Conditions.of({name: arguments[name] for name in KEYWORDS}, self._origin.items)
        return find_rules(self, wanted, top_k, by, Budget(max_memory))

    def _word(self, pattern: Any) -> Word:
        return items_named(pattern, self._origin.items)
