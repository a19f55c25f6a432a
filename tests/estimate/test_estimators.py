"""IET and Bounds, fed cut by cut."""

import random
from contextlib import suppress
from itertools import combinations

import attrs
import pytest
from helpers import close, holds, refusal, rounds, slow
from oracle import CHANCES, EXTREMES, any_model, plain_model

from streamcut import IET, Bounds, Network, StreamcutError, count_mcs, reliability, stream_batches, stream_mcs
from streamcut.estimate.prove import bounds


@pytest.mark.parametrize(
    ("kind", "kept", "states"), [(IET, 0, 0), (Bounds, 96, 2048), (Bounds, 2, 9), (Bounds, 9, 2)]
)
def test_every_prefix_holds_the_truth(kind, kept, states, monkeypatch):
    monkeypatch.setattr(bounds, "KEPT", kept)
    monkeypatch.setattr(bounds, "UNION_STATES", states)
    for seed in range(rounds(200)):
        model = any_model(seed, EXTREMES if seed % 2 else CHANCES)
        cuts = list(stream_mcs(model.network, **model.options))
        random.Random(seed).shuffle(cuts)
        estimator, truth = kind(model.network, **model.options), model.unreliability()
        least, most = 0, 1
        for cut in cuts:
            estimate = estimator.estimate()
            assert holds(estimate, truth) and not estimate.listed.complete, model
            if not estimate.exact:
                assert least <= estimate.unreliability_lower and estimate.unreliability_upper <= most
                least, most = estimate.unreliability_lower, estimate.unreliability_upper
            by_names = (*cut.arcs, *(f"[{node}]" for node in cut.nodes))
            estimator.add(by_names if seed % 3 else cut)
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
    final = estimator.finish()
    assert close(final.unreliability, 0.02152) and close(final.listed.probability, 0.01)
    assert final.listed.complete is None and final.listed.cuts == 1 and "no verdict" in final.notes[-1]
    assert "not all" in refusal(Bounds("bench:bridge", p=0.9, directed=True).finish)


def test_iet_keeps_its_digits_where_the_network_nearly_always_fails():
    estimate = reliability("bench:grid-5x5", p=0.01, method="iet")
    assert estimate.exact and close(estimate.reliability, reliability("bench:grid-5x5", p=0.01).reliability)


@slow
def test_the_term_sum_serves_where_the_diagram_does_not_fit():
    complete = list(combinations(range(13), 2))
    estimate = reliability(complete, 0, 12, p=0.7, method="iet", memory_limit=3)
    assert estimate.exact and close(estimate.unreliability, reliability(complete, 0, 12, p=0.7).unreliability)


@pytest.mark.parametrize("q", [0.25, 0.5, 0.125, 0.1, 0.3, 0.999])
def test_rounding_loses_no_cut_at_the_threshold(q):
    for size in range(1, 70):
        arcs = [(1, 2, {"q": q})] * size
        assert count_mcs(arcs, min_probability=q**size) == 1, size
        assert count_mcs(arcs, min_probability=q**size * (1 + 1e-9)) == 0, size


def test_a_repeat_or_a_superset_does_not_pass_for_a_missing_cut():
    cuts = list(stream_mcs("bench:fig1"))
    for missing in cuts:
        iet = IET("bench:fig1")
        others = [cut for cut in cuts if cut != missing]
        spare = next(name for name in (f"a{number}" for number in range(1, 13)) if name not in missing)
        iet.extend([*others, others[0], (*missing, spare)])
        assert "not all of them" in refusal(iet.finish)
        iet.add(missing.edges)
        assert close(iet.finish().reliability, 0.992743352318) and iet.finish().listed.complete


@pytest.mark.parametrize("kind", [IET, Bounds])
def test_batches_and_a_sorted_part_of_the_stream(kind):
    network = "bench:dodecahedron"
    truth = reliability(network, p=0.9).unreliability
    estimator = kind(network, p=0.9)
    estimator.extend(stream_mcs(network, max_order=7, sort="order"))
    estimate = estimator.estimate()
    assert holds(estimate, truth)
    assert estimate.unreliability_upper < (1.01 if kind is IET else 1.07) * estimate.unreliability_lower
    if kind is IET:
        assert estimate == reliability(network, p=0.9, cuts=stream_mcs(network, max_order=7))
    estimator.extend(stream_batches(network))
    assert holds(estimator.finish(), truth) and estimator.finish().exact == (kind is IET)


def test_past_its_memory_iet_gives_an_interval():
    iet = IET("bench:grid-5x5", p=0.9, all_terminal=True, memory_limit=0.01)
    iet.extend(stream_batches("bench:grid-5x5", all_terminal=True))
    final = iet.finish()
    assert final.stopped == "memory" and final.listed.complete is None and final.unreliability_lower > 0.02
    assert holds(final, reliability("bench:grid-5x5", p=0.9, all_terminal=True).unreliability)


@pytest.mark.parametrize("method", ["iet", "bounds"])
def test_the_methods_from_the_stream_give_the_two_approximations(method):
    listed = reliability("bench:bridge", p=0.9, method=method).listed
    assert listed.complete and listed.cuts == 4 and close(listed.rare_event, 0.022)
    assert close(listed.mcub, 1 - 0.99**2 * 0.999**2) and close(listed.probability, 0.02152)
    assert reliability("bench:bridge", p=0.9).listed is None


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
