"""The options that give the user the last word on failures and warnings."""

import datetime

import openpyxl
import pandas as pd
import pytest
from helpers import BRIDGE, FAULTS, close, refusal, run

from streamcut import read_network, reliability, segments, stream_mcs, supply, write_network


def test_q_keeps_every_digit():
    assert close(reliability(BRIDGE, 1, 4, q=1e-20).unreliability, 2e-40, 12)
    assert close(reliability([(1, 2), (1, 2)], 1, 2, q={"a1": 1e-20, "a2": 0.5}).unreliability, 5e-21)
    assert "--p cannot be combined with --q" in refusal(reliability, BRIDGE, p=0.9, q=0.1)
    assert "--q cannot be combined with --rate" in refusal(reliability, BRIDGE, q=0.1, rate=1)
    assert "R(0.9)" in run("polynomial", "bench:bridge", "--q", 0.1).stdout


def test_nodes_take_rates():
    path, arcs = [(1, 2), (2, 3)], {"rate": 0, "repair": 8760}
    for own, hours in (({"node_repair": 876}, 876), ({}, 8760)):
        estimate = reliability(path, 1, 3, node_rate=1, **own, **arcs)
        assert close(estimate.unreliability, hours / (8760 + hours)) and estimate.frequency
    estimate = reliability(path, 1, 3, node_data={2: {"rate": 2}}, node_repair=4380, p=1)
    assert close(estimate.unreliability, 0.5)
    assert close(reliability(path, 1, 3, node_rate=1, mission=8760, p=1).reliability, 0.36787944117)
    assert "--node-p cannot be combined" in refusal(reliability, path, node_rate=1, node_p=0.9)
    assert "no repair time" in refusal(reliability, path, 1, 3, node_rate=1, p=0.9)


def test_strict_makes_any_warning_an_error(tmp_path):
    feeder = {"node_data": FAULTS / "nodes.csv", "strict": True}
    assert supply(FAULTS / "net.csv", **feeder).exact
    assert "never trip" in refusal(supply, FAULTS / "net.csv", devices=FAULTS / "kind.csv", **feeder)
    assert "no source reaches" in refusal(supply, FAULTS / "gap.csv", **feeder)
    assert "both directions" in refusal(read_network, [(1, 2), (2, 1)], strict=True)
    assert "cannot hold" in refusal(write_network, FAULTS / "net.csv", tmp_path / "net.csv", **feeder)
    assert not (tmp_path / "net.csv").exists()
    done = run("supply", FAULTS / "gap.csv", "--node-data", FAULTS / "nodes.csv", "--strict", status=2)
    assert not done.stdout and "--strict" in done.stderr


def test_two_numbers_are_not_one():
    assert "takes one number" in refusal(reliability, BRIDGE, rate=1, mission="100,1000")
    assert reliability(BRIDGE, rate=1, mission="2,5") == reliability(BRIDGE, rate=1, mission=2.5)


@pytest.mark.parametrize("time", [datetime.time(4, 30), datetime.timedelta(hours=4.5), "4:30"])
def test_a_repair_time_may_be_a_clock_s(time, tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to", "rate", "repair"], ["s", "t", 1, time]):
        book.active.append(row)
    book.save(tmp_path / "net.xlsx")
    frame = pd.DataFrame({"from": ["s"], "to": ["t"], "rate": [1], "repair": [pd.Timedelta(hours=4.5)]})
    for network in (tmp_path / "net.xlsx", frame, [("s", "t", {"rate": 1, "repair": pd.Timedelta("4.5h")})]):
        assert close(reliability(network).duration, 4.5)


def test_a_duct_fails_by_its_length_and_a_spare_one_is_noted():
    estimate = reliability(
        FAULTS / "ip.csv", groups=FAULTS / "ducts-length.csv", rate_per_km=0.002, repair=12
    )
    assert close(estimate.reliability, 0.999 * 8760 / (8760 + 2.4))
    notes = reliability(FAULTS / "ip.csv", groups=FAULTS / "ducts-spare.csv", strict=True).notes
    assert any("no members, and were passed over: 'D2'" in note for note in notes)


def test_na_is_a_name_where_the_network_has_it():
    assert segments(FAULTS / "na.csv", "S", devices=FAULTS / "na-dev.csv")[0].devices == ("a2@NA",)
    groups = {"g": {"q": 0.1, "nodes": "NA", "arcs": "-"}}
    assert ("g",) in [cut.groups for cut in stream_mcs(FAULTS / "na.csv", "S", "B", groups=groups)]
