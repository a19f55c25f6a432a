"""The sampler of rare failures: unbiased, and with intervals that hold as often as they claim."""

from itertools import combinations, islice, pairwise

import pytest
from helpers import FAULTS, close, cube, grid, rounds
from oracle import any_model, supplied_model

from streamcut import reliability
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.sample import rare
from streamcut.sample.sampling import Sampling


def intervals(problem, seed, most):
    return list(islice(rare.rounds(problem, Sampling(seed=seed), Budget.of().allot(1, 0.1)), most))


def test_every_model_against_brute_force():
    held = []
    for seed in range(rounds(600)):
        model = (any_model, supplied_model)[seed % 2](seed, [0.9, 0.99, 0.999, 0.7, 1, 0.95])
        problem, truth = load_problem(model.network, **model.options), float(model.unreliability())
        if 0 < truth < 1:
            found = intervals(problem, seed, 7)
            held += [one.lower * (1 - 1e-12) <= truth <= one.upper for one in found]
            assert abs(found[-1].unreliability / truth - 1) < 0.05, model
    assert len(held) > rounds(1500) and sum(held) > 0.94 * len(held)


def long_routes(bottleneck, routes, length, start="h"):
    """Arcs side by side from s to h, and then routes to t that share nothing."""
    chains = ([start, *((route, at) for at in range(length - 1)), "t"] for route in range(routes))
    return [("s", "h")] * bottleneck + [arc for chain in chains for arc in pairwise(chain)]


def of_long_routes(bottleneck, routes, length, q):
    all_broken = (1 - (1 - q) ** length) ** routes
    return q**bottleneck + all_broken - q**bottleneck * all_broken


def ladder(rungs, start):
    return [(start, (0, 0)), (start, (1, 0)), *grid(2, rungs), ((0, rungs - 1), "t"), ((1, rungs - 1), "t")]


def of_a_ladder(q):
    return reliability(ladder(30, "s"), "s", "t", q=q).unreliability


DENSE = list(combinations(["h", *"abcdefg", "k"], 2))  # it adds under 1e-23
FAMILIES = {
    "the bottleneck decides": (long_routes(2, 5, 12), of_long_routes(2, 5, 12, 1e-3)),
    "both count": (long_routes(2, 4, 30), of_long_routes(2, 4, 30, 1e-3)),
    "the routes decide": (long_routes(4, 6, 40), of_long_routes(4, 6, 40, 1e-3)),
    "routes after a dense part": (long_routes(3, 5, 30, "k") + DENSE, of_long_routes(3, 5, 30, 1e-3)),
    "a ladder": (ladder(30, "s"), of_a_ladder(1e-3)),
    "a ladder after a dense part": ([("s", "h")] * 8 + DENSE + ladder(30, "k"), of_a_ladder(1e-3)),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_intervals_hold_where_many_long_cuts_outweigh_the_likeliest(family):
    arcs, truth = FAMILIES[family]
    problem = load_problem(arcs, "s", "t", q=1e-3)
    held = 0
    for seed in range(200):
        found = rare.rounds(problem, Sampling(seed=seed), Budget.of())
        first_narrow = next(one for one in found if one.upper - one.lower < 0.25 * one.unreliability)
        held += first_narrow.lower <= truth <= first_narrow.upper
    assert held >= 180


@pytest.mark.parametrize(
    ("name", "method", "truth"),
    [("routes.txt", "sample", 1.7644e-6), ("routes-dense.txt", "auto", 2.3604e-8)],
)
def test_the_figure_that_the_user_gets_counts_the_long_cuts(name, method, truth):
    assert reliability(FAULTS / name, q=1e-3, method=method).unreliability == pytest.approx(truth, rel=0.03)


def test_samples_that_never_fail_give_only_a_bound():
    sides = [(0, at) for at in range(12)], [(11, at) for at in range(12)]
    found = intervals(load_problem(grid(12, 12), *sides, q=1e-3), 0, 3)
    assert [one.lower for one in found] == [0, 0, 0] and all(one.upper > 11e-36 for one in found)


@pytest.mark.parametrize(
    ("arcs", "options"),
    [
        (grid(7, 7), dict(source=[(0, at) for at in range(7)], sink=[(6, at) for at in range(7)], q=0.03)),
        (grid(3, 60), dict(source=(0, 0), sink=(2, 59), q=0.001)),  # most of its cuts are far from the ends
        (grid(6, 6), dict(all_terminal=True, q=0.03)),
    ],
)
def test_intervals_deserve_their_name_where_cuts_are_many(arcs, options):
    problem, truth = load_problem(arcs, **options), reliability(arcs, **options).unreliability
    found = [one for seed in range(rounds(60)) for one in intervals(problem, seed, 7)]
    assert sum(one.lower <= truth <= one.upper for one in found) > 0.93 * len(found) > rounds(150)


def test_sampling_turns_to_it_unless_a_number_is_given():
    options = dict(all_terminal=True, q=0.01, method="sample")
    estimate = reliability(cube(6), **options)
    assert estimate.stopped is None and close(estimate.unreliability, 64e-12, 2)
    assert estimate == reliability(cube(6), jobs=2, **options) != reliability(cube(6), seed=1, **options)
    assert reliability(cube(6), samples=1000, **options).sampled.unreliability == 0
