"""The semirings that an experiment can mine in."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from operator import itemgetter
from typing import Any, NamedTuple

from fiwa.comparison.sampling import evenly
from fiwa_runtime.errors import PropertyError
from mining.data.dataset import Dataset
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.gaps import gaps
from mining.kinds.sequences.kind import Sequences
from mining.options import one_of
from mining.weights.coercion import as_list
from semiring.instances.basic import COUNTING, Powerset
from semiring.instances.constructions import ProductSemiring
from semiring.instances.named import SHIPPED, shipped
from semiring.instances.provenance import PROVENANCE
from semiring.laws import check_laws
from semiring.protocol import K, Semiring, UndecidedError, require_semiring
from semiring.text.names import respelt

NAMED = {name: shipped(name) for name in SHIPPED if name != "symbolic"}
NAMES = (*NAMED, "powerset")

SAMPLED_WEIGHTS = 6
"""How many of the weights in use join the samples on which a semiring's laws are checked."""


class Setting(NamedTuple):
    """A semiring, a weight for each transaction (None for 1), and how a coefficient is a count."""

    name: str
    semiring: Semiring[Any]
    weights: list[Any] | None
    support: Callable[[Any], int]


def setting(choice: Any, data: Dataset | SequenceDataset) -> Setting:
    """The setting for a name, a semiring, or a semiring and its weights.

    Every run answers the same question, so a semiring from whose coefficients the support cannot be
    read is paired with ℕ. One that is not among NAMES must first be seen to obey the laws.
    """
    semiring, weights = choice if isinstance(choice, tuple) and len(choice) == 2 else (choice, None)
    size = len(data)
    if isinstance(semiring, str):
        semiring = NAMED.get(one_of(respelt(semiring, NAMES), NAMES, "a semiring")) or Powerset(
            range(size)
        )
    require_semiring(semiring)
    name, tids = name_of(semiring), range(size)
    if weights is None and name == "provenance":
        return Setting(name, semiring, [*map(PROVENANCE.variable, tids)], len)
    if weights is None and name == "powerset":
        return Setting(name, Powerset(tids), [frozenset({tid}) for tid in tids], len)
    weights = [] if weights is None else _lined_up(weights, data, semiring)
    if name not in NAMES:
        require_laws(semiring, weights)
    pairs = None if are_ones(semiring, weights) else [(1, weight) for weight in weights]
    if pairs is None and name in ("counting", "integer", "rational", "real"):
        return Setting(name, semiring, None, int)
    return Setting(f"counting × {name}", ProductSemiring(COUNTING, semiring), pairs, itemgetter(0))


def _lined_up(weights: Any, data: Dataset | SequenceDataset, semiring: Semiring[K]) -> list[K]:
    """A caller's weights, which go with the transactions as they do in a miner."""
    kind = Itemsets(data) if isinstance(data, Dataset) else Sequences(data, gaps(None, None))
    return as_list(kind.weighted(semiring, weights, None)[1].weights)


def require_laws(semiring: Semiring[K], *in_use: list[K]) -> None:
    """Check the laws on a few of each list of weights, and on the samples of an unnamed semiring.

    The counts beside a false semiring are right, so its runs would agree and mean nothing.
    """
    spread = [w for ws in in_use for w in evenly(ws, SAMPLED_WEIGHTS)]
    samples = [] if name_of(semiring) in NAMES else [*semiring.samples()]
    samples += [weight for weight in map(_coarse, spread) if weight in semiring]
    with suppress(UndecidedError):
        if failure := check_laws(semiring, samples=samples):
            raise PropertyError(f"{semiring} is not the semiring that it claims to be: {failure}")


def _coarse(weight: Any) -> Any:
    """A weight whose floats keep 16 bits, so that three add and multiply with no rounding.

    Rounding alone would break laws.
    """
    if isinstance(weight, tuple):
        return getattr(weight, "_make", tuple)(map(_coarse, weight))
    if isinstance(weight, float) and math.isfinite(weight):
        return round(min(max(weight, -1024), 1024) * 64) / 64
    return weight


def are_ones(semiring: Semiring[K], weights: list[K]) -> bool:
    """Whether each weight is known to be 1."""
    with suppress(UndecidedError):
        return all(semiring.equal(weight, semiring.one) for weight in weights)
    return False


def name_of(semiring: Semiring[Any]) -> str:
    """What a table calls a semiring."""
    if type(semiring) is Powerset:
        return "powerset"
    return next((name for name, known in NAMED.items() if known == semiring), repr(semiring))
