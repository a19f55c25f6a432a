"""A question in one file: it gives what flags and keywords give, and every result names its inputs."""

import hashlib
import json
import os
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
import yaml

import streamcut
from streamcut import StreamcutWarning, read_network, reliability, supply
from streamcut.commands.command import imported
from streamcut.commands.table import COMMANDS
from tests.helpers import EXAMPLES, ROOT, close, refusal, run, some_of

FEEDER = {
    "node_data": "feeder-nodes.csv",
    "devices": "feeder-devices.csv",
    "rate_per_km": 0.1,
    "repair": 5,
    "switching": 1,
}
BRIDGE = {"source": "plant", "sink": "town", "p": 0.95}
# By command: its network, its options, and where it writes, if not to standard output.
QUESTIONS = {
    "enum": ("net.yaml", BRIDGE | {"max_order": 1}),
    "count": ("net.yaml", {"by_order": True}),
    "paths": ("net.yaml", BRIDGE | {"sort": "order"}),
    "check": ("net.yaml", {"cuts": "net-cuts.txt"}),
    "reliability": ("net.yaml", BRIDGE | {"method": "iet"}),
    "importance": ("feeder.csv", FEEDER | {"by": "saifi", "limit": 3}),
    "polynomial": ("net.edgelist", {"failing": "both"}),
    "lifetime": ("net.yaml", {"rate": 0.5, "shape": 2, "limit": 3}),
    "supply": ("feeder.csv", FEEDER | {"limit": 2}),
    "services": (
        "backbone.csv",
        {"p": 0.999, "group_p": 0.9, "traffic": "backbone-traffic.csv", "routing": "protected"},
    ),
    "outages": ("feeder.csv", FEEDER | {"max_order": 2}),
    "segments": ("water.csv", {"node_data": "water-nodes.csv", "devices": "water-valves.csv", "limit": 2}),
    "simulate": ("feeder.csv", FEEDER | {"years": 50, "seed": 3}),
    "improve": ("feeder.csv", FEEDER | {"by": "saidi", "candidates": "feeder-works.csv", "budget": 3000}),
    "info": ("feeder.csv", FEEDER),
    "convert": ("net.yaml", BRIDGE, "out.json"),
    "draw": ("net.yaml", BRIDGE, "out.svg"),
    "report": ("net.yaml", BRIDGE, "out.html"),
}


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "data")
    monkeypatch.chdir(tmp_path / "data")


def study(text):
    Path("study.yaml").write_text(text)
    return "study.yaml"


def flags(options):
    spelt = (
        [f"--{name.replace('_', '-')}", *([] if value is True else [value])]
        for name, value in options.items()
    )
    return [word for words in spelt for word in words]


def outcome(name, network, *more):
    """All that the command gives, but for the names of its files."""
    _, _, *output = QUESTIONS[name]
    if output:
        done = run(name, network, *([] if name == "convert" else ["-o"]), *output, *more)
        assert done.returncode == 0, done.stderr
        return Path(output[0]).read_text() if name == "convert" else os.path.getsize(output[0]) > 0
    done = run(name, network, *more, *([] if COMMANDS[name].is_a_stream else ["--json"]))
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    if COMMANDS[name].is_a_stream:
        return done.stdout
    record = json.loads(done.stdout)
    assert record.pop("assumptions")["options"].keys() == QUESTIONS[name][1].keys()
    record.pop("notes", None)
    return record


def test_every_command_with_a_network_is_asked():
    assert QUESTIONS.keys() == {name for name, command in COMMANDS.items() if command.keywords}


@pytest.mark.parametrize("name", some_of(QUESTIONS))
def test_flags_a_study_and_a_saved_study_agree(name, monkeypatch):
    network, options, *_ = QUESTIONS[name]
    os.mkdir("../elsewhere")
    by_flags = outcome(name, network, *flags(options), "--save-study", "../elsewhere/saved.yaml")
    assert outcome(name, study(yaml.safe_dump({"network": network, **options}))) == by_flags
    monkeypatch.chdir("..")
    assert outcome(name, "elsewhere/saved.yaml") == by_flags
    assert yaml.safe_load(Path("elsewhere/saved.yaml").read_text()).keys() == {"version", "network", *options}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["reliability", "importance", "lifetime", "supply", "services", "simulate", "improve", "check"]
)
def test_keywords_and_a_study_agree(name):
    network, options = QUESTIONS[name]
    function = imported(COMMANDS[name].function)
    by_keywords = function(network, **options, save_study="saved.yaml")
    by_study = function("saved.yaml")
    assert by_study == by_keywords
    assert by_study.assumptions.options == by_keywords.assumptions.options == options


def test_a_study_of_version_1_still_opens():
    shutil.copy(ROOT / "tests" / "data" / "study-1.yaml", ".")
    assert close(
        supply("study-1.yaml", scenario="slow crews").saidi,
        supply("feeder.csv", **FEEDER | {"switching": 3}).saidi,
    )


def test_the_other_functions_take_a_study():
    path = study("network: net.yaml\np: 0.5\nmax_order: 1\n")
    assert [cut.probability for cut in streamcut.stream_mcs(path)] == [0.5]
    assert streamcut.count_mcs(path) == len(next(streamcut.stream_batches(path))) == 1
    estimator = streamcut.IET(path)
    estimator.add(["main"])
    assert estimator.estimate().listed.probability == 0.5 and estimator.estimate().assumptions.options == {
        "p": 0.5
    }
    assert len(streamcut.segments("town.yaml", limit=2)) == 2
    with pytest.warns(StreamcutWarning, match="cannot honour p"):
        assert len(read_network(path).arcs) == 3


def test_a_scenario_lies_over_the_study_and_a_flag_over_both():
    def saidi(**options):
        return supply("feeder.csv", **FEEDER | options).saidi

    assert supply("feeder.yaml", scenario="slow crews").saidi == saidi(switching=3) > saidi()
    assert supply("feeder.yaml", scenario="storm year", repair=2).saidi == saidi(rate_per_km=0.25, repair=2)
    assert "no scenario 'slow crew'. Did you mean 'slow crews'?" in refusal(
        supply, "feeder.yaml", scenario="slow crew"
    )
    assert "needs a study" in refusal(supply, "feeder.csv", scenario="slow crews")


@pytest.mark.filterwarnings("error")
def test_a_flag_displaces_what_it_would_conflict_with():
    path = study("network: net.edgelist\nrate: 1\nrepair: 5\nall_terminal: true\n")
    assert close(reliability(path, "plant", "town", p=0.9).reliability, 0.97848)
    assert reliability(path, mission=9) == reliability("net.edgelist", rate=1, mission=9, all_terminal=True)


def test_a_key_that_a_command_cannot_honour_is_warned_of():
    path = study("network: net.yaml\nbudget: 3\nrouting: single\nmax_hops: 2\n")
    with pytest.warns(
        StreamcutWarning, match="study.yaml, line 4: warning: supply cannot honour max_hops"
    ) as warned:
        result = supply(path)
    assert len(warned) == 1 and result.assumptions.options == {}
    assert any("cannot honour" in note for note in result.notes)
    assert "strict" in refusal(supply, path, strict=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("network: study.yaml", "line 1: 'study.yaml' is a study"),
        ("network: net.yaml\nnode_data: none.csv", "line 2: there is no file 'none.csv'"),
        ("network: '-'", "line 1: there is no file"),
        ("network: /dev/zero", "line 1: there is no file"),
        ("network: [net.yaml]", "line 1: network must name one file"),
        ("network: net.yaml\nrate: fast", "line 2: rate is 'fast'. Write a number"),
        ("network: net.yaml\n\nseed: 1.5", "line 3: seed is '1.5'. Write a whole number"),
        ("network: net.yaml\nrepair: [1, 2]", "line 2: repair must be a single value"),
        ("network: net.yaml\np: 7", "line 2: p is"),
        ("network: net.yaml\nby: sadi", "line 2: by cannot be 'sadi'"),
        (
            "network: net.yaml\nswiching: 1",
            "line 2: a study has no key 'swiching' here. Did you mean 'switching'?",
        ),
        ("network: net.yaml\nscheduler: tcp://host:1", "line 2: a study names only inputs"),
        ("network: net.yaml\nscenarios:\n  a: {save: x.yaml}", "line 3: a study names only inputs"),
        ("network: net.yaml\nscenarios: [a]", "line 2: the scenarios must map"),
        ("version: 2\nnetwork: net.yaml", "line 1: this streamcut reads studies of version 1"),
        ("network: !!python/object/apply:os.getcwd []", "line 1: network must name one file"),
        ("scenarios: {a: {p: 0.9}}", "line 1: the study names no network"),
    ],
)
def test_a_bad_study_is_refused_with_its_line(text, message):
    assert f"study.yaml, {message}" in refusal(reliability, study(text))


def test_saving_loses_nothing_and_stores_no_guess():
    assert "is no study, and would be lost" in refusal(reliability, "net.yaml", save_study="net.yaml")
    assert "has scenarios" in refusal(supply, "feeder.yaml", save_study="feeder.yaml")
    assert "network is neither" in refusal(reliability, [(1, 2)], p=0.9, save_study="new.yaml")
    assert "--p" in refusal(reliability, "net.yaml", p=7, save_study="new.yaml") and not os.path.exists(
        "new.yaml"
    )
    reliability("bench:bridge", p={f"a{at}": 0.9 for at in range(1, 6)}, save_study="new.yaml")
    assert (
        close(reliability("new.yaml").reliability, 0.97848) and "source" not in Path("new.yaml").read_text()
    )


def test_the_assumptions_name_each_file_with_its_hash():
    assumptions = supply("feeder.yaml", scenario="slow crews").assumptions
    assert assumptions.version == streamcut.__version__ and assumptions.options["scenario"] == "slow crews"
    paths = ["feeder.yaml", "feeder.csv", "feeder-nodes.csv", "feeder-devices.csv"]
    hashes = [(path, hashlib.sha256(Path(path).read_bytes()).hexdigest()) for path in paths]
    assert [(file.path, file.sha256) for file in assumptions.files] == hashes
    assert [file.path for file in reliability(read_network("net.yaml")).assumptions.files] == ["net.yaml"]
    assert (
        f"{', '.join(paths)}; --rate-per-km 0.1 --repair 5 --switching 1\n"
        in run("supply", "feeder.yaml").stdout
    )
    run("outages", "feeder.yaml", "-o", "outages.xlsx")
    assert ("File", "{}, SHA-256 {}".format(*hashes[1])) in openpyxl.load_workbook("outages.xlsx")[
        "summary"
    ].values


@pytest.mark.parametrize("arguments", ["reliability - --p 0.9", "reliability --cuts - --p 0.9"])
def test_a_pipe_is_hashed_as_it_is_read(arguments):
    record = json.loads(run(*shlex.split(arguments), "--json", input="1 2\n").stdout)
    digest = hashlib.sha256(b"1 2\n").hexdigest()
    assert record["assumptions"]["files"] == [{"path": "standard input", "sha256": digest}]


def explained(*arguments):
    found, *_ = json.loads(run("info", *arguments, "--json").stdout)["explained"]
    return found, {figure["figure"]: figure for figure in found["figures"]}


def test_explain_follows_a_rate_to_the_study_and_the_file():
    found, figures = explained("feeder.yaml", "--explain", "main 2")
    assert close(found["rate"], 0.35) and figures["length"]["from"] == "feeder.csv, line 3"
    assert figures["rate"]["from"] == "rate_per_km: 0.1 in feeder.yaml, line 5, times the length"
    _, figures = explained("feeder.yaml", "--explain", "Village")
    assert (figures["customers"]["value"], figures["customers"]["from"]) == (600, "feeder-nodes.csv, line 4")
    assert (
        "no arc, node, group or device" in run("info", "feeder.yaml", "--explain", "main 9", status=2).stderr
    )


def test_explain_says_what_a_figure_has_outranked():
    Path("more.csv").write_text("arc,rate\nmain,2\n")
    found, figures = explained(
        "net.yaml", "--arc-data", "more.csv", "--rate", 1, "--repair", 4, "--explain", "main"
    )
    assert (found["rate"], found["repair"], figures["rate"]["from"]) == (2, 4, "more.csv, line 2")
    assert [other["from"] for other in figures["rate"]["outranks"]] == ["net.yaml, line 6", "--rate 1"]
    _, figures = explained("feeder.yaml", "--explain", "link@C")
    assert figures["tie"]["from"] == "feeder-devices.csv, line 6" and "line 7" in figures["switching"]["from"]
    _, figures = explained("backbone.yaml", "--explain", "river")
    assert figures["repair"]["value"] == 48 and figures["repair"]["outranks"][0]["value"] == 12
