"""A result of counting. The circuit holds the counts themselves, so it needs no table."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from mining.data.arrays import ItemsetArrays
from mining.display.preview import ROWS, Preview, counted
from mining.options import Lengths
from mining.results.circuit.structure import Circuit
from mining.results.empty import why_empty
from mining.results.origin import Found, Origin
from mining.results.result import Pattern, Result, only_top, summary
from semiring.instances.basic import COUNTING
from semiring.protocol import L, Semiring

if TYPE_CHECKING:
    import pandas

    from mining.results.weighted import WeightedPatterns
    from semiring.homomorphism import Homomorphism
    from series.saving.record import Draft

C = TypeVar("C", bound="Counted[Any]")


class Counted(Result[Pattern, int]):
    """Frequent patterns with their counts. Each kind has a public subclass."""

    _advice = (
        'iterate to stream them, or mine with a higher threshold or target="closed" or "maximal"'
    )

    def __init__(
        self, found: Found, lengths: Lengths, origin: Origin, *, whole: bool = False
    ) -> None:
        """If `whole`, the circuit holds every frequent pattern up to `lengths.most`."""
        super().__init__(found, lengths, origin)
        self._whole = whole

    @property
    def semiring(self) -> Semiring[int]:
        """The semiring of the coefficients, which is `COUNTING`."""
        return COUNTING

    def support(self, pattern: Any) -> int:
        """The count of a pattern, or 0 if it is not frequent.

        A frequent pattern that a target or a filter left out still gets its count.
        """
        word, origin = self._asked(pattern), self._origin
        if (found := self._place(word)) or not origin.has_counts:
            return found
        if self._whole and len(word) <= self._lengths.most:
            return 0
        support = origin.transactions().count(word, origin.means)
        return support if support >= self.min_count else 0

    def spectrum(self) -> dict[tuple[int, int], int]:
        """{(length, count): how many patterns have them}."""
        from mining.results.circuit.spectrum import spectrum

        return spectrum(self._circuit, self._lengths, self._origin.means.num_threads())

    def map(self, homomorphism: Homomorphism[int, L]) -> WeightedPatterns[L]:
        """The same patterns with the images of their counts. Those that become 0 go."""
        return self._tabled().map(homomorphism)

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the pattern, its `count`, and its `support` as a share of the data."""
        from mining.results.frames import frame_of

        frame = frame_of(self._noun, "count", list(self), self._origin.items).astype(
            {"count": "int64"}
        )
        return frame.assign(support=frame["count"] / self.num_transactions)

    def __repr__(self) -> str:
        terms = (f"{pattern!r}: {count}" for pattern, count in self)
        return summary(self, self.count(), self._noun, f" at min_count={self.min_count}", terms)

    def _preview(self) -> Preview:
        top = self.top(ROWS)
        if not self._origin.has_counts:
            found = counted(self.count(), self._noun)
            return Preview(found, [self._noun], [(x,) for x, _ in top], self.count(), "shortest")
        rows = [(n, n / self.num_transactions, pattern) for pattern, n in top]
        least = f"a count of at least {self.min_count:,} out of {self.num_transactions:,}"
        title = f"{counted(self.count(), self._noun)} with {least}"
        header = ["count", "support", self._noun]
        return Preview(title, header, rows, self.count(), why_empty=why_empty(self))

    def _coefficients(self, places: Any) -> list[int]:
        return np.asarray(places).tolist()  # type: ignore[no-any-return]

    def _terms(self, words: ItemsetArrays) -> Iterable[tuple[Pattern, int]]:
        return self._spelling.patterns(words)

    def _top(
        self, k: int, key: Callable[[int], Any] | None, overlap: float | None
    ) -> ItemsetArrays:
        if key is None and overlap is None:
            from mining.results.circuit import ranking

            held = self._circuit, self._lengths, k
            return self._packed(ranking.most_frequent(*held, commuting=self._commuting))
        tabled = self._tabled()
        return tabled._as_arrays(tabled._top(k, key, overlap))

    def _columns(self, coefficients: list[int]) -> dict[str, list[Any]]:
        return {"count": coefficients}

    def _put_coefficients(self, draft: Draft) -> Circuit:
        draft.put(whole=self._whole)
        return self._circuit

    def _constant(self) -> int:
        return self._place(()) if self._lengths.least == 0 else 0

    def _holding(self, circuit: Circuit, lengths: Lengths) -> Self:
        result = super()._holding(circuit, lengths)
        result._whole = self._whole and circuit is self._circuit
        return result

    def _tabled(self) -> WeightedPatterns[int]:
        """The same result with its distinct counts in a table."""
        from mining.results.coefficients import Coefficients
        from mining.results.weighted import WeightedPatterns

        counts, places = np.unique(np.append(self._circuit.counts, 0), return_inverse=True)
        circuit, table = self._circuit._replace(counts=places[:-1]), Coefficients(counts[1:])
        found = Found(circuit, self._letters, table, self._algorithm)
        return WeightedPatterns(found, self._lengths, replace(self._origin, retries=None), COUNTING)


def only_most_frequent(result: C, k: int) -> C:
    """The result that holds the k most frequent patterns, at the threshold that they reach."""
    top = only_top(result, k)
    if len(counts := top._circuit.counts[top._circuit.counts > 0]):
        top._origin = replace(top._origin, min_count=int(counts.min()))
    return top
