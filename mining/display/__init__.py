"""How results and datasets are shown: as text, in a notebook, and as plots."""
