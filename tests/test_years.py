"""`simulate`, against the exact means and known distributions."""

import json
import math

import pytest
from helpers import refusal, run
from test_protection import drawn, feeder
from test_services import Drawn

from streamcut import StreamcutWarning, read_network, services, simulate, supply

ARC = dict(network=[("R", "A")], source="R", rate=2, repair=5, years=400_000)


def test_the_intervals_hold_the_exact_means_as_often_as_they_claim():
    held = []
    for seed in range(60):
        options = drawn(seed)[1]
        result, truth = (
            simulate(**options, years=300, seed=seed, repair_spread=[0, 0.5, 1, 2][seed % 4]),
            supply(**options),
        )
        assert result.saidi.exact == truth.saidi
        if not any(
            "p" in device and device["tie"] for device in options["devices"]
        ):  # a new draw is an outage too
            held += [
                getattr(result, name).lower - 1e-9
                <= getattr(truth, name)
                <= getattr(result, name).upper + 1e-9
                for name in ("saidi", "saifi", "ens")
            ]
    assert len(held) > 100 and sum(held) >= 0.9 * len(held)


@pytest.mark.parametrize(
    "question", [{"routing": "free"}, {"routing": "protected"}, {"max_hops": 2}], ids=str
)
def test_so_do_those_of_services(question):
    held = []
    for seed in range(12):
        options = Drawn(seed).options | question
        truth = {row.name: row for row in services(**options).services}
        for row in simulate(**options, years=100, seed=seed).services:
            held += [row.downtime_lower - 1e-6 <= truth[row.name].downtime <= row.downtime_upper + 1e-6]
            held += [row.frequency_lower <= truth[row.name].frequency + 1e-9 <= row.frequency_upper + 2e-9]
    assert sum(held) >= 0.88 * len(held)


def test_the_tails_are_compound_poisson():
    result = simulate(**ARC, threshold=24, longer_than=12, more_than=0)
    figures = 1 - result.cemi.value, result.nodes[0].longer, result.over_threshold.value
    assert figures == pytest.approx((0.1353, 0.1659, 0.0961), rel=0.02)
    assert (result.years["saifi"] == 0).mean() == pytest.approx(figures[0])
    assert simulate(**ARC | {"years": 999}, repair_spread=0, longer_than=5).nodes[0].longer == 0


def test_a_month_is_judged_by_itself():
    (row,) = simulate(
        [("R", "A")], rate=2, repair=1, repair_spread=0, target=1 - 1e-9, period="month", years=50_000
    ).services
    assert row.breach == pytest.approx(1 - math.exp(-2 / 12), rel=0.02)


@pytest.mark.parametrize("tanks", [{"T": 10}, {"T": 4, "U": 6}])
def test_stores_bridge_an_outage_together(tanks):
    network = [
        ("R", "A", {"rate": 2, "repair": 5}),
        *(("A", tank, {"rate": 0, "repair": 1}) for tank in tanks),
    ]
    nodes = {"A": {"load": 2}} | {tank: {"storage": held} for tank, held in tanks.items()}
    result = simulate(network, ["R", *tanks], node_data=nodes, years=200_000)
    assert (result.saifi.mean, result.saidi.mean, result.saidi.exact) == (
        pytest.approx(2 / math.e, rel=0.02),
        pytest.approx(10 / math.e, rel=0.02),
        None,
    )
    assert any("simulate" in note.text for note in supply(network, ["R", *tanks], node_data=nodes).notes)
    with pytest.warns(StreamcutWarning, match="counts as endless"):
        simulate(network, list(tanks), node_data=nodes, years=9)
    assert "no node has one" in refusal(simulate, network, ["R", *tanks], node_data=nodes | {"A": {}})
    assert "from 0 up" in refusal(simulate, network, ["R", *tanks], node_data={"T": {"storage": -1}})


def test_a_tank_holds_what_its_file_says(tmp_path):
    text = (
        "[JUNCTIONS]\nA 0 1\n[TANKS]\nT 0 3 1 9 6 0\nU 0 3 1 9 0 0 C\n[CURVES]\nC 0 0\nC 4 72\n[PIPES]\nP "
        "A T 9 9 9\nQ A U 9 9 9\n[OPTIONS]\nUnits LPS\n"
    )
    (tmp_path / "net.inp").write_text(text)
    data = read_network(tmp_path / "net.inp").node_data
    assert (data["T"]["storage"], data["U"]["storage"]) == pytest.approx((5 * math.pi, 10))


def test_one_crew_is_the_machine_repair_queue():
    result = simulate([("R", node) for node in "ABCD"], "R", rate=100, repair=8.76, crews=1, years=2000)
    weights = [math.perm(4, down) * 0.1**down for down in range(5)]
    assert result.saidi.mean == pytest.approx(
        8760 * sum(down * one for down, one in enumerate(weights)) / sum(weights) / 4, rel=0.01
    )


@pytest.mark.parametrize(
    ("options", "saidi"),
    [(feeder("feeder-rated", ratings=True), 1.935), (feeder(devices="unsure-tie"), 2.1073)],
)
def test_ratings_and_unsure_ties_on_any_number_of_cores(options, saidi):
    one, two = (simulate(**options, years=60_000, jobs=jobs) for jobs in (1, 2))
    assert (
        one == two
        and (one.years["ens"] == two.years["ens"]).all()
        and one.saidi.mean == pytest.approx(saidi, rel=0.02)
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate": None, "repair": None, "p": 0.9}, "in place of probabilities"),
        ({"repair": None, "mission": 9}, "plays out repairs"),
        ({"repair_spread": -1}, "from 0 up"),
        ({"crews": 0}, "crews"),
        ({"rate": 1e9}, "never end"),
        ({"period": "month"}, "for services"),
    ],
)
def test_bad_input_is_refused(options, words):
    assert words in refusal(simulate, **ARC | options)


def test_the_command_draws_writes_and_stops(tmp_path):
    given = "simulate", "bench:bridge", "--rate", "0.001", "--repair", "1"
    text = run(
        *given,
        "--years",
        "99",
        "--threshold",
        "1",
        "-o",
        tmp_path / "y.svg",
        "--each-year",
        tmp_path / "y.csv",
    ).stdout
    assert "never seen, so at most" in text and "<svg" in (tmp_path / "y.svg").read_text()
    assert (tmp_path / "y.csv").read_text().splitlines()[::99] == ["year,saidi,saifi", "99,0.0,0.0"]
    record = json.loads(
        run(*given, "--rate", "900", "--years", "9999999", "--time-limit", "0.1", "--json", status=3).stdout
    )
    assert record["stopped"] == "time" and 0 < record["count"] < 9999999


@pytest.mark.parametrize("years", [1, 2, 7, 100, 5003])
def test_the_spread_is_that_of_the_years(years):
    for rate in (0.05, 20):  # mostly ties at 0, and none
        result = simulate(**ARC | {"years": years, "rate": rate})
        ordered = sorted(result.years["saidi"])
        wanted = [ordered[math.ceil(share * years) - 1] for share in (0.5, 0.9, 0.99)]
        assert [result.saidi.p50, result.saidi.p90, result.saidi.p99] == wanted
        assert result.saidi.mean == pytest.approx(math.fsum(ordered) / years, rel=1e-14)
