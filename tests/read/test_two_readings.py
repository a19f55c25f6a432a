"""Files that can be read in two ways, and advice that must do what it says."""

import re
import shlex
import warnings

import networkx as nx
import pandapower
import pytest
from helpers import ROOT, refusal, run
from pandapower.protection.protection_devices.fuse import Fuse

from streamcut import StreamcutWarning, outages, read_network, reliability, services, simulate, supply

FAULTS = ROOT / "tests" / "data" / "faults"
RATES = {"rate": 1, "repair": 4}


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("pcv-shut.inp", {"source": "R", "sink": "J2", "p": 0.9}, 0.81),
        ("ofds-spans.geojson", {"source": "a", "sink": "c", "p": 0.9}, 0.81),
        ("bridge-p.matrix", {"all_terminal": True}, 0.95822),
        ("inf-matrix.txt", {"source": 1, "sink": 4, "p": 0.9}, 0.9729),
        ("tuples.txt", {"all_terminal": True, "p": 0.9}, 0.97686),
        ("tabs-and-spaces.txt", {}, 0.9801),
        ("one-count.txt", {}, 0.981),
    ],
)
def test_the_only_sound_reading(name, options, right):
    assert reliability(FAULTS / name, **options).reliability == pytest.approx(right)


def test_fields_that_bear_on_supply():
    assert simulate(FAULTS / "tank-no-width.inp", rate=1, repair=10).saidi.mean < 0.03
    assert services(FAULTS / "hops.sndlib", p=0.9).services[0].unreliability == pytest.approx(0.1)
    assert services(FAULTS / "hops.sndlib", p=0.9, max_hops=2).services[0].unreliability < 0.02
    assert supply(FAULTS / "slack-pmax0.m", **RATES).nodes[0].unreliability < 1e-6
    row, _ = outages(FAULTS / "pgm-rating.json", ratings=True, **RATES)
    assert row.lost_load == pytest.approx(3e6 - 3**0.5 * 1e6)


def test_each_of_pandapowers_tables_keeps_its_ratings_and_its_fuses(tmp_path):
    net = pandapower.create_empty_network()
    high, near, far = (pandapower.create_bus(net, volts) for volts in (20, 0.4, 0.4))
    pandapower.create_ext_grid(net, high, max_p_mw=9)
    pandapower.create_transformer(net, high, near, "0.4 MVA 20/0.4 kV")
    line = pandapower.create_line(net, near, far, 0.1, "NAYY 4x50 SE", capacity=0.25)
    pandapower.create_dcline(net, near, far, 0.1, 0, 0, 1, 1, max_p_mw=0.125)
    pandapower.create_load(net, far, 0.2)
    pandapower.create_sgen(net, far, 0.2)
    Fuse(net, pandapower.create_switch(net, near, line, "l"), fuse_type="Siemens NH-2-630")
    pandapower.to_json(net, str(tmp_path / "net.json"))
    pandapower.to_excel(net, str(tmp_path / "net.xlsx"))
    for model in (net, tmp_path / "net.json", tmp_path / "net.xlsx"):
        network = read_network(model, own_devices=True)
        assert [float(data["capacity"]) for data in network.arc_data.values()] == [0.25, 0.4, 0.125]
        assert [device.kind for device in network.devices] == ["fuse"]
    with pytest.warns(StreamcutWarning) as caught:
        outages(net, ratings=True, **RATES)
    assert "feed nothing here" in str(caught[0].message) and "ext_grid.max_p_mw" in str(caught[1].message)


@pytest.mark.parametrize("seed", range(6))
def test_a_graph_as_programs_print_it(file, seed):
    graph = nx.connected_watts_strogatz_graph(7, 4, 0.5, seed=seed)
    distances = nx.to_numpy_array(graph, nonedge=float("inf")) * 2.5
    texts = {
        str(list(graph.edges)): 0,
        "\n".join(f"('{u}', '{v}')," for u, v in graph.edges): 0,
        "\n".join(nx.generate_adjlist(graph)): 0,
        "\n".join(f"{node}: {', '.join(map(str, graph[node]))}" for node in graph): 0,
        "\n".join(" ".join(map(str, (node, *graph[node]))) for node in graph): 0,
        "\n".join(" ".join(map(str, row)) for row in distances): 1,
    }
    for text, first in texts.items():
        arcs = read_network(file(text, "graph.txt")).arcs
        assert sorted(sorted(end - first for end in arc.edge) for arc in arcs) == sorted(
            map(sorted, graph.edges)
        )


def test_a_table_is_joined_on_the_column_that_matches(file):
    result = supply(FAULTS / "chain.csv", 1, node_data=FAULTS / "substation-first.csv")
    assert result.saifi == pytest.approx(2.966, abs=1e-3)
    rivals = file("Substation,Node,Customers\n2,3,10\n3,4,980\n", "rivals.csv")
    with pytest.warns(StreamcutWarning, match="joined on 'Substation', though 'Node' names nodes too"):
        supply(FAULTS / "chain.csv", 1, node_data=rivals)
    with pytest.warns(StreamcutWarning, match="'also' holds the names of nodes"):
        read_network(file("from,to,also\nA,B,C\nB,C,\nC,D,A\n", "also.csv"))


def test_whole_numbers_along_a_matrix_are_warned_of(file):
    for text, nodes in (("0 5 3\n5 0 2\n3 2 0\n", (1, 2, 3)), ("0 4 7\n4 0 1\n7 1 0\n", (4, 7))):
        with pytest.warns(StreamcutWarning, match="which is a guess"):
            assert read_network(file(text, "square.matrix")).nodes == nodes
    with warnings.catch_warnings(action="error"):
        assert read_network(file("node 5 3\n5 0 2\n3 2 0\n", "named.matrix")).nodes == (5, 3)


@pytest.mark.parametrize(
    ("command", "advised", "then"),
    [
        ("supply chain.csv -s 1 --node-data users.csv", "--column customers", "2.96"),
        ("reliability open-closed.csv --p 0.9", "--column in_service", "0.81"),
        ("reliability failure.csv", "--column q", "0.995006"),
        ("reliability failure.csv --repair 876", "--column rate", "0.9995"),
        ("info capacity-u.csv", "--column capacity", "u: capacity"),
        ("info either.txt", "--input-format adjlist", "Arcs +5"),
        ("info either.txt", "--input-format edgelist", "Arcs +3"),
    ],
)
def test_advice_does_what_it_says(command, advised, then, monkeypatch):
    monkeypatch.chdir(FAULTS)
    first = run(*command.split(), status=None)
    (advice,) = set(re.findall(rf"{advised}(?:=\w+)?", " ".join((first.stderr + first.stdout).split())))
    assert re.search(then, run(*command.split(), *shlex.split(advice)).stdout)


def test_a_triangle_is_no_matrix_and_a_stray_bracket_is_warned_of(file):
    for text in ("1 2\n1 3\n2 3\n", "(1, 2)\n(1, 3)\n(2, 3)\n"):
        assert [arc.edge for arc in read_network(file(text, "three.txt")).arcs] == [(1, 2), (1, 3), (2, 3)]
    with pytest.warns(StreamcutWarning, match=r"the bracket of '\(1'"):
        read_network(file("(1;2)\n(1;3)\n", "brackets.txt"))


def test_lists_of_cuts_as_spreadsheets_and_programs_save_them(file):
    def chance(text):
        return reliability(cuts=file(text, "cuts.txt"), p=0.9).unreliability

    assert chance("sep=,\na,b\n") == chance('[\n{"arcs":\n["a", "b"]}]') == pytest.approx(0.01)
    with pytest.warns(StreamcutWarning, match="If it is a title"):
        chance("Cuts of March\na,b\n")
    assert "line 2: this row names no member" in refusal(chance, "order,arcs\n-,\n2,a;b\n")
