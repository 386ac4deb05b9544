# 1. Apriori prunes bcd, because its subset cd has already failed.
def counted(algorithm):
    steps = fiwa.explain(D, min_count=3, algorithm=algorithm)
    return {"".join(step.word) for step in steps if step.outcome != "pruned"}


assert counted("eclat") - counted("apriori") == {"bcd"}


# 2.
class Bitmaps(fiwa.Realization):
    def __init__(self, dataset):
        self.alphabet = sorted(dataset.items)
        self.size = len(dataset)
        self.bits = {
            item: sum(1 << n for n, row in enumerate(dataset) if item in row)
            for item in self.alphabet
        }

    def start(self):
        return (1 << self.size) - 1

    def step(self, state, letter):
        return state & self.bits[letter]

    def coefficient(self, state):
        return state.bit_count()


assert fiwa.mine(D, min_count=3, algorithm=Bitmaps).to_dict() == fiwa.mine(D, min_count=3).to_dict()
