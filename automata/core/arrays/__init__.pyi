from automata.core.arrays.arcs import Arcs as Arcs
from automata.core.arrays.arithmetic import inverts as inverts
from automata.core.arrays.ends import Ends as Ends
from automata.core.arrays.given import from_arrays as from_arrays
from automata.core.arrays.packed import Packed as Packed
from automata.core.arrays.table import Weights as Weights
