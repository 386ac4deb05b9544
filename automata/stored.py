"""The parts of `WeightedAutomaton` and `Transducer` that hold an automaton and show it."""

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, Generic

from automata.algorithms.evaluate import Reader
from automata.core.numbered import Numbered, names_of
from automata.core.weights import same
from automata.formats import att, dot, tikz
from automata.formats.picture import Picture, picture
from fiwa_runtime.errors import MissingExtraError
from semiring.protocol import K, Semiring
from series.words import Letter, require_length

MAX_DRAWN = 60
"""How many states `to_svg` draws unless told. Layout time grows much faster than the size."""
MAX_IN_NOTEBOOK = 30
"""How many states an automaton shows of itself in a notebook."""


class Stored(Generic[K]):
    """The states and the drawings of an automaton or a transducer."""

    _wfa: Numbered[K]

    @property
    def semiring(self) -> Semiring[K]:
        """The semiring of the weights."""
        return self._wfa.semiring

    @property
    def num_states(self) -> int:
        """|Q|."""
        return len(self._wfa)

    @property
    def num_transitions(self) -> int:
        """What the paper calls the automaton's size. ε-transitions count."""
        return self._wfa.num_arcs()

    @cached_property
    def _names(self) -> tuple[Hashable, ...]:
        return names_of(self._wfa)

    @property
    def states(self) -> tuple[Hashable, ...]:
        """Q, in a fixed order."""
        return self._names

    @property
    def initial(self) -> Mapping[Hashable, K]:
        """μ, where it is not 0."""
        return MappingProxyType({self._names[q]: k for q, k in self._wfa.initial.items()})

    @property
    def final(self) -> Mapping[Hashable, K]:
        """γ, where it is not 0."""
        return MappingProxyType({self._names[q]: k for q, k in self._wfa.final.items()})

    def to_dot(self, *, max_states: int | None = None) -> str:
        """Graphviz source: all of the automaton, or the `max_states` nearest its start."""
        return dot.to_dot(self._picture(max_states))

    def to_tikz(self, *, max_states: int | None = None) -> str:
        """A tikzpicture: all of the automaton, or the `max_states` nearest its start.

        It compiles with pdflatex. If a label is in a script that pdflatex lacks, the first line
        asks for lualatex or xelatex.
        """
        return tikz.to_tikz(self._picture(max_states))

    def to_svg(self, *, max_states: int | None = MAX_DRAWN) -> str:
        """An image of the `max_states` nearest the start, or all with None. Needs fiwa[draw]."""
        return dot.to_svg(self.to_dot(max_states=max_states))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `fiwa.load` opens, in this version of fiwa and in every later one."""
        from automata.formats.saved import to_draft

        to_draft(self._wfa, "automaton" if isinstance(self, Acceptor) else "transducer").save(path)

    def _picture(self, max_states: int | None) -> Picture:
        if max_states is not None:
            require_length(max_states, "max_states")
        return picture(self._wfa, max_states)

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg(max_states=MAX_IN_NOTEBOOK)
        except MissingExtraError:
            return None

    def __repr__(self) -> str:
        sizes = (self.num_states, "state"), (self.num_transitions, "transition")
        counts = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for count, noun in sizes)
        return f"<{type(self).__name__} over {self.semiring}: {counts}>"

    def _weights(self) -> dict[Hashable, K]:
        """Every weight, under a key that says where it stands."""
        names, rows = self._names, enumerate(self._wfa.arcs)
        moves = [((names[p], a, names[q]), k) for p, row in rows for a, q, k in row]
        ends = enumerate((self.initial, self.final))
        return dict([*moves, *(((end, q), k) for end, vector in ends for q, k in vector.items())])

    def __eq__(self, other: object) -> bool:
        """The same states, transitions and weights. `equivalent` compares series."""
        if not isinstance(other, Stored) or isinstance(other, Acceptor) != isinstance(
            self, Acceptor
        ):
            return NotImplemented
        if self.semiring != other.semiring or set(self.states) != set(other.states):
            return False
        ours, theirs = self._weights(), other._weights()
        if not hasattr(self.semiring.one, "shape"):
            return ours == theirs
        return ours.keys() == theirs.keys() and all(same(k, theirs[x]) for x, k in ours.items())

    def __getstate__(self) -> dict[str, Any]:
        return {"_wfa": self._wfa}  # What is cached beside it may be machine code.

    def __hash__(self) -> int:
        return hash((self.num_states, self.num_transitions))


class Acceptor(Stored[K]):
    """All of `WeightedAutomaton` that makes no other automaton."""

    @property
    def alphabet(self) -> tuple[Letter, ...]:
        """The letters on the transitions, sorted."""
        return tuple(self._wfa.alphabet())

    @property
    def transitions(self) -> tuple[tuple[Hashable, Letter, Hashable, K], ...]:
        """λ, where it is not 0, as (source, letter, target, weight). The letter None is ε."""
        names, arcs = self._names, self._wfa.arcs
        return tuple((names[p], a, names[q], k) for p, row in enumerate(arcs) for a, q, k in row)

    @property
    def is_deterministic(self) -> bool:
        """At most one initial state, no ε, and at most one transition for a state and a letter."""
        return self._wfa.is_deterministic()

    @cached_property
    def _reader(self) -> Reader[K]:
        return Reader(self._wfa)

    def weight(self, word: Iterable[Letter]) -> K:
        """The sum, over the paths that spell a word, of the product of their weights."""
        return self._reader.weight(word)

    def weights(self, words: Iterable[Iterable[Letter]]) -> list[K]:
        """`weight` for each of many words, which is much quicker than one at a time."""
        return self._reader.weights(words)

    def to_att(self, *, transducer: bool = False) -> str:
        """AT&T text for OpenFst: an acceptor's, or a transducer's with each label twice.

        Blanks in a label are escaped as in a URL, and so is the first character of text that looks
        like a number. The letter 0 is written `<0>`. `from_att` gives back letters that are text or
        integers unchanged, and other letters as text. A fractional cost is rounded to a decimal.
        The format has one initial state, of weight 1, so the automaton may gain a state.
        """
        return att.to_att(self._wfa, transducer)

    def to_att_symbols(self) -> str:
        """The symbol table that OpenFst needs for `to_att`, unless the letters are 1, 2, 3, …"""
        return att.to_symbols(self._wfa.alphabet())

    def to_networkx(self) -> Any:
        """A MultiDiGraph. Edges have `letter` and `weight`; nodes may have `initial`, `final`."""
        from automata.formats.graphs import to_networkx

        return to_networkx(self._wfa)
