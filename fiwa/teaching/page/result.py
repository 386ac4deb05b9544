"""The end of the lesson: the frequent itemsets, which are closed or maximal, and some rules."""

from __future__ import annotations

from typing import Any

from fiwa.api import mine
from fiwa.teaching.lesson import Lesson
from fiwa.teaching.notation import Notation
from fiwa.teaching.page.lattice import Lattice
from mining.kinds.itemsets.patterns import Patterns
from mining.rules.arrays import Rule
from series.words import Word

RULE_SIZE = 3
"""The most items in the rule that is worked out. Their six rules fit under it."""


def result(lesson: Lesson, lattice: Lattice, notation: Notation) -> dict[str, Any]:
    """What `mine` finds. It goes one item past `max_len`, to tell which itemsets are closed."""
    min_count, max_len, _ = lesson.run
    longest = min(max_len, len(lesson.dataset.items))
    found = mine(lesson.dataset, min_count=min_count, max_len=longest + 1, algorithm="eclat")
    counts = {lattice.spelt(itemset): count for itemset, count in found}
    itemsets = [
        {"itemset": place, "count": counts[word]} | _standing(word, counts, notation)
        for place, word in enumerate(lattice.itemsets)
        if word in counts and len(word) <= max_len
    ]
    return {"itemsets": itemsets, "rules": _rules(found, min(max_len, RULE_SIZE), lattice)}


def _standing(word: Word, counts: dict[Word, int], notation: Notation) -> dict[str, str]:
    """Whether an itemset is maximal, only closed or neither, and the superset that decides it."""
    supersets = [other for other in counts if len(other) == len(word) + 1 and {*word} < {*other}]
    if not supersets:
        return {"standing": "maximal", "why": "No superset is frequent, so it is closed too."}
    best = max(supersets, key=counts.__getitem__)
    superset, count = f"Its superset {notation.word(best)}", notation.say("count", "support")
    if counts[best] == counts[word]:
        return {"standing": "neither", "why": f"{superset} has the same {count}, {counts[best]}."}
    why = f"{superset} is frequent, but none has a {count} above {counts[best]}."
    return {"standing": "closed", "why": why}


def _rules(found: Patterns, max_len: int, lattice: Lattice) -> list[dict[str, Any]]:
    """All the rules of one itemset, best first. It is the best rule's among the longest."""

    def itemset(rule: Rule) -> Word:
        return lattice.spelt((*rule.antecedent, *rule.consequent))

    def merit(rule: Rule) -> tuple[float, ...]:
        return len(itemset(rule)), rule.confidence, -len(rule.consequent), rule.lift

    rules = [rule for rule in found.rules(min_confidence=0) if len(itemset(rule)) <= max_len]
    rules.sort(key=merit, reverse=True)
    return [
        {
            "antecedent": lattice.place(rule.antecedent),
            "consequent": lattice.place(rule.consequent),
            "itemset": lattice.place(itemset(rule)),
            "confidence": rule.confidence,
            "lift": rule.lift,
        }
        for rule in rules
        if itemset(rule) == itemset(rules[0])
    ]
