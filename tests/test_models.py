"""Draw a model, and compare every answer with brute force over subsets of its components."""

import math
import random
from collections import Counter

import pytest
from helpers import close, rounds
from oracle import CHANCES, EXTREMES, any_model, components, grouped_model, plain_model, supplied_model

from streamcut import count_mcs, importance, reliability, stream_mcs


@pytest.mark.parametrize("draw", [plain_model, any_model, supplied_model, grouped_model])
@pytest.mark.parametrize("first_seed", range(0, rounds(240), 20))
def test_every_answer_matches_brute_force(draw, first_seed):
    for seed in range(first_seed, first_seed + 20):
        model = draw(seed, EXTREMES if seed % 2 else CHANCES)
        check_cuts(model)
        check_limits(model, random.Random(seed))
        check_reliability(model)
        check_importance(model)


def check_cuts(model):
    cuts = list(stream_mcs(model.network, **model.options))
    assert Counter(map(components, cuts)) == Counter(model.cuts), model
    assert count_mcs(model.network, **model.options) == len(model.cuts), model
    assert count_mcs(model.network, by_order=True, **model.options) == Counter(map(len, model.cuts)), model
    for cut in cuts:
        assert close(cut.probability, model.probability(components(cut)), 11), model
        assert cut.source_side == model.reached(components(cut)), model
        assert cut.sink_side == model.sink_side(components(cut)), model
        assert cut.unsupplied == set(model.nodes) - cut.source_side, model


def check_limits(model, rng):
    """The probability limit sits exactly on a cut."""
    every = list(stream_mcs(model.network, **model.options))
    most, least = rng.choice([None, 0, 1, 2, 3]), rng.choice([None, *(cut.probability for cut in every)])
    options = model.options | {"max_order": most, "min_probability": least}
    wanted = [cut for cut in every if (most is None or cut.order <= most) and cut.probability >= (least or 0)]
    assert list(stream_mcs(model.network, **options)) == wanted, model
    assert count_mcs(model.network, **options) == len(wanted), model
    assert list(stream_mcs(model.network, sort="order", **options)) == sorted(
        wanted, key=lambda cut: cut.order
    )
    likeliest = list(stream_mcs(model.network, sort="probability", **options))
    assert Counter(likeliest) == Counter(wanted), model
    assert [cut.probability for cut in likeliest] == sorted((cut.probability for cut in wanted), reverse=True)
    if model.groups:
        return
    shards = (cut for shard in (1, 2, 3) for cut in stream_mcs(model.network, shard=(shard, 3), **options))
    assert Counter(shards) == Counter(wanted), model


def check_reliability(model):
    truth = model.unreliability()
    for method in ["auto", "exact", "bounds"] + ["iet"] * (
        len(model.terminals) < 3 and not model.all_sinks and not model.groups
    ):
        estimate = reliability(model.network, method=method, **model.options)
        if estimate.exact:
            assert close(estimate.unreliability, truth), (method, model)
            assert close(estimate.reliability, 1 - truth), (method, model)
        else:
            assert method == "bounds" or (method == "iet" and min(truth, 1 - truth) < 1e-3)
            assert estimate.unreliability_lower <= truth <= estimate.unreliability_upper, model
            assert estimate.lower <= 1 - truth <= estimate.upper, model


def check_importance(model):
    truth = model.unreliability()
    rows = importance(model.network, **model.options)
    assert Counter(row.component for row in rows) == Counter(model.components.keys())
    for row in rows:
        failed, working = (model.unreliability(component=row.component, p=p) for p in (0, 1))
        assert row.exact and close(row.birnbaum, failed - working, 7), (row, model)
        if truth:
            assert math.isclose(row.criticality, 1 - working / truth, rel_tol=1e-7, abs_tol=1e-12), (
                row,
                model,
            )
            assert close(row.raw, failed / truth), (row, model)
            assert close(row.rrw, truth / working) if working else row.rrw == math.inf, (row, model)
