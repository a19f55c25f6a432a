import networkx as nx
import pytest
from helpers import BRIDGE, refusal

from streamcut import count_mcs, reliability, stream_mcs


def ends(network, *arguments, **options):
    estimate = reliability(network, *arguments, p=0.9, **options)
    return estimate.source, estimate.sink


def test_where_terminals_come_from():
    graph = nx.Graph(BRIDGE)
    assert ends(graph) == (1, 4)
    graph.add_edges_from([("s", 1), (4, "t")])
    assert ends(graph) == ("s", "t")
    graph.graph.update(source=2, sink=3)
    assert ends(graph) == (2, 3)
    assert ends(graph, "1") == (1, 3)


def test_a_tuple_is_one_node_and_a_list_is_several():
    grid = nx.grid_2d_graph(3, 3)
    assert count_mcs(grid, (0, 0), (2, 2)) == 30
    assert ends(grid, [(0, 0), (0, 2)], (2, 2)) == ([(0, 0), (0, 2)], (2, 2))


@pytest.mark.parametrize(
    ("network", "options", "words"),
    [
        ([("a", "b")], {}, "--source and --sink"),
        (BRIDGE, {"source": 1, "sink": 1}, "both source and sink"),
        ([("pump", "tank")], {"source": "pmup", "sink": "tank"}, "Did you mean 'pump'"),
        (BRIDGE, {"terminals": [1]}, "at least two"),
        (BRIDGE, {"terminals": [1, 2], "source": 1}, "only one of"),
        (BRIDGE, {"all_terminal": True, "directed": True}, "--undirected"),
        (BRIDGE, {"failing": "node"}, "Did you mean 'nodes'"),
        (BRIDGE, {"sort": "probability"}, "--default-p"),
        (BRIDGE, {"max_order": -1}, "--max-order"),
        (BRIDGE, {"shard": "0/3"}, "I from 1"),
        (BRIDGE, {"shard": "1/3", "sort": "order"}, "cannot be combined"),
        (BRIDGE, {"algorithm": "bat", "directed": True}, "--algorithm grow"),
        (BRIDGE, {"algorithm": "rbat", "failing": "both"}, "--algorithm grow"),
    ],
)
def test_bad_input_is_refused_at_the_call(network, options, words):
    assert words in refusal(stream_mcs, network, **options)


def test_terminals_that_are_apart_have_the_empty_cut():
    apart = [(1, 2, 0.9), (3, 4, 0.9)]
    assert [(cut.order, cut.probability) for cut in stream_mcs(apart)] == [(0, 1)]
    assert reliability(apart).reliability == 0


def test_neighbours_have_no_node_cut():
    assert list(stream_mcs(BRIDGE, 1, 2, failing="nodes")) == []
    assert reliability(BRIDGE, 1, 2, failing="nodes", node_p=0.5).reliability == 1
