"""Networks that no sweep fits, and the minors that bound them."""

import pytest
from helpers import check_effects, holds, rounds, run
from oracle import CHANCES, EXTREMES, mixed_model

from streamcut import StreamcutWarning, importance, reliability, stream_mcs
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.estimate.prove import minors
from streamcut.estimate.prove.best_bounds import BestBounds, BestEffects
from streamcut.search.kernels import limit


@pytest.mark.parametrize("attempt", [minors.from_below, minors.by_bypasses, minors.by_bands])
def test_every_minor_holds_the_truth(attempt, monkeypatch):
    monkeypatch.setattr(minors, "FIRST_CUTS", 1)
    steps = 0
    for seed in range(rounds(150)):
        model = mixed_model(seed, EXTREMES if seed % 2 else CHANCES)
        problem = load_problem(model.network, **model.options)
        known = BestEffects(problem, 0) if seed % 3 else BestBounds(0)
        for result in () if problem.apart else filter(None, attempt(problem, known, Budget.of())):
            assert holds(result.interval, model.unreliability()), model
            if known.wants_effects:
                check_effects(result, model, problem)
            known.take(result)
            steps += 1
    assert steps > rounds(50)


def test_the_minors_meet_on_a_wide_grid():
    estimate = reliability("bench:grid-40x40", p=0.99, tolerance=1e-5)
    assert holds(estimate, 2.04030398075e-4) and estimate.stopped is None


def test_importance_has_proven_bounds_on_a_wide_grid():
    exact = importance("bench:grid-9x9", p=0.999)[0].birnbaum  # the far side matters less than 1e-20
    rows = importance("bench:grid-40x40", p=0.999, tolerance=1e-4)
    assert rows[0].component in ("a1", "a2", "a3081", "a3120") and not rows[0].exact
    assert rows[0].birnbaum_lower <= exact <= rows[0].birnbaum_upper
    assert max(row.birnbaum_upper - row.birnbaum_lower for row in rows) <= 1e-4 * exact


def test_importance_says_when_a_limit_left_it_wide():
    with pytest.warns(StreamcutWarning, match="time_limit"):
        assert not importance("bench:grid-30x30", p=0.6, time_limit=0.1)[0].exact
    done = run("importance", "bench:grid-30x30", "--p", 0.6, "--time-limit", 0.1, status=3)
    assert "birnbaum_upper" in done.stdout


def test_looking_ahead_loses_no_cut(monkeypatch):
    def cuts(network, **options):
        return [cut.arcs + cut.nodes for cut in stream_mcs(network, **options)]

    cases = [("bench:grid-7x7", {"max_order": 8}), ("bench:grid-5x5", {"max_order": 6, "failing": "both"})]
    cases += [
        (model.network, model.options | {"sort": "probability"}) for model in map(mixed_model, range(200))
    ]
    plain = [cuts(network, **options) for network, options in cases]
    monkeypatch.setattr(limit, "LARGE", 0)
    assert [cuts(network, **options) for network, options in cases] == plain
