"""Itemsets with coefficients in a semiring: what the weighted miners return."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from heapq import nlargest
from numbers import Real
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from mining import options
from mining.data.encoding import sorted_codes
from mining.results.circuit.sampling import distinct_numbers
from mining.results.common import items_named, summary
from semiring.errors import FiwaError, import_extra
from semiring.protocol import K, L, Semiring
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas

    from semiring.homomorphism import Homomorphism
    from series.polynomial import Polynomial


class Measure(NamedTuple):
    """What a coefficient is called: in a table, and in SPMF's output."""

    column: str
    tag: str


COEFFICIENT = Measure("coefficient", "#SUP")
EXPECTED_COUNT = Measure("expected_count", "#SUP")
UTILITY = Measure("utility", "#UTIL")


class WeightedPatterns(Generic[K]):
    """Itemsets with their coefficients: the result of `mine_weighted` and its instances.

    Iterating gives each itemset as a sorted tuple, with its coefficient, in dictionary order.

    >>> from fiwa import TROPICAL, Dataset, mine_weighted
    >>> F = mine_weighted(Dataset.from_words("ab bc"), TROPICAL, weights=[5, 2])
    >>> F.count(), F.coefficient("ab"), F.top(1)
    (5, 5, [(('b',), 2)])
    """

    def __init__(
        self,
        terms: Iterable[tuple[Word, K]],
        semiring: Semiring[K],
        items: Iterable[Letter],
        num_transactions: int,
        measure: Measure = COEFFICIENT,
    ) -> None:
        given = tuple(items)
        self._codes = {given[at]: code for code, at in enumerate(sorted_codes(given))}
        code = self._codes.__getitem__
        spelt = ((tuple(sorted(itemset, key=code)), k) for itemset, k in terms)
        self._terms = dict(sorted(spelt, key=lambda term: [*map(code, term[0])]))
        self._semiring, self._num_transactions, self._measure = semiring, num_transactions, measure

    @property
    def semiring(self) -> Semiring[K]:
        """The semiring of the coefficients."""
        return self._semiring

    @property
    def num_transactions(self) -> int:
        """The size of the data."""
        return self._num_transactions

    def count(self) -> int:
        """The number of itemsets. The empty one is left out."""
        return len(self._terms)

    __len__ = count

    def __iter__(self) -> Iterator[tuple[Word, K]]:
        return iter(self._terms.items())

    def __contains__(self, pattern: Iterable[Letter]) -> bool:
        return self._itemset(pattern) in self._terms

    def coefficient(self, pattern: Iterable[Letter]) -> K:
        """The coefficient of an itemset, or the semiring's 0 if it is not in the result."""
        return self._terms.get(self._itemset(pattern), self._semiring.zero)

    def spectrum(self) -> dict[tuple[int, K], int]:
        """{(length, coefficient): how many itemsets have them}."""
        return dict(Counter((len(itemset), k) for itemset, k in self))

    def top(self, k: int, *, key: Callable[[K], Any] | None = None) -> list[tuple[Word, K]]:
        """The k itemsets whose coefficients have the greatest `key`, or all if there are fewer.

        Ties go to the shorter itemset, and then to the first in dictionary order.
        Numbers need no key: the greatest come first, or the least where 0 is +∞, as for costs.
        """
        if key is not None and not callable(key):
            raise FiwaError(f"key is a function of a coefficient, such as len, not {key!r}")
        score, k = key or self._number_key(), options.whole_number(k, "k", least=0)
        return nlargest(k, self, key=lambda term: (score(term[1]), -len(term[0])))

    def sample(self, k: int, *, seed: int | None = None) -> list[tuple[Word, K]]:
        """k different itemsets drawn uniformly, or all in random order if there are fewer."""
        terms, k = list(self), options.whole_number(k, "k", least=0)
        return [terms[number] for number in distinct_numbers(len(terms), k, seed)]

    def filter(
        self,
        *,
        min_len: int | None = None,
        max_len: int | None = None,
        containing: Iterable[Letter] = (),
        excluding: Iterable[Letter] = (),
    ) -> WeightedPatterns[K]:
        """The itemsets of certain lengths that hold all of some items and none of others."""
        least, most = options.lengths(min_len, max_len)
        wanted, unwanted = set(self._itemset(containing)), set(self._itemset(excluding))
        kept = (
            (itemset, k)
            for itemset, k in self
            if least <= len(itemset) <= most and wanted <= {*itemset} and not unwanted & {*itemset}
        )
        return WeightedPatterns(
            kept, self._semiring, self._codes, self._num_transactions, self._measure
        )

    def map(self, homomorphism: Homomorphism[K, L]) -> WeightedPatterns[L]:
        """The same itemsets with the images of their coefficients. Those that become 0 go."""
        from semiring.homomorphism import require_source

        require_source(homomorphism, self._semiring)
        target, images = homomorphism.target, ((itemset, homomorphism(k)) for itemset, k in self)
        kept = (term for term in images if not target.is_zero(term[1]))
        return WeightedPatterns(kept, target, self._codes, self._num_transactions)

    def to_dict(self) -> dict[frozenset[Letter], K]:
        """{frozenset: coefficient}."""
        return {frozenset(itemset): k for itemset, k in self}

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the `itemset` and its `coefficient`, `utility` or `expected_count`."""
        pd = import_extra("pandas", "frames")
        itemsets, values = (
            pd.Series([*self._terms], dtype=object),
            pd.Series([*self._terms.values()]),
        )
        return pd.DataFrame({"itemset": itemsets, self._measure.column: values})

    def to_polynomial(self) -> Polynomial[K]:
        """The itemsets as the terms of a polynomial, which has no constant term."""
        from series.polynomial import Polynomial

        return Polynomial(self, self._semiring)

    def to_spmf(self) -> str:
        """SPMF's output: lines such as `1 4 #UTIL: 7` for utilities, else `1 2 #SUP: 0.78`.

        An item that would not read as one word is written as a JSON string.
        """
        name, tag = {item: _token(item) for item in self._codes}.__getitem__, self._measure.tag
        return "".join(f"{' '.join(map(name, x))} {tag}: {self._text(k)}\n" for x, k in self)

    def __repr__(self) -> str:
        terms = (f"{itemset!r}: {self._text(k)}" for itemset, k in self)
        return summary(self, len(self), "itemset", f" over {self._semiring}", terms)

    def _text(self, k: K) -> str:
        """A coefficient as text. Fourteen digits of a float leave its rounding errors out."""
        return f"{k:.14g}" if isinstance(k, float) else self._semiring.format(k)

    def _number_key(self) -> Callable[[Any], Any]:
        zero, one = self._semiring.zero, self._semiring.one
        if not (isinstance(zero, Real) and isinstance(one, Real)):
            raise FiwaError(f"the weights of {self._semiring} are not numbers: pass top a key=")
        return (lambda k: k) if zero < one else (lambda k: -k)

    def _itemset(self, items: Iterable[Letter]) -> Word:
        named = items_named(items, self._codes)
        return tuple(sorted(named, key=lambda item: self._codes.get(item, -1)))


def _token(item: Letter) -> str:
    text = str(item)
    if text.isprintable() and re.fullmatch(r'[^ "#][^ "]*', text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
