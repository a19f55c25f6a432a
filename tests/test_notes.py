"""Each command beside its function: the same figures, and the same warnings."""

import json
import re
import signal
import time
import warnings

import attrs
import pytest
from helpers import FAULTS, close, grid, not_on_windows, run, start
from typer.testing import CliRunner

import streamcut
from streamcut import StreamcutWarning, read_network, reliability, supply, write_network
from streamcut.base.notes import Note
from streamcut.base.spelling import flag_of, in_shell
from streamcut.cli.app import app
from streamcut.estimate.prove import settling

DOUBTFUL = """
source: S
sink: B
nodes: {S: {supply: true}, A: {customers: 5, load: -2}, B: {customers: 7, load: 3}, far: {customers: 1}}
arcs:
  - {name: m1, from: S, to: A, rate: 0.2, repair: 5}
  - {name: m2, from: A, to: B, rate: 0.2, repair: 5, p: 0.5}
"""
DEVICES = {"devices": FAULTS / "kind.csv"}


def figures(record):
    rows = record if isinstance(record, list) else [record]
    return [attrs.asdict(row) for row in rows]


def cuts(stream):
    return [{"arcs": list(cut.arcs)} for cut in stream]


def saved(function, path, read=lambda path: []):
    def call(network, **options):
        function(network, path, **options)
        return read(path)

    return call


def lines(path):
    with open(path) as file:
        return list(map(json.loads, file))


def written(network, fields, **options):
    streamcut.write_cuts(streamcut.stream_mcs(network, **options), "cuts.jsonl", fields=fields)
    return lines("cuts.jsonl")


def of(function):
    return lambda network, **options: figures(function(network, **options))


def checked(network):
    return [{"ok": streamcut.check_cuts(network, cuts="cuts.jsonl").ok}]


LOADS = {"fields": "arcs,lost_load"}
ROWS = ["--format", "jsonl"]
# The command, its own arguments, the function, the options of both, and words of the warnings.
PAIRS = [
    ("enum", [], lambda *given, **more: cuts(streamcut.stream_mcs(*given, **more)), {}, ["disagrees"]),
    ("enum", [], saved(streamcut.save_mcs, "cuts.jsonl", lines), LOADS, ["feed in"]),
    ("enum", [], written, LOADS, ["feed in"]),
    (
        "enum",
        [],
        lambda *given, **more: (
            next(streamcut.stream_batches(*given, algorithm="grow", **more)).to_arrow().to_pylist()
        ),
        LOADS,
        ["feed in"],
    ),
    ("count", ["--json"], lambda *given: [{"cuts": streamcut.count_mcs(*given)}], {}, ["disagrees"]),
    ("check", ["--cuts", "cuts.jsonl", "--json"], checked, {}, ["disagrees"]),
    ("paths", [], lambda *given: cuts(streamcut.stream_mps(*given)), {}, ["disagrees"]),
    ("polynomial", ["--json"], of(streamcut.reliability_polynomial), {}, ["the same p"]),
    ("reliability", ["--json"], of(reliability), DEVICES, ["never trip"]),
    ("reliability", ["--json"], of(reliability), {"method": "exact", "tolerance": 0.1}, ["no effect"]),
    ("supply", ["--json"], of(supply), DEVICES, ["feed in", "never trip", "no source reaches far"]),
    ("importance", ROWS, of(streamcut.importance), {"by": "load"}, ["feed in"]),
    ("importance", ROWS, of(streamcut.importance), DEVICES, ["never trip"]),
    ("improve", ["--json"], of(streamcut.improve), {"by": "load", **DEVICES}, ["feed in", "never trip"]),
    (
        "outages",
        ROWS,
        lambda *given, **more: of(list)(streamcut.outages(*given, **more)),
        DEVICES,
        ["feed in", "never trip"],
    ),
    ("services", ["--json"], of(streamcut.services), {}, ["no route at all"]),
    (
        "simulate",
        ROWS,
        lambda *given, **more: of(list)(streamcut.simulate(*given, **more).nodes),
        {"rate": 1, "repair": 4, "years": 99},
        ["feed in"],
    ),
    ("lifetime", ["--json"], of(streamcut.lifetime), {"rate": 1}, []),
    ("segments", ROWS, of(streamcut.segments), DEVICES, ["feed in"]),
    ("info", ["--json"], lambda *given: [{"nodes": len(read_network(*given).nodes)}], None, []),
    ("convert", ["out.csv"], saved(write_network, "out.csv"), {}, ["cannot hold"]),
    (
        "draw",
        ["-o", "out.svg"],
        lambda *given, **more: streamcut.draw(*given, **more) and [],
        DEVICES,
        ["never trip"],
    ),
    ("report", ["-o", "out.html"], saved(streamcut.report, "out.html"), {"by": "load"}, ["feed in"]),
]


@pytest.mark.parametrize(
    ("command", "arguments", "function", "options", "words"), PAIRS, ids=[pair[0] for pair in PAIRS]
)
def test_a_command_and_its_function_agree(
    command, arguments, function, options, words, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.yaml").write_text(DOUBTFUL if options is not None else "arcs: [[1, 2], [2, 1]]")
    (tmp_path / "kind.csv").write_text("arc,node,kind\nm1,S,breaker\nm2,A,switch\n")
    if command == "check":
        CliRunner().invoke(app, ["enum", "net.yaml", "-o", "cuts.jsonl"])
    options = {name: getattr(value, "name", value) for name, value in (options or {}).items()}
    flags = [str(part) for name, value in options.items() for part in (flag_of(name), value)]
    done = CliRunner().invoke(app, [command, "net.yaml", *arguments, *flags, "--quiet"])
    assert done.exit_code == 0, done.stderr
    spelling = in_shell.set(True)
    with warnings.catch_warnings(record=True, action="always") as caught:
        records = json.loads(json.dumps(function("net.yaml", **options)))
    in_shell.reset(spelling)
    issued = [str(one.message).replace("warning: ", "") for one in caught if one.category is StreamcutWarning]
    assert [line.removeprefix("warning: ") for line in done.stderr.splitlines()] == issued
    assert all(any(word in one for one in issued) for word in words)
    without_repeats = re.sub(
        r', "downtime_minutes": [^,}]+', "", done.stdout
    )  # a property, which asdict lacks
    for printed, record in zip(map(json.loads, without_repeats.splitlines()), records, strict=True):
        common = printed.keys() & record.keys()
        assert common and {key: printed[key] for key in common} == {key: record[key] for key in common}


def test_every_command_has_its_pair():
    names = {command.callback.__name__ for command in app.registered_commands}
    assert names - {pair[0] for pair in PAIRS} == {"benchmarks", "examples"}


def test_a_result_keeps_its_notes_for_the_notebook_and_the_page(file, tmp_path):
    path = file(DOUBTFUL, "net.yaml")
    for result in (supply(path), streamcut.importance(path, by="load"), streamcut.improve(path, by="load")):
        assert all(isinstance(note, Note) for note in result.notes)
        for words in ("feed in", "disagrees", "cut out at once"):
            assert any(words in note for note in result.notes) and words in result._repr_html_()
    streamcut.report(path, tmp_path / "page.html", by="load")
    assert "feed in" in (tmp_path / "page.html").read_text()


def test_only_the_named_sinks_count_however_many_they_are():
    path = FAULTS / "source-customers.yaml"
    for sinks in (["A"], ["A", "B"]):
        result = supply(path, "S", sinks)
        assert close(result.saidi, 876) and any("customers at the source S" in note for note in result.notes)
    assert close(supply(path, "S").saidi, 876 / 101)


def test_sampling_brings_saidi_within_the_tolerance_too():
    result = supply(
        FAULTS / "star.csv", "s", node_data=FAULTS / "star-nodes.csv", method="sample", tolerance=0.1
    )
    index = result.saidi_sampled
    assert index.upper - index.lower <= 0.1 * index.value and close(index.value, 6.11, 1)


def test_samples_that_saw_no_failure_give_a_bound_and_no_figure():
    ends = [(row, 0) for row in range(20)], [(row, 19) for row in range(20)]
    for options in ({"time_limit": 0.2}, {"method": "sample"}):
        estimate = reliability(grid(20, 20), *ends, p=0.999, samples=1000, **options)
        rows = dict(estimate.summary())
        assert "none failed" in rows["Sampled"] and rows["Reliability"].startswith("at least")
        assert "about" not in rows["Unreliability"]


def test_a_proof_that_has_stalled_does_not_ask_for_more_time(monkeypatch):
    monkeypatch.setattr(settling.Settling, "_has_stalled", lambda self: True)
    monkeypatch.setattr(settling.Settling, "_will_stay_wide", lambda self: True)
    monkeypatch.setattr(settling.tuning, "CLOSE_ENOUGH", 0)
    done = CliRunner().invoke(app, ["reliability", "bench:grid-30x30", "--p", "0.6", "--samples", "100"])
    assert done.exit_code == 3 and "stopped narrowing" in done.stderr and "--time-limit" not in done.stderr


def test_a_breaker_that_never_trips_is_warned_of():
    options = {"node_data": FAULTS / "nodes.csv", **DEVICES}
    with pytest.warns(StreamcutWarning, match="without switching.*m1@Sub.*never trip"):
        assert close(supply(FAULTS / "net.csv", **options).saifi, 0.3, 3)
    for hours, saifi in ((1, 0.4), (0, 0.3)):
        result = supply(FAULTS / "net.csv", switching=hours, **options)
        assert close(result.saifi, saifi, 3) and not any(note.is_warning for note in result.notes)


def test_terminals_that_cannot_fail_are_warned_of():
    assert (
        "only arcs fail"
        in run("enum", FAULTS / "ring4.csv", "--all-terminal", "--failing", "both", "-q").stderr
    )


def test_the_output_says_whether_the_end_nodes_fail():
    line = ("supply", FAULTS / "ring4.csv", "-s", "a", "--p", 0.9999, "--node-p", 0.999, "-q")
    assert re.search(r"sinks can fail too(.|\n)*\nc +0.00100", run(*line).stdout)
    assert re.search(r"sink cannot fail(.|\n)*\nc +1.4\d*e-06", run(*line, "-t", "c").stdout)


@pytest.mark.parametrize("ending", ["yaml", "json", "csv", "graphml"])
def test_a_network_with_sources_alone_is_stored(ending, tmp_path):
    write_network(FAULTS / "net.csv", tmp_path / f"net.{ending}", "Sub")
    network = read_network(tmp_path / f"net.{ending}")
    assert (network.sources, network.sinks) == (("Sub",), ())


@not_on_windows("signals")
@pytest.mark.parametrize(
    ("command", "shown"), [("supply", "Nodes"), ("importance", "birnbaum_upper"), ("improve", "Before")]
)
def test_ctrl_c_gives_what_is_known(command, shown):
    with start(command, "bench:grid-30x30", "--p", 0.6, "--tolerance", 1e-9, "--default-p", 0.5) as process:
        assert b"no effect" in process.stderr.readline()
        time.sleep(0.7)
        process.send_signal(signal.SIGINT)
        assert shown in process.stdout.read().decode() and process.wait() == 130


def test_a_limit_that_ends_before_any_sum_leaves_the_indices_unknown():
    arcs = [(node, node + 1) for node in range(6000)]
    result = supply(arcs, 0, rate=0.1, repair=1, devices=[{"arc": "a1", "node": 0}], time_limit=0)
    assert result.stopped == "time" and (result.saidi_lower, result.saidi_upper) == (0, 8760)
    assert dict(result.summary())["SAIDI"].startswith("not known")
