# 1.
m = 11
family = fiwa.generate_exponential(m)
assert fiwa.prefixial_automaton(family).num_states == m * (m + 3) // 2
assert fiwa.deterministic_automaton(family).num_states == 2**m + m - 1
assert fiwa.minimal_automaton(family).num_states == 2**m

# 2. No: the argument above never used them.
assert fiwa.minimal_automaton(family, semiring=fiwa.BOOLEAN).num_states == 2**m

# 3. Put the b's first. Then a word's future depends only on its b, length and last letter.
backwards = sorted(family.items, reverse=True)
assert fiwa.minimal_automaton(family, order=backwards).num_states < 2 * m**2
