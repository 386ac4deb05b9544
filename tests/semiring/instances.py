"""Every semiring of the library, and random weights of each."""

from hypothesis import strategies as st

from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL, Powerset
from semiring.instances.constructions import (
    EXPECTATION,
    ExpectationSemiring,
    MatrixSemiring,
    ProductSemiring,
)
from semiring.instances.numeric import (
    FUZZY,
    INTEGER,
    LOG,
    MAX_PLUS,
    RATIONAL,
    REAL,
    VITERBI,
    IntegersMod,
)
from semiring.instances.provenance import PROVENANCE
from semiring.symbolic.weights import SYMBOLIC
from series.polynomial_semiring import PolynomialSemiring

MATRICES = MatrixSemiring(COUNTING, 2)
WORDS = PolynomialSemiring(INTEGER)
TIDS = Powerset([1, 2, "x>y", ("a", 1)])

ALL = [
    *(COUNTING, BOOLEAN, TROPICAL, BOTTLENECK, TIDS, Powerset([]), INTEGER, RATIONAL, REAL, LOG),
    *(MAX_PLUS, VITERBI, FUZZY, IntegersMod(7), IntegersMod(12), PROVENANCE, SYMBOLIC),
    *(EXPECTATION, ExpectationSemiring(MatrixSemiring(BOOLEAN, 2))),
    *(ProductSemiring(RATIONAL, TROPICAL), ProductSemiring(BOOLEAN, TIDS)),
    *(MATRICES, MatrixSemiring(RATIONAL, 2), MatrixSemiring(TROPICAL, 3), MatrixSemiring(LOG, 1)),
    *(WORDS, PolynomialSemiring(PolynomialSemiring(TROPICAL))),
]


def weights(semiring):
    """A sample weight, or the sum or the product of two."""
    samples = st.sampled_from(semiring.samples())
    combined = (st.builds(f, samples, samples) for f in (semiring.plus, semiring.times))
    return st.one_of(samples, *combined)
