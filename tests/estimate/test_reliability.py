import math
import random

import pytest
import topohub
from graphillion import GraphSet, Universe
from helpers import BRIDGE, EXPECTED, close, refusal

from streamcut import importance, read_network, reliability

GRID_10 = 0.9756616231416


def links(name):
    return [(link["source"], link["target"]) for link in topohub.get(name)["edges"]]


@pytest.mark.parametrize("method", ["auto", "exact", "iet", "bounds"])
@pytest.mark.parametrize("name", EXPECTED)
def test_built_in_networks_give_their_reliability(name, method):
    estimate = reliability(f"bench:{name}", p=0.9, method=method)
    assert estimate.lower - 1e-12 <= EXPECTED[name]["reliability_at_0.9"] <= estimate.upper + 1e-12
    assert estimate.exact or method == "bounds"


def test_a_shuffled_grid():
    arcs = [(arc.u, arc.v) for arc in read_network("bench:grid-10x10").arcs]
    random.Random(0).shuffle(arcs)
    assert close(reliability(arcs, p=0.9, memory_limit=64, method="exact").reliability, GRID_10, 12)


def test_a_small_unreliability_keeps_its_digits():
    germany = links("sndlib/germany50")
    assert close(reliability(germany, 40, 38, p=0.9).reliability, 0.9880915604954, 12)
    assert close(reliability(germany, 40, 38, p="0.999999").unreliability, 1.000001000006e-12, 11)


@pytest.mark.parametrize("name", ["sndlib/polska", "sndlib/nobel-eu", "sndlib/cost266", "topozoo/Geant2012"])
def test_unequal_chances_against_graphillion(name):
    rng = random.Random(name)
    chances = {link: rng.uniform(0.6, 0.999) for link in links(name)}
    nodes = sorted({node for link in chances for node in link})
    Universe.set_universe(list(chances))
    for terminals in (rng.sample(nodes, 2), rng.sample(nodes, 4), nodes):
        ours = reliability([(*link, p) for link, p in chances.items()], terminals=terminals)
        assert close(ours.reliability, GraphSet.reliability(chances, terminals), 11)


@pytest.mark.parametrize(
    ("method", "budget", "stopped"),
    [(method, {"time_limit": 0.001}, "time") for method in ("auto", "exact", "iet", "bounds")]
    + [(method, {"memory_limit": 0.05}, "memory") for method in ("auto", "exact", "iet")],
)
def test_a_budget_leaves_a_true_interval(method, budget, stopped):
    estimate = reliability("bench:grid-10x10", p=0.9, method=method, **budget)
    assert (estimate.exact, estimate.stopped) == (False, stopped)
    assert estimate.lower <= GRID_10 <= estimate.upper


def test_auto_meets_a_tolerance_where_exact_does_not_fit():
    estimate = reliability("bench:grid-20x20", p=0.99, tolerance=1e-2, memory_limit=32)
    assert (estimate.method, estimate.exact, estimate.stopped) == ("bounds", False, None)
    assert estimate.unreliability_lower <= 2.04037e-4 and estimate.unreliability_upper >= 2.04030e-4
    assert estimate.unreliability_upper <= 1.01 * estimate.unreliability_lower


def test_auto_answers_where_no_sweep_fits():
    estimate = reliability("bench:complete-140", p=0.1, time_limit=1)
    assert 0.9**139 <= estimate.unreliability_upper < 1
    assert 0 < estimate.unreliability_lower <= 2.1 * 0.9**139


def test_errors_name_the_way_out():
    assert "--method auto" in refusal(reliability, BRIDGE, p=0.9, method="iet", max_hops=2)
    assert "a1, a2" in refusal(reliability, BRIDGE)
    assert "--node-p" in refusal(reliability, BRIDGE, p=0.9, failing="both")


def test_importance_is_ranked_and_may_be_infinite():
    rows = importance([(1, 2, 0.9), (1, 2, 0.5)])
    assert [(row.component, row.birnbaum, row.rrw) for row in rows] == [
        ("a1", 0.5, math.inf),
        ("a2", 0.1, math.inf),
    ]
