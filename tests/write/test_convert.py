import random

import networkx as nx
import pytest
from helpers import EXAMPLES, HOSTILE, refusal, rounds
from oracle import EXTREMES, any_model

from streamcut import Arc, Network, read_network
from streamcut.api.problem import load_problem
from streamcut.write.convert import convert
from streamcut.write.posed import as_posed

WHOLE = [".yaml", ".json", ".graphml", ".json.gz"]
TABLES = [".edgelist", ".csv", ".tsv"]
NAMES = [*HOSTILE, "007", "no", "null", "1e3", "#4", "rack #4", 'say "x"', "a,b;c", "'=x", "from", "to",
         "Köln", "{x}", "50 %", "a: b", "- x", "@x", -3, 0, 12, "NA", "x|y", "~"]  # fmt: skip


@pytest.mark.parametrize("ending", WHOLE)
def test_a_round_trip_keeps_everything(ending, tmp_path):
    path = str(tmp_path / f"net{ending}")
    for model in (any_model(seed, EXTREMES) for seed in range(60)):
        network = as_posed(load_problem(model.network, **model.options | {"failing": None}))
        assert convert(network, path) == []
        assert read_network(path) == network


@pytest.mark.parametrize("ending", WHOLE + TABLES)
def test_a_round_trip_keeps_odd_names_and_tiny_chances(ending, tmp_path):
    path = str(tmp_path / f"net{ending}")
    for rng in map(random.Random, range(rounds(150))):
        nodes, names = rng.sample(NAMES, 4), rng.sample(NAMES, 3)
        chances = [rng.choice([(None, None), (0.9, 0.1), (1.0, 1e-20)]) for _ in names]
        arcs = [Arc(str(names[at]), *nodes[at : at + 2], *chances[at], rng.random() < 0.5) for at in range(3)]
        network = Network(arcs, sources=(nodes[0],), sinks=(nodes[2], nodes[3]))
        assert convert(network, path) == ["the arcs' rates, lengths or other data"] * bool(network.arc_data)
        assert read_network(path) == network


def test_a_figure_keeps_numbered_networks(tmp_path):
    path = str(tmp_path / "net.figure")
    for network in map(read_network, ["bench:fig1", "bench:row20", EXAMPLES / "bridge.dimacs"]):
        assert convert(network, path) == ["the arcs' rates, lengths or other data"] * bool(network.arc_data)
        assert read_network(path) == network


def test_it_says_what_a_format_cannot_hold(tmp_path):
    network = as_posed(load_problem(EXAMPLES / "bridge.inp", node_p=0.9))
    assert convert(network, str(tmp_path / "net.figure")) == [
        "the nodes' names",
        "which arcs are one-way (directed)",
        "the nodes' probabilities",
        "the arcs' rates, lengths or other data",
        "the nodes' loads, supplies or other data",
    ]
    assert convert(network, str(tmp_path / "net.csv")) == [
        "the nodes' probabilities",
        "the nodes' loads, supplies or other data",
    ]
    assert ".graphml" in refusal(convert, network, str(tmp_path / "net.gml"))


def test_networkx_reads_what_is_written(tmp_path):
    convert(read_network("bench:fig1"), str(tmp_path / "net.graphml"))
    graph = nx.read_graphml(tmp_path / "net.graphml")
    assert (graph.number_of_edges(), graph.edges["1", "2"]["p"]) == (12, 0.96)
