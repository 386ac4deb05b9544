from automata.identity import Verdict as Verdict
from automata.identity import check_identity as check_identity
from automata.pwa.paper import PrefixialAutomaton as PrefixialAutomaton
from automata.weighted import WeightedAutomaton as WeightedAutomaton
