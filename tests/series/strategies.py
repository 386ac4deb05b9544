"""Random series, and their coefficients straight from the definitions."""

from itertools import product

import pytest
from hypothesis import strategies as st

from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL
from semiring.instances.numeric import RATIONAL
from series.polynomial import Polynomial
from series.rational.nodes import Atom, Constant, Product, Star, Sum
from tests.semiring.instances import MATRICES, TIDS, WORDS

over_semirings = pytest.mark.parametrize(
    "semiring", [COUNTING, RATIONAL, BOOLEAN, TROPICAL, TIDS, MATRICES, WORDS], ids=repr
)


def words_up_to(length):
    return [word for n in range(length + 1) for word in product("ab", repeat=n)]


def polynomials(semiring, words=None):
    words = st.sampled_from(words_up_to(2)) if words is None else words
    terms = st.lists(st.tuples(words, st.sampled_from(semiring.samples())), max_size=4)
    return terms.map(lambda pairs: Polynomial(pairs, semiring))


def trees(semiring):
    """Nodes in which each star is of something that starts with a letter, and so converges."""
    atoms = st.sampled_from("ab").map(Atom)

    def grow(inner):
        children = st.lists(inner, max_size=3).map(tuple)
        star = st.builds(lambda a, rest: Star(Product((a, rest))), atoms, inner)
        return children.map(Sum) | children.map(Product) | star

    constants = st.sampled_from(semiring.samples()).map(Constant)
    return st.recursive(atoms | constants, grow, max_leaves=8)


def by_definition(node, word, semiring):
    """⟨E, w⟩, by trying every way to cut the word."""

    def cuts(left, right, start):
        return semiring.sum(
            semiring.times(
                by_definition(left, word[:i], semiring), by_definition(right, word[i:], semiring)
            )
            for i in range(start, len(word) + 1)
        )

    match node:
        case Atom(letter):
            return semiring.one if word == (letter,) else semiring.zero
        case Constant(weight):
            return semiring.zero if word else weight
        case Sum(children):
            return semiring.sum(by_definition(child, word, semiring) for child in children)
        case Product((first, *rest)):
            return cuts(first, Product(tuple(rest)), 0)
        case Star(child) if word:
            return cuts(child, node, 1)
    return semiring.zero if word else semiring.one
