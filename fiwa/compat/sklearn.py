"""Mined patterns as the features of a scikit-learn model. It needs the `sklearn` extra."""

from __future__ import annotations

import warnings
from functools import partial
from itertools import chain, zip_longest
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fiwa.cases import load_cases, observe
from fiwa.inputs import is_frame
from fiwa.subgroups import Inquiry
from fiwa_runtime.errors import FiwaError, import_extra, within_memory
from mining.data.dataset import Selectable
from mining.data.naming import noun_of
from mining.display.spelling import as_members, spell_apart
from mining.kinds.kind import Kind
from mining.miner import mine
from mining.options import Share, one_of, overlap
from mining.question import Question
from mining.results.empty import why_empty
from mining.results.result import only_top

__all__ = ["PatternFeatures"]

_base = import_extra("sklearn.base", "sklearn")
_validation = import_extra("sklearn.utils.validation", "sklearn")
_sparse = import_extra("scipy.sparse", "sklearn")

_KINDS = ("itemset", "sequence", "tree", "graph")

_OF_DATA = (
    *("layout", "item", "ignore", "missing", "separator", "lowercase", "bins", "embedded"),
    *("min_gap", "max_gap", "min_time_gap", "max_time_gap", "max_span"),
)
"""The options that say how data is read, and which transactions hold a pattern."""

_MOST_CLASSES = 20
"""Whole numbers with at most so many values, most of which recur, are taken for classes."""


class PatternFeatures(_base.TransformerMixin, _base.BaseEstimator):  # type: ignore[name-defined,misc]
    """A transformer with a column of 0 and 1 for each pattern that `fit` has mined.

    With `measure` or `alpha`, the patterns are those of `mine_subgroups`, with y as the outcome.
    Otherwise they are the frequent ones, and y is not used. The other options are the miners'.

    If y has more than two classes and no `positive` is named, each is set against the rest, with an
    equal share of `alpha`, and the classes take turns to supply the `top_k`. Whole numbers are
    classes if they have at most 20 values, and twice as many rows as values.

    Args:
        kind: "itemset", "sequence", "tree" or "graph". By default it is what the type of the data
            says: lists and frames are of itemsets, and a frame is read as by `mine_subgroups`.
        max_overlap: Skip a pattern that is too like a better one, as `top` does.

    Attributes:
        patterns_: The pattern of each column.

    >>> features = PatternFeatures(min_count=2).fit([["tea", "jam"], ["tea", "jam"], ["tea"]])
    >>> features.get_feature_names_out().tolist()
    ['tea', 'jam', 'jam, tea']
    >>> features.transform([["tea", "pot"]]).toarray()
    array([[1., 0., 0.]])
    """

    def __init__(
        self,
        *,
        kind: str | None = None,
        min_support: Share | None = None,
        min_count: int | None = None,
        top_k: int | None = None,
        max_overlap: Share | None = None,
        target: str | None = None,
        min_len: int | None = None,
        max_len: int | None = None,
        containing: Any = (),
        excluding: Any = (),
        matching: Any = None,
        measure: str | None = None,
        direction: str = "higher",
        positive: Any = None,
        alpha: Share | None = None,
        embedded: bool | None = None,
        min_gap: int | None = None,
        max_gap: int | None = None,
        min_time_gap: Any = None,
        max_time_gap: Any = None,
        max_span: Any = None,
        layout: str | None = None,
        item: Any = None,
        ignore: Any = None,
        missing: Any = None,
        separator: str | None = None,
        lowercase: bool | None = None,
        bins: Any = None,
        algorithm: str = "auto",
        threads: int | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        for name, value in dict(locals()).items():
            if name != "self":
                setattr(self, name, value)

    @within_memory()
    def fit(self, X: Any, y: Any = None) -> Self:
        """Mine the patterns of X. The outcomes y go by position, as everywhere in scikit-learn."""
        asked = self.get_params(deep=False)
        options = {name: asked[name] for name in _OF_DATA if asked[name] is not None}
        noun = noun_of(X) if self.kind is None else one_of(self.kind, _KINDS, "kind")
        _validation.validate_data(self, X if is_frame(X) else None, skip_check_array=True)
        X = _rows(X, noun)
        if self.measure is not None or self.alpha is not None:
            results = self._by_outcome(X, y, noun, asked, options)
        elif self.positive is not None or self.direction != "higher":
            raise FiwaError('positive and direction are about y: pass measure="wracc", or alpha')
        else:
            results = [self._by_frequency(X, noun, asked, options)]
        # Each pattern has a column in the results' matrices, when those stand side by side.
        listed, starts = [[x for x, _ in result] for result in results], [0]
        for patterns in listed:
            starts.append(starts[-1] + len(patterns))
        numbered = (enumerate(patterns, n) for patterns, n in zip(listed, starts, strict=False))
        columns: dict[Any, int] = {}
        for column, pattern in filter(None, chain.from_iterable(zip_longest(*numbered))):
            columns.setdefault(pattern, column)
        self.patterns_ = list(columns)[: self.top_k]
        self._columns = np.array([columns[pattern] for pattern in self.patterns_], np.int64)
        self._results, self._noun = results, noun
        if not self.patterns_:
            why = why_empty(results[0]) or "none meets the options"
            warnings.warn(f"no pattern was found, so there is no feature: {why}", stacklevel=3)
        return self

    def transform(self, X: Any) -> Any:
        """A sparse matrix with a row for each transaction, and a 1 for each pattern it holds."""
        _validation.check_is_fitted(self)
        if is_frame(X) and hasattr(self, "n_features_in_"):
            _validation.validate_data(self, X, reset=False, skip_check_array=True)
        X = _rows(X, self._noun)
        matrix = _sparse.hstack([result.transform(X) for result in self._results], format="csr")
        return matrix[:, self._columns].astype(np.float64)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Each column's pattern, as text."""
        _validation.check_is_fitted(self)
        names = spell_apart(self.patterns_, lambda x: as_members(x) if type(x) is tuple else str(x))
        return np.array(names, object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = tags.input_tags.categorical = tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        tags.target_tags.required = self.measure is not None or self.alpha is not None
        return tags

    def _by_frequency(
        self, X: Any, noun: str | None, asked: dict[str, Any], options: dict[str, Any]
    ) -> Any:
        """Patterns that are unlike each other are picked from all that reach the threshold."""
        question = Question.of(asked | {"target": self.target or "all"})
        Kind.check(question)
        is_diverse = overlap(self.max_overlap) is not None
        if is_diverse and not question.has_threshold:
            raise FiwaError("max_overlap picks from the frequent patterns: pass a threshold too")
        kind, read, _ = load_cases(type(self), X, options, noun)
        if not is_diverse:
            return mine(kind, question, None, read)
        found = mine(kind, question.at(question.threshold(len(kind)), top_k=None), None, read)
        return only_top(found, self.top_k or found.count(), self.max_overlap) if found else found

    def _by_outcome(
        self, X: Any, y: Any, noun: str | None, asked: dict[str, Any], options: dict[str, Any]
    ) -> list[Any]:
        if y is None:
            raise FiwaError("measure and alpha mine by the outcome: pass y to fit")
        inquiry, y = Inquiry.of(asked | {"measure": self.measure or "wracc"}), np.asarray(y)
        classes = list(dict.fromkeys(y.ravel().tolist()))
        are_few = len(classes) <= min(_MOST_CLASSES, len(y) / 2)
        are_classes = y.dtype.kind in "OSU" or (y.dtype.kind in "iu" and are_few)
        is_several = self.positive is None and len(classes) > 2 and are_classes
        positives = sorted(classes, key=str) if is_several else [self.positive]
        if needs_class := inquiry.alpha is not None:
            inquiry = inquiry._replace(alpha=(inquiry.alpha or 0) / len(positives))
        given = partial(observe, type(self), X, y, options, noun, needs_class=needs_class)
        return [inquiry.answer(given(positive=x, is_apart=True)) for x in positives]


def _rows(X: Any, noun: str | None) -> Any:
    """The data as the miners take it. Sequences, trees and graphs may come as a frame's column."""
    if noun in (None, "itemset") or isinstance(X, Selectable) or not hasattr(X, "shape"):
        return X
    if X.shape[1:] not in ((), (1,)):
        raise FiwaError(f"a frame of {noun}s has one column: pass the column that holds them")
    return np.asarray(X, object).ravel().tolist()
