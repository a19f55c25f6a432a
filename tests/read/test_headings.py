"""Headings and numbers as people type them."""

import json
import re
import warnings

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from helpers import refusal

from streamcut import read_network, supply
from streamcut.model.data import value_of
from streamcut.read.tables.columns import column_of
from streamcut.read.tables.headings import resembled

HEADINGS = {
    (
        "rate",
        1,
    ): "rate|Failures/yr|Annual failure rate|Outage rate|Outages per year|Failures per year|λ|lambda (1/a)|"
    "Fault rate (f/yr)|failurerate|FailureRate|Failure frequency (occ/year)|Interruptions/year|λ (yr⁻¹)|"
    "Avg. failure rate p.a.|Frequency (1/yr)|Bursts per annum|perm_out_rate|Failure rate (yr^-1)",
    ("rate", 8760): "Failure rate (1/h)|Failures per hour",
    ("rate", 8760e-9): "Failure rate (FIT)|FIT",
    ("rate", 8760e-6): "Failures per million hours",
    ("rate_per_km", 1): "rate_per_km|Breaks/km/yr|λ (f/km-yr)|Failure rate (1/km·a)|failures per km per year",
    ("rate_per_km", 0.01): "Breaks per 100 km per year|Bursts/100km/yr",
    ("rate_per_km", 1 / 1609.344): "Cuts/1,000 miles/year",
    (
        "repair",
        1,
    ): "repair|Repair time (h)|Repair hours|Restoration time [hrs]|Outage duration (h)|time to repair|"
    "Average repair time",
    ("repair", 24): "Repair (days)",
    ("mttr", 1 / 60): "MTTR (mins)|mttr_minutes",
    ("mtbf", 8760): "MTBF (years)|Mean time between failures (yr)|mean time to failure [a]",
    ("length", 1): "Distance (km)|dist|length_km|Line length|km|Route km length|pipelength",
    ("length", 1e-3): "Length (m)|LENGTH_M|Cable length in metres",
    (
        "customers",
        1,
    ): "Customers served|No. of customers|# customers|n_customers|ncustomers|Number of consumers|"
    "Service connections|customer_count",
    (
        "load",
        1,
    ): "Peak load (MW)|Demand (m³/h)|Load kW|p_mw|P (kW)|Average demand (L/s)|base_demand|Pd|Demand (gpm)",
    ("p", 1): "p|Availability (%)|probability of success|pup|link reliability",
    ("q", 1): "q|Unavailability|failure probability|pfail|outage probability",
}


@pytest.mark.parametrize(("meaning", "headings"), HEADINGS.items())
def test_a_heading_gives_its_quantity_and_unit(meaning, headings):
    for heading in headings.split("|"):
        role, _, scale = column_of(heading)
        assert (role, scale) == (meaning[0], pytest.approx(meaning[1])), heading


def test_other_quantities_are_left_alone():
    for heading in [
        "frequency",
        "rateA",
        "Flow rate",
        "Bit rate (Mbps)",
        "p_max",
        "p_nom",
        "Repair cost",
        "Load type",
        "Voltage",
        "time",
    ]:
        assert column_of(heading).role is None and resembled(heading) is None, heading


def warnings_of(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, " ".join(str(one.message) for one in caught)


@pytest.mark.parametrize(
    "heading",
    [
        "Forced outage rate",
        "Failures",
        "Length (chains)",
        "Customers",
        "Load (MW)",
        "Repair rate",
    ],
)
def test_a_column_that_looks_meant_and_is_not_used_is_warned_of(heading, file):
    assert f"{heading!r} looks like" in warnings_of(supply, file(f"from,to,{heading}\ns,t,2\n"), p=0.9)[1]
    assert f"{heading!r} looks like" in warnings_of(supply, [("s", "t", {heading: 2})], p=0.9)[1]


def test_the_second_column_of_a_kind_is_warned_of(file):
    table = file("node,Average load,Peak load\n4,1,2\n")
    result, said = warnings_of(supply, "bench:bridge", p=0.9, node_data=table)
    assert result.nodes[0].load == 1 and "'Peak load' looks like a load" in said


KEYS = dict(rate=0.5, repair=12, length=2.0, capacity=3, groups="duct")


@pytest.mark.parametrize("form", ["tuples", "graph", "frame", "csv", "graphml", "gml", "json"])
def test_every_documented_key_works_in_every_form(form, tmp_path):
    graph = nx.Graph([("s", "t", KEYS)])
    path = tmp_path / f"net.{form}"
    writers = {
        "csv": lambda: nx.to_pandas_edgelist(graph).to_csv(path),
        "graphml": lambda: nx.write_graphml(graph, path),
        "gml": lambda: nx.write_gml(graph, path),
        "json": lambda: path.write_text(json.dumps(nx.node_link_data(graph))),
    }
    objects = {"tuples": [("s", "t", KEYS)], "graph": graph, "frame": nx.to_pandas_edgelist(graph)}
    writers.get(form, int)()
    (data,) = read_network(objects.get(form, path)).arc_data.values()
    assert data == KEYS | {"groups": ("duct",)}


def test_a_key_of_yaml_may_have_a_unit(file):
    text = (
        "arcs:\n- {from: s, to: t, Length (m): 1500, Breaks/100km/yr: 20, MTTR (mins): 90}\n- {from: s, to: "
        "t, repair: 2 days}"
    )
    first, second = read_network(file(text, "net.yaml")).arc_data.values()
    assert first == pytest.approx(dict(length=1.5, rate_per_km=0.2, repair=1.5)) and second == {"repair": 48}


@pytest.mark.parametrize(
    "header",
    [
        "x,Side A,Side Z", "x,Device A,Device B",
        "x,side_a_device,side_b_device", "x,Bus1,Bus2", "x,bus0,bus1",
        "x,from_node_id,to_node_id", "x,start_node_name,end_node_name", "x,node0,node1", "x,A Site,Z Site",
    ],
)  # fmt: skip
def test_the_ends_of_other_tools(header, file):
    network, said = warnings_of(read_network, file(f"{header}\nk,s,m\nl,m,t\n"))
    assert network.nodes == ("s", "m", "t") and not said


@pytest.mark.parametrize("header", ["here,there,p,x", "Device A,Device B,Site A,Site B"])
def test_ends_that_are_a_guess_are_warned_of(header, file):
    network, said = warnings_of(read_network, file(f"{header}\ns,m,0.9,x\nm,t,0.9,y\n"))
    assert network.nodes == ("s", "m", "t") and "the arcs' ends" in said


def lengths(path):
    return [value_of(data, "length") for data in read_network(path).arc_data.values()]


@pytest.mark.parametrize(
    ("cells", "right"),
    [
        (["1.250", "0,1"], [1250, 0.1]),
        (["1,250", "0,1"], [1.25, 0.1]),
        (["1,250", "0.1"], [1250, 0.1]),
        (["1.250", "0.1"], [1.25, 0.1]),
        (["1,200.5", "1,250"], [1200.5, 1250]),
        (["1.200,5", "1.250"], [1200.5, 1250]),
        (["1 200", "1\N{NARROW NO-BREAK SPACE}200,5", "1'200"], [1200, 1200.5, 1200]),
        (["1.200.000", "2.500"], [1200000, 2500]),
        (["500 m", "2km", "1 mi"], [0.5, 2, 1.609344]),
    ],
)
def test_the_decimal_mark_is_the_whole_files(cells, right, file):
    assert lengths(file("from;to;length (km)\n" + "".join(f"s;t;{cell}\n" for cell in cells))) == right


@pytest.mark.parametrize(
    "text", ["from;to;km\ns;t;1.250", 'from,to,km\ns,t,"1,250"', "from|to|km\ns|t|1.250\ns|t|0,5\ns|t|0.5"]
)
def test_a_number_that_stays_ambiguous_is_refused_by_cause(text, file):
    assert re.search(r"line 2: .* may mark thousands or decimals", refusal(lengths, file(text)))


def test_numbers_that_were_never_text_keep_their_value(tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to", "km"], ["s", "t", 1.125], ["s", "t", "0,5"], ["s", "t", "2.500"]):
        book.active.append(row)
    book.save(tmp_path / "net.xlsx")
    assert lengths(tmp_path / "net.xlsx") == [1.125, 0.5, 2500]
    assert lengths(pd.DataFrame({"from": "s", "to": "t", "km": [1.125, "0,5"]})) == [1.125, 0.5]


def test_units_in_cells_and_in_a_column_of_their_own(file):
    assert lengths(file("from,to,length,length_unit\ns,t,30,m\ns,t,2,km\n")) == [0.03, 2]
    nodes = file("node,load\n2,500 kW\n3,1.5 MW\n", "nodes.csv")
    arcs = file("from,to,rate,repair\n1,2,1,12 h\n1,3,1,30 min\n")
    rows = supply(arcs, node_data=nodes).nodes
    assert [(row.load, round(row.duration, 9)) for row in rows] == [(500, 12), (1500, 0.5)]
