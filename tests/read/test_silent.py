"""Ordinary files and options that once gave a wrong number in silence."""

import csv
import json
import subprocess
import sys
import time
import warnings

import networkx as nx
import openpyxl
import pytest
import topohub
from helpers import BRIDGE, EXAMPLES, ROOT, close, refusal, run, slow

from streamcut import (
    StreamcutWarning,
    count_mcs,
    importance,
    read_network,
    reliability,
    save_mcs,
    stream_mcs,
    supply,
)
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.view.findings import single_points

FAULTS = ROOT / "tests" / "data" / "faults"
RATED = dict(rate_per_km=0.1, repair=12)


def figure_of(name, what, **options):
    """One figure of a result, and the text of all warnings."""
    options = {
        key: FAULTS / value if key.endswith(("data", "groups")) else value for key, value in options.items()
    }
    function = reliability if "reliability" in what else supply
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(FAULTS / name, **options)
    return getattr(result, what), " ".join(str(one.message) for one in caught)


@pytest.mark.parametrize(
    ("name", "options", "what", "right", "warning"),
    [
        ("cables.csv", dict(all_terminal=True, p=0.9), "reliability", 0.972, ""),
        ("feeder-lines.csv", dict(source="sub", sink="n2", p=0.9), "unreliability", 0.19, ""),
        ("road-links.csv", dict(source=1, sink=3, p=0.9), "reliability", 0.981, ""),
        ("rate-key.csv", dict(source="sub", sink="b"), "reliability", 0.998631543, ""),
        ("per-year.csv", dict(source="sub", sink="b"), "reliability", 0.998631543, ""),
        ("distance.csv", dict(source="plant", sink="farm", **RATED), "unreliability", 47.8 / 8760, ""),
        (
            "distance.csv",
            dict(source="plant", node_data="buses.csv", rate=1, **RATED),
            "saidi",
            29.9,
            "rate has no effect",
        ),
        ("dot-thousands-lengths.csv", dict(source="S"), "saidi", 1.34, ""),
        ("two-rates.csv", dict(source="S"), "saifi", 0.01, "a rate for each km"),
        ("feeder.csv", dict(source="S", node_data="no-of-customers.csv"), "saidi", 0.807, ""),
        ("feeder.csv", dict(source="S", node_data="dot-thousands-nodes.csv"), "saidi", 0.807, ""),
        ("feeder.csv", dict(source="S", arc_data="failures-per-year.csv"), "saifi", 5.142, ""),
        ("feeder.csv", dict(source="S", node_data="bus-P.csv"), "exact", 1, "If it is a power"),
        ("feeder.csv", dict(node_data="supply-1.csv"), "saidi", 3.606e-4, ""),
        ("rooftop-solar.m", dict(p=0.9), "lost_load", 1.0, "feed in"),
        ("well-as-demand.inp", dict(p=0.9), "lost_load", 7.7, "with source="),
        ("dispatchable.m", dict(p=0.9), "lost_load", 8.8, "dispatchable load"),
        ("isolated-bus.m", dict(p=0.99), "saidi", 131, ""),
        ("isolated-bus.m", dict(p=0.9, all_terminal=True), "reliability", 0.81, ""),
        ("mult.inp", dict(rate=1, repair=10), "lost_load", 0.0456, ""),
        ("unit.inp", dict(rate_per_km=1, repair=10), "saidi", 14.98, ""),
        ("one-way-undirected.graphml", dict(source=1, sink=3, p=0.9), "reliability", 0, "direction"),
        ("two.csv", dict(groups="duct.yaml", rate=0.1, repair=12), "unreliability", 12 / 8760, ""),
    ],
)
def test_the_right_figure(name, options, what, right, warning):
    value, said = figure_of(name, what, **options)
    assert value == pytest.approx(right, rel=3e-3 if right < 0.9 or right > 1 else 1e-9)
    assert warning in said if warning else not said


CASE = (FAULTS / "masked-edit.m").read_text().rpartition("mpc.branch(find")[0]


@pytest.mark.parametrize(
    "code",
    [
        "mpc.branch(find(mpc.branch(:, 2) == 3 & mpc.branch(:, 1) == 1), 11) = 0;",
        "mpc.branch(mpc.branch(:, 1) >= 2, :) = [];",
        "if 1, mpc.bus(mpc.bus(:, 1) ~= 1, BUS_TYPE) = 4; end",
        "[mpc.bus, mpc.branch] = deal(a, b);",
        "eval('mpc.x = 1');",
        "mpc.branch = [1 2 0 0 0 0 0 0 0 0 1];",
    ],
)
def test_code_that_changes_a_case_is_refused(code, file):
    assert "line 4: this code changes" in refusal(read_network, file(CASE + code, "case.m"))


def test_a_load_is_the_mean_of_all_its_categories(file):
    text = """[JUNC]\nA 0 10\nB 0 99 day\nC 0 4 day\n[RESERVOIR]\nR 9
[PIPE]\nP R A 1\nQ A B 1\nS B C 1\n[DEMAND]\nB 1 day\nB 2
[PATTERNS]\nday 1 2\nday 6\nnight 0.5\n[OPTION]\nDemand Model PDA\nPatt night\ndema mult 2\nunit cmh"""
    network = read_network(file(text, "net.inp"))
    assert [network.node_data[node]["load"] for node in "ABC"] == [10, 8, 24]
    assert network.arc_data["P"]["length"] == 0.001


def test_customers_at_a_source_count_among_those_served():
    arcs, nodes = [("S", "A")], {"S": {"customers": 3, "load": 2}, "A": {"customers": 1}}
    assert close(supply(arcs, "S", p=0.9, node_data=nodes).saidi, 876 / 4)
    nodes["S"]["p"] = 0.5
    result = supply(arcs, "S", p=0.9, node_data=nodes)
    assert close(result.saidi, 8760 * (3 * 0.5 + 0.55) / 4) and close(result.lost_load, 1)
    assert [row.node for row in result.nodes] == ["A"]


def test_the_lengths_of_tntp_and_topohub():
    with pytest.warns(StreamcutWarning, match="no unit"):
        assert reliability(EXAMPLES / "bridge.tntp", rate_per_km=1, repair=1).frequency > 0
    graph = nx.node_link_graph(topohub.get("sndlib/polska"), edges="edges")
    with warnings.catch_warnings(action="error"):
        network = read_network(graph)
        supply(network, 0, **RATED)
    assert network.arc_data["a1"]["length"] > 100 and 49 < network.node_data[0]["latitude"] < 55


def test_wntrs_graph_keeps_only_its_pumps_one_way():
    graph = nx.MultiDiGraph([("R", "A", {"type": "Pump"}), ("B", "A", {"type": "Pipe"})])
    with pytest.warns(StreamcutWarning, match="WNTR's graph"):
        assert [arc.directed for arc in read_network(graph).arcs] == [True, False]


def test_a_one_way_street_in_an_undirected_graph():
    graph = nx.Graph([(1, 2, {"oneway": True, "from": 2, "to": 1})])
    assert read_network(graph).arcs[0].edge == (2, 1)
    with pytest.warns(StreamcutWarning, match="its direction is a guess"):
        read_network(nx.Graph([(1, 2, {"oneway": True})]))


# Each source of data gives another rate or repair time. By docs/cli.md a table outranks an option, and that a
# file.
RANKED = {"file": (1, 10), "option": (2, 20), "table": (3, 30)}


@pytest.mark.parametrize("kind", ["arc", "group"])
@pytest.mark.parametrize(
    "rates", [["file"], ["file", "option"], ["file", "table"], ["option", "table"], list(RANKED)]
)
@pytest.mark.parametrize(
    "repairs", [["file"], ["file", "option"], ["file", "table"], ["option", "table"], list(RANKED)]
)
def test_every_pair_of_sources_of_failure_data(kind, rates, repairs, file):
    given = {source: {} for source in RANKED}
    for place, (key, sources) in enumerate((("rate", rates), ("repair", repairs))):
        for source in sources:
            given[source][key] = RANKED[source][place]
    arc, options = {"name": "x", "from": "s", "to": "t"}, given["option"]
    if kind == "arc":
        document, options["arc_data"] = {"arcs": [arc | given["file"]]}, {"x": given["table"]}
    else:  # --rate is for arcs
        document = {"arcs": [arc], "groups": {"g": {"arcs": ["x"], **given["file"]}}}
        options |= {"groups": {"g": given["table"]}, "arc_data": {"x": {"p": 1}}}
        rates = [source for source in rates if source != "option"]
    estimate = reliability(file(json.dumps(document), "net.yaml"), **options)
    rate, repair = RANKED[rates[-1]][0], RANKED[repairs[-1]][1]
    assert close(estimate.unreliability, rate * repair / (8760 + rate * repair)) and close(
        estimate.duration, repair
    )


@pytest.mark.parametrize(
    ("options", "right", "warning"),
    [
        (dict(p=0.5, arc_data={"x": {"p": 0.7}}), 0.25 * 0.8 * 0.6, "sets every arc"),
        (dict(default_p=0.5, arc_data={"x": {"p": 0.7}}), 0.7 * 0.8 * 0.6, "default_p has no effect"),
        (dict(group_p=0.5), 0.9 * 0.5 * 0.6, ""),
        (dict(group_p=0.5, groups={"g": {"p": 0.7}}), 0.9 * 0.7 * 0.6, "group_p has no effect"),
        (dict(node_data={"m": {"p": 0.7}}), 0.9 * 0.8 * 0.7, ""),
        (dict(node_p=0.5, node_data={"m": {"p": 0.7}}), 0.9 * 0.8 * 0.7, "node_p has no effect"),
    ],
)
def test_every_pair_of_sources_of_probabilities(options, right, warning, file):
    text = (
        "arcs: [{name: x, from: s, to: m, p: 0.9}, [m, t, 1]]\nnodes: {m: 0.6}\ngroups: {g: {p: 0.8, arcs: "
        "[x]}}"
    )
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert close(reliability(file(text, "net.yaml"), **options).reliability, right)
    assert [warning in str(one.message) for one in caught] == [True] * bool(warning)


def test_a_frequency_that_is_not_known_is_null():
    estimate = reliability("bench:bridge", rate=1e-4, repair=1, method="bounds", memory_limit=1e-6)
    assert estimate.frequency is None
    assert close(reliability("bench:bridge", rate=1e-4, repair=1, method="bounds").frequency, 4.56621e-12, 5)
    assert reliability("bench:grid-30x30", rate=300, repair=20, time_limit=0.2).frequency is None
    result = supply("bench:grid-30x30", rate=300, repair=20, time_limit=0)
    assert result.stopped and result.saifi is result.caidi is result.nodes[0].frequency is None


def test_an_arc_that_never_fails_keeps_the_frequencies():
    arcs = [("s", "m", {"rate": 1, "repair": 10}), ("m", "t", 1)]
    assert close(reliability(arcs).frequency, 8760 / 8770) and close(supply(arcs).saifi, 8760 / 8770)


def test_a_source_that_is_down_is_on_no_side():
    (cut,) = stream_mcs([("S", "t"), ("R", "t")], ["S", "R"], "t", without=["R"])
    assert (cut.source_side, cut.unsupplied) == ({"S"}, {"R", "t"})
    assert (
        "no node is left"
        in run("enum", FAULTS / "two.csv", "--separators", "--without", "s,t", status=2).stderr
    )


@pytest.mark.parametrize(
    ("function", "network", "options"),
    [
        (reliability, "bench:grid-20x20", dict(p=0.99, tolerance=1e-4)),
        (reliability, "bench:grid-6x6", dict(p=0.99, tolerance=0.9, method="bounds")),
        (importance, "bench:grid-14x14", dict(p=0.999, tolerance=1e-2)),
    ],
)
def test_a_run_that_meets_no_limit_repeats_on_any_machine(function, network, options, monkeypatch):
    first, clock, start = function(network, **options), time.monotonic, time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: start + (clock() - start) * 5)
    assert function(network, **options) == first


def test_jobs_may_be_none():
    assert count_mcs(BRIDGE, jobs=None) == len(list(stream_mcs(BRIDGE, jobs=None, algorithm=None))) == 4


@slow
def test_a_script_needs_no_main_guard_and_polars_reads_its_folder(tmp_path):
    script = (
        "import streamcut\nprint(streamcut.save_mcs('bench:fig1', 'cuts', format='parquet', "
        "scheduler='local', parts=2))"
    )
    (tmp_path / "run.py").write_text(script)
    done = subprocess.run(
        [sys.executable, "run.py"], cwd=tmp_path, capture_output=True, text=True, timeout=100
    )
    assert (done.stdout, done.stderr) == ("16\n", "")
    assert len(pytest.importorskip("polars").read_parquet(tmp_path / "cuts")) == 16
    assert json.loads((tmp_path / "cuts.manifest.json").read_text())["cuts"] == 16
    for name in ("manifest", "checkpoint"):  # where versions 1 and 2 kept them
        (tmp_path / f"cuts.{name}.json").rename(tmp_path / "cuts" / f"_{name}.json")
    assert save_mcs("bench:fig1", tmp_path / "cuts", format="parquet", scheduler="local", resume=True) == 16


@pytest.mark.parametrize(
    ("name", "format"), [("c.xlsx", None), ("c.json", None), ("c.csv", "jsonl"), ("c.parquet", "csv")]
)
def test_an_ending_that_is_not_honoured_is_refused(name, format, tmp_path):
    assert "End the name in" in refusal(save_mcs, BRIDGE, tmp_path / name, format=format)


def test_a_tables_ending_is_honoured_or_refused(tmp_path):
    run("importance", "bench:fig1", "-o", tmp_path / "rows.json")
    assert len(json.loads((tmp_path / "rows.json").read_text())) == 12
    assert "does not write .pdf" in run("supply", "bench:fig1", "-o", tmp_path / "rows.pdf", status=2).stderr


def test_no_cell_of_a_comment_is_a_formula(tmp_path):
    run("convert", FAULTS / "formula-in-comment.csv", tmp_path / "out.csv", "-t", "b")
    cells = [cell for row in csv.reader((tmp_path / "out.csv").read_text().splitlines()) for cell in row]
    assert not any(cell.startswith("=") for cell in cells)
    copy = read_network(tmp_path / "out.csv")
    assert (copy.name, copy.sources) == ("x,=1+1", ("a,=2+2",))


def test_the_sheet_of_a_table_can_be_chosen(tmp_path):
    book = openpyxl.Workbook()
    for sheet, load in ((book.active, 1), (book.create_sheet("Winter"), 2)):
        sheet.append(["node", "load"])
        sheet.append([4, load])
    book.save(path := tmp_path / "nodes.xlsx")
    with pytest.warns(StreamcutWarning, match=r"nodes.xlsx#SHEET"):
        assert supply(BRIDGE, p=0.9, node_data=path).nodes[0].load == 1
    assert supply(BRIDGE, p=0.9, node_data=f"{path}#Winter").nodes[0].load == 2
    assert supply(BRIDGE, p=0.9, node_data=path, sheet="Winter").nodes[0].load == 2


def test_a_shortened_list_keeps_its_likeliest_rows():
    chain = [(node, node + 1, 1 - node / 1e4) for node in range(300)]
    assert single_points(load_problem(chain), Budget.of()).value[:2] == [299, 298]
