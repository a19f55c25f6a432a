"""Minimal paths and the polynomial, against the brute force."""

import json
import math
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise
from unittest.mock import ANY

import networkx as nx
import numpy as np
import pyarrow.parquet as pq
import pytest
from helpers import BRIDGE, close, refusal, rounds, run
from oracle import CHANCES, EXTREMES, any_model, mixed_model, plain_model

from streamcut import StreamcutWarning, count_mps, reliability, reliability_polynomial, stream_mps
from streamcut.api.problem import load_problem
from streamcut.pose import engines


def between_ends(seed, chances=CHANCES):
    return replace((any_model if seed % 4 else plain_model)(seed, chances), terminals=[])


def members(path):
    return frozenset((*path.arcs, *path.nodes))


def least_sets_meeting(cuts, names):
    subsets = (frozenset(some) for size in range(len(names) + 1) for some in combinations(names, size))
    meeting = {some for some in subsets if all(some & cut for cut in cuts)}
    return {some for some in meeting if not any(some - {one} in meeting for one in some)}


def test_paths_are_the_least_sets_that_meet_every_cut():
    for seed in range(rounds(300)):
        model = between_ends(seed)
        truth = least_sets_meeting(model.cuts, model.components)
        paths = list(stream_mps(model.network, **model.options))
        assert Counter(map(members, paths)) == Counter(truth), model
        assert count_mps(model.network, **model.options) == len(truth), model
        assert count_mps(model.network, by_order=True, **model.options) == Counter(map(len, truth)), model
        for path in paths:
            assert close(path.probability, math.prod(model.components[one] for one in members(path)))
            assert all(one[1] == other[0] for one, other in pairwise(path.edges))
            assert not path.edges or (path.edges[0][0] in model.sources and path.edges[-1][1] in model.sinks)


def test_arcs_that_never_fail_are_in_no_path():
    for seed in range(rounds(100)):
        model = replace(between_ends(seed), failing=None)
        ideal = [arc.name for arc in model.network.arcs[::3]]
        arcs = [
            (u, v, one_way, None if f"a{at}" in ideal else p)
            for at, (u, v, one_way, p) in enumerate(model.arcs, 1)
        ]
        data = {name: {"never_fails": True} for name in ideal}
        paths = stream_mps(replace(model, arcs=arcs).network, arc_data=data, **model.options)
        cuts = [cut for cut in model.cuts if cut.isdisjoint(ideal)]
        truth = least_sets_meeting(cuts, [name for name in model.components if name not in ideal])
        assert Counter(map(members, paths)) == Counter(truth), model


def test_limits_filter_and_sorts_sort():
    for seed in range(rounds(200)):
        model = between_ends(seed, EXTREMES if seed % 3 == 0 else CHANCES)
        every = list(stream_mps(model.network, **model.options))
        for most, least in ((2, None), (None, 0.3), (3, 0.1)):
            wanted = [one for one in every if one.order <= (most or 99) and one.probability >= (least or 0)]
            options = model.options | {"max_order": most, "min_probability": least}
            assert list(stream_mps(model.network, **options)) == wanted, model
            assert count_mps(model.network, **options) == len(wanted)
            by_order = list(stream_mps(model.network, sort="order", **options))
            assert by_order == sorted(wanted, key=lambda path: path.order), model
        likeliest = list(stream_mps(model.network, sort="probability", **model.options))
        assert Counter(likeliest) == Counter(every)
        assert all(one.probability >= other.probability for one, other in pairwise(likeliest))


def test_published_counts_and_networkx():
    counts = [count_mps(f"bench:grid-{size}x{size}") for size in range(4, 9)]
    assert counts == [184, 8_512, 1_262_816, 575_780_564, 789_360_053_252]  # OEIS A007764
    graph = nx.MultiGraph(nx.petersen_graph())
    graph.add_edge(0, 1)
    ours = Counter(path.edges for path in stream_mps(graph, 0, 7))
    assert ours == Counter(map(tuple, nx.all_simple_edge_paths(graph, 0, 7)))


def test_a_dead_end_that_holds_a_large_grid_costs_nothing():
    graph = nx.grid_2d_graph(30, 30)
    nx.add_path(graph, ["s", (0, 0), "t"])
    assert [path.order for path in stream_mps(graph, "s", "t")] == [2]
    assert next(stream_mps("bench:grid-30x30", sort="order")).order == 58


def test_the_command_writes_what_the_records_hold(tmp_path):
    paths = list(stream_mps("bench:fig1", node_p=0.9))
    expected = [
        {"order": one.order, "arcs": list(one.arcs), "edges": list(map(list, one.edges))}
        | {"nodes": list(one.nodes), "probability": one.probability}
        for one in paths
    ]
    model = ["bench:fig1", "--node-p", 0.9]
    assert list(map(json.loads, run("paths", *model).stdout.splitlines())) == expected
    run("paths", *model, "-o", tmp_path / "paths.parquet")
    assert pq.read_table(tmp_path / "paths.parquet").to_pylist() == expected
    assert json.loads(run("count", *model, "--paths", "--json").stdout)["paths"] == len(paths)
    assert "Choose from" in run("paths", *model, "--fields", "sink_side", status=2).stderr
    copy = pickle.loads(pickle.dumps(paths[-1]))
    assert (copy, copy.edges, copy.probability) == (paths[-1], paths[-1].edges, paths[-1].probability)


def test_the_polynomial_equals_the_brute_force():
    served = 0
    for seed in range(rounds(300)):
        model = mixed_model(seed)
        if engines.POLYNOMIAL.serves(load_problem(model.network, **model.options)):
            served += 1
            size, failing = len(model.components), Counter(map(len, model.failures))
            truth = tuple(math.comb(size, up) - failing[size - up] for up in range(size + 1))
            polynomial = reliability_polynomial(model.network, **model.options)
            assert polynomial.counts == truth, model
            p = Fraction(3, 7)
            assert polynomial(p) == sum(n * p**up * (1 - p) ** (size - up) for up, n in enumerate(truth))
    assert served > rounds(100)


def test_the_polynomial_gives_the_reliability_at_any_p():
    for options in ({}, {"all_terminal": True}):
        polynomial = reliability_polynomial("bench:grid-6x6", **options)
        chances = np.array([0, 0.01, 0.5, 0.9, 1])
        for p, value in zip(chances.tolist(), polynomial(chances), strict=True):
            assert close(value, reliability("bench:grid-6x6", p=p, **options).reliability)


def test_the_polynomial_s_command_and_limits():
    assert (
        run("polynomial", "bench:bridge", "--p", 0.5).stdout
        == "R(p) = 2p^2 + 2p^3 - 5p^4 + 2p^5\nR(0.5) = 0.5\n"
    )
    record = json.loads(run("polynomial", "bench:bridge", "--json").stdout)
    assert record == {
        "counts": [0, 0, 2, 8, 5, 1],
        "coefficients": [0, 0, 2, 2, -5, 2],
        "notes": [],
        "assumptions": ANY,
    }
    assert "--memory-limit" in refusal(reliability_polynomial, "bench:grid-9x9", memory_limit=1)
    assert "not a probability" in refusal(reliability_polynomial(BRIDGE), 1.5)
    with pytest.warns(StreamcutWarning, match="not used"):
        reliability_polynomial("bench:fig1")
