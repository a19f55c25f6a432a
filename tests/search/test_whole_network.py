"""The outages that island part of a network, and the nodes that split it."""

import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from helpers import BRIDGE, refusal

from streamcut import count_mcs, reliability, stream_mcs


def splits(graph, nodes):
    return nx.number_connected_components(graph.subgraph(set(graph) - set(nodes))) > 1


def test_separators_match_brute_force():
    for seed in range(150):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(2, 7), rng.uniform(0.3, 0.9), seed)
        subsets = (set(nodes) for size in range(len(graph)) for nodes in combinations(graph, size))
        splitting = [nodes for nodes in subsets if splits(graph, nodes)]
        truth = [frozenset(nodes) for nodes in splitting if not any(other < nodes for other in splitting)]
        cuts = list(stream_mcs(graph, separators=True))
        assert Counter(frozenset(cut.nodes) for cut in cuts) == Counter(truth), seed
        assert all(cut.source_side and cut.sink_side for cut in cuts)
        for most in (1, 2):
            assert list(stream_mcs(graph, separators=True, max_order=most)) == [
                cut for cut in cuts if cut.order <= most
            ]
        assert count_mcs(graph, separators=True) == len(truth)


@pytest.mark.parametrize("seed", range(5))
def test_order_1_matches_networkx(seed):
    graph = nx.random_labeled_tree(700, seed=seed)
    graph.add_edges_from(nx.gnm_random_graph(700, 150, seed).edges)
    for options in ({"all_terminal": True}, {"all_sinks": True}):
        cuts = list(stream_mcs(graph, max_order=1, **options))
        assert Counter(frozenset(cut.edges[0]) for cut in cuts) == Counter(map(frozenset, nx.bridges(graph)))
        assert cuts == [cut for cut in stream_mcs(graph, max_order=2, **options) if cut.order == 1]
    points = [cut.nodes[0] for cut in stream_mcs(graph, separators=True, max_order=1)]
    assert sorted(points) == sorted(nx.articulation_points(graph))


def test_what_separators_cannot_do():
    assert "enum and count" in refusal(reliability, BRIDGE, separators=True, node_p=0.9)
    assert "--undirected" in refusal(stream_mcs, BRIDGE, separators=True, directed=True)
    assert "only one of" in refusal(stream_mcs, BRIDGE, 1, separators=True)
