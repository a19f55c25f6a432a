"""YAML, the graph tools' formats and the field's own."""

import json

import networkx as nx
import pytest
from helpers import EXAMPLES, arcs_of, close, refusal

from streamcut import count_mcs, read_network, reliability

TWINS = """graph [
  node [ id 0 label "Port" ] node [ id 1 label "Hub" ] node [ id 2 label "Hub" ]
  node [ id 3 label "K&#246;ln" ]
  edge [ source 0 target 1 ] edge [ source 0 target 1 ]
  edge [ source 1 target 2 ] edge [ source 2 target 3 ]
]"""


def test_yaml(file):
    text = """
    source: no
    target: 007
    p: 0.5
    nodes: {1e3: {p: 0.25}}
    edges:
      - [no, 1e3]
      - {name: bypass, from: 1e3, to: 007, q: 1e-20, directed: true}
    """
    network = read_network(file(text, "net.yml"))
    assert arcs_of(network) == [("no", "1e3", 0.5), ("1e3", "007", 1)]
    assert [(arc.name, arc.q, arc.directed) for arc in network.arcs] == [
        ("a1", 0.5, False),
        ("bypass", 1e-20, True),
    ]
    assert reliability(network).reliability == 0.125


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("net.yaml", "sorce: a\narcs: [[a, b]]", ["line 1", "Did you mean 'source'"]),
        ("net.yaml", "p: 0.9\narcs: [[a, b]]\np: 0.8", ["line 3", "line 1"]),
        ("net.yaml", "arcs:\n- {name: x, from: a, to: b}\n- {name: x, from: b, to: c}", ["line 3", "line 2"]),
        ("net.yaml", "arcs:\n- [a, b]\n- [b, c, 2]", ["line 3", "from 0 to 1"]),
        ("net.yaml", "arcs:\n- [a, b\n", ["not valid YAML"]),
        ("net.gml", "graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ]\n]", ["line 3", "not declared"]),
        ("net.graphml", "<graphml>\n<graph>\n<node/></graph></graphml>", ["line 3", "needs its id"]),
        ("net.json", '{"nodes": [],\n"links": [\n{"source": 1}]}', ["line 3", "both ends"]),
        ("net.max", "p max 2 2\na 1 2 5\n", ["line 1", "2 arcs"]),
        ("net.relnet", "p g\ne 1 2 7\n", ["line 2", "from 0 to 1"]),
    ],
)
def test_an_error_names_the_place(name, text, words, file):
    message = refusal(read_network, file(text, name))
    assert all(word in message for word in [name, *words]), message


def test_gml_keeps_parallel_edges_and_twins_apart(file):
    path = file(TWINS, "net.gml")
    assert (
        count_mcs(path, "Port", "Köln", by_order=True)
        == count_mcs(path, 0, "3", by_order=True)
        == {1: 2, 2: 1}
    )
    assert "ids: 1, 2" in refusal(count_mcs, path, "Hub", 3)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("form", ["gml", "graphml", "links", "edges"])
def test_what_networkx_writes(kind, form, tmp_path):
    graph = kind([("s", "mid", {"p": 0.9}), ("s", "mid", {"p": 0.5}), ("mid", "t", {"q": 0.25})])
    graph.nodes["mid"]["p"] = 0.8
    path = tmp_path / "net"
    if form in ("links", "edges"):
        path.write_text(json.dumps(nx.node_link_data(graph, edges=form)))
    else:
        getattr(nx, f"write_{form}")(graph, path)
    assert close(reliability(path).reliability, 0.6 * (0.95 if graph.is_multigraph() else 0.5))
    assert read_network(path).directed == graph.is_directed()


def test_a_graphml_default_is_used():
    assert [arc.p for arc in read_network(EXAMPLES / "bridge.graphml").arcs] == [0.9] * 5


def test_epanet(file):
    network = read_network(EXAMPLES / "bridge.inp")
    assert {arc.name: arc.directed for arc in network.arcs} == dict(
        PU1=True, P1=True, P2=False, P3=False, V1=False
    )
    assert "left out: P4" in " ".join(network.notes)
    more = "[STATUS]\nP2 Closed\n[CONTROLS]\nLINK P4 OPEN AT TIME 3\n[END]"
    changed = read_network(file((EXAMPLES / "bridge.inp").read_text().replace("[END]", more)))
    assert [arc.name for arc in changed.arcs] == ["PU1", "P1", "P3", "P4", "V1"]


def test_matpower_is_parsed_and_never_run(file):
    assert [arc.name for arc in read_network(EXAMPLES / "bridge.m").arcs] == ["a1", "a2", "a3", "a4", "a5"]
    edited = file((EXAMPLES / "bridge.m").read_text() + "mpc.branch(2, BR_STATUS) = 0;\n")
    assert "code is not run" in refusal(read_network, edited)


def test_capacities_are_not_probabilities():
    assert "--p" in refusal(reliability, EXAMPLES / "bridge.dimacs")


def test_relnet_may_have_many_terminals(file):
    assert reliability(file("p g\nT 1 2 3\ne 1 2 0.5\ne 2 3 0.5\ne 3 4 0.5\n")).reliability == 0.25
