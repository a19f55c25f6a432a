"""What users stored with each release, whose own code wrote the files in data/v1, v2 and v2-devices."""

import json
import pickle
import shutil

import attrs
import pytest
from helpers import ROOT, close, run

from streamcut import (
    Bounds,
    StreamcutError,
    StreamcutWarning,
    importance,
    improve,
    read_network,
    reliability,
    reliability_polynomial,
    save_mcs,
    segments,
    stream_mcs,
    stream_mps,
    supply,
)

V1 = ROOT / "tests" / "data" / "v1"
TOWN = V1 / "town.yaml"


def stored(name):
    """Also pickled once more, as today's release does it."""
    return pickle.loads(pickle.dumps(pickle.loads((V1 / f"{name}.pickle").read_bytes())))


def test_a_network_and_an_arc():
    network = stored("Network")
    assert network == read_network(TOWN) and stored("Arc") == network.arcs[0]
    assert (network.labels, network.positions["hub"]) == ({"well": "The well"}, (1, 1))
    assert close(reliability(network).unreliability, 0.0219462733)


def test_cuts():
    def attributes(cut):
        return cut.arcs, cut.nodes, cut.edges, cut.order, cut.probability, cut.source_side, cut.sink_side

    cuts = stored("MinimalCut")
    assert list(map(attributes, cuts)) == list(map(attributes, stream_mcs(TOWN)))
    bounds = Bounds(TOWN)
    for cut in cuts:
        bounds.add(cut)
    assert close(bounds.finish().unreliability, 0.0219462733)


def test_results_and_errors():
    estimate, rows = stored("Estimate"), stored("Importance")
    assert estimate.exact and estimate.sink == "town" and "0.9780537267" in repr(estimate)
    assert [row.component for row in rows] == [row.component for row in importance(TOWN)]
    assert close(rows[0].birnbaum, 0.197898723) and rows[1].kind == "node" and "hub" in repr(rows[1])
    assert isinstance(stored("StreamcutError"), StreamcutError)


@pytest.mark.parametrize("path", sorted(V1.glob("converted.*")), ids=lambda path: path.suffix)
def test_a_converted_network(path):
    keeps_nodes = path.suffix in (".yaml", ".json", ".graphml")
    assert close(reliability(path).unreliability, 0.0219462733 if keeps_nodes else 0.02013967)


def test_a_half_finished_dask_folder(tmp_path):
    folder = shutil.copytree(V1 / "dask", tmp_path / "dask")
    before = (folder / "part-00001.txt").stat().st_mtime_ns
    cuts = ["enum", "bench:grid-4x4", "--format", "text"]
    run(*cuts, "--scheduler", "local", "--jobs", 2, "-o", folder, "--resume")
    lines = [line for part in folder.glob("part-*") for line in part.read_text().splitlines()]
    assert sorted(lines) == sorted(run(*cuts).stdout.splitlines())
    assert json.loads((folder / "_manifest.json").read_text())["cuts"] == 348
    assert (folder / "part-00001.txt").stat().st_mtime_ns == before


V2 = ROOT / "tests" / "data" / "v2"
# The fields that no stored record has
LATER = {"maifi", "asai", "regions", "momentary", "notes", "assumptions"}
MODELS = {
    "plain": ("town.yaml", {}),
    "terminals": ("town.yaml", dict(terminals=["well", "mill", "town"])),
    "groups": ("ducts.yaml", {}),
    "demand": ("town.yaml", dict(demand=2)),
    "levels": ("levels.yaml", dict(demand=3)),
    "all-sinks": ("ducts.yaml", dict(all_sinks=True)),
    "separators": ("town.yaml", dict(separators=True)),
}


def second(name):
    return pickle.loads(pickle.dumps(pickle.loads((V2 / f"{name}.pickle").read_bytes())))


def same(old, new, names):
    for name in names.split():
        one, other = getattr(old, name), getattr(new, name)
        assert close(one, other) if isinstance(other, float) else one == other, name


@pytest.mark.parametrize("model", MODELS)
def test_every_record_of_version_2(model):
    records, (name, options) = second(model), MODELS[model]
    assert records["Network"] == read_network(V2 / name)
    sides = "" if "demand" in options else "source_side sink_side unsupplied lost_load"
    for network in (V2 / name, records["Network"]):
        for old, new in zip(records["MinimalCut"], stream_mcs(network, **options), strict=True):
            same(old, new, f"arcs edges nodes groups levels flow order probability {sides}")
    if "Estimate" in records:
        estimate = reliability(records["Network"], **options)
        same(records["Estimate"], estimate, " ".join(attrs.fields_dict(type(estimate)).keys() - LATER))
        for old, new in zip(records["Importance"], importance(V2 / name, **options), strict=True):
            same(old, new, "component kind exact birnbaum criticality raw rrw birnbaum_upper")
            assert attrs.asdict(old).keys() == attrs.asdict(new).keys()
    if "Supply" in records:
        result = supply(V2 / name)
        same(records["Supply"], result, " ".join(attrs.fields_dict(type(result)).keys() - LATER - {"nodes"}))
        for old, new in zip(records["Supply"].nodes, result.nodes, strict=True):
            same(old, new, " ".join(attrs.fields_dict(type(new)).keys() - LATER - {"label"}))


def test_warnings_errors_and_odd_nodes_of_version_2():
    records = second("odd")
    assert [type(error).__name__ for error in records["errors"]] == ["NoTerminalsError", "StreamcutError"]
    assert [cut.source_side for cut in records["MinimalCut"]] == [{frozenset("a")}, {frozenset("a"), "b"}]
    with pytest.warns(StreamcutWarning, match="the lengths have no unit"):
        reliability(records["Network"], rate_per_km=1, repair=1)
    with pytest.raises(StreamcutError, match="line 2: the capacity is 'lots'"):
        reliability(records["Network"], p=0.9, demand=1)


@pytest.mark.parametrize(
    ("name", "unreliability"),
    [
        *((f"groups.{ending}", 0.006501366718738141) for ending in ("yaml", "json")),
        ("groups.graphml", 0.00014091227973537813),
        *((name, 0.00013990217018074755) for name in ("groups.csv", "rates.tsv", "rates.edgelist")),
        *((f"levels.{ending}", 1 - 0.611415) for ending in ("yaml", "json", "graphml", "csv")),
    ],
)
def test_a_converted_network_of_version_2(name, unreliability):
    estimate = reliability(V2 / f"converted-{name}", demand=3 if "levels" in name else None)
    assert close(estimate.unreliability, unreliability)
    assert (estimate.frequency is None) == ("levels" in name)


@pytest.mark.parametrize(
    ("name", "grid", "options"),
    [
        ("grid.jsonl", "4x4", dict(p=0.9)),
        ("sinks.csv.gz", "3x3", dict(all_sinks=True)),
        ("demand.jsonl", "3x3", dict(demand=3, capacity="0:0.1 1:0.2 2:0.7")),
        ("separators.txt", "4x4", dict(separators=True)),
        ("shard.txt", "5x5", dict(shard="2/3")),
    ],
)
def test_a_checkpoint_of_version_2(name, grid, options, tmp_path):
    folder = shutil.copytree(V2 / "checkpoints", tmp_path / "run")
    flags = [part for key, value in options.items() for part in ("--" + key.replace("_", "-"), value)]
    flags = [part for part in flags if part is not True]
    assert (
        "goes on after" in run("enum", f"bench:grid-{grid}", *flags, "-o", folder / name, "--resume").stderr
    )
    save_mcs(f"bench:grid-{grid}", tmp_path / name, **options)
    assert (folder / name).read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.parametrize("name", ["dask", "dask-finished"])
def test_a_dask_folder_of_version_2(name, tmp_path):
    folder = shutil.copytree(V2 / name, tmp_path / "dask")
    assert save_mcs("bench:grid-4x4", folder, format="text", scheduler="local", jobs=2, resume=True) == 348
    for part in (V2 / "dask-finished").glob("part-*"):
        assert (folder / part.name).read_bytes() == part.read_bytes()


def test_every_record_with_devices():
    folder, rates = V2.with_name("v2-devices"), dict(switching=1, rate_per_km=0.1, repair=4)
    records = pickle.loads(pickle.dumps(pickle.loads((folder / "feeder.pickle").read_bytes())))
    for network in (records["Network"], folder / "converted.yaml"):
        for old, new in zip(records["MinimalCut"], stream_mcs(network, all_sinks=True, **rates), strict=True):
            same(old, new, "segments arcs nodes probability unsupplied lost_load")
        same(records["Supply"], supply(network, **rates), "saidi saifi ens exact")
        assert records["Segment"] == segments(network, **rates)
        for old, new in zip(records["Importance"], importance(network, by="customers", **rates), strict=True):
            same(old, new, "component birnbaum benefit raw rrw exact")
    chosen = improve(
        records["Network"], by="customers", candidates=folder / "feeder-works.csv", budget=30_000, **rates
    )
    same(records["Improvement"], chosen, "before after cost optimal")
    same(
        records["Estimate"], reliability(network, all_sinks=True, samples=1000, **rates), "frequency sampled"
    )
    assert records["MinimalPath"] == list(stream_mps("bench:bridge", p=0.9))
    assert records["Polynomial"] == reliability_polynomial("bench:bridge")
    assert all(records[name]._repr_html_() for name in ("Supply", "Improvement", "Estimate"))
    bounds = [cut.probability for cut in records["MinimalCut"]]
    assert max(bounds) < records["Estimate"].unreliability
