"""`mlxtend.preprocessing`."""

from fiwa.compat.mlxtend.preprocessing.transactionencoder import TransactionEncoder

__all__ = ["TransactionEncoder"]
