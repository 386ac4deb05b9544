"""Mining S = Σ_t w_t Π_{a∈t} (1 + p_{t,a}·a) over any commutative semiring."""
