"""Rules X → Y: the ways to split a frequent pattern, and how good each split is.

`find` is the way in, for itemsets and for sequences, whose own search lies with their kind.
The search works on whole NumPy arrays. Only its hash table and the matching of baskets are kernels.
"""
