"""Files in the shape of real ones, each of which can be misread into a confident wrong answer."""

import subprocess
import sys
import warnings

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.sparse
from helpers import ROOT, arcs_of, close, refusal, run

from streamcut import StreamcutWarning, read_network, reliability, stream_mcs

FAULTS = ROOT / "tests" / "data" / "faults"
WELL, STREETS, PUMP = ("well", "town"), (1, 3), ("R", "J2")


def answer(network, *ends, **options):
    """The reliability, and the text of all warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        estimate = reliability(network, *ends, **options)
    assert all(one.category is StreamcutWarning and one.filename == __file__ for one in caught)
    return estimate.reliability, " ".join(str(one.message) for one in caught)


@pytest.mark.parametrize(
    ("name", "ends", "options", "right", "warning"),
    [
        ("percent.xlsx", (), {}, 0.994005, ""),
        ("hash-node.csv", WELL, {}, 0.9639, ""),
        ("hash-arc.csv", WELL, {}, 0.81, "lines 2, 3 start with #"),
        ("out-of-service-line.csv", (0, 2), dict(p=0.9), 0.81, ""),
        ("empty-last-field.tsv", ("pump", "town"), dict(p=0.9), 0.981, ""),
        ("failure-rate.csv", ("sub", "b"), {}, 8760**2 / (8760.8 * 8760.4), ""),
        ("failure-rate.csv", ("sub", "b"), dict(q_column="Failure rate (1/yr)"), 0.72, "no probability"),
        ("streets.graphml", STREETS, dict(p=0.9), 0.81, ""),
        ("streets-named.graphml", STREETS, dict(p=0.9), 0.81, ""),
        ("streets.csv", STREETS, dict(p=0.9), 0.891, "both directions"),
        ("mostly-doubled.csv", STREETS, dict(p=0.9), 0.891, "most links"),
        ("roads.tntp", STREETS, dict(p=0.9), 0.81, ""),
        ("says-directed.gml", ("A", "C"), dict(p=0.9), 0.9, ""),
        ("says-directed.gml", ("C", "A"), dict(p=0.9), 0, "direction parts"),
        ("yed-no-arrows.graphml", WELL, dict(p=0.9), 0.81, ""),
        ("yed-group.graphml", (), dict(p=0.9, all_terminal=True), 0.9, ""),
        ("pressure-valve.inp", (["R", "T"], "high"), dict(p=0.9), 0.9, ""),
        ("control-stops-pump.inp", PUMP, dict(p=0.9), 0, ""),
        ("pattern-runs-pump.inp", PUMP, dict(p=0.9), 0.81, ""),
        ("status-number.inp", PUMP, dict(p=0.9), 0, ""),
        ("status-range.inp", PUMP, dict(p=0.9), 0.81, ""),
        ("reservoir-last.inp", (), dict(p=0.9), 0, "is no supply"),
        ("counts-off-by-one.txt", (1, 2), dict(p=0), 0, "counts"),
        ("all-ones.txt", (), {}, 1, "capacities"),
        ("four-columns.in", (), dict(p_column="3"), 0.504, ""),
        ("path.mtx", (), dict(p=0.9), 0.729, ""),
        ("shortest-path.gr", (), dict(p=0.9), 0.81, ""),
        ("whole-graph-node-cuts.txt", (), dict(all_terminal=True, failing="nodes"), 1, "nothing to fail"),
    ],
)
def test_the_right_value(name, ends, options, right, warning):
    value, warned = answer(FAULTS / name, *ends, **options)
    assert close(value, right) and warning in warned and bool(warned) == bool(warning)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("uncalculated.xlsx", "cell C2 has a formula that was never calculated"),
        ("ref-error.xlsx", "cell A3 holds the error #REF!"),
        ("edited-case.m", "line 10: this code changes the branch table"),
        ("empty-case.m", "savecase"),
        ("pajek.net", "this is Pajek"),
    ],
)
def test_a_refusal(name, words):
    assert words in refusal(read_network, FAULTS / name)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("out-of-service-line.csv", "out of service: L2"),
        ("streets-named.graphml", "same name"),
        ("says-directed.gml", "none has a reverse"),
    ],
)
def test_a_note(name, words):
    assert words in " ".join(read_network(FAULTS / name).notes)


def test_a_warning_outlasts_quiet_and_stays_in_the_notes():
    done = run("count", FAULTS / "hash-arc.csv", "-s", "well", "-t", "town", "-q")
    assert done.stderr.startswith("warning: ") and done.stderr.count("\n") == 1
    with pytest.warns(StreamcutWarning) as caught:
        network = read_network(FAULTS / "hash-arc.csv")
    assert str(caught[0].message) in network.notes


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("graph G {\n a -- b\n}", "DOT"),
        ("c note\np tw 3 2\n1 2\n2 3", "PACE"),
        ("33D32945 STP File\nSECTION Graph\nE 1 2 3", "SteinLib"),
        ("0, 100.00, 33 / PSS(R)E\n\n\n1,'A', 345.0\n0 / END OF BUS DATA", "PSS/E"),
        ("p min 2 1\na 1 2 0 4 1", "DIMACS"),
    ],
)
def test_other_formats_are_refused_by_name(text, name, file):
    assert name in refusal(read_network, file(text))


@pytest.mark.parametrize(
    ("text", "arcs", "warning"),
    [
        ("from,to,status\n1,2,1\n1,2,0", 1, ""),
        ("from,to,active\n1,2,yes\n1,2,no", 1, ""),
        ("from,to,Out of service\n1,2,\n1,2,yes", 1, ""),
        ("from,to,status\n1,2,open\n1,2,closed", 2, "taken to be in service"),
        ("from,to,parallel\n1,2,2", 1, "counts as one arc"),
        ("1 2\n#1 2\n", 1, "line 2 starts with #"),
        ("1 2\n# 1 2\n", 1, ""),
        ("% sym unweighted\n% 1 2 2\n1 2\n", 1, ""),
        ("1 2 {'in_service': False}\n1 2 {}", 1, ""),
        ("1,2\nfrom,to\n1,2", 1, "above the header"),
    ],
)
def test_no_arc_comes_or_goes_in_silence(text, arcs, warning, file):
    value, warned = answer(file(text), 1, 2, p=0.9)
    assert close(value, 1 - 0.1**arcs) and warning in warned and bool(warned) == bool(warning)


def test_an_error_value_in_a_csv_is_no_node(file):
    for row in ("#REF!,t", "s,#REF!"):
        assert "line 3: #REF!" in refusal(read_network, file(f"from,to\ns,t\n{row}\n"))


def test_formulas_without_values_matter_only_in_columns_that_are_used(tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to", "cost"], ["s", "t", "=1+1"]):
        book.active.append(row)
    book.save(tmp_path / "cost.xlsx")
    assert arcs_of(read_network(tmp_path / "cost.xlsx")) == [("s", "t", None)]
    book.active.append(["=A2", "=B2"])
    book.save(tmp_path / "row.xlsx")
    assert "cell A3" in refusal(read_network, tmp_path / "row.xlsx")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Perm OutRate,Duration", "2,10"),
        ("failure rate,repair time", "2,10"),
        ("Failure rate (per day),Repair time (min)", f"{2 / 365},600"),
        ("Failure rate (f/km/yr),MTTR,Length (m)", "0.5,10,4000"),
    ],
)
def test_a_rate_with_a_repair_time(header, cells, file):
    assert close(reliability(file(f"From Bus,To Bus,{header}\n1,2,{cells}")).unreliability, 10 / 4390)


@pytest.mark.parametrize("header", ["Failure rate", "Tran OutRate", "faults/yr"])
def test_a_rate_is_never_offered_as_a_probability(header, file):
    message = refusal(reliability, file(f"from,to,{header}\n1,2,0.2"))
    assert "column" not in message


@pytest.mark.parametrize(
    "code",
    [
        "mpc.branch(2, :) = [];",
        "c = 11; mpc.branch(2, c) = 0;",
        "if 1, mpc.bus(2, 2) = 4; end",
        "mpc = f(mpc);",
    ],
)
def test_any_edit_of_a_case_is_refused(code, file):
    text = (FAULTS / "edited-case.m").read_text().rpartition("k = 2")[0]
    assert "code is not run" in refusal(read_network, file(text + code, "case.m"))
    assert len(read_network(file(text + "mpc.bus(:, [PD, QD]) = 0;", "case.m")).arcs) == 2


@pytest.mark.parametrize(
    ("more", "ways"),
    [
        ("", [True]),
        ("[STATUS]\nV1 OPEN", [False]),
        ("[STATUS]\nV1 OPEN\n[CONTROLS]\nLINK V1 20 AT TIME 5", [True]),
        ("[STATUS]\nV1 CLOSED", []),
        ("[STATUS]\nV1 CLOSED\n[RULES]\nRULE 1\nIF SYSTEM TIME > 1\nTHEN VALVE V1 SETTING IS 0", [True]),
    ],
)
def test_a_pressure_valve_is_one_way_unless_fixed_open(more, ways, file):
    text = (FAULTS / "pressure-valve.inp").read_text().replace("[END]", more)
    assert [arc.directed for arc in read_network(file(text, "net.inp")).arcs if arc.name == "V1"] == ways


def test_yed_arrows_and_ports(file):
    text = (FAULTS / "yed-no-arrows.graphml").read_text().replace('source="none"', 'source="standard"', 1)
    text = text.replace('<node id="n1">', '<node id="n1"><port name="x"><data key="p">0.5</data></port>')
    network = read_network(file(text, "net.graphml"))
    assert [(arc.u, arc.v, arc.directed) for arc in network.arcs] == [("n1", "n0", True), ("n2", "n1", False)]
    assert not network.node_chances


PATH = [[0, 0.9, 0], [0.9, 0, 0.8], [0, 0.8, 0]]


@pytest.mark.parametrize(
    "network",
    [
        np.array(PATH),
        scipy.sparse.csr_array(PATH),
        pd.DataFrame(PATH),
        pd.DataFrame({"from": [0, 1], "to": [1.0, 2.0], "Availability (%)": [90, 80]}),
        pd.DataFrame([(0, 1, 0.9), (1, 2, 0.8)]),
        igraph.Graph([(0, 1), (1, 2)], edge_attrs={"p": [0.9, 0.8]}),
        np.array([(0, 1, 0.9), (1, 2, 0.8)]),
        [[*row, 0] for row in PATH] + [[0] * 4],
    ],
    ids=lambda network: type(network).__name__,
)
def test_objects_of_other_libraries(network):
    value, warned = answer(network, 0, 2)
    assert close(value, 0.72) and not warned


def test_objects_that_can_be_read_two_ways():
    assert "NumPy array" in answer([[0, 1, 0], [1, 0, 1], [0, 1, 0]], 0, 1)[1]
    assert "keys" in answer(list(nx.MultiGraph([(1, 2), (1, 2)]).edges))[1]
    assert all(arc.directed for arc in read_network(nx.DiGraph([(1, 2)]).edges(data=True)).arcs)
    frame = pd.DataFrame({"source": ["1", "b"], "target": ["b", "c"]})
    assert [cut.edges for cut in stream_mcs(frame, "1", "c")] == [(("1", "b"),), (("b", "c"),)]


def test_no_library_is_imported_for_anyone_else():
    code = "import sys, streamcut; streamcut.reliability([(1, 2, 0.9)]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True).stdout.split()
    assert "streamcut" in loaded and not {"numpy", "pandas", "igraph", "scipy"}.intersection(loaded)


def test_half_a_rate_never_passes_in_silence(file):
    path = file("from,to,Failure rate\n1,2,0.2")
    assert "line 2: a failure rate" in refusal(reliability, path)
    assert "a1 took" in answer(path, default_p=0.9)[1]
