"""What makes streamcut at home in a notebook, and a real kernel that shows it."""

from html.parser import HTMLParser

import attrs
import nbclient
import nbformat
import networkx as nx
import pandas as pd
import pytest
from helpers import BRIDGE, HOSTILE, close, hostile_yaml, refusal, run, slow

import streamcut
from streamcut import StreamcutWarning

CELLS = (
    "import streamcut as s; s.reliability('bench:bridge', p=0.9)",
    "s.supply('bench:bridge', rate=0.5, repair=12)",
    "s.improve('bench:bridge', p=0.9)",
    "s.draw('bench:fig1')",
)


def test_a_kernel_shows_tables_and_a_picture(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="python3", timeout=120)
    shown = [cell.outputs[-1]["data"] for cell in notebook.cells]
    assert [
        words in one["text/html"] for words, one in zip(("0.97848", "SAIFI", "twin"), shown, strict=False)
    ] == [True] * 3
    assert len(shown[3]["image/png"]) > 10_000


def test_html_keeps_names_as_text(file):
    path, tags, texts = file(hostile_yaml(), "net.yaml"), set(), []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    for result in (streamcut.reliability(path), streamcut.supply(path), streamcut.improve(path, budget=9)):
        parser.feed(result._repr_html_())
    assert tags <= {"table", "thead", "tbody", "tr", "th", "td", "span"}
    assert all(name in "".join(texts) for name in HOSTILE)


def test_rows_make_data_frames():
    valves = [{"arc": "a1", "node": 1}]
    for rows in (
        streamcut.importance(BRIDGE, p=0.9),
        streamcut.supply(BRIDGE, p=0.9).nodes,
        streamcut.segments(BRIDGE, devices=valves),
        streamcut.improve(BRIDGE, p=0.9).chosen,
    ):
        assert list(pd.DataFrame(rows).columns) == list(attrs.fields_dict(type(rows[0])))


def test_p_may_map_arcs_by_name_or_by_ends():
    graph = nx.MultiGraph([(1, 2), (1, 2), (2, 3)])
    for p in ({(1, 2, 0): 0.5, (2, 1, 1): 0.6, (3, 2): 0.7}, pd.Series({"a1": 0.5, "a2": 0.6, "a3": 0.7})):
        assert close(streamcut.reliability(graph, 1, 3, p=p).reliability, 0.8 * 0.7)
    assert "parallel arcs" in refusal(streamcut.reliability, graph, 1, 3, p={(1, 2): 0.5})
    assert "no probability for arc a1, a2" in refusal(streamcut.reliability, graph, 1, 3, p={(2, 3): 0.5})
    assert "two probabilities" in refusal(streamcut.reliability, graph, 1, 3, p={(2, 3): 0.5, "a3": 0.6})


@slow
def test_the_functions_do_what_the_commands_do(tmp_path):
    for function, command, name in (
        (streamcut.write_network, ["convert", "bench:bridge"], "net.yaml"),
        (streamcut.report, ["report", "bench:bridge", "-o"], "page.html"),
    ):
        function("bench:bridge", tmp_path / name, p=0.8)
        written = (tmp_path / name).read_bytes()
        run(*command, tmp_path / name, "--p", 0.8)
        assert (tmp_path / name).read_bytes() == written
    with pytest.warns(StreamcutWarning, match="cannot hold"):
        streamcut.write_network(BRIDGE, tmp_path / "net.csv", node_data={2: {"load": 3}})


def test_a_cut_is_drawn_from_its_record_or_its_ends():
    cut = next(streamcut.stream_mcs(BRIDGE))
    pictures = {streamcut.draw(BRIDGE, cut=one)._repr_png_() for one in (cut, cut.edges, "a1,a2")}
    assert len(pictures) == 1 and streamcut.draw(BRIDGE)._repr_png_() not in pictures


def test_labels_reach_rows_tables_and_converted_files(tmp_path):
    graph = nx.relabel_nodes(nx.path_graph(3), {0: 10, 1: 20, 2: 30})
    nx.set_node_attributes(graph, {10: "Passau", 20: "Köln", 30: "Kiel"}, "name")
    streamcut.write_network(graph, tmp_path / "net.yaml", 10, 30, p=0.9)
    assert {row.label for row in streamcut.supply(tmp_path / "net.yaml").nodes} <= {"Köln", "Kiel"}
    assert "Passau - Köln" in run("importance", tmp_path / "net.yaml").stdout
