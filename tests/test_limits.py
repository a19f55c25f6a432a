"""Every command that takes a time limit keeps it, and spares old files on Ctrl-C. The test owns the clock."""

import importlib
import sys
import threading
from types import SimpleNamespace

import networkx as nx
import pytest
import typer.main
from helpers import some_of
from typer.testing import CliRunner

from streamcut.base import budget
from streamcut.cli.app import app

RATES = "--rate 0.5 --repair 12"
FEEDER = f"feeder.csv -s 0 --node-data loads.csv {RATES}"
QUESTIONS = [
    f"reliability mesh.txt {RATES}",
    f"reliability mesh.txt {RATES} --method iet",
    f"supply mesh.txt {RATES} -o old.csv",
    f"importance mesh.txt {RATES} -o old.csv",
    f"importance mesh.txt {RATES} --by saifi -o old.csv",
    f"importance mesh.txt {RATES} --by traffic -o old.csv",
    f"importance mesh.txt {RATES} --by traffic --max-hops 6 -o old.csv",
    f"improve mesh.txt {RATES} --budget 3 -o old.csv --save old.yaml",
    f"improve {FEEDER} --devices devices.csv --switching 1 --by saidi --budget 9 -o old.csv",
    f"services mesh.txt {RATES} -o old.csv",
    f"services mesh.txt {RATES} --max-hops 6 -o old.csv",
    f"simulate mesh.txt {RATES} --routing free -o old.csv --each-year old.tsv",
    f"simulate {FEEDER} --ratings -o old.csv",
    "lifetime mesh.txt --rate 0.5 -o old.csv",
    "count mesh.txt",
    "check mesh.txt --cuts cuts.txt -o old.csv",
    f"reliability mesh.txt {RATES} --cuts cuts.txt",
    "polynomial mesh.txt",
    f"draw mesh.txt {RATES} -o old.svg",
    f"report mesh.txt {RATES} --max-hops 6 --routing free -o old.html",
    f"report {FEEDER} -o old.html",
]
OLD = ("old.csv", "old.tsv", "old.yaml", "old.svg", "old.html")
LIMIT = 2.0


class Clock:
    """It goes by the calls that streamcut's own Python makes, and a little at each look."""

    def __init__(self, interrupt_at=None):
        self.now, self.started, self.written, self.interrupt_at = 0.0, None, None, interrupt_at

    def tick(self, frame, event, _):
        if event != "return" and frame.f_globals.get("__name__", "").startswith("streamcut."):
            self.now += 4e-6

    def monotonic(self):
        self.started = self.now if self.started is None else self.started
        self.now += 4e-3
        if threading.current_thread() is threading.main_thread() and self.interrupt_at is not None:
            self.interrupt_at -= 1
            if self.interrupt_at == 0:
                raise KeyboardInterrupt
        return self.now


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.random_regular_graph(4, 80, seed=1), "mesh.txt", data=False)
    sections = range(1, 1500)
    rows = {
        "cuts.txt": [" ".join(f"a{number}" for number in range(1, 161))],
        "feeder.csv": [
            "name,from,to,capacity",
            *(f"l{at},{max(at - 1 - at % 3, 0)},{at},9000" for at in sections),
        ],
        "loads.csv": ["node,load,customers", *(f"{at},1,3" for at in sections)],
        "devices.csv": [
            "arc,node,kind",
            *(f"l{at},{at},{'switch' if at % 4 else 'fuse'}" for at in sections[::5]),
        ],
    }
    for name, lines in rows.items():
        (tmp_path / name).write_text("\n".join(lines))
    for name in OLD:
        (tmp_path / name).write_text("precious")
    return tmp_path


def invoke(question, clock, monkeypatch):
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=clock.monotonic))
    importlib.import_module("streamcut.view.report")  # loading is no work
    threading.setprofile(clock.tick)
    sys.setprofile(clock.tick)
    try:
        return CliRunner().invoke(
            app, [*question.split(), "--time-limit", str(LIMIT)], catch_exceptions=False
        )
    finally:
        sys.setprofile(None)
        threading.setprofile(None)


def test_the_table_has_every_command_with_a_time_limit():
    commands = typer.main.get_command(app).commands
    limited = {
        name for name, one in commands.items() if any(flag.name == "time_limit" for flag in one.params)
    }
    assert {question.split()[0] for question in QUESTIONS} == limited


@pytest.mark.parametrize("question", some_of(QUESTIONS))
def test_it_ends_within_twice_the_limit(question, folder, monkeypatch):
    clock = Clock()
    result = invoke(question, clock, monkeypatch)
    assert result.exit_code in (0, 3), result.output
    assert clock.now - clock.started < 2 * LIMIT


@pytest.mark.parametrize("question", some_of([question for question in QUESTIONS if "old." in question]))
def test_ctrl_c_replaces_no_old_file(question, folder, monkeypatch):
    interrupted = 0
    for look in (2, 5, 40):
        clock = Clock(interrupt_at=look)
        result = invoke(question, clock, monkeypatch)
        if clock.interrupt_at > 0:  # it had ended by then
            break
        assert result.exit_code == 130, result.output
        assert [(folder / name).read_text() for name in OLD] == ["precious"] * len(OLD)
        interrupted += 1
    assert interrupted
