"""What each target adds to the search. No other kernel asks which target is being mined."""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from typing import NamedTuple

from fiwa_runtime.jit import external
from mining.engines.sets.targets.generators import admit, follow
from mining.engines.sets.targets.maximal import extends, keep_columns, look_ahead
from mining.engines.sets.workspace import Frame, Job, Workspace


class Target(NamedTuple):
    """A kernel reads each field through the function of its name, which is a constant there."""

    keeps_excluded: bool = False
    """Rows keep their excluded letters, and one that is in all of them ends the branch. An answer
    must hold its perfect letters."""
    only_leaves: bool = False
    """A word with a frequent extension, even by an excluded letter, is no answer: see `maximal`."""
    only_minimal: bool = False
    """A word is dropped if a subset has the same support: see `generators`."""


TARGETS = {
    "all": Target(),
    "closed": Target(keeps_excluded=True),
    "maximal": Target(keeps_excluded=True, only_leaves=True),
    "generators": Target(only_minimal=True),
}


@external
def keeps_excluded() -> bool: ...


@external
def only_leaves() -> bool: ...


@external
def only_minimal() -> bool: ...


def depends_on_rows_alone() -> bool:
    """Whether all that lies below a word is settled by its derivative, whatever the word."""
    return not (keeps_excluded() or only_minimal())


def keeps_perfect() -> bool:
    """Whether an answer can hold a letter that is in all the rows of the rest."""
    return not only_minimal()


def has_own_term(frame: Frame) -> bool:
    """Whether the word of a frame that is being closed is an answer."""
    return not (only_leaves() and frame.end > frame.first)


def on_descent(w: Workspace, frame: Frame, letter: int) -> None:
    """The search is about to take the derivative by a letter."""
    if only_minimal():
        follow(w, frame.depth, letter)


def admits(w: Workspace, letter: int, support: int) -> bool:
    """Whether to branch on an extension that is frequent and not perfect."""
    return not only_minimal() or admit(w, letter, support)


def on_first_masks(w: Workspace, frame: Frame) -> None:
    """A frame's rows have become masks, and are not merged yet."""
    frame.masked_since = frame.depth
    if only_leaves():
        keep_columns(w, frame)


def before_branching(job: Job, w: Workspace, frame: Frame) -> None:
    """A frame is ready. Its `next` may be moved past arcs that can hold no answer."""
    if only_leaves():
        look_ahead(job, w, frame)


def keeps_leaf(job: Job, w: Workspace, frame: Frame) -> bool:
    """Whether a word with nothing to branch on can be an answer."""
    return not (only_leaves() and extends(job, w, frame))
