"""A run's coefficients, held against the definition of S_D. Its answer keeps only their counts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from fiwa.comparison.sampling import evenly
from fiwa.comparison.semirings import Setting
from mining.data.alphabet import Words
from mining.data.dataset import Dataset
from mining.discover import discover_fi
from mining.realization import Realization
from mining.run import reaches
from semiring.protocol import TOLERANCE, K, Semiring, UndecidedError, show
from series.words import Word

MAX_VISITED, MAX_CHECKED = 1_000, 100
"""Of the first itemsets that the search finds, so many are checked, at even intervals."""


def wrong_coefficient(
    realization: Realization[Any, Any],
    data: Dataset,
    setting: Setting,
    min_count: int,
    max_len: int,
) -> str:
    """A witness that some ⟨S_D, w⟩ is not the ⊕ of the weights of the transactions that hold w.

    Empty if there is none.
    """
    semiring = setting.semiring
    words, given = Words(data, "given", min_count), setting.weights
    weighted = words.weighted(semiring) if given is None else zip(words, given, strict=True)
    rows = [(frozenset(word), weight) for word, weight in weighted]
    terms = discover_fi(realization, reaches(realization, min_count), max_len=max_len)
    found = list(islice(terms, MAX_VISITED))
    for word, coefficient in evenly(found, MAX_CHECKED):
        weights = [weight for row, weight in rows if row.issuperset(word)]
        if witness := mismatch(semiring, word, coefficient, weights):
            return witness
    return ""


def mismatch(semiring: Semiring[K], word: Word, coefficient: K, terms: Sequence[K]) -> str:
    """How a word's coefficient differs from the ⊕ of the terms that define it; or else empty."""
    wanted = semiring.sum(terms)
    with suppress(UndecidedError):
        if not (semiring.close(coefficient, wanted) or _rounded(coefficient, wanted, terms)):
            ours, right = show(semiring, coefficient), show(semiring, wanted)
            return f"its coefficient for {word!r} is {ours}, and by definition it is {right}"
    return ""


def _rounded(x: Any, y: Any, terms: Sequence[Any]) -> bool:
    """Whether two sums of some terms differ only as floats do that are added in another order.

    The error follows the size of the terms, which may cancel, and not that of the sum.
    """
    if isinstance(x, tuple) and isinstance(y, tuple):
        places = list(zip(*terms, strict=False))
        return len(x) == len(y) == len(places) and all(map(_rounded, x, y, places))
    if isinstance(x, float) and isinstance(y, float):
        size = max((abs(term) for term in terms if math.isfinite(term)), default=0)
        return math.isclose(x, y, abs_tol=TOLERANCE * size)
    return bool(x == y)
