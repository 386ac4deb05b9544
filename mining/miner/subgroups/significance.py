"""The subgroups that chance does not explain, by Fisher's exact test and Tarone's correction.

Bonferroni's correction divides alpha by the number of all patterns, which leaves nothing. But a
pattern's count fixes the least p that it can reach, and one that cannot reach the level can never
be a false discovery. Tarone (1990) takes the least K for which at most K patterns can reach
alpha / K. Rare patterns cannot, so the testable ones are frequent, and a miner finds them: that is
LAMP (Terada and others, 2013).
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import compress

import numpy as np

from mining.kinds.kind import Kind
from mining.miner import mine
from mining.miner.counting import Read, least_count
from mining.miner.subgroups.outcome import Outcome
from mining.miner.subgroups.search import as_subgroups
from mining.miner.subgroups.standing import DIRECTIONS, Standing
from mining.miner.weighted import WeightedMiner
from mining.question import Question
from mining.results.circuit.spectrum import spectrum
from mining.results.empty import explained
from mining.results.result import Contents, contents
from mining.results.subgroups import Subgroups
from mining.rules.measures import Floats

ROUNDING = 1e-9
"""A logarithm of p that is so little above that of the level is taken to be equal to it."""

MOST_TESTS = 2**24
"""The first count that is tried would be right for so many tests. It is too low only if there are
more, and so many closed patterns take gigabytes."""

FALL = 0.7
"""Each count is at least this share of the one before, since a low count may cost far more."""


def significant_subgroups(
    kind: Kind, outcome: Outcome, standing: Standing, question: Question, alpha: float, read: Read
) -> Subgroups:
    """Those patterns of the question that are significant. The outcome is a class."""
    reachable, least = least_log_p(standing), least_count(kind, question)
    question = replace(question, top_k=None)

    def rarest_testable(divisor: int) -> int:
        """The least count that can reach alpha / divisor; or one that no pattern has."""
        can_reach = reachable[least:] <= _log_level(alpha, divisor)
        return least + int(np.append(can_reach, True).argmax())

    # The divisor can only rise as rarer patterns join, so no count below `needed` will matter.
    divisor, needed = 1, least if question.target == "maximal" else rarest_testable(1)
    count = max(min(rarest_testable(MOST_TESTS), int(reachable.argmin())), needed)
    while count > needed and question.target != "maximal":
        tests = _by_count(contents(mine(kind, question.at(count), None, read)))
        divisor = _divisor(tests, reachable, alpha, divisor)
        needed = rarest_testable(divisor)
        count = max(needed, min(count - 1, int(count * FALL)))
    found = WeightedMiner(kind, outcome.weighting(), read).mine(question.at(needed), sound=True)
    counts, positives = outcome.by_node(found)

    held = contents(found)
    of_node = held.circuit.counts.copy()
    of_node[of_node > 0] = counts
    tests = _by_count(held._replace(circuit=held.circuit._replace(counts=of_node)))
    divisor = _divisor(tests, reachable, alpha, divisor)
    log_level = _log_level(alpha, divisor)
    testable = sum(size for n, size in tests.items() if reachable[n] <= log_level)
    level = alpha / divisor if divisor < 2**1000 else math.exp(log_level)
    tested = replace(standing, alpha=alpha, level=level, num_testable=testable)
    passes = (tested.log_p(counts, positives) <= log_level) & (tested.merit(counts, positives) > 0)
    why = "none is significant" if testable else "there are too few transactions to test any"
    return explained(as_subgroups(found, counts, positives, passes, outcome, tested), why)


def least_log_p(standing: Standing) -> Floats:
    """For each count from 0 on, the log of the least p that a pattern with that count can have.

    It has that p if all its holders are in the class, or if they include the whole class.
    """
    size, n = standing.size, np.arange(1, standing.size + 1)
    logs = []
    classes = standing.total, size - standing.total
    for members in compress(classes, DIRECTIONS[standing.direction]):
        within, beyond = n[:members], n[members:]
        falls, rises = (members - within + 1) / (size - within + 1), beyond / (beyond - members)
        logs.append(np.log(np.r_[1, falls, rises]).cumsum())
    return np.min(logs, axis=0) + math.log(len(logs))  # type: ignore[no-any-return]


def _by_count(held: Contents) -> Counter[int]:
    """For each count, the number of a result's patterns that have it."""
    sizes: Counter[int] = Counter()
    for (_, count), size in spectrum(held.circuit, held.lengths).items():
        sizes[count] += size
    return sizes


def _divisor(tests: Counter[int], reachable: Floats, alpha: float, low: int) -> int:
    """Tarone's K: the least, from `low` on, for which at most K patterns can reach alpha / K."""
    logs, sizes = reachable[list(tests)], np.array(list(tests.values()), object)
    high = tests.total()
    while low < high:
        middle = (low + high) // 2
        if sizes[logs <= _log_level(alpha, middle)].sum() <= middle:
            high = middle
        else:
            low = middle + 1
    return low


def _log_level(alpha: float, divisor: int) -> float:
    return math.log(alpha) - math.log(divisor) + ROUNDING
