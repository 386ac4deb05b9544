"""Association rules X → Y: the ways to split a frequent itemset, and how good each split is.

The search works on whole NumPy arrays. Only its hash table and the matching of baskets are kernels.
"""
