"""Own times, sticking, unsure ties, momentary outages and `outages`, against protection_oracle.py."""

import itertools
import json
import random

import openpyxl
import pandas as pd
import protection_oracle as oracle
import pytest
from helpers import ROOT, refusal, rounds, run

from streamcut import (
    StreamcutWarning,
    importance,
    improve,
    outages,
    read_network,
    reliability,
    supply,
    write_network,
)

DATA = ROOT / "tests" / "data" / "devices"


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=1e-11)


def drawn(seed, failing=3):
    """The oracle's arguments, and streamcut's for them."""
    rng = random.Random(seed)
    names = [f"n{number}" for number in range(rng.randint(3, 7))]
    pairs = [(names[rng.randrange(at)], names[at]) for at in range(1, len(names))]
    pairs += [rng.sample(names, 2) for _ in range(rng.randint(0, 3))]
    one_way = rng.choice([0, 0, 0.3])
    arcs = [
        {"name": f"a{at}", "from": u, "to": v, "directed": rng.random() < one_way, "rate": 0, "repair": 5}
        | {"capacity": rng.choice([3, 6, 50]), "temporary": rng.choice([0, 0, 2])}
        for at, (u, v) in enumerate(pairs)
    ]
    sources = names[: rng.choice([1, 1, 2])]
    nodes = {name: {"customers": rng.randint(1, 9), "load": rng.randint(1, 4)} for name in names}
    nodes |= {name: {"capacity": rng.choice([7, 99])} for name in sources}
    for part in rng.sample([*arcs, *nodes.values()], min(failing, len(arcs))):
        part |= {"rate": rng.choice([1, 50, 400]), "repair": rng.choice([0.06, 1, 4, 20])}
    devices = [{"arc": "a0", "node": "n0", "kind": "breaker", "tie": False}]
    for arc, end in list(itertools.product(arcs, ("from", "to")))[1:]:
        if rng.random() < 0.5:
            kind, tie = rng.choice(["breaker", "fuse", "switch", "switch"]), rng.random() < 0.2
            devices.append({"arc": arc["name"], "node": arc[end], "kind": kind, "tie": tie})
            devices[-1] |= {"switching": rng.choice([0, 0.05, 0.5, 3])} if rng.random() < 0.5 else {}
            devices[-1] |= {"p": 0.9} if (tie or kind != "switch") and rng.random() < 0.4 else {}
    network = [
        (arc["from"], arc["to"], {key: arc[key] for key in arc.keys() - {"from", "to"}}) for arc in arcs
    ]
    return (arcs, nodes, devices, sources, 2), dict(
        network=network, source=sources, node_data=nodes, devices=devices, switching=2
    )


def test_every_node_matches_the_brute_force():
    for seed in range(rounds(150)):
        question, options = drawn(seed)
        truth, result = oracle.brute_force(*question), supply(**options)
        assert result.exact and result.maifi == near(oracle.first_order(*question)["maifi"]), seed
        for row in result.nodes:
            assert {"hours": row.downtime, "frequency": row.frequency or 0} == near(
                truth["nodes"][row.node]
            ), seed
        assert result.asai == near(1 - truth["saidi"] / 8760)
        assert sum(one.customers * one.saidi for one in result.regions) == near(
            truth["saidi"] * sum(row.customers for row in result.nodes)
        )


def test_reliability_keeps_every_minute():
    for seed in range(40):
        question, options = drawn(seed)
        node, truth = list(oracle.brute_force(*question, momentary=0)["nodes"].items())[-1]
        result = reliability(**options, sink=node)
        assert {"hours": result.unreliability * 8760, "frequency": result.frequency} == near(truth), seed


@pytest.mark.parametrize("ratings", [False, True])
def test_outages_are_the_classical_table(ratings):
    for seed in range(rounds(150)):
        question, options = drawn(seed, failing=8)
        truth, rows = (
            oracle.first_order(*question, ratings=ratings)["outages"],
            list(outages(**options, ratings=ratings)),
        )
        found = {f"arc {row.arcs[0]}" if row.arcs else f"node {row.nodes[0]}": row for row in rows}
        for name in {*truth, *found}:
            for key in ("interruptions", "customer_hours", "ens"):
                assert getattr(found.get(name), key, 0) == near(truth.get(name, {}).get(key, 0)), (seed, name)
        hours = [round(row.customer_hours, 6) for row in rows]
        assert hours == sorted(hours, reverse=True)


@pytest.mark.parametrize("with_devices", [False, True])
def test_overlapping_failures_match_the_brute_force(with_devices):
    for seed in range(60):
        (arcs, nodes, devices, sources, _), options = drawn(seed)
        options |= {"devices": [one | {"switching": 0} for one in devices]}
        if not with_devices:
            devices = [
                {"arc": arc["name"], "node": arc[end], "kind": "switch", "tie": False}
                for arc in arcs
                for end in ("from", "to")
            ]
            options |= {"devices": None, "switching": None}
        grid, pieces = oracle.Grid(arcs, nodes, devices, sources), oracle.segments(arcs, devices)
        members = {part: [part] for part, row in grid.rows.items() if "rate" in row} | {
            ("group", "g"): [("arc", "a0"), ("arc", "a1")]
        }

        def lost(failed, grid=grid, pieces=pieces, members=members):
            stages = [oracle.Stage(pieces[part], frozenset(), 1) for one in failed for part in members[one]]
            return {node for node, share in grid.lost(stages).items() if share}

        truth = {}
        for failed in (*itertools.combinations(members, 2), *itertools.combinations(members, 3)):
            if only := lost(failed).difference(*map(lost, itertools.combinations(failed, len(failed) - 1))):
                truth[frozenset(name for _, name in failed)] = only
        rows = outages(**options, max_order=3, groups={"g": {"arcs": ["a0", "a1"], "rate": 1, "repair": 3}})
        found = [
            (frozenset(row.arcs + row.nodes + row.groups), set(row.unsupplied))
            for row in rows
            if row.order > 1
        ]
        assert dict(found) == truth and len(found) == len(truth), seed


@pytest.mark.parametrize("by", ["saidi", "saifi"])
def test_a_benefit_is_what_goes_with_the_component(by):
    for seed in range(60):
        question, options = drawn(seed)
        rows, whole = (
            {row.component: row for row in importance(**options, by=by)},
            oracle.brute_force(*question)[by],
        )
        for name, part in (*((arc["name"], arc) for arc in question[0]), *question[1].items()):
            if rate := part.get("rate"):
                part["rate"] = 0
                truth, row = whole - oracle.brute_force(*question)[by], rows[name]
                part["rate"], cycle = rate, 8760 / rate + part["repair"]
                exposure = (8760 if by == "saifi" else part["repair"]) / cycle
                assert (
                    row.birnbaum_lower * exposure - 1e-8 <= truth <= row.birnbaum_upper * exposure + 1e-8
                ), seed
                if not any("p" in device for device in question[2]):
                    assert row.birnbaum * exposure == pytest.approx(truth, rel=1e-6, abs=1e-7), seed


def feeder(network="feeder-tie", devices="tie", **options):
    sources = ["S"] if network == "feeder" else ["S", "S2"]
    files = dict(node_data=DATA / "feeder-nodes.csv", devices=DATA / f"feeder-devices-{devices}.csv")
    return dict(network=DATA / f"{network}.csv", source=sources, switching=0.5, **files) | options


@pytest.mark.parametrize(
    ("options", "exact", "maifi"),
    [
        (feeder("feeder", "sticking"), (1.257581436, 2.628436628, 35.92242144), 0),
        (feeder(devices="unsure-tie"), (1.153004247, 2.107303087, 29.1050519), 0),
        (feeder(devices="slow-tie"), (1.153026121, 1.906388595, 26.4961742), 0),
        (feeder(devices="remote"), (0.7331955983, 1.58483212, 22.0477078), 0.42),
        (feeder(devices="remote", momentary=0), (1.153058266, 1.605825351, 22.34761098), 0),
        (feeder("feeder-rated"), (1.153038273, 1.794763309, 25.04672315), 8.8),
        (feeder(temporary=4), (1.153038273, 1.794763309, 25.04672315), 8.8),
    ],
)
def test_the_reference_values(options, exact, maifi):
    result = supply(**options)
    assert (result.saifi, result.saidi, result.ens, result.maifi) == near((*exact, maifi))


def test_ratings_shed_load_and_supply_says_that_it_ignores_them():
    frame = pd.DataFrame(outages(**feeder("feeder-rated"), ratings=True))
    assert (frame.customer_hours.sum() / 3000, frame.ens.sum()) == near((1.935, 27.15))
    assert any("ratings" in note.text for note in supply(**feeder("feeder-rated")).notes)
    with pytest.warns(StreamcutWarning, match="already shed 4 of the load"):
        outages(**feeder("feeder-rated", source="S", capacity=10), ratings=True)


def test_a_slow_tie_beyond_many_switches_stays_exact():
    arcs = [{"name": f"m{at}", "from": at, "to": at + 1, "rate": 20, "repair": 4} for at in range(60)]
    devices = [
        {"arc": f"m{at}", "node": at, "kind": "switch" if at else "breaker", "tie": False} for at in range(60)
    ]
    devices[-1] |= {"tie": True, "switching": 2}
    for failing in (arcs, arcs[:56:8]):
        rated = [arc if arc in failing else arc | {"rate": 0} for arc in arcs]
        network = [
            (arc["from"], arc["to"], {key: arc[key] for key in ("name", "rate", "repair")}) for arc in rated
        ]
        assert (result := supply(network, [0, 60], devices=devices, switching=1)).exact
    rated[48]["rate"] = rated[40]["rate"] = 0
    network = [
        (arc["from"], arc["to"], {key: arc[key] for key in ("name", "rate", "repair")}) for arc in rated
    ]
    result = supply(network, [0, 60], devices=devices, switching=1)
    assert result.saifi == near(oracle.brute_force(rated, {}, devices, [0, 60], 1)["saifi"])


def test_a_short_repair_is_momentary_without_devices_too():
    network = [("s", "a", {"rate": 2, "repair": 0.05}), ("a", "b", {"rate": 1, "repair": 4})]
    result = supply(network, "s", momentary=5)
    assert (result.maifi, result.saifi) == near((2, 0.5 / (1 + 4 / 8760)))
    assert [row.benefit > 0 for row in importance(network, "s", by="saidi", momentary=5)] == [True, False]


def test_regions_and_the_workbook(tmp_path):
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("node,customers,load (l/s),region\nA,1,5,east\nB,3,4,east\nC,7,3,west\n")
    given = DATA / "feeder.csv", "-s", "S", "--node-data", nodes
    result = supply(given[0], "S", node_data=nodes)
    assert [(one.region, one.customers) for one in result.regions] == [("west", 7), ("east", 4)]
    assert f"{result.ens * 3.6:.6g} m3 a year" in run("supply", *given).stdout
    run("supply", *given, "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["supply", "regions", "summary"]
    assert {"SAIDI", "Unit of downtime"} <= {row[0] for row in book["summary"].values}


@pytest.mark.parametrize("ending", ["yaml", "json"])
@pytest.mark.parametrize("devices", ["remote", "unsure-tie"])
def test_convert_keeps_the_new_data(tmp_path, ending, devices):
    options, path = feeder("feeder-rated", devices), tmp_path / f"net.{ending}"
    write_network(path=path, **options | {"switching": None})
    assert read_network(path).devices == read_network(options["network"], devices=options["devices"]).devices
    assert supply(path, switching=0.5).maifi == supply(**options).maifi


@pytest.mark.parametrize("by", ["saifi", "saidi"])
def test_automating_a_switch_and_a_tie(by):
    candidates = [
        {"arc": "m3", "node": "n2", "kind": "remote", "switching (min)": 3},
        {"device": "tie@n4", "switching": 0.05},
        {"name": "again", "arc": "a", "node": "n1", "kind": "fuse"},
    ]
    result = improve(**feeder(), by=by, candidates=candidates, budget=3)
    assert result.after == near(getattr(supply(**feeder(devices="remote")), by)) and result.cost == 2
    assert result.optimal and any("there already: again" in note.text for note in result.notes)


@pytest.mark.parametrize("by", ["saifi", "saidi"])
def test_many_sites_are_ranked_no_worse_than_by_greed(by):
    rng = random.Random(3)
    network = [
        (rng.randrange(max(at - 4, 0), at), at, {"rate": rng.random() / 9, "repair": 4})
        for at in range(1, 60)
    ]
    network.append((59, "far", {"rate": 0, "repair": 4}))
    devices = [{"arc": "a1", "node": 0, "kind": "breaker"}, {"arc": "a60", "node": 59, "tie": True}]
    sites = [{"arc": f"a{v}", "node": u, "kind": "recloser"} for u, v, _ in network[1:-1]]
    options = dict(network=network, source=[0, "far"], switching=1)
    result = improve(**options, devices=devices, candidates=sites, budget=2, by=by)
    for _ in range(2):
        greedy, at = min(
            (getattr(supply(**options, devices=[*devices, one]), by), at) for at, one in enumerate(sites)
        )
        devices.append(sites.pop(at))
    assert result.after <= greedy * (1 + 1e-9)


def test_without_a_device():
    assert supply(**feeder(without="tie@n4")).saidi == near(2.576112755)
    assert supply(**feeder("feeder", "disconnects", without="m2@n1,m3@n2,m4@n3")).saidi == near(
        supply(**feeder("feeder", "fuses")).saidi
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [("switch,-1,", "from 0 up"), ("fuse,,1.2", "from 0 to 1"), ("remote,,", "its own time")],
)
def test_a_bad_device_is_named_by_its_row(tmp_path, row, words):
    (tmp_path / "bad.csv").write_text(f"arc,node,kind,switching,p\nm1,S,breaker,,\nm2,n1,{row}\n")
    message = refusal(supply, **feeder() | {"devices": tmp_path / "bad.csv"})
    assert "bad.csv" in message and "line 3" in message and words in message


def test_what_is_not_used_is_refused_or_warned_of():
    assert "needs capacities" in refusal(outages, **feeder(), ratings=True)
    assert "--max-order 2" in refusal(outages, **feeder("feeder-rated"), ratings=True, max_order=2)
    assert "momentary" in refusal(reliability, **feeder(sink="A", momentary=3))
    with pytest.warns(StreamcutWarning, match="the p of m2@n1 was not used"):
        supply(**feeder() | {"devices": [{"arc": "m2", "node": "n1", "p": 0.5}]})
    with pytest.warns(StreamcutWarning, match="sticking were not used"):
        supply(**feeder(devices="remote", switching=None, p=0.9))


def test_outages_need_no_probabilities():
    rows = [
        json.loads(line)
        for line in run(
            "outages", "bench:bridge", "--max-order", "2", "--format", "jsonl"
        ).stdout.splitlines()
    ]
    assert [(row["order"], row["customers"], row["interruptions"]) for row in rows] == [(2, None, None)] * 2
