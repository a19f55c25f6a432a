"""IET and Bounds, fed cut by cut."""

import random

import pytest
from helpers import close, refusal
from oracle import CHANCES, EXTREMES, any_model

from streamcut import IET, Bounds, reliability, stream_mcs
from streamcut.estimate import bounds


def holds(estimate, truth):
    if estimate.exact:
        return close(estimate.unreliability, truth)
    return (
        estimate.unreliability_lower <= truth <= estimate.unreliability_upper
        and estimate.lower <= 1 - truth <= estimate.upper
    )


@pytest.mark.parametrize(
    ("kind", "kept", "states"), [(IET, 0, 0), (Bounds, 96, 2048), (Bounds, 2, 9), (Bounds, 9, 2)]
)
def test_every_prefix_holds_the_truth(kind, kept, states, monkeypatch):
    monkeypatch.setattr(bounds, "KEPT", kept)
    monkeypatch.setattr(bounds, "UNION_STATES", states)
    for seed in range(200):
        model = any_model(seed, EXTREMES if seed % 2 else CHANCES)
        if kind is IET and len(model.terminals) > 2:
            continue
        cuts = list(stream_mcs(model.network, **model.options))
        if kind is Bounds:
            random.Random(seed).shuffle(cuts)
        estimator, truth = kind(model.network, **model.options), model.unreliability()
        for cut in cuts:
            assert holds(estimator.estimate(), truth), model
            estimator.add(cut)
        final = estimator.finish()
        assert holds(final, truth) and final.cuts == len(cuts), model
        assert final.exact or kind is Bounds


def test_iet_refuses_any_order_that_would_make_it_wrong():
    cuts = list(stream_mcs("bench:fig1"))
    refused = 0
    for seed in range(200):
        order, iet = cuts.copy(), IET("bench:fig1")
        at = random.Random(seed).randrange(len(cuts))
        order.insert(min(at + seed % 4, len(cuts) - 1), order.pop(at))
        try:
            for cut in order:
                iet.add(cut)
        except ValueError as error:
            refused += 1
            assert "Bounds takes cuts in any order" in str(error)
        else:
            assert close(iet.finish().reliability, 0.992743352318)
    assert 0 < refused < 200


@pytest.mark.parametrize("algorithm", ["bat", "rbat"])
def test_iet_takes_the_papers_order(algorithm):
    iet = IET("bench:row13", p=0.9)
    for cut in stream_mcs("bench:row13", algorithm=algorithm):
        iet.add(cut)
    assert close(iet.finish().unreliability, reliability("bench:row13", p=0.9).unreliability)


@pytest.mark.parametrize("kind", [IET, Bounds])
def test_a_wrong_stream_is_refused(kind):
    estimator = kind("bench:fig1")
    assert "same network" in refusal(estimator.add, next(stream_mcs("bench:fig1", 2, 5)))
    estimator.add(next(stream_mcs("bench:fig1")))
    assert "not all of them" in refusal(estimator.finish)


@pytest.mark.parametrize(("p", "width"), [(0.9, 0.06), (0.99, 1e-4)])
def test_bounds_are_narrow_on_the_dodecahedron(p, width):
    estimate = reliability("bench:dodecahedron", p=p, method="bounds")
    truth = reliability("bench:dodecahedron", p=p).unreliability
    assert holds(estimate, truth)
    assert estimate.unreliability_upper - estimate.unreliability_lower <= width * truth
