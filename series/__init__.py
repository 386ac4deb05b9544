"""Words, polynomials and rational expressions with coefficients in any semiring."""

from fiwa_runtime.exports import lazily as _lazily

__getattr__, __dir__ = _lazily(__name__, __file__)
