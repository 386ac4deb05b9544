"""Questions as the command line writes them, with weights from the columns of a table."""

from __future__ import annotations

import math
import re
import shlex
from collections.abc import Callable
from functools import partial
from operator import neg
from typing import Any, NamedTuple

from fiwa.comparison.semirings import NAMED
from fiwa.comparison.study.inquiry import Inquiry, natural_score
from fiwa.inputs import WEIGHTS, formulas_in
from fiwa.readers.columns import Columns, Formula, as_weight, shown_time
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.sequences.times import NUMBER
from mining.options import one_of
from mining.weights.effort import is_endless
from semiring.instances.basic import Powerset
from semiring.instances.constructions import ExpectationSemiring, ProductSemiring
from semiring.instances.numeric import INTEGER
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import Semiring, require_semiring
from semiring.text.names import respelt

SEMIRINGS = (*(name for name in NAMED if name != "expectation"), "powerset", "utility")
FUNCTIONS = ("frequent", "bound", "score", "ceiling", "show")
WHOLE = ("top_k", "min_len", "max_len")
KEYS = (*WEIGHTS, "min", "max", *WHOLE, *FUNCTIONS)


class Utility(ProductSemiring):
    """((support, utility), the most that a superset's utility can be), in whole units."""

    def __repr__(self) -> str:
        return "utility"


class Ask(NamedTuple):
    """NAME: SEMIRING KEY=VALUE …, before any data is read."""

    name: str
    semiring: Any
    keys: dict[str, Any]

    @classmethod
    def parse(cls, text: str, defined: Callable[[str], Any]) -> Ask:
        """`defined` loads what FILE.py:NAME stands for. The name defaults to the semiring's."""
        name, rest = named.groups() if (named := re.match(r"([^:=]+):\s(.*)", text)) else ("", text)
        try:
            first, *words = shlex.split(rest.replace("\\", "\\\\"))
        except ValueError:
            raise FiwaError(f"{text!r} is not NAME: SEMIRING KEY=VALUE …") from None
        first = respelt(first, SEMIRINGS)
        semiring = defined(first) if ":" in first else one_of(first, SEMIRINGS, "a semiring")
        if isinstance(semiring, type) and issubclass(semiring, Semiring):
            semiring = semiring()
        if ":" in first:
            require_semiring(semiring)
        keys: dict[str, Any] = {}
        for key, _, value in (word.partition("=") for word in words):
            if not value or one_of(key, KEYS, "a key") in keys:
                raise FiwaError(f"{key!r} must come once, as KEY=VALUE: put quotes round spaces")
            keys[key] = defined(value) if key in FUNCTIONS else value
        for key in keys.keys() & WHOLE:
            keys[key] = whole_number(int(keys[key]) if keys[key].isdecimal() else keys[key], key)
        return cls(name.strip() or first.rpartition(":")[2], semiring, keys)

    @property
    def formulas(self) -> dict[str, Formula]:
        """The columns that its weights come from."""
        return formulas_in(self.keys)

    def question(self, columns: Columns, top_k: int, lengths: dict[str, Any]) -> dict[str, Any]:
        """Its keywords for `compare_semirings`. With no test, it takes the `top_k` best."""
        keys = lengths | self.keys
        if self.semiring in ("boolean", "utility"):
            _require_short(keys, columns)
        if not keys.keys() & {"min", "max", "top_k", "frequent", "bound"}:
            keys["top_k"] = None if self.semiring == "boolean" else top_k
        if self.semiring == "utility":
            return _utility(keys, columns)
        semiring = NAMED.get(self.semiring, self.semiring)
        if semiring in ("powerset", PROVENANCE):
            if self.formulas:
                raise FiwaError("the weights of powerset and provenance are the transactions' ids")
            ids = columns.ids()
            semiring = Powerset(ids) if semiring == "powerset" else semiring
            weight = PROVENANCE.variable if semiring == PROVENANCE else lambda id: frozenset({id})
            keys["weights"] = list(map(weight, ids))
        kind, weights = columns.weights(semiring, self.formulas)
        keys |= weights
        if kind != NUMBER:
            keys.setdefault("show", partial(shown_time, kind))
        limits: dict[str, Any] = {
            k: as_weight(columns.value(keys.pop(k), kind), semiring)
            for k in ("min", "max")
            if k in keys
        }
        keys["semiring"] = semiring
        return _limited(keys, limits, columns) if limits else keys


def _limited(keys: dict[str, Any], limits: dict[str, Any], columns: Columns) -> dict[str, Any]:
    """A test on the coefficient, or on its size or `score`. It prunes only where that is sound."""
    score = keys.get("score") or natural_score(keys["semiring"])
    if score is None or "frequent" in keys:
        raise FiwaError("min and max take the place of frequent, for numbers, sets or a score")
    least, most = limits.get("min", -math.inf), limits.get("max", math.inf)
    if score is neg:
        least, most = -most, -least
    is_natural = least > -math.inf and not keys.keys() & {"score", "bound"}
    if is_natural and Inquiry(Itemsets(columns.dataset), keys).never_improves():
        keys["bound"] = lambda c: score(c) >= least
    if "bound" not in keys:
        _require_short(keys, columns)
    return {"bound": lambda _: True, **keys, "frequent": lambda c: least <= score(c) <= most}


def _require_short(keys: dict[str, Any], columns: Columns) -> None:
    """Refuse a search that would not end, where a question prunes little or nothing."""
    if not keys["max_len"] and is_endless(columns.dataset.to_arrays().offsets):
        raise FiwaError("the transactions have too many subsets to try: pass max_len=2, or 3")


def _utility(keys: dict[str, Any], columns: Columns) -> dict[str, Any]:
    """A sum over items and transactions, exact. A transaction's greatest gains bound its share."""
    if "item_weights" not in keys or keys.keys() & {"weights", "max", *FUNCTIONS}:
        raise FiwaError("utility takes item_weights, and besides them only min, top_k and lengths")
    exact = columns.for_items(Formula.parse(keys["item_weights"]), lambda number: number)
    scale = math.lcm(*{u.denominator for row in exact for u in row.values()})
    rows = [{item: int(u * scale) for item, u in row.items()} for row in exact]
    gains = (sorted((u for u in row.values() if u > 0), reverse=True) for row in rows)
    keys |= {
        "semiring": Utility(ExpectationSemiring(INTEGER), INTEGER),
        "weights": [((1, 0), sum(best[: keys["max_len"]])) for best in gains],
        "item_weights": [{item: ((1, u), 1) for item, u in row.items()} for row in rows],
        "score": lambda c: c[0][1],
        "show": lambda c: c[0][1] if scale == 1 else c[0][1] / scale,
    }
    if "min" in keys:
        least = math.ceil(columns.value(keys.pop("min"), NUMBER) * scale)
        keys |= {"frequent": lambda c: c[0][1] >= least, "bound": lambda c: c[1] >= least}
    return keys | {"ceiling": (lambda c: c[1]) if keys.get("top_k") else None}
