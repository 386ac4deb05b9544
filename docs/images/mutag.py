"""Remake mutag.png: `python docs/images/mutag.py FOLDER`, given TU Dortmund's MUTAG."""

import sys
from pathlib import Path

from pygraphviz import AGraph

import fiwa

ATOMS, BONDS = ["C", "N", "O", "F", "I", "Cl", "Br"], ["aromatic", "single", "double", "triple"]
"""What the numbers in MUTAG stand for."""

mutag = fiwa.read_graphs(sys.argv[1])
sides = [(1, 0) if graph.class_label == 1 else (0, 1) for graph in mutag]
mutagens, others = map(sum, zip(*sides, strict=True))
pairs = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.COUNTING)
found = fiwa.mine_graphs(mutag, min_count=19, target="closed", semiring=pairs, weights=sides)
ranked = found.top(found.count(), key=lambda n: n[0] / mutagens - n[1] / others)

picture = AGraph(rankdir="LR", fontname="Helvetica", ranksep=0.1, dpi=90)
picture.node_attr.update(fontname="Helvetica", shape="box", style="rounded", width=0.4, height=0.3)
picture.edge_attr.update(fontname="Helvetica", fontsize=10, color="gray60")
for row, (graph, (m, n)) in enumerate([ranked[-1], ranked[0]]):
    title = f"In {m} of {mutagens} mutagens, and {n} of {others} others"
    panel = picture.add_subgraph(name=f"cluster{row}", label=title, labeljust="l", penwidth=0)
    for node, label in enumerate(graph.nodes):
        panel.add_node(f"{row}.{node}", label=ATOMS[label])
    for u, v, label in graph.edges:
        panel.add_edge(f"{row}.{u}", f"{row}.{v}", label=BONDS[label])
picture.draw(Path(__file__).with_suffix(".png"), prog="dot")
