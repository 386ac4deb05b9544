from automata.identity import Verdict as Verdict
from automata.identity import check_identity as check_identity
from automata.pwa.paper import PrefixialAutomaton as PrefixialAutomaton
from automata.transfer import holds_in as holds_in
from automata.weighted import WeightedAutomaton as WeightedAutomaton
