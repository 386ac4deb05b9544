"""`mlxtend.frequent_patterns`. As there, each function has a module of its own name.

Python binds a module to its package only when it first loads it. All are loaded here, so the
functions keep these names whatever is imported later.
"""

from fiwa.compat.mlxtend.frequent_patterns.apriori import apriori
from fiwa.compat.mlxtend.frequent_patterns.association_rules import association_rules
from fiwa.compat.mlxtend.frequent_patterns.fpgrowth import fpgrowth
from fiwa.compat.mlxtend.frequent_patterns.fpmax import fpmax
from fiwa.compat.mlxtend.frequent_patterns.hmine import hmine

__all__ = ["apriori", "association_rules", "fpgrowth", "fpmax", "hmine"]
