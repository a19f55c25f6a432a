"""No script makes OpenDSS's engine write a file or load a library."""

import json
import random
import subprocess
import sys

import pytest
from helpers import FAULTS, refusal

from streamcut import StreamcutError, StreamcutWarning, read_network
from streamcut.read.opendss.allowed import PROPERTIES
from streamcut.read.opendss.engine import DssEngine, in_quotes

HEAD = "New Circuit.c bus1=b0\nNew Line.a b0 b1\nNew Loadshape.s npts=1 mult=[1]\nNew Generator.g bus1=b1\n"
QUOTES = ['""', "''", "[]", "()", "{}"]
SAVING = ["npts=1 mult=[1] action=dblsave", "npts=1 mult=[1] act=s", "action=save", "usermodel=none.so"]
TEMPLATES = [
    "New {object}",
    "Edit {object} {words}",
    "New {object} {words}",
    "BatchEdit {object} {words}",
    "Select {object}\n~ {words}",
    "Set object={object}\nmore {words}",
    "Loadshape.s.{words}",
    "s.{words}",
    "var @x={object}\nNew @x {words}",
    "New Line.b b1 b2 linecode={object}",
    "New EnergyMeter.m {object} 1 {words}",
    "Open {object} {words}",
    "Reconductor line1=a line2=a editstring={object}",
    "SetBusXY {object} 1 2",
]

# In a process of its own, as the reader has it. Each script has a new circuit, and an error ends only that.
FOLLOW = """
import json, sys
from streamcut.read.opendss import engine, script
from streamcut.read.source import Source

commands, run = [], engine.DssEngine._run
engine.DssEngine._run = lambda self, *parts: (commands.append(" ".join(parts)), run(self, *parts))
for text in json.load(sys.stdin):
    script.circuit_records(Source("master.dss", ("Clear\\n" + text).encode(), "utf-8"), sys.argv[1])
print(json.dumps(commands))
"""
UNGUARDED = """
import json, sys
from dss import DSS, DSSException

DSS.DataPath = sys.argv[1]
for text in json.load(sys.stdin):
    try:
        DSS.Text.Commands("Clear\\n" + text)
    except DSSException:
        pass
print("[]")
"""


def random_script(rng):
    kind = rng.choice(["Loadshape", "LoadShape", "Growthshape", "Generator", "EnergyMeter", "Line", "TShape"])
    name = rng.choice(["s", "g", "new", "../up", ".*"])
    if rng.random() < 0.7:  # it tries to end its quotes, and go on
        ends = "".join(rng.choices("\"')]} \t,=", k=rng.randint(1, 3)))
        name += f"{ends} {rng.choice(SAVING)} {rng.choice(['!', '//', 'x=', ''])}"
    opening, closing = rng.choice([*QUOTES, ("", "")])
    line = rng.choice(TEMPLATES).format(object=f"{opening}{kind}.{name}{closing}", words=rng.choice(SAVING))
    return HEAD + line


def run_scripts(program, folder):
    """The commands that were given, and the files that appeared."""
    scratch = folder / "work" / "scratch"
    scratch.mkdir(parents=True)
    scripts = [random_script(random.Random(seed)) for seed in range(600)]
    done = subprocess.run(
        [sys.executable, "-B", "-c", program, str(scratch)],
        input=json.dumps(scripts),
        cwd=scratch.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1]), [path for path in folder.rglob("*") if path.is_file()]


def test_random_names_and_values_leave_the_folders_as_they_were(tmp_path):
    assert run_scripts(UNGUARDED, tmp_path / "unguarded")[1], "these scripts would write nothing anyway"
    commands, files = run_scripts(FOLLOW, tmp_path / "guarded")
    assert files == [] and len(commands) > 3000
    engine = DssEngine(str(tmp_path))
    for command in commands:
        verb, *words = engine.words(command)
        names = {word.name for word in words} - {""}
        if verb.value in ("new", "edit", "batchedit"):
            assert names <= PROPERTIES[words[0].value.partition(".")[0].lower()], command
            assert all(word.name for word in words[1:]), command
        assert "usermodel" not in names, command


def test_a_quoted_value_is_one_word_or_is_refused(tmp_path):
    engine, rng, refused = DssEngine(str(tmp_path)), random.Random(0), 0
    for _ in range(2000):
        value = "a" + "".join(rng.choices("\"'()[]{} =,!/\rb", k=rng.randint(1, 12)))
        try:
            assert engine.words(f"x={in_quotes(value)} y=1") == [("x", value), ("y", "1")]
        except StreamcutError:
            refused += 1
    assert 0 < refused < 1000


def test_a_name_with_a_quote_is_refused():
    message = refusal(read_network, FAULTS / "quoted-name.dss")
    assert "quoted-name.dss, line 4: the name" in message and "has a quote" in message


def test_properties_may_be_cut_short_or_go_by_position(file):
    text = HEAD + "New Line.b b1 b2 len=(2 3 *) unit=km faultr=0.5 50 7\nb.pctp=100\nLine.a.bus2='b 9'"
    network = read_network(file(text, "master.dss"))
    data = network.arc_data["line.b"]
    assert (data["length"], data["rate"], data["repair"], network.arcs[0].v) == (6, 3, 7, "b 9")


def test_an_array_is_found_beside_the_script():
    assert len(read_network(FAULTS / "file-array.dss").arcs) == 1


def test_a_class_that_the_engine_lacks_is_warned_of(file):
    with pytest.warns(StreamcutWarning, match=r"line 5: warning: 'Lien.b' was left out.*mean 'line'"):
        assert len(read_network(file(HEAD + "New Lien.b b1 b2\n~ length=2", "master.dss")).arcs) == 1
