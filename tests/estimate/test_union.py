"""Any list of cuts: its union against brute force, and what it proves of a network."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

from streamcut import reliability, stream_batches, stream_mcs
from streamcut.api.lists import refine_by_list
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.estimate.lists import proof
from streamcut.estimate.lists.every_cut import EveryCut
from streamcut.estimate.prove import union
from streamcut.estimate.prove.union import Union
from streamcut.kernels.batches import pack
from tests.helpers import close, holds, refusal, rounds, run


def brute_force(cuts, failures):
    total = Fraction(0)
    for state in product((False, True), repeat=len(failures)):
        if any(all(state[component] for component in cut) for cut in cuts):
            total += math.prod(q if failed else 1 - q for failed, q in zip(state, failures, strict=True))
    return total


def random_family(seed):
    rng = random.Random(seed)
    size = rng.randint(3, 9)
    failures = [Fraction(1, rng.choice([2, 10, 1000, 10**9])) for _ in range(size)]
    cuts = [rng.sample(range(size), rng.randint(1 + size // 4, size - 1)) for _ in range(rng.randint(1, 30))]
    return rng, cuts, failures


def united(rng, cuts, failures, memory=1e9):
    order = rng.sample(range(len(failures)), len(failures))
    found = Union(order, [(float(1 - q), float(q)) for q in failures], memory)
    chunk = rng.randint(1, len(cuts))
    for start in range(0, len(cuts), chunk):
        found.put(pack(cuts[start : start + chunk]), False, Budget.of())
        found.merge(Budget.of())
    return found


@pytest.mark.parametrize("seed", range(rounds(300)))
def test_the_union_of_any_family_is_exact(seed):
    rng, cuts, failures = random_family(seed)
    found = united(rng, cuts, failures)
    (interval,) = found.intervals(0, Budget.of())
    assert interval.exact and close(interval.unreliability_lower, brute_force(cuts, failures), 12)
    sets = set(map(frozenset, cuts))
    chances = [
        math.prod(failures[at] for at in cut) for cut in sets if not any(other < cut for other in sets)
    ]
    assert found.count == len(chances) and close(found.rare_event, sum(chances), 12)
    assert close(found.mcub, 1 - math.prod(1 - chance for chance in chances), 12)


@pytest.mark.parametrize("seed", range(rounds(300)))
def test_with_too_little_room_the_interval_still_holds(seed):
    rng, cuts, failures = random_family(seed)
    found = united(rng, cuts, failures, memory=union.NODE_BYTES * rng.randint(4, 120))
    intervals = list(found.intervals(1e-3, Budget.of()))
    assert all(holds(interval, brute_force(cuts, failures)) for interval in intervals)
    assert [interval.width for interval in intervals] == sorted(
        (each.width for each in intervals), reverse=True
    )


def test_a_long_list_of_single_cuts_needs_no_deep_stack():
    size = 300_000
    found = Union(list(range(size)), [(1 - 1e-7, 1e-7)] * size, 1e9)
    for first in (0, 1):
        found.put(pack([at] for at in range(first, size, 2)), False, Budget.of())
        found.merge(Budget.of())
    *_, interval = found.intervals(0, Budget.of())
    assert interval.exact and close(interval.unreliability_lower, -math.expm1(size * math.log1p(-1e-7)))


def test_a_chance_too_small_for_a_float_is_not_exact():
    found = Union([0, 1], [(1.0, 1e-200)] * 2, 1e6)
    found.put(pack([[0, 1]]), False, Budget.of())
    *_, interval = found.intervals(0, Budget.of())
    assert not interval.exact and 0 < interval.unreliability_upper < 1e-300


def test_the_interval_closes_with_the_order():
    truth = reliability("bench:dodecahedron", p=0.9).unreliability
    widths = []
    for order in range(3, 9):
        result = reliability(
            "bench:dodecahedron", p=0.9, cuts=stream_mcs("bench:dodecahedron", max_order=order)
        )
        assert holds(result, truth) and result.listed.exact and result.listed.complete is False
        widths.append(result.unreliability_upper / result.unreliability_lower - 1)
    assert widths == sorted(widths, reverse=True) and widths[7 - 3] < 0.01


@pytest.mark.parametrize("options", [{}, {"failing": "both", "node_p": 0.8}, {"directed": True}])
@pytest.mark.parametrize("q", [0.5, 0.01, 1e-9])
def test_repeats_and_supersets_hide_no_missing_cut(options, q):
    network = "bench:grid-3x3"
    truth = reliability(network, q=q, **options).unreliability
    cuts = [(*cut.arcs, *(f"[{node}]" for node in cut.nodes)) for cut in stream_mcs(network, **options)]
    rng = random.Random(1)
    for missing in rng.sample(cuts, 6):
        spare = next(f"a{number}" for number in range(1, 13) if f"a{number}" not in missing)
        others = [cut for cut in cuts if cut != missing]
        result = reliability(network, q=q, cuts=[*others, others[0], (*missing, spare)], **options)
        assert result.listed.complete is False and not result.exact and holds(result, truth)
    whole = reliability(network, q=q, cuts=[(*cuts[0], "a7"), *cuts, *cuts], **options)
    assert whole.exact and whole.listed.cuts == len(cuts) and close(whole.unreliability, truth)


def test_limits_give_an_interval_and_no_error():
    truth = reliability("bench:grid-5x5", p=0.9).unreliability
    for limit, stopped in ((dict(memory_limit=0.01), "memory"), (dict(time_limit=0), "time")):
        result = reliability("bench:grid-5x5", p=0.9, cuts=stream_batches("bench:grid-5x5"), **limit)
        assert holds(result, truth) and result.stopped == stopped
        assert result.listed.complete is None and result.listed.cuts is None
        assert result.listed.probability_lower <= truth <= result.listed.probability_upper


@pytest.mark.parametrize("first_glance", [0, 60])
def test_ctrl_c_in_the_sweep_of_all_cuts_leaves_what_the_list_has_proven(first_glance, monkeypatch):
    def press_ctrl_c(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(EveryCut, "sweep", press_ctrl_c)
    monkeypatch.setattr(proof, "FIRST_GLANCE", first_glance)
    problem = load_problem("bench:bridge", p=0.9)
    estimates = []
    with pytest.raises(KeyboardInterrupt):
        for estimate in refine_by_list(problem, [("a1", "a2")], None, Budget.of(), {}):
            estimates.append(estimate)
    by_two_paths = 1 - (1 - 0.9**2) ** 2
    assert close(estimates[0].lower, by_two_paths) and estimates[0].cuts == 0
    assert close(estimates[-1].lower, by_two_paths) and close(estimates[-1].upper, 0.99)


def test_iet_lists_cuts_even_where_the_paths_alone_meet_the_tolerance():
    arcs = [(1, 2, 1.0), (2, 3, 1.0), (1, 3, 0.9)]
    estimate = reliability(arcs, 1, 3, method="iet", tolerance=1e-3)
    assert (estimate.reliability, estimate.cuts) == (1, 1)


def test_refusals():
    def refused(**options):
        return refusal(reliability, "bench:bridge", p=0.9, **options)

    assert "item 2: this is not a cut: a path is left: a2 a3 a4" in refused(cuts=[("a1", "a2"), ("a1", "a5")])
    assert "--cuts cannot be combined with --method sample" in refused(cuts=[], method="sample")
    assert "--cuts cannot be combined with --seed" in refused(cuts=[], seed=1)


def test_a_pipe_from_enum():
    cuts = run("enum", "bench:bridge", "--format", "text").stdout
    text = run("reliability", "bench:bridge", "--p", "0.9", "--cuts", "-", input=cuts).stdout
    assert "0.02152, exact" in text and "4 distinct cuts, complete" in text
