"""The weighted automaton of Section 2 of the paper. Each method hands over to its algorithm."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from automata.algorithms import distance, expressions
from automata.algorithms.best_words import best_words
from automata.algorithms.determinize import determinize
from automata.algorithms.expand import expand
from automata.algorithms.minimize import minimize
from automata.algorithms.push import push
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core import arrays
from automata.core.combine import dense
from automata.core.construct import Ends, construct, prefix_tree, require_comparable
from automata.core.numbered import Numbered, held, map_weights, transpose
from automata.equivalence.compare import compare
from automata.formats import att
from automata.linear import guess as hankel
from automata.linear import representation as linear
from automata.linear.reduce import reduce
from automata.operations import quotient
from automata.operations.pair import pair
from automata.operations.rational import add, multiply, scale, star
from automata.stored import Acceptor, Stored
from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism, require_source
from semiring.protocol import K, L, Semiring
from series.expression import Expression, root_of
from series.polynomial import Polynomial, ScaledByPolynomials, as_polynomial
from series.rational.wildcards import over_alphabet
from series.words import Letter, Word, as_series, as_word, letter_key, require_length


class WeightedAutomaton(Acceptor[K], ScaledByPolynomials):
    """An immutable automaton (Q, A, μ, λ, γ) over any semiring. States are any hashable values.

    A transition is (source, letter, target, weight); its weight may be left out, to be 1, and the
    letter None is ε. `initial` and `final` map states to weights, or list states that weigh 1.
    `+` is the sum and `*` the Cauchy product, or the product by a weight; `-` works over a ring.

    Parallel transitions are added up. An operation that needs an automaton without ε, or a
    deterministic one, makes it first. Weights may be NumPy arrays if the semiring defines `equal`,
    as with `np.array_equal`; tuples need no such method, and they compile.

    >>> from semiring.instances.basic import COUNTING
    >>> binary = WeightedAutomaton(
    ...     [("p", "0", "p"), ("p", "1", "p"), ("p", "1", "q"),
    ...      ("q", "0", "q", 2), ("q", "1", "q", 2)],
    ...     COUNTING, initial=["p"], final=["q"])
    >>> binary.weight("101"), binary.hadamard(binary).weight("101")
    (5, 25)
    """

    def __init__(
        self,
        transitions: Iterable[Sequence[Any]],
        semiring: Semiring[K],
        *,
        initial: Ends[K],
        final: Ends[K],
        states: Iterable[Hashable] = (),
    ) -> None:
        self._wfa = held(construct(transitions, semiring, initial, final, states))

    @staticmethod
    def from_arrays(
        sources: Sequence[int] | Any,
        letters: Sequence[Letter] | Any,
        targets: Sequence[int] | Any,
        weights: Sequence[L] | Any | None,
        semiring: Semiring[L],
        *,
        initial: Ends[L],
        final: Ends[L],
    ) -> WeightedAutomaton[L]:
        """A large automaton, from NumPy arrays or lists with an entry for each transition.

        The states are 0, 1, …, up to the largest one named. With `weights=None` all weigh 1.

        Any large automaton, however it was built, runs as machine code in these operations:

        - In every semiring: `trim`, `+`, `*`, `star` and `mirror`, pairing states in a product or
          a composition, and merging states in `minimize`.
        - If the semiring compiles: products of weights, `remove_epsilon`, `determinize`, `push`,
          `shortest_distance`, `total_weight`, `weights`, and the bounds that guide `best_words`.
          So do `equivalent` and `counterexample`, if both automata are deterministic, or if they
          are acyclic and ⊕ is idempotent.

        A job starts again in Python if a 64-bit integer overflows. Python also finds the greatest
        common divisors of `push` over ℕ and ℤ. It sums the cycles that need a `star`, too, if a
        strongly connected component has over 128 states or a weight of a field is negative.

        If some weights are integers and others floats, compiled code gives floats. Its sums may
        differ from Python's in their last digits. Your own semiring is compiled when an algorithm
        first needs it, and the code is kept for later runs.
        """
        require_comparable(semiring)
        parts = arrays.from_arrays(sources, letters, targets, weights, semiring, initial, final)
        return from_numbered(Numbered(semiring, *parts))

    @staticmethod
    def from_polynomial(polynomial: Polynomial[L]) -> WeightedAutomaton[L]:
        """The prefix tree of a polynomial's words, with its coefficients as final weights."""
        _require(polynomial, Polynomial)
        return from_numbered(prefix_tree(polynomial))

    @staticmethod
    def from_expression(
        expression: Expression[L],
        *,
        derived_terms: bool = False,
        alphabet: Iterable[Letter] | None = None,
    ) -> WeightedAutomaton[L]:
        """The standard automaton, or that of the `derived_terms`, whose states are expressions.

        Neither has ε. There is at most one state more than there are letters, except that a
        Hadamard, shuffle or infiltration product can multiply the states of its operands.
        `alphabet` lists the letters that `.` and `{^…}` may be, and is needed only for those.
        """
        _require(expression, Expression)
        build = expressions.derived_terms if derived_terms else expressions.from_expression
        root = root_of(expression)
        if alphabet is not None:
            root = over_alphabet(root, _letters(alphabet))
        return from_numbered(build(root, expression.semiring))

    @staticmethod
    def from_linear(
        initial: Iterable[L], matrices: Mapping[Any, Any], final: Iterable[L], semiring: Semiring[L]
    ) -> WeightedAutomaton[L]:
        """The automaton of a row, a square matrix for each letter, and a column."""
        return from_numbered(linear.from_linear(initial, matrices, final, semiring))

    @staticmethod
    def guess(
        function: Callable[[Word], Any],
        alphabet: Iterable[Letter],
        semiring: Semiring[Any],
        *,
        max_len: int | None = None,
        max_states: int | None = hankel.MAX_STATES,
    ) -> WeightedAutomaton[Any]:
        """The least automaton that fits a function on all words of up to `max_len` letters.

        The function takes a tuple of letters. Needs an exact field; ℕ and ℤ give one over ℚ. The
        result is tested on longer words, with a FiwaError if it fails, but it is only a guess.
        """
        found = hankel.guess(function, alphabet, semiring, max_len, max_states)
        automaton = _Guessed(
            found.transitions, found.semiring, initial=found.initial, final=found.final
        )
        automaton._evidence = found.evidence
        return automaton

    @staticmethod
    def from_att(
        text: str, semiring: Semiring[L], *, transducer: bool | None = None
    ) -> WeightedAutomaton[L]:
        """Read AT&T text, of an acceptor or of a transducer with equal labels.

        `transducer` says which it is. It is needed when every transition reads both ways, as
        `0 1 5 5` does. Without it, lines that are all like `0 1 5 7` are weighted, with a warning.
        """
        return from_numbered(att.from_att(text, semiring, transducer))

    @staticmethod
    def from_networkx(
        graph: Any, semiring: Semiring[L], *, letter: str = "letter", weight: str = "weight"
    ) -> WeightedAutomaton[L]:
        """Read a directed graph like that of `to_networkx`. The options name edge attributes."""
        from automata.formats.graphs import from_networkx

        return from_numbered(from_networkx(graph, semiring, letter, weight))

    def truncate(self, max_len: int) -> Polynomial[K]:
        """The polynomial of the terms that have at most `max_len` letters."""
        require_length(max_len)
        return expand(self._wfa, max_len)

    def to_polynomial(self) -> Polynomial[K]:
        """The whole series, if it is finite, as that of an acyclic automaton is."""
        return expand(self._wfa)

    def to_expression(self) -> Expression[K]:
        """A rational expression of the same series."""
        return expressions.to_expression(self._wfa)

    def to_linear(self) -> linear.LinearRepresentation[K]:
        """The triple (initial, matrices, final) that `from_linear` takes."""
        return linear.to_linear(self._wfa)

    def generating_function(self, variable: Any) -> Any:
        """Σ ⟨S, w⟩·x^|w| as a rational function of the sympy symbol x, in lowest terms."""
        from series.generating import generating_function

        wfa = remove_epsilon(self._wfa)
        return generating_function(wfa.initial, wfa.arcs, wfa.final, wfa.semiring, variable)

    def __add__(self, other: Operand[K]) -> WeightedAutomaton[K]:
        return from_numbered(add(self._wfa, self._operand(other)))

    def __mul__(self, other: Operand[K] | K) -> WeightedAutomaton[K]:
        if self._is_series(other := as_series(other)):
            return from_numbered(multiply(self._wfa, self._operand(other)))
        return from_numbered(scale(self.semiring.one, self._wfa, self.semiring.coerce(other)))

    def __rmul__(self, other: Polynomial[K] | K) -> WeightedAutomaton[K]:
        if self._is_series(other):
            return from_numbered(multiply(self._operand(other), self._wfa))
        return from_numbered(scale(self.semiring.coerce(other), self._wfa, self.semiring.one))

    def _is_series(self, other: object) -> bool:
        """Whether a factor is a series and not a weight, as a polynomial may be."""
        if isinstance(other, Polynomial):
            return other.semiring == self.semiring or other not in self.semiring
        return isinstance(other, Stored | Expression)

    def _operand(self, other: Any) -> Numbered[K]:
        """The other side of a sum or a product: an automaton, an expression or a polynomial."""
        if isinstance(other, Polynomial):
            other = self.from_polynomial(as_polynomial(other, self.semiring))
        return to_numbered(self.from_expression(other) if isinstance(other, Expression) else other)

    def __neg__(self) -> WeightedAutomaton[K]:
        return self * self.semiring.negate(self.semiring.one)

    def __sub__(self, other: Operand[K]) -> WeightedAutomaton[K]:
        return self + -from_numbered(self._operand(other))

    def star(self) -> WeightedAutomaton[K]:
        """1 + S + S² + … The weight of the empty word must have a star, as 0 does."""
        return from_numbered(star(self._wfa))

    def hadamard(self, other: Operand[K]) -> WeightedAutomaton[K]:
        """The product word by word. ⊗ must commute."""
        return from_numbered(pair(self._wfa, self._operand(other), "Hadamard"))

    def shuffle(self, other: Operand[K]) -> WeightedAutomaton[K]:
        """The product that interleaves two words in every way. ⊗ must commute."""
        return from_numbered(pair(self._wfa, self._operand(other), "shuffle"))

    def infiltration(self, other: Operand[K]) -> WeightedAutomaton[K]:
        """The shuffle in which equal letters may also fall together. ⊗ must commute."""
        return from_numbered(pair(self._wfa, self._operand(other), "infiltration"))

    def difference(self, other: object, *, max_states: int | None = None) -> WeightedAutomaton[K]:
        """The words that weigh 0 in another series, of any semiring, with their weights here.

        The other series is determinized, within `max_states`. Where its weights can cancel, as in
        INTEGER, the words that weigh 0 need not be a regular set, and then there is a LimitError.
        Text is read as an expression in this automaton's semiring.
        """
        from automata.operations.ranges import range_of, within

        _require_limit(max_states)
        other = Expression.parse(other, self.semiring) if isinstance(other, str) else other
        series = other if isinstance(other, Expression) else automaton_of(other)
        return from_numbered(within(self._wfa, ~range_of(series, max_states)))

    def complement(
        self, alphabet: Iterable[Letter] | None = None, *, max_states: int | None = None
    ) -> WeightedAutomaton[K]:
        """The deterministic automaton in which a word weighs 1 if it weighs 0 here, and else 0.

        Only the words over an `alphabet` count. By default that is this automaton's own. This
        automaton is determinized, as the other series is in `difference`.
        """
        from automata.operations.ranges import complement

        _require_limit(max_states)
        letters = self.alphabet if alphabet is None else _letters(alphabet)
        return from_numbered(complement(self._wfa, letters, max_states))

    def mirror(self) -> WeightedAutomaton[K]:
        """The automaton that reads words backwards. ⊗ must commute."""
        # Reversing a path reverses the product of its weights.
        self.semiring.require("commutative", "the mirror of an automaton")
        return from_numbered(transpose(self._wfa))

    def left_quotient(self, word: Iterable[Letter]) -> WeightedAutomaton[K]:
        """The automaton whose weight at w is this one's at word·w."""
        return from_numbered(quotient.left_quotient(self._wfa, as_word(word)))

    def right_quotient(self, word: Iterable[Letter]) -> WeightedAutomaton[K]:
        """The automaton whose weight at w is this one's at w·word."""
        return from_numbered(quotient.right_quotient(self._wfa, as_word(word)))

    def map(self, homomorphism: Homomorphism[K, L]) -> WeightedAutomaton[L]:
        """The automaton over the homomorphism's target, with each weight mapped."""
        require_source(homomorphism, self.semiring)
        return from_numbered(map_weights(self._wfa, homomorphism, homomorphism.target))

    def trim(self) -> WeightedAutomaton[K]:
        """Without the states that no path from an initial state to a final one uses."""
        return from_numbered(trim(self._wfa))

    def remove_epsilon(self) -> WeightedAutomaton[K]:
        """An equivalent trim automaton without ε-transitions. An ε-cycle needs a star."""
        return from_numbered(remove_epsilon(self._wfa))

    def determinize(self, *, max_states: int | None = None) -> WeightedAutomaton[K]:
        """An equivalent deterministic automaton, or a LimitError past `max_states` states.

        By default the limit follows the cost: 100,000 states in plain Python; compiled, 5,000,000
        if there is a cycle, and else the memory budget. If two states show that the construction
        cannot end, the error comes soon and names them.
        """
        _require_limit(max_states)
        return from_numbered(determinize(self._wfa, max_states))

    def push(self, *, to_final: bool = False) -> WeightedAutomaton[K]:
        """The same series with its weights as early on the paths as can be; as late if `to_final`.

        Needs division, or ℕ or ℤ. `to_final` also needs ⊗ to commute.
        """
        return self.mirror().push().mirror() if to_final else from_numbered(push(self._wfa))

    def minimize(
        self, *, push: bool | None = None, max_states: int | None = None
    ) -> WeightedAutomaton[K]:
        """The deterministic automaton with its equivalent states merged.

        With `push`, states also merge when their futures differ by a factor. By default that is
        done where division undoes ⊗ (fields, tropical, log, Viterbi), and not in ℕ or ℤ.
        """
        _require_limit(max_states)
        return from_numbered(minimize(self._wfa, push, max_states))

    def reduce(self) -> WeightedAutomaton[Any]:
        """An equivalent automaton with the fewest states, over a field. ℕ and ℤ give one over ℚ.

        Unlike `determinize`, this always ends. A float is read as the decimal that it prints as, so
        rounding errors in the weights can cost extra states.
        """
        return from_numbered(reduce(self._wfa))

    def counterexample(self, other: Operand[K], *, max_states: int | None = None) -> Word | None:
        """A shortest word to which the two give different weights, or None if there is none.

        The other side is an automaton, a polynomial, an expression or a mined result. Raises
        UndecidedError where the semiring allows no decision within `max_states` subsets.
        Floats are compared up to rounding. ℕ, ℤ and ℚ may be mixed.
        """
        _require_limit(max_states)
        return compare(self._wfa, automaton_of(other), max_states).word

    def equivalent(self, other: Operand[K], *, max_states: int | None = None) -> bool:
        """Whether the two give every word the same weight. See `counterexample`."""
        return self.counterexample(other, max_states=max_states) is None

    def shortest_distance(self, *, backward: bool = False) -> dict[Hashable, K]:
        """For each state, the sum of the paths from the start to it; to the end if `backward`."""
        sums = (distance.distance_to_final if backward else distance.shortest_distance)(self._wfa)
        return dict(zip(self.states, dense(sums, self.num_states, self.semiring.zero), strict=True))

    def total_weight(self) -> K:
        """The sum of the weights of all words."""
        return distance.total_weight(self._wfa)

    def best_words(self, k: int, *, max_states: int | None = None) -> list[tuple[Word, K]]:
        """The `k` best words with their weights. Of two that tie, the shorter comes first.

        If ⊕ picks one of its operands, as min does, x is better than y when x ⊕ y = x. Otherwise
        the weights must be ordered numbers, and the best are the cheapest costs or the heaviest
        weights. Under + and ×, no weight may be negative and their total must be finite.
        """
        require_length(k, "k")
        _require_limit(max_states)
        return best_words(self._wfa, k, max_states)


Operand: TypeAlias = WeightedAutomaton[K] | Expression[K] | Polynomial[K]


class _Guessed(WeightedAutomaton[K]):
    """An automaton that says, when it is printed, that it is a guess and on what evidence."""

    _evidence: str

    def __repr__(self) -> str:
        return f"{from_numbered(self._wfa)!r}, {self._evidence}"


def _require(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise FiwaError(f"expected an instance of {kind.__name__}, not {type(value).__name__}")


def _require_limit(max_states: int | None) -> None:
    if max_states is not None:
        require_length(max_states, "max_states")


def _letters(alphabet: Iterable[Letter]) -> Word:
    """A caller's alphabet, which may be a set."""
    is_set = isinstance(alphabet, set | frozenset)
    return as_word(sorted(alphabet, key=letter_key) if is_set else alphabet)


def automaton_of(series: object) -> Numbered[Any]:
    """The automaton of a polynomial, an expression, an automaton or a mined result."""
    series = as_series(series)
    if isinstance(series, Polynomial):
        return prefix_tree(series)
    if isinstance(series, Expression):
        return expressions.from_expression(root_of(series), series.semiring)
    if isinstance(series, WeightedAutomaton):
        return series._wfa
    raise FiwaError(
        f"expected a polynomial, an expression or an automaton, not {type(series).__name__}"
    )


def from_numbered(wfa: Numbered[K]) -> WeightedAutomaton[K]:
    """The automaton that a user sees, given the form that the algorithms work on."""
    automaton: WeightedAutomaton[K] = object.__new__(WeightedAutomaton)
    automaton._wfa = held(wfa)
    return automaton


def to_numbered(automaton: WeightedAutomaton[K]) -> Numbered[K]:
    """The inverse of `from_numbered`. A mined result is taken for its automaton."""
    given: WeightedAutomaton[K] = as_series(automaton)
    _require(given, WeightedAutomaton)
    return given._wfa
