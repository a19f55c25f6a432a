"""The first ten minutes: short help, and examples that run."""

import inspect
import re
import shlex

import pytest

from streamcut import stream_mcs
from streamcut.base.spelling import flag_of
from streamcut.commands.table import COMMANDS
from tests.helpers import run

each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


@each_command
def test_help_fits_a_screen_and_help_all_has_every_flag(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    short = run(command.name, "--help").stdout
    assert len(re.findall(r"^│ [* ]{0,4}--", short, re.M)) <= 15 and len(short.splitlines()) <= 40
    assert set(command.essentials) <= command.all_flags().keys()
    whole = run(command.name, "--help-all").stdout
    for name, flag in command.all_flags().items():
        if name not in command.refuses and flag.spelling != "positional":
            assert re.split("[ /]", flag.spelling or flag_of(name))[0] in whole


@each_command
def test_its_examples_run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "examples/" in "".join(command.examples):
        run("examples")
    for example in command.examples:
        assert run(command.name, *shlex.split(example)).returncode == 0


def test_an_option_of_other_commands_names_them():
    done = run("supply", "bench:fig1", "--budget", 3, status=2)
    assert (done.returncode, done.stderr) == (
        2,
        "error: supply has no option --budget. It is for improve, report.\n",
    )


def test_a_functions_own_keywords_come_first():
    assert "max_order" in list(inspect.signature(stream_mcs).parameters)[:6]


def test_examples_replaces_no_changed_file(tmp_path):
    assert run("examples", tmp_path).returncode == run("examples", tmp_path).returncode == 0
    (tmp_path / "town.yaml").write_text("mine")
    assert "town.yaml would be lost" in run("examples", tmp_path, status=2).stderr
