"""Random graphs, and what networkx's matcher says of them."""

from collections import Counter
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st
from networkx.algorithms.isomorphism import MultiDiGraphMatcher

from fiwa import Graph


@st.composite
def graphs(draw, directed, most=6):
    """Half have loops and parallel edges. Few labels make for many symmetries."""
    labels, links = draw(st.sampled_from([("a", "x"), ("ab", "x"), ("aab", "xxy")]))
    nodes = draw(st.lists(st.sampled_from(labels), min_size=2, max_size=6))
    ends = [(u, v) for u in range(len(nodes)) for v in range(len(nodes)) if directed or u <= v]
    is_simple = draw(st.booleans())
    edge = st.tuples(
        st.sampled_from([(u, v) for u, v in ends if u != v or not is_simple]),
        st.sampled_from(links),
    )
    size = draw(st.integers(0, 2 * most))
    drawn = draw(st.lists(edge, min_size=size, max_size=size))
    edges = list(dict(drawn).items() if is_simple else dict.fromkeys(drawn))[:most]
    return Graph(nodes, [(*pair, label) for pair, label in edges], directed=directed)


def datasets(most=6):
    return st.booleans().flatmap(lambda way: st.lists(graphs(way, most), min_size=1, max_size=4))


def network(graph):
    """With an undirected edge as two arcs. It shares no code with `to_networkx`."""
    made = nx.MultiDiGraph()
    made.add_nodes_from((node, {"label": label}) for node, label in enumerate(graph.nodes))
    for u, v, label in graph.edges:
        made.add_edge(u, v, key=label)
        if not graph.directed:
            made.add_edge(v, u, key=label)
    made.graph["edges"] = Counter((graph.nodes[u], a, graph.nodes[v]) for u, v, a in made.edges)
    return made


def holds(large, small):
    """Whether one network has a subgraph, induced or not, that is isomorphic to another."""
    if not small.graph["edges"] <= large.graph["edges"]:
        return False
    matcher = MultiDiGraphMatcher(large, small, dict.__eq__, lambda x, y: x.keys() >= y.keys())
    return matcher.subgraph_is_monomorphic()


def isomorphic(x, y):
    return (len(x), x.graph) == (len(y), y.graph) and holds(x, y)


def subgraphs(data):
    """(graph, network, the numbers of its holders) for each connected subgraph, once."""
    found = []
    for number, graph in enumerate(data):
        for size in range(1, len(graph) + 1):
            for edges in combinations(graph.edges, size):
                used = sorted({node for edge in edges for node in edge[:2]})
                among = [(used.index(u), used.index(v), label) for u, v, label in edges]
                part = Graph([graph.nodes[n] for n in used], among, directed=graph.directed)
                if nx.is_weakly_connected(net := network(part)):
                    same = (e for e in found if len(e[0]) == size and isomorphic(e[1], net))
                    if (entry := next(same, None)) is None:
                        found.append(entry := (part, net, set()))
                    entry[2].add(number)
    return found


def answers(data, min_count):
    """For each target, its (graph, count) pairs."""
    frequent = [(g, net, len(held)) for g, net, held in subgraphs(data) if len(held) >= min_count]
    found = {target: [] for target in ("all", "closed", "maximal", "generators")}
    for graph, net, count in frequent:
        above = [n for g, other, n in frequent if len(g) > len(graph) and holds(other, net)]
        below = (
            len(g) < len(graph) and holds(net, other) for g, other, n in frequent if n == count
        )
        is_generator = count < len(data) and not any(below)
        for target, is_in in zip(
            found, (True, count not in above, not above, is_generator), strict=True
        ):
            found[target] += [(graph, count)] * is_in
    return found
