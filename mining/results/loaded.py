"""A result from its file, whose fields `saved` specifies. Each is checked before it is used."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.frame import require
from fiwa_runtime.jit import Kernel
from mining.data.arrays import Int64s
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.structure import FREE, Circuit
from mining.results.coefficients import Coefficients
from mining.results.counted import Counted
from mining.results.origin import Found, Origin, Spelling
from mining.results.result import Result
from mining.results.weighted import COEFFICIENT, EXPECTED_COUNT, UTILITY, WeightedPatterns
from semiring.protocol import Semiring
from series.saving.record import Record
from series.words import Word

_MEASURES = {measure.column: measure for measure in (COEFFICIENT, EXPECTED_COUNT, UTILITY)}

_BLOCK = 63
"""The letters that one word of bits stands for."""


def from_record(
    record: Record, origin: Origin, counted: type[Counted[Any]], semiring: Semiring[Any]
) -> Result[Any, Any]:
    """The result in a file, given what `put_kind` wrote as an origin."""
    origin = replace(
        origin, min_count=record.number("min_count"), has_counts=record.value("has_counts", bool)
    )
    lengths = Lengths(record.number("least", UNBOUNDED), record.number("most", UNBOUNDED))
    letters, algorithm = record.distinct("alphabet"), record.value("algorithm", str)
    if "weights" not in record:
        circuit = _circuit(record, origin.spelling, letters, origin.num_transactions)
        origin = replace(origin, recount=partial(_refuse, origin))
        found = Found(circuit, letters, None, algorithm)
        return counted(found, lengths, origin, whole=record.value("whole", bool))
    weights, measure = record.weights("weights", semiring), record.value("measure", str)
    require(measure in _MEASURES, "its measure is unknown")
    circuit = _circuit(record, origin.spelling, letters, len(weights))
    found = Found(circuit, letters, Coefficients.of(weights), algorithm)
    result = WeightedPatterns(found, lengths, origin, semiring, _MEASURES[measure])
    if "ranks" in record:
        result._ranks = np.append(0, record.column("ranks", len(weights), len(weights)))
    return result


def _refuse(origin: Origin, count: int, max_len: int) -> None:
    """`Origin.recount` without the transactions. A lambda could not be pickled."""
    origin.transactions()


def _circuit(record: Record, spelling: Spelling, alphabet: Word, most: int) -> Circuit:
    """It checks all that the kernels, which check nothing, rely on. No count is above `most`."""
    letters = record.column("letters", len(alphabet)).astype(np.int32)
    size = len(starts := record.starts("degrees", len(letters))) - 1
    require(size, "it has no root")
    children = (record.column("children", size, len(letters)) - 1).astype(np.int32)
    circuit = Circuit(record.column("counts", most + 1, size), starts, letters, children)
    owners, is_free = circuit.owners(), children == FREE
    require((children < owners).all(), "an arc leads to a later node")
    follows = owners[1:] == owners[:-1]
    least, greatest, after = levels(spelling, alphabet)[:, letters]
    if spelling.commuting:
        require(not (follows & is_free[1:] & ~is_free[:-1]).any(), "a free letter comes late")
        check = _repeats.suited_to(len(letters) * (len(alphabet) // _BLOCK + 1))
        require(not check(circuit, len(alphabet), np.empty(size, np.int64)), "an item is repeated")
        return circuit
    require(not is_free.any(), "a letter is free")
    require((np.diff(letters)[follows] > 0).all(), "the letters of a node do not rise")
    lowest, highest = np.full(size, UNBOUNDED), np.zeros(size, np.int64)
    lowest[-1] = 0
    np.minimum.at(lowest, children, after)
    np.maximum.at(highest, children, after)
    fits = (least <= lowest[owners]) & (highest[owners] <= greatest)
    require(fits.all(), f"a word spells no {spelling.noun}")
    return circuit


def levels(spelling: Spelling, alphabet: Word) -> NDArray[np.int64]:
    """`Spelling.levels` of each letter, in three rows. The letters must be made of the items."""
    found = [spelling.levels(letter) for letter in alphabet]
    require(all(x and 0 <= min(x) <= max(x) <= UNBOUNDED for x in found), "a letter is malformed")
    items = {item for letter in alphabet for item in spelling.items_of(letter)}
    require(items <= set(spelling.items), "a letter is not an item")
    return np.array(found, np.int64).reshape(-1, 3).T


@Kernel
def _repeats(circuit: Circuit, num_letters: int, below: Int64s) -> bool:
    """Whether a letter occurs below its own arc, or at or below a later arc of the same node.

    `below` has, for each node, a bit for each letter of one block that occurs from there on.
    """
    for first in range(0, num_letters, _BLOCK):
        for node in range(len(circuit.counts)):
            seen = 0
            for arc in range(circuit.starts[node + 1] - 1, circuit.starts[node] - 1, -1):
                if circuit.children[arc] != FREE:
                    seen |= int(below[circuit.children[arc]])
                place = int(circuit.letters[arc]) - first
                if 0 <= place < _BLOCK:
                    if seen >> place & 1:
                        return True
                    seen |= 1 << place
            below[node] = seen
    return False
