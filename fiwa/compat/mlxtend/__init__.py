"""The itemset functions of mlxtend 0.25, so that a notebook changes only its import.

>>> import pandas as pd
>>> encoder = TransactionEncoder()
>>> table = encoder.fit_transform([["milk", "bread"], ["milk"], ["tea"]])
>>> found = fpgrowth(pd.DataFrame(table, columns=encoder.columns_), 0.5, use_colnames=True)
>>> found["itemsets"].tolist()
[frozenset({'milk'})]
"""

from fiwa.compat.mlxtend.frequent_patterns.apriori import apriori
from fiwa.compat.mlxtend.frequent_patterns.association_rules import association_rules
from fiwa.compat.mlxtend.frequent_patterns.fpgrowth import fpgrowth
from fiwa.compat.mlxtend.frequent_patterns.fpmax import fpmax
from fiwa.compat.mlxtend.frequent_patterns.hmine import hmine
from fiwa.compat.mlxtend.preprocessing import TransactionEncoder

__all__ = ["TransactionEncoder", "apriori", "association_rules", "fpgrowth", "fpmax", "hmine"]
