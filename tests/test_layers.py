"""Where a figure comes from: every pair of layers, and every pair of ways to fail."""

import json
import math
import pickle
from itertools import combinations, product

import attrs
import pytest
from helpers import EXAMPLES, FAULTS, refusal, run

from streamcut import StreamcutWarning, improve, lifetime, read_network, reliability, simulate, supply
from streamcut.api.problem import load_problem

LAYERS = ("file", "options", "table", "later table", "candidate")
RATES = dict(
    zip(LAYERS, (50.0, 40.0, 30.0, 20.0, 10.0), strict=True)
)  # a year, in whatever way they are given
REPAIR, LENGTH, MISSION = 12.0, 4.0, 100.0


def long_run(rate, repair=REPAIR):
    return rate * repair / (8760 + rate * repair)


WAYS = {
    "p": lambda rate: 1 - long_run(rate),
    "q": long_run,
    "rate": lambda rate: rate,
    "rate_per_km": lambda rate: rate / LENGTH,
    "mtbf": lambda rate: 8760 / rate,
    "scale": lambda rate: 8760 / rate,
}
OPTIONS = {  # `p` and `q` set every arc, and so are no layer below the tables
    "arc": {"rate": "rate", "rate_per_km": "rate_per_km"},
    "node": {"p": "node_p", "rate": "node_rate"},
    "group": {"p": "group_p"},
}
TABLES = {"arc": "arc_data", "node": "node_data", "group": "groups"}


def ways_of(kind, layer):
    if layer == "options":
        return list(OPTIONS[kind])
    if layer == "candidate" and kind != "arc":
        return []
    return [way for way in WAYS if way != "rate_per_km" or kind != "node"]


def question(kind, stated, path, own=()):
    """From s to t by way of one component, x. `stated` has each layer's fields."""
    fields = {**dict(own), **stated.get("file", {})}
    perfect = [{"name": "y", "from": "s", "to": "x"}, {"name": "z", "from": "x", "to": "t"}]
    perfect = [arc | {"never_fails": True} for arc in perfect]
    document = {
        "arc": {"arcs": [{"name": "x", "from": "s", "to": "t", "length": LENGTH, **fields}]},
        "node": {"arcs": perfect, "nodes": {"x": fields}},
        "group": {"arcs": perfect, "groups": {"x": {"arcs": ["y"], "length": LENGTH, **fields}}},
    }[kind]
    path.write_text(json.dumps(document))
    options = {OPTIONS[kind].get(key, key): value for key, value in stated.get("options", {}).items()}
    options[TABLES[kind]] = [{"x": stated[layer]} for layer in ("table", "later table") if layer in stated]
    return options | {"network": path, "source": "s", "sink": "t"}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(("lower", "higher"), list(combinations(LAYERS[:-1], 2)))
def test_the_higher_layer_says_how_often_it_fails(kind, lower, higher, tmp_path):
    rate = RATES[higher]
    for below, above in product(ways_of(kind, lower), ways_of(kind, higher)):
        stated = {layer: {way: WAYS[way](RATES[layer])} for layer, way in ((lower, below), (higher, above))}
        asked = question(kind, stated, tmp_path / "net.yaml", own={"repair": REPAIR})
        case = f"{below} under {above}"
        assert reliability(**asked).unreliability == pytest.approx(long_run(rate)), case
        assert supply(**asked).saidi == pytest.approx(8760 * long_run(rate)), case
        if kind == "arc":
            assert improve(**asked).before == pytest.approx(long_run(rate)), case
        if above in ("p", "q"):  # a chance has no times, whatever lies below it
            assert "rate" in refusal(lifetime, **asked) and "rate" in refusal(simulate, **asked), case
            continue
        if asked.keys().isdisjoint(("node_p", "group_p")):  # which it refuses
            assert lifetime(**asked, at=1).mttf == pytest.approx(8760 / rate), case
        survives = math.exp(-rate * MISSION / 8760)
        assert reliability(**asked, mission=MISSION).reliability == pytest.approx(survives), case
        assert simulate(**asked, years=200).saifi.mean == pytest.approx(rate, rel=0.1), case


@pytest.mark.parametrize("lower", LAYERS[:-1])
def test_a_candidate_outranks_every_layer(lower, tmp_path):
    for below, above in product(ways_of("arc", lower), WAYS):
        stated = {lower: {below: WAYS[below](RATES[lower])}}
        asked = question("arc", stated, tmp_path / "net.yaml", own={"repair": REPAIR})
        renewal = {"arc": "x", above: WAYS[above](RATES["candidate"])}
        assert improve(**asked, candidates=[renewal]).after == pytest.approx(long_run(10)), (below, above)
    assert improve(tmp_path / "net.yaml", q=0.5, candidates=[{"arc": "x", "q": 0.1}]).after == pytest.approx(
        0.1
    )


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(("lower", "higher"), list(combinations(LAYERS[:-1], 2)))
def test_repair_time_shape_and_age_are_each_decided_alike(kind, lower, higher, tmp_path):
    def asked(key, below, above, **own):
        return question(kind, {lower: {key: below}, higher: {key: above}}, tmp_path / "net.yaml", own)

    assert reliability(**asked("repair", 9, 5, rate=2)).duration == pytest.approx(5)
    assert lifetime(**asked("shape", 9, 2, scale=100), at=1).mttf == pytest.approx(100 * math.gamma(1.5))
    if "options" not in (lower, higher):
        aged = reliability(**asked("age", 900, 100, scale=100, shape=2), mission=100)
        assert aged.reliability == pytest.approx(math.exp(1 - 4))


def test_each_figure_keeps_its_origin():
    problem = load_problem(FAULTS / "one.csv", arc_data=FAULTS / "one-rate.csv", repair=4)
    origins = problem.components.failure_of(0).origins
    assert origins["failure"] == ("table", f"{FAULTS / 'one-rate.csv'}, line 2")
    assert (origins["repair"], origins["length"].layer) == (("option", "repair"), "file")


def test_a_table_s_scale_outranks_the_option_and_its_rate_the_file_s_scale():
    with pytest.warns(StreamcutWarning, match="rate has no effect"):
        aged = reliability(FAULTS / "one.csv", arc_data=FAULTS / "one-age.csv", mission=8760, rate=0.5)
    assert aged.reliability == pytest.approx(0.968338, abs=1e-6)
    assert lifetime(FAULTS / "one-scale.csv", arc_data=FAULTS / "one-rate.csv").mttf == pytest.approx(100)


def test_a_renewed_arc_is_new():
    asked = dict(network=FAULTS / "one.csv", arc_data=FAULTS / "one-age.csv", mission=8760)
    assert [step.name for step in improve(**asked, candidates=FAULTS / "one-renew.csv").chosen] == ["new"]
    like_for_like = improve(**asked, candidates=[{"arc": "P1", "shape": 2.5}])
    assert like_for_like.after == pytest.approx(-math.expm1(-(60**-2.5)))


def test_a_rate_that_disagrees_with_the_scale_beside_it_is_warned_of():
    with pytest.warns(StreamcutWarning, match="disagrees with its scale"):
        assert lifetime([("s", "t", {"rate": 1, "scale": 100})]).mttf == pytest.approx(100)


def test_temporary_faults_keep_their_proportion():
    replaced = supply(FAULTS / "temporary.dss", own_devices=True, switching=1, rate_per_km=0.1, repair=4)
    assert replaced.maifi == pytest.approx(0.122, abs=1e-3)
    arcs = [("s", "t", {"rate": 1, "temporary": 3, "repair": 4})]
    for options, right in (
        ({}, 3),
        ({"rate": 2}, 6),
        ({"arc_data": {"a1": {"mtbf": 876}}}, 30),
        ({"rate": 2, "temporary": 5}, 10),
        ({"temporary": 5, "arc_data": {"a1": {"temporary": 7}}}, 7),
        ({"rate": 2, "arc_data": [{"a1": {"temporary": 8}}, {"a1": {"rate": 1}}]}, 4),
    ):
        assert supply(arcs, "s", **options).maifi == pytest.approx(right), options


def test_every_table_may_be_repeated(file):
    feeder = FAULTS / "feeder.yaml"
    tables = ["--arc-data", FAULTS / "rate-farms.csv", "--arc-data", FAULTS / "rate-main.csv"]
    shown = run("supply", feeder, "--switching", 1, *tables, "--json").stdout
    assert json.loads(shown)["saidi"] == pytest.approx(1.897, abs=1e-3)
    devices = [FAULTS / "one-fuse.csv", file("arc,node,kind,switching\nmain 3,B,switch,0.5", "quick.csv")]
    read = read_network(feeder, devices=devices, own_devices=True)
    assert (len(read.devices), read.devices[3].switching) == (6, 0.5)
    assert not any(note.is_warning for note in read.notes)
    works = [file(f"from,to,p\n1,4,{p}", f"{p}.csv") for p in (0.5, 0.6)]
    assert len(improve("bench:bridge", p=0.9, candidates=works, budget=2).chosen) == 2


def test_devices_replace_the_network_s_own_with_a_warning_or_add_to_them():
    asked = dict(network=FAULTS / "feeder.yaml", switching=1, devices=FAULTS / "one-fuse.csv")
    with pytest.warns(StreamcutWarning, match="replaces the network's own 5 devices"):
        assert supply(**asked).saidi == pytest.approx(5.619, abs=1e-3)
    assert supply(**asked, own_devices=True).saidi == pytest.approx(3.201, abs=1e-3)
    with pytest.warns(StreamcutWarning, match="replaces the network's own 4 devices"):
        read_network(EXAMPLES / "feeder.dss", devices=[])


def test_a_stored_network_keeps_its_table_above_the_options():
    """Version 2 has the layers merged, with the table's keys under `joined`."""
    network = read_network([("s", "t"), ("s", "t")])
    data = {"a1": {"rate": 3.0, "length": 1.0, "joined": ("rate",)}, "a2": {"rate": 3.0}}
    stored = pickle.loads(pickle.dumps(attrs.evolve(network, arc_data=data)))
    assert reliability(stored, rate=1, repair=REPAIR).unreliability == pytest.approx(
        long_run(3) * long_run(1)
    )
