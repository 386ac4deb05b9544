"""A study: one dataset, asked a question in each of several semirings.

`experiment` checks, mines and measures each `question`, and `report` sets the answers side by side,
with the help of `typeset` and `plot`. `asking` makes questions of a table's columns.
"""
