"""The public names of `automata`, whose `__init__` is shared with automata-lib."""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
