"""Random expressions, each as fiwa's text and as that of Python's `re`."""

from itertools import product

from hypothesis import strategies as st

_ATOMS = [(a, a) for a in "abc"] + [
    (".", "."),
    (".*", ".*"),
    ("ε", "(?:)"),
    ("{a, c}", "[ac]"),
    ("{b 'c' d}", "[bcd]"),
    ("{^a}", "[^a]"),
    ("{^b, c}", "[^bc]"),
]
_POSTFIX = [(x, x) for x in ("*", "?", "{2}", "{1,}", "{,2}", "{1,3}", "{0}")] + [("^+", "+")]


def _larger(parts):
    def joined(x, y, marks):
        return f"({x[0]}{marks[0]}{y[0]})", f"(?:{x[1]}{marks[1]}{y[1]})"

    def repeated(x, marks):
        return f"({x[0]}){marks[0]}", f"(?:{x[1]}){marks[1]}"

    infix = st.sampled_from([(" ", ""), ("", ""), ("|", "|"), (" + ", "|")])
    return st.builds(joined, parts, parts, infix) | st.builds(
        repeated, parts, st.sampled_from(_POSTFIX)
    )


REGEXES = st.recursive(st.sampled_from(_ATOMS), _larger, max_leaves=5)


def words(letters, longest):
    return ["".join(w) for n in range(longest + 1) for w in product(letters, repeat=n)]
