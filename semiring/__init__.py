"""Semirings: the protocol, its instances, maps between them and a checker of their laws."""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
