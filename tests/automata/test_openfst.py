"""Agreement with OpenFst, through AT&T text in both directions."""

import random

import pytest

from automata.weighted import WeightedAutomaton
from semiring.instances.basic import TROPICAL
from semiring.instances.numeric import LOG
from tests.automata.samples import close, random_automaton, words

fst = pytest.importorskip("pywrapfst")

DELTA = 1e-6
pytestmark = pytest.mark.parametrize("semiring", [TROPICAL, LOG], ids=str)


def compiled(automaton, *, transducer=False):
    symbols = fst.SymbolTable()
    for line in automaton.to_att_symbols().splitlines():
        symbol, number = line.split("\t")
        symbols.add_symbol(symbol, int(number))
    compiler = fst.Compiler(
        arc_type="log64" if automaton.semiring == LOG else "standard",
        acceptor=not transducer,
        isymbols=symbols,
        osymbols=symbols,
        keep_isymbols=True,
        keep_osymbols=True,
        keep_state_numbering=True,
    )
    compiler.write(automaton.to_att(transducer=transducer))
    return compiler.compile()


def read(machine, semiring, **options):
    return WeightedAutomaton.from_att(machine.print(**options), semiring)


def agree(a, b):
    return all(close(a.weight(word), b.weight(word), 1e-4) for word in words())


def samples(semiring, *, epsilon_cycles=False, **options):
    """Trim automata with one initial state. The weights are costly enough for sums to converge."""
    rng, weights = random.Random(7), [3, 4, 5.5]
    for _ in range(30):
        a = random_automaton(rng, semiring, size=6, weights=weights, **options)
        loops = [(rng.randrange(6), None, rng.randrange(6), 3) for _ in range(4 * epsilon_cycles)]
        a = WeightedAutomaton([*a.transitions, *loops], semiring, initial=[0], final=a.final).trim()
        if a.num_states:
            yield a


@pytest.mark.parametrize("transducer", [False, True])
def test_text_goes_there_and_back(semiring, transducer):
    rng = random.Random(0)
    for _ in range(20):
        a = random_automaton(rng, semiring, weights=[0, 1, -0.25, 1e-7])
        machine = compiled(a, transducer=transducer)
        for acceptor in (False, True):
            assert agree(read(machine, semiring, acceptor=acceptor), a)
            assert agree(read(machine, semiring, acceptor=acceptor, show_weight_one=True), a)


def test_positive_integers_need_no_symbols(semiring):
    a = WeightedAutomaton([(0, 7, 1, 2), (1, None, 2), (2, 9, 0)], semiring, initial=[0], final=[2])
    compiler = fst.Compiler(acceptor=True)
    compiler.write(a.to_att())
    machine = compiler.compile()
    assert [arc.ilabel for state in machine.states() for arc in machine.arcs(state)] == [7, 0, 9]
    assert read(machine, semiring) == a


def test_awkward_letters_are_symbols(semiring):
    letters = ["whole milk", "tab\there", "<eps>", "0", 0, 1, "1", "", "50%20", "é", -3]
    a = WeightedAutomaton([(0, letter, 1) for letter in letters], semiring, initial=[0], final=[1])
    assert read(compiled(a), semiring) == a


def test_epsilon_removal(semiring):
    for a in samples(semiring, epsilon_cycles=True):
        ours, theirs = a.remove_epsilon(), read(compiled(a).rmepsilon(delta=1e-9), semiring)
        assert agree(ours, theirs)
        assert (ours.num_states, ours.num_transitions) == (
            theirs.num_states,
            theirs.num_transitions,
        )


def test_shortest_distance(semiring):
    for a in samples(semiring, epsilon_cycles=True):
        for backward in (False, True):
            theirs = fst.shortestdistance(compiled(a), reverse=backward, delta=1e-9)
            ours = list(a.shortest_distance(backward=backward).values())
            assert ours == pytest.approx([float(weight) for weight in theirs], abs=1e-4)


def test_determinization_and_minimization(semiring):
    for a in samples(semiring, acyclic=True):
        machine = fst.determinize(compiled(a).rmepsilon(), delta=DELTA)
        assert a.determinize().num_states == machine.num_states()
        assert agree(a.determinize(), read(machine, semiring))
        machine.minimize(delta=1e-4)
        assert a.minimize().num_states == machine.num_states()
        assert agree(a.minimize(), read(machine, semiring))


def test_minimization_of_cyclic_partial_automata(semiring):
    rng, merged = random.Random(2), 0
    for _ in range(30):
        # Two copies of one automaton, with shifted weights, under a start that nothing enters.
        base = [(p, a, rng.randrange(4), rng.randint(4, 6)) for p in range(4) for a in "ab"]
        shift = {(p, copy): rng.random() for p in range(4) for copy in (0, 1)}
        moves = [("start", "a", (0, 0), 1)]
        for p, a, q, k in rng.sample(base, 6):
            for source, target in (((p, copy), (q, rng.randrange(2))) for copy in (0, 1)):
                moves.append((source, a, target, k + shift[source] - shift[target]))
        final = {state: k for state, k in shift.items() if state[0] < 2}
        a = WeightedAutomaton(moves, semiring, initial=["start"], final=final).trim()
        theirs = read(compiled(a).minimize(delta=2**-7), semiring)
        assert a.minimize().num_states == theirs.minimize(push=False).num_states <= 5
        assert agree(a.minimize(), a)
        merged += a.minimize().num_states < a.num_states
    assert merged > 10
