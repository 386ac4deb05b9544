# 1. There are 2^8 subsets, and 8 + 1 prefixes.
one = fiwa.Dataset.from_words("abcdefgh")
assert len(fiwa.subsequence_polynomial(one)) == 256
assert len(fiwa.prefixial_polynomial(one)) == 9

# 2. Here it is. In general it is only a good guess.
from itertools import permutations

sizes = [fiwa.prefixial_automaton(D, order=order).num_states for order in permutations("abcde")]
by_frequency = fiwa.prefixial_automaton(D, order="frequency").num_states
print(min(sizes), by_frequency, max(sizes))
assert min(sizes) == by_frequency < max(sizes)

# 3. Add the weights of the prefixes that hold b and end in d.
weights = fiwa.prefixial_automaton(D).final
assert sum(k for u, k in weights.items() if "b" in u and u[-1] == "d") == S.coefficient("bd") == 4
