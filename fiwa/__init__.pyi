# ruff: noqa: F403
from automata.api import *
from fiwa.api import mine as mine
from fiwa.api import realize as realize
from fiwa.cluster.api import mine_to_parquet as mine_to_parquet
from fiwa.comparison.experiment import compare as compare
from fiwa.comparison.report import Comparison as Comparison
from fiwa.comparison.runs import Run as Run
from fiwa.index.index import Index as Index
from fiwa.readers.dispatch import read as read
from fiwa.readers.events.sequences import read_sequences as read_sequences
from fiwa.readers.reading import ReadingWarning as ReadingWarning
from fiwa.readers.text.trees import read_trees as read_trees
from fiwa.readers.text.weighted import read_uncertain as read_uncertain
from fiwa.readers.text.weighted import read_utility as read_utility
from fiwa.sequences import mine_sequences as mine_sequences
from fiwa.sequences import realize_sequences as realize_sequences
from fiwa.teaching.explanation import Explanation as Explanation
from fiwa.teaching.explanation import explain as explain
from fiwa.trees import mine_trees as mine_trees
from fiwa.verification.report import Verification as Verification
from fiwa.verification.report import verify as verify
from fiwa.verification.statement import Finding as Finding
from fiwa.weighted import mine_contrast as mine_contrast
from fiwa.weighted import mine_uncertain as mine_uncertain
from fiwa.weighted import mine_utility as mine_utility
from fiwa.weighted import mine_weighted as mine_weighted
from mining import *
from semiring import *
from series import *

__version__: str
