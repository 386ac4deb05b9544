"""The algorithms on large automata, which `algorithms` and `operations` hand over to.

One that computes with weights in a kernel raises NotCompilable where only plain Python is sure to
be right. The names of `__init__.pyi` load when first used: small automata need no NumPy.
"""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
