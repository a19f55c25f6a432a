"""Supply along OpenDSS's conductors, against the loads that the engine's power flow leaves dead."""

import random

import opendssdirect
import pytest
from helpers import ROOT, rounds

from streamcut import StreamcutWarning, outages, read_network, supply, write_network

FAULTS = ROOT / "tests" / "data" / "faults"
BY_LENGTH = {"rate_per_km": 0.1, "repair": 4}


def mixed_feeder(seed):
    """Each bus takes some phases, together or each by a line of its own, from one bus or from several."""
    rng = random.Random(seed)
    script = ["Clear", "New Circuit.c bus1=b0 basekv=11"]
    phases = {"b0": [1, 2, 3]}
    lines = []
    loads = []

    def add_line(near, far, carried):
        nodes = "".join(f".{phase}" for phase in carried)
        lines.append(f"line.l{len(lines)}")
        script.append(
            f"New {lines[-1]} phases={len(carried)} bus1={near}{nodes} bus2={far}{nodes} length=1 units=km "
            "faultrate=0.001 pctperm=100 repair=1 c1=0 c0=0 r1=0.1 r0=0.1 x1=0.1 x0=0.1"
        )

    for at in range(1, 9):
        bus, near = f"b{at}", rng.choice(list(phases))
        carried = sorted(rng.sample(phases[near], rng.randint(len(phases[near]) - 1, len(phases[near])) or 1))
        style = rng.choice(["together", "together", "side by side", "by other ways", "with a loop"])
        if style in ("together", "with a loop"):
            add_line(near, bus, carried)
        for phase in {"together": [], "with a loop": carried[:1]}.get(style, carried):
            others = [other for other in phases if phase in phases[other]]
            add_line(near if style == "side by side" else rng.choice(others), bus, [phase])
        if rng.random() < 0.2:
            add_line(near, bus, [4])
            script.append(f"New Reactor.g{at} phases=1 bus1={bus}.4 r=0.01 x=0")
        phases[bus] = carried
        for phase in carried:
            customers = 2 ** len(loads)  # so that a sum of them says who they are
            loads.append(f"c{at}_{phase}")
            script.append(
                f"New Load.{loads[-1]} phases=1 bus1={bus}.{phase} kv=6.35 kw=5 numcust={customers}"
            )
    return script, lines, loads


def dead_customers(live, line, loads):
    live.Text.Commands([f"Open {line} 1", "Solve"])
    dead = 0
    for at, load in enumerate(loads):
        live.Circuit.SetActiveElement(f"load.{load}")
        dead += 2**at if live.CktElement.VoltagesMagAng()[0] < 1000 else 0
    live.Text.Command(f"Close {line} 1")
    return dead


def test_each_line_takes_out_the_loads_that_the_power_flow_leaves_dead():
    phased = 0
    live = opendssdirect.NewContext()
    for seed in range(rounds(40)):
        script, lines, loads = mixed_feeder(seed)
        live.Text.Commands(script)
        network = read_network(live)
        phased += bool(network.groups)
        lost = {(*row.arcs, *row.groups)[0]: row.customers for row in outages(network)}
        for line in lines:
            assert lost.get(line, 0) == dead_customers(live, line, loads), (seed, line)
    assert phased > 5


def test_a_line_that_is_a_group_takes_the_options_of_arcs(tmp_path):
    live = opendssdirect.NewContext()
    live.Text.Commands(
        [
            *(FAULTS / "split-phases.dss").read_text().splitlines()[:6],
            "New Line.both phases=2 bus1=far.1.2 bus2=end.1.2 length=3 units=km faultrate=1 pctperm=100",
            *(f"New Load.e{phase} phases=1 bus1=end.{phase} kw=1 numcust=1" for phase in (1, 2)),
        ]
    )
    network = read_network(live)
    assert network.groups["line.both"].arcs == ("line.both/1", "line.both/2") and "end.2" in network.nodes
    write_network(network, tmp_path / "saved.yaml")
    for model, options, saifi in (
        (tmp_path / "saved.yaml", {}, 5),
        (network, BY_LENGTH, 0.5),
        (network, {"rate": 0.5, "repair": 1}, 1.5),
        (network, {"arc_data": {"line.both": {"rate": 7}}}, 9),
    ):
        assert supply(model, **options).saifi == pytest.approx(saifi, rel=0.01)
    assert supply(network, sink="end.1", p=0.9).nodes[0].unreliability == pytest.approx(1 - 0.9**3)
    with pytest.warns(StreamcutWarning):
        assert supply(network, without="line.both").saidi == 8760
    live.Text.Command("New Load.motor phases=2 bus1=end.1.2 kw=1 numcust=1")
    with pytest.warns(StreamcutWarning, match="load.motor need phases that come by different ways"):
        read_network(live)


@pytest.mark.parametrize(
    ("name", "options", "node", "field", "right"),
    [
        ("split-phases", {}, None, "saifi", 1),
        ("neutral", {}, "b", "frequency", 0.2),
        ("fused-phases", {}, None, "saifi", 0.175),
        ("one-phase-open", {}, None, "saidi", 0.6),
        ("phase-jumpers", {"rate_per_km": 1, "repair": 4}, None, "saifi", 2),
        ("two-meters", {}, "a", "frequency", 2.1),
        ("upstream-rate", {}, None, "saifi", 2.1),
        ("use-actual", {}, "a", "load", 600),
        ("allocation", {}, "a", "load", 900),
        ("units-first", BY_LENGTH, None, "saifi", 0.03048),
        ("code-units", BY_LENGTH, None, "saifi", 0.3219),
    ],
)
def test_ordinary_feeders(name, options, node, field, right):
    result = supply(FAULTS / f"{name}.dss", **options)
    figures = next((row for row in result.nodes if row.node == node), result)
    assert getattr(figures, field) == pytest.approx(right, rel=2e-3)


def test_what_changes_the_loads_and_was_not_done_is_warned_of(tmp_path):
    more = ["Solve LoadMult=0.5", "Set Year=3", "Estimate", "New Loadshape.y useactual=y csvfile=y.csv"]
    (tmp_path / "master.dss").write_text((FAULTS / "no-numcust.dss").read_text() + "\n".join(more))
    with pytest.warns(StreamcutWarning) as caught:
        supply(tmp_path / "master.dss")
    said = " ".join(str(each.message) for each in caught)
    for words in (
        "load.flats have no NumCust",
        "LoadMult of 0.5",
        "not grown",
        "estimate was not",
        "shapes y",
    ):
        assert words in said
