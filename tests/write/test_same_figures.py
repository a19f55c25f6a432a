"""Whatever `convert` writes gives the same figures as its input, in every command."""

import json
import random
import warnings

import attrs
import pandapower.networks
import pytest
from helpers import EXAMPLES, FAULTS, rounds, some_of

import streamcut
from streamcut import StreamcutError, StreamcutWarning, read_network, supply, write_network

COMMANDS = {
    "reliability": {},
    "supply": {},
    "importance": {"by": "saidi"},
    "improve": {},
    "outages": {},
    "segments": {},
    "services": {},
    "simulate": {"years": 20},
    "lifetime": {"at": 1000},
    "count_mcs": {},
}
REPAIRS = ("repair", "node_repair")


def figures(value):
    """A result as plain data, to nine digits, without its notes."""
    if attrs.has(type(value)):
        return {
            name: figures(getattr(value, name))
            for name in attrs.fields_dict(type(value))
            if name not in ("notes", "assumptions")
        }
    if isinstance(value, dict):
        return {name: figures(item) for name, item in value.items()}
    if isinstance(value, float):
        return f"{value:.9g}"
    return value if isinstance(value, str | int | None) else [figures(item) for item in value]


def answer(command, network, options):
    if command == "lifetime":
        options = {name: value for name, value in options.items() if name not in REPAIRS}
    try:
        return figures(getattr(streamcut, command)(network, **COMMANDS[command], **options))
    except StreamcutError:
        return "refused"


def random_failure(rng, by_length=True):
    repair = {"repair": rng.randint(1, 9)}
    ways = [{"rate": rng.randint(1, 9) / 7}, {"scale": 9000, "shape": 2}, {"mtbf": 5000, "temporary": 2}]
    ways += [{"rate_per_km": 0.3}, {"rate": 2, "age": 50, "shape": 3}] if by_length else []
    return {"q": 0.01} if rng.random() < 0.03 else rng.choice(ways) | repair


def random_case(seed):
    rng = random.Random(seed)
    pairs = [(1, 2), (2, 3), (3, 4), (4, 5), *(rng.sample(range(1, 6), 2) for _ in range(2))]
    arcs = [
        {"name": f"x{at}", "from": u, "to": v, "length": at + 1, **random_failure(rng)}
        for at, (u, v) in enumerate(pairs)
    ]
    nodes = {node: {"customers": node, "load": 2 * node} for node in (2, 3, 4, 5)}
    nodes[3] |= rng.choice([{}, random_failure(rng, by_length=False), {"supply": True}])
    document = {"arcs": arcs, "nodes": nodes | {1: {"supply": True}}, "load_unit": "kW"}
    document |= rng.choice([{}, {"source": 1}, {"source": 2, "sink": 4}, {"terminals": [1, 3, 5]}])
    if rng.random() < 0.4:
        failure = {key: value for key, value in random_failure(rng).items() if key != "temporary"}
        document["groups"] = {"duct": {"arcs": ["x0", "x4"], "length": 2, **failure}}
    if rng.random() < 0.5 and "terminals" not in document:
        document["devices"] = [{"arc": "x0", "node": 1, "kind": "recloser"}, {"arc": "x2", "node": 3}]
    options = rng.choice([{}, {"rate": 0.4}, {"rate_per_km": 0.2, "repair": 7}, {"repair": 3}])
    if rng.random() < 0.5:
        options["arc_data"] = {"x1": random_failure(rng), "x2": {"repair": 20}}
    return document, options


@pytest.mark.parametrize("ending", [".yaml", ".json"])
def test_every_command_gives_the_same_figures(ending, tmp_path):
    answered = set()
    for seed in range(rounds(120)):
        document, options = random_case(seed)
        given, written = tmp_path / "given.yaml", tmp_path / f"written{ending}"
        given.write_text(json.dumps(document))
        try:
            write_network(given, written, **options)
        except StreamcutError as error:
            assert "has a rate and no repair time" in str(error), seed
            assert answer("reliability", given, options) == "refused", seed
            continue
        for command in COMMANDS:
            right = answer(command, given, options)
            assert answer(command, written, {}) == right, (seed, command)
            answered.add((command, right != "refused"))
    assert answered >= {(command, True) for command in COMMANDS}


@pytest.mark.parametrize("name", some_of(["bridge.inp", "bridge.m", "feeder.dss", "pgm.json", "bridge.gml"]))
def test_so_do_the_examples_of_other_formats(name, tmp_path):
    options = {"rate": 0.5, "repair": 12}
    write_network(EXAMPLES / name, tmp_path / "written.yaml", **options)
    for command in COMMANDS:
        assert answer(command, tmp_path / "written.yaml", {}) == answer(command, EXAMPLES / name, options), (
            command
        )


def test_a_guessed_sink_is_warned_of_and_is_not_stored(tmp_path):
    grid, options = pandapower.networks.mv_oberrhein(), {"rate": 0.1, "repair": 4}
    write_network(grid, tmp_path / "grid.yaml", **options)
    assert read_network(tmp_path / "grid.yaml").sinks == ()
    streamcut.report(tmp_path / "grid.yaml", tmp_path / "page.html", time_limit=3)
    assert "(SAIFI)" in (tmp_path / "page.html").read_text("utf-8")
    for command in (streamcut.importance, streamcut.improve):
        with pytest.warns(StreamcutWarning, match="the sink 319 is a guess.*by='load'"):
            command(tmp_path / "grid.yaml")
    with warnings.catch_warnings(action="error"):
        streamcut.importance(tmp_path / "grid.yaml", by="load")


def test_a_format_that_would_infer_other_ends_says_so(tmp_path, file):
    nodes = 'node [id 1 label "b"] node [id 2 label "c"] node [id 3 label "a"]'
    numbered = file(f"graph [{nodes} edge [source 1 target 2] edge [source 2 target 3]]", "net.gml")
    with pytest.warns(StreamcutWarning, match="by which the terminals are inferred"):
        write_network(numbered, tmp_path / "net.csv")
    for ending in ("yaml", "json", "graphml"):
        write_network(numbered, tmp_path / f"net.{ending}")
        assert streamcut.reliability(tmp_path / f"net.{ending}", p=0.9).sink == "a"
    write_network([("a", "s"), ("s", "t"), ("t", "b")], tmp_path / "net.figure")
    assert streamcut.reliability(tmp_path / "net.figure", p=0.9).reliability == 0.9


@pytest.mark.parametrize("ending", [".json", ".yaml"])
def test_faults_that_are_all_permanent_leave_no_negative_rate(ending, tmp_path):
    write_network(FAULTS / "all-permanent.dss", tmp_path / f"net{ending}")
    assert supply(tmp_path / f"net{ending}").saifi == pytest.approx(0.5002, abs=1e-4)
    assert "temporary" not in (tmp_path / f"net{ending}").read_text()


def test_a_file_that_was_written_with_one_still_opens(file):
    stored = file("arcs: [{from: s, to: t, rate: 1, repair: 4, temporary: -6.9e-18}]", "net.yaml")
    assert supply(stored).maifi == 0
