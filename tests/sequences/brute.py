"""Sequential patterns straight from their definitions."""

from collections import Counter
from itertools import accumulate, combinations, pairwise, product

from hypothesis import strategies as st

EVENTS = st.sets(st.sampled_from("abc"), max_size=3).map(lambda event: tuple(sorted(event)))
OF_EVENTS = st.lists(st.lists(EVENTS, max_size=4), min_size=1, max_size=4).filter(any)
OF_ITEMS = st.lists(st.lists(st.sampled_from("abc"), max_size=7), min_size=1, max_size=5)
GAPS = st.sampled_from([(1, None), (1, None), (1, 1), (1, 2), (2, None), (2, 3), (2, 2)])


@st.composite
def timed(draw):
    """Sequences, their times, and limits of every kind."""
    sequences = draw(OF_ITEMS | OF_EVENTS)
    steps = (st.lists(st.integers(0, 3), min_size=len(s), max_size=len(s)) for s in sequences)
    times = [list(accumulate(draw(some))) for some in steps]
    least = draw(st.sampled_from([0, 0, 1, 2]))
    most = {"max_time_gap": st.integers(least, 4), "max_span": st.integers(least, 7)}
    limits = draw(st.fixed_dictionaries({}, optional=most)) | {"min_time_gap": least}
    positions = draw(st.just((1, None)) | GAPS)
    return sequences, times, limits | dict(zip(("min_gap", "max_gap"), positions, strict=True))


def as_events(sequence):
    return tuple(element if isinstance(element, tuple) else (element,) for element in sequence)


def length(pattern):
    return sum(map(len, as_events(pattern)))


def embeddings(sequence, min_gap=1, max_gap=None, allows=lambda chosen: True):
    """The pattern of every choice of positions, and of a part of the event at each."""
    events = as_events(sequence)
    for size in range(1, len(events) + 1):
        for chosen in filter(allows, combinations(range(len(events)), size)):
            if all(min_gap <= b - a <= (max_gap or 99) for a, b in pairwise(chosen)):
                yield from product(*(parts(events[position]) for position in chosen))


def in_time(times, min_time_gap=0, max_time_gap=99, max_span=99):
    """Whether a choice of positions keeps to some limits."""

    def allows(chosen):
        steps = [times[b] - times[a] for a, b in pairwise(chosen)]
        return sum(steps) <= max_span and all(min_time_gap <= s <= max_time_gap for s in steps)

    return allows


def parts(event):
    return [part for size in range(len(event)) for part in combinations(event, size + 1)]


def patterns(sequences, min_count, target="all", min_gap=1, max_gap=None, times=None, **limits):
    """{pattern: count}, each pattern in the form of the data."""
    timed = zip(sequences, times or [range(len(s)) for s in sequences], strict=True)
    held = (set(embeddings(s, min_gap, max_gap, in_time(t, **limits))) for s, t in timed)
    counts = Counter(pattern for found in held for pattern in found)
    unbroken = max_gap or 0 < limits.get("max_time_gap", 99) < limits.get("max_span", 99)
    frequent = {pattern: count for pattern, count in counts.items() if count >= min_count}
    kept = dict(frequent)
    for larger, count in frequent.items() if target != "all" else ():
        for smaller in {(), *embeddings(larger, 1, 1 if unbroken else None)} - {larger}:
            if target == "maximal" or (frequent[smaller] if smaller else len(sequences)) == count:
                kept.pop(larger if target == "generators" else smaller, None)
    if any(isinstance(element, tuple) for sequence in sequences for element in sequence):
        return kept
    return {tuple(item for (item,) in pattern): count for pattern, count in kept.items()}
