import csv
import json
import os
from unittest.mock import ANY

import pytest
from helpers import EXAMPLES, HOSTILE, hostile_yaml, run

from streamcut import __version__

COMMANDS = ["enum", "count", "reliability", "importance", "info", "convert", "draw", "report", "benchmarks"]


def test_version_and_help():
    assert run("--version").stdout == f"streamcut {__version__}\n"
    for command in COMMANDS:
        assert f"streamcut {command}" in run(command, "--help").stdout.partition("Example")[2]


def test_enum():
    done = run("enum", "bench:fig1")
    assert done.stdout.startswith(
        '{"order":2,"arcs":["a1","a2"],"edges":[[1,2],[1,3]],"probability":0.0036}\n'
    )
    assert (len(done.stdout.splitlines()), done.stderr) == (16, "")


def test_standard_input_and_notes():
    done = run("count", "-", "--json", input="1 2\n2 3\n1 3\n")
    assert json.loads(done.stdout) == {"cuts": 2, "by_order": {"2": 2}, "assumptions": ANY}
    assert "inferred source 1 and sink 3" in done.stderr
    assert run("count", "-", "-q", input="1 2\n").stderr == ""
    assert "already apart" in run("enum", "-", input="1 2\n3 4\n").stderr


@pytest.mark.parametrize(
    ("options", "cuts"),
    [
        ("-s 1 -s 2 -t 4", "2"),
        ("--terminals 1,2,4", "5"),
        ("--all-terminal", "6"),
        ("--failing nodes", "1"),
        ("--directed --max-order 2", "3"),
        ("--p 0.9 --min-probability 0.01", "2"),
    ],
)
def test_the_models(options, cuts):
    assert run("count", "bench:bridge", *options.split()).stdout == cuts + "\n"


def test_reliability_as_json():
    estimate = json.loads(run("reliability", "bench:bridge", "--p", 0.9, "--method", "iet", "--json").stdout)
    assert estimate.pop("notes") == [] and estimate.pop("assumptions")["options"] == {
        "p": 0.9,
        "method": "iet",
    }
    assert estimate.pop("listed")["complete"] is True
    assert estimate == pytest.approx(
        {
            "method": "iet",
            "exact": True,
            "cuts": 4,
            "source": 1,
            "sink": 4,
            "terminals": None,
            "stopped": None,
            "frequency": None,
            "duration": None,
            "sampled": None,
        }
        | dict.fromkeys(["reliability", "lower", "upper", "reliability_lower", "reliability_upper"], 0.97848)
        | dict.fromkeys(["unreliability", "unreliability_lower", "unreliability_upper"], 0.02152)
    )


@pytest.mark.parametrize("limit", ["--time-limit", "--memory-limit"])
def test_a_budget_prints_what_is_known(limit):
    done = run("reliability", "bench:grid-14x14", "--p", 0.9, "--method", "exact", limit, 0.2, status=3)
    assert "proven" in done.stdout and limit in done.stderr


def test_an_infinite_worth():
    def ranking(format):
        return run("importance", "-", "--format", format, input="1 2 0.9\n").stdout

    assert json.loads(ranking("jsonl")) == dict(
        component="a1",
        birnbaum=1,
        criticality=1,
        raw=10,
        rrw=None,
        benefit=0.1,
        edge=[1, 2],
        exact=True,
        birnbaum_lower=1,
        birnbaum_upper=1,
    )
    assert ",inf," in ranking("csv") and " inf " in ranking("text")


def test_info():
    text = run("info", EXAMPLES / "water.csv").stdout
    assert "none named" in text and "MTTR (hours): mttr" in text and "Length (km): length" in text
    facts = json.loads(run("info", EXAMPLES / "bridge.dimacs", "--json").stdout)
    assert facts.items() >= dict(nodes=4, arcs=6, directed=True, source=1, sink=4, format="dimacs").items()


def test_benchmarks_marks_the_stand_ins():
    assert run("benchmarks").stdout.count("Stand-in") == 11


def test_convert_warns_even_when_quiet(tmp_path):
    done = run("convert", "bench:bridge", tmp_path / "net.csv", "--node-p", 0.9, "-q")
    assert "cannot hold the nodes' probabilities" in done.stderr


def test_names_stay_text(file):
    path = file(hostile_yaml(), "net.yaml")
    assert all(
        name in run("enum", path, "--format", "text", "--fields", "arcs,edges").stdout for name in HOSTILE
    )
    assert "[/red]" in run("reliability", path).stdout
    assert "'=1+1" in [
        row[0] for row in csv.reader(run("importance", path, "--format", "csv").stdout.split())
    ]
    shown = run("info", file("a\x1b[2J b\n"), "-s", "a\x1b[2J", "-t", "b").stdout
    assert "\x1b" not in shown + run("enum", file("a\x1b[2J b\n"), status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("enum missing.yaml", "missing.yaml: no such file"),
        ("enum bench:fig2", "Did you mean 'fig1'"),
        ("enum net.txt -t 9", "sink '9' is not a node"),
        ("enum net.txt -o net.txt", "own file"),
        ("enum net.txt --resume", "-o"),
        ("enum net.txt --format xml -o old.txt", "Choose from jsonl"),
        ("enum net.txt --limit many", "--limit"),
        ("reliability net.txt", "net.txt, line 2: no probability"),
        ("reliability net.txt --p 90", "--p is '90'"),
        ("reliability net.txt --p 0.9 --time-limit nan", "--time-limit"),
        ("draw net.txt -o old.txt", ".svg, .png or .pdf"),
    ],
)
def test_bad_input_exits_2_and_loses_nothing(arguments, words, file, tmp_path):
    network, old = file("1 2 0.9\n2 3\n"), file("precious", "old.txt")
    done = run(*arguments.split(), cwd=tmp_path, status=2)
    assert words in done.stderr and done.stdout == ""
    assert (network.read_text(), old.read_text(), len(os.listdir(tmp_path))) == (
        "1 2 0.9\n2 3\n",
        "precious",
        2,
    )


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("matplotlib", "draw bench:fig1 -o x.svg", "plot"),
        ("jinja2", "report bench:fig1 -o x.html", "plot"),
        ("pyarrow", "enum bench:fig1 -o x.parquet", "parquet"),
        ("distributed", "enum bench:fig1 -o x --scheduler local", "dask"),
        ("openpyxl", f"info {EXAMPLES / 'bridge.xlsx'}", "excel"),
    ],
    ids=lambda value: value[:12],
)
def test_a_missing_extra_gives_the_install_command(module, arguments, extra, file, tmp_path):
    file("raise ModuleNotFoundError(name=__name__)", f"{module}.py")
    done = run(
        *arguments.split(" ", 1 if extra == "excel" else -1),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        status=2,
    )
    assert f'pip install ".[{extra}]"' in done.stderr


def test_missing_rates_are_named_only_where_outages_are_counted():
    said = {one: run(one, EXAMPLES / "bridge.yaml").stderr for one in ("enum", "reliability", "supply")}
    assert [one for one, notes in said.items() if "for want of a rate" in notes] == ["reliability", "supply"]
