"""What is taken for a word or a letter."""

import pytest

import fiwa
from fiwa import COUNTING, Expression, FiwaError, Polynomial, WeightedAutomaton

A = Polynomial.parse("a", COUNTING)
SERIES = [A, Expression.from_polynomial(A), WeightedAutomaton.from_polynomial(A)]
SERIES += [0 * A, fiwa.mine(fiwa.Dataset.from_words("a"), min_count=1)]
METHODS = ["coefficient", "left_quotient", "right_quotient", "left_derivative", "right_derivative"]


@pytest.mark.parametrize("series", SERIES, ids=lambda series: type(series).__name__)
def test_a_series_is_neither_a_word_nor_a_letter(series):
    polynomial, expression = (kind.parse("ab + ac", COUNTING) for kind in (Polynomial, Expression))
    uses = [getattr(owner, name) for owner in (polynomial, expression) for name in METHODS]
    for use in (*uses, polynomial.__contains__, lambda word: Polynomial([(word, 1)], COUNTING)):
        with pytest.raises(FiwaError, match="not a series"):
            use(series)
    assert polynomial.left_quotient("a") == Polynomial.parse("b + c", COUNTING)
