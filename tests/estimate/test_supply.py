import dataclasses
import json
import math
import random
from fractions import Fraction

import attrs
import pytest
from helpers import BRIDGE, EXAMPLES, close, holds, refusal, rounds, run
from oracle import CHANCES, EXTREMES, grouped_model, supplied_model

from streamcut import IET, read_network, reliability, stream_mcs, supply
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.estimate.prove import regions
from streamcut.estimate.prove.node_bounds import BestOutages
from streamcut.sweep.kernels import merging

REPAIR = 8760  # hours, so that a component fails q times a year


def with_rates(model):
    """The model's network, with rates that give its probabilities."""
    data = {name: {"rate": float((1 - p) / p), "repair": REPAIR} for name, p in model.components.items()}
    return attrs.evolve(
        model.network,
        arc_data={name: one for name, one in data.items() if name not in model.nodes},
        node_data={name: one for name, one in data.items() if name in model.nodes},
    )


def frequency(model):
    gaps = {name: [model.unreliability(component=name, p=p) for p in (0, 1)] for name in model.components}
    return sum(
        ((failed - working) * (1 - model.components[name]) for name, (failed, working) in gaps.items()),
        Fraction(0),
    )


def holds_row(row, truth):
    return row.exact and close(row.unreliability, truth)


def alone(model, node):
    return dataclasses.replace(model, sinks=[node])


@pytest.mark.parametrize("first_seed", range(0, rounds(120), 60))
def test_every_row_and_frequency_matches_brute_force(first_seed):
    for model in map(supplied_model, range(first_seed, first_seed + 60)):
        if not model.components:
            continue
        result = supply(with_rates(model), **model.options)
        assert result.exact and sorted(row.node for row in result.nodes) == model.sinks
        for row in result.nodes:
            truth = alone(model, row.node)
            assert close(row.unreliability, truth.unreliability()), model
            assert math.isclose(row.frequency, frequency(truth), rel_tol=1e-9, abs_tol=1e-14), model
        for method in ("auto", "bounds"):
            whole = reliability(with_rates(model), method=method, **model.options)
            assert math.isclose(whole.frequency, frequency(model), rel_tol=1e-9, abs_tol=1e-14), model


def test_regions_and_skipping_hold_the_truth(monkeypatch):
    monkeypatch.setattr(merging, "FEW_PAIRS", 0)
    monkeypatch.setattr(regions, "FIRST_REGION", 1)
    steps = 0
    for seed in range(rounds(120)):
        chances = EXTREMES if seed % 2 else CHANCES
        model = supplied_model(seed, chances) if seed % 3 else grouped_model(seed, chances, supplied_model)
        for row in supply(model.network, **model.options).nodes:
            assert holds_row(row, alone(model, row.node).unreliability()), model
        problem = load_problem(model.network, **model.options)
        truths = {node: alone(model, node).unreliability() for node in model.sinks}
        known = BestOutages(problem, 0.1)
        for bounds in regions.by_regions(problem, known, Budget.of()):
            known.take(bounds)
            steps += 1
            assert all(known.lower[node] <= truth <= known.upper[node] for node, truth in truths.items()), (
                model
            )
    assert steps > 200


def test_a_wide_network_is_solved_by_regions():
    sources = random.Random(0).sample(range(1, 1601), 300)
    result = supply("bench:grid-40x40", sources, p=0.99, tolerance=1e-3)
    assert result.stopped is None and not result.exact
    row = result.nodes[len(result.nodes) // 2]
    one = reliability("bench:grid-40x40", sources, row.node, p=0.99, tolerance=1e-2)
    assert (
        one.unreliability_lower <= row.unreliability_upper
        and row.unreliability_lower <= one.unreliability_upper
    )
    assert supply("bench:grid-40x40", p=0.99, time_limit=0.05).stopped == "time"


@pytest.mark.parametrize("method", ["auto", "exact", "iet", "bounds"])
def test_the_bridge_with_rates(method):
    estimate = reliability(BRIDGE, rate=0.05, repair=20, method=method)
    assert holds(estimate, 2.605986667e-8) and close(estimate.frequency, 2.282974515e-5)
    assert close(estimate.duration, 9.99943, 6)


def test_a_frequency_needs_every_rate():
    assert IET(BRIDGE, rate=0.05, repair=20).estimate().frequency > 0
    assert reliability(BRIDGE, rate=0.05, repair=20, node_p=0.99).frequency is None
    mission = reliability([(1, 2)], rate=2, mission=4380)
    assert close(mission.reliability, math.exp(-1)) and mission.frequency is None


def test_the_indices_weigh_by_customers_and_loads():
    nodes = {2: {"customers": 30, "load": 5}, 3: {"customers": 10, "load": -1}}
    result = supply([(1, 2), (2, 3)], rate=1, repair=87.6, node_data=nodes)
    q, far = 0.01 / 1.01, 1 - 1 / 1.01**2
    assert [row.node for row in result.nodes] == [3, 2] and close(
        result.lost_load, 5 * q
    )  # what feeds in is no load
    assert close(result.saidi, 8760 * (30 * q + 10 * far) / 40)
    assert close(result.saifi, (30 / 1.01 + 10 * 2 / 1.01**2) / 40) and close(
        result.caidi, result.saidi / result.saifi
    )
    assert [cut.lost_load for cut in stream_mcs([(1, 2), (2, 3)], all_sinks=True, node_data=nodes)] == [5, 0]


def test_what_is_down_already():
    assert [cut.arcs for cut in stream_mcs(BRIDGE, without="a1,a3")] == [("a2",), ("a5",)]
    assert [cut.arcs + cut.nodes for cut in stream_mcs(BRIDGE, without=["[2]"], failing="both")] == [
        ("a2",),
        (3,),
        ("a5",),
    ]
    assert close(reliability(BRIDGE, p=0.9, all_sinks=True, without=[2]).reliability, 0.81)
    assert "Did you mean" in refusal(stream_mcs, BRIDGE, without="a11")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate": 1}, "--repair HOURS, or --mission"),
        ({"rate_per_km": 1, "repair": 1}, "'a1' has no length. Give --rate"),
        ({"p": 0.9, "repair": 1}, "--repair needs a failure rate"),
        ({"p": 0.9, "rate": 1}, "cannot be combined"),
        ({"rate": 1, "repair": 1, "mission": 1}, "cannot be combined"),
        ({"p": 0.9, "all_terminal": True}, "cannot be combined"),
        ({"rate": -1, "repair": 1}, "from 0 up"),
    ],
)
def test_errors_name_the_mend(options, words):
    assert words in refusal(supply, BRIDGE, **options)


def test_the_command(tmp_path):
    model = [EXAMPLES / "bridge.inp", "--rate-per-km", 0.1, "--rate", 0.5, "--repair", 12]
    record = json.loads(run("supply", *model, "--json").stdout)
    assert "SAIFI" in run("supply", *model).stdout and len(record["nodes"]) == 3
    assert run("supply", *model, "--format", "csv").stdout.startswith("node,exact,unreliability,")
    for name in ("net.yaml", "net.json", "net.graphml"):
        assert "warning" not in run("convert", model[0], tmp_path / name, *model[1:]).stderr
        copy = supply(read_network(tmp_path / name))
        assert close(copy.saifi, record["saifi"]) and close(copy.lost_load, record["lost_load"])
