"""Bounds at sizes where rounding shows: millions of terms, and failures from common to very rare."""

import itertools
import math
from contextlib import suppress
from fractions import Fraction

import pytest
from helpers import FAULTS, THOROUGH, close, cube, grid, slow, some_of

from streamcut import StreamcutError, importance, reliability, stream_mcs, supply
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.interval import Interval
from streamcut.estimate.measures import cancelled
from streamcut.estimate.prove import attempts
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.node_bounds import BestOutages, NodeBounds
from streamcut.sweep.sums import Effect
from streamcut.sweep.sweeps import Sweeps

NETWORKS = {
    "cube": (cube(6), {"source": 0, "sink": 63}),
    "whole cube": (cube(5), {"all_terminal": True}),
    "grid": (grid(16, 16), {"source": (0, 0), "sink": (15, 15)}),
}
CHANCES = (0.3, 0.03, 0.01, 0.005, 1e-4, 1e-6, 1e-9) if THOROUGH else (0.3, 0.01, 1e-9)


def by_the_smallest_cuts(arcs, ends, q):
    """Bonferroni's lower bound from the smallest cuts, and an upper bound from the larger sets too."""
    order = next(stream_mcs(arcs, **ends, sort="order")).order
    cuts = [set(cut.arcs) for cut in stream_mcs(arcs, **ends, max_order=order)]
    first = len(cuts) * q**order
    second = sum(q ** len(one | other) for one, other in itertools.combinations(cuts, 2))
    return first - second, first + math.comb(len(arcs), order + 1) * q ** (order + 1)


@pytest.mark.parametrize("q", some_of(CHANCES))
@pytest.mark.parametrize("name", NETWORKS)
def test_each_attempt_alone_overlaps_the_others_and_the_smallest_cuts(name, q):
    arcs, ends = NETWORKS[name]
    problem = load_problem([(u, v, {"q": q}) for u, v in arcs], **ends)
    least, most = by_the_smallest_cuts(arcs, ends, Fraction(q))
    found = []
    for attempt in attempts.BOUNDING:
        known, budget = BestBounds(0), Budget.of().allot(1, 0.4)
        with suppress(BudgetError):
            for result in attempt(Sweeps(problem, budget), known, budget):
                if result:
                    known.take(result)
                    found.append(result.interval.widened())
                if budget.expired:
                    break
    assert len(found) >= len(attempts.BOUNDING) - 1
    assert max(least, *(one.unreliability_lower for one in found)) <= min(
        most, *(one.unreliability_upper for one in found)
    )
    assert max(1 - most, *(one.lower for one in found)) <= min(1 - least, *(one.upper for one in found))


@pytest.mark.parametrize(("options", "nodes"), [({"p": 0.99}, 2), ({"p": 0.995, "all_terminal": True}, 64)])
@slow
def test_the_six_cube_whose_working_mass_has_millions_of_terms(options, nodes):
    problem, known = load_problem(FAULTS / "cube6.txt", **options), BestBounds(1e-9)
    list(attempts.narrow(problem, known, Budget.of().allot(1, 2), False))  # by counted work, not by the clock
    estimate = known.interval
    truth = nodes * (1 - options["p"]) ** 6
    assert close(estimate.unreliability_lower, truth, 2) and truth <= estimate.unreliability_upper


def test_a_complement_counts_the_rounding_of_its_sum():
    interval = Interval.summed(1 + 4e-12, 2e-12, 1e-15, rounding=1e-11)
    assert interval.unreliability_lower <= 2e-12 and interval.unreliability_upper >= 2.001e-12


def test_bounds_that_cross_are_never_a_result():
    low, high = Interval.between(0.8, 0.9, 0.1, 0.2, 0), Interval.between(0.6, 0.7, 0.3, 0.4, 0)
    nodes = BestOutages(load_problem([(1, 2, 0.9)], all_sinks=True), 1e-6)
    nodes.take(NodeBounds({}, {1: 0.05}))
    for cross in (
        lambda: Interval.summed(1 + 4e-12, 2e-12, 1e-15, rounding=0),
        lambda: low & high,
        lambda: low & Interval.at(0.5, 0.5),
        lambda: Effect.at(0.5, 0.1, 0.4) & Effect.at(0.6, 0.1, 0.5),
        lambda: nodes.take(NodeBounds({1: (0.1, None)}, {})),
    ):
        with pytest.raises(StreamcutError, match="cross, so there is no result"):
            cross()


@pytest.mark.parametrize("options", [{}, {"by": "customers"}])
def test_birnbaum_keeps_its_digits_beside_a_far_larger_sum(options):
    rows = {row.component: row for row in importance(FAULTS / "tiny.yaml", **options)}
    scale = 8760 if options else 1
    assert rows["x"].exact and close(rows["x"].birnbaum, scale * 1e-20 * 0.997 * (1 - 1e-6))


def test_birnbaum_keeps_its_digits_under_a_demand():
    arcs = [("s", "m", {"q": 1e-10})] * 3 + [("m", "t", {"q": 0.003})]
    row = next(row for row in importance(arcs, demand=1, capacity=1) if row.component == "a1")
    assert row.exact and close(row.birnbaum, 0.997e-20) and close(row.benefit, 0.997e-30)


def test_a_birnbaum_that_cancels_and_cannot_be_mended_has_bounds(monkeypatch):
    monkeypatch.setattr(cancelled, "MOST_WORK", 0)
    rows = {row.component: row for row in importance(FAULTS / "tiny.yaml")}
    assert rows["t"].exact and not rows["x"].exact
    assert rows["x"].birnbaum_lower <= 9.97e-21 <= rows["x"].birnbaum_upper < 1e-15


def test_a_frequency_that_cancels_is_unknown():
    """One arc is all but always down, and the other flickers."""
    arcs = [(1, 2, {"rate": 1e-3, "repair": 1e19}), (2, 3, {"rate": 1e6, "repair": 1e-3})]
    (p1, f1), (p2, f2) = ((p := 1 / (1 + d["rate"] * d["repair"] / 8760), d["rate"] * p) for *_, d in arcs)
    assert close(reliability(arcs).frequency, p1 * f2 + p2 * f1)
    assert supply(arcs, 1, 3).nodes[0].frequency is None
    assert close(supply(arcs[1:], 2, 3).nodes[0].frequency, f2)
