"""The parts of a large automaton, held in arrays. No array changes, so automata share them.

The parts also read as the lists and dicts of a small automaton do, so an algorithm in plain Python
takes either. The names of `__init__.pyi` load when first used: small automata need no NumPy.
"""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
