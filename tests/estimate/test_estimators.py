"""IET and Bounds, fed cut by cut."""

import random
from contextlib import suppress

import attrs
import pytest
from helpers import close, holds, refusal, rounds
from oracle import CHANCES, EXTREMES, any_model, plain_model

from streamcut import IET, Bounds, Network, StreamcutError, count_mcs, reliability, stream_mcs
from streamcut.estimate.prove import bounds


@pytest.mark.parametrize(
    ("kind", "kept", "states"), [(IET, 0, 0), (Bounds, 96, 2048), (Bounds, 2, 9), (Bounds, 9, 2)]
)
def test_every_prefix_holds_the_truth(kind, kept, states, monkeypatch):
    monkeypatch.setattr(bounds, "KEPT", kept)
    monkeypatch.setattr(bounds, "UNION_STATES", states)
    for seed in range(rounds(200)):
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
        assert final.exact or kind is Bounds or min(truth, 1 - truth) < 1e-3


@pytest.mark.parametrize("kind", [IET, Bounds])
def test_whatever_it_is_fed_it_refuses_or_holds_the_truth(kind, monkeypatch):
    monkeypatch.setattr(bounds, "KEPT", 3)
    finished = 0
    for seed in range(rounds(400)):
        rng = random.Random(seed)
        model = (any_model if seed % 2 else plain_model)(seed)
        if kind is IET and len(model.terminals) > 2:
            continue
        network, truth = model.network, model.unreliability()
        shuffled = attrs.evolve(network, arcs=rng.sample(network.arcs, len(network.arcs)))
        rewired = Network(
            [attrs.evolve(arc, v=rng.choice(network.nodes)) for arc in network.arcs],
            nodes=network.nodes,
            node_chances=network.node_chances,
        )
        cuts = list(stream_mcs(rng.choice([network, shuffled]), **model.options))
        foreign = list(stream_mcs(rewired, **model.options))
        repeated = rng.choices(cuts, k=2 * len(cuts)) if cuts else []
        estimator = kind(network, **model.options)
        for cut in rng.choice([cuts, cuts[1:], [], repeated, foreign, foreign + cuts]):
            with suppress(StreamcutError):
                estimator.add(cut)
            assert holds(estimator.estimate(), truth), model
        with suppress(StreamcutError):
            assert holds(estimator.finish(), truth), model
            finished += 1
    assert finished > rounds(100)


def test_one_cut_four_times_is_not_the_bridge():
    estimator = Bounds("bench:bridge", p=0.9)
    for _ in range(4):
        estimator.add(next(stream_mcs("bench:bridge")))
    assert close(estimator.finish().unreliability, 0.02152)
    assert "not all" in refusal(Bounds("bench:bridge", p=0.9, directed=True).finish)


def test_iet_gives_an_interval_where_subtraction_has_eaten_the_digits():
    estimate = reliability("bench:grid-5x5", p=0.01, method="iet")
    assert not estimate.exact and 0 < estimate.lower <= 7.0008e-15 <= estimate.upper < 1e-6
    assert reliability("bench:grid-5x5", p=0.5, method="iet").exact


@pytest.mark.parametrize("q", [0.25, 0.5, 0.125, 0.1, 0.3, 0.999])
def test_rounding_loses_no_cut_at_the_threshold(q):
    for size in range(1, 70):
        arcs = [(1, 2, {"q": q})] * size
        assert count_mcs(arcs, min_probability=q**size) == 1, size
        assert count_mcs(arcs, min_probability=q**size * (1 + 1e-9)) == 0, size


def test_iet_refuses_any_order_that_would_make_it_wrong():
    cuts = list(stream_mcs("bench:fig1"))
    refused = 0
    for seed in range(rounds(200)):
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
