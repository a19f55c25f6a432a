"""The reliability function, lifetimes, d-MPs and fault trees."""

import itertools
import math
import pickle
import random
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import repyability
import surpyval
from helpers import refusal, run
from scipy.integrate import quad
from test_services import Drawn

from streamcut import (
    StreamcutWarning,
    count_mps,
    importance,
    lifetime,
    reliability,
    reliability_function,
    save_mcs,
    stream_mcs,
    stream_mps,
)


def test_the_function_matches_the_brute_force():
    for seed in range(24):
        drawn, rng = Drawn(seed), np.random.default_rng(seed)
        function = pickle.loads(pickle.dumps(reliability_function(**drawn.options, source="a", sink="e")))
        needs, q = (
            [drawn.needs(path, "a", "e") for path in drawn.short("a", "e")],
            rng.random((3, 3, len(function.components))),
        )
        q[0, 0, :2] = 0, 1
        for at in itertools.product(range(3), repeat=2):
            drawn.q |= dict(zip(function.components, q[at], strict=True))
            assert (function.unreliability(q)[at], 1 - function.reliability(1 - q)[at]) == pytest.approx(
                [drawn.down(needs)] * 2, abs=1e-12
            )
            assert function.birnbaum(q)[at] == pytest.approx(
                [drawn.birnbaum(needs, name) for name in function.components], abs=1e-12
            )


@pytest.mark.parametrize(
    "question",
    [
        {"all_terminal": True},
        {"terminals": [1, 5, 9]},
        {"all_sinks": True},
        {"demand": 2, "capacity": 1},
        {"devices": [{"arc": "a2", "node": 1}, {"arc": "a1", "node": 1}]},
    ],
    ids=str,
)
def test_it_serves_each_question_and_keeps_small_digits(question):
    function = reliability_function("bench:grid-3x3", **question)
    assert function.unreliability(1e-30) == pytest.approx(
        reliability("bench:grid-3x3", q=1e-30, **question).unreliability, rel=1e-12, abs=0
    )
    truth = {row.component: row.birnbaum for row in importance("bench:grid-3x3", q=0.1, **question)}
    assert dict(zip(function.components, function.birnbaum(0.1), strict=True)) == pytest.approx(truth)


def test_bad_arrays_and_wide_networks_are_refused():
    function = reliability_function("bench:bridge")
    assert "5 components" in refusal(function.unreliability, [0.1] * 4)
    assert "q[1, 0] is nan" in refusal(function.birnbaum, [[0], [math.nan]]) and "p is 1.5" in refusal(
        function.reliability, 1.5
    )
    assert "ask reliability" in refusal(reliability_function, "bench:grid-20x20", memory_limit=9)


@pytest.mark.parametrize(
    ("shape", "at_500", "mttf"), [(1, 0.6695127837, 816.6666667), (3, 0.9700496822, 887.5574036)]
)
def test_the_reference_lifetimes(shape, at_500, mttf):
    options = dict(
        network="bench:bridge", arc_data={f"a{at}": {"scale": 1000, "shape": shape} for at in range(1, 6)}
    )
    result = lifetime(**options, at=[499.99, 500, 500.01])
    before, now, after = result.curve
    assert (now.reliability, reliability(**options, mission=500).reliability, result.mttf) == pytest.approx(
        (at_500, at_500, mttf), rel=1e-9
    )
    assert now.hazard == pytest.approx((before.reliability - after.reliability) / 0.02 / now.reliability)
    assert [
        row.unreliability for row in lifetime(**options, at=[result.b10, result.median]).curve
    ] == pytest.approx([0.1, 0.5])


def test_lives_far_apart_ages_and_networks_that_never_fail():
    def pair(one, other, **options):
        return lifetime([("s", "t", one), ("s", "t", other)], **options).mttf

    assert pair({"rate": 8760}, {"rate": 0.00876}) == pytest.approx(1 + 1e6 - 1 / (1 + 1e-6), rel=1e-8)
    assert pair({"rate": 1}, {"rate": 0}) == math.inf
    assert lifetime([("s", "t")], rate=2, shape=0.2).mttf == pytest.approx(4380, rel=1e-8)
    aged = lifetime([("s", "t", {"scale": 1000, "shape": 4, "age (days)": 50})]).mttf
    assert aged == pytest.approx(
        quad(lambda time: math.exp(1.2**4 - (1.2 + time / 1000) ** 4), 0, 4000)[0], rel=1e-8
    )
    assert "shape" in refusal(
        lifetime, "bench:bridge", rate=1, shape=0
    ) and "needs a failure rate" in refusal(lifetime, "bench:fig1")
    with pytest.warns(StreamcutWarning, match="was not used, since it is repaired"):
        reliability([("s", "t", {"rate": 1, "repair": 4, "shape": 2})])


def test_the_command_draws_the_curve(tmp_path):
    assert (
        "816.667 hours" in run("lifetime", "bench:bridge", "--rate", "8.76", "-o", tmp_path / "c.svg").stdout
    )
    assert "Reliability" in (tmp_path / "c.svg").read_text()


def test_paths_for_a_demand_match_the_brute_force():
    for seed in range(40):
        rng = random.Random(seed)
        pairs = [(0, 1), (1, 3), (0, 2), (2, 3), *(rng.sample(range(4), 2) for _ in range(2))]
        levels = [rng.choice([(0, 1), (0, 1, 2), *[(0, 3), (1, 2)] * (seed % 2)]) for _ in pairs]
        one_way, demand = [rng.random() < 0.2 for _ in pairs], rng.randint(1, 3)

        def carries(vector, pairs=pairs, one_way=one_way, demand=demand):
            sides = ({0, *more} for more in ((), (1,), (2,), (1, 2)))
            arcs = list(zip(pairs, one_way, vector, strict=True))
            return all(
                sum(x for (u, v), way, x in arcs if (u in side) != (v in side) and (u in side or not way))
                >= demand
                for side in sides
            )

        enough = list(filter(carries, itertools.product(*levels)))
        truth = [
            one
            for one in enough
            if not any(other != one and all(map(int.__le__, other, one)) for other in enough)
        ]
        network = [
            (*pair, {"capacity": dict.fromkeys(own, 1 / len(own)), "directed": way})
            for pair, own, way in zip(pairs, levels, one_way, strict=True)
        ]
        found = []
        for path in stream_mps(network, 0, 3, demand=demand):
            raised = dict(zip(path.arcs, path.levels, strict=True))
            found.append(tuple(raised.get(f"a{at + 1}", own[0]) for at, own in enumerate(levels)))
            assert path.probability == pytest.approx(
                math.prod(1 - own.index(x) / len(own) for own, x in zip(levels, found[-1], strict=True))
            )
        assert sorted(found) == truth and count_mps(network, 0, 3, demand=demand) == len(truth), seed


def test_the_command_lists_the_levels():
    text = run("paths", "bench:bridge", "--demand", "2", "--capacity", "1", "--p", "0.5").stdout
    assert '"levels":[1,1,1,1]' in text and '"probability":0.0625' in text and "flow" not in text


def test_cuts_and_paths_are_collections():
    cut, path = next(stream_mcs("bench:bridge")), next(stream_mps("bench:bridge", sort="order"))
    assert (len(cut), list(cut), "a1" in cut, "a5" in cut, tuple(path)) == (
        2,
        ["a1", "a2"],
        True,
        False,
        ("a1", "a4"),
    )
    (empty,) = stream_mcs([(1, 2), (3, 4)], 1, 4)
    assert empty and not len(empty)


NAMES = ["top", "a b", "a_b", "A.B", "<&>", "1", "Köln"]
ODDLY_NAMED = [
    (*edge, {"name": name, "p": 0.9 - at / 20})
    for at, (edge, name) in enumerate(zip([*nx.cycle_graph(5).edges, (1, 3), (3, 9)], NAMES, strict=True))
]


def test_the_fault_tree_evaluates_to_the_unreliability(tmp_path):
    save_mcs(ODDLY_NAMED, tmp_path / "tree.xml", 0, 9)
    tree = ElementTree.parse(tmp_path / "tree.xml")
    gates = {gate.get("name"): gate[0] for gate in tree.iter("define-gate")}
    events = {
        one.get("name"): float(one.find("float").get("value")) for one in tree.iter("define-basic-event")
    }
    assert len(events) == len(NAMES) and gates.keys().isdisjoint(events)

    def occurs(formula, failed):
        if formula.tag == "basic-event":
            return failed[formula.get("name")]
        if formula.tag == "gate":
            return occurs(gates[formula.get("name")], failed)
        return {"and": all, "or": any}[formula.tag](occurs(part, failed) for part in formula)

    total = 0
    for state in itertools.product((False, True), repeat=len(events)):
        failed = dict(zip(events, state, strict=True))
        if occurs(gates["top"], failed):
            total += math.prod(q if failed[name] else 1 - q for name, q in events.items())
    assert total == pytest.approx(reliability(ODDLY_NAMED, 0, 9).unreliability)


@pytest.mark.skipif(not shutil.which("scram"), reason="needs scram")
def test_scram_finds_the_same_cuts_and_probability(tmp_path):
    network = ODDLY_NAMED
    save_mcs(network, tmp_path / "tree.xml", 0, 9)
    subprocess.run(
        ["scram", "--probability", "true", tmp_path / "tree.xml", "-o", tmp_path / "out.xml"], check=True
    )
    labels = {
        one.get("name"): one.findtext("label")
        for one in ElementTree.parse(tmp_path / "tree.xml").iter("define-basic-event")
    }
    found = ElementTree.parse(tmp_path / "out.xml").find(".//sum-of-products")
    assert {frozenset(labels[one.get("name")] for one in cut) for cut in found} == set(
        map(frozenset, stream_mcs(network, 0, 9))
    )
    assert float(found.get("probability")) == pytest.approx(
        reliability(network, 0, 9).unreliability, rel=1e-5
    )


@pytest.mark.parametrize("seed", range(6))
def test_lifetimes_match_repyability(seed):
    rng = random.Random(seed)
    arcs = [
        (u, v, {"scale": rng.uniform(300, 3000), "shape": rng.choice([0.7, 1, 2.5])})
        for u, v in nx.gnm_random_graph(8, 15, seed).edges
    ]
    lives = {
        f"a{at}": (u, v, surpyval.Weibull.from_params([life["scale"], life["shape"]]))
        for at, (u, v, life) in enumerate(arcs)
    }
    ours, theirs = lifetime(arcs, 0, 7, at=[100, 700]), repyability.Network(lives, 0, 7)
    assert [ours.mttf, ours.b10, *(row.reliability for row in ours.curve)] == pytest.approx(
        [theirs.mean(), theirs.bx_life(10), *theirs.sf(np.array([100, 700]))], rel=1e-9
    )
