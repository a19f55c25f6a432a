"""OpenDSS models, against the engine's own RelCalc."""

import os
import random
import shutil

import opendssdirect
import pytest
from helpers import ROOT, refusal

from streamcut import StreamcutWarning, outages, read_network, supply

DATA = ROOT / "tests" / "data" / "opendss"
HEAD = "Clear\nNew Circuit.c bus1=b0 basekv=11\nNew Line.a b0 b1 faultrate=1\nNew Load.a bus1=b1\n"


def script(tmp_path, text, name="master.dss"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def feeder(seed):
    rng, lines = random.Random(seed), ["Clear", "New Circuit.c bus1=b0 basekv=11"]
    for at in range(1, 30):
        above = rng.randrange(max(at - 4, 1), at) if at > 1 else 0
        rates = f"faultrate={rng.random() / 9} pctperm={rng.randint(10, 90)} repair={rng.randint(1, 6)}"
        lines += [
            f"New Line.l{at} B{above} b{at}.1.2.3 length={rng.random() * 3} "
            f"units={rng.choice(['km', 'mi', 'kft'])}",
            f"~ {rates}",
        ]
        lines += [f"New Load.c{at} bus1=b{at} kv=11 kw=5 NumCust={rng.randint(1, 50)}"]
        kind = rng.choice(["Fuse", "Recloser", "", "", ""]) if at > 1 else "Relay"
        lines += [
            f"New {kind}.d{at} Line.l{at} 1 enabled=yes" + " RatedCurrent=900" * (kind == "Fuse")
        ] * bool(kind)
    return [*lines, "New EnergyMeter.m Line.l1 1", "Set ControlMode=off", "Solve", "RelCalc"]


@pytest.mark.parametrize("seed", range(4))
def test_the_indices_are_relcalcs(tmp_path, seed):
    live = opendssdirect.NewContext()
    live.Text.Commands(lines := feeder(seed))
    live.Meters.First()
    truth = pytest.approx((live.Meters.SAIFI(), live.Meters.SAIDI()), rel=2e-3)
    live.Circuit.SetActiveElement("Line.l7")
    for model in (script(tmp_path, "\n".join(lines)), live):
        result = supply(model, own_devices=True, switching=0)
        assert (result.saifi, result.saidi) == truth
    assert live.CktElement.Name() == "Line.l7"


def test_the_small_model_and_its_default_rates(tmp_path):
    folder = shutil.copytree(DATA, tmp_path / "model")
    with pytest.warns(StreamcutWarning, match=r"1 line \(line.l4\) are OpenDSS's defaults"):
        result = supply(folder / "master.dss", own_devices=True, switching=9)
    assert (result.saifi, result.saidi) == pytest.approx((0.359064, 1.561730), rel=2e-3)
    assert sorted(os.listdir(folder)) == ["lines.dss", "master.dss"]
    network = read_network(folder / "master.dss", own_devices=True)
    assert [(one.name, one.tie) for one in network.devices if one.kind != "fuse"] == [
        ("line.tie", True),
        ("recloser.mid", False),
        ("relay.head", False),
    ]
    for options in ({"rate_per_km": 0.1}, {"arc_data": {"Line.L4": {"rate": 0.5}}}):
        rows = outages(network, "SUB", switching=1, **options)
        assert not any(note.is_warning for note in rows.notes)
        assert next(row for row in rows if row.arcs == ("line.l4",)).interruptions == pytest.approx(0.5 * 12)


def test_rates_on_a_line_code_and_for_each_foot_are_warned_of(tmp_path):
    path = script(
        tmp_path, HEAD + "New Linecode.x faultrate=0.001\nNew Line.b b1 b2 linecode=x length=9000 units=ft"
    )
    with pytest.warns(
        StreamcutWarning, match="does not inherit.*180 lasting faults a year: the result is absurd"
    ):
        supply(path)


def test_a_bank_is_one_arc_and_real_parallels_are_two(tmp_path):
    unit = (
        "New Transformer.t{0} phases=1 buses=[b1.{0} b2.{0}] kvs=[6.35 6.35] kvas=[99 99] faultrate=0.1 "
        "pctperm=100\n"
    )
    text = (
        HEAD
        + "".join(map(unit.format, "123"))
        + "New Line.p b2 b3\nNew Line.q b2 b3\nNew Reactor.shunt bus1=b3\n"
    )
    network = read_network(script(tmp_path, text + "New Transformer.w windings=3 buses=[b3 b4 b5]"))
    assert [arc.name for arc in network.arcs[:4]] == ["line.a", "line.p", "line.q", "transformer.t1"]
    data = network.arc_data["transformer.t1"]
    assert (data["rate"], data["capacity"], network.star_points) == (
        pytest.approx(0.3),
        297,
        {"transformer.w"},
    )


def test_reading_does_nothing_else(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (
        f"New LoadShape.s npts=2 mult=[1 2]\n~ action=dblsave\nLoadshape.s.action=sngsave\nEdit Load.a "
        f"daily=s\n"
        f"New EnergyMeter.m Line.a 1 save\nSolve\nExp Voltages {tmp_path}/v.csv\nShow Voltages\nPlot "
        f"Profile\n"
        f"Save Circuit dir={tmp_path}/saved\nDOScmd touch made\n/* New Line.no b1 b9\n*/\nRedirect "
        f"sub\\MORE.dss"
    )
    (tmp_path / "Sub").mkdir()
    script(tmp_path, "var @bus=b2\nNew Line.b b1 @bus\nOpen Line.b 2", "Sub/more.dss")
    network = read_network(script(tmp_path, HEAD + text), own_devices=True)
    assert (network.nodes, network.devices[0][1:5]) == (("b0", "b1", "b2"), ("line.b", "b2", "switch", True))
    assert sorted(os.listdir()) == ["Sub", "master.dss"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Redirect master.dss", "never end"),
        ("Redirect no.dss", "no file"),
        ("New Line.b lenght=3", "lenght"),
        ("Nonsense", "no command"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, words):
    message = refusal(read_network, script(tmp_path, HEAD + line))
    assert "master.dss, line 5" in message and words in message


def test_without_the_extra_it_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(os.sys.modules, "dss", None)
    assert "streamcut[opendss]" in refusal(read_network, script(tmp_path, HEAD))


def test_an_engine_that_hangs_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr("streamcut.read.formats.opendss.MOST_SECONDS", 0.01)
    assert "master.dss: OpenDSS did not finish it" in refusal(read_network, script(tmp_path, HEAD))


@pytest.mark.parametrize(
    ("ending", "words"), [("os._exit(3)", "(status 3)"), ("raise OSError('no library')", "no library")]
)
def test_an_engine_that_crashes_takes_only_its_own_process(tmp_path, monkeypatch, ending, words):
    (tmp_path / "dss.py").write_text(f"import os\n{ending}\n")
    monkeypatch.syspath_prepend(tmp_path)
    message = refusal(read_network, script(tmp_path, HEAD))
    assert "master.dss: OpenDSS's engine crashed" in message and words in message
