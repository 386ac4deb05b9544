"""Sequences, trees and graphs in any semiring.

The coefficient of a pattern is the ⊕ of the weights of the transactions that hold it. ⊗ plays no
part. `miner` answers a question, by one `search` or several, once `soundness` has checked the test.
"""
