"""Semirings, formal series and weighted automata, with frequent itemset mining as one algorithm.

The public names are those that `__init__.pyi` imports. Each is loaded when it is first used, so
that `import fiwa` costs next to nothing.
"""

from fiwa.shadowing import refuse_shadowed_packages as _refuse_shadowed_packages

__version__ = "0.1.0"

_refuse_shadowed_packages()

from fiwa_runtime.exports import lazily as _lazily  # noqa: E402

__getattr__, __dir__ = _lazily(__name__, __file__)
