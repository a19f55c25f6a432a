import shutil

import pytest
from helpers import HOSTILE, ROOT, hostile_yaml, run, slow
from playwright.sync_api import sync_playwright

import streamcut
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.view.report import report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture
def browse():
    """Open a page. Whatever it fetches or complains of fails the test."""
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page()
        events = []
        for event in ("request", "console", "pageerror", "dialog"):
            page.on(event, lambda what: events.append(what))

        def open_page(path):
            page.goto(path.as_uri())
            return page

        yield open_page
        assert len(events) == 1, events


def ids(page, selector):
    return sorted(page.eval_on_selector_all(selector, "all => all.map(one => one.id)"))


def test_choosing_a_cut_lights_it_up(browse, tmp_path):
    run("report", "bench:fig1", "-o", tmp_path / "report.html")
    page = browse(tmp_path / "report.html")
    assert "0.992743352318" in page.inner_text("#reliability")
    assert "16 minimal cuts" in page.inner_text("#cuts-by-order")
    assert page.locator("#importance tbody tr").count() == 12
    assert page.locator("#curve svg").is_visible() and "0.02045" in page.inner_text("#curve")

    rows = page.locator("#likeliest-cuts .cut")
    assert rows.count() == 16
    rows.nth(1).click()
    rows.nth(0).press("Enter")
    assert ids(page, ".failed") == ["arc-0", "arc-1"]
    assert ids(page, "[id^=node].source-side") == ["node-0"]
    assert page.eval_on_selector("#arc-0 path", "path => getComputedStyle(path).stroke") == "rgb(193, 39, 45)"
    rows.nth(0).click()
    assert ids(page, ".failed") == []


def test_names_stay_text(browse, file, tmp_path):
    run("report", file(hostile_yaml(), "net.yaml"), "-o", tmp_path / "report.html")
    page = browse(tmp_path / "report.html")
    assert page.inner_text("h1") == "</script><b>"
    for part in ("#importance", "#drawing"):
        assert all(name in page.text_content(part) for name in HOSTILE)
    page.click("#single-points .cut")
    assert ids(page, ".failed") == ["node-0"]


def page_of(tmp_path, network, seconds=20, **options):
    notes = report(load_problem(network, **options), str(tmp_path / "report.html"), Budget.of(seconds))
    return (tmp_path / "report.html").read_text(), notes


def test_a_large_network_says_what_was_left_out(tmp_path):
    page, _ = page_of(tmp_path, "bench:grid-105x105", 1, p=0.99)
    assert "a page can show 20,000" in page and "--time-limit" in page


@slow
def test_choosing_an_outage_lights_up_who_loses_supply(browse, tmp_path):
    arcs = [(0, node) for node in range(1, 500)] + [(1, "<b>"), ("<b>", 501)]
    page_of(tmp_path, arcs, 5, source=0, all_sinks=True, rate=1, repair=5, node_data={501: {"load": 9}})
    page = browse(tmp_path / "report.html")
    assert "SAIFI" in page.inner_text("#supply") and "<b>" in page.inner_text("#worst-nodes")
    whole = page.get_attribute("#drawing svg", "viewBox")
    page.click("#worst-outages .cut")
    assert ids(page, ".failed") == ["arc-0"] and len(ids(page, ".sink-side")) == 3
    page.click("text=Whole")
    page.click("[aria-label='Zoom in']")
    zoomed = page.get_attribute("#drawing svg", "viewBox")
    page.drag_and_drop("#drawing svg", "#key")
    assert len({whole, zoomed, page.get_attribute("#drawing svg", "viewBox")}) == 3


@slow
def test_choosing_a_segment_lights_up_its_valves(browse, tmp_path):
    data = ROOT / "tests" / "data" / "devices"
    page_of(
        tmp_path, data / "water.csv", 5, source="R", all_sinks=True, devices=data / "water-devices-sparse.csv"
    )
    page = browse(tmp_path / "report.html")
    page.locator("#segments .cut").nth(1).click()
    assert ids(page, "[id^=device].failed") and ids(page, ".sink-side") and ids(page, "[id^=arc].failed")


def test_the_chosen_works_are_on_the_map_and_weak_points_follow_the_measure(browse, tmp_path):
    arcs, loads = [(0, 1), (0, 2), (2, 3)], {1: {"load": 90}, 3: {"load": 1}}
    candidates = [{"name": "<b>", "from": 0, "to": 1}, {"arc": "a3", "p": 0.99}, {"from": 1, "to": 1}]
    options = {"p": 0.9, "node_data": loads, "by": "load", "candidates": candidates, "budget": 3}
    streamcut.report(arcs, tmp_path / "report.html", 0, **options)
    page = browse(tmp_path / "report.html")
    assert ids(page, "[id^=work-]") == ["work-1", "work-2"] and "<b>" in page.inner_text("#works")
    assert "Money spent" in page.text_content("#works")
    assert page.inner_text("#importance tbody tr").startswith("a1") and "lost load" in page.inner_text(
        "#importance"
    )


@pytest.mark.parametrize(
    ("network", "options", "words"),
    [
        ("bench:grid-3x3", {}, "for want of probabilities"),
        ([(1, 2), (3, 4)], {"p": 0.9}, "already apart"),
        ([(1, 2)], {"failing": "nodes"}, "Nothing that can fail"),
        ("bench:grid-3x3", {"p": 1, "all_terminal": True}, "every node joined"),
        ("bench:grid-3x3", {"node_p": 0.9, "failing": "nodes"}, "against node probability"),
    ],
)
def test_unusual_questions(network, options, words, tmp_path):
    assert words in page_of(tmp_path, network, **options)[0]
