"""AT&T text, as OpenFst's fstcompile reads it and fstprint writes it.

A line is a transition, `source target label [label] [weight]`, or a final state, `state [weight]`.
The first line's first state is the initial one, and a missing weight is the semiring's 1.
"""

import re
import warnings
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from automata.core.construct import construct
from automata.core.names import label_of, letters_of
from automata.core.numbered import EPSILON, Numbered
from automata.core.weights import same
from automata.formats.att_fields import (
    is_number,
    read_label,
    read_weight,
    write_labels,
    write_weight,
)
from fiwa_runtime.errors import FiwaError, ParseError
from semiring.protocol import K, Semiring, require_semiring
from semiring.text.literals import shorten
from series.words import Letter, letter_key


def to_att(wfa: Numbered[K], transducer: bool) -> str:
    """The text of an automaton, whose states become their places in `states`."""
    semiring, labels = wfa.semiring, write_labels(wfa.alphabet())
    lines = _lines(wfa, lambda letter: [labels[letter]] * (1 + transducer))
    if _either_form(moves := [line for line in lines if len(line) > 2], semiring):
        # Let one line show the form: by a fifth field, or a weight spelled unlike the label.
        if transducer:
            moves[0].append(write_weight(semiring.one, semiring))
        else:
            moves[0][3] = _respelled(moves[0][3])
    elif _may_translate(moves):
        moves[0][3] = _respelled(moves[0][3])
    return "".join("\t".join(line) + "\n" for line in lines)


def transducer_to_att(wfa: Numbered[K]) -> str:
    """The text of a transducer. One symbol table serves both sides."""
    labels = write_labels(both_alphabets(wfa))
    lines = _lines(wfa, lambda label: [labels[letter] for letter in letters_of(label)])
    return "".join("\t".join(line) + "\n" for line in lines)


def both_alphabets(wfa: Numbered[K]) -> list[Letter]:
    """The letters that a transducer reads or writes, sorted."""
    letters = dict.fromkeys(a for label in wfa.alphabet() for a in letters_of(label))
    return sorted((letter for letter in letters if letter is not EPSILON), key=letter_key)


def _lines(wfa: Numbered[K], columns: Callable[[Letter], list[str]]) -> list[list[str]]:
    """The fields of each line, given those of a label.

    The format has one initial state, of weight 1. Where that is not so a new one is added, with an
    ε-transition to each old one.
    """
    semiring, arcs, starts = wfa.semiring, list(wfa.arcs), list(wfa.initial)
    if len(starts) != 1 or not same(wfa.initial[starts[0]], semiring.one):
        arcs, starts = [*arcs, [(EPSILON, q, k) for q, k in wfa.initial.items()]], [len(arcs)]
    start, final = starts[0], dict(wfa.final.items())
    if not arcs[start] and start not in final:
        return []

    def weighing(weight: K) -> list[str]:
        return [] if same(weight, semiring.one) else [write_weight(weight, semiring)]

    lines = []
    for state in [start, *range(start), *range(start + 1, len(arcs))]:
        for label, target, weight in arcs[state]:
            lines.append([str(state), str(target), *columns(label), *weighing(weight)])
        if state in final:
            lines.append([str(state), *weighing(final[state])])
    return lines


def _respelled(weight: str) -> str:
    """The same weight: a number with a leading 0, or anything else after an escaped blank."""
    padded = re.sub("^(-?)(?=[0-9])", r"\g<1>0", weight)
    return padded if padded != weight else "%20" + weight


def to_symbols(letters: list[Letter]) -> str:
    """The symbol table of the text, for fstcompile's --isymbols and --osymbols."""
    labels = list(write_labels(letters).values())
    numbers = labels if all(map(is_number, labels)) else range(len(labels))
    return "".join(f"{label}\t{number}\n" for label, number in zip(labels, numbers, strict=True))


class _Line(NamedTuple):
    number: int
    fields: list[str]


def from_att(text: str, semiring: Semiring[K], transducer: bool | None) -> Numbered[K]:
    """The automaton of some text, in linear time. With None the lines tell which form it has."""
    lines = _split(text, semiring)
    moves = [line.fields for line in lines if len(line.fields) > 2]
    if transducer is None:
        transducer = _is_transducer(moves, semiring)
        if not transducer and _may_translate(moves):
            warnings.warn(
                f"in lines such as {shorten(' '.join(moves[0]))!r} the fourth field was read as a "
                "weight, but it may be a transducer's output label: pass transducer=False or "
                "transducer=True",
                stacklevel=3,
            )
    numbered = all(is_number(fields[2]) for fields in moves)
    return _read(lines, semiring, 1 + transducer, partial(_letter, semiring, numbered))


def transducer_from_att(text: str, semiring: Semiring[K]) -> Numbered[K]:
    """The transducer of some text, in linear time."""
    lines = _split(text, semiring)
    sides = [{fields[side] for _, fields in lines if len(fields) > 3} for side in (2, 3)]
    numbered = all(map(is_number, chain(*sides)))
    if not numbered and any("0" in labels and all(map(is_number, labels)) for labels in sides):
        warnings.warn(
            "one side has only numbers for labels and the other has symbols, so 0 was read as a "
            "letter: if it means ε, write it <eps>",
            stacklevel=3,
        )

    def pair(labels: list[str]) -> Letter:
        return label_of(*(read_label(label, numbered=numbered) for label in labels))

    return _read(lines, semiring, 2, pair)


def _split(text: str, semiring: Semiring[K]) -> list[_Line]:
    require_semiring(semiring)
    if not isinstance(text, str):
        raise FiwaError(f"expected AT&T text, not {type(text).__name__}: read and decode the file")
    numbered_lines = enumerate(re.split("\r\n?|\n", text.removeprefix("\ufeff")), 1)
    return [_Line(number, line.split()) for number, line in numbered_lines if line.strip()]


def _read(
    lines: list[_Line], semiring: Semiring[K], columns: int, label: Callable[[list[str]], Letter]
) -> Numbered[K]:
    """The automaton of some lines, given how many fields a label has and how to read them."""
    transitions: list[tuple[Any, ...]] = []
    final: dict[int, K] = {}
    for number, fields in lines:
        try:
            if len(fields) > 2:
                transitions.append(_transition(fields, semiring, columns, label))
            elif (state := _state(fields[0])) in final:
                raise ParseError(f"state {state} has a final weight already")
            else:
                final[state] = _weight(fields[1:], semiring)
        except FiwaError as error:
            raise type(error)(f"line {number}: {error}") from None
    states = sorted({*final, *(state for p, _, q, _ in transitions for state in (p, q))})
    return construct(transitions, semiring, [_state(x.fields[0]) for x in lines[:1]], final, states)


def _is_transducer(moves: list[list[str]], semiring: Semiring[K]) -> bool:
    if _either_form(moves, semiring):
        raise ParseError(
            f"in lines such as {shorten(' '.join(moves[0]))!r} the fourth field may be a weight or "
            "a second label: pass transducer=False or transducer=True"
        )
    if lengths := {len(fields) for fields in moves} - {4}:
        return 3 not in lengths
    return all(fields[2] == fields[3] or not _is_weight(fields[3], semiring) for fields in moves)


def _either_form(moves: list[list[str]], semiring: Semiring[K]) -> bool:
    """Whether the transitions read as an acceptor's and as a transducer's, with other weights."""
    if any(len(f) != 4 or f[2] != f[3] or not _is_weight(f[3], semiring) for f in moves):
        return False
    return any(not same(read_weight(fields[3], semiring), semiring.one) for fields in moves)


def _may_translate(moves: list[list[str]]) -> bool:
    """Whether the transitions could be those of a transducer that changes some numbered label."""
    labels = (field for fields in moves for field in fields[2:])
    plain = all(len(f) == 4 for f in moves) and all(
        is_number(x) and x == str(int(x)) for x in labels
    )
    return plain and any(fields[2] != fields[3] for fields in moves)


def _is_weight(field: str, semiring: Semiring[K]) -> bool:
    try:
        read_weight(field, semiring)
    except FiwaError:
        return False
    return True


def _transition(
    fields: list[str], semiring: Semiring[K], columns: int, label: Callable[[list[str]], Letter]
) -> tuple[Any, ...]:
    source, target, width = _state(fields[0]), _state(fields[1]), 2 + columns
    if len(fields) not in (width, width + 1):
        form = "a transducer" if columns == 2 else "an acceptor"
        raise ParseError(
            f"a transition of {form} has {width} or {width + 1} fields, and this has {len(fields)}"
        )
    return source, label(fields[2:width]), target, _weight(fields[width:], semiring)


def _letter(semiring: Semiring[K], numbered: bool, labels: list[str]) -> Letter:
    """The letter of an automaton's transition, which may be written twice."""
    if labels[0] != labels[-1]:
        raise ParseError(
            f"{shorten(labels[-1])!r} is neither the label {shorten(labels[0])!r} again nor, in "
            f"this form, a weight of {semiring}; a transducer must have equal labels here, and "
            "Transducer.from_att reads any other"
        )
    return read_label(labels[0], numbered=numbered)


def _state(field: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", field):
        raise ParseError(f"a state is a number from 0 up, not {shorten(field)!r}")
    return int(field)


def _weight(fields: list[str], semiring: Semiring[K]) -> K:
    return read_weight(fields[0], semiring) if fields else semiring.one
