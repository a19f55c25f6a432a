"""pandapower's object, JSON and workbook, against its own topology."""

import copy
import json
import warnings

import pytest
from helpers import close, refusal, run

from streamcut import (
    StreamcutWarning,
    count_mcs,
    importance,
    read_network,
    reliability,
    segments,
    stream_mcs,
    supply,
)

pp = pytest.importorskip("pandapower")
networks = pytest.importorskip("pandapower.networks")
topology = pytest.importorskip("pandapower.topology")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
CABLE = "NA2XS2Y 1x185 RM/25 12/20 kV"


@pytest.fixture(scope="module")
def built():
    """A three-winding transformer feeds a busbar, a double line and a ring that is open."""
    net = pp.create_empty_network("station")
    for number, kv in enumerate((110, 20, 10, 20, 20, 20, 20)):
        pp.create_bus(net, kv, f"bus {number}", geodata=(8 + number / 100, 48), in_service=number != 6)
    pp.create_ext_grid(net, 0)
    pp.create_transformer3w(net, 0, 1, 2, "63/25/38 MVA 110/20/10 kV")
    pp.create_switch(net, 1, 3, "b", type="CB")
    pp.create_line(net, 3, 4, 2.0, CABLE, parallel=2, geodata=[(8.03, 48), (8.035, 48.01), (8.04, 48)])
    for ends in ((4, 5), (5, 3), (5, 6)):
        pp.create_line(net, *ends, 1.0, CABLE)
    pp.create_switch(net, 3, 0, "l", type="CB")
    pp.create_switch(net, 3, 2, "l", type="LBS", closed=False)
    pp.create_load(net, 5, 2.0, scaling=0.5)
    pp.create_load(net, 5, 0.25)
    pp.create_load(net, 4, 9.0, in_service=False)
    return net


@pytest.fixture
def net(built):
    return copy.deepcopy(built)


def assert_same_dark_buses(net):
    network, dark = read_network(net), {}
    for cut in stream_mcs(network, all_sinks=True, max_order=1):
        dark[next(iter(cut.arcs + cut.nodes), None)] = (
            cut.unsupplied - network.star_points - set(network.reading.idle_nodes)
        )
    assert not topology.unsupplied_buses(net)
    for table in ("line", "trafo", "trafo3w", "impedance"):
        for index in net[table].index[net[table].in_service]:
            if table != "line" or net.line.parallel[index] == 1:
                net[table].loc[index, "in_service"] = False
                assert dark.get(f"{table} {index}", set()) == topology.unsupplied_buses(net), (table, index)
                net[table].loc[index, "in_service"] = True


@pytest.mark.parametrize("name", ["example_multivoltage", "mv_oberrhein"])
def test_who_is_dark_after_each_outage(name):
    assert_same_dark_buses(getattr(networks, name)())


def test_the_three_forms_agree(net, tmp_path):
    assert_same_dark_buses(net)
    pp.to_json(net, str(tmp_path / "net.json"))
    pp.to_excel(net, str(tmp_path / "net.xlsx"))
    read = [
        read_network(one, own_devices=True) for one in (net, tmp_path / "net.json", tmp_path / "net.xlsx")
    ]
    for one in read:
        assert one == read[0] and one.labels[3] == "bus 3" and one.positions[3] == (8.03, 48)
        assert (one.devices, one.arc_data, one.node_data) == (
            read[0].devices,
            read[0].arc_data,
            read[0].node_data,
        )
        assert one.reading.lines.keys() == {"line 0", "line 0/2"} and one.node_data[5]["load"] == 1.25


def test_a_transformer_is_one_component_and_a_bus_switch_none(net):
    cuts = {cut.arcs + cut.nodes for cut in stream_mcs(net, sink=4)}
    assert cuts == {("trafo3w 0",), ("line 0", "line 0/2")} and count_mcs(net, sink=4) == 2
    assert close(reliability(net, sink=4, p=0.9).reliability, 0.9 * 0.99)
    assert close(reliability(net, sink=4, p=0.9, node_p=0.5).reliability, 0.9 * 0.99 / 4)
    assert close(reliability(net, sink=4, p=0.9, failing="arcs").reliability, 0.9 * 0.99)
    assert {row.component for row in importance(net, sink=4, p=0.9)} == {
        "trafo3w 0",
        "line 0",
        "line 0/2",
        "line 1",
    }
    assert {row.node for row in supply(net, p=0.9).nodes} == {1, 2, 3, 4, 5}
    data = {"switch 0": {"p": 0.5}, "trafo3w 0": {"p": 0.8}}
    assert close(reliability(net, sink=4, default_p=0.9, arc_data=data).reliability, 0.8 * 0.5 * 0.99)
    assert count_mcs(net, sink=4, arc_data=data) == 3


def test_switches_become_devices_when_asked(net, caplog):
    with caplog.at_level("INFO", "streamcut"):
        assert "line 2" in read_network(net).reading.left_out
    assert "own_devices" in caplog.text
    devices = read_network(net, own_devices=True).devices
    assert [(one.name, one.arc, one.kind, one.tie) for one in devices] == [
        ("switch 0", "switch 0", "breaker", False),
        ("switch 1", "line 0", "breaker", False),
        ("switch 1/2", "line 0/2", "breaker", False),
        ("switch 2", "line 2", "switch", True),
    ]
    assert segments(net, own_devices=True, arc="line 1")[0].unsupplied == (4, 5)
    result = supply(net, own_devices=True, rate_per_km=0.05, rate=0.02, repair=6, switching=1)
    assert result.nodes[0].frequency == pytest.approx(0.05 * 6 + 0.02, rel=1e-3)
    assert "pandapower" in refusal(read_network, "bench:fig1", own_devices=True)


def test_a_conversion_keeps_the_model(net, tmp_path):
    pp.to_json(net, str(tmp_path / "net.json"))
    run("convert", tmp_path / "net.json", tmp_path / "net.yaml")
    assert supply(tmp_path / "net.yaml", p=0.9).saidi == supply(net, p=0.9).saidi
    assert count_mcs(tmp_path / "net.yaml", sink=4) == 2


def test_what_is_not_read_is_warned_of(net):
    with warnings.catch_warnings(action="error", category=StreamcutWarning):
        supply(net, rate=1, repair=1)
    net.vsc.loc[0, ["bus", "bus_dc", "in_service"]] = [1, 0, True]
    pp.create_ward(net, 4, 1, 1, 1, 1)
    with pytest.warns(StreamcutWarning) as caught:
        supply(net, p=0.9)
    assert "'vsc' joins buses" in str(caught[0].message) and "not ward" in str(caught[1].message)


def test_added_columns_are_used(net):
    net.line["failure_rate"], net.load["customers"] = 0.5, 10
    network = read_network(net)
    assert network.arc_data["line 1"]["rate"] == 0.5 and network.node_data[5]["customers"] == 20


def test_bad_tables_are_named(net):
    net.switch.loc[1, ["bus", "closed"]] = 5, False
    assert "switch 1: line 0 does not end at bus 5" in refusal(read_network, net)
    net.line.loc[1, "to_bus"] = 99
    assert "line 1: its to_bus is 99" in refusal(read_network, net)


def test_a_file_runs_no_code(net, tmp_path):
    document = json.loads(pp.to_json(net))
    document["_object"]["trap"] = {"_module": "os", "_class": "mkdir", "_object": str(tmp_path / "ran")}
    (tmp_path / "net.json").write_text(json.dumps(document))
    assert read_network(tmp_path / "net.json") == read_network(net) and not (tmp_path / "ran").exists()
    pp.to_pickle(net, str(tmp_path / "net.p"))
    assert "to_json" in refusal(read_network, tmp_path / "net.p")
