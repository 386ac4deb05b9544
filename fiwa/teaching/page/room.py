"""How much the page has room for."""

from fiwa_runtime.errors import LimitError

MAX_TRANSACTIONS = 24
MAX_STATES = 60
MAX_LEVEL = 48
"""The page draws this many transactions, states of the PWA, and itemsets of one length."""

MAX_CANDIDATES = 200
"""The view of the semirings leaves out the longest itemsets until it has at most this many."""


def require_few_transactions(number: int) -> None:
    """The first of the limits, which can be checked before anything is traced."""
    advice = "keep the first few, as with head -n 10 FILE | fiwa explain -"
    _require(number, MAX_TRANSACTIONS, "transactions", advice)


def require_few_states(number: int) -> None:
    """The second, which needs the PWA."""
    advice = 'keep fewer transactions or items, or try order="frequency"'
    _require(number, MAX_STATES, "states", advice)


def require_narrow_lattice(widest: int) -> None:
    """The third, which needs the runs."""
    advice = "raise the threshold, set max_len, or keep fewer items"
    _require(widest, MAX_LEVEL, "itemsets of one length", advice)


def _require(number: int, limit: int, what: str, advice: str) -> None:
    if number > limit:
        raise LimitError(
            f"too large to draw: the page has room for {limit} {what} and this needs {number:,}; "
            f"{advice} (the text form takes larger data)"
        )
