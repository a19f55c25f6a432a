from xml.etree import ElementTree

import pytest
from helpers import EXAMPLES, HOSTILE, hostile_yaml, refusal, rounds, run

from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.view import style
from streamcut.view.draw import write_picture
from streamcut.view.placement import place_nodes


def drawn(tmp_path, network, cut=None, budget=None, **options):
    path = tmp_path / "net.svg"
    notes = write_picture(load_problem(network, **options), str(path), cut, budget or Budget.of(20))
    root = ElementTree.parse(path).getroot()
    marks = {
        group.get("id"): ElementTree.tostring(group, "unicode") for group in root.iterfind(".//{*}g[@id]")
    }
    return marks, [text.text for text in root.iterfind(".//{*}text")], notes


@pytest.mark.parametrize(
    ("ending", "signature"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")][: rounds(3)]
)
def test_each_format(ending, signature, file, tmp_path):
    run("draw", file(hostile_yaml(), "net.yaml"), "-o", tmp_path / f"net.{ending}")
    assert (tmp_path / f"net.{ending}").read_bytes().startswith(signature)


def test_names_stay_text_and_every_arc_shows(file, tmp_path):
    marks, texts, _ = drawn(tmp_path, file(hostile_yaml(), "net.yaml"))
    assert set(texts) >= {*HOSTILE, "source", "sink"}
    assert len({marks[f"arc-{arc}"].split(' d="')[1].split('"')[0] for arc in range(6)}) == 6
    assert [name for name in marks if name.startswith("head-")] == ["head-2"]


def test_a_cut_and_its_sides(tmp_path):
    marks, _, notes = drawn(tmp_path, "bench:fig1", ["a4", "a5", "a6", "a7"])
    assert [arc for arc in range(12) if style.CUT in marks[f"arc-{arc}"]] == [3, 4, 5, 6]
    assert [node for node in range(7) if style.SOURCE in marks[f"node-{node}"]] == [0, 1, 2]
    assert [node for node in range(7) if style.SINK in marks[f"node-{node}"]] == [3, 4, 5, 6]
    assert not notes
    assert "spare a3" in drawn(tmp_path, "bench:fig1", ["a1", "a2", "a3"])[2][0]
    assert style.CUT in drawn(tmp_path, "bench:fig1", ["a1", "[3]"], failing="both")[0]["node-2"]
    assert "still works" in refusal(drawn, tmp_path, "bench:fig1", ["a1"])
    assert "'a99'" in refusal(drawn, tmp_path, "bench:fig1", ["a99"])


def test_shades_darken_steadily_in_grey():
    greys = style.SHADES.colors[::8, :3] @ [0.2126, 0.7152, 0.0722]
    assert all(greys[:-1] > greys[1:])


def test_a_network_too_wide_for_importance_is_shaded_by_its_cuts(tmp_path):
    _, texts, notes = drawn(tmp_path, "bench:grid-18x18", budget=Budget.of(20, 0.0001), p=0.9)
    assert any("likeliest cuts" in text for text in texts) and "limits came" in notes[0]


def test_the_files_coordinates_are_used():
    assert list(place_nodes(load_problem(EXAMPLES / "bridge.gml"))) == [1j, 1.5 + 2j, 1.5, 3 + 1j]


@pytest.mark.parametrize(
    "arcs", [[(1, 2)], [(1, 1), (2, 2)], [(1, 2), (3, 4)], [(0, leaf) for leaf in range(1, 400)]]
)
def test_no_two_nodes_share_a_spot(arcs):
    points = place_nodes(load_problem(arcs))
    assert len(set(points.round(6))) == len(points) and abs(points).max() < 1e6
