"""`importance` by customers and load against runs of `supply`, and `improve` against every subset."""

import json
import random
import signal
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
from helpers import BRIDGE, ROOT, close, refusal, run
from oracle import EXTREMES, grouped_model, supplied_model

from streamcut import StreamcutWarning, importance, improve, read_network, reliability, supply
from streamcut.base.listener import Library

DEVICES = ROOT / "tests" / "data" / "devices"
FIGURE = {"customers": "saidi", "load": "lost_load"}


@pytest.mark.parametrize("by", FIGURE)
def test_each_row_is_the_measure_failed_less_working(by):
    for seed in range(by == "load", 70, 2):
        chances = [EXTREMES] * (seed % 5 == 0)
        model = (
            grouped_model(seed, *chances, draw=supplied_model) if seed % 3 else supplied_model(seed, *chances)
        )
        alone = {node: replace(model, sinks=[node]) for node in model.sinks}
        weights = {node: 1 + node**2 for node in model.sinks}
        scale = 8760 / sum(weights.values()) if by == "customers" else 1
        data = {node: {by: weight} for node, weight in weights.items()}
        rows = importance(model.network, by=by, node_data=data, **model.options)

        def loss(alone=alone, weights=weights, scale=scale, **given):
            return scale * float(sum(weights[node] * alone[node].unreliability(**given) for node in weights))

        near = {"rel": 1e-9, "abs": 1e-11 * scale}
        for row in rows:
            failed, working = (loss(component=row.component, p=p) for p in (0, 1))
            assert row.exact and row.birnbaum == pytest.approx(failed - working, **near), model
            assert row.benefit == pytest.approx(loss() - working, **near)
            assert not loss() or row.raw == pytest.approx(failed / loss(), rel=1e-6)
        assert len(rows) == len(model.components)
        assert [row.benefit for row in rows] == pytest.approx(
            sorted((row.benefit for row in rows), reverse=True)
        )


def test_bounds_hold_where_states_are_skipped():
    options = {"p": 0.99, "node_data": {node: {"load": node} for node in range(1, 82)}, "source": 1}
    rows = importance("bench:grid-9x9", by="load", tolerance=1e-2, **options)
    assert not rows[0].exact
    for row in (rows[0], rows[5], rows[-1]):
        failed, working = (
            supply("bench:grid-9x9", **options | {"p": {row.component: p}, "default_p": 0.99}, tolerance=1e-5)
            for p in (0, 1)
        )
        assert row.birnbaum_lower <= failed.lost_load_upper - working.lost_load_lower
        assert row.birnbaum_upper >= failed.lost_load_lower - working.lost_load_upper


@pytest.mark.parametrize("by", FIGURE)
def test_benefit_with_devices_and_customers_at_a_failing_source(by):
    nodes = pd.read_csv(DEVICES / "feeder-nodes.csv").set_index("node").to_dict("index")
    nodes["S"] = {"customers": 50, "load": 2, "rate": 0.01, "repair": 9}
    for devices in ({"devices": DEVICES / "feeder-devices-tie.csv", "switching": 0.5}, {}):
        options = {"network": DEVICES / "feeder-tie.csv", "source": ["S", "S2"], "node_data": nodes} | devices
        before = getattr(supply(**options), FIGURE[by])
        for row in importance(by=by, **options):
            never = {"rate": 0, "repair": 9}
            change = {"node_data": nodes | {"S": nodes["S"] | never}}
            change = {"arc_data": {row.component: never}} if row.kind == "arc" else change
            after = getattr(supply(**options | change), FIGURE[by])
            assert row.benefit == pytest.approx(before - after, abs=1e-12 * before)


def drawn(seed, count):
    """A network, its options, candidates, and the measure of any subset by a run of its own."""
    rng = random.Random(seed)
    names = [f"n{number}" for number in range(rng.randint(4, 6))]

    def failure():
        return {"rate": rng.choice([1, 20, 300]), "repair": rng.choice([1, 4, 20])}

    pairs = [(names[rng.randrange(at)], names[at]) for at in range(1, len(names))] + [rng.sample(names, 2)]
    arcs = {f"a{at}": (u, v, failure()) for at, (u, v) in enumerate(pairs)}
    has_devices, by = seed % 2, ("unreliability", "customers", "load")[seed % 3]
    places = [{"arc": name, "node": arc[end]} for name, arc in arcs.items() for end in (0, 1)]
    rng.shuffle(places)
    places = [
        place | {"kind": rng.choice(["breaker", "switch"]), "tie": rng.random() < 0.2} for place in places
    ]
    devices, spare = places[:4], places[4:]
    options = {"source": names[0], "sink": names[-1] if by == "unreliability" else None}
    options |= {"node_data": {name: {"customers": rng.randint(1, 9), "load": rng.random()} for name in names}}
    options |= {"switching": rng.choice([None, 2])} if has_devices else {}
    candidates = []
    for number in range(count):
        kind = rng.randrange(2 + bool(has_devices and spare))
        ends = dict(zip(("from", "to"), rng.sample(names, 2), strict=True))
        row = spare.pop() if kind == 2 else failure() | (ends if kind else {"arc": rng.choice(list(arcs))})
        candidates.append(row | {"name": f"c{number}", "cost": rng.choice([0, 1, 1, 2, 3, 5])})

    def network_of(chosen):
        own = dict(arcs)
        for row in chosen:
            if "rate" in row:
                ends = own[row["arc"]][:2] if "arc" in row else (row["from"], row["to"])
                own[row.get("arc", row["name"])] = (*ends, {"rate": row["rate"], "repair": row["repair"]})
        added = [{key: row[key] for key in ("arc", "node", "kind", "tie")} for row in chosen if "node" in row]
        network = [(u, v, data | {"name": name}) for name, (u, v, data) in own.items()]
        return {"network": network, "devices": devices + added if has_devices else None}

    def measure(chosen):
        if by == "unreliability":
            return reliability(**network_of(chosen), **options).unreliability
        return getattr(supply(**network_of(chosen), **options), FIGURE[by])

    return network_of(()), options, by, candidates, measure


def affordable(candidates, budget):
    for size in range(len(candidates) + 1):
        for chosen in combinations(candidates, size):
            renewed = [row["arc"] for row in chosen if row.keys() >= {"arc", "rate"}]
            if sum(row["cost"] for row in chosen) <= budget and len(set(renewed)) == len(renewed):
                yield chosen


@pytest.mark.parametrize("first_seed", [0, 12])
def test_the_choice_is_the_best_of_all_subsets(first_seed, tmp_path):
    for seed in range(first_seed, first_seed + 12):
        network, options, by, candidates, measure = drawn(seed, 12 if seed % 11 == 0 else 7)
        budget, saved = 2 + seed % 4, tmp_path / ("better.yaml", "better.json")[seed % 4 < 2]
        result = improve(**network, candidates=candidates, budget=budget, by=by, save=saved, **options)
        assert result.optimal and result.exact and not result.stopped and result.cost <= budget, seed
        assert close(result.after, min(map(measure, affordable(candidates, budget)))), seed
        chosen = [candidates[int(step.name[1:])] for step in result.chosen]
        figures = [result.before, *(step.after for step in result.chosen)]
        assert figures == pytest.approx([measure(chosen[:size]) for size in range(len(figures))], rel=1e-9)
        assert all(measure([one for one in chosen if one is not row]) > result.after for row in chosen), seed
        again = (reliability if by == "unreliability" else supply)(saved, switching=options.get("switching"))
        assert close(getattr(again, FIGURE.get(by, by)), result.after), seed


def test_twins_are_the_default_and_their_proof_scales():
    result = improve("bench:grid-3x4", p=0.99, budget=3)
    arcs = [arc.edge for arc in read_network("bench:grid-3x4").arcs]
    best = min(reliability([*arcs, *more], 1, 12, p=0.99).unreliability for more in combinations(arcs, 3))
    assert (
        result.optimal and close(result.after, best) and result == improve("bench:grid-3x4", p=0.99, budget=3)
    )
    rng = random.Random(1)
    tree = [(node, rng.randrange(node), 1 - rng.random() / 1000) for node in range(1, 400)]
    assert improve(tree, 0, by="customers", budget=8).optimal


def test_two_halves_of_a_route_among_many_candidates():
    graph = nx.path_graph(8)
    graph.add_nodes_from(range(100, 140))
    halves = [{"from": 0, "to": 120, "name": "there"}, {"from": 120, "to": 7, "name": "back"}]
    others = [{"from": node % 8, "to": 100 + node} for node in range(20)] + [{"from": 1, "to": 2}]
    result = improve(graph, 0, 7, p=0.9, candidates=others + halves, budget=2)
    assert {step.name for step in result.chosen} == {"there", "back"}


def test_nothing_is_spent_on_what_gains_nothing():
    candidates = [
        {"from": 4, "to": 4},
        {"arc": "a1", "p": 0.5},
        {"arc": "a1", "p": 0.95},
        {"arc": "a1", "p": 0.99},
    ]
    result = improve(BRIDGE, p=0.9, candidates=candidates, budget=9)
    assert (result.cost, result.optimal) == (1, True)
    assert close(result.after, reliability(BRIDGE, p={"a1": 0.99}, default_p=0.9).unreliability)
    assert improve(BRIDGE, p=0.9, budget=0).chosen == ()


def test_a_new_arc_has_its_own_figures_or_the_options():
    line = [(1, 2, {"length": 2})]
    candidates = [
        {"from": 1, "to": 2, "length": 10, "cost": 0.1},
        {"from": 1, "to": 2, "rate": 3, "cost": 0.2},
    ]
    result = improve(line, candidates=candidates, budget=0.3, rate_per_km=0.5, repair=10)
    better = [(1, 2, {"rate": rate}) for rate in (1, 5, 3)]
    assert close(result.after, reliability(better, repair=10).unreliability) and result.cost == 0.3


def test_a_limit_or_ctrl_c_gives_the_best_so_far(monkeypatch):
    late = improve("bench:grid-5x5", p=0.9, budget=9, time_limit=0)
    assert (late.stopped, late.optimal, late.chosen) == ("time", False, ())
    monkeypatch.setattr(Library, "show", lambda *_: signal.raise_signal(signal.SIGINT))
    stopped = improve("bench:grid-5x5", p=0.9, budget=9)
    assert (stopped.stopped, stopped.optimal, len(stopped.chosen)) == ("interrupt", False, 1)
    assert stopped.after < stopped.before


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("x,1,9,,,,1", "'9' is no node"),
        ("x,,,a9,,0.9,1", "'a9' is no arc"),
        ("x,1,4,,,,-5", "from 0 up"),
        ("x,,,a1,,,1", "needs new data"),
        ("x,,,a1,4,,1", "does not end at"),
        ("x,,,a1,1,,1", "--devices"),
        ("x,1,,,,,1", "no candidate"),
        ("ok,1,4,,,,1", "Rename one"),
        ("x,1,4,,,2,1", "not a probability"),
    ],
)
def test_a_bad_candidate_is_named_by_its_row(row, words, file):
    path = file(f"name,from,to,arc,node,p,cost\nok,1,4,,,,1\n{row}\n", "works.csv")
    message = refusal(improve, BRIDGE, p=0.9, candidates=path)
    assert "works.csv" in message and "3" in message.split(": ")[0] and words in message


def test_costs_read_as_other_numbers_do(file):
    path = file("From;To;Availability;Cost (EUR)\n1;4;0,5;1.200,50\n2;3;0,9;\n", "works.csv")
    with pytest.warns(StreamcutWarning, match="no cost"):
        assert improve(BRIDGE, p=0.9, candidates=path, budget=1200.5).cost == 1200.5
    assert "its whole 'cost'" in refusal(
        improve, BRIDGE, p=0.9, candidates=[{"from": 1, "to": 4, "cost per km": 3}]
    )
    assert "own file" in refusal(improve, BRIDGE, p=0.9, candidates=path, save=path)
    assert "thousands" in refusal(
        improve, BRIDGE, p=0.9, candidates=file("from,to,cost\n1,4,1.200\n", "w.csv")
    )


def test_the_command(tmp_path):
    model = ["bench:bridge", "--p", 0.9, "--budget", 2]
    record = json.loads(run("improve", *model, "--json", "--save", tmp_path / "better.yaml").stdout)
    assert close(record["after"], reliability(tmp_path / "better.yaml").unreliability)
    run("improve", *model, "-o", tmp_path / "steps.xlsx")
    assert pd.read_excel(tmp_path / "steps.xlsx")["name"].tolist() == [
        step["name"] for step in record["chosen"]
    ]
    assert "--all-terminal" in refusal(improve, BRIDGE, p=0.9, by="customers", all_terminal=True)
    assert "--node-data" in refusal(importance, BRIDGE, p=0.9, by="load")


def test_costs_may_have_one_currency():
    works = [{"from": 1, "to": 4, "cost": "$1,200.50"}, {"from": 2, "to": 3, "cost": "3 €"}]
    assert improve(BRIDGE, p=0.9, candidates=works[:1], budget=2000).cost == 1200.5
    assert "all in one" in refusal(improve, BRIDGE, p=0.9, candidates=works)
