"""The one figure that stands for a pair of bounds."""

import math
from fractions import Fraction

import pytest
from helpers import grid, run

from streamcut import IET, importance, improve, reliability, report, services, stream_mcs, supply

WIDE_GRID = dict(network=grid(9, 9), p=0.9)


def says_lower_bound(result):
    return any("only a lower bound" in note or "is the lower one" in note for note in result.notes)


def test_an_unfinished_sum_gives_its_lower_bound():
    estimator = IET("bench:dodecahedron", p=0.9)
    estimator.extend(stream_mcs("bench:dodecahedron", max_order=3))
    estimate = estimator.estimate()
    assert estimate.unreliability == estimate.unreliability_lower == pytest.approx(0.001999)
    assert estimate.reliability == estimate.upper and says_lower_bound(estimate)
    estimator.extend(stream_mcs("bench:dodecahedron"))
    assert not says_lower_bound(estimator.finish())


def test_close_bounds_give_their_middle():
    estimate = reliability("bench:dodecahedron", p=0.9, method="bounds")
    assert estimate.unreliability == (estimate.unreliability_lower + estimate.unreliability_upper) / 2
    assert not says_lower_bound(estimate)


def test_each_node_gives_its_lower_bound():
    result = supply(**WIDE_GRID, source=(0, 0), time_limit=0)
    assert all(row.unreliability == row.unreliability_lower < row.unreliability_upper for row in result.nodes)
    assert result.saidi == result.saidi_lower and says_lower_bound(result)
    assert "at least" in repr(result)


def test_each_service_gives_the_nines_of_its_lower_bound():
    result = services(**WIDE_GRID, traffic=[((0, 0), (8, 8))], max_hops=30, tolerance=50)
    (row,) = result.services
    assert row.unreliability == row.unreliability_lower < row.unreliability_upper / 1.1
    assert row.nines == -math.log10(row.unreliability_lower)
    assert result.lost_traffic == result.lost_traffic_lower and says_lower_bound(result)


def test_text_gives_no_nines_that_are_not_known():
    shown = run("services", "bench:bridge", "--p", 0.9, "--time-limit", 0, status=3).stdout
    assert shown.count("unknown") == 6 and "inf" not in shown


def test_each_importance_gives_its_lower_bound():
    rows = importance("bench:grid-14x14", p=0.9, tolerance=5)
    wide = [row for row in rows if row.birnbaum_upper > 2 * row.birnbaum_lower]
    assert wide and all(row.birnbaum == row.birnbaum_lower for row in wide) and says_lower_bound(rows)
    assert all(row.raw >= 1 and row.rrw >= 1 for row in rows)


def test_a_plan_says_that_its_measure_is_a_bound():
    result = improve("bench:grid-9x9", p=0.9, time_limit=0)
    assert result.before <= 0.0243385 and says_lower_bound(result)


def test_the_page_calls_a_bound_a_bound(tmp_path):
    report("bench:grid-6x6", tmp_path / "page.html", p=0.9, capacity=1, demand=2, time_limit=0)
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<b>at most " in page and "about 50" not in page


@pytest.mark.parametrize("method", ["auto", "exact", "iet", "bounds"])
def test_an_upper_bound_never_underflows_to_zero(method):
    tiny = reliability("bench:bridge", q=1e-200, method=method)
    assert tiny.unreliability_lower == 0 < tiny.unreliability_upper < 1e-300 and not tiny.exact
    assert reliability("bench:bridge", p=1e-200, method=method).upper > 0
    assert reliability("bench:bridge", q=0, method=method).unreliability_upper == 0


@pytest.mark.parametrize("q", [0, 1e-200])
def test_nor_does_that_of_a_node_or_a_service(q):
    rows = [*supply("bench:bridge", q=q).nodes]
    for options in ({}, {"routing": "protected"}, {"max_hops": 3}):
        rows += services("bench:bridge", q=q, **options).services
    assert {(row.unreliability_upper > 0, row.exact) for row in rows} == {(q > 0, q == 0)}


def test_the_bounds_of_a_sum_are_rounded_outward():
    traffic = [(1, 4, 0.1), (2, 3, 0.2), (1, 2, 0.7)]
    result = services("bench:bridge", p=0.9, traffic=traffic, time_limit=0)
    assert Fraction(result.lost_traffic_upper) >= sum(Fraction(volume) for *_, volume in traffic)
    loads = {2: {"load": 0.1}, 3: {"load": 0.2}, 4: {"load": 0.7}}
    assert supply("bench:bridge", p=0.9, node_data=loads, time_limit=0).lost_load_upper > 1
