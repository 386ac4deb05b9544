# 1.
both = fiwa.mine_weighted(
    D,
    fiwa.ProductSemiring(fiwa.COUNTING, Latest()),
    weights=[(1, day) for day in days],
    frequent=lambda pair: pair[0] >= 3 and pair[1] >= 20,
)
frequent = fiwa.mine(D, min_count=3)
assert {x for x, _ in both} == {x for x, _ in recent} & {x for x, _ in frequent}


# 2. This test passes to supersets, not to subsets, so it cannot prune: expand, then filter.
class Divisors(fiwa.Semiring):
    zero, one = 0, 1
    commutative = idempotent = True

    def plus(self, x, y):
        return math.gcd(x, y)

    def times(self, x, y):
        return x * y


assert fiwa.check_laws(Divisors(), samples=[2, 6, 15]) is None
divisors = fiwa.subsequence_polynomial(D, semiring=Divisors(), weights=days)
assert {word for word, k in divisors if k % 3 == 0} == {word for word, _ in S if "d" in word}


# 3. A threshold commutes with max and min. Parity does not.
def failure(function):
    return fiwa.Homomorphism(Latest(), fiwa.BOOLEAN, function).check(samples=[4, 21, 30])


assert failure(lambda day: day >= 20) is None
assert failure(lambda day: day == math.inf or day % 2 == 0) is not None
