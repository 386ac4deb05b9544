"""How often `rules(alpha=0.05)` gives a false rule, on data whose true rules are known.

python -m benchmarks.false_rules [--runs N]

Every item occurs on its own, except that item 1 may be planted to follow item 0. A rule is then
true if it has those two on different sides.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

import fiwa
from benchmarks.harness import table

Mined = Callable[[np.random.Generator], Any]

ASKED: dict[str, dict[str, Any]] = {
    "`fisher_p` ≤ 0.01": {"at_most": {"fisher_p": 0.01}},
    "Holm": {"alpha": 0.05},
    "BH": {"alpha": 0.05, "correction": "bh"},
}


def baskets(rows: int, chances: Any, planted: bool = False, **mining: Any) -> Mined:
    def mined(random: np.random.Generator) -> Any:
        held = random.random((rows, len(chances))) < chances
        held[:, 1] |= planted & held[:, 0] & (random.random(rows) < 0.5)
        return fiwa.mine([np.flatnonzero(row).tolist() for row in held], **mining)

    return mined


CASES = {
    "2 items": baskets(2000, [0.5] * 2, min_count=1),
    "12 common items": baskets(500, [0.4] * 12, min_count=20),
    "the same, pairs only": baskets(500, [0.4] * 12, min_count=20, max_len=2),
    "the same, closed": baskets(500, [0.4] * 12, min_count=20, target="closed"),
    "60 rare items": baskets(500, [0.03] * 60, min_count=4),
    "60 items by Zipf's law": baskets(500, 0.6 / np.arange(1, 61), min_count=4),
    "the same, top 5 pairs": baskets(500, 0.6 / np.arange(1, 61), top_k=5, min_len=2),
    "12 common items, one planted": baskets(500, [0.4] * 12, True, min_count=20),
}


def is_false(rule: fiwa.Rule, planted: bool) -> bool:
    return not planted or any(len({0, 1}.intersection(side)) != 1 for side in rule[:2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs, rows = parser.parse_args().runs, []
    for name, mined in CASES.items():
        shares = np.zeros((runs, len(ASKED)))
        for seed in range(runs):
            found = mined(np.random.default_rng(seed))
            for column, asked in enumerate(ASKED.values()):
                rules = found.rules(min_confidence=0, **asked)
                false = sum(is_false(rule, "planted" in name) for rule in rules)
                shares[seed, column] = false / max(len(rules), 1)
        rows.append([name, *(f"{(x > 0).mean():.1%}; {x.mean():.1%}" for x in shares.T)])
    print(table(["Runs with a false rule; mean share of false rules", *ASKED], rows))


if __name__ == "__main__":
    main()
