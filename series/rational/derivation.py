"""The derivatives of a rational expression, as sums of finitely many derived terms.

These are Antimirov's partial derivatives, with weights (Lombardy and Sakarovitch 2005). The terms
are the states of an automaton, which is built here only as far as it is read.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Any, Generic, NamedTuple

from semiring.metered import Meter
from semiring.protocol import K, Semiring
from series.rational.nodes import (
    Atom,
    Constant,
    Node,
    Pair,
    Product,
    Star,
    Sum,
    Wildcard,
    fold,
    join,
    same,
)
from series.rational.wildcards import no_alphabet
from series.terms import MAX_STEPS, collect, term_steps
from series.words import Letter, Word, letter_key

ONE: Node = Product(())


class Step(NamedTuple, Generic[K]):
    """A term E as c + Σ k·aF: its constant c, and the weight k of each letter a and term F."""

    constant: K
    moves: dict[tuple[Letter, Node], K]


class Derivation(Generic[K]):
    """The derived terms of one expression. Terms that are built alike are one object.

    ⊗ need not commute, except under a `Pair`. `convert` maps the weights as they are read.
    `backward` reads the expression from its end, with every product reversed, that of weights too.
    A wildcard has derivatives by the letters of `alphabet` only, and is refused without one.
    """

    def __init__(
        self,
        root: Node,
        semiring: Semiring[K],
        convert: Callable[[Any], K] | None = None,
        *,
        backward: bool = False,
        alphabet: Iterable[Letter] | None = None,
    ) -> None:
        self._alphabet = None if alphabet is None else dict.fromkeys(alphabet)
        self.semiring, self._convert = semiring, convert or semiring.coerce
        self._backward, self._meter = backward, Meter(semiring, MAX_STEPS)
        self._terms: dict[tuple[Any, ...], Node] = {}
        self._constants: dict[int, list[Constant]] = {}
        self._steps: dict[Node, Step[K]] = {}
        self.start = fold(root, self._term)
        self.step(self.start)  # A star that diverges is refused, whichever words are read.

    def step(self, term: Node) -> Step[K]:
        """The constant of a term, and its derivatives by all letters."""
        if term not in self._steps:
            self._steps[term] = fold(term, self._step, known=self._steps)
        return self._steps[term]

    def after(self, word: Word) -> dict[Node, K]:
        """The quotient by a word, as a weight for each term."""
        vector, times = {self.start: self.semiring.one}, self._times
        for letter in word:
            moves = ((x, move) for e, x in vector.items() for move in self.step(e).moves.items())
            terms = ((f, times(x, y)) for x, ((a, f), y) in moves if a == letter)
            vector = collect(terms, self.semiring)
        return vector

    def output(self, vector: dict[Node, K]) -> K:
        """The constant of a sum of terms."""
        return self.semiring.sum(self._times(k, self.step(e).constant) for e, k in vector.items())

    def expand(self, max_len: int) -> Iterator[tuple[Word, K]]:
        """The words of at most `max_len` letters, once for each term that they lead to."""
        layer: dict[tuple[Word, Node], K] = {((), self.start): self.semiring.one}
        for length in range(max_len + 1):
            steps = [(word, k, self.step(term)) for (word, term), k in layer.items()]
            yield from ((word, self._meter.times(k, step.constant)) for word, k, step in steps)
            if not steps or length == max_len:
                return
            self._meter.charge(sum(len(step.moves) for _, _, step in steps) * term_steps(length))
            moves = ((w, x, move) for w, x, step in steps for move in step.moves.items())
            terms = ((((*w, a), f), self._meter.times(x, y)) for w, x, ((a, f), y) in moves)
            layer = collect(terms, self._meter)

    def automaton(self) -> tuple[list[Node], list[list[tuple[Letter, int, K]]], dict[int, K]]:
        """All the terms, `start` first, with their transitions and final weights by number."""
        terms, numbers, arcs = [self.start], {self.start: 0}, []
        for term in terms:
            moves = sorted(self.step(term).moves.items(), key=lambda move: letter_key(move[0][0]))
            for (_, target), _ in moves:
                if numbers.setdefault(target, len(terms)) == len(terms):
                    terms.append(target)
            arcs.append([(letter, numbers[target], k) for (letter, target), k in moves])
        constants = (self.step(term).constant for term in terms)
        return terms, arcs, collect(enumerate(constants), self.semiring)

    def _times(self, x: K, y: K) -> K:
        return self.semiring.times(y, x) if self._backward else self.semiring.times(x, y)

    def _term(self, node: Node, parts: list[Node]) -> Node:
        """A node as a term, in which a product has two factors: the first, and all the rest."""
        if isinstance(node, Constant):
            return self._constant(self._convert(node.weight))
        if isinstance(node, Product):
            last_first = parts if self._backward else parts[::-1]
            return reduce(lambda rest, first: self._then(first, rest), last_first, ONE)
        return self._unique(node.over(parts))

    def _constant(self, weight: K) -> Node:
        code = 0
        with suppress(TypeError):  # A weight need not hash.
            code = hash(weight)
        alike = self._constants.setdefault(code, [])
        if not any(same(node.weight, weight) for node in alike):
            alike.append(Constant(weight))
        return next(node for node in alike if same(node.weight, weight))

    def _unique(self, node: Node) -> Node:
        self._meter.charge(4)
        return self._terms.setdefault((type(node), *vars(node).values()), node)

    def _then(self, first: Node, rest: Node) -> Node:
        if first is ONE or rest is ONE:
            return rest if first is ONE else first
        return self._unique(Product((first, rest)))

    def _step(self, node: Node, parts: list[Step[K]]) -> Step[K]:
        semiring, times = self.semiring, self._times
        moves: list[tuple[tuple[Letter, Node], K]] = []
        match node, parts:
            case Atom(letter), _:
                constant, moves = semiring.zero, [((letter, ONE), semiring.one)]
            case Wildcard(excluded), _:
                if self._alphabet is None:
                    raise no_alphabet("the automaton of an expression")
                constant = semiring.zero
                moves = [((a, ONE), semiring.one) for a in self._alphabet if a not in excluded]
            case Constant(weight), _:
                constant = weight
            case Sum(), _:
                constant = semiring.sum(part.constant for part in parts)
                moves = [move for part in parts for move in part.moves.items()]
            case Star(), [(c, inner)]:
                constant = semiring.star(c)
                for (a, f), k in inner.items():
                    moves.append(((a, self._then(f, node)), times(constant, k)))
            case Product((_, rest)), [(c, ours), (d, theirs)]:
                constant = times(c, d)
                moves = [((a, self._then(f, rest)), k) for (a, f), k in ours.items()]
                moves += [(move, times(c, k)) for move, k in theirs.items()]
            case Pair() as pair, [left, right]:
                constant = times(left.constant, right.constant)
                moves = list(self._paired(pair, left, right))
            case _:
                constant = semiring.one
        self._meter.charge(len(moves))
        return Step(constant, collect(moves, semiring))

    def _paired(
        self, pair: Pair, left: Step[K], right: Step[K]
    ) -> Iterator[tuple[tuple[Letter, Node], K]]:
        """A letter is taken from both operands (Hadamard), one (shuffle), or either or both."""

        def both(e: Node, f: Node) -> Node:
            if pair.kind == "shuffle" and ONE in (e, f):
                return self._then(e, f)
            return self._unique(pair.over([e, f]))

        if pair.kind != "shuffle":
            self._meter.charge(len(left.moves) * len(right.moves) // 8)
            for (a, e), x in left.moves.items():
                matching = ((f, y) for (b, f), y in right.moves.items() if a == b)
                yield from (((a, both(e, f)), self._times(x, y)) for f, y in matching)
        if pair.kind != "Hadamard":
            yield from (((a, both(e, pair.children[1])), k) for (a, e), k in left.moves.items())
            yield from (((a, both(pair.children[0], f)), k) for (a, f), k in right.moves.items())


def quotient(root: Node, word: Word, semiring: Semiring[K], *, right: bool = False) -> Node:
    """The expression of w ↦ ⟨E, word·w⟩, or on the `right` of w ↦ ⟨E, w·word⟩."""

    def mirrored(node: Node, parts: list[Node]) -> Node:
        return node.over(parts[::-1] if isinstance(node, Product) else parts)

    terms = []
    derivation = Derivation(root, semiring, backward=right, alphabet=word)
    vector = derivation.after(word[::-1] if right else word)
    for term, weight in vector.items():
        scalar = [] if same(weight, semiring.one) else [Constant(weight)]
        terms.append(join(Product, scalar if term is ONE else [*scalar, term]))
    return fold(join(Sum, terms), mirrored) if right else join(Sum, terms)
