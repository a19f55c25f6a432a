"""Demands, against brute force over every vector of levels."""

import json
import math
import pickle
import random
from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import product

import attrs
import pyarrow.parquet as pq
import pytest
from helpers import BRIDGE, EXAMPLES, check_effects, close, holds, refusal, rounds, run, slow
from oracle import any_model

from streamcut import count_mcs, importance, read_network, reliability, save_mcs, stream_mcs, supply
from streamcut.api.problem import load_problem
from streamcut.base import enumerator
from streamcut.base.budget import Budget
from streamcut.estimate.prove.demand import by_boxes
from streamcut.stream import threads
from streamcut.stream.listing import listing_of
from streamcut.sweep.demand import demand_sweep

SIX_ARCS = EXAMPLES / "levels.yaml"
GRID = {"capacity": "0:0.05 1:0.10 2:0.25 3:0.60", "demand": 3}


class FlowModel:
    """Levels have gaps and decimals. Arcs may be parallel, loops or one-way, and nodes may fail."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.nodes = list(range(rng.randint(2, 5)))
        ends = rng.sample(self.nodes, rng.choice([2, 2, min(3, len(self.nodes))]))
        split = rng.randint(1, len(ends) - 1)
        self.sources, self.sinks = ends[:split], ends[split:]
        self.scale = rng.choice([1, 10])
        self.levels, self.arcs, one_way = {}, {}, rng.choice([0, 0.4])
        for number in range(1, rng.randint(3, 6) + 1):
            levels = sorted(rng.sample([0, 0, 0, 1, 2, 3, 5][rng.choice([2, 2, 3]) :], rng.randint(1, 3)))
            odds = rng.choice([[1, 3, 4], [1, 9, 10], [0, 1, 1], [5, 2, 1]])[-len(levels) :]
            self.levels[f"a{number}"] = {
                level: Fraction(one, sum(odds)) for level, one in zip(levels, odds, strict=True)
            }
            pair = rng.sample(self.nodes, 2) if rng.random() < 0.95 else [0, 0]
            self.arcs[f"a{number}"] = (*pair, rng.random() < one_way)
        self.levels |= {
            node: {0: Fraction(1, 4), 1: Fraction(3, 4)} for node in self.nodes if rng.random() < 0.15
        }
        self.demand = rng.randint(
            1, max(self.flow({name: max(own) for name, own in self.levels.items()}), 1) + (seed % 9 == 0)
        )

    @cached_property
    def options(self):
        arcs = [
            (
                u,
                v,
                {
                    "directed": one_way,
                    "capacity": {level / self.scale: float(p) for level, p in self.levels[name].items()},
                },
            )
            for name, (u, v, one_way) in self.arcs.items()
        ]
        network = attrs.evolve(read_network(arcs), nodes=tuple(self.nodes))
        nodes = {node: {"p": 0.75} for node in self.nodes if node in self.levels}
        return dict(
            network=network,
            source=self.sources,
            sink=self.sinks,
            node_data=nodes or None,
            demand=self.demand / self.scale,
        )

    def flow(self, vector):
        """The least cut, over every way to put the nodes on two sides."""
        live = [
            (*arc, vector[name])
            for name, arc in self.arcs.items()
            if all(vector.get(end, 1) for end in arc[:2])
        ]
        options = [
            [0] if node in self.sources else [1] if node in self.sinks else [0, 1] for node in self.nodes
        ]
        return min(
            sum(
                level
                for u, v, one_way, level in live
                if (side[u] < side[v] if one_way else side[u] != side[v])
            )
            for side in product(*options)
        )

    @cached_property
    def flows(self):
        return {
            levels: self.flow(dict(zip(self.levels, levels, strict=True)))
            for levels in product(*self.levels.values())
        }

    @cached_property
    def cuts(self):
        """Each as its lowered components with their levels, and its flow."""
        cuts = {}
        for vector, flow in self.flows.items():
            higher = [
                [level for level in own if level > now]
                for own, now in zip(self.levels.values(), vector, strict=True)
            ]
            raised = [
                (*vector[:at], levels[0], *vector[at + 1 :]) for at, levels in enumerate(higher) if levels
            ]
            if flow < self.demand and all(self.flows[other] >= self.demand for other in raised):
                cuts[
                    frozenset(
                        (name, now)
                        for name, now, more in zip(self.levels, vector, higher, strict=True)
                        if more
                    )
                ] = flow
        return cuts

    def lowered(self, cut):
        arcs = ((name, round(level * self.scale)) for name, level in zip(cut.arcs, cut.levels, strict=True))
        return frozenset((*arcs, *((node, 0) for node in cut.nodes)))

    def unreliability(self, component=None, p=None):
        odds = dict(self.levels)
        if component is not None:
            odds[component] = {
                level: level == (max if p else min)(odds[component]) for level in odds[component]
            }
        short = (vector for vector, flow in self.flows.items() if flow < self.demand)
        return sum(
            math.prod(own[level] for own, level in zip(odds.values(), vector, strict=True))
            for vector in short
        )


@pytest.mark.parametrize("first_seed", range(0, rounds(200), 50))
def test_the_cuts_match_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 50):
        model, rng = FlowModel(seed), random.Random(seed)
        cuts = list(stream_mcs(**model.options))
        assert Counter(map(model.lowered, cuts)) == Counter(model.cuts.keys()), seed
        for cut in cuts:
            assert close(cut.flow * model.scale, model.cuts[model.lowered(cut)]), seed
            below = (
                sum(p for level, p in model.levels[name].items() if level <= now)
                for name, now in model.lowered(cut)
            )
            assert close(cut.probability, math.prod(below)), seed
        most, least = rng.choice([None, 1, 2]), rng.choice([None, *(cut.probability for cut in cuts)])
        limits = {"max_order": most, "min_probability": least}
        wanted = [cut for cut in cuts if cut.order <= (most or 99) and cut.probability >= (least or 0)]
        assert list(stream_mcs(**model.options, **limits)) == wanted, seed
        assert count_mcs(**model.options, **limits) == len(wanted), seed
        likeliest = list(stream_mcs(**model.options, **limits, sort="probability"))
        assert [cut.probability for cut in likeliest] == sorted(
            (cut.probability for cut in wanted), reverse=True
        ), seed
        assert list(stream_mcs(**model.options, sort="order")) == sorted(cuts, key=lambda cut: cut.order), (
            seed
        )
        shards = (cut for shard in (1, 2) for cut in stream_mcs(**model.options, **limits, shard=(shard, 2)))
        assert Counter(shards) == Counter(wanted), seed


@pytest.mark.parametrize("first_seed", [0, 50])
def test_every_method_holds_the_truth(first_seed):
    for seed in range(first_seed, first_seed + 50):
        model = FlowModel(seed)
        truth, problem = model.unreliability(), load_problem(**model.options)
        for method in ("auto", "exact", "bounds"):
            estimate = reliability(**model.options, method=method)
            assert holds(estimate, truth) and (estimate.exact or method == "bounds"), (seed, method)
        assert all(row.exact for row in importance(**model.options))
        for threshold in () if problem.apart else (0, 0.05):
            for sums in (
                demand_sweep(problem, Budget.of()).sum,
                lambda *rest, own=problem: by_boxes(own, *rest),
            ):
                result = sums(threshold, True, Budget.of())
                assert holds(result.interval, truth), seed
                check_effects(result, model, problem)


def test_the_six_arc_bridge():
    tops = {"a1": 3, "a2": 2, "a3": 1, "a4": 1, "a5": 1, "a6": 2}
    cuts = list(stream_mcs(SIX_ARCS, demand=3))
    vectors = [
        "".join(map(str, (tops | dict(zip(cut.arcs, cut.levels, strict=True))).values())) for cut in cuts
    ]
    assert " ".join(sorted(vectors)) == "121112 221102 301112 310112 311102 311111 320102 321110"
    for demand, truth in enumerate([0.98892, 0.8830725, 0.611415, 0.20412], 1):
        assert close(reliability(SIX_ARCS, demand=demand).reliability, truth)
    assert pickle.loads(pickle.dumps(cuts)) == cuts


def test_a_grid():
    assert count_mcs("bench:grid-4x4", **GRID) == 10_346
    assert close(reliability("bench:grid-4x4", **GRID).reliability, 0.892238708980, 11)


def test_capacity_1_with_demand_1_changes_nothing():
    for model in (model for model in map(any_model, range(60)) if len(model.terminals) < 3):
        options = model.options | {"capacity": 1, "demand": 1}
        cuts = [{*cut.arcs, *cut.nodes} for cut in stream_mcs(model.network, **options)]
        assert Counter(map(frozenset, cuts)) == Counter(model.cuts), model
        assert close(reliability(model.network, **options).unreliability, model.unreliability()), model


def test_decimals_are_exact_and_rates_give_a_frequency():
    arcs = [(1, 2, {"capacity": 0.1}), (1, 2, {"capacity": 0.7})]
    estimate = reliability(arcs, demand=0.8, rate=1, repair=8760)
    assert close(estimate.reliability, 0.25) and close(estimate.frequency, 0.5)


def test_threads_and_checkpoints_keep_the_order(tmp_path, monkeypatch):
    monkeypatch.setattr(enumerator, "BATCH_SIZE", 8)
    monkeypatch.setattr(threads, "PIECE_SIZE", 50)
    cuts = list(stream_mcs("bench:grid-4x4", **GRID))
    assert list(stream_mcs("bench:grid-4x4", jobs=2, **GRID)) == cuts
    listing = listing_of(load_problem("bench:grid-3x3", **GRID))
    results = list(listing.results(len))
    for done, result in enumerate(results, 1):
        rest = b"".join(one.batch for one in listing.results(len, result.position))
        assert rest == b"".join(one.batch for one in results[done:])
    assert save_mcs("bench:grid-3x3", tmp_path / "cuts", resume=True, **GRID) == 294
    assert "--demand" in refusal(
        save_mcs, "bench:grid-3x3", tmp_path / "cuts", resume=True, **GRID | {"demand": 2}
    )


@pytest.mark.parametrize(("name", "full"), [("bridge.dimacs", 65), ("bridge.tntp", 65)])
def test_formats_that_hold_capacities(name, full):
    assert [cut.flow for cut in stream_mcs(EXAMPLES / name, demand=1000)] == [full]


@slow
def test_the_commands(file, tmp_path):
    table = file('from,to,Size\n1,2,0:0.5 2.5:0.5\n1,2,"0:0,5 1:0,5"\n', "net.csv")
    model = [table, "--capacity-column", "Size", "--demand", 3]
    assert run("enum", *model, "--format", "text").stdout == "a2=0\na1=0\n"
    line = json.loads(run("enum", *model, "--limit", 1).stdout)
    assert (line["levels"], line["flow"], line["probability"]) == ([0], 2.5, 0.5)
    run("enum", *model, "-o", tmp_path / "cuts.parquet")
    assert pq.read_table(tmp_path / "cuts.parquet").to_pylist()[0] == line
    for name in ("net.yaml", "net.graphml", "net.json", "net.edgelist"):
        run("convert", table, tmp_path / name, "--capacity-column", "Size")
        assert close(reliability(tmp_path / name, demand=3).reliability, 0.25)
    assert "the full flow is 4" in run("count", SIX_ARCS, "--demand", 5).stderr
    run("report", SIX_ARCS, "--demand", 3, "-o", tmp_path / "report.html")
    assert (
        "Reliability against the demand" in (page := (tmp_path / "report.html").read_text())
        and "a1 at 1" in page
    )


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("0:0.5 1:0.4", "line 3: the levels' probabilities add up to 0.9"),
        ("-1:0.5 1:0.5", "line 3: a level is '-1'"),
        ("", "line 3: arc 'a2' has no capacity"),
    ],
)
def test_errors_name_the_line(cell, words, file):
    path = file(f"from,to,p,capacity\n1,2,0.9,4\n1,2,0.9,{cell}\n")
    assert words in refusal(reliability, path, demand=1)
    assert close(reliability(path).reliability, 0.99)


@pytest.mark.parametrize(
    "options",
    [
        {"all_sinks": True},
        {"all_terminal": True},
        {"algorithm": "bat"},
        {"groups": {"g": {"p": 0.9, "arcs": "a1"}}},
        {"p": 0.9},
    ],
)
def test_what_cannot_be_combined_is_refused(options):
    assert "cannot" in refusal(stream_mcs, BRIDGE, **GRID, **options)
    assert "--demand" in refusal(supply, BRIDGE, **GRID) and "needs --demand" in refusal(
        stream_mcs, BRIDGE, capacity=1
    )


def test_inexact_effects_hold_the_truth_despite_rounding():
    """A level that never occurs makes the boxes' sums inexact, though they skip nothing."""
    arcs = [(1, 2, {"capacity": {0: 0.1, 1: 0, 2: 0.9}}), (2, 3, {"capacity": {0: 0.3, 2: 0.7}})]
    effects = by_boxes(load_problem(arcs, demand=2), 0, True, Budget.of()).effects
    for (lower, upper), truth in zip((effects[0].birnbaum, effects[1].birnbaum), ("0.7", "0.9"), strict=True):
        assert lower < Fraction(truth) < upper
