from automata.identities.identity import Verdict as Verdict
from automata.identities.identity import check_identity as check_identity
from automata.identities.transfer import holds_in as holds_in
from automata.pwa.paper import PrefixialAutomaton as PrefixialAutomaton
from automata.transducers.transducer import Transducer as Transducer
from automata.weighted import WeightedAutomaton as WeightedAutomaton
