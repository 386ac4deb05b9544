"""What each target adds to the search. No other module asks which target is being mined.

|            | Rows keep the excluded letters | Perfect letters | Also                             |
|------------|--------------------------------|-----------------|----------------------------------|
| all        | no                             | a factor 1 + p  | `sharing`, `subsets`             |
| closed     | yes: one in every row prunes   | a factor p      |                                  |
| maximal    | yes                            | a factor p      | `maximal`; only leaves are terms |
| generators | no                             | dropped         | `generators`                     |
"""

from __future__ import annotations

from mining.itemsets.engine.generators import admit, follow
from mining.itemsets.engine.maximal import extends, keep_columns, look_ahead
from mining.itemsets.engine.workspace import Arc, Frame, Job, Workspace

ALL, CLOSED, MAXIMAL, GENERATORS = range(4)

NUMBERS = {"all": ALL, "closed": CLOSED, "maximal": MAXIMAL, "generators": GENERATORS}


def keeps_excluded(target: int) -> bool:
    """Whether excluded letters matter: they can make an itemset not closed, or not maximal."""
    return target in (CLOSED, MAXIMAL)


def depends_on_rows_alone(target: int) -> bool:
    """Whether all that lies below a word is settled by its derivative, whatever the word."""
    return target == ALL


def keeps_perfect(target: int) -> bool:
    """Whether an answer can hold a letter that is in all the rows of the rest."""
    return target != GENERATORS


def needs_subsets_first(target: int) -> bool:
    """Whether one thread must take all the tasks, from the least letter up."""
    return target == GENERATORS


def own_count(target: int, count: int, branches: int) -> int:
    """The count of a word's own term, or 0 if it has none."""
    return 0 if target == MAXIMAL and branches else count


def on_descent(job: Job, w: Workspace, arc: Arc) -> None:
    """The search is about to take the derivative by an arc."""
    if job.target == GENERATORS:
        follow(w, w.cursor[0].depth + 1, arc.letter)


def admits(job: Job, w: Workspace, arc: Arc) -> bool:
    """Whether to branch on an extension that is frequent and not perfect."""
    return job.target != GENERATORS or admit(w, arc.letter, arc.support)


def on_first_masks(job: Job, w: Workspace, frame: Frame) -> None:
    """A frame's rows have become masks, and are not merged yet."""
    if job.target == MAXIMAL:
        keep_columns(w, frame)


def before_branching(job: Job, w: Workspace, frame: Frame) -> None:
    """A frame is ready. Its `next` may be moved past arcs that can hold no answer."""
    if job.target == MAXIMAL:
        look_ahead(job, w, frame)


def keeps_leaf(job: Job, w: Workspace, frame: Frame) -> bool:
    """Whether a word with nothing to branch on is an answer."""
    return job.target != MAXIMAL or not extends(job, w, frame, w.cursor[0].depth + 1)
