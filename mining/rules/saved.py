"""Rules in a result file. Their fields, besides those that `mining.results.saved` names:

alphabet              the letters, in order
lengths, letters      the words of the patterns that the rules are made of, one after another
semiring, weights     the coefficient of each word, and last that of the empty pattern
wholes, antecedents, consequents: for each rule, the numbers of its three words
are_counts            whether the weights are numbers of transactions
column                the items of the column that the rules predict
order                 the measure by which the rules were sorted, or None

Rules that were found with alpha also have the fields of a `Correction`:

correction, num_tests "holm" or "bh", and the size of the family
plain, adjusted       floats: the natural logarithms of p-values, and of what each is adjusted to
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from fiwa_runtime.frame import require
from mining.data.arrays import ItemsetArrays
from mining.data.prefix_tree import PrefixTree
from mining.results.loaded import levels
from mining.results.saved import put_kind
from mining.rules.arrays import Basis, Rounded, RuleArrays, RuleKind
from mining.rules.correction import METHODS, Correction
from mining.rules.measures import MEASURES, ROUNDING, sort_key
from mining.rules.splitting import Splits
from semiring.instances.basic import COUNTING
from semiring.instances.numeric import RATIONAL, REAL
from semiring.protocol import Semiring
from series.saving.record import MOST, Draft, Record
from series.words import Letter

_PARTS = ("wholes", "antecedents", "consequents")
_LOGS = ("plain", "adjusted")


def to_draft(
    arrays: RuleArrays, read: Callable[..., Any], column: frozenset[Letter], order: str | None
) -> Draft:
    """The file of some rules."""
    draft = Draft("rules")
    (kind, size, total, are_counts, correction), tree = arrays.basis, arrays.tree
    put_kind(draft, kind.spelling, getattr(kind, "limits", None), read)
    draft.put(num_transactions=size, are_counts=are_counts)
    draft.put(column=column, order=order)
    nodes, places = tree.distinct(*arrays.splits)
    words = tree.spell(nodes)
    draft.put_lists(alphabet=arrays.items)
    draft.put_columns(lengths=np.diff(words.offsets), letters=words.codes)
    draft.put_columns(**dict(zip(_PARTS, places, strict=True)))
    is_real = isinstance(total, Rounded)
    semiring: Any = REAL if is_real else RATIONAL if isinstance(total, Fraction) else COUNTING
    weights = [*arrays.counts[nodes].tolist(), float(total) if is_real else total]
    draft.put_semiring(semiring)
    draft.put_weights("weights", weights, semiring)
    if correction is not None:
        method, num_tests, *logs = correction.only(arrays.measured(["fisher_p"], sort_key)[0])
        draft.put(correction=method, num_tests=num_tests)
        for name, values in zip(_LOGS, logs, strict=True):
            draft.put_weights(name, values.tolist(), REAL)
    return draft


def from_record(
    record: Record, kind: RuleKind, semiring: Semiring[Any]
) -> tuple[RuleArrays, frozenset[Letter], str | None]:
    """The inverse of `to_draft`. It checks all that the kernels and the measures rely on."""
    words = _words(record, kind)
    require(semiring in (COUNTING, RATIONAL, REAL), "its weights are not numbers")
    weights, are_counts = record.weights("weights", semiring), record.value("are_counts", bool)
    require(len(weights) == len(words.counts) + 1, "it has the wrong number of weights")
    total = Rounded(weights.pop()) if semiring == REAL else weights.pop()
    require(not are_counts or (semiring == COUNTING and total <= MOST), "its total is no count")
    slack = total * ROUNDING if semiring == REAL else 0
    require(all(0 <= k <= total + slack for k in weights), "a weight is out of range")
    dtype = np.int64 if are_counts else np.float64 if semiring == REAL else object
    tree = PrefixTree(len(words.items))
    nodes = tree.nodes(words)
    counts = np.zeros(len(tree), dtype)
    counts[nodes] = weights
    size = len(record.column("wholes", len(nodes)))
    places = [record.column(name, len(nodes), size) for name in _PARTS]
    whole, left, right = (np.diff(words.offsets)[part] for part in places)
    require((whole == left + right).all(), "the sides of a rule do not make its pattern")
    splits = Splits(*(nodes[part] for part in places))
    xy, x, y = (counts[part] for part in splits)
    fits = (xy <= x + slack) & (xy <= y + slack)
    if are_counts and kind.spelling.commuting:
        fits &= x - xy <= total - y
    require(fits.all() and (total or not size), "the counts of a rule contradict each other")
    basis = Basis(kind, record.number("num_transactions"), total, are_counts, _correction(record))
    require(are_counts or basis.correction is None, "it has p-values, but no counts")
    arrays = RuleArrays(words.items, tree, counts, splits, basis)
    order = record.value("order", str, type(None))
    require(order is None or (order in MEASURES and not basis.refusal(order)), "its order is wrong")
    return arrays, record.value("column", frozenset), order


def _correction(record: Record) -> Correction | None:
    if "correction" not in record:
        return None
    method, num_tests = record.value("correction", str), record.value("num_tests", int)
    require(method in METHODS and num_tests >= 0, "its correction is unknown")
    plain, adjusted = (np.array(record.weights(name, REAL)) for name in _LOGS)
    require(len(plain) == len(adjusted) > 0, "it has the wrong number of p-values")
    for logs in (plain, adjusted):
        rises = np.isfinite(logs).all() and (logs[1:] >= logs[:-1]).all() and logs[-1] == 0
        require(rises, "its p-values are out of order")
    return Correction(method, num_tests, plain, adjusted)


def _words(record: Record, kind: RuleKind) -> ItemsetArrays:
    alphabet = record.distinct("alphabet")
    codes = record.column("letters", len(alphabet)).astype(np.int32)
    offsets = record.starts("lengths", len(codes))
    require(np.diff(offsets).all(), "a word is empty")
    is_spelt = not levels(kind.spelling, alphabet)[0, codes[offsets[:-1]]].any()
    if kind.spelling.commuting:
        is_spelt = bool(np.delete(np.diff(codes) > 0, offsets[1:-1] - 1).all())
    require(is_spelt, f"a word spells no {kind.spelling.noun}")
    return ItemsetArrays(alphabet, offsets, codes, np.ones(len(offsets) - 1, np.int64))
