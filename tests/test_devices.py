"""Breakers, switches and valves, against the brute force of device_oracle.py."""

import itertools
import json
import math
import pickle
import random
import re
from collections import Counter

import device_oracle as oracle
import pandas as pd
import pytest
from helpers import FAULTS, ROOT, close, refusal, rounds, run

from streamcut import (
    StreamcutWarning,
    count_mcs,
    importance,
    read_network,
    reliability,
    save_mcs,
    segments,
    stream_mcs,
    supply,
)

DATA = ROOT / "tests" / "data" / "devices"
FEEDER = dict(source="S", node_data=DATA / "feeder-nodes.csv", switching=0.5)
WATER = dict(source="R", node_data=DATA / "water-nodes.csv")
SPARSE = WATER | dict(devices=DATA / "water-devices-sparse.csv")


def drawn(seed):
    """The oracle's arguments, and streamcut's options for them. At most six parts fail."""
    rng = random.Random(seed)
    names = [f"n{number}" for number in range(rng.randint(3, 6))]
    pairs = [(names[rng.randrange(at)], names[at]) for at in range(1, len(names))]
    pairs += [rng.sample(names, 2) for _ in range(rng.randint(0, 3))]
    one_way = rng.choice([0, 0, 0.3])
    arcs = [
        {"name": f"a{at}", "from": u, "to": v, "directed": rng.random() < one_way, "rate": 0, "repair": 5}
        for at, (u, v) in enumerate(pairs)
    ]
    nodes = {name: {} for name in names}
    for part in rng.sample([*arcs, *arcs, *nodes.values()], 5):
        part |= {"rate": rng.choice([1, 50, 400]), "repair": rng.choice([1, 4, 20])}
    devices = [
        {
            "arc": arc["name"],
            "node": arc[end],
            "kind": rng.choice(["breaker", "switch"]),
            "tie": rng.random() < 0.2,
        }
        for arc in arcs
        for end in ("from", "to")
        if rng.random() < 0.5
    ]
    sources, switching = names[: rng.choice([1, 1, 2])], rng.choice([None, 2, 2])
    network = [
        (arc["from"], arc["to"], {key: arc[key] for key in ("name", "directed", "rate", "repair")})
        for arc in arcs
    ]
    options = dict(source=sources, node_data=nodes, devices=devices, switching=switching)
    return (arcs, nodes, devices, sources, switching), network, options


def states(question, fixed=None):
    """The chance of each combination, and who is then without supply.

    `fixed` is a part and whether it works.
    """
    arcs, nodes, devices, sources, switching = question
    unsupplied, cycles = oracle.rule(arcs, devices, sources), {}
    for part, (rate, stages) in oracle.faults(arcs, nodes, switching).items():
        cycle = [("working", 8760 / rate), *stages]
        cycle = cycle if not fixed or fixed[0] != part else cycle[:1] if fixed[1] else cycle[1:]
        cycles[part] = [(state, hours / sum(time for _, time in cycle)) for state, hours in cycle]
    for combination in itertools.product(*cycles.values()):
        yield (
            math.prod(p for _, p in combination),
            unsupplied(dict(zip(cycles, (state for state, _ in combination), strict=True))),
        )


@pytest.mark.parametrize("first_seed", range(0, rounds(300), 100))
def test_every_node_matches_the_oracle(first_seed):
    for seed in range(first_seed, first_seed + 100):
        question, network, options = drawn(seed)
        truth, result = oracle.brute_force(*question), supply(network, **options)
        assert result.exact and {row.node for row in result.nodes} == truth["nodes"].keys()
        for row in result.nodes:
            assert row.downtime == pytest.approx(truth["nodes"][row.node]["hours"], rel=1e-9), seed
            assert row.frequency == pytest.approx(
                truth["nodes"][row.node]["frequency"], rel=1e-9, abs=1e-12
            ), seed
        worst = result.nodes[0]
        estimate = reliability(network, sink=worst.node, **options)
        assert close(estimate.unreliability, worst.unreliability) and estimate.sink == worst.node
        assert estimate.frequency == pytest.approx(worst.frequency, rel=1e-9, abs=1e-12), seed


def test_importance_ranks_the_users_own_components():
    for seed in range(60):
        question, network, options = drawn(seed)
        sinks = set(question[1]) - set(question[3])
        rows = {(row.kind, row.component): row for row in importance(network, all_sinks=True, **options)}
        whole = sum(chance for chance, dry in states(question) if dry & sinks)
        assert close(reliability(network, all_sinks=True, **options).unreliability, whole)
        for part in oracle.faults(question[0], question[1], None):
            failed, working = (
                sum(chance for chance, dry in states(question, (part, works)) if dry & sinks)
                for works in (False, True)
            )
            assert rows[part].birnbaum == pytest.approx(failed - working, abs=1e-12), seed
            assert rows[part].raw * whole == pytest.approx(failed) or not whole


def test_segments_and_their_cuts_match_the_oracle():
    for seed in range(120):
        (arcs, nodes, devices, sources, _), network, options = drawn(seed)
        options["switching"] = None
        unsupplied, rows = oracle.rule(arcs, devices, sources), segments(network, **options)
        parts = {
            row.name: frozenset(
                [*(("arc", arc) for arc in row.arcs), *(("node", node) for node in row.nodes)]
            )
            for row in rows
        }
        assert set(parts.values()) == set(oracle.segments(arcs, devices).values())

        def dry(names, parts=parts, unsupplied=unsupplied):
            return unsupplied({min(parts[name]): "isolated" for name in names})

        assert all(set(row.unsupplied) == dry([row.name]) for row in rows), seed
        fallible = [row.name for row in rows if row.arcs or any(nodes[node] for node in row.nodes)]
        sink = list(nodes)[-1]
        if len(fallible) > 9:
            continue
        subsets = (frozenset(some) for size in range(10) for some in itertools.combinations(fallible, size))
        failures = {some for some in subsets if sink in dry(some)}
        truth = [some for some in failures if not any(some - {one} in failures for one in some)]
        cuts = list(stream_mcs(network, sink=sink, **options))
        assert Counter(frozenset(cut.segments) for cut in cuts) == Counter(truth), seed
        assert count_mcs(network, sink=sink, by_order=True, **options) == Counter(cut.order for cut in cuts)
        for cut in pickle.loads(pickle.dumps(cuts)):
            assert cut.unsupplied == dry(cut.segments)
            assert {*cut.arcs, *cut.nodes} == {name for one in cut.segments for _, name in parts[one]}


@pytest.mark.parametrize(
    ("network", "devices", "options", "right"),
    [
        ("feeder", "feeder-devices-breaker", FEEDER, (2.198493742, 5.997644534, 83.96702347)),
        ("feeder", "feeder-devices-fuses", FEEDER, (1.152812626, 3.905589887, 54.78486179)),
        ("feeder", "feeder-devices-disconnects", FEEDER, (1.152953207, 2.576112755, 35.19254504)),
        (
            "feeder-tie",
            "feeder-devices-tie",
            FEEDER | dict(source=["S", "S2"]),
            (1.153038273, 1.794763309, 25.04672315),
        ),
        ("water", "water-devices-sparse", WATER, (0.6383426368, 7.705023894, 189.1488126)),
        ("water", "water-valve-layer", WATER, (0.6383426368, 7.705023894, 189.1488126)),
        ("water", "water-devices-full", WATER, (0.002616262655, 0.01614912713, 0.3280317407)),
    ],
)
def test_the_reference_values(network, devices, options, right):
    for table in (DATA / f"{devices}.csv", pd.read_csv(DATA / f"{devices}.csv")):
        result = supply(DATA / f"{network}.csv", devices=table, **options)
        assert (result.saifi, result.saidi, result.ens) == pytest.approx(right, rel=1e-9)


def test_a_group_trips_and_isolates_all_that_it_touches():
    """It equals a fault of its one member."""
    options = FEEDER | dict(devices=DATA / "feeder-devices-disconnects.csv", arc_data={"m3": {"rate": 0}})
    grouped = supply(
        DATA / "feeder.csv", groups={"dig": {"rate": 0.3, "repair": 4, "arcs": ["m3"]}}, **options
    )
    assert (grouped.saifi, grouped.saidi) == pytest.approx((1.152953207, 2.576112755), rel=1e-9)
    flood = {"flood": {"q": 0.1, "arcs": ["p1", "p2"]}}
    first = next(stream_mcs(DATA / "water.csv", sink="J5", groups=flood, sort="probability", **SPARSE))
    assert (first.groups, first.segments, first.order, first.source_side) == (("flood",), (), 1, {"R"})


def test_an_arc_that_is_down_already_takes_its_devices_with_it():
    rows = segments(DATA / "water.csv", without="p2", **SPARSE)
    assert next(row for row in rows if "p4" in row.arcs).devices == ("p4@J2", "p9@J6", "p10@J6")


def test_the_commands(tmp_path):
    flags = [DATA / "water.csv", "-s", "R", "--devices", SPARSE["devices"], "--node-data", WATER["node_data"]]
    one = run("segments", *flags, "--arc", "p7").stdout
    assert re.search(r"Devices +p2@R, p4@J2, p9@J6, p10@J6\n", one) and re.search(
        r"Unsupplied +J3, J6, J7\n", one
    )
    assert (
        run("segments", *flags, "--format", "csv").stdout.splitlines()[1].startswith("S1,,R,p1@R;p2@R,R;J1;")
    )
    cut = json.loads(run("enum", *flags, "-t", "J7", "--sort", "order", "--limit", 1).stdout)
    assert (cut["order"], cut["segments"], cut["arcs"], cut["nodes"]) == (
        1,
        ["S3"],
        ["p2", "p4", "p7"],
        ["J3", "J6"],
    )
    assert "--devices" in run("supply", *flags[:3]).stdout
    for ending in ("yaml", "json"):
        run("convert", flags[0], tmp_path / f"water.{ending}", *flags[1:], "--all-sinks")
        assert close(supply(tmp_path / f"water.{ending}").saidi, 7.705023894)
    assert "cannot hold" in run("convert", flags[0], tmp_path / "water.csv", *flags[1:], "-t", "J7").stderr
    save_mcs(flags[0], tmp_path / "cuts.parquet", sink="J7", **SPARSE)
    assert list(map(tuple, pd.read_parquet(tmp_path / "cuts.parquet").segments)) == [
        cut.segments for cut in stream_mcs(flags[0], sink="J7", **SPARSE)
    ]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("arc,node\np1,R\np1,J7", "line 3: the arc 'p1' does not end at 'J7'. Write 'R' or 'J1'."),
        ("arc,node,kind\np1,R,braker", "line 2: there is no kind 'braker'. Did you mean 'breaker'?"),
        ("Pipe ID;Junction\np99;R", "line 2: 'p99' is no arc"),
        ("arc,node\np1,", "line 2: a device needs an arc, and the node"),
        ("arc,node,tie\np1,R,perhaps", "line 2: tie is 'perhaps'"),
    ],
)
def test_a_bad_device_is_refused_with_its_row(table, words, file):
    assert words in refusal(supply, DATA / "water.csv", "R", devices=file(table))


def test_switching_needs_devices_and_rates():
    assert "--switching needs devices" in refusal(supply, DATA / "water.csv", "R", switching=1)
    assert "needs a failure rate" in refusal(supply, DATA / "water.csv", p=0.9, switching=1, **SPARSE)
    assert "cannot be combined with --devices" in refusal(
        reliability, DATA / "water.csv", all_terminal=True, devices=SPARSE["devices"]
    )


def test_repeats_idle_arcs_and_nodes_beyond_a_tie():
    arcs = [("S", "A"), ("A", "B"), ("S", "B", {"in_service": False})]
    devices = [{"arc": "a1", "node": "S"}] * 2 + [
        {"arc": "a3", "node": "S"},
        {"arc": "a2", "node": "A", "tie": True},
    ]
    network = read_network(arcs, devices=devices)
    assert [one.name for one in network.devices] == ["a1@S", "a2@A"] and "passed over" in " ".join(
        network.notes
    )
    with pytest.warns(StreamcutWarning, match="only a tie reaches B"):
        assert close(supply(network, "S", p=0.9).nodes[0].unreliability, 0.19)


def test_a_fault_tree_says_what_it_leaves_out(tmp_path):
    asked = dict(source="s", sink="a", devices=FAULTS / "line-devices.csv")
    with pytest.warns(StreamcutWarning, match="leaves out the time until switching"):
        save_mcs(FAULTS / "line.csv", tmp_path / "tree.xml", switching=1, **asked)
    assert reliability(FAULTS / "line.csv", switching=1, **asked).unreliability == pytest.approx(
        0.001254, abs=1e-6
    )
    assert save_mcs(FAULTS / "line.csv", tmp_path / "tree.xml", switching=0, strict=True, **asked) == 1


def test_temporary_faults_are_said_to_be_for_what_uses_them():
    asked = dict(network="bench:bridge", rate=1, repair=4, temporary=3)
    assert "--temporary is for the MAIFI of supply and report" in refusal(reliability, **asked)
    assert supply(**asked, strict=True, source=1).maifi == 0
