"""The report, by what a browser has on its screen."""

import pytest
from helpers import EXAMPLES, HOSTILE, hostile_yaml, run

import streamcut

TOWN = dict(
    network=EXAMPLES / "water.csv",
    node_data=EXAMPLES / "water-nodes.csv",
    devices=EXAMPLES / "water-valves.csv",
)
YELLOW = "rgb(240, 180, 0)"


def page_of(tmp_path, network, **options):
    streamcut.report(network, tmp_path / "report.html", **options)
    return tmp_path / "report.html"


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return page_of(
        tmp_path_factory.mktemp("town"), **TOWN, candidates=EXAMPLES / "water-works.csv", budget=14
    )


def ids(page, selector):
    return sorted(page.eval_on_selector_all(f"#map {selector}", "all => all.map(one => one.id)"))


def centre(page, id_):
    box = page.eval_on_selector(f"#{id_}", "one => one.getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_first_screen_answers_three_questions(browse, town):
    page = browse(town)
    assert all(page.locator(f"#{part} h2").bounding_box()["y"] < 220 for part in ("good", "weak", "to-do"))
    assert "6.16 hours a year" in page.inner_text("#good") and "m3 a year" in page.inner_text("#good")
    assert "budget of 14" in page.inner_text("#works") and "at the Market end" in page.inner_text("#works")
    assert "1. valve on ring 3" in page.text_content("#labels") and "simulated" in page.inner_text("#years")


def test_a_segments_valves_light_up_where_they_are(browse, town):
    page, (segment,) = browse(town), streamcut.segments(**TOWN, arc="ring 3")
    page.fill("#search", "ring 3")
    lit = ids(page, ".device.failed")
    places = [centre(page, one)[0] for one in lit]
    colours = page.eval_on_selector_all(
        "#map .sink-side", "all => all.map(one => getComputedStyle(one).stroke)"
    )
    assert len(lit) == len(segment.devices) and colours == [YELLOW] * len(segment.unsupplied)
    for name in (*segment.devices, *segment.unsupplied):
        assert name in page.inner_text("#chosen") and name in page.text_content("#labels")
    page.keyboard.press("Escape")
    assert not ids(page, ".failed") and [centre(page, one)[0] for one in lit] == pytest.approx(places)
    page.mouse.click(*centre(page, "arc-7"))
    assert f"in segment {segment.name}" in page.inner_text("#chosen")


def test_the_keyboard_and_the_wheel(browse, town):
    page = browse(town)
    assert page.locator('[tabindex="0"]').count() < 10
    page.locator("#worst-outages .cut").first.press("ArrowDown")
    page.keyboard.press("Enter")
    assert (
        page.locator("#worst-outages .cut").nth(1).get_attribute("aria-current")
        and 0 < centre(page, "map")[1] < 720
    )
    before = centre(page, "node-0")
    page.press("#map", "ArrowRight")
    assert centre(page, "node-0")[0] == pytest.approx(before[0] - 50, abs=1)
    scrolled = page.evaluate("scrollY")
    page.mouse.move(*centre(page, "map"))
    page.mouse.wheel(0, -200)
    page.wait_for_timeout(300)
    assert page.evaluate("scrollY") < scrolled


def test_a_dark_phone_and_paper(browse, town):
    page = browse(town, viewport={"width": 360, "height": 740}, color_scheme="dark", has_touch=True)
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(21, 24, 28)"
    is_cut = (
        "[document.documentElement, ...document.querySelectorAll('.scroll')].some(one => one.scrollWidth > "
        "one.clientWidth)"
    )
    assert not page.evaluate(is_cut) and page.locator("#labels text").first.bounding_box()["height"] > 11
    page.locator("#map").scroll_into_view_if_needed()
    (x, y), whole, touch = (
        centre(page, "map"),
        page.get_attribute("#map", "viewBox"),
        page.context.new_cdp_session(page),
    )
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 90)):
        touch.send(
            "Input.dispatchTouchEvent",
            {"type": kind, "touchPoints": [{"x": x + side * apart, "y": y} for side in (-1, 1)]},
        )
    page.wait_for_timeout(100)
    assert page.get_attribute("#map", "viewBox") != whole
    page.set_viewport_size({"width": 718, "height": 1047})  # A4, within its margins
    page.emulate_media(media="print")
    assert not page.evaluate(is_cut) and page.pdf(format="A4").count(b"/Type /Page\n") <= 5


def test_the_worst_outages_add_up_and_what_is_out_is_said(tmp_path):
    feeder = dict(devices=EXAMPLES / "feeder-devices.csv", rate_per_km=0.1, repair=5, switching=1)
    nodes = {"Substation": {"supply": True}, "Village": {"customers": 70_004}}
    text = page_of(
        tmp_path,
        EXAMPLES / "feeder.csv",
        node_data=nodes,
        without="link",
        candidates=EXAMPLES / "feeder-works.csv",
        **feeder,
    ).read_text()
    assert (
        "<b>6.6</b> hours" in text
        and 'one at a time</small></th><td data-heading="SAIDI (h/yr)">6.6<' in text
    )
    assert (
        "70,004" in text and "<dt>Taken out</dt><dd>link</dd>" in text and "budget of 1, the default" in text
    )


def test_a_backbone_shows_its_services_and_all_its_ducts(browse, tmp_path):
    groups = {f"duct {at}": {"arcs": [f"a{at}"], "rate": 0.1, "repair": 9} for at in range(1, 11)}
    page = browse(
        page_of(tmp_path, "bench:fig1", rate=1, repair=9, groups=groups, routing="protected", target=0.99999)
    )
    assert "miss their target" in page.inner_text("#good") and "SAIDI" not in page.inner_text("main")
    page.click("#services .cut")
    assert ids(page, ".route-0") and ids(page, ".route-1") and page.locator("#groups .cut").count() == 10


def test_choosing_a_cut_lights_it_up(browse, tmp_path):
    run("report", "bench:fig1", "-o", tmp_path / "report.html")
    page = browse(tmp_path / "report.html")
    assert "99.274%" in page.inner_text("#good") and "16 minimal cuts" in page.inner_text("#cuts-by-order")
    assert page.locator("#curve svg").is_visible() and "0.02045" in page.inner_text("#curve")
    page.click("#likeliest-cuts .cut")
    assert (ids(page, ".failed"), ids(page, ".source-side")) == (["arc-0", "arc-1"], ["node-0"])
    page.click("#likeliest-cuts .cut")
    assert ids(page, ".failed") == []


def test_names_stay_text(browse, file, tmp_path):
    page = browse(page_of(tmp_path, file(hostile_yaml(), "net.yaml")))
    assert page.inner_text("h1") == "</script><b>"
    for part in ("#importance", "#drawing"):
        assert all(name in page.text_content(part) for name in HOSTILE)
    for row in page.locator("#likeliest-cuts .cut").all():
        row.click()
    assert page.locator("#chosen h3").count() == 1 and not page.locator("#chosen b, #chosen img").count()


def test_a_large_network_says_what_was_left_out(tmp_path):
    told = run(
        "report", "bench:grid-105x105", "--time-limit", 1, "--p", 0.99, "-o", tmp_path / "a.html"
    ).stderr
    text = (tmp_path / "a.html").read_text()
    assert "Raise --time-limit" in " ".join(told.split()) and "--time-limit" not in text
    assert "a page can show 20,000" in text and "ran out" in text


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
    assert words in page_of(tmp_path, network, **options).read_text()
