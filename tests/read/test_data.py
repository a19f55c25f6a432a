"""Lengths, loads and supplies, and the tables that are joined to a network."""

import openpyxl
import pandas as pd
import pytest
from helpers import BRIDGE, EXAMPLES, close, refusal

from streamcut import StreamcutWarning, read_network, reliability, save_mcs, supply

PATH = [(1, 2), (2, 3)]
WATER = "[JUNCTIONS]\nJ 0 7\nK 0 1\n[TANKS]\nT 0\n"
WATER += "[PIPES]\nP T J 1000 1 1\n[PUMPS]\nU J K POWER 1\n[DEMANDS]\nK 2\nK 3\n"


def rate_of(network, *ends, **options):
    return reliability(network, *ends, repair=0, **options).frequency


@pytest.mark.parametrize(
    ("units", "km"), [("", 0.3048), ("[OPTIONS]\nUnits GPM", 0.3048), ("[OPTIONS]\nUNITS LPS", 1)]
)
def test_epanet_lengths_follow_its_flow_units(units, km, file):
    result = supply(file(WATER + units, "net.inp"), rate_per_km=2, rate=5, repair=0)
    assert [(row.node, row.load) for row in result.nodes] == [("J", 7), ("K", 5)]
    assert close(result.nodes[0].frequency, 2 * km) and close(result.nodes[1].frequency, 2 * km + 5)


def test_matpower_supplies_are_generators_in_service(file):
    text = (EXAMPLES / "bridge.m").read_text() + "mpc.gen = [2 0 0 0 0 1 100 1; 3 0 0 0 0 1 100 0];\n"
    assert {row.node for row in supply(file(text, "case.m"), p=0.9).nodes} == {1, 3, 4}
    with pytest.warns(StreamcutWarning, match="changes the loads"):
        supply(file(text + "mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;", "case.m"), p=0.9)


def test_a_length_by_the_great_circle_or_without_a_unit(file):
    places = {1: {"lon": 0, "lat": 0}, 2: {"lon": 90, "lat": 0}}
    assert close(rate_of([(1, 2)], node_data=places, rate_per_km=1), 10_007.6, 5)
    with pytest.warns(StreamcutWarning, match="taken as km"):
        assert close(rate_of(file("from,to,length\n1,2,3"), rate_per_km=1), 3)


@pytest.mark.parametrize(
    "text",
    [
        "arc,failure rate\na1,2\na2,3",
        "Outages 2025\n\nOwner;Pipe ID;Failure rate (1/yr)\n;-;per year\nus;a1;2,0\nus;a2;3,0\n;Total;5",
        "name\tMTBF (years)\na1\t0.5\n\na2\t0.3333333333333",
        "name rate\na1 2\na2 3",
    ],
)
def test_a_table_of_rates(text, file):
    assert close(rate_of(PATH, arc_data=file(text)), 5)


def test_other_kinds_of_table(tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in (
        (book.active, [["Bus", "Load (MW)"], [3, 4]]),
        (book.create_sheet(), [["Line", "Failure rate"], ["a1", 2]]),
    ):
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "data.xlsx")
    assert supply(PATH, arc_data=path, node_data=path, rate=3, repair=1).nodes[0].load == 4
    for table in (path, {"a1": {"rate": 2}}, pd.DataFrame({"failure rate": [2]}, index=["a1"])):
        assert close(rate_of(PATH, arc_data=table, rate=3), 5)  # the table outranks the option


def test_a_table_changes_the_network_and_is_never_overwritten(file):
    table = file("arc,p,in service,one-way\na1,0.5,,yes\na3,,no,")
    network = read_network(BRIDGE, arc_data=table)
    assert [arc.name for arc in network.arcs] == ["a1", "a2", "a4", "a5"]
    assert (network.arcs[0].p, network.arcs[0].directed) == (0.5, True)
    assert "own file" in refusal(save_mcs, network, table)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("arc,p\na11,0.9", "line 2: 'a11' is no arc of the network. Did you mean 'a1'?"),
        ("arc,p\na1,0.9\na1,0.8", "line 3: 'a1' is already at line 2"),
        ("a1,0.9", "line 1: there is no header"),
        ("arc,failure rate\na1,often", "line 2: the failure rate is 'often'"),
    ],
)
def test_a_bad_table(text, words, file):
    assert words in refusal(read_network, PATH, arc_data=file(text))


def test_a_table_without_rows(file):
    with pytest.warns(StreamcutWarning, match="no rows"):
        assert close(
            reliability(BRIDGE, 1, 4, p=0.9, arc_data=file("arc,failure rate\n")).reliability, 0.97848
        )
    assert "one node a line" in refusal(read_network, BRIDGE, node_data=file("\n"))
