"""Datasets, Discover-FI, the realizations it runs over, and its results."""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
