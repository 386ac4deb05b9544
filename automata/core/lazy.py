"""Names that load NumPy when they are first used, for modules that small automata import."""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
