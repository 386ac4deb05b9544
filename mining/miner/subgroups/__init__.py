"""Subgroup discovery: the patterns among whose holders an outcome stands out.

It is the miner in a product of semirings, whose coefficient holds a count and a sum of outcomes.
`outcome` checks and weighs the outcomes, `standing` has the measures and their ceilings, `search`
finds the best patterns, and `significance` finds those that chance does not explain.
"""
