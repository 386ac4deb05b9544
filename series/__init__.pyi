from series.expression import Expression as Expression
from series.polynomial import Polynomial as Polynomial
from series.polynomial_semiring import PolynomialSemiring as PolynomialSemiring
