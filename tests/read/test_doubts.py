"""A reader may stay quiet about something only if it can tell that the thing cannot change the answer."""

import json
import warnings
import zipfile
from importlib.resources import files

import geopandas
import networkx as nx
import openpyxl
import pandapower
import pandas as pd
import pytest
import wntr
from helpers import EXAMPLES, FAULTS, close, refusal, run
from power_grid_model import initialize_array
from power_grid_model.utils import json_serialize

from streamcut import StreamcutWarning, count_mcs, improve, read_network, reliability, segments, supply

RING = [("s", "a"), ("a", "t"), ("t", "b"), ("b", "s")]


def doubts(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*arguments, **options)
    return "\n".join(str(one.message) for one in caught if one.category is StreamcutWarning)


def with_column(heading, cells, file):
    """The same table as text, as a frame and as a graph."""
    rows = [(u, v, cell) for (u, v), cell in zip(RING, cells.split(","), strict=True)]
    yield file(f"from,to,{heading}\n" + "".join(f"{u},{v},{cell}\n" for u, v, cell in rows), "net.csv")
    yield pd.DataFrame(rows, columns=["from", "to", heading])
    yield nx.Graph([(u, v, {heading: cell} if cell else {}) for u, v, cell in rows])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("gekoppeld", "ja,ja,nee,ja"),
        ("N.O.", ",,x,"),
        ("flag", "0,0,0,1"),
        ("Lifecycle", "Built,Built,Abandoned,Built"),
        ("Zustand", "B,B,K,B"),
        ("käytössä", "kyllä,kyllä,ei,kyllä"),
        ("Equipment", "line,line,breaker,fuse"),
        ("k7", "0.999,0.99,0.995,0.999"),
        ("Ausfälle", "0.3,0.2,1.5,0.2"),
        ("k8", "0.001,0.002,1e-4,0.001"),
    ],
)
def test_a_column_is_judged_by_its_values(heading, cells, file):
    for network in with_column(heading, cells, file):
        assert f"columns={{'ignore': '{heading}'}}" in doubts(read_network, network)
        assert len(read_network(network, columns={"ignore": heading}, strict=True).arcs) == 4


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Werkstoff", "PVC,PVC,PE,PVC"),
        ("diameter", "0.01,0.02,0.01,0.015"),
        ("Baujahr", "1970,1970,2001,1970"),
        ("owner", "City,City,Private,City"),
        ("checked", "yes,yes,yes,yes"),
        ("x_pu", "0.001,0.01,0.002,0.004"),
    ],
)
def test_what_describes_a_pipe_is_no_doubt(heading, cells, file):
    assert not any(doubts(read_network, network) for network in with_column(heading, cells, file))


def test_column_says_what_a_heading_means(file):
    path = file(
        "Strang;Von;Nach;Länge (m);Fehler (1/km/a);aktiv\nA;s;t;500;0,2;ja\nB;s;t;500;0,2;nein\n", "net.csv"
    )
    nodes = file("Kunden;Knoten\n7;t\n", "nodes.csv")
    columns = {"from": "von", "to": "Nach", "name": "Strang", "length": "Länge (m)", "in_service": "aktiv"}
    columns |= {"rate": "Fehler (1/km/a)", "customers": ["Kunden"], "node": "Knoten"}
    (row,) = supply(path, "s", node_data=nodes, columns=columns, repair=1, strict=True).nodes
    assert close(row.frequency, 0.1, 4) and row.customers == 7
    assert "heads no column" in refusal(
        read_network, path, columns={"from": "Von", "to": "Nach", "p": "none"}
    )
    assert "Did you mean 'length'" in refusal(read_network, path, columns={"lenght": "x"})
    assert "unit of" in refusal(
        read_network, file("from,to,L (Ellen)\n1,2,3\n"), columns={"length": "L (Ellen)"}
    )
    assert "from=Upstream" in run("info", path, "--column", "Von", status=2).stderr


def test_column_reaches_the_candidates(file):
    works = file("Leitung,p,Kosten\na1,0.99,3\n", "works.csv")
    chosen = improve(RING, p=0.9, candidates=works, budget=3, columns={"arc": "Leitung", "cost": "Kosten"})
    assert chosen.cost == 3
    assert "heads no column" in refusal(improve, RING, p=0.9, candidates=[], columns={"cost": "Kosten"})


@pytest.mark.parametrize(
    ("name", "options", "right", "words"),
    [
        ("ends-status.csv", dict(source=1, sink=3), 0.81, ""),
        (
            "switch-open.csv",
            dict(source=0, sink=2, columns={"out_of_service": "open", "ignore": "kind"}),
            0.81,
            "",
        ),
        ("switch-open.csv", dict(source=0, sink=2), 0.981, "'open' marks 1 of 3 rows"),
        ("two-sheets.xlsx", dict(all_terminal=True), 0.6561, "and not 'Ties'"),
        ("arrows.txt", dict(source="S", sink="T"), 0.6561, ""),
        ("numbered.txt", dict(all_terminal=True), None, "may number the rows"),
        ("numbered.txt", dict(all_terminal=True, columns={"from": 2, "to": 3}), 0.97686, ""),
        ("keys.txt", dict(all_terminal=True), None, "'type:', 'prob:' looks like syntax"),
        ("dss-phases.csv", dict(source="sub", sink="n3.2"), None, "phases of a bus"),
        ("dss-rates.csv", dict(source="sub", sink="n3"), None, "'pctperm' holds"),
        ("switch-table.m", dict(source=1, sink=4), None, "'switch' joins nodes"),
        ("start-end-years.geojson", dict(all_terminal=True), 0.81, "disagree with the drawing"),
        ("duplicate-line.geojson", dict(source="n1", sink="n3"), None, "without='a3'"),
        ("duplicate-line.geojson", dict(source="n1", sink="n3", without="a3"), 0.81, ""),
        ("source-column.geojson", dict(all_terminal=True), 0.81, ""),
        *(
            (f"{one}.inp", dict(source="R", sink="J2"), 0.81, "")
            for one in ("disabled-rule", "fcv-zero", "closed-at-time-0")
        ),
    ],
)
def test_a_fault_is_read_rightly_or_warned_of(name, options, right, words):
    estimate = reliability(FAULTS / name, p=0.9, **options)
    warned = "".join(note for note in estimate.notes if note.is_warning)
    assert words in warned and bool(words) == bool(warned)
    assert right is None or close(estimate.reliability, right)


def test_arrows_say_which_way(file):
    arcs = read_network(file("a -> b 0.9\nb -- c 0.8\nc <- d 0.7\n")).arcs
    assert [(arc.u, arc.v, arc.directed, arc.p) for arc in arcs] == [
        ("a", "b", True, 0.9),
        ("b", "c", False, 0.8),
        ("d", "c", True, 0.7),
    ]


def test_ends_without_known_headings_are_found_by_their_values(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Strang", "Anfang", "Ende"], *([f"m{at}", u, v] for at, (u, v) in enumerate(RING))):
        book.active.append(row)
    ties = book.create_sheet("Kupplungen")
    for row in (["Nr", "Hier", "Dort"], ["k1", "a", "b"]):
        ties.append(row)
    book.save(tmp_path / "net.xlsx")
    said = doubts(read_network, tmp_path / "net.xlsx")
    assert "'Anfang', 'Ende' as the arcs' ends" in said and "'Kupplungen' joins nodes" in said


def test_a_list_of_a_document_that_joins_nodes(file):
    document = {
        "nodes": [{"id": 1}, {"id": 2}],
        "links": [{"source": 1, "target": 2}],
        "ties": [{"a": 2, "b": 1}],
    }
    assert "'ties' joins nodes" in doubts(read_network, file(json.dumps(document), "net.json"))


def test_a_forced_outage_rate_is_a_probability():
    assert close(reliability(FAULTS / "forced-outage.csv", "a", "b").unreliability, 0.02)


def test_kinds_of_device_under_another_heading():
    options = dict(node_data=FAULTS / "nodes.csv", devices=FAULTS / "no-kind.csv", switching=1)
    assert "'Equipment' holds kinds of device" in doubts(supply, FAULTS / "net.csv", **options)
    assert close(supply(FAULTS / "net.csv", columns={"kind": "Equipment"}, **options).saifi, 0.3, 3)


def test_a_guessed_source_and_a_length_of_0():
    assert "a guess" in doubts(supply, [(1, 2)], p=0.9) and not doubts(supply, [("s", 2)], p=0.9)
    assert "a1 has a length of 0" in doubts(
        reliability, FAULTS / "zero-length.geojson", "n1", "n3", rate_per_km=1, repair=1
    )


def test_info_lists_the_doubts_that_other_commands_keep_for_later(file):
    path = file("from,to,length\nSub,A,2\nA2,B,3\n", "net.csv")
    text = run("info", path, "--node-data", FAULTS / "nodes.csv").stdout
    assert text.count("\nWarning ") == 2 and "no unit" in text and "no source reaches A2, B" in text
    run("info", path, "--strict", status=2)


def test_drawings(tmp_path):
    assert count_mcs(FAULTS / "noname.geojson", "a", "c", strict=True) == 2
    assert close(read_network(FAULTS / "multipart-named.geojson").arc_data["a1"]["length"], 2.604, 3)
    geopandas.read_file(FAULTS / "noname.geojson").to_file(tmp_path / "net.shp")
    with zipfile.ZipFile(tmp_path / "net.zip", "w") as archive:
        for part in tmp_path.glob("net.[sdp]*"):
            archive.write(part, f"folder/{part.name}")
    assert read_network(tmp_path / "net.zip") == read_network(FAULTS / "noname.geojson")


def test_crs_names_the_system_and_vertices_keep_the_bends(tmp_path, file):
    path = file(
        (FAULTS / "feet.inp").read_text().replace("[END]", "[VERTICES]\nP 5709650 3801300\n"), "net.inp"
    )
    line = (
        "importance",
        path,
        "--rate",
        1,
        "--repair",
        12,
        "--all-sinks",
        "-q",
        "-o",
        tmp_path / "x.geojson",
    )
    assert "--crs" in run(*line).stderr and not run(*line, "--crs", "EPSG:2229").stderr
    layer = geopandas.read_file(tmp_path / "x.geojson")
    assert layer.crs == "EPSG:2229" and len(layer.geometry[0].coords) == 3
    assert "names its own" in refusal(read_network, FAULTS / "noname.geojson", crs="EPSG:2229")
    assert "no coordinate system" in refusal(read_network, path, crs="nowhere")
    assert "no coordinates" in refusal(read_network, RING, crs="EPSG:2229")


def test_wntr_s_layers_are_read_as_its_model_is(tmp_path):
    model = wntr.network.WaterNetworkModel(str(files("wntr") / "library/networks/Net1.inp"))
    model.add_valve("V", "12", "23", valve_type="PRV", initial_setting=30)
    layers = model.to_gis(crs="EPSG:2229")
    frame = pd.concat([layers.pipes, layers.pumps, layers.valves])
    ways = [
        {(str(arc.u), str(arc.v), arc.directed) for arc in read_network(one).arcs} for one in (frame, model)
    ]
    assert ways[0] == ways[1]
    layers.write_shapefile(str(tmp_path / "net"))
    assert len(read_network(next(tmp_path.glob("**/net_pipes.shp")), strict=True).arcs) == len(layers.pipes)


def feeder():
    net = pandapower.create_empty_network()
    buses = [pandapower.create_bus(net, 20) for _ in range(3)]
    pandapower.create_ext_grid(net, 0)
    for u, v, systems in ((0, 1, 1), (1, 2, 2)):
        pandapower.create_line(net, buses[u], buses[v], 1, "NAYY 4x50 SE", parallel=systems)
    pandapower.create_load(net, 2, 1)
    return net


def test_pandapower_s_switches_and_sources():
    net = feeder()
    for bus, line, kind in ((0, 0, "CB_DTOC"), (1, 1, "fuse"), (2, 1, "LS")):
        pandapower.create_switch(net, bus, line, "l", type=kind)
    net.switch.loc[2, "bus"] = 0
    assert not doubts(read_network, net) and "at no end" in doubts(read_network, net, own_devices=True)
    assert [one.kind for one in read_network(net, own_devices=True).devices] == ["breaker", "fuse", "fuse"]
    net.switch["failure_rate"] = net.ext_grid["failure_rate"] = 0.1
    net.switch["in_service"] = False
    pandapower.create_storage(net, 1, 0.5, 1)
    said = doubts(supply, net, p=0.9)
    assert all(
        words in said for words in ("ext_grid 0", "have failure data", "not in service", "not storage")
    )
    net.ext_grid["in_service"] = False
    assert "a guess" in doubts(supply, net, p=0.9)


def test_a_device_on_a_line_guards_all_its_circuits():
    rows = segments(feeder(), devices=[{"arc": "line 1", "node": 1}], arc="line 1")
    assert rows[0].arcs == ("line 1", "line 1/2") and rows[0].unsupplied == (2,)


@pytest.mark.parametrize("compact", [False, True])
def test_power_grid_model(compact, file):
    tables = {
        "node": dict(id=[1, 2, 3, 4], u_rated=1e4),
        "line": dict(id=[5, 6], from_node=1, to_node=[2, 3], from_status=1, to_status=[1, 0]),
        "three_winding_transformer": dict(
            id=[7], node_1=2, node_2=3, node_3=4, status_1=1, status_2=1, status_3=1
        ),
        "source": dict(id=[8, 9], node=[1, 4], status=[1, 0]),
        "sym_load": dict(id=[10], node=3, status=1, p_specified=100),
        "asym_load": dict(id=[11], node=2, status=1, p_specified=[[1, 2, 3]]),
    }
    data = {name: initialize_array("input", name, len(table["id"])) for name, table in tables.items()}
    for name, table in tables.items():
        for key, values in table.items():
            data[name][key] = values
    text = json_serialize(data, dataset_type="input", use_compact_list=compact)
    result = supply(file(text, "net.json"), p=0.9, strict=True)
    assert close(result.lost_load, 100 * 0.19 + 6 * 0.1) and result.load_unit == "W"
    assert "input data" in refusal(read_network, file(text.replace('"input"', '"update"'), "net.json"))
    assert "is no node" in refusal(
        read_network, file((EXAMPLES / "pgm.json").read_text().replace("15, 3", "15, 9"), "net.json")
    )


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('{"bus": {"_class": "DataFrame", "_object": "{\\"columns\\":[\\"vn_kv\\"]}"}}', "pandapower 1"),
        ('{"_module": "pandapipes.pandapipes_net", "_class": "pandapipesNet", "_object": {}}', "pandapipes"),
        ('{"elements": [{"uid": "trx A", "type": "Transceiver"}], "connections": []}', "GNPy"),
        (
            '<?xml version="1.0"?>\n<network name="x" version="5">\n<node id="2" xCoord="1.0"/></network>',
            "Net2Plan",
        ),
    ],
)
def test_other_formats_are_refused_by_name(text, name, file):
    assert name in refusal(read_network, file(text, "net.json" if text[0] == "{" else "net.xml"))
