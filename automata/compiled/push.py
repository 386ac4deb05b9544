"""The steps of `algorithms.push`, on all the arcs at once."""

from dataclasses import replace

import numpy as np

from automata.core.arrays.arithmetic import products, quotients
from automata.core.arrays.ends import Ends
from automata.core.numbered import Numbered, Vector
from fiwa_runtime.arrays import Int32s
from semiring.protocol import K, Semiring


def reweight(
    wfa: Numbered[K], potential: Vector[K], missing: K, careful: Semiring[K]
) -> Numbered[K]:
    """The automaton under a potential, which is `missing` at the states that it lacks."""
    (initial, arcs, final), v = wfa.packed, Ends.of(potential).dense(len(wfa), missing)
    arcs = arcs.reweighted(*products(careful, arcs.weights, v[arcs.targets]))
    arcs = arcs.reweighted(*quotients(careful, arcs.weights, v[arcs.sources()]))
    initial = initial.reweighted(*products(careful, initial.weights, v[initial.states]))
    final = final.reweighted(*quotients(careful, final.weights, v[final.states]))
    return Numbered(wfa.semiring, initial, arcs, final, wfa.name)


def first_words(wfa: Numbered[K], levels: Int32s) -> Numbered[K]:
    """A trim automaton with only the transitions of `ways_out`, given the levels of `to_final`."""
    arcs = wfa.packed.arcs.sorted()
    arcs = arcs.where(levels.take(arcs.targets) < levels.take(arcs.sources()))
    return replace(wfa, arcs=arcs.where(np.diff(arcs.sources(), prepend=-1) > 0))
