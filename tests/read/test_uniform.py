"""A run of arcs that are written alike reads just as it would one by one."""

import json
import random
import warnings

import pytest

from streamcut import StreamcutError, read_network
from streamcut.read.formats import nodelink, uniform
from tests.helpers import rounds

ODD = [
    "null",
    '"2"',
    "007",
    "1.50",
    "x y",
    "1.5",
    "-1",
    "1e-3",
    "[1]",
    '""',
    "NA",
    "{",
    "é",
    "*a",
    "0.5 # c",
    "true",
    "1.250",
    "1",
    '"3 h"',
    "nan",
]
SHAPES = {
    "lists.yaml": ("source: 1\narcs:\n", "  - [{}, {}, {}]\n", "", "sink: '2'\n"),
    "pairs.yaml": ("rate: 2\nrepair: 3\nedges:\n", "- [{}, {}]\n", "", ""),
    "flow.yaml": ("nodes: ['3']\narcs: [\n  ", "{{from: {}, to: {}, q: {}}}", ",\n  ", "\n]\n"),
    "blocks.yaml": ("capacity: 2\narcs:\n", "  - from: {}\n    to: {}\n    p: {}\n", "", "    length: 3\n"),
    "named.yaml": ("arcs:\n", "  - {{name: x{3}, u: {0}, v: {1}, p: {2}}}\n", "", ""),
    "rates.yaml": ("repair: 4\nq: 0.1\narcs:\n", "  - {{u: {0}, v: {1}, rate: {2}, length: {3}}}\n", "", ""),
    "levels.yaml": (
        "rate_per_km: 2\nmttr: 3\ncapacity: {0: 0.1, 2: 0.9}\narcs:\n",
        "- from: {0}\n  length: {2}\n  to: {1}\n  capacity: {3}\n  mtbf: 900\n  groups: g{0}\n",
        "",
        "groups: {g1: {q: 0.1}}\n",
    ),
    "rates.json": (
        '{"edges": [',
        '{{"rate": {2}, "repair_minutes": {3}, "capacity": {0}, "source": {0}, "target": {1}, "key": 0}}',
        ", ",
        "]}",
    ),
    "odds.json": ('{"links": [', '{{"from": {0}, "to": {1}, "q": {2}, "mttr": {3}}}', ",\n", "]}"),
    "more.json": (
        '{"links": [',
        '{{"source": {0}, "target": {1}, "id": {3}, "in_service": 1, "colour": {2}}}',
        ",\n",
        "]}",
    ),
    "quoted.yaml": ("description: |\n  arcs:\n", "  - [{}, {}, {}]\n", "", "arcs: [[1, 2]]\n"),
    "lists.json": ('{"arcs": [', "[{}, {}, {}]", ", ", "]}"),
    "links.json": ('{"links": [\n ', '{{"source": {}, "target": {}, "p": {}}}', ",\n ", "\n]}"),
    "nodes.json": (
        f'{{"nodes": {json.dumps([{"id": node} for node in range(9)])}, "edges": [',
        '{{"source": {}, "target": {}}}',
        ",",
        "]}",
    ),
}


def outcome(path):
    with warnings.catch_warnings(action="ignore"):
        try:
            network = read_network(path)
        except StreamcutError as error:
            return str(error)
    return network, repr(network.arcs), network.arc_data, network.notes, network.reading


@pytest.mark.parametrize("name", SHAPES)
def test_the_network_or_the_error_is_the_same(name, tmp_path, monkeypatch):
    head, item, between, tail = SHAPES[name]
    path = tmp_path / name
    for seed in range(rounds(60)):
        rng = random.Random(seed)
        rows = [[rng.randrange(9), rng.randrange(9), round(rng.random(), 3), at] for at in range(12)]
        for _ in range(seed % 3):
            rng.choice(rows)[rng.randrange(4)] = rng.choice(ODD)
        text = head + between.join(item.format(*row) for row in rows) + tail
        path.write_text(text, encoding="utf-8")
        slowly = outcome(path)
        with monkeypatch.context() as patched:
            patched.setattr(uniform, "FEWEST", 1)
            assert seed % 3 or uniform.uniform_run(text, uniform.YAML_SCALAR) or name == "quoted.yaml"
            assert outcome(path) == slowly, text


@pytest.mark.parametrize(
    "nodes",
    [
        [{"id": 1}, {"id": "2"}, {"id": "x"}],
        [{"id": 1}, {"id": 2}, {"id": 1}],
        [{"id": 1}, {"id": 2}, {"id": None}],
        [{"id": 1}, {"id": 2}, {"id": True}],
        [{"id": 1}, {"id": 2}, {"id": 1.5}],
        [{"id": 1}, {"id": 2}, {"name": "x"}],
        [{"id": 1}, {"id": 3}],
    ],
)
def test_nodes_that_are_just_ids_read_as_they_would_one_by_one(nodes, tmp_path, monkeypatch):
    path = tmp_path / "net.json"
    path.write_text(json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 2}]}, indent=1))
    quickly = outcome(path)
    monkeypatch.setattr(nodelink, "_bare_ids", lambda records: None)
    assert outcome(path) == quickly


def test_a_link_s_line_is_found_after_nodes_of_any_shape(tmp_path):
    nodes = [{"id": 1}, {"id": '}] "links": [{'}, {"id": 2, "pos": [0, 1]}, {"id": 3}]
    path = tmp_path / "net.json"
    path.write_text(f'{{"nodes": {json.dumps(nodes)},\n"links": [\n{{"source": 1, "target": 2}},\n{{}}]}}')
    assert "line 4 (links[1]): a link needs both ends" in outcome(path)
