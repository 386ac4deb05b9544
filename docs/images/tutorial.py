"""Remake tutorial.png: `python docs/images/tutorial.py`. It needs the draw extra."""

from pathlib import Path

import fiwa

HERE = Path(__file__).parent
itemsets = fiwa.mine(HERE.parents[1] / "examples" / "baskets.csv", min_count=2)
itemsets.rules(min_confidence=0.75).plot("network").savefig(HERE / "tutorial.png", dpi=80)
