"""`mine_weighted`: Discover-FI over any commutative semiring, compiled wherever it can be."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining import options
from mining.data.dataset import Dataset, count_in
from mining.kinds.itemsets.patterns import Patterns
from mining.kinds.itemsets.weighted.plain import mine_in_full, mine_plain
from mining.kinds.itemsets.weighted.rows import ItemWeights, Series, Transactions, series_of
from mining.question import ALGORITHMS, Question
from mining.results.circuit.structure import trie
from mining.results.common import Origin, kind_of
from mining.weights import effort
from mining.weights.coefficients import Found
from mining.weights.criteria import Criteria
from mining.weights.results import COEFFICIENT, Measure, WeightedPatterns, only_best
from mining.weights.scores import never_improves, require_score
from semiring.protocol import K, Semiring, require_semiring
from semiring.text.names import respelt


def mine_weighted(
    data: Transactions,
    semiring: Semiring[K],
    *,
    weights: Iterable[Any] | None = None,
    item_weights: ItemWeights | None = None,
    frequent: Callable[[K], object] | None = None,
    bound: Callable[[K], object] | None = None,
    top_k: int | None = None,
    score: Callable[[K], Any] | None = None,
    ceiling: Callable[[K], Any] | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[K]:
    """The terms of S = Σ_t w_t Π_{a∈t} (1 + p_{t,a}·a) whose coefficients are `frequent`.

    The coefficient of an itemset X is the ⊕, over the transactions t that hold X, of w_t ⊗ the
    p_{t,a} of its items. An itemset whose coefficient is 0 is not a term.

    Args:
        data: A `Dataset`, lists of items, or an {item: p} for each transaction; or a file or a
            frame, with the options of `read`.
        semiring: Any commutative semiring.
        weights: The w_t, one for each transaction; 1 by default.
        item_weights: The p_{t,a}; 1 by default. One {item: p} for all the transactions; for each
            transaction an {item: p}, or a list that follows its items as they were written; or a
            function of a transaction's index and an item.
        frequent: The test on coefficients; by default all pass. Without a `bound` it must be
            anti-monotone: if an itemset passes, so do its subsets.
        bound: An anti-monotone test to prune by, which every frequent itemset passes.
        top_k: Keep only so many of the frequent itemsets: those that `top` would give first.
        score: What `top_k` ranks a coefficient by, greatest first. Numbers need none.
        ceiling: The most that an itemset with this coefficient, or any superset of it, can score.
            The search prunes by it as better itemsets are found.
        min_len: The fewest items.
        max_len: The most items.
        algorithm: "plain" Python; "compiled", or else an error that says why not; or "auto",
            which is compiled where it can be, unless the data is small.
        threads: For a compiled search; by default one for each core.
        max_memory: The budget of the search, in bytes or as text such as "2GB".

    Raises:
        NotAntiMonotoneError: There is a witness that pruning loses itemsets.

    >>> from fiwa import RATIONAL
    >>> baskets = [["tea", "milk"], ["tea"]]
    >>> mine_weighted(baskets, RATIONAL, weights=[1, 3], frequent=lambda total: total >= 2)
    <WeightedPatterns: 1 itemset over Rational: ('tea',): 4>
    """
    require_semiring(semiring)
    semiring.require("commutative", "mining itemsets, whose items have no order,")
    criteria = Criteria(frequent, bound, score, ceiling)
    if top_k is None and (score or ceiling):
        raise FiwaError(
            "score and ceiling rank itemsets for top_k: pass that too, or use top(key=)"
        )
    question = Question(
        top_k=None if top_k is None else whole_number(top_k, "top_k"),
        min_len=min_len,
        max_len=max_len,
        algorithm=options.one_of(respelt(algorithm, ALGORITHMS), ALGORITHMS, "algorithm"),
        threads=threads,
        max_memory=max_memory,
    )
    series = series_of(data, semiring, weights, item_weights)
    if question.top_k:
        criteria = _for_top_k(series, criteria, question)
    found = mine_series(series, criteria, question, sound=not (frequent or bound or ceiling))
    result = as_result(found, question, semiring, series.dataset)
    return only_best(result, question.top_k, score) if question.top_k else result


def as_result(
    found: Found,
    question: Question,
    semiring: Semiring[K],
    data: Dataset,
    measure: Measure = COEFFICIENT,
) -> WeightedPatterns[K]:
    """What a search found, as itemsets."""
    origin = Origin(len(data), 1, data.items, partial(count_in, data))
    kind = kind_of(Patterns(trie([]), found.items, question.lengths, origin))
    return WeightedPatterns(found, question.lengths, semiring, kind, measure)


def mine_series(
    series: Series, criteria: Criteria[Any], question: Question, *, sound: bool
) -> Found:
    """Search, compiled or plain. Unless the criteria are known to be `sound`, check them."""
    arrays = series.dataset.to_arrays()
    if not sound and effort.is_checked_in_full(arrays.offsets, arrays.counts):
        found, sound = mine_in_full(series, criteria, question), True
        if question.algorithm != "compiled":
            return found
    plain = partial(mine_plain, series, criteria, question, sound=sound)
    if not effort.compiles(question, arrays.offsets):
        return plain()
    from mining.kinds.itemsets.weighted.compiled import mine_compiled

    compiled = partial(mine_compiled, series, criteria, question, sound=sound)
    return effort.compiled_or_plain(question, compiled, plain)


def _for_top_k(series: Series, criteria: Criteria[Any], question: Question) -> Criteria[Any]:
    """The criteria with a score. A ceiling is supplied only where it is sure to be sound."""
    if criteria.score is None:
        score = require_score(series.semiring, "top_k needs a score=")
        ceiling = criteria.ceiling or (score if never_improves(*series[1:]) else None)
        criteria = replace(criteria, score=score, ceiling=ceiling)
    prunes = criteria.frequent or criteria.bound or criteria.ceiling
    if not prunes and effort.is_endless(series.dataset.to_arrays().offsets, question.lengths.most):
        raise FiwaError(
            "top_k would have to try every itemset: pass a ceiling=, which may be the score itself "
            "if no superset scores more, or else frequent= or max_len="
        )
    return criteria
