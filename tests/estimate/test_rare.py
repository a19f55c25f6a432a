"""The estimator of rare failures: unbiased, and with intervals that hold as often as they claim."""

from itertools import islice

import pytest
from helpers import close, cube, grid, rounds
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
            found = intervals(problem, seed, 6)
            held += [one.lower * (1 - 1e-12) <= truth <= one.upper for one in found]
            assert abs(found[-1].unreliability / truth - 1) < 0.05, model
    assert len(held) > rounds(1500) and sum(held) > 0.94 * len(held)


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
