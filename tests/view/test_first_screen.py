"""What a planner signs: the decision, its assumptions, and tables that the commands repeat."""

import json
import math
import re

import pytest
from helpers import EXAMPLES, HOSTILE

from streamcut import importance, improve, outages, report, segments, services, simulate, supply
from streamcut.view.page.parts import number
from tests.estimate.test_one_baseline import random_grid

TOWN, FEEDER, BACKBONE = (EXAMPLES / f"{name}.yaml" for name in ("town", "feeder", "backbone"))
DESK = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.html"
    report(TOWN, path)
    return path


@pytest.fixture
def show(browse, tmp_path):
    def page_of(network, **options):
        report(network, tmp_path / "report.html", **options)
        return browse(tmp_path / "report.html", viewport=DESK)

    return page_of


def table(page, id_):
    """Each row's name, and its cells."""
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent.trim() ?? ''))"
    return page.eval_on_selector_all(f"#{id_} tbody tr", script)


def box(page, selector):
    return page.eval_on_selector(selector, "found => found.getBoundingClientRect().toJSON()")


def test_the_target_who_misses_it_and_the_works(show):
    page = show(BACKBONE, by="missing", goal=0)
    assert page.inner_text("#decision").startswith(
        "2 services miss the target; with this work, for 450, none does."
    )
    assert "rate per km 0.002 a year; repair 12 h" in page.inner_text("#notes")
    assert [row[:2] for row in table(page, "services")] == [
        [row.name, number(row.nines)] for row in services(BACKBONE).services
    ]
    assert [row[0] for row in table(page, "worst-outages")] == [
        " and ".join((*row.arcs, *row.groups)) for row in outages(BACKBONE, max_order=2, limit=50)
    ]
    assert [row[:2] for row in table(page, "importance")] == [
        [row.component, number(row.benefit)] for row in importance(BACKBONE, by="traffic") if row.benefit
    ]
    for name, lit in (("river", ".arc.failed"), ("Alder-Gorse", ".route-0"), ("pass", ".work.failed")):
        page.fill("#search", name)
        assert name in page.inner_text("#chosen h3") and page.locator(f"#map {lit}").count()
    page.fill("#search", "passage")
    assert not page.inner_text("#chosen") and not page.locator("#map .failed").count()


def test_the_first_screen_has_the_assumptions_and_the_scenarios(browse, town):
    page = browse(town, viewport=DESK)
    assert box(page, "#scenarios tbody tr:last-child")["bottom"] < DESK["height"]
    assert "water-valves.csv" in page.inner_text("#notes") and "repair takes 12 to 36 h" in page.inner_text(
        "#notes"
    )
    assert "The largest risk is main N" in page.inner_text("#decision")
    assert not re.search(r"--[a-z]|\w=|p = 0\.99", page.inner_text("body"))
    base, tank, slow = table(page, "scenarios")
    for row, scenario in ((base, None), (tank, "with a tank"), (slow, "an hour to shut")):
        assert row[1] == number(supply(TOWN, scenario=scenario).saidi)
        assert row[3] == number(improve(TOWN, scenario=scenario).after)
    assert slow[2] == "+0.891 (+14.5%)" and tank[-1] == "within the noise" and slow[-1].startswith("+")
    years = simulate(TOWN).saidi
    for cell, figure in zip(
        table(page, "years")[0][1:], (years.mean, years.p50, years.p90, years.p99), strict=True
    ):
        value, lower, upper = map(float, re.findall(r"[\d.]+", cell))
        assert lower < value == float(number(figure)) < upper


@pytest.mark.parametrize("by", ["saidi", "saifi", "ens"])
def test_ranked_tables_have_the_order_of_their_commands(show, by):
    page = show(TOWN, by=by, scenario="an hour to shut")
    question = {"network": TOWN, "scenario": "an hour to shut"}
    scale = 3.6 if by == "ens" else 1  # from litres a second for an hour, to cubic metres
    assert [row[:2] for row in table(page, "segments")] == [
        [row.name, number(scale * getattr(row, by))] for row in segments(**question, by=by)
    ]
    assert [row[:3] for row in table(page, "worst-outages")] == [
        [*row.arcs, number(row.saidi), number(row.saifi)] for row in outages(**question, by=by)
    ]
    assert [row[:2] for row in table(page, "worst-nodes")] == [
        [row.node, number(row.downtime)] for row in supply(**question).nodes if row.customers
    ]
    assert [row[0] for row in table(page, "works")] == [
        f"{at}. {step.name}" for at, step in enumerate(improve(**question, by=by).chosen, 1)
    ]
    assert not page.locator("#scenarios").count()


def test_tanks_that_are_endless_and_that_run_dry_stand_side_by_side(show):
    endless, dry, *_ = show(TOWN, scenario="with a tank").locator(".figure").all_inner_texts()
    assert endless.startswith("5.55 hours") and "if tanks never run dry" in endless
    assert (
        dry.startswith(number(simulate(TOWN, scenario="with a tank").saidi.mean)) and "tanks run dry" in dry
    )


def test_with_ratings_the_page_has_one_baseline(show):
    grid = random_grid(1) | {"arc_data": {"a4": {"capacity": 4}}, "ratings": True}
    page = show(**grid, candidates=[{"arc": "a1", "repair": 1.5}])
    saidi = number(supply(**grid).saidi)
    assert saidi != number(supply(**grid | {"ratings": False}).saidi)
    assert saidi in page.inner_text(".figure") and f"SAIDI: {saidi} h/yr today" in page.inner_text(
        "#decision"
    )
    assert number(outages(**grid).totals.saidi) in page.inner_text("#worst-outages tfoot")
    assert table(page, "years")[0][1].startswith(number(simulate(**grid).saidi.mean))


def test_a_fault_shows_who_is_off_and_which_tie_to_close(show):
    arcs = [("S", "A"), ("A", "B"), ("B", "C"), ("C", "T"), ("S", "T")]
    devices = [
        {"arc": "a1", "node": "S", "kind": "breaker"},
        {"arc": "a2", "node": "A", "name": "switch"},
        {"arc": "a4", "node": "C", "tie": True, "name": "far tie"},
        {"arc": "a5", "node": "S", "tie": True, "name": "idle tie"},
    ]
    works = [{"device": name, "switching": 0.1, "name": f"motor {name}"} for name in ("far tie", "switch")]
    page = show(
        arcs, source=["S", "T"], devices=devices, rate=1, repair=9, switching=2, candidates=works, budget=2
    )
    page.fill("#search", "a1")
    text = " ".join(page.inner_text("#chosen").split())
    assert "Ties to close far tie Off until switching B, C Off until the repair A" in text
    assert page.locator("#map .brief").count() == 2 and page.locator("#map .closed").count() == 1


def test_the_focus_stays_in_view(browse, town):
    page = browse(town)
    page.locator("#worst-outages .cut").first.press("Enter")
    assert 0 <= box(page, ":focus")["top"] < 720 and 0 < box(page, "#map")["bottom"] <= 720
    page.keyboard.press("Escape")
    assert 0 <= box(page, "#worst-outages :focus")["top"] < 720


@pytest.mark.parametrize(
    ("viewport", "media"), [(PHONE, "screen"), ({"width": 718, "height": 1047}, "print")]
)
def test_each_works_label_is_nearest_to_its_own_mark(browse, town, viewport, media):
    page = browse(town, viewport=viewport)
    page.emulate_media(media=media)
    page.wait_for_timeout(100)
    marks = [box(page, f"#work-{at}") for at in (1, 2, 3)]
    centres = [(mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2) for mark in marks]
    for at in range(3):
        label = box(page, f"#labels text:has-text('{at + 1}. valve')")
        gaps = [
            math.hypot(
                max(label["left"] - x, 0, x - label["right"]), max(label["top"] - y, 0, y - label["bottom"])
            )
            for x, y in centres
        ]
        assert gaps[at] == min(gaps) < 20


def test_words_stay_whole_and_the_worst_stand_out_in_the_dark(browse, town):
    page = browse(town, viewport=DESK, color_scheme="dark")
    lines = """cell => {
        const range = new Range();
        range.setStart(cell.firstChild, 0);
        range.setEnd(cell.firstChild, "Hospital".length);
        return range.getClientRects().length;
    }"""
    assert page.eval_on_selector("#worst-nodes th:has-text('Hospital')", lines) == 1
    strokes = page.eval_on_selector_all(
        "#map .arc[style]", "all => all.map(arc => getComputedStyle(arc).stroke)"
    )
    lightness = [float(re.match(r"oklab\(([\d.]+)", stroke)[1]) for stroke in strokes]
    assert lightness == sorted(lightness) and lightness[-1] > 0.9  # the worst are drawn last


def test_a_scenarios_name_stays_text(show, tmp_path):
    scenarios = {name: {"p": 0.99} for name in HOSTILE}
    study = tmp_path / "<b>study.yaml"
    study.write_text(json.dumps({"network": "bench:bridge", "p": 0.9, "scenarios": scenarios}))
    page = show(study)
    assert [row[0] for row in table(page, "scenarios")] == ["The base", *HOSTILE]
    assert "<b>study.yaml" in page.inner_text("#notes")
