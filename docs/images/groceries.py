"""Remake groceries.png: `python docs/images/groceries.py FILE`, given arules' Groceries."""

import sys
from pathlib import Path

import fiwa

rules = fiwa.mine(sys.argv[1], min_count=10).rules(min_confidence=0.5, max_consequent=1)
rules.plot("network").savefig(Path(__file__).with_suffix(".png"), dpi=80)
