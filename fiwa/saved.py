"""`load`: what `save` wrote, as the result, the rules or the automaton that it was."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import fields
from fractions import Fraction
from typing import Any

from automata.core.names import Bar, Pair, Prefix
from fiwa_runtime.errors import within_memory
from fiwa_runtime.frame import SAVED, require
from mining.data.dataset import Dataset, HowRead
from mining.kinds.kind import Kind
from mining.kinds.sequences.letters import Joined
from mining.options import UNBOUNDED
from mining.results.origin import Origin
from semiring.protocol import Semiring
from series.saving.record import Record
from series.saving.semirings import semiring_of

_HELD = ("patterns", "rules", "automaton", "transducer")


@within_memory()
def load(path: str | os.PathLike[str], *, semiring: Semiring[Any] | None = None) -> Any:
    """The result, the rules, the automaton or the transducer that `save` wrote to a file.

    The file has no transactions, so what needs them, such as `holders`, says so. One that is
    truncated, damaged or newer is refused with the cause. Loading runs no code from the file.

    Args:
        path: The file.
        semiring: The semiring of the weights, if that is one of your own.
    """
    with SAVED.columns(SAVED.read(path), str(path)) as columns:
        record = Record(columns, (Joined, Pair, Prefix, Bar))
        require((holds := record.value("holds", str)) in _HELD, "it holds something unknown")
        described = record.value("semiring", tuple) if "semiring" in record else ("counting",)
        semiring = semiring_of(described, semiring, str(path))
        if holds in ("patterns", "rules"):
            return _mined(record, holds, semiring)
        from automata.formats.saved import from_record
        from automata.transducers.transducer import transducer_of
        from automata.weighted import from_numbered

        wfa = from_record(record, semiring, paired=holds == "transducer")
        return transducer_of(wfa) if holds == "transducer" else from_numbered(wfa)


def _mined(record: Record, holds: str, semiring: Semiring[Any]) -> Any:
    require((noun := record.value("kind", str)) in _KINDS, "its kind of pattern is unknown")
    blank, read = _KINDS[noun](record, _how(record))
    blank.spelling.items = record.distinct("items")
    blank.spelling = blank.spelling.as_read(read)
    origin = Origin(blank.spelling, record.number("num_transactions"), 1, read=read, blank=blank)
    if holds == "patterns":
        from mining.results.loaded import from_record

        result = from_record(record, origin, blank.result_type, semiring)
        return _scored(result, record.value("scoring", tuple)) if "scoring" in record else result
    from mining.kinds.sequences.rules import SequenceRuleKind, SequenceRules
    from mining.rules import saved
    from mining.rules.arrays import RuleKind
    from mining.rules.result import Rules, in_order

    require(noun in ("itemset", "sequence"), f"there are no rules of {noun}s")
    kind = RuleKind(blank.spelling) if noun == "itemset" else SequenceRuleKind(origin)
    arrays, column, order = saved.from_record(record, kind, semiring)
    rules = (Rules if noun == "itemset" else SequenceRules)(arrays, read, column)
    return rules if order is None else in_order(rules, order)


def _scored(result: Any, described: tuple[Any, ...]) -> Any:
    """Subgroups or contrast patterns, which rank and print by their `Scoring`."""
    from mining.miner.contrast import Growth
    from mining.miner.subgroups.standing import Standing
    from mining.results.scoring import pairs_of
    from mining.results.subgroups import Subgroups
    from mining.results.weighted import WeightedPatterns, by_node, scored

    for kind, result_type in ((Growth, WeightedPatterns), (Standing, Subgroups)):
        if described[:1] == (kind.name,) and len(described) == len(fields(kind)) + 1:
            require(result.semiring.zero == (0, 0), "its weights are not those of its scoring")
            scoring = kind(*described[1:])
            require(scoring.is_sound(pairs_of(by_node(result))), "its scoring is malformed")
            return scored(result, scoring, result_type)
    raise ValueError("its scoring is unknown")


def _how(record: Record) -> HowRead:
    parts = record.value("how", tuple)
    types = (tuple, type(None), str, tuple, tuple, tuple, bool, tuple)
    require(tuple(map(type, parts)) == types, "it does not say how its data was read")
    try:
        options, bins = dict(parts[0]), {name: list(edges) for name, edges in parts[-1]}
    except TypeError:
        raise ValueError("it does not say how its data was read") from None
    require(all(isinstance(name, str) for name in options), "an option has no name")
    return HowRead(*parts)._replace(options=options, bins=bins)


# Each of these gives a kind with no transactions, and the function that reads other data for it.

_Blank = tuple[Kind, Callable[..., Any]]


def _itemsets(record: Record, how: HowRead) -> _Blank:
    from fiwa.readers.dispatch import ReadAlike
    from mining.kinds.itemsets.kind import Itemsets

    return Itemsets(Dataset([])), ReadAlike(how)


def _sequences(record: Record, how: HowRead) -> _Blank:
    from fiwa.readers.reading import Remembering
    from fiwa.sequences import read_alike
    from mining.kinds.sequences.gaps import Gaps
    from mining.kinds.sequences.kind import Sequences
    from mining.kinds.sequences.patterns import SequenceSpelling
    from mining.kinds.sequences.times import DURATION, NUMBER, Moment

    require(len(gaps := record.value("gaps", tuple)) == 5, "its gaps are malformed")
    least, most, *times = gaps
    require(type(least) is type(most) is int and 1 <= least <= most <= UNBOUNDED, "a gap is wrong")
    for time in times:
        is_amount = type(time) is tuple and len(time) == 2 and time[0] in (NUMBER, DURATION)
        is_amount = is_amount and isinstance(time[1], Fraction) and time[1] >= 0
        require(time is None or is_amount, "a limit in time is wrong")
    blank = Sequences([], Gaps(least, most, *(time and Moment(*time) for time in times)))
    blank.spelling = SequenceSpelling((), has_events=record.value("has_events", bool))
    return blank, Remembering(read_alike, how)


def _trees(record: Record, how: HowRead) -> _Blank:
    from fiwa.trees import read_any
    from mining.kinds.trees.kind import Trees

    return Trees([], embedded=record.value("embedded", bool)), read_any


def _graphs(record: Record, how: HowRead) -> _Blank:
    from fiwa.graphs import read_alike
    from fiwa.readers.reading import Remembering
    from mining.kinds.graphs.kind import Graphs

    blank = Graphs([])
    blank.spelling.directed = record.value("directed", bool, type(None))
    return blank, Remembering(read_alike, how)


_KINDS = {"itemset": _itemsets, "sequence": _sequences, "tree": _trees, "graph": _graphs}
