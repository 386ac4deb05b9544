"""Remake fragments.png: `python docs/images/fragments.py FOLDER`, given TU Dortmund's MUTAG."""

import sys
from pathlib import Path

import fiwa

molecules = fiwa.read_graphs(sys.argv[1])
y = [molecule.class_label for molecule in molecules]
fragments = fiwa.mine_subgroups(molecules, y, alpha=0.05, max_overlap=0.6)
atoms, bonds = ["C", "N", "O", "F", "I", "Cl", "Br"], ["ar", None, "=", "≡"]
fragments.plot(names=atoms, edge_names=bonds).savefig(Path(__file__).with_suffix(".png"), dpi=90)
