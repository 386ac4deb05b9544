"""Experiments: several realizations on the same data, checked against each other and measured.

`experiment` plans the runs, `process` sends each to a `worker` that it can stop, and `report` holds
the rows. Only `subjects` knows what kind of pattern is mined.

`study` is the other experiment: one miner, and a question in each of several semirings.
"""
