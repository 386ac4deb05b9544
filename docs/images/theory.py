"""Remake the pictures of theory.md: `python docs/images/theory.py`. It needs the draw extra."""

from pathlib import Path

from pygraphviz import AGraph

import fiwa

D, MIN_COUNT = fiwa.Dataset.from_words("abc ab ac b"), 2
S = fiwa.subsequence_polynomial(D)
LIT, PALE = "#ffd666", "#ffffff"


def graph(**layout):
    picture = AGraph(directed=True, fontname="Helvetica", ranksep=0.35, **layout)
    picture.node_attr.update(fontname="Helvetica", shape="box", style="rounded,filled")
    picture.node_attr.update(fillcolor=PALE, height=0.4, width=0.6)
    picture.edge_attr.update(fontname="Helvetica", arrowsize=0.7)
    return picture


def name(word):
    return "".join(word) or "ε"


def lattice():
    """The terms of S, each below its subsets."""
    picture = graph()
    for word, count in S:
        colour = LIT if count >= MIN_COUNT else PALE
        picture.add_node(name(word), label=f"{name(word)}: {count}", fillcolor=colour)
        for item in word:
            picture.add_edge(name(a for a in word if a != item), name(word), dir="none")
    return picture


def derivatives():
    """The left derivatives of S. Equal ones are one state."""
    picture = graph(rankdir="LR")
    for word, _ in S:
        state = S.left_quotient(word)
        picture.add_node(str(state), label=str(state) if word else "S")
        if word:
            picture.add_edge(str(S.left_quotient(word[:-1])), str(state), label=f" {word[-1]} ")
    return picture


def prefix_tree():
    """The PWA, with the nodes that c reaches."""
    picture = graph(rankdir="LR")
    for word, count in fiwa.prefixial_polynomial(D):
        colour = LIT if word[-1:] == ("c",) else PALE
        picture.add_node(name(word), label=f"{name(word)}: {count}", fillcolor=colour)
        if word:
            picture.add_edge(name(word[:-1]), name(word), label=f" {word[-1]} ")
    return picture


def searches():
    """The candidates of each algorithm, numbered as it tries them."""
    picture = graph(nodesep=0.12)
    for title in ("Apriori", "Eclat", "FP-Growth"):
        panel = picture.add_subgraph(name=f"cluster {title}", label=title, color="gray")
        panel.add_node(f"{title} ε", label="ε", fillcolor=LIT)
        for number, step in enumerate(fiwa.explain(D, min_count=MIN_COUNT, algorithm=title), 1):
            node, is_pruned = f"{title} {name(step.word)}", step.outcome == "pruned"
            label = f"{number}. {name(step.word)}" + r"\npruned" * is_pruned
            panel.add_node(node, label=label, fillcolor=LIT if step.outcome == "frequent" else PALE)
            parent = step.word[1:] if title == "FP-Growth" else step.word[:-1]
            panel.add_edge(f"{title} {name(parent)}", node, style="dashed" if is_pruned else "")
    return picture


for draw in (lattice, derivatives, prefix_tree, searches):
    draw().draw(Path(__file__).with_name(f"{draw.__name__}.svg"), prog="dot")
