# 1.
assert [(itemset, len(tids)) for itemset, tids in study["tidsets"]] == list(study["support"])

# 2.
flat = sweep["spread 0"]
assert all(c[0][1] == 300 * len(itemset) * flat.support(itemset) for itemset, c in flat)

# 3. Support and first sale do not determine each other, so either may need more.
states = table["states"]
assert all(states["boolean"] <= states[name] <= states["tidsets"] for name in ("support", "first"))
